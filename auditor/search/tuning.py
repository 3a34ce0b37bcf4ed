"""How the searches go about their work. No proof or refutation may depend on it.

Users have no say in it. The tests force each route with it, and hold all of them to the reference.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal


@dataclass
class Tuning:
    #: The route for a search that could take either. By default, counts decide.
    route: Literal["table", "tree"] | None = None
    #: Whether random inputs are tried. They find most failures before a whole search would, and
    #: at small sizes they would make up for any fault in a tree.
    tries_random_inputs: bool = True
    #: If set, a task ends after about so many steps, in place of its usual number.
    task_size: int | None = None

    def steps(self, usual: int) -> int:
        return self.task_size or usual


TUNING = Tuning()


@contextlib.contextmanager
def tuned(**changes: Any) -> Iterator[None]:
    """The changes hold in this process, and in the workers that it forks."""
    before = replace(TUNING)
    vars(TUNING).update(vars(replace(TUNING, **changes)))
    try:
        yield
    finally:
        vars(TUNING).update(vars(before))
