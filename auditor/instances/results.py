"""What `inspect` finds, as frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.claims.claim import Claim
from auditor.data.dataset import Dataset
from auditor.evidence.kinds import Finding, Manipulation, Violation
from auditor.instances.summary import Summary
from auditor.model.exact import json_of
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.verdicts.results import Result, Verdict


@dataclass(frozen=True)
class Gain:
    """One agent's best lie: found (refuted), shown not to exist (proved), or undecided."""

    agent: str
    verdict: Verdict
    #: The report in names: options in order, tiers of them, or a score for each.
    lie: Any = None
    #: What the best lie adds to the agent's utility; `None` if that is not known.
    gain: Fraction | None = None
    #: Why the search is not finished. With a lie, that means that another may pay more.
    reason: str | None = None
    counterexample: Path | None = None
    #: "lazy" if it took lazy rankings to show that no lie, or no better one, exists.
    basis: str = "plain"
    #: If it needs others to gain, what each member of the group reports.
    group: Mapping[str, Any] | None = None
    #: Under `--assume anonymous`, how many voters cast its ballot.
    stands_for: int = 1
    #: The options that the lie wins or loses it, and that only `--complete` put on its list.
    unranked: tuple[str, ...] = ()
    #: Whether the gain may be due to the order that `--complete` chose.
    rests_on_completion: bool = False
    #: Whether all its lies were tried and none pays, which is not yet a proof.
    _is_covered: bool = field(default=False, repr=False, compare=False)
    _number: int = field(default=0, repr=False, compare=False)
    #: What it gets by the truth, and by the lie.
    _shares: tuple[Share, ...] = field(default=(), repr=False, compare=False)
    _evidence: Manipulation | Violation | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return json_of(
            self,
            "agent verdict lie gain reason counterexample basis group stands_for unranked "
            "rests_on_completion",
        )


@dataclass(frozen=True, kw_only=True)
class InspectResult(Result):
    layout: str | None = None
    #: The agents whose lists were filled in.
    completed: tuple[str, ...] = ()
    #: What the reader skipped or assumed.
    notes: tuple[str, ...] = ()
    #: Set if the result is about the draws, or the lottery among priorities, of just this seed.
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
    #: For a property, what fails, such as each blocking pair. At most 1,000 are listed.
    failures: tuple[Mapping[str, Any], ...] = ()
    #: How many got their first, second and later choices; `None` if the draws can give several.
    summary: Summary | None = None
    #: Whether the outcome depends on how the lists were filled in, if that was tried.
    rests_on_completion: bool | None = None
    _claim: Claim | None = field(default=None, repr=False, compare=False)
    _dataset: Dataset | None = field(default=None, repr=False, compare=False)
    _findings: tuple[Finding, ...] = field(default=(), repr=False, compare=False)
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
        return super().to_json() | json_of(
            self,
            "layout completed seed outcome welfare optimum optimum_at_least optimum_at_most metric "
            "shortcut gains failures summary rests_on_completion",
        )
