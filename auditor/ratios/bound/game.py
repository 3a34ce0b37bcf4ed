"""The game: one side chooses a lottery for each profile, the other a profile and a weighting.

The lotteries that do best against the weightings met so far come from a linear program. Its value
bounds the game from one side, and its prices say how to mix those weightings. The adversary's
best answer to these lotteries bounds the game from the other side, and is met in the next round.
Each answer is one of finitely many vertices, so the two bounds come to meet.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from auditor.model.calls import Rankings
from auditor.ratios.bound.adversary import TOLERANCE, Adversary, Arena, WeightVector
from auditor.ratios.bound.menus import EdgeSet, Menu
from auditor.ratios.weightings import Threat
from auditor.solvers.pivots import Vertex, WholeForm
from auditor.solvers.vertices import ExactProgram

Mix = dict[EdgeSet, Fraction]

# Variable 0 is the share that is guaranteed: 1 over the ratio. For costs, every chance is
# multiplied by it, which keeps the program linear.
_SHARE = 0


@dataclass(frozen=True)
class Board:
    """The profiles in play, and what ties their lotteries together."""

    profiles: Sequence[Rankings]
    #: For each profile and edge, the variable for the chance of that edge. They count from 1.
    chances: Sequence[Sequence[int]]
    #: Forms in those variables that may not be negative.
    incentives: Sequence[WholeForm] = ()
    #: Profiles that can be reported but are never true, so that their welfare does not count.
    untrue: frozenset[Rankings] = frozenset()

    @staticmethod
    def of(profile: Rankings, arena: Arena) -> "Board":
        return Board([profile], [range(1, len(arena.market.edges) + 1)])


@dataclass(frozen=True)
class GameStanding:
    """`threats` force the ratio `at_least`, and `mixes` reach `at_most`. Both are exact."""

    at_least: Fraction | float
    threats: list[Threat]
    at_most: Fraction | float
    mixes: dict[Rankings, Mix]
    #: Against a rule without draws, the outcome that each threat is an answer to.
    answered: Sequence[EdgeSet] = ()


class Game:
    def __init__(self, arena: Arena, board: Board, menu: Menu | None = None) -> None:
        """The lotteries choose from `menu`, by default from the arena's."""
        self._arena, self._board = arena, board
        self._menu, self._is_cost = list(menu or arena.menu), arena.measure.is_cost
        self._adversaries = {
            place: Adversary(arena, profile)
            for place, profile in enumerate(board.profiles)
            if profile not in board.untrue
        }
        first = 1 + max((max(row, default=0) for row in board.chances), default=0)
        size = len(self._menu)
        self._outcomes = [
            range(first + place * size, first + (place + 1) * size)
            for place in range(len(board.profiles))
        ]
        rows = [
            ({_SHARE: -1}, -1),
            *self._lottery_rows(),
            *((form, 0) for form in board.incentives),
        ]
        self._program = ExactProgram(self._outcomes[-1].stop, rows)
        self._program.aim([-1.0])
        self._rows: dict[tuple[int, WeightVector], int] = {}

    def _lottery_rows(self) -> Iterator[tuple[WholeForm, int]]:
        for chances, outcomes in zip(self._board.chances, self._outcomes, strict=True):
            forms = [{variable: -1} for variable in chances]
            for variable, edges in zip(outcomes, self._menu, strict=True):
                for edge in edges:
                    forms[edge][variable] = 1
            each = dict.fromkeys(outcomes, 1)
            total = (each | {_SHARE: -1}, 0) if self._is_cost else (each, 1)
            for form, side in [total, *((form, 0) for form in forms)]:
                yield form, side
                yield {variable: -term for variable, term in form.items()}, -side

    def _meet(self, objections: Sequence[tuple[int, WeightVector]]) -> bool:
        """Hold the lotteries to these weightings too. Returns whether any is new."""
        rows: list[tuple[WholeForm, int]] = []
        for place, weighting in objections:
            if (place, weighting) not in self._rows:
                self._rows[place, weighting] = len(self._program) + len(rows)
                form, best = dict[int, int](), self._arena.optimum(weighting)
                for variable, weight in zip(self._board.chances[place], weighting, strict=True):
                    if weight:
                        form[variable] = form.get(variable, 0) + weight
                rows.append(share_row(form, best, self._is_cost))
        self._program.add(rows)
        return bool(rows)

    def play(
        self, enough: Fraction | float = Fraction(1), anytime: bool = True
    ) -> Iterator[GameStanding]:
        """Standings, until the two ends meet or the lotteries reach the ratio `enough`.

        Rounds are played in floats. Exact ones are taken when floats see nothing more and, if
        `anytime`, at ever longer intervals before that.
        """
        turn, due = 0, 2 if anytime else math.inf
        while True:
            turn += 1
            is_hopeful = self._program.estimate() < -TOLERANCE
            if turn < due and is_hopeful and self._meet(self._objections(float(1 / enough))):
                continue
            due = max(due, 2 * turn)
            vertex = self._program.exact({_SHARE: -1})
            if _SHARE not in vertex.values:  # no lottery has a finite ratio
                yield GameStanding(math.inf, self._threats(vertex), math.inf, {})
                return
            unit = vertex.values[_SHARE] if self._is_cost else Fraction(1)
            answers = {
                place: adversary.least_share(
                    [vertex.values.get(v, 0) / unit for v in self._board.chances[place]]
                )
                for place, adversary in self._adversaries.items()
            }
            standing = self._standing(vertex, unit, min(share for share, _ in answers.values()))
            yield standing
            if standing.at_most <= max(standing.at_least, enough):
                return
            hoped = vertex.values[_SHARE]
            self._meet([(place, w) for place, (got, w) in answers.items() if w and got < hoped])

    def _objections(self, enough: float) -> list[tuple[int, WeightVector]]:
        point = self._program.point()
        unit = point[_SHARE] if self._is_cost else 1
        return [
            (place, weighting)
            for place, adversary in self._adversaries.items()
            for weighting in adversary.objections(
                [max(point[v], 0) / unit for v in self._board.chances[place]],
                min(point[_SHARE], enough),
            )
        ]

    def _threats(self, vertex: Vertex) -> list[Threat]:
        profiles = self._board.profiles
        priced = {key: vertex.prices[i] for key, i in self._rows.items() if i in vertex.prices}
        total = sum(priced.values())
        threats = [(price / total, profiles[p], w) for (p, w), price in priced.items()]
        return sorted(threats, key=lambda threat: (threat[1], -threat[0], threat[2]))

    def _standing(self, vertex: Vertex, unit: Fraction, share: Fraction) -> GameStanding:
        mixes = {
            profile: {
                edges: vertex.values[v] / unit
                for v, edges in zip(outcomes, self._menu, strict=True)
                if v in vertex.values
            }
            for profile, outcomes in zip(self._board.profiles, self._outcomes, strict=True)
        }
        at_most = 1 / share if share else math.inf
        return GameStanding(1 / vertex.values[_SHARE], self._threats(vertex), at_most, mixes)


def share_row(own: WholeForm, best: int, is_cost: bool) -> tuple[WholeForm, int]:
    """The row that says: on one instance, where the optimum is `best`, `own` gets the share."""
    if is_cost:
        return {variable: -term for variable, term in own.items()}, -best
    return {_SHARE: -best, **own}, 0


def without_draws(arena: Arena, profile: Rankings) -> GameStanding:
    """The game in which the outcome is chosen first, and the weights in answer to it."""
    adversary, edges = Adversary(arena, profile), range(arena.edges.count)
    answers = {
        chosen: adversary.least_share([Fraction(edge in chosen) for edge in edges])
        for chosen in arena.rivals or arena.menu
    }
    best = max(answers, key=lambda chosen: answers[chosen][0])
    ratio = 1 / answers[best][0] if answers[best][0] else math.inf
    threats = [(Fraction(1), profile, w) for _, w in answers.values() if w and ratio > 1]
    return GameStanding(ratio, threats, ratio, {profile: {best: Fraction(1)}}, list(answers))
