"""A returned matrix, with each agent's chance of each option."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.names import Names
from auditor.model.problem import Problem, Size, has_ability
from auditor.model.problems.outcomes import by_agent, is_keyed, number, parts
from auditor.model.returns.floats import (
    Floats,
    as_stored,
    chance_from_json,
    chance_text,
    chance_to_json,
    over_one_scale,
    read_chances,
    slack,
)
from auditor.model.returns.kind import Returned, Returns
from auditor.model.shares import Share
from auditor.model.traits import traits_of

Matrix = Sequence[Sequence[Fraction]]


class Chances(Returns):
    """It is kept as its `Floats`, a denominator, and a row of numerators for each agent."""

    name = "chances"
    noun = "a matrix of chances"
    is_random = True
    has_outcomes = False

    def read(self, value: Any, problem: Problem, size: Size) -> Returned:
        width = problem.items(size) or size.n
        # A data frame is keyed by its columns, and an agent is a row.
        rows = by_agent(getattr(value, "to_numpy", lambda: value)(), size.n, "a row", missing={})
        chances, floats = read_chances(entry for row in rows for entry in _row(row, width))
        matrix = [chances[start : start + width] for start in range(0, len(chances), width)]
        _check(matrix, problem, size, floats)
        return _packed(matrix, floats)

    def floats(self, returned: Returned) -> Floats:
        return Floats(returned[0])

    def shares(self, returned: Returned, problem: Problem, size: Size) -> list[Share]:
        margin = self.margin(returned)
        return [
            Share(tuple(e for e in enumerate(row) if e[1]), margin) for row in _matrix(returned)
        ]

    def _parts(self, returned: Returned) -> Mapping[Hashable, Fraction]:
        return {(a, o): p for a, row in enumerate(_matrix(returned)) for o, p in enumerate(row)}

    def mixed(self, chances: Mapping[Returned, Fraction]) -> Mapping[Returned, Fraction]:
        cells, shape = self._summed(chances), _matrix(next(iter(chances)))
        matrix = [[cells[agent, o] for o in range(len(row))] for agent, row in enumerate(shape)]
        return {_packed(matrix, self._floats_among(chances)): Fraction(1)}

    def renamed(
        self,
        returned: Returned,
        outcome: Callable[[Outcome], Outcome],
        agents: Mapping[int, int],
        options: Mapping[int, int],
    ) -> Returned:
        floats, scale, rows = returned
        moved = (rows[agents.get(agent, agent)] for agent in range(len(rows)))
        return (
            floats,
            scale,
            tuple(tuple(r[options.get(o, o)] for o in range(len(r))) for r in moved),
        )

    def named(self, returned: Returned, problem: Problem, names: Names) -> Any:
        floats = self.floats(returned)
        return {
            agent: {names.options[o]: chance_to_json(p, floats) for o, p in enumerate(row) if p}
            for agent, row in zip(names.agents, _matrix(returned), strict=True)
        }

    def numbered(self, named: Any, names: Names) -> Any:
        return {
            names.agent(agent): {names.option(o): chance_from_json(p) for o, p in row.items()}
            for agent, row in named.items()
        }

    def text(self, returned: Returned, problem: Problem, names: Names) -> str:
        floats = self.floats(returned)
        rows = (
            [f"{chance_text(p, floats)} {names.options[o]}" for o, p in enumerate(row) if p]
            for row in _matrix(returned)
        )
        pairs = zip(names.agents, rows, strict=True)
        return "; ".join(f"{agent}: {' + '.join(row) or 'nothing'}" for agent, row in pairs)


def _row(row: Any, width: int) -> list[Any]:
    if is_keyed(row):
        given = {number(option, width, "option"): chance for option, chance in row.items()}
        return [given.get(option, 0) for option in range(width)]
    if len(entries := list(parts(row, "a row of chances"))) != width:
        raise ValueError(f"a row has {len(entries)} chances for {width} options")
    return entries


def _check(matrix: Matrix, problem: Problem, size: Size, floats: Floats) -> None:
    """The totals that every lottery over valid outcomes keeps to."""
    traits, give = traits_of(problem), slack(floats)
    (most, room), (who, what), is_public = traits.limits(size), traits.words, traits.is_public
    if has_ability(problem, "election"):
        most, is_public = 1, True
    mutual = not problem.items(size)
    for agent, row in enumerate(matrix):
        total, ranked = sum(row, Fraction(0)), set(problem.options(agent, size))
        if most is not None and (abs(total - most) if is_public else total - most) > give:
            total_text = chance_text(total, floats)
            raise ValueError(f"the chances of {who} {agent} add up to {total_text}, not {most}")
        for option, chance in enumerate(row):
            if chance > give and option not in ranked:
                raise ValueError(f"{who} {agent} cannot get {option}")
            if mutual and abs(chance - matrix[option][agent]) > give:
                raise ValueError(f"agents {agent} and {option} have other chances of each other")
            if is_public and abs(chance - matrix[0][option]) > give:
                raise ValueError(f"{who}s 0 and {agent} have other chances of {what} {option}")
    for option, limit in enumerate(room or ()):
        if (total := sum((row[option] for row in matrix), Fraction(0))) > limit + give:
            total_text = chance_text(total, floats)
            raise ValueError(f"{what} {option} is overbooked: its chances add up to {total_text}")


def _packed(matrix: Matrix, floats: Floats) -> Returned:
    matrix = [[as_stored(chance, floats) for chance in row] for row in matrix]
    scale, _ = over_one_scale([chance for row in matrix for chance in row])
    return int(floats), scale, tuple(tuple(int(chance * scale) for chance in row) for row in matrix)


def _matrix(returned: Returned) -> list[list[Fraction]]:
    _, scale, rows = returned
    return [[Fraction(part, scale) for part in row] for row in rows]
