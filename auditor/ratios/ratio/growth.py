"""Making every run of a rule, part by part, and joining the parts into one diagram."""

from dataclasses import dataclass
from functools import cache

from auditor.model.errors import NeedsPlainLists
from auditor.model.returns.kind import Returned
from auditor.ratios.ratio.diagram import END, Arc, Diagram
from auditor.ratios.ratio.edges import Edges, Step
from auditor.search import nodes
from auditor.search.nodes import DRAW, Leaf
from auditor.search.runs import RunTree
from auditor.search.tuning import TUNING
from auditor.search.walk import Part, Walk

RUNS_PER_TASK = 4000

#: The way to a subtree, and its arc. A draw's step holds the option's weight as its question.
Piece = tuple[tuple[Step, ...], Arc]


@dataclass(frozen=True)
class Grown:
    diagram: Diagram
    pieces: list[Piece]
    rest: list[Part]
    work: int


def grow(tree: RunTree, edges: Edges, part: Part) -> Grown:
    diagram, walk = Diagram(), Walk(tree, part)
    done: list[tuple[nodes.Trail, Arc]] = []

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


def _step(step: nodes.Step) -> Step:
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
