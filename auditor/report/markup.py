"""HTML building blocks. Whatever a user wrote passes through `text`, so it is never markup."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from importlib import resources

from auditor.report.tables import TitledTable
from auditor.report.text import printable

_VERDICT = re.compile(r"([a-z]+)  (.*)")
_MOODS = {
    **dict.fromkeys(["proved", "reproduced", "passed", "fixed"], "good"),
    **dict.fromkeys(["refuted", "failed", "error", "changed", "invalid"], "bad"),
    "fault": "fault",
}


def text(plain: object) -> str:
    return escaped(printable(str(plain)))


def escaped(plain: str) -> str:
    """It is also `inert`, as the page may be printed to a log."""
    return escape(plain).replace("##[", "##&#91;")


def tag(name: str, content: str | Iterable[str], **attributes: str) -> str:
    """`content` is HTML. Write `class_` for `class`."""
    written = "".join(f' {k.rstrip("_")}="{text(v)}"' for k, v in attributes.items() if v)
    return f"<{name}{written}>{''.join(content)}</{name}>"


def badge(verdict: str) -> str:
    return tag("span", text(verdict), class_=f"au-verdict au-{_MOODS.get(verdict, 'open')}")


def lines(texts: Iterable[str], class_: str = "") -> str:
    return "".join(tag("p", text(each), class_=class_) for each in texts)


def command(words: str) -> str:
    """A browser would break a line after any hyphen, so each flag is kept in one piece."""
    parts = (
        tag("span", w, class_="au-flag") if w[:1] == "-" else w for w in text(words).split(" ")
    )
    return tag("code", " ".join(parts))


def table(given: TitledTable) -> str:
    def row(cells: Sequence[str], is_stressed: bool) -> str:
        first, *rest = map(text, cells)
        content = [tag("th", first, scope="row"), *(tag("td", cell) for cell in rest)]
        return tag("tr", content, class_="au-stressed" if is_stressed else "")

    head = tag("tr", (tag("th", text(cell), scope="col") for cell in given.header))
    body = (row(cells, at in given.stressed) for at, cells in enumerate(given.rows))
    content = [tag("thead", head), tag("tbody", body)]
    whole = tag("table", content, class_="au-numbers" if given.is_numeric else "")
    return tag("div", whole, class_="au-wide")


def from_text(printed: str) -> str:
    """What a command prints: a line that starts with a verdict is a heading, and tables align."""
    parts = []
    for block in filter(None, printed.split("\n\n")):
        rows = [row.removeprefix("  ") for row in block.split("\n")]
        if len(rows) == 1 and not block.startswith(" "):
            found = _VERDICT.fullmatch(block)
            parts.append(heading(*found.groups()) if found else heading("", block))
        elif any("  " in row for row in rows):
            parts.append(tag("pre", "\n".join(map(text, rows))))
        else:
            parts.append(tag("p", "<br>".join(map(_line, rows))))
    return "".join(parts)


def _line(row: str) -> str:
    return command(row) if row.startswith("auditor ") else text(row)


def heading(verdict: str, title: str) -> str:
    return tag("h3", [badge(verdict) + " " if verdict else "", text(title)])


def fragment(content: str) -> str:
    """For a page that is not ours, such as a notebook. Its styles touch nothing else."""
    style = resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    # Without these classes, a notebook would typeset a name such as $x$ as mathematics.
    return tag(
        "div", [tag("style", style), content], class_="auditor tex2jax_ignore mathjax_ignore"
    )


def page(title: str, content: str) -> str:
    """One file that loads nothing and runs nothing."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">\n{tag("title", text(title))}\n</head>\n'
        f'<body style="margin: 0 auto; max-width: 64rem">\n{tag("main", fragment(content))}\n'
        "</body>\n</html>\n"
    )
