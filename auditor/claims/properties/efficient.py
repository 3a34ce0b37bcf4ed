"""Pareto efficiency: no valid outcome is as good for all and better for one."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.properties.trades import improving_moves
from auditor.evidence.kinds import Finding
from auditor.model.calls import Outcome
from auditor.model.errors import Undecided
from auditor.model.problem import Size
from auditor.model.problems.assignment import Placement
from auditor.model.returns.kind import shares_of
from auditor.model.shares import Share

_MOST_OUTCOMES = 200_000

_Rivals = list[tuple[Outcome, Sequence[Share]]]


class Efficient(Property):
    name = "efficient"
    meaning = "No valid outcome is as good for everyone and better for someone"

    def gap(self) -> str | None:
        # Fewer edges can be better only if an edge can be worth less than nothing.
        problem = self.market.problem
        if (
            problem._every_outcome(self.market.size) is None
            and self.market.space_of(0).nothing is not None
        ):
            return (
                f"no outcome that {problem.name} lists is better, but it need not list those with "
                "fewer edges, which can be better where an option is worse than nothing"
            )
        return None

    @cached_property
    def _listed(self) -> dict[str, _Rivals]:
        return {}

    def _rivals(self, size: Size) -> _Rivals:
        problem = self.market.problem
        if (key := repr(size.params)) not in self._listed:
            every, rivals = problem._every_outcome(size), _Rivals()
            for listed in problem.outcomes(size) if every is None else every:
                if len(rivals) == _MOST_OUTCOMES:
                    raise Undecided(f"there are over {_MOST_OUTCOMES:,} outcomes to compare with")
                outcome = problem.outcome(listed, size)
                rivals.append((outcome, shares_of(outcome, problem, size)))
            self._listed[key] = rivals
        return self._listed[key]

    def failures(self, case: Case) -> Iterator[Finding]:
        market = self.market
        is_large = market.n * math.log(market.width + 1) > math.log(_MOST_OUTCOMES)
        if is_large and isinstance(market.problem, Placement):
            return self._by_trades(case)
        return self._by_listing(case)

    def _by_trades(self, case: Case) -> Iterator[Finding]:
        _, room = self.market.problem._limits(self.market.size_at(case.entries))
        if not (moves := improving_moves(case, room or ())):
            return
        names, better = case.names.agents, tuple(moves.get(a, case.partner(a)) for a in case.agents)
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
        for outcome, shares in self._rivals(self.market.size_at(case.entries)):
            gainers = []
            for agent, share in enumerate(shares):
                if (signs := known[agent].get(share)) is None:
                    signs = known[agent][share] = case.compare_shares(
                        agent, share, case.shares[agent]
                    )
                if signs[1]:
                    break
                gainers += [case.names.agents[agent]] * signs[0]
            else:
                if gainers:
                    yield Finding(
                        (
                            f"The outcome ({case.outcome_text(outcome)}) is better for "
                            f"{' and '.join(gainers)} "
                            f"than ({case.outcome_text(case.outcome)}), and worse for nobody.",
                        ),
                        {
                            "outcome": case.named(case.outcome),
                            "better": case.named(outcome),
                            "gainers": gainers,
                        },
                        edges=tuple(self.market.problem.edges(outcome, self.market.size)),
                        caption="a better outcome",
                    )
