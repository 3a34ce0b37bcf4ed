"""Efficiency: no valid outcome, or no lottery, is as good for all and better for one."""

import contextlib
import copy
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Self

from auditor.claims.claim import NO_CHOICE
from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.properties.improvements import (
    known_gains,
    lottery_finding,
    shares_finding,
    stated_finding,
)
from auditor.claims.properties.lotteries import better_lottery, better_matrix, limits_of
from auditor.claims.properties.trades import improving_moves, traded
from auditor.evidence.kinds import Finding, Violation
from auditor.evidence.reading import read_outcome
from auditor.model.calls import Outcome
from auditor.model.errors import Undecided, UsageError
from auditor.model.problem import Size
from auditor.model.purpose import AMONG_FEASIBLE
from auditor.model.returns.kind import shares_of
from auditor.model.shares import Share

_MOST_OUTCOMES = 200_000

_Rivals = list[tuple[Outcome, Sequence[Share]]]


class Efficient(Property):
    name = "efficient"
    averages = True
    takes_chances = True
    needs_equality = reads_orders = False
    reads = (*Property.reads, "expectation")
    _only: _Rivals | None = None

    @property
    def _is_given_chances(self) -> bool:
        return not self.market.returns.has_outcomes

    @property
    def ignores_names(self) -> bool:  # type: ignore[override]
        """A user's limits on the outcomes may single out an agent or an item."""
        return self.market.is_as_built

    @property
    def meaning(self) -> str:  # type: ignore[override]
        outcome = "feasible outcome" if self.market.feasible else "valid outcome"
        rival = f"lottery over {outcome}s" if self.is_averaged else outcome
        return f"No {rival} is as good for everyone and better for someone"

    @cached_property
    def _is_single(self) -> bool:
        return self.market.traits.limits(self.market.size)[0] == 1

    @property
    def _is_about_bundles(self) -> bool:
        """Whether an agent's report can leave open which of two outcomes it prefers."""
        return not (self._is_single or self.market.kind.states_values or self.known)

    def provisos(self) -> list[str]:
        if self.is_averaged:
            sense = [] if self.known else ["in the sense of stochastic dominance (SD-efficient)"]
        else:
            weak = (
                "in that no outcome is better under all values that fit (possibly Pareto optimal)"
            )
            sense = [weak] if self._is_about_bundles else []
        return super().provisos() + sense + ([AMONG_FEASIBLE] if self.market.feasible else [])

    def covers(self) -> list[str]:
        caveat = (
            "As good means under all values that fit the reports. Under particular values, another "
            "outcome may still be better for everyone."
        )
        return super().covers() + ([caveat] if self._is_about_bundles else [])

    def why_it_cannot_fail(self) -> str | None:
        return NO_CHOICE if self.market.has_one_outcome else None

    def gap(self) -> str | None:
        # Fewer edges can be better only if an edge can be worth less than nothing.
        problem = self.market.problem
        if (
            self.market.traits.every_outcome(self.market.size) is None
            and self.market.space_of(0).nothing is not None
        ):
            return (
                f"no outcome that {problem.name} lists is better, but it need not list those with "
                "fewer edges, which can be better where an option is worse than nothing"
            )
        return self.market.why_outcomes_may_be_missed

    @cached_property
    def _listed(self) -> dict[str, _Rivals]:
        return {}

    def _rivals(self, size: Size) -> _Rivals:
        problem = self.market.problem
        if (key := repr(size.params)) not in self._listed:
            every, rivals = self.market.traits.every_outcome(size), _Rivals()
            for count, listed in enumerate(problem.outcomes(size) if every is None else every):
                if count == _MOST_OUTCOMES:
                    raise Undecided(f"there are over {_MOST_OUTCOMES:,} outcomes to compare with")
                if self.market.accepts(outcome := problem.outcome(listed, size), size):
                    rivals.append((outcome, shares_of(outcome, problem, size)))
            self._listed[key] = rivals
        return self._listed[key]

    def failures(self, case: Case) -> Iterator[Finding]:
        market, ex_post = self.market, None
        is_large = market.n * math.log(market.width + 1) > math.log(_MOST_OUTCOMES)
        by_trades = is_large and market.traits.limits_suffice and self._is_single
        # Only in expectation does `None` mean that no outcome is sure: it may itself be an outcome.
        is_sure = case.outcome is not None or not self.is_averaged
        # A lottery can be found without listing the outcomes, where they are too many.
        if is_sure and (by_trades or not (is_large and self.is_averaged)):
            for ex_post in self._by_trades(case) if by_trades else self._by_listing(case):
                yield ex_post
        if self.is_averaged and ex_post is None and (found := self._by_chances(case)):
            yield found

    def _by_chances(self, case: Case) -> Finding | None:
        if (limits := limits_of(case)) is None:
            if not (rivals := self._rivals(self.market.size_at(case.entries))):
                return None
            outcomes, shares = zip(*rivals, strict=True)
            if (chances := better_lottery(case, shares)) is None:
                return None
            return lottery_finding(
                case, {o: p for o, p in zip(outcomes, chances, strict=True) if p}
            )
        is_ordinal = not (self.known or self.market.kind.states_values)
        better = traded(case, limits[1]) if limits[0] == 1 and is_ordinal else better_matrix(case)
        return None if better is None else shares_finding(case, better)

    def verified(self, example: Violation) -> Finding:
        """A better lottery is not unique, so the one that the file states is checked."""
        details = dict(example.finding.details)
        if "better_shares" not in details or not self.is_averaged or example.lies:
            return super(Efficient, self._against(example)).verified(example)
        entries, [seen] = (
            self.market.arguments(example.call.profile),
            self.summary(*example.results),
        )
        finding = stated_finding(
            Case(self.market, example.names, entries, *seen, self._preferences), details
        )
        if finding is None or finding.details != details:
            raise UsageError("by its own reports and chances, its lottery is not a better one")
        return self._as_in(example, finding)

    def _against(self, example: Violation) -> Self:
        """The claim with the file's better outcome as its only rival."""
        market, other = self.market, copy.copy(self)
        size, named = market.size_at(example.call.profile), example.finding.details.get("better")
        with contextlib.suppress(UsageError):
            better = read_outcome(named, market.of_outcomes, example.names, size)
            other._only = [(better, shares_of(better, market.problem, size))]
        return other

    def _by_trades(self, case: Case) -> Iterator[Finding]:
        """If no trade helps, no outcome does. One that is infeasible leaves the others to try."""
        _, room = self.market.traits.limits(self.market.size_at(case.entries))
        if not (moves := {move.agent: move.takes for move in improving_moves(case, room or ())[0]}):
            return
        names, better = case.names.agents, tuple(moves.get(a, case.partner(a)) for a in case.agents)
        is_stated = self._only is None or self._only[0][0] == better
        if not (is_stated and self.market.accepts(better, self.market.size_at(case.entries))):
            yield from self._by_listing(case)
            return
        gainers = [names[a] for a in sorted(moves) if case.compare(a, moves[a], case.partner(a))]
        trades = ", and ".join(
            f"{names[a]} gets {case.option_text(o)} in place of {case.option_text(case.partner(a))}"
            for a, o in moves.items()
        )
        yield Finding(
            (f"It is better for {' and '.join(gainers)}, and worse for nobody, if {trades}.",),
            {"outcome": case.named(case.outcome), "better": case.named(better), "gainers": gainers},
            edges=tuple(self.market.problem.edges(better, self.market.size)),
            caption="a better outcome",
        )

    def _by_listing(self, case: Case) -> Iterator[Finding]:
        # Many outcomes give an agent the same share, which is compared only once.
        known = [{share: (False, False)} for share in case.shares]
        for outcome, shares in self._only or self._rivals(self.market.size_at(case.entries)):
            gainers = []
            for agent, share in enumerate(shares):
                if (signs := known[agent].get(share)) is None:
                    signs = known[agent][share] = case.compare_shares(
                        agent, share, case.shares[agent]
                    )
                if signs[1]:
                    break
                if signs[0]:
                    gainers.append(case.names.agents[agent])
            else:
                if gainers:
                    yield Finding(
                        (
                            f"The outcome ({case.outcome_text(outcome)}) is better for "
                            f"{' and '.join(gainers)} "
                            f"than ({case.outcome_text(case.outcome)}), and worse for nobody.",
                            *known_gains(case, shares),
                        ),
                        {
                            "outcome": case.named(case.outcome),
                            "better": case.named(outcome),
                            "gainers": gainers,
                        },
                        edges=tuple(self.market.problem.edges(outcome, self.market.size)),
                        caption="a better outcome",
                    )
