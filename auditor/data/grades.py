"""Whether the numbers of a grid are ranks or weights, and the orders that they give."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import Any

import numpy

from auditor.data.dataset import Answers, StatedOrder, order_of
from auditor.data.grids import Grid
from auditor.data.intake import MOST_LISTED, Ambiguous, Intake
from auditor.data.numerals import BLANK, NEGATIVE
from auditor.data.tables import SAMPLE, most
from auditor.data.words import meaning_of
from auditor.model.errors import UsageError

_COULD_BE_RANKS = "nothing says which numbers are better, so they could be ranks or weights"


def _options(grid: Grid, intake: Intake) -> Any:
    """For each row and column, whether the one ranks the other."""
    if intake.has_items and intake.traits.ranks_everything:
        return numpy.ones(grid.cells.shape, bool)
    market = intake.market(grid.names, len(grid.cells), grid.first_side)
    marked = numpy.zeros((market.n, market.width), bool)
    for agent in range(market.n):
        marked[agent, list(market.problem.options(agent, market.size))] = True
    if not market.items and (lopsided := marked & ~marked.T).any():
        a, b = divmod(int(lopsided.argmax()), market.n)
        raise UsageError(f"in {market.problem.name}, {a} ranks {b} but {b} does not rank {a}")
    return marked


def _report(grid: Grid, wrong: Any, describe: Callable[[int, int], str], intake: Intake) -> None:
    places = numpy.flatnonzero(wrong)
    for count, place in enumerate(places[:MOST_LISTED].tolist()):
        agent, option = divmod(place, wrong.shape[1])
        more = 0 if count else max(len(places) - MOST_LISTED, 0)
        intake.mistake(grid.source(agent, option)[0], describe(agent, option), more)


def _report_unreadable(grid: Grid, options: Any, what: str, intake: Intake) -> None:
    def describe(agent: int, option: int) -> str:
        fault = "is negative" if grid.cells[agent, option] == NEGATIVE else "is not a number"
        pair = f"{grid.names.agents[agent]} for {grid.names.options[option]}"
        return f"the {what} of {pair} {fault}: {grid.source(agent, option)[1][:40]!r}"

    _report(grid, options & (grid.cells < BLANK), describe, intake)


def _orders(keys: Any, wanted: Any, ties: bool) -> list[StatedOrder]:
    """For each row, its wanted columns by rising key. Equal ones tie, or stay in file order."""
    # Sharing one object for each number keeps a large profile at a pointer a place.
    numbers = numpy.array(range(keys.shape[1]), object)
    orders = list[StatedOrder]()
    for row, marked in zip(keys, wanted, strict=True):
        columns = marked.nonzero()[0]
        columns = columns[row[columns].argsort(kind="stable")]
        order, rising = numbers[columns].tolist(), row[columns].tolist() if ties else []
        if len(set(rising)) == len(rising):
            orders.append(tuple(order))
            continue
        groups: dict[int, list[int]] = {}
        for key, option in zip(rising, order, strict=True):
            groups.setdefault(key, []).append(option)
        orders.append(order_of(groups.values()))
    return orders


def weighed(layout: str, grid: Grid, intake: Intake, halved: bool = False) -> Answers:
    """If `halved`, a weight between two agents may be given for just one of them."""
    names, cells, options = grid.names, grid.cells, _options(grid, intake)
    _report_unreadable(grid, options, "weight", intake)
    missing = options & (cells == BLANK)
    # Only complete rankings need a weight for every pair, and one weight for both its agents.
    shared = intake.kind.shares_weights or (intake.reports is None and intake.hints.layout is None)
    if not names.items and (shared or halved):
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

    if intake.kind.shares_weights and not (intake.hints.complete and names.items):
        _report(grid, missing, lacking, intake)
    if intake.has_sides and numpy.triu(~options & (cells >= 0), 1).any():
        intake.note("the first half of the agents is one side; weights within a side are ignored")
    cells = numpy.where(options & (cells >= 0), cells, BLANK)
    return grid.answers(layout, _orders(-cells, cells >= 0, intake.kind.has_ties), cells)


def by_rank(layout: str, grid: Grid, intake: Intake) -> Answers:
    """The lowest rank is best. Ranks may have gaps, and equal ones are a tie."""
    names, cells, options = grid.names, grid.cells, _options(grid, intake)
    _report_unreadable(grid, options, "rank", intake)

    def foreign(agent: int, option: int) -> str:
        if agent == option and not names.items:
            return f"{names.agents[agent]} ranks themselves"
        return f"{names.agents[agent]} ranks {names.options[option]}, who is not an option for them"

    _report(grid, ~options & (cells > 0), foreign, intake)
    beyond = numpy.unique(cells[cells > cells.shape[1] * grid.scale]).tolist()
    if beyond in ([99], [999], [9999]) and not intake.of_priorities:
        intake.note(f"a rank of {beyond[0]} was read as no rank")
        cells = numpy.where(cells == beyond[0], BLANK, cells)
    # Ranks start at 0 if every row has one 0. Otherwise a 0 stands for no rank.
    zeros = (options & (cells == 0)).sum(axis=1)
    from_zero = (zeros[(options & (cells >= 0)).any(axis=1)] == 1).all()
    if zeros.any() and intake.of_priorities:
        from_zero = True
    if zeros.any():
        intake.note("a rank of 0 was read as " + ("the best" if from_zero else "no rank"))
    return grid.answers(layout, _orders(cells, options & (cells >= int(not from_zero)), True))


def by_meaning(
    layouts: tuple[str, str], grid: Grid, text: str, intake: Intake, halved: bool = False
) -> Answers:
    """Read the numbers as ranks or as weights, the two `layouts`. `text` is what surrounds them."""
    said = intake.hints.layout
    meaning = said and ("ranks" if said.startswith("rank") else "weights")
    meaning = meaning or meaning_of(text)
    if meaning is None and intake.of_priorities:
        highest = grid.cells.max(initial=0)
        ticked = highest == 1 and (grid.cells == 0).any()
        if grid.scale > 1 or highest > max(grid.cells.shape[1], 9) or ticked:
            raise UsageError(
                "it does not say which numbers come first; head them 'rank' or 'score'"
            )
        intake.note("the lowest number was read as the highest priority")
        meaning = "ranks"
    if meaning is None and not intake.kind.is_scores and (doubt := _doubt(grid)):
        intake.raise_if_mistakes()
        raise Ambiguous(f"{doubt}; say which with --as {layouts[0]} or --as {layouts[1]}")
    if meaning == "ranks":
        return by_rank(layouts[0], grid, intake)
    return weighed(layouts[1], grid, intake, halved)


def _could_be_ranks(row: list[int], width: int, unranked: set[int]) -> bool:
    """Whether the sorted row has ranks with gaps, or with ties in any of the usual ways.

    The count may run on after a tie (1, 2, 2, 3), or a tie takes one of its places (2, 2, 2, 4).
    """
    ranks = [rank for rank in row if rank and rank not in unranked]
    shared = all(bisect_left(ranks, rank) < rank <= bisect_right(ranks, rank) for rank in ranks)
    gaps = len(set(row)) == len(row) > 1 and row[-1] <= width
    return gaps or (bool(ranks) and (shared or ranks[-1] == len(set(ranks))))


def _doubt(grid: Grid) -> str | None:
    """Why numbers that nothing explains may be ranks, if they may."""
    cells, square = grid.cells, not grid.names.items
    width, scale = cells.shape[1], grid.scale
    rows = [
        sorted(cell for o, cell in enumerate(row) if cell >= square and not (square and o == agent))
        for agent, row in enumerate(cells[:SAMPLE].tolist())
    ]
    rows = [row for row in rows if row]
    if not square:
        averaged = most(2 * sum(row) == scale * len(row) * (len(row) + 1) for row in rows)
        # One number beyond the ranks may stand for all that a row leaves unranked. Unless it is
        # far beyond, as 99 is, it may as well be the top of a scale, so every row must then fit.
        beyond = {cell for row in rows for cell in row if cell > width}
        fits = len(beyond) == 1 and (
            min(beyond) > 2 * width or all(_could_be_ranks(row, width, beyond) for row in rows)
        )
        unranked = beyond if fits else set()
        ranked = sum(scale == 1 and _could_be_ranks(row, width, unranked) for row in rows)
        if (averaged or 2 * ranked >= len(rows) > 0) and cells.max(initial=0) > scale:
            return _COULD_BE_RANKS
        return None
    if scale > 1 or len(set(cells.diagonal().clip(0).tolist())) > max(1, width // 4):
        return None
    if cells.max(initial=0) > 1 and all(row == list(range(1, len(row) + 1)) for row in rows):
        return _COULD_BE_RANKS
    both = (cells > 0) & (cells.T > 0)
    uneven = numpy.triu(both & (cells != cells.T))
    if not most(row[-1] <= 2 * width for row in rows) or uneven.sum() < max(2, both.sum() / 8):
        return None
    a, b = divmod(int(uneven.argmax()), len(cells))
    (line, here), (_, there), who = grid.source(a, b), grid.source(b, a), grid.names.agents
    return (
        f"it is not symmetric ({f'in row {line} ' if line else ''}{who[a]} has {here} for "
        f"{who[b]}, who has {there} for {who[a]}), so it could be ranks, or weights with mistakes"
    )
