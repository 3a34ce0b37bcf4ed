"""From a cell for each agent and option to weights or ranks. All numeric layouts end here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy

from auditor.data.instance import Instance, WeightTable
from auditor.data.intake import MOST_TOLD, Intake
from auditor.data.numerals import BLANK, NEGATIVE
from auditor.evidence.names import Names
from auditor.model.errors import UsageError
from auditor.model.market import Market


@dataclass(frozen=True)
class Grid:
    names: Names
    #: For each agent and option, a whole number over `scale`, or `BLANK`, `NEGATIVE` or `GARBLED`.
    cells: Any
    scale: int
    #: The row of the file that has a cell, and its text.
    source: Callable[[int, int], tuple[int, str]]


def _options(market: Market) -> Any:
    marked = numpy.zeros((market.n, market.width), bool)
    for agent in range(market.n):
        marked[agent, list(market.problem.options(agent, market.size))] = True
    if not market.items and (lopsided := marked & ~marked.T).any():
        a, b = divmod(int(lopsided.argmax()), market.n)
        raise UsageError(f"in {market.problem.name}, {a} ranks {b} but {b} does not rank {a}")
    return marked


def _report(grid: Grid, wrong: Any, told: Callable[[int, int], str], intake: Intake) -> None:
    places = numpy.flatnonzero(wrong)
    for count, place in enumerate(places[:MOST_TOLD].tolist()):
        agent, option = divmod(place, wrong.shape[1])
        more = 0 if count else max(len(places) - MOST_TOLD, 0)
        intake.mistake(grid.source(agent, option)[0], told(agent, option), more)


def _report_unreadable(grid: Grid, options: Any, what: str, intake: Intake) -> None:
    def told(agent: int, option: int) -> str:
        fault = "is negative" if grid.cells[agent, option] == NEGATIVE else "is not a number"
        pair = f"{grid.names.agents[agent]} for {grid.names.options[option]}"
        return f"the {what} of {pair} {fault}: {grid.source(agent, option)[1][:40]!r}"

    _report(grid, options & (grid.cells < BLANK), told, intake)


def _orders(keys: Any, wanted: Any) -> list[list[int]]:
    """For each row, its wanted columns by rising key, and in file order if those are equal."""
    # Sharing one object for each number keeps a large profile at a pointer a place.
    numbers = numpy.array(range(keys.shape[1]), object)
    orders = []
    for row, marked in zip(keys, wanted, strict=True):
        columns = numpy.flatnonzero(marked)
        orders.append(numbers[columns[numpy.argsort(row[columns], kind="stable")]].tolist())
    return orders


def weighed(layout: str, grid: Grid, intake: Intake, halved: bool = False) -> Instance:
    """If `halved`, a weight between two agents may be given for just one of them."""
    names, cells, market = grid.names, grid.cells, intake.market(grid.names)
    options = _options(market)
    _report_unreadable(grid, options, "weight", intake)
    missing = options & (cells == BLANK)
    if not market.items:
        given = options & ~missing
        if halved or not numpy.triu(given).any() or not numpy.tril(given).any():
            missing = numpy.triu(missing & missing.T)

        def differing(a: int, b: int) -> str:
            one, other = names.agents[a], names.agents[b]
            (_, here), (line, there) = grid.source(a, b), grid.source(b, a)
            return (
                f"the weights are not symmetric: {one} has {here[:40]} for {other}, and {other} "
                f"has {there[:40]} for {one}" + (f" in row {line}" if line else "")
            )

        sound = options & (cells >= 0)
        _report(grid, numpy.triu(sound & sound.T & (cells != cells.T)), differing, intake)
        cells = numpy.maximum(cells, cells.T)

    def lacking(agent: int, option: int) -> str:
        return f"the weight of {names.agents[agent]} for {names.options[option]} is missing"

    _report(grid, missing, lacking, intake)
    intake.stop_if_mistaken()
    if intake.has_sides and numpy.triu(~options & (cells >= 0), 1).any():
        intake.note("the first half of the agents is one side; weights within a side are ignored")
    cells[~options] = BLANK
    profile = tuple(map(tuple, _orders(-cells, options)))
    return intake.instance(layout, names, market, profile, WeightTable(market, cells, grid.scale))


def by_rank(grid: Grid, intake: Intake) -> Instance:
    """The lowest rank is best, and ranks may have gaps."""
    names, cells, market = grid.names, grid.cells, intake.market(grid.names)
    options = _options(market)
    _report_unreadable(grid, options, "rank", intake)

    def foreign(agent: int, option: int) -> str:
        if agent == option and not market.items:
            return f"{names.agents[agent]} ranks themselves"
        return f"{names.agents[agent]} ranks {names.options[option]}, who is not an option for them"

    _report(grid, ~options & (cells > 0), foreign, intake)
    # Ranks start at 0 if every row has one 0. Otherwise a 0 stands for no rank.
    zeros = (options & (cells == 0)).sum(axis=1)
    has_ranks = (options & (cells >= 0)).any(axis=1)
    given = options & (cells >= (0 if (zeros[has_ranks] == 1).all() else 1))
    profile = []
    for agent, order in enumerate(_orders(cells, given)):
        who, line, ranks = names.agents[agent], grid.source(agent, 0)[0], cells[agent, order]
        for place in numpy.flatnonzero(ranks[1:] == ranks[:-1])[:MOST_TOLD].tolist():
            a, b = (names.options[option] for option in order[place : place + 2])
            rank = grid.source(agent, order[place])[1]
            intake.mistake(line, f"{who} gives the rank {rank} twice, to {a} and to {b}")
        left = numpy.flatnonzero(options[agent] & ~given[agent] & (cells[agent] >= BLANK)).tolist()
        profile.append(intake.whole_ranking(line, who, order, left, names))
    return intake.instance("ranks", names, market, tuple(profile), None)


def looks_ranked(grid: Grid, square: bool) -> bool:
    """Whether most rows hold different small whole numbers, as ranks do."""
    width, count = grid.cells.shape[1], 0
    for agent, row in enumerate(grid.cells[:60].tolist()):
        ranks = [cell for o, cell in enumerate(row) if cell >= 0 and not (square and o == agent)]
        ranks = [rank for rank in ranks if rank] if square else ranks
        count += len(set(ranks)) == len(ranks) > 1 and max(ranks) <= width * (2 if square else 1)
    if square and len(set(grid.cells.diagonal().clip(0).tolist())) > max(1, width // 4):
        return False
    return grid.scale == 1 and 2 * count >= min(len(grid.cells), 60)
