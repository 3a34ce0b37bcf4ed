"""The diagram of every run: made part by part, joined, and perhaps held against a table."""

from dataclasses import dataclass
from functools import cache

from auditor.model.calls import Rankings
from auditor.model.errors import NeedsPlainLists
from auditor.model.returns.kind import Returned
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.diagram import END, Arc, Diagram
from auditor.search.nodes import DRAW, Leaf, Step, Trail
from auditor.search.runs import RunTree
from auditor.search.table import Table, chances_of
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk

RUNS_PER_TASK = 4000

#: The way to a subtree, and its arc. A draw's step holds the option's weight as its question.
Piece = tuple[tuple[Step, ...], Arc]

_End = tuple[int, int, int]  # a chance's numerator and denominator, and the edges that are chosen


@dataclass(frozen=True)
class Grown:
    diagram: Diagram
    pieces: list[Piece]
    rest: list[Part]
    work: int


def grow(tree: RunTree, edges: NumberedEdges, part: Part) -> Grown:
    diagram, walk = Diagram(), Walk(tree, part)
    done: list[tuple[Trail, Arc]] = []

    @cache
    def arc_of(returned: Returned) -> Arc:
        return diagram.fork(DRAW, 0, [(h, mask, END) for h, mask in edges.layers(returned)[1]])

    with tree.confirming_in_batches():
        for node in walk:
            if isinstance(node, Leaf):
                done.append((node.trail, arc_of(node.outcome)))
                if tree.work >= TUNING.steps(RUNS_PER_TASK):
                    break
            else:
                count = len(node.answers)
                below = [(_step(trail[-1]), arc) for trail, arc in done[-count:]]
                done[-count:] = [(node.trail, _joined(diagram, below))]
    pieces = [(tuple(map(_step, trail)), arc) for trail, arc in done]
    return Grown(diagram, pieces, walk.rest(split=True), tree.work)


def _step(step: Step) -> Step:
    agent, question, answer = step
    if agent == DRAW:
        return DRAW, question.cuts[answer + 1] - question.cuts[answer], answer
    return step


def _joined(diagram: Diagram, below: list[tuple[Step, Arc]]) -> Arc:
    asked = {(agent, 0 if agent == DRAW else question) for (agent, question, _), _ in below}
    if len(asked) > 1:
        raise NeedsPlainLists("its questions change")
    [(agent, question)] = asked
    side = 1 if agent == DRAW else 2
    return diagram.fork(agent, question, [(step[side], *arc) for step, arc in below])


def assembled(diagram: Diagram, pieces: list[Piece], depth: int = 0) -> Arc:
    """The arc for pieces that between them hold every run, and whose arcs are in `diagram`."""
    if len(pieces[0][0]) == depth:
        return pieces[0][1]
    groups: dict[Step, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece[0][depth], []).append(piece)
    return _joined(diagram, [(s, assembled(diagram, groups[s], depth + 1)) for s in sorted(groups)])


def agrees(edges: NumberedEdges, diagram: Diagram, root: Arc, table: Table) -> bool:
    """Whether both give each edge the same chance, on every profile.

    The table was filled on real lists. If they agree, the diagram is only a short way to write it.
    """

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
        lottery = chances_of(table.behaviours[number])
        (ours, scale), (theirs, their_scale) = edges.summed(drawn), edges.chances(lottery)
        return [x * their_scale for x in ours] == [x * scale for x in theirs]

    profiles = table.profiles.between(0, table.profiles.count)
    pairs = set(zip(map(ends, profiles), table.numbers.tolist(), strict=True))
    return all(drawn is not None and is_same(drawn, number) for drawn, number in pairs)
