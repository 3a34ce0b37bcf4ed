"""An outcome as a table that a spreadsheet opens without changing a name."""

import csv
import io
import json
import re
from fractions import Fraction

from auditor.model.calls import Outcome
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.returns.floats import chance_text
from auditor.model.returns.kind import Returned

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# What a spreadsheet would run as a formula, or turn into a number, date, time or truth value.
_CONVERTED = re.compile(
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20].*|[\t\r\n].*|true|false|#[a-z/0]+[!?]?"
    rf"|[$\u20ac\xa3(.]?\d[-\d.,/: %)]*(e[-+]?\d+|[ap]m|{_MONTH}[-\d ]*)?"
    rf"|{_MONTH}[-./ ]?\d[-\d,/ ]*",
    re.I | re.S,
)
# What would drive the terminal of whoever prints the file.
_CONTROL = re.compile(r"[\0-\x08\x0b-\x1f\x7f-\x9f]")
_UNCHANGED = re.compile(r"0|[1-9][0-9]{0,10}")


class _Chance(str):
    """It is shown exactly, and written as a decimal, since a spreadsheet takes 1/2 for a date."""


def returned_table(market: Market, names: Names, returned: Returned) -> list[list[str]]:
    """What a call gave: one outcome, each agent's chances, or several outcomes in turn."""
    returns = market.returns
    floats = returns.floats(returned)
    if not returns.has_outcomes:
        shares = (dict(share.terms) for share in market.shares(returned))
        places = range(market.width)
        rows = (
            [_Chance(chance_text(Fraction(s.get(o, 0)), floats)) for o in places] for s in shares
        )
        return [
            ["agent", *names.options],
            *([a, *r] for a, r in zip(names.agents, rows, strict=True)),
        ]
    if returns.is_one_outcome:
        return _outcome_table(market, names, returned)
    chances = returns.outcomes(returned)
    tables = [_outcome_table(market, names, outcome) for outcome in chances]
    header = max((table[0] for table in tables), key=len)
    lines = [["outcome", "chance", *header] if returns.is_random else ["outcome", *header]]
    for number, (chance, table) in enumerate(zip(chances.values(), tables, strict=True), 1):
        label = [str(number)]
        if returns.is_random:
            label.append(_Chance(chance_text(chance, floats)))
        lines += ([*label, *row, *[""] * (len(header) - len(row))] for row in table[1:])
    return lines


def _outcome_table(market: Market, names: Names, outcome: Outcome) -> list[list[str]]:
    """A header, then a row for each agent, member or winner."""
    traits, agents = market.traits, names.agents
    if traits.is_exact and (table := traits.table(traits.named(outcome, agents, names.options))):
        return table
    partners = [[names.options[option] for option in row] for row in market.partners(outcome)]
    width, word = max(1, *map(len, partners)), "item" if market.items else "partner"
    word = "school" if traits.has_schools else word
    header = [word] if width == 1 else [f"{word} {n}" for n in range(1, width + 1)]
    listed = zip(agents, partners, strict=True)
    return [["agent", *header], *([a, *row, *[""] * (width - len(row))] for a, row in listed)]


def as_csv(rows: list[list[str]]) -> bytes:
    """An apostrophe keeps a cell as text, and a byte-order mark tells Excel that this is UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_written, row) for row in rows)
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def as_json(document: object) -> bytes:
    text = json.dumps(document, indent=2, ensure_ascii=False)
    return (_CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text) + "\n").encode()


def _written(cell: str) -> str:
    if isinstance(cell, _Chance):
        return f"{float(Fraction(cell)):.15g}"
    cell = _CONTROL.sub(lambda found: ascii(found[0])[1:-1], cell)
    return f"'{cell}" if _CONVERTED.fullmatch(cell) and not _UNCHANGED.fullmatch(cell) else cell
