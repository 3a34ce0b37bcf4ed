"""All the profiles of a market, up to the renamings that the market itself allows."""

import contextlib
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from auditor.model.market import Market
from auditor.model.orders import mask_of
from auditor.ratios.bound.adversary import Arena
from auditor.ratios.bound.game import Board
from auditor.ratios.bound.menus import Menu
from auditor.ratios.symmetry import Renaming, least_in_orbit, problem_classes, swap
from auditor.search.profiles import AllProfiles, decoded
from auditor.solvers.pivots import WholeForm


def renamings_of(market: Market, menu: Menu) -> list[Renaming]:
    """Renamings that keep the edges and the outcomes, and that generate many more.

    Swaps are tried, and rotations of the agents, such as that which exchanges two sides. Each is
    checked, and a symmetry that is missed costs only time.
    """
    outcomes = {mask_of(edges) for edges in menu}
    classes = problem_classes(market, outcomes)
    found = [Renaming(market, swap(market, part[0], v)) for part in classes for v in part[1:]]
    nodes = list(range(market.nodes))
    for by in range(1, market.n):
        with contextlib.suppress(KeyError):
            turn = Renaming(market, nodes[by : market.n] + nodes[:by] + nodes[market.n :])
            if all(turn.mask(outcome) in outcomes for outcome in outcomes):
                return [*found, turn]
    return found


class Orbits:
    """Profiles are numbered in lexicographic order. `profiles` has the first of each orbit."""

    def __init__(self, market: Market, menu: Menu) -> None:
        self._market = market
        self._rankings = [space.listed for space in market.spaces]
        self._places = [{ranking: r for r, ranking in enumerate(own)} for own in self._rankings]
        self._strides = [math.prod(map(len, self._rankings[a + 1 :])) for a in range(market.n)]
        self._renamings = renamings_of(market, menu)
        self._images = [
            AllProfiles(market).image(g.to[: market.n], g.options) for g in self._renamings
        ]
        least = least_in_orbit(market.profiles, self._images)
        self._firsts: list[int] = np.flatnonzero(least == np.arange(len(least))).tolist()
        self.profiles = [decoded(index, self._rankings) for index in self._firsts]

    def truthful_board(self, arena: Arena, ties: bool) -> Board:
        """The game over mechanisms that are truthful in expectation.

        Averaging a mechanism over the renamings keeps it truthful and makes its ratio no worse.
        So an edge on a profile may share one variable with all the images of the two.
        """
        width = len(self._market.edges)
        images = [
            np.add.outer(image * width, np.array(g.edges, np.int32)).ravel()
            for image, g in zip(self._images, self._renamings, strict=True)
        ]
        least = least_in_orbit(self._market.profiles * width, images)
        chances = np.unique(least, return_inverse=True)[1].reshape(self._market.profiles, width) + 1
        forms = {
            tuple(sorted(form.items())): form
            for index in self._firsts
            for form in self._incentives(index, chances)
            if form
        }
        untrue = frozenset(p for p in self.profiles if not ties and arena.needs_ties(p))
        return Board(self.profiles, chances[self._firsts].tolist(), list(forms.values()), untrue)

    def _incentives(self, index: int, chances: NDArray[np.intp]) -> Iterator[WholeForm]:
        """No lie may raise the expected number of partners in any top part of the true ranking.

        That is the same as paying under no weights, since one agent's weights are a sum of such
        steps, and any of them extend to a metric. Lies that swap two neighbours are enough: held
        both ways, these rows let a swap move chance only between the two, towards the one that is
        ranked higher, and any lie can be sorted into the truth by swaps that each do so.
        """
        market = self._market
        for agent, truth in enumerate(decoded(index, self._rankings)):
            places = self._places[agent]
            edges = [market.edge_number[market.edge(agent, option)] for option in truth]
            for at in range(len(truth) - 1):
                lie = (*truth[:at], truth[at + 1], truth[at], *truth[at + 2 :])
                lied = index + (places[lie] - places[truth]) * self._strides[agent]
                form: dict[int, int] = {}
                for edge in edges:
                    for profile, sign in ((index, 1), (lied, -1)):
                        variable = int(chances[profile, edge])
                        form[variable] = form.get(variable, 0) + sign
                    yield {variable: term for variable, term in form.items() if term}
