"""What `inspect` finds, as frozen data."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.claims.results import Result, Verdict
from auditor.evidence.kinds import Manipulation
from auditor.evidence.names import Names
from auditor.model.exact import to_json
from auditor.model.market import Market
from auditor.model.weights import Lottery


def _number(value: Fraction | None) -> int | str | None:
    return None if value is None else to_json(value)


@dataclass(frozen=True)
class Gain:
    """One agent's best lie: found (refuted), shown not to exist (proved), or undecided."""

    agent: str
    verdict: Verdict
    lie: tuple[str, ...] | None = None
    #: What the best lie adds to the agent's utility; `None` without weights, or if undecided.
    gain: Fraction | None = None
    #: Why the search is not finished. With a lie, that means that another may pay more.
    reason: str | None = None
    counterexample: Path | None = None
    _evidence: Manipulation | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "agent": self.agent,
            "verdict": self.verdict.value,
            "lie": None if self.lie is None else list(self.lie),
            "gain": _number(self.gain),
            "reason": self.reason,
            "counterexample": self.counterexample and self.counterexample.as_posix(),
        }


@dataclass(frozen=True, kw_only=True)
class InspectResult(Result):
    layout: str | None = None
    #: The agents whose lists were filled in.
    completed: tuple[str, ...] = ()
    #: What the reader skipped or assumed.
    notes: tuple[str, ...] = ()
    #: Set if the result is about the draws of just this seed.
    seed: int | None = None
    #: In names; `None` if the draws can give several.
    outcome: Any = None
    #: Expected, unless the draws are fixed.
    welfare: Fraction | None = None
    optimum_at_least: Fraction | None = None
    optimum_at_most: Fraction | None = None
    #: `None` without weights, or if there was no time to check them.
    metric: bool | None = None
    #: A path that weighs less than the edge between its ends. Among agents it is a triple.
    shortcut: tuple[str, ...] | None = None
    gains: tuple[Gain, ...] = ()
    _names: Names | None = field(default=None, repr=False, compare=False)
    _market: Market | None = field(default=None, repr=False, compare=False)
    _lottery: Lottery = field(default_factory=dict, repr=False, compare=False)
    #: Which draws are covered: "none", "fixed", "every" or "average".
    _draws: str = field(default="none", repr=False)
    #: The weights along `shortcut`, then the one between its ends.
    _lengths: tuple[Fraction, ...] = field(default=(), repr=False)

    @property
    def optimum(self) -> Fraction | None:
        """The best welfare, if it is known exactly."""
        return self.optimum_at_least if self.optimum_at_least == self.optimum_at_most else None

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "layout": self.layout,
            "completed": list(self.completed),
            "seed": self.seed,
            "outcome": self.outcome,
            "welfare": _number(self.welfare),
            "optimum": _number(self.optimum),
            "optimum_at_least": _number(self.optimum_at_least),
            "optimum_at_most": _number(self.optimum_at_most),
            "metric": self.metric,
            "shortcut": self.shortcut and list(self.shortcut),
            "gains": [gain.to_json() for gain in self.gains],
        }
