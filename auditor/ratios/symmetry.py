"""Renamings that leave the problem as it is. Each is checked on its edges and outcomes."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from auditor.model.enumeration import arrangements
from auditor.model.market import Market
from auditor.model.orders import Orders, mask_of, members
from auditor.ratios.ratio.diagram import END, Arc, Diagram
from auditor.search.nodes import DRAW, Step

T = TypeVar("T")
#: Sets of agents or items. Any renaming within the sets is a symmetry.
Classes = tuple[tuple[int, ...], ...]

_LARGEST_CLASS = 8
_LARGEST_GROUP = 50_000
_MOST_USED = 600


class Renaming:
    """Node v becomes `to[v]`. Raises `KeyError` if that takes an edge to a pair that is none."""

    def __init__(self, market: Market, to: Sequence[int]) -> None:
        self.to = to
        number = market.edge_number
        ends = ((to[a], to[b]) for a, b in market.edges)
        self.edges = [number[(a, b) if a < b else (b, a)] for a, b in ends]
        self.options = [node - market.offset for node in to[market.offset :]]
        self._masks: dict[int, int] = {}
        self._questions: dict[int, int] = {}
        self._nodes = {END: END}

    def mask(self, mask: int) -> int:
        found = self._masks.get(mask)
        if found is None:
            found = self._masks[mask] = mask_of([self.edges[e] for e in members(mask)])
        return found

    def question(self, question: int) -> int:
        if question < 0:
            return ~self.question(~question)
        if question not in self._questions:
            self._questions[question] = mask_of([self.options[o] for o in members(question)])
        return self._questions[question]

    def steps(self, steps: Iterable[Step]) -> tuple[Step, ...]:
        return tuple([(self.to[a], self.question(q), self.options[x]) for a, q, x in steps])

    def arc(self, diagram: Diagram, arc: Arc) -> Arc:
        """One renaming must only ever be used with one diagram, as it remembers nodes."""
        mask, number = arc
        if number not in self._nodes:
            agent, question, branches = diagram.nodes[number]
            after = [
                (x if agent == DRAW else self.options[x], *self.arc(diagram, (inner, to)))
                for x, inner, to in branches
            ]
            asked = (DRAW, 0) if agent == DRAW else (self.to[agent], self.question(question))
            self._nodes[number] = diagram.fork(*asked, after)[1]
        return self.mask(mask), self._nodes[number]


def swap(market: Market, u: int, v: int) -> tuple[int, ...]:
    return tuple(v if x == u else u if x == v else x for x in range(market.nodes))


def refined(classes: Classes, alike: Callable[[int, int], bool]) -> Classes:
    """`alike` says whether a swap is a symmetry. They compose, so one test a class will do."""
    found: list[list[int]] = []
    for nodes in classes:
        parts: list[list[int]] = []
        for node in nodes:
            if part := next((part for part in parts if alike(part[0], node)), None):
                part.append(node)
            else:
                parts.append([node])
        found += parts
    return tuple(tuple(part) for part in found if len(part) > 1)


def problem_classes(market: Market, optima: Collection[int]) -> Classes:
    def alike(u: int, v: int) -> bool:
        try:
            renaming = Renaming(market, swap(market, u, v))
        except KeyError:
            return False
        return all(renaming.mask(optimum) in optima for optimum in optima)

    return refined((tuple(range(market.n)), tuple(range(market.n, market.nodes))), alike)


def orbits(things: Iterable[T], images: Callable[[T], set[T]]) -> Iterator[list[T]]:
    """The things that can be reached from one another. Each orbit starts with its first one."""
    seen: set[T] = set()
    for first in things:
        if first not in seen:
            seen.add(first)
            orbit = [first]
            for thing in orbit:
                new = images(thing) - seen
                seen |= new
                orbit += new
            yield orbit


def least_in_orbit(count: int, images: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """For each index, the least one that these permutations lead to."""
    least = np.arange(count, dtype=np.int32)
    while True:
        before = least
        for image in images:
            least = np.minimum(least, least[image])
        least = least[least]
        if np.array_equal(least, before):
            return least


def one_per_orbit(market: Market, classes: Classes, optima: Iterable[int]) -> tuple[int, ...]:
    swaps = [Renaming(market, swap(market, part[0], v)) for part in classes for v in part[1:]]
    return tuple(each[0] for each in orbits(optima, lambda mask: {s.mask(mask) for s in swaps}))


class Stabiliser:
    """The symmetries of a case that keep an optimum, or some of them if they are very many."""

    def __init__(self, market: Market, classes: Classes, optimum: int) -> None:
        group = np.arange(market.nodes)[None]
        for part in classes:
            part = part[:_LARGEST_CLASS]
            if len(group) * math.factorial(len(part)) <= _LARGEST_GROUP:
                orders = np.array(list(arrangements(part, len(part))))
                group = np.repeat(group, len(orders), axis=0)
                group[:, list(part)] = np.tile(orders, (len(group) // len(orders), 1))
        first, second = np.array([market.edges[edge] for edge in members(optimum)]).T
        chosen = np.zeros((market.nodes, market.nodes), bool)
        chosen[first, second] = chosen[second, first] = True
        group = group[chosen[group[:, first], group[:, second]].all(axis=1)]
        self.renamings = [Renaming(market, to) for to in group[1:_MOST_USED].tolist()]
        self._moves = [(each, np.argsort(each.options).tolist()) for each in self.renamings]

    def repeats(self, steps: Sequence[Step], orders: Orders) -> bool:
        """Whether every profile that fits `orders` has an image on an earlier path than `steps`.

        Paths are in the order of their answers. Of the images of an instance, the one on the
        earliest path is never dropped this way, and it has the same ratio as the others.
        """
        for renaming, back in self._moves:
            for agent, question, answer in steps:
                answers = orders[renaming.to[agent]].branches(renaming.question(question))
                latest = max([back[x] for x in answers])
                if latest < answer:
                    return True
                if latest > answer:
                    break
        return False
