"""What all properties share. A property itself only has to list its failures on one case."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, final

from auditor.claims.claim import Claim
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError
from auditor.model.known_values import among_truthful, fitting_weights
from auditor.model.names import Names
from auditor.model.reports.space import Preferences
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import shares_of
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.runtime.subject import Subject

_Seen = tuple[Outcome | None, Sequence[Share]]


class Property(Claim):
    """It must hold of each outcome that can occur or, if it `averages`, of the expected shares."""

    reads: tuple[str, ...] = ("others", "ties", "metric", "assume")
    #: What a proof shows, as a sentence without its full stop.
    meaning: str
    #: Whether it can be told from each agent's chances alone.
    takes_chances: ClassVar[bool] = False
    #: The user's code that it runs, if any.
    subject: Subject | None = None

    @abstractmethod
    def failures(self, case: Case) -> Iterator[Finding]:
        """Each way in which the case breaks the property. It must depend on nothing else."""

    def why_it_does_not_apply(self) -> str | None:
        if not (self.market.returns.has_outcomes or self.takes_chances):
            return f"{self.name} is about outcomes, which {self.market.returns.noun} does not give"
        return None

    @cached_property
    def _is_among_truthful(self) -> bool:
        """Whether the reports restrict each other. Any values for items fit together."""
        is_shared = self.market.kind.shares_weights and not self.market.items
        return is_shared and self.question.others == "truthful" and self.known is None

    def provisos(self) -> list[str]:
        found = ["ex post"] if self.is_random and not self.is_averaged else []
        if self._is_among_truthful:
            found.append(
                "if all are truthful" + ("" if self.question.ties else " and have no ties")
            )
        return super().provisos() + found

    def covers(self) -> list[str]:
        sentences = [f"{self.meaning}{self.on_draws('whatever is drawn')}."]
        if self._is_among_truthful:
            sentences.append("A gain counts only under weights that fit all the reports at once.")
        return sentences

    @cached_property
    def _shares(self) -> dict[Outcome, Sequence[Share]]:
        return {}

    def summary(self, result: Lottery) -> list[_Seen]:
        market, returns = self.market, self.market.returns
        if self.is_averaged or not returns.has_outcomes:
            [first, *more] = (
                returns.outcomes(next(iter(result))) if returns.has_outcomes else [None]
            )
            is_sure = len(result) == 1 and not more and returns.floats(*result) != Floats.INEXACT
            return [(first if is_sure else None, self.shares(result))]
        outcomes = [
            outcome
            for returned in result
            for outcome, chance in returns.outcomes(returned).items()
            if chance > (self.margin or returns.margin(returned))
        ]
        if len(self._shares) > 100_000:
            self._shares.clear()
        for outcome in outcomes:
            if outcome not in self._shares:
                self._shares[outcome] = shares_of(outcome, market.problem, market.size)
        return [(outcome, self._shares[outcome]) for outcome in outcomes]

    def _findings(
        self, names: Names, entries: Sequence[Any], seen: list[_Seen]
    ) -> Iterator[Finding]:
        for outcome, shares in seen:
            case = Case(self.market, names, entries, outcome, shares, self._preferences)
            weights = None
            if self._is_among_truthful:
                # That leaves fewer gains, so only a case that fails need be read in full.
                if next(self.failures(case), None) is None:
                    continue
                reports = tuple(map(case.report, case.agents))
                if (weights := fitting_weights(self.market, reports, self.question.ties)) is None:
                    return
                case = replace(case, preferences=among_truthful(self.market, weights))
            for finding in self.failures(case):
                yield finding._replace(outcome=outcome if len(seen) > 1 else None, weights=weights)

    @cached_property
    def _preferences(self) -> Sequence[Preferences]:
        return self.market.spaces if self.known is None else self.known.preferences()

    def fails_on(self, entries: Sequence[Any], seen: list[_Seen]) -> bool:
        """`is_broken`, on the profile as a mechanism receives it. Its rankings may be lazy."""
        return next(self._findings(self.default_names, entries, seen), None) is not None

    @final
    def is_broken(self, profile: Rankings, changed: Lies, summaries: Sequence[Any]) -> bool:
        return self.fails_on(self.market.arguments(profile), summaries[0])

    @final
    def findings(
        self, names: Names, profile: Rankings, changed: Lies, results: Sequence[Lottery]
    ) -> Iterator[Finding]:
        return self._findings(names, self.market.arguments(profile), self.summary(results[0]))

    def verified(self, example: Violation) -> Finding:
        entries, seen = (
            self.market.arguments(example.call.profile),
            self.summary(example.results[0]),
        )
        for finding in () if example.lies else self._findings(example.names, entries, seen):
            if finding.details == example.finding.details:
                return self._as_in(example, finding)
        raise UsageError(f"by its own reports and outcome, its failure does not break {self.name}")

    def _as_in(self, example: Violation, finding: Finding) -> Finding:
        """With the values that the file holds."""
        return finding._replace(weights=example.finding.weights, stated=example.finding.stated)
