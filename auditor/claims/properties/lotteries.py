"""A lottery that is as good for all and better for one, found by a linear program.

Each program is scaled so that "better" reads "by at least 1". Its unknowns are the chances of the
outcomes, or the agents' chances of the options where every such matrix is a lottery.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache

from auditor.claims.properties.case import Case
from auditor.model.shares import Number, Share, Values, mixture
from auditor.solvers.reals import Reals

#: For each unknown, how it changes each agent's share.
_Columns = Sequence[dict[int, Share]]
_Terms = tuple[tuple[int, Number], ...]

_reals = cache(Reals)


@lru_cache(maxsize=100_000)
def _solved(count: int, kept: frozenset[_Terms], gain: _Terms) -> list[Fraction] | None:
    rows = [(dict(terms), 0) for terms in sorted(kept)]
    return _reals(count).point([*rows, (dict(gain), 1)])


def _solution(
    case: Case, columns: _Columns, scale: Sequence[int], limits: Sequence[_Terms] = ()
) -> list[Fraction] | None:
    """The unknowns, divided so that those of `scale` add up to 1."""
    kept, gain = set(limits), [Fraction(0)] * len(columns)
    for agent in case.agents:
        preferences, report = case.preferences[agent], case.report(agent)
        changes = [(at, column[agent]) for at, column in enumerate(columns) if agent in column]
        for step in preferences.steps(report):
            kept.add(tuple((at, worth) for at, change in changes if (worth := change.total(step))))
        typical = preferences.typical(report)
        for at, change in changes:
            gain[at] += change.total(typical)
        if (margin := case.shares[agent].margin) > 0:
            for at in scale:
                gain[at] -= margin * _largest(typical)
    if max(gain) <= 0:
        return None
    found = _solved(len(columns), frozenset(kept), tuple(enumerate(gain)))
    return found and [each / sum(found[at] for at in scale) for each in found]


def _largest(values: Values) -> Number:
    return max(max(values.values()), -min(values.values()))


def better_lottery(case: Case, rivals: Sequence[Sequence[Share]]) -> list[Fraction] | None:
    """A chance for each of the outcomes, which are given by their shares."""
    less = cache(Share.less)
    columns = [dict(enumerate(map(less, shares, case.shares))) for shares in rivals]
    return _solution(case, columns, range(len(columns)))


def limits_of(case: Case) -> tuple[int | None, Sequence[int]] | None:
    """The most that an agent can get, and each option's room, if chances need keep to no more."""
    if case.market.feasible or not case.market.traits.limits_suffice:
        return None
    most, room = case.market.traits.limits(case.market.size_at(case.entries))
    return most, room or ()


def better_matrix(case: Case) -> list[Share] | None:
    """Expected shares within the problem's limits."""
    options = range(case.market.width)
    cells = [(agent, option) for agent in case.agents for option in options]
    columns = [{agent: Share.of([option])} for agent, option in cells]
    columns.append({agent: Share().less(share) for agent, share in enumerate(case.shares)})
    place, scale = {cell: at for at, cell in enumerate(cells)}, len(cells)
    limits = [
        (*((place[cell], -1) for cell in limited), (scale, limit))
        for limited, limit in _limits(case)
    ]
    if (found := _solution(case, columns, [scale], limits)) is None:
        return None
    return [
        mixture((Share.of([option]), found[place[agent, option]]) for option in options)
        for agent in case.agents
    ]


def is_within_limits(case: Case, shares: Sequence[Share]) -> bool:
    chances = _chances(shares)
    return min(chances.values(), default=0) >= 0 and all(
        sum(chances.get(cell, 0) for cell in cells) <= limit for cells, limit in _limits(case)
    )


def _chances(shares: Sequence[Share]) -> dict[tuple[int, int], Number]:
    return {(agent, o): p for agent, share in enumerate(shares) for o, p in share.terms}


def _limits(case: Case) -> list[tuple[list[tuple[int, int]], Number]]:
    """Cells of the matrix, with their greatest total. Floats may have put the rule's above it."""
    (most, room), options = limits_of(case) or (None, ()), range(case.market.width)
    limits = [([(a, option) for a in case.agents], limit) for option, limit in enumerate(room)]
    if most is not None:
        limits += [([(agent, o) for o in options], most) for agent in case.agents]
    own = _chances(case.shares)
    return [(cells, max(limit, sum(own.get(c, 0) for c in cells))) for cells, limit in limits]
