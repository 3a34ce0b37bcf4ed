"""A mechanism as it was asked for: the function, the name to store, and where it came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from auditor.model.market import Market
from auditor.model.measures import WELFARE
from auditor.model.problem import Size
from auditor.model.traits import traits_of
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.source import Source, never_reads
from auditor.runtime.user_modules import UserModules


@dataclass(frozen=True, eq=False)
class Subject:
    mechanism: Mechanism[Any]
    #: How results and files name it: a catalog name, `file.py:function` or `module:function`.
    reference: str
    user_modules: UserModules | None = None
    decorated: bool = True
    #: If it was loaded by its reference, the folder from which that can be done again.
    folder: Path | None = None
    #: What the question says of how the function is called, where that overrules its decorator.
    _reports: str | None = None
    _returns: str | None = None
    _global_random: bool = False
    #: The measure of the ratio that is asked about.
    measure: str = WELFARE.name

    def taking(self, reports: str | None, returns: str | None, global_random: bool) -> "Subject":
        """The same function, called as these options say. `None` leaves it to the decorator."""
        asked = replace(self, _reports=reports, _returns=returns, _global_random=global_random)
        return self if asked.interface == self.interface else asked

    @property
    def parts(self) -> "tuple[Subject, ...]":
        """The users' functions that it runs. Only a mixture has several."""
        return (self,)

    def measured_by(self, measure: str) -> "Subject":
        return self if measure == self.measure else replace(self, measure=measure)

    @property
    def reports(self) -> str:
        return self._reports or self.mechanism.reports or traits_of(self.mechanism.problem).reports

    @property
    def interface(self) -> tuple[str, str, bool]:
        """The kinds of report and of return, and whether global draws are enumerated."""
        mech = self.mechanism
        return (
            self.reports,
            self._returns or mech.returns,
            self._global_random or mech.global_random,
        )

    def market(self, size: Size) -> Market:
        return Market(self.mechanism.problem, size, *self.interface, self.measure)

    @cached_property
    def source(self) -> Source:
        return Source(
            self.mechanism._function, self.user_modules.modules if self.user_modules else {}
        )

    @cached_property
    def uses_seed(self) -> bool:
        """Whether it takes an integer `seed` and might read it."""
        function = self.mechanism._function
        return "seed" in self.mechanism._parameters and not never_reads(function, "seed")

    @property
    def takes_rng(self) -> bool:
        """Whether its draws are enumerated: it takes `rng`, or the global generators use that."""
        return "rng" in self.mechanism._parameters or self.interface[2]
