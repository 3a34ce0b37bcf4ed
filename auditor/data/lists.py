"""From lists of names to orders of numbered options. Every layout of lists ends here."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy

from auditor.data import words
from auditor.data.dataset import Answers, Listing, Rows, StatedOrder, counted, order_of, tiers
from auditor.data.intake import Intake, some, within_limit
from auditor.data.numerals import BLANK, is_numeral
from auditor.data.sides import by_sides
from auditor.data.spelling import (
    UNKNOWN,
    NameIndex,
    are_distinct,
    distinct,
    first_rows,
    in_natural_order,
    typos,
)
from auditor.model.names import Names
from auditor.model.problem import MOST_AGENTS


def from_lists(
    layout: str, rows: Rows, lists: Sequence[Listing], intake: Intake, items: Sequence[str] = ()
) -> Answers:
    """`items` are all the items in their order, if the file declares them."""
    intake.within_limits(len(lists), 0)
    needs_times = intake.has_items or not are_distinct(rows.names)
    times = _times(lists if needs_times else ())
    places, first_side = named_rows(rows, times, intake), None
    if intake.has_sides:
        index = NameIndex([rows.names[at] for at in places])
        linked = [[index[name] for name in _times([lists[at]])] for at in places]
        groups = [[group[at] for at in places] for group in rows.groups]
        order, first_side = by_sides(index.names, linked, groups, intake)
        places = [places[agent] for agent in order]
    agents = tuple(rows.names[at] for at in places)
    if intake.has_items:
        items = items or intake.items or _items([lists[at] for at in places], agents, times, intake)
    names, lines = Names(agents, tuple(items)), [rows.lines[at] for at in places]
    index, known, repeats = NameIndex(names.options), dict[Listing, StatedOrder](), 0
    orders, forgiven = [], rows.as_cast or intake.hints.drop_repeats
    for who, line, at in zip(agents, lines, places, strict=True):
        if (found := known.get(lists[at])) is None:
            found, again = _order(who, line, lists[at], index, intake)
            if again and not forgiven:
                intake.advise("to keep the better place of such an option, give --drop-repeats")
                for name in dict.fromkeys(again):
                    intake.mistake(line, f"{who} ranks {name} twice")
            repeats += bool(again)
            if intake.has_items and not again and not intake.mistakes:
                known[lists[at]] = found
        orders.append(found)
    if repeats and forgiven:
        twice = "a candidate" if rows.as_cast else "an option"
        intake.note(f"{twice} ranked twice keeps the better place, in {repeats:,} of the rows")
    counts = None if rows.counts is None else [rows.counts[at] for at in places]
    return Answers(layout, names, lines, orders, counts, first_side=first_side)


def named_rows(rows: Rows, used: Counter[str] | set[str], intake: Intake) -> Sequence[int]:
    """The places of the rows that have a name of their own. Any other is a mistake."""
    if rows.counts is not None:
        return range(len(rows.names))
    places = first_rows(rows.names, rows.lines, used, intake)
    if len(places) < len(rows.names) and rows.advice:
        intake.doubt(rows.advice)
    return places


def _times(lists: Sequence[Listing]) -> Counter[str]:
    times = Counter[str]()
    for place, count in counted(lists).items():
        for name in place if isinstance(place, tuple) else (place,):
            times[name] += count
    return times


def _order(
    who: str, line: int, listing: Listing, index: NameIndex, intake: Intake
) -> tuple[StatedOrder, list[str]]:
    """The order, and the names that come again after their place in it."""
    plain: tuple[Any, ...] = tuple(map(index.get, listing))  # type: ignore[arg-type]
    if len(found := set(plain)) == len(plain) and found.isdisjoint((None, UNKNOWN)):
        return plain, []
    seen, groups, again = set[int](), [], []
    for names in tiers(listing):
        groups.append(tier := list[int]())
        for name in names:
            if (option := index[name]) == UNKNOWN:
                intake.mistake(line, f"{who} ranks {index.unknown(name, intake.option)}")
            elif option in seen:
                again.append(name)
            else:
                seen.add(option)
                tier.append(option)
    return order_of(groups), again


def _items(
    lists: Sequence[Listing], agents: Sequence[str], named: Counter[str], intake: Intake
) -> list[str]:
    """Whatever a list names, but for typos. The rows put them in no order, so they are sorted."""
    within_limit(len(named) // 2, "items", MOST_AGENTS)
    spellings = NameIndex(distinct(named))
    times = Counter[str]()
    for name, count in named.items():
        if spellings.knows(name):
            times[spellings.names[spellings[name]]] += count
    mistyped = typos(times)
    # Nobody lists both a name and a typo for it.
    for each in lists if mistyped else ():
        if not mistyped.isdisjoint(each):
            beside = {name: times[name] for name in each if isinstance(name, str)}
            mistyped -= typos(beside)
    if mistyped:
        intake.advise(f"if {some(sorted(mistyped))} is meant, name all the items with --items")
    items = [name for name in spellings.names if name not in mistyped]
    items = [name for name in items if not words.ERROR.fullmatch(name)]
    if len(items) == len(agents):
        owners = NameIndex(agents)
        if sorted(owners[item] for item in items) == list(range(len(agents))):
            return sorted(items, key=owners.__getitem__)
    items = in_natural_order(items)
    if intake.hints.complete or not all(map(is_numeral, items)):
        intake.note(f"the {len(items)} items are, in order: {some(items, 12)}")
    if (rare := [name for name in items if times[name] == 1]) and len(lists) > 2:
        intake.doubt(f"only one row lists {some(rare)}")
    for name in filter(words.WRITE_IN.fullmatch, items):
        intake.note(f"{name!r} counts as one candidate")
    return items


def renumbered(answers: Answers, items: tuple[str, ...], intake: Intake) -> Answers:
    """The same answers, with the numbers that these items have."""
    if answers.names.items == items:
        return answers
    index = NameIndex(items)
    numbers = [index[name] for name in answers.names.items]
    for name in (name for name in answers.names.items if not index.knows(name)):
        intake.mistake(0, f"it has {index.unknown(name, intake.option)}")
    intake.raise_if_mistakes()
    values = None
    if answers.values is not None:
        values = numpy.full((len(answers.orders), len(items)), BLANK, answers.values.dtype)
        values[:, numbers] = answers.values
    orders = [order_of([numbers[o] for o in t] for t in tiers(order)) for order in answers.orders]
    return replace(answers, names=Names(answers.names.agents, items), orders=orders, values=values)
