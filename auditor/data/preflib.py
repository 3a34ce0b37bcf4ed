"""PrefLib files of strict orders. Each row is `count: first, second, ...`."""

import re

from auditor.data.instance import Instance
from auditor.data.intake import Intake, within_limit
from auditor.data.rankings import ranked
from auditor.data.roster import folded, tidy
from auditor.data.tables import Row
from auditor.evidence.names import Names
from auditor.model.errors import UsageError

_SIGN = re.compile(r"^\s?#\s*(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+)\s*:", re.M | re.I)
_ORDER = re.compile(r"([0-9]{1,30}) ?:(.*)")


def is_preflib(text: str) -> bool:
    return _SIGN.search(text, 0, 2**14) is not None


def read_preflib(text: str, intake: Intake) -> Instance:
    if not intake.has_items:
        raise UsageError(
            f"in a PrefLib file voters rank alternatives, and in {intake.problem.name} agents rank "
            "one another; use a mechanism for voting or assignment"
        )
    lines = [(at, tidy(line)) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    parts = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    stated = {key.strip().upper(): value.strip() for key, _, value in parts}
    if (kind := stated.get("DATA TYPE", "soc").lower()) not in ("soc", "soi", "toc", "toi"):
        raise UsageError(f"its DATA TYPE is {kind!r:.20}, which is not a file of orders")
    orders: list[tuple[int, int, list[str]]] = []
    for at, line in lines:
        if line.startswith("#"):
            continue
        if not (order := _ORDER.fullmatch(line)):
            intake.mistake(at, f"{line[:60]!r} is not a count, a colon and an order")
            continue
        if tie := re.search(r"\{[^{}]*,[^{}]*\}", line):
            intake.mistake(at, f"the order has the tie {tie[0][:40]}, and rankings must be strict")
        orders.append((at, int(order[1]), re.findall(r"[^,{} ]+", order[2])))
    within_limit(voters := sum(count for _, count, _ in orders))
    items = _alternatives(stated, {cell for _, _, cells in orders for cell in cells})
    for key, found in (("NUMBER VOTERS", voters), ("NUMBER ALTERNATIVES", len(items))):
        if stated.get(key, str(found)) != str(found):
            intake.mistake(0, f"its {key} is {stated[key][:20]}, but it has {found}")
    lists: list[tuple[int, Row]] = []
    for at, count, cells in orders:
        row = ("", *(items.get(cell, f"alternative {cell}") for cell in cells))
        lists += [(at, row)] * count
    names = Names(tuple(f"voter {n}" for n in range(1, voters + 1)), tuple(items.values()))
    return ranked("preflib", names, lists, intake)


def _alternatives(stated: dict[str, str], listed: set[str]) -> dict[str, str]:
    """The name for each number. Where two share a name, each gets its number too."""
    keys = (re.fullmatch(r"ALTERNATIVE NAME ([0-9]{1,9})", key) for key in stated)
    named = {key[1]: stated[key[0]] or key[1] for key in keys if key}
    named = named or {cell: cell for cell in listed if re.fullmatch(r"[0-9]{1,9}", cell)}
    within_limit(len(named), "items")
    clash = len(set(map(folded, named.values()))) < len(named)
    return {n: f"{named[n]} ({n})" if clash else named[n] for n in sorted(named, key=int)}
