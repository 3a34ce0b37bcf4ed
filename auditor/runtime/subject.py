"""A mechanism as it was asked for: the function, the name to store, and where it came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.measures import WELFARE
from auditor.model.problem import Size
from auditor.model.purpose import PREFS, Criterion, Purpose
from auditor.model.reports import REPORTS
from auditor.model.reports.inputs import input_names
from auditor.model.traits import traits_of
from auditor.question import Question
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
    #: What a design says of the outcomes, in place of the decorator's `feasible`.
    feasible: Criterion | None = None

    def taking(self, reports: str | None, returns: str | None, global_random: bool) -> "Subject":
        """The same function, called as these options say. `None` leaves it to the decorator."""
        asked = replace(self, _reports=reports, _returns=returns, _global_random=global_random)
        return self if asked.interface == self.interface else asked

    def called_as(self, question: Question) -> "Subject":
        """`taking`, for a question. It must ask for a kind of report that the function takes."""
        asked = self.taking(question.reports, question.returns, question.global_random)
        if (kinds := self.mechanism.kinds) and asked.reports not in kinds:
            raise UsageError(
                f"{self.reference} cannot take {REPORTS[asked.reports].plural}; it takes "
                f"--reports {', '.join(kinds)}"
            )
        return asked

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
        problem = self.mechanism.problem
        unread = tuple(name for name in input_names(problem) if not self.takes(name))
        return Market(problem, size, *self.interface, self.measure, self.purpose, unread)

    def takes(self, name: str) -> bool:
        """Whether the function is given the input of this name."""
        return name in self.mechanism._parameters or self.mechanism._takes_any

    @cached_property
    def requires(self) -> Criterion | None:
        mech = self.mechanism
        named = f"`requires` of {mech.__name__}"
        return Criterion(named, mech.requires, mech._defaults) if mech.requires else None

    @cached_property
    def limits_inputs(self) -> bool:
        """Whether `requires` is about the inputs. If not, it is about the size as a whole."""
        if self.requires is None:
            return False
        return bool(self.requires.parameters.keys() & {PREFS, *input_names(self.mechanism.problem)})

    @cached_property
    def purpose(self) -> Purpose | None:
        """It is kept, since workers know it by a key."""
        mech, feasible = self.mechanism, self.feasible
        if feasible is None and mech.feasible is not None:
            feasible = Criterion(f"`feasible` of {mech.__name__}", mech.feasible, mech._defaults)
        requires = (self.requires,) if self.requires and self.limits_inputs else ()
        return Purpose(feasible, requires) if feasible or requires else None

    @property
    def names_of_limits(self) -> set[str]:
        """What `feasible` names, and a `requires` about the inputs. Either may have parameters."""
        purpose = self.purpose or Purpose()
        criteria = filter(None, [purpose.feasible, *purpose.requires])
        return {name for each in criteria for name in each.parameters} - {"outcome", "n", PREFS}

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
