"""Results, as frozen data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Any, Generic, TypeVar

from auditor.display import Displayed
from auditor.evidence.kinds import Counterexample
from auditor.model.errors import Stopped
from auditor.model.exact import json_of
from auditor.model.params import params_to_json
from auditor.model.problem import size_text
from auditor.model.weights import Model


class Verdict(StrEnum):
    """In the order in which they decide an overall verdict."""

    FAULT = "fault"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    PROVED = "proved"

    def __repr__(self) -> str:
        return repr(self.value)


FAILURES = (Verdict.FAULT, Verdict.REFUTED)


EXIT_CODES = {Verdict.PROVED: 0, Verdict.REFUTED: 1, Verdict.UNDECIDED: 3, Verdict.FAULT: 4}


#: The values of `Result.rests_on`.
CHECKPOINT, OWN_DRAWS, ZEROS = "checkpoint", "auditor's draws", "tiny chances read as 0"
REQUIRES, FEASIBLE_CHANCES = "requires", "feasible chances"


@dataclass(frozen=True, kw_only=True)
class Result(Displayed):
    """The answer at one size. It is true only if proved, so `assert result` is safe."""

    mechanism: str
    claim: str
    n: int | None
    params: Mapping[str, Any] = field(default_factory=dict)
    verdict: Verdict = Verdict.UNDECIDED
    reason: str | None = None
    runs: int = 0
    seconds: float = 0.0
    #: The stored file, if one was written.
    counterexample: Path | None = None
    #: "plain" if it rests on real lists alone, and "lazy" if also on rankings decided as read.
    basis: str = "plain"
    #: What was taken for granted, such as "anonymous".
    assumes: tuple[str, ...] = ()
    #: What else it takes on trust or is limited to, such as "checkpoint".
    rests_on: tuple[str, ...] = ()
    #: Why every rule would have the property here, if every rule would.
    cannot_fail: str | None = None
    _model: Model = field(default=Model(), repr=False)
    #: The size in the problem's own words.
    _size: str | None = field(default=None, repr=False, compare=False)
    #: Completes "the rule ..." for a proof, and the sentences that say what that covers.
    _proves: str = field(default="", repr=False, compare=False)
    #: What a headline must add to that, such as "ex post".
    _provisos: tuple[str, ...] = field(default=(), repr=False, compare=False)
    _covers: tuple[str, ...] = field(default=(), repr=False, compare=False)
    #: Says whether what it `assumes` was proved, or only tried.
    _assumption: str | None = field(default=None, repr=False, compare=False)
    #: Whether any search was made that could have refuted the claim.
    _searched: bool = field(default=True, repr=False, compare=False)
    #: Why the search gave the function only real lists, if it did. `basis` is about the verdict.
    _why_plain: str | None = field(default=None, repr=False, compare=False)
    #: What cut the search short, if anything did.
    _stop: Stopped | None = field(default=None, repr=False, compare=False)
    _evidence: Counterexample | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED

    def to_json(self) -> dict[str, Any]:
        return {
            **json_of(self, "mechanism claim n"),
            "params": params_to_json(self.params),
            **json_of(self, "verdict reason runs"),
            "seconds": round(self.seconds, 3),
            **json_of(self, "counterexample basis assumes statement rests_on cannot_fail"),
        }

    @property
    def statement(self) -> str | None:
        """What was asked of the rule, as in "is weakly truthful, in expectation"."""
        return ", ".join([self._proves, *self._provisos]) if self._proves else None

    @property
    def _proves_some(self) -> bool:
        """Whether it says anything about every profile."""
        return bool(self)

    @property
    def _size_text(self) -> str:
        return self._size or size_text(self.n, self.params)


@dataclass(frozen=True, kw_only=True)
class CountResult(Result):
    """A result of `check --count`. The counts are `None` unless every case was tried."""

    failing: int | None = None
    profiles: int | None = None
    #: For a claim about lies: the same as `failing`, and the part of it for each agent.
    manipulable: int | None = None
    by_agent: tuple[int, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | json_of(self, "manipulable profiles by_agent failing")


@dataclass(frozen=True, kw_only=True)
class RatioResult(Result):
    """What is known of a worst ratio. The only float that either end can be is infinity."""

    at_least: Fraction | float = Fraction(1)
    at_most: Fraction | float = math.inf
    #: Once the two meet, whether an instance reaches that value and does not just approach it.
    attained: bool | None = None
    #: "welfare", "cost" or "unit-sum".
    measure: str = "welfare"

    @property
    def _proves_some(self) -> bool:
        return bool(self) or self.at_most < math.inf

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | json_of(self, "at_least at_most attained measure")


R = TypeVar("R", bound=Result, covariant=True)


@dataclass(frozen=True)
class Report(Displayed, Generic[R]):
    """The results of one command. It is true only if all are proved."""

    results: tuple[R, ...]

    @property
    def verdict(self) -> Verdict:
        found = {result.verdict for result in self.results}
        return next((verdict for verdict in Verdict if verdict in found), Verdict.UNDECIDED)

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED

    @property
    def _is_unrefuted(self) -> bool:
        """Whether nothing was found, by a search that could have found something."""
        searched = any(result._searched and result.n is not None for result in self.results)
        return searched and self.verdict in (Verdict.PROVED, Verdict.UNDECIDED)

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "verdict results")
