"""What all properties share. A property itself only has to list its failures on one case."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random
from typing import Any, ClassVar

from auditor.claims.claim import Claim, Suspect, Tally
from auditor.claims.expected import as_lottery, results_in
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Finding, Lies, Violation
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import NeedsPlainLists, UsageError
from auditor.model.expected_shares import expected_shares
from auditor.model.names import Names
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import shares_of
from auditor.model.shares import CLEAR_MARGIN, Share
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

    def misfit(self) -> str | None:
        question, market = self.question, self.market
        if unused := question.flags("liars", "coalition", "sets") or ["--notion weak"] * (
            question.notion == "weak"
        ):
            return f"{unused[0]} is about lies, so it has no meaning for --property {self.name}"
        if not (market.returns.has_outcomes or self.takes_chances):
            return f"{self.name} is about outcomes, which {market.returns.noun} does not give"
        if (
            question.others == "truthful"
            and not question.ties
            and market.kind.shares_weights
            and not market.items
        ):
            return f"{self.name} is decided on every profile; leave out --others truthful"
        return super().misfit()

    def covers(self) -> list[str]:
        draws = ", in expectation" if self.is_averaged else ", whatever is drawn" * self.has_draws
        return [f"{self.meaning}{draws}."]

    @cached_property
    def _names(self) -> Names:
        return Names.default(self.market)

    @cached_property
    def _shares(self) -> dict[Outcome, Sequence[Share]]:
        return {}

    def _seen(self, result: Lottery) -> list[_Seen]:
        market, returns = self.market, self.market.returns
        if self.is_averaged or not returns.has_outcomes:
            return [(None, expected_shares(market, result))]
        outcomes = [
            outcome
            for returned in result
            for outcome, chance in returns.outcomes(returned).items()
            if returns.floats(returned) != Floats.INEXACT or chance > CLEAR_MARGIN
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
            for finding in self.failures(Case(self.market, names, entries, outcome, shares)):
                yield finding._replace(outcome=outcome) if len(seen) > 1 else finding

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
                return finding
        raise UsageError(f"by its own reports and outcome, its failure does not break {self.name}")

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
