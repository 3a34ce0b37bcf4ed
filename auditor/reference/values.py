"""Whether some values that fit the reports make a change worth having, asked of Z3 as defined."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import z3

from auditor.reference.listing import product
from auditor.reference.market import Market, Share, minus
from auditor.reference.reports import Report, fits

#: Agents, each with its true report.
Truths = tuple[tuple[int, Report], ...]
#: Agents, each with a change of its share that must be worth more than 0.
Gains = tuple[tuple[int, Share], ...]
#: Each agent's values. A short list has none for the options that it leaves out.
Known = Sequence[Mapping[int, Fraction]]


class Values:
    """An unknown for each agent and option.

    With `shared`, these are the weights of edges, and so two agents value each other alike.
    """

    def __init__(self, market: Market, shared: bool, ties: bool = True, metric: bool = False):
        self.market, self.ties = market, ties
        offset = market.n if market.definition.has_items else 0
        self.value = [
            {o: _distance(a, offset + o) if shared else z3.Real(f"v{a},{o}") for o in options}
            for a, options in enumerate(market.options)
        ]
        self.solver = z3.SimpleSolver()
        for row in self.value if shared else ():
            self.solver.add([weight >= 0 for weight in row.values()])
            if not ties:
                self.solver.add(z3.Distinct(list(row.values())))
        # The weights extend to a metric if the pairs that have no edge can be given distances too.
        nodes = range(offset + market.width) if shared and metric else ()
        for a, b, via in ((a, b, via) for a in nodes for b in nodes for via in nodes):
            if a < b and via not in (a, b):
                self.solver.add(_distance(a, b) <= _distance(a, via) + _distance(via, b))
        self.fit = cache(self._fit)
        self.worth = cache(self._worth)
        self.possible = cache(self._possible)
        self.corners = cache(self._corners)

    def _fit(self, agent: int, report: Report) -> Any:
        return z3.And(fits(self.market.kind, report, self.value[agent], self.ties))

    def _worth(self, agent: int, share: Share) -> Any:
        return z3.Sum([number(share[o]) * value for o, value in self.value[agent].items()])

    def _possible(self, truths: Truths, gains: Gains) -> bool:
        """Whether one choice of values fits all of `truths` and gives all of `gains`."""
        wanted = [self.worth(*gain) > 0 for gain in gains]
        return self.satisfiable([self.fit(*truth) for truth in truths] + wanted)

    def _corners(self, agent: int, report: Report) -> list[Mapping[int, Any]]:
        """All small whole values that fit. Any others that fit are sums of their multiples."""
        options, top = self.market.options[agent], self.market.params.get("top", 2)
        every = product([range(-1, top + 1)] * len(options))
        rows = (dict(zip(options, row, strict=True)) for row in every)
        return [row for row in rows if all(fits(self.market.kind, report, row, True))]

    def satisfiable(self, conditions: Iterable[Any]) -> bool:
        answer = self.solver.check(*conditions)
        if answer == z3.unknown:
            raise RuntimeError(f"Z3 gave no answer: {self.solver.reason_unknown()}")
        return bool(answer == z3.sat)

    def better(self, agent: int, report: Report, new: Share, old: Share) -> bool:
        """Whether `new` is worth more than `old` under some values that fit."""
        return new != old and self.possible(((agent, report),), ((agent, minus(new, old)),))


class KnownValues(Values):
    """Of the values that fit a report, those that agree with the given ones."""

    def __init__(self, market: Market, known: Known) -> None:
        super().__init__(market, shared=False)
        self._known = known

    def _fit(self, agent: int, report: Report) -> Any:
        given = (self.value[agent][o] == number(value) for o, value in self._known[agent].items())
        return z3.And(super()._fit(agent, report), *given)

    def _corners(self, agent: int, report: Report) -> list[Mapping[int, Any]]:
        known = self._known[agent]
        return [known, {option: -1 for option in self.value[agent] if option not in known}]


@cache
def values_of(
    market: Market, shared: bool = False, ties: bool = True, metric: bool = False
) -> Values:
    """The answers do not depend on the function, so one market's are kept for the next."""
    return Values(market, shared, ties, metric)


def worth(share: Share, values: Mapping[int, Fraction]) -> Fraction:
    return sum((share[option] * value for option, value in values.items()), Fraction(0))


def number(value: Fraction | int) -> Any:
    return z3.RealVal(str(value))


def _distance(a: int, b: int) -> Any:
    return z3.Real(f"d{min(a, b)},{max(a, b)}")
