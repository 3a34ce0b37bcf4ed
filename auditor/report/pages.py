"""Counterexamples and audits as HTML. Only graphs are drawn, so the rest can be searched."""

from dataclasses import replace

from auditor.evidence.kinds import Counterexample, Failure, Impossibility
from auditor.report import audits, markup
from auditor.report.arguments import argument_html
from auditor.report.drawing.graphs import Graph, runs_forwards
from auditor.report.drawing.majorities import draw_majorities
from auditor.report.drawing.pictures import draw_line
from auditor.report.drawing.svg import SvgCanvas
from auditor.report.focus import in_tables
from auditor.report.markup import lines, tag, text
from auditor.report.phrases import replay_command
from auditor.report.scene_parts import Scene, Side, abridged
from auditor.report.scenes import scene_of
from auditor.report.stories import Story, story_of
from auditor.report.tables import TitledTable, is_in_table, omissions, tables_of
from auditor.report.text import sentence
from auditor.verdicts.audit import Audit, AuditRow

_HEADER = ("verdict", "question", "sizes", "what was found, and the command that repeats it")


def figure(story: Story) -> str:
    example, file, detail = story
    command = tag("p", markup.command(replay_command(example, file))) if file else ""
    if isinstance(example, Impossibility):
        return tag("section", "\n".join([*argument_html(example), command]))
    scene = scene_of(example)
    example, key = abridged(example, in_tables(example, scene), runs_forwards)
    scene = scene_of(example) if key else scene
    if detail and example.kind == Failure.kind:
        scene = replace(scene, sentences=[detail])
    elif detail:
        scene = replace(scene, notes=[sentence(detail), *scene.notes])
    graph = Graph(example, scene, SvgCanvas())
    sides = [_side(example, scene, graph, side) for side in scene.sides]
    if scene.majorities:
        draw_majorities(sheet := SvgCanvas(), (0, 0), scene, graph.example.names)
        sides = [tag("figure", sheet.element("The majorities, as a graph", margin=0.1))]
    notes = [*graph.legend(), *scene.notes, *omissions(example, scene), *key]
    parts = [
        markup.heading(scene.verdict, f"{scene.title} ({example.market.size_text}){scene.notion}"),
        lines(scene.sentences),
        *([_line(scene)] if scene.line else []),
        tag("div", sides, class_="au-row au-sides") if scene.sides else "",
        lines(["; ".join(graph.key)], "au-note") if graph.key and scene.sides else "",
        tag("div", map(markup.table, tables_of(example, scene)), class_="au-row"),
        lines(notes, "au-note"),
        command,
    ]
    return tag("section", "\n".join(parts))


def _line(scene: Scene) -> str:
    draw_line(sheet := SvgCanvas(), (0, 0), scene.line, 5)
    return tag("figure", sheet.element("The points, on a line", margin=0.1))


def _side(example: Counterexample, scene: Scene, graph: Graph, side: Side) -> str:
    graph.draw(sheet := SvgCanvas(), (0, 0), side)
    parts = [
        tag("figcaption", text(side.heading)),
        lines(side.reports),
        sheet.element(f"{side.heading}, as a graph", margin=0.1),
        lines(side.scores, "au-score au-lie" if scene.liars else "au-score"),
    ]
    if len(side.outcomes) > 1:
        parts.append(markup.table(TitledTable(["chance", "outcome"], side.outcomes)))
    elif side.outcomes and graph.is_whole and not is_in_table(example, side):
        parts.append(lines([f"outcome: {side.outcomes[0][1]}"], "au-note"))
    return tag("figure", parts)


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
    rows = [_row(audit, row, anchors.get(shown, "")) for row, shown in pairs]
    sections = [
        tag("h2", text("; ".join(row.title for row, own in pairs if own == shown)), id=anchor)
        + shown
        for shown, anchor in anchors.items()
    ]
    head = tag("tr", (tag("th", text(cell), scope="col") for cell in _HEADER))
    table = tag("table", [tag("thead", head), tag("tbody", "\n".join(rows))], class_="au-questions")
    closing = lines([" ".join(audits.closing(audit))], "au-note")
    return "\n".join([lines([audits.headline(audit)]), table, closing, *sections])


def _row(audit: Audit, row: AuditRow, anchor: str) -> str:
    title = tag("a", text(row.title), href=f"#{anchor}") if anchor else text(row.title)
    claimed = "" if row.claimed is None else tag("span", " (claimed)", class_="au-note")
    found = lines(filter(None, [audits.finding_text(audit, row)])) + markup.command(row.command)
    cells = [
        tag("td", markup.badge(row.verdict)),
        tag("th", title + claimed, scope="row"),
        tag("td", text(audits.sizes_text(row))),
        tag("td", found),
    ]
    return tag("tr", cells)
