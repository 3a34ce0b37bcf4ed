"""An audit as HTML: the table of questions, then each counterexample with its picture."""

from auditor.report import audits, markup
from auditor.report.figures import figure
from auditor.report.markup import lines, tag, text
from auditor.report.stories import story_of
from auditor.verdicts.audit import Audit, Row

_HEADER = ("verdict", "question", "sizes", "what was found, and the command that repeats it")


def audit_page(audit: Audit) -> str:
    title = f"Audit of {audit.results[0].mechanism}"
    return markup.page(title, tag("h1", text(title)) + audit_html(audit, links=True))


def audit_html(audit: Audit, links: bool = False) -> str:
    """A notebook may show several audits, so only a page of its own has `links`."""
    # One counterexample may answer several questions, as a single liar does for pairs too.
    figures = [figure(story) if (story := story_of(row.main)) else "" for row in audit.rows]
    distinct = list(filter(None, dict.fromkeys(figures)))
    anchors = {
        shown: f"counterexample-{at}" if links else "" for at, shown in enumerate(distinct, 1)
    }
    pairs = list(zip(audit.rows, figures, strict=True))
    rows = [_row(row, anchors.get(shown, "")) for row, shown in pairs]
    sections = [
        tag("h2", text("; ".join(row.title for row, own in pairs if own == shown)), id=anchor)
        + shown
        for shown, anchor in anchors.items()
    ]
    head = tag("tr", (tag("th", text(cell), scope="col") for cell in _HEADER))
    table = tag("table", [tag("thead", head), tag("tbody", "\n".join(rows))], class_="au-questions")
    closing = lines([" ".join(audits.closing(audit))], "au-note")
    return "\n".join([lines([audits.headline(audit)]), table, closing, *sections])


def _row(row: Row, anchor: str) -> str:
    title = tag("a", text(row.title), href=f"#{anchor}") if anchor else text(row.title)
    claimed = "" if row.claimed is None else tag("span", " (claimed)", class_="au-note")
    found = lines(filter(None, [audits.finding_text(row)])) + markup.command(row.command)
    cells = [
        tag("td", markup.badge(row.verdict)),
        tag("th", title + claimed, scope="row"),
        tag("td", text(audits.sizes_text(row))),
        tag("td", found),
    ]
    return tag("tr", cells)
