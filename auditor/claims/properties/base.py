"""What all properties share. A property itself only has to list its failures on one case."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import Any, ClassVar

from auditor.claims.claim import Claim, Suspect, Tally
from auditor.claims.properties.case import Case
from auditor.engines.expected import as_lottery, results_in
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsPlainLists, UsageError
from auditor.model.known_values import among_truthful, fitting_weights
from auditor.model.names import Names
from auditor.model.reports.space import Preferences
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import shares_of
from auditor.model.shares import Share
from auditor.model.weights import Lottery
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.lazy_code import LazyCode, Swallowed
from auditor.search.nodes import Leaf, Run, Trail
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import Table, call_within, parts_of
from auditor.search.tree import Tree

_Seen = tuple[Outcome | None, Sequence[Share]]


class Property(Claim):
    """It must hold of each outcome that can occur or, if it `averages`, of the expected shares."""

    reads: tuple[str, ...] = ("others", "ties", "metric", "assume")
    #: What a proof shows, as a sentence without its full stop.
    meaning: str
    #: Whether it can be told from each agent's chances alone.
    takes_chances: ClassVar[bool] = False
    #: The user's code that it runs, and why that needs real lists if it does.
    code = LazyCode()
    needs_lists: str | None = None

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
        draws = ", in expectation" if self.is_averaged else ", whatever is drawn" * self.has_draws
        sentences = [f"{self.meaning}{draws}."]
        if self._is_among_truthful:
            sentences.append("A gain counts only under weights that fit all the reports at once.")
        return sentences

    @cached_property
    def _names(self) -> Names:
        return Names.default(self.market)

    @cached_property
    def _shares(self) -> dict[Outcome, Sequence[Share]]:
        return {}

    def _seen(self, result: Lottery) -> list[_Seen]:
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

    def _fails_on(self, entries: Sequence[Any], seen: list[_Seen]) -> bool:
        return next(self._findings(self._names, entries, seen), None) is not None

    def fails(self, profile: Rankings, lies: Lies, results: Sequence[Lottery]) -> bool:
        return self._fails_on(self.market.arguments(profile), self._seen(results[0]))

    def finding(
        self, names: Names, profile: Rankings, lies: Lies, results: Sequence[Lottery]
    ) -> Finding:
        return next(self.findings(names, profile, results[0]))

    def findings(self, names: Names, profile: Rankings, result: Lottery) -> Iterator[Finding]:
        return self._findings(names, self.market.arguments(profile), self._seen(result))

    def verified(self, example: Violation) -> Finding:
        entries, seen = self.market.arguments(example.call.profile), self._seen(example.results[0])
        for finding in () if example.lies else self._findings(example.names, entries, seen):
            if finding.details == example.finding.details:
                return self._as_in(example, finding)
        raise UsageError(f"by its own reports and outcome, its failure does not break {self.name}")

    def _as_in(self, example: Violation, finding: Finding) -> Finding:
        """With the values that the file holds."""
        return finding._replace(weights=example.finding.weights, stated=example.finding.stated)

    def guesses(self, profile: Rankings, stream: Random) -> Iterator[Lies]:
        yield {}

    def on_table(self, table: Table, mode: InputMode, supervisor: Supervisor) -> Tally:
        parts, tallies = parts_of(table.profiles.count), dict[int, Tally]()

        def absorb(number: int, tally: Tally) -> list[int] | None:
            tallies[number] = tally
            supervisor.progress = (
                f"every run made, and {len(tallies) / len(parts):.0%} of them judged"
            )
            return None if tally.first and not self.question.count else []

        frontier = Frontier[int, Tally](range(len(parts)), int)
        frontier.drain(lambda at: self._on_part(table, mode, parts[at]), supervisor, absorb)
        first = next((tallies[at].first for at in sorted(tallies) if tallies[at].first), None)
        return Tally(first, sum(tally.failing or 0 for tally in tallies.values()))

    def _on_part(self, table: Table, mode: InputMode, part: range) -> Tally:
        numbers, first, failing = table.numbers[part.start : part.stop].tolist(), None, 0
        cases = {
            number: [
                (self._seen(result), branch)
                for result, branch in results_in(
                    self.market, table.behaviours[number], self.is_fixed
                )
                if mode.sees(branch.spans)
            ]
            for number in set(numbers)
        }
        for profile, number in zip(
            table.profiles.between(part.start, part.stop), numbers, strict=True
        ):
            entries = self.market.arguments(profile)
            for seen, branch in cases[number]:
                if self._fails_on(entries, seen):
                    first = first or Suspect(
                        call_within(profile, dict(branch.spans), branch.draws, mode), {}
                    )
                    failing += 1
                    break
            if first and not self.question.count:
                break
        return Tally(first, failing)

    def on_leaf(self, tree: Tree, runs: RunTree, leaf: Leaf) -> Suspect | None:
        """The property's questions split the leaf further. Each part is confirmed on real lists."""
        if self.needs_lists and not runs.mode.plain:
            raise NeedsPlainLists(self.needs_lists)
        if runs.mode.is_coarse and not runs.mode.sees(leaf.spans().items()):
            return None
        seen = self._seen(as_lottery(leaf))
        makers = [space.argument for space in self.market.spaces]
        scripts: list[Trail] = [()]
        while scripts:
            run = Run(leaf.orders, scripts.pop(), None)
            try:
                entries = runs.stand_ins.entries(run, makers, bool(runs.mode.plain))
                fails = self.code.run(self._fails_on, entries, seen)
            except (UsageError, Swallowed):
                fails = None
            tree.visits += 1
            call: Call = runs.call_at(tuple(run.orders), leaf.spans(), leaf.draws, tree.visits)
            if self._fails_on(self.market.arguments(call.profile), seen) != fails or run.diverged:
                raise NeedsPlainLists(f"{self.name} gives another answer on lazy ones")
            if fails:
                return Suspect(call, {})
            for fork in run.forks:
                others = list(fork.answers)[1:]
                scripts += [(*fork.trail, (fork.agent, fork.question, x)) for x in others]
        return None
