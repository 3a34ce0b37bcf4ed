"""A bound on a lottery from one large linear program, for when branching makes slow progress.

Each way in which the first draw can fall gets a copy of the weights for each of its runs. A copy
obeys the metric and the answers of its run, and the copies sum to the weights. An instance is then
the solution in which the runs that happen have all the weight, so no instance is below the least
solution. In effect, the welfare after each draw is replaced by its convex envelope.

A mean of solutions is one too. So it is enough to look at means over the symmetries, in which
edges that are alike weigh the same, and one draw can stand for all that are like it.
"""

from collections.abc import Iterable
from fractions import Fraction

from auditor.model.orders import Orders, members
from auditor.model.returns.floats import over_one_scale
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.cases import Planner, ProofCase, ProofPlan
from auditor.ratios.ratio.diagram import Arc
from auditor.ratios.ratio.floors import Floors
from auditor.ratios.symmetry import Stabiliser, orbits
from auditor.solvers.cones import Cone

_MOST_ROWS = 8_000  # of all the programs together


def envelope_share(
    edges: NumberedEdges,
    plan: ProofPlan,
    roots: Iterable[tuple[int, int]],
    known: Fraction,
    goal: Fraction,
) -> Fraction:
    """A bound on these cases, each with an optimum, if that beats the `known` one."""
    planner, programs, room = Planner(edges, plan.diagram), [], _MOST_ROWS
    for case, optimum in sorted(roots):
        program = _Program(edges, plan, planner, optimum)
        if not program.fill(plan.cases[case], room):
            return known
        programs.append(program)
        room -= len(program.rows)
    for program in programs:
        if (goal := min(goal, program.bound())) <= known:
            return known
    return goal


class _Program:
    """The weights come first among the variables, and the copies follow."""

    def __init__(
        self, edges: NumberedEdges, plan: ProofPlan, planner: Planner, optimum: int
    ) -> None:
        self._edges, self._diagram, self._planner = edges, plan.diagram, planner
        self._optimum = optimum
        self._costs = [Fraction(0)] * edges.count
        self.rows: list[dict[int, int]] = []

    def fill(self, case: ProofCase, room: int) -> bool:
        """Add the rows, unless there would be more than `room` of them."""
        edges, diagram = self._edges, self._diagram
        renamings = Stabiliser(edges.market, case.classes, self._optimum).renamings
        for first, *others in orbits(range(edges.count), lambda e: {r.edges[e] for r in renamings}):
            for other in others:
                self._add_equal(first, [other])
        total, branches = diagram.spread(case.arc)
        weights = {(mask, to): weight for weight, mask, to in branches}
        for alike in orbits(weights, lambda arc: {r.arc(diagram, arc) for r in renamings}):
            chance, starts = Fraction(sum(weights[arc] for arc in alike), total), []
            for steps, arc in self._planner.opened(case.steps, edges.orders(case.steps), alike[0]):
                starts.append(self._add_copy(edges.orders(steps), arc, chance))
                if len(self.rows) > room:
                    return False
            for edge in range(edges.count):
                self._add_equal(edge, [start + edge for start in starts])
        return True

    def _add_equal(self, variable: int, parts: list[int]) -> None:
        self.rows += [dict.fromkeys(parts, sign) | {variable: -sign} for sign in (1, -1)]

    def _add_copy(self, orders: Orders, arc: Arc, chance: Fraction) -> int:
        """Returns its first variable. Where `arc` still has questions, their floor is counted."""
        edges, start = self._edges, len(self._costs)
        floors = Floors(edges, self._diagram, arc)
        self._costs += [chance * x / floors.scale for x in floors.start(orders).floor.tolist()]
        ranked = ({high: 1, low: -1} for high, low in sorted(edges.pairs(orders)))
        for form in (*edges.rows, *floors.rows(), *ranked):
            self.rows.append({start + variable: term for variable, term in form.items()})
        return start

    def bound(self) -> Fraction:
        cone = Cone(len(self._costs), self.rows)
        cone.normalise(members(self._optimum))
        scale, costs = over_one_scale(self._costs)
        cone.solve(costs, scale)
        return cone.dual_bound()
