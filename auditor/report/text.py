"""Plain-text building blocks."""

import re
import unicodedata
from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """One line, with control characters spelled out, so that a name cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def inert(log: str) -> str:
    """GitHub obeys a line that starts with `::` or holds `##[`, so users' text must not."""
    return re.sub(r"(?m)^([^\S\n]*)::", r"\1\\::", log).replace("##[", "##\\u005b")


def cell_width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return len(text) + wide - sum(bool(unicodedata.combining(c)) for c in text)


def columns(rows: Sequence[Sequence[str]], right: Sequence[int] = (), gap: int = 3) -> list[str]:
    """Rows as aligned lines. The columns in `right` are aligned on the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - cell_width(cell))
        return padding + cell if column in right else cell + padding

    return [(" " * gap).join(padded(c, i) for i, c in enumerate(row)).rstrip() for row in cells]


def paragraphs(headline: str, *blocks: Sequence[str]) -> str:
    """A headline, then each block that is not empty, indented and set apart by a blank line."""
    indented = ("\n".join(f"  {printable(line)}".rstrip() for line in b) for b in blocks if b)
    return "\n\n".join([printable(headline), *indented])


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def joined(parts: Iterable[object]) -> str:
    """The text of a report that is made of these parts."""
    return "\n\n".join(map(str, parts))


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def rest_in_json(count: int) -> list[str]:
    """The line that ends a list, if this many entries were left out of it."""
    return [f"and {count:,} more; --json lists them all"] if count > 0 else []


def first_of(words: Sequence[str], most: int) -> list[str]:
    """The first few, and dots in place of any others."""
    return [*words[:most], "..."] if len(words) > most else list(words)
