"""All that a rule does, as cases: the profiles of its table, or the leaves of its tree.

A case is what is known of each ranking, with the chance of each edge. It is listed in parts.
"""

import math
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from auditor.model.orders import Orders, starting_with
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.symmetry import Renaming, least_in_orbit, problem_classes, swap
from auditor.runtime.rule import Rule
from auditor.search.lotteries import LotteryTree, as_lottery
from auditor.search.nodes import Leaf
from auditor.search.profiles import Multisets
from auditor.search.runs import InputMode, RunTree
from auditor.search.table import Numbering, Table, chances_of
from auditor.search.walk import WHOLE_TREE, Part, Walk


class Case(NamedTuple):
    orders: Orders
    #: The chance of each edge, times `scale`.
    chances: tuple[int, ...]
    scale: int


#: It is given each case in turn, and says whether to go on.
Visit = Callable[[Case], bool]


class Leaves:
    def __init__(self, rule: Rule, mode: InputMode, edges: NumberedEdges) -> None:
        self._rule, self._mode, self._edges = rule, mode, edges

    def parts(self, most: int) -> list[Part]:
        return [Part()]

    def walk(self, part: Part, most: int, visit: Visit) -> list[Part]:
        """Visit up to `most` cases of the part, and give what is left of it."""
        runs = RunTree(self._rule, self._mode)
        with runs.confirming_in_batches():
            walk = Walk(LotteryTree(runs) if self._rule.takes_rng else runs, part)
            for count, leaf in enumerate((node for node in walk if isinstance(node, Leaf)), 1):
                chances, scale = self._edges.chances(as_lottery(leaf))
                if not visit(Case(leaf.orders, tuple(chances), scale)) or count == most:
                    break
        return walk.rest(split=True)


class Profiles:
    """One profile of each set in which all are renamings of one another, lotteries included."""

    def __init__(self, table: Table, edges: NumberedEdges, optima: Collection[int]) -> None:
        market, numbering = edges.market, Numbering()
        left_out = (0,) * edges.count, 0
        lotteries = (
            _reduced(*edges.chances(chances_of(each))) if each else left_out
            for each in table.behaviours
        )
        numbers = table.mapped([numbering[lottery] for lottery in lotteries])
        self._profiles, self._lotteries = table.profiles, list(numbering)
        classes, own = problem_classes(market, optima), np.arange(len(numbers), dtype=np.int32)

        def images() -> Iterator[np.ndarray]:
            """A swap joins two profiles only if it also takes one's lottery to the other's."""
            for u, v in (pair for part in classes for pair in zip(part, part[1:], strict=False)):
                if u < market.n and isinstance(table.profiles, Multisets):
                    continue
                swapped = Renaming(market, swap(market, u, v))
                renamed = [
                    numbering.get((tuple(map(chances.__getitem__, swapped.edges)), scale), -1)
                    for chances, scale in self._lotteries
                ]
                image = table.profiles.image(swapped.to[: market.n], swapped.options)
                yield np.where(numbers[image] == np.array(renamed)[numbers], image, own)

        is_first = least_in_orbit(len(own), list(images())) == own
        self._firsts = np.flatnonzero(
            is_first & (numbers.astype(int) != numbering.get(left_out, -1))
        )
        self._numbers = numbers[self._firsts]

    def parts(self, most: int) -> list[Part]:
        count = len(self._firsts)
        return [
            Part((), start, WHOLE_TREE * min(most, count - start) // count)
            for start in range(0, count, most)
        ]

    def walk(self, part: Part, most: int, visit: Visit) -> list[Part]:
        width, taken = self._profiles.market.width, slice(part.first, part.first + most)
        order = cache(lambda ranking: starting_with(ranking, (), width))
        for index, number in zip(self._firsts[taken].tolist(), self._numbers[taken], strict=True):
            orders = tuple(map(order, self._profiles.profile(index)))
            if not visit(Case(orders, *self._lotteries[number])):
                break
        return []


def _reduced(chances: list[int], scale: int) -> tuple[tuple[int, ...], int]:
    common = math.gcd(scale, *chances)
    return tuple(chance // common for chance in chances), scale // common
