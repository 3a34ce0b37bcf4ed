"""How a file was understood, in words."""

import textwrap
from collections.abc import Mapping
from typing import Any

from auditor.data.hints import LAYOUTS
from auditor.data.intake import some
from auditor.data.understood import ReadResult
from auditor.report.text import columns, first_of, paragraphs, plural, rest_in_json

_MOST_ROWS = 8
_MOST_PLACES = 8
_MOST_NAMED = 30


def read_text(result: ReadResult) -> str:
    if result.layout is None:
        return f"undecided  {result.reason}"
    parts = {"agent": result.agents, "school" if result.capacities else "item": result.items}
    parts = {what: names for what, names in parts.items() if names}
    size = " and ".join(f"{len(v):,} {plural(k, len(v))}" for k, v in parts.items())
    names = [
        line
        for what, names in parts.items()
        for line in textwrap.wrap(f"The {what}s are {some(names, _MOST_NAMED)}.", 96)
    ]
    seats = {
        school: f"{count:,} {plural('seat', count)}" for school, count in result.capacities.items()
    }
    notes = [f"Note: {note}." for note in result.notes]
    if result.completed:
        notes.append(f"--complete fills in the lists of {some(result.completed)}.")
    headline = f"{size}, read as {LAYOUTS[result.layout]} (--as {result.layout})"
    blocks = _rows(result.reports, {}), _rows(result.priorities, seats)
    return paragraphs(headline, names, *blocks, notes)


def _rows(orders: Mapping[str, list[Any]], beside: Mapping[str, str]) -> list[str]:
    shown = list(orders)[:_MOST_ROWS]
    lines = columns(
        [[who, *([beside[who]] if beside else []), _order(orders[who])] for who in shown]
    )
    return lines + rest_in_json(len(orders) - len(shown))


def _order(order: list[Any]) -> str:
    places = [p if isinstance(p, str) else " = ".join(first_of(p, _MOST_PLACES)) for p in order]
    return " > ".join(first_of(places, _MOST_PLACES)) or "(lists nothing)"
