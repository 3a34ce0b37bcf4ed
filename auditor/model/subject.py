"""A mechanism as it was asked for: the function, the name to store, and where it came from."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from auditor.model.home import Home
from auditor.model.mechanism import Mechanism
from auditor.model.source import Source, never_reads


@dataclass(frozen=True, eq=False)
class Subject:
    mechanism: Mechanism[Any]
    #: How results and files name it: a catalog name, `file.py:function` or `module:function`.
    reference: str
    home: Home | None = None
    decorated: bool = True
    #: If it was loaded by its reference, the folder from which that can be done again.
    folder: Path | None = None

    @cached_property
    def source(self) -> Source:
        return Source(self.mechanism._function, self.home.modules if self.home else {})

    @cached_property
    def uses_seed(self) -> bool:
        """Whether it takes an integer `seed` and might read it."""
        function = self.mechanism._function
        return "seed" in self.mechanism._parameters and not never_reads(function, "seed")

    @property
    def takes_rng(self) -> bool:
        return "rng" in self.mechanism._parameters
