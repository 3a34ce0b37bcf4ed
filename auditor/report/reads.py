"""How a file was understood, in words."""

import textwrap
from collections.abc import Mapping
from typing import Any

from auditor.data.hints import LAYOUTS
from auditor.data.intake import some
from auditor.data.understood import ReadResult
from auditor.report.text import columns, paragraphs

_MOST_ROWS = 8
_MOST_PLACES = 8
_MOST_NAMED = 30


def read_text(result: ReadResult) -> str:
    if result.layout is None:
        return f"undecided  {result.reason}"
    parts = {"agent": result.agents, "school" if result.capacities else "item": result.items}
    size = " and ".join(f"{len(v):,} {k}{'s' * (len(v) > 1)}" for k, v in parts.items() if v)
    names = [
        line
        for what, names in parts.items()
        for line in textwrap.wrap(f"The {what}s are {some(names, _MOST_NAMED)}." * bool(names), 96)
    ]
    seats = {
        school: f"{count:,} seat{'s' * (count != 1)}" for school, count in result.capacities.items()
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
    more = len(orders) - len(shown)
    return lines + [f"and {more:,} more; --json lists them all"] * (more > 0)


def _order(order: list[Any]) -> str:
    def cut(names: list[str]) -> list[str]:
        return names[:_MOST_PLACES] + ["..."] * (len(names) > _MOST_PLACES)

    places = [place if isinstance(place, str) else " = ".join(cut(place)) for place in order]
    return " > ".join(cut(places)) or "(lists nothing)"
