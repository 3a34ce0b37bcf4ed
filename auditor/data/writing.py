"""An outcome as a table that a spreadsheet opens without changing a name."""

import csv
import io
import re

from auditor.evidence.names import Names
from auditor.model.calls import Outcome
from auditor.model.market import Market
from auditor.model.problems import Clustering, Subgraph, Tour, Voting

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# What a spreadsheet would run as a formula, or turn into a number, date, time or truth value.
_CONVERTED = re.compile(
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20].*|[\t\r\n].*|true|false|#[a-z/0]+[!?]?"
    rf"|[$\u20ac\xa3(.]?\d[-\d.,/: %)]*(e[-+]?\d+|[ap]m|{_MONTH}[-\d ]*)?"
    rf"|{_MONTH}[-./ ]?\d[-\d,/ ]*",
    re.I | re.S,
)
_UNCHANGED = re.compile(r"0|[1-9][0-9]{0,10}")


def outcome_table(market: Market, names: Names, outcome: Outcome) -> list[list[str]]:
    """A header, then a row for each agent, member or winner."""
    kind, agents = type(market.problem), names.agents
    if kind is Voting:
        return [["winner"], [names.items[outcome]]]
    if kind is Subgraph:
        return [["agent"], *([agents[agent]] for agent in outcome)]
    if kind is Tour:
        return [["agent", "place"], *([agents[a], str(n)] for n, a in enumerate(outcome, 1))]
    if kind is Clustering:
        rows = ([agents[a], str(n)] for n, cluster in enumerate(outcome, 1) for a in cluster)
        return [["agent", "cluster"], *rows]
    partners = [[names.options[option] for option in row] for row in market.partners(outcome)]
    width, word = max(1, *map(len, partners)), "item" if market.items else "partner"
    header = [word] if width == 1 else [f"{word} {n}" for n in range(1, width + 1)]
    listed = zip(agents, partners, strict=True)
    return [["agent", *header], *([a, *row, *[""] * (width - len(row))] for a, row in listed)]


def as_csv(rows: list[list[str]]) -> bytes:
    """An apostrophe keeps a cell as text, and a byte-order mark tells Excel that this is UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [f"'{c}" if _CONVERTED.fullmatch(c) and not _UNCHANGED.fullmatch(c) else c for c in row]
        for row in rows
    )
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
