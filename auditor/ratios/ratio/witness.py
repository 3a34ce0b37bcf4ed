"""From a solved region to an instance, and the first such instance in a fixed order.

The search that finds a bad instance is steered by floats and by timing. What is stored is not:
it depends only on which regions hold an instance, and those are exact facts.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from auditor.model.errors import NeedsPlainLists
from auditor.model.orders import members
from auditor.ratios.edges import NumberedEdges, dot
from auditor.ratios.ratio.exactly import Sums, Weigher, ordered
from auditor.ratios.ratio.instances import BadInstance
from auditor.ratios.ratio.regions import Brancher, Region, roots
from auditor.ratios.symmetry import Renaming
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.solvers.reals import Reals
from auditor.solvers.rows import Pair, Row

_MARGIN = Fraction(1, 2000)


def instance_of(
    rule: Rule, brancher: Brancher, region: Region, weights: Sequence[int]
) -> BadInstance:
    """Put back the rule's own names, and weigh its lottery on plain lists."""
    edges, plan = brancher.edges, brancher.plan
    case = plan.cases[region.case]
    back = Renaming(edges.market, sorted(range(len(case.names)), key=case.names.__getitem__))
    own = tuple(weight for _, weight in sorted(zip(back.edges, weights, strict=True)))
    profile = edges.completed(edges.orders(back.steps(case.steps + region.steps)), own)
    optimum, drawn = back.mask(region.optimum), lottery(rule, profile)
    chances, scale = edges.chances(drawn)
    share = Fraction(dot(chances, own), scale * sum(own[edge] for edge in members(optimum)))
    if share != region.share:
        raise NeedsPlainLists("it gives another lottery on lazy ones")
    return BadInstance(profile, own, drawn, plan.outcomes[optimum], share)


def without_ties(edges: NumberedEdges, worst: BadInstance | None) -> BadInstance | None:
    """The same profile and share without ties, if that can be."""
    assert worst is not None
    rows = Sums.of(edges, *edges.chances(worst.lottery), edges.mask(worst.better)).within(
        worst.share
    )
    weights = Weigher(edges).untied(edges.profile_pairs(worst.profile), rows)
    return None if weights is None else replace(worst, weights=weights)


class First:
    """Looks for a share below `share` or, if `least`, for just that share, which is the least.

    With `untied`, the instance must reach it without ties.
    """

    def __init__(
        self, brancher: Brancher, share: Fraction, least: bool, untied: bool = False
    ) -> None:
        self._brancher = brancher
        self._share = share
        self._least = least
        self._untied = untied
        self._goal = share + _MARGIN * least
        self._weigher = Weigher(brancher.edges)
        self._reals: dict[int, Reals] = {}

    def instance(self, rule: Rule, known: Region | None = None) -> BadInstance | None:
        """`known` is a solved region that is wanted. It only saves time."""
        brancher = self._brancher
        parts = filter(None, (brancher.bounded(root, self._goal) for root in roots(brancher.plan)))
        region = None
        while region is None or not region.solved:
            if region is not None:
                nodes, waiting = brancher.plan.diagram.nodes, brancher.state(region).waiting
                fixed = region._replace(question=nodes[max(waiting)][:2])
                parts = filter(None, brancher.children(fixed, self._goal))
            # Skipping mirror images is safe here too: every earlier part was found to be empty.
            for region in parts:
                if found := self._inside(region, known):
                    known = found
                    break
            else:
                assert known is None, "a region has an instance that none of its parts has"
                return None
        pairs, rows = self._rows(region, region.share)
        if self._untied:
            weights = self._weigher.untied(pairs, rows)
            assert weights is not None
        else:
            weights = self._weigher.weights(rows + ordered(pairs))
        return instance_of(rule, self._brancher, region, weights)

    def _inside(self, region: Region, known: Region | None) -> Region | None:
        """A solved region that is wanted and lies in `region`."""
        if known and (known.case, known.optimum) == (region.case, region.optimum):
            orders = self._brancher.state(known).orders
            if all(list(orders[a].branches(q)) == [x] for a, q, x in region.steps):
                return known
        stack = [region]
        while stack:
            if self._may_hold(region := stack.pop()):
                if region.solved:
                    return region
                stack += sorted(self._brancher.children(region, self._goal), reverse=True)
        return None

    def _may_hold(self, region: Region) -> bool:
        """This is exact for a solved region."""
        if self._least and region.share > self._share:
            return False
        if not self._untied or region.share < self._share - _MARGIN:
            return True
        pairs, rows = self._rows(region, self._share)
        if region.solved:
            return self._weigher.untied(pairs, rows) is not None
        # The floor is no more than the welfare, so weights that reach the share obey these rows.
        if region.case not in self._reals:
            floors = self._brancher.parts(region.case)[0]
            forms = [*self._brancher.edges.rows, *floors.rows()]
            self._reals = {region.case: Reals(floors.width, [(form, 0) for form in forms])}
        return self._reals[region.case].feasible(rows + ordered(pairs, 1))

    def _rows(self, region: Region, share: Fraction) -> tuple[set[Pair], list[Row]]:
        brancher, state = self._brancher, self._brancher.state(region)
        scale = brancher.parts(region.case)[0].scale
        rows = Sums.of(brancher.edges, state.floor.tolist(), scale, region.optimum).within(share)
        return brancher.pairs(state), rows
