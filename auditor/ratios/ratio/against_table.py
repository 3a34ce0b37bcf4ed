"""Holding a diagram against the table of every profile, which was filled on real lists.

If they agree, the diagram is only a short way to write the table, however it was found.
"""

from fractions import Fraction
from functools import cache

from auditor.model.calls import Rankings
from auditor.ratios.ratio.diagram import END, Arc, Diagram
from auditor.ratios.ratio.edges import Edges
from auditor.search.nodes import DRAW
from auditor.search.table import Table

_End = tuple[int, int, int]  # a chance's numerator and denominator, and the edges that are chosen


def agrees(edges: Edges, diagram: Diagram, root: Arc, table: Table) -> bool:
    """Whether both give each edge the same chance, on every profile."""

    @cache
    def following(number: int, ranking: tuple[int, ...]) -> Arc | None:
        _, question, branches = diagram.nodes[number]
        asked, order = (question, ranking) if question > 0 else (~question, ranking[::-1])
        answer = next((option for option in order if asked >> option & 1), None)
        return next(((mask, to) for x, mask, to in branches if x == answer), None)

    def ends(profile: Rankings) -> tuple[_End, ...] | None:
        found, pending = [], [(1, 1, *root)]
        for top, bottom, sure, number in pending:
            while (agent := diagram.nodes[number].agent) != DRAW:
                if (arc := following(number, profile[agent])) is None:
                    return None
                sure, number = sure | arc[0], arc[1]
            _, total, branches = diagram.nodes[number]
            if number == END:
                found.append((top, bottom, sure))
            else:
                pending += [(top * w, bottom * total, sure | mask, to) for w, mask, to in branches]
        return tuple(found)

    def is_same(drawn: tuple[_End, ...], number: int) -> bool:
        lottery: dict[object, Fraction] = {}
        for branch in table.behaviours[number]:
            lottery[branch.outcome] = lottery.get(branch.outcome, 0) + branch.chance
        (ours, scale), (theirs, their_scale) = edges.summed(drawn), edges.chances(lottery)
        return [x * their_scale for x in ours] == [x * scale for x in theirs]

    profiles = table.profiles.between(0, table.profiles.count)
    pairs = set(zip(map(ends, profiles), table.numbers.tolist(), strict=True))
    return all(drawn is not None and is_same(drawn, number) for drawn, number in pairs)
