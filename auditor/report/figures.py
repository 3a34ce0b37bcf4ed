"""A counterexample as HTML. Only its graphs are drawn, so the rest can wrap and be searched."""

from dataclasses import replace

from auditor.evidence.kinds import Counterexample, Failure
from auditor.report import markup
from auditor.report.drawing.graphs import Graph, runs_forwards
from auditor.report.drawing.svg import SvgCanvas
from auditor.report.focus import in_tables
from auditor.report.markup import lines, tag, text
from auditor.report.phrases import replay_command
from auditor.report.scene_parts import Scene, Side, abridged
from auditor.report.scenes import scene_of
from auditor.report.stories import Story
from auditor.report.tables import Table, is_in_table, omissions, tables_of
from auditor.report.text import sentence


def figure(story: Story) -> str:
    example, file, detail = story
    scene = scene_of(example)
    example, key = abridged(example, in_tables(example, scene), runs_forwards)
    scene = scene_of(example) if key else scene
    if detail and example.kind == Failure.kind:
        scene = replace(scene, sentences=[detail])
    elif detail:
        scene = replace(scene, notes=[sentence(detail), *scene.notes])
    graph = Graph(example, scene, SvgCanvas())
    sides = (_side(example, scene, graph, side) for side in scene.sides)
    notes = [*graph.legend(), *scene.notes, *omissions(example, scene), *key]
    parts = [
        markup.heading(scene.verdict, f"{scene.title} ({example.market.size_text}){scene.notion}"),
        lines(scene.sentences),
        tag("div", sides, class_="au-row au-sides") if scene.sides else "",
        lines(["; ".join(graph.key)], "au-note") if graph.key and scene.sides else "",
        tag("div", map(markup.table, tables_of(example, scene)), class_="au-row"),
        lines(notes, "au-note"),
        tag("p", markup.command(replay_command(story.example, file))) if file else "",
    ]
    return tag("section", "\n".join(parts))


def _side(example: Counterexample, scene: Scene, graph: Graph, side: Side) -> str:
    graph.draw(sheet := SvgCanvas(), (0, 0), side)
    parts = [
        tag("figcaption", text(side.heading)),
        lines(side.reports),
        sheet.element(f"{side.heading}, as a graph", margin=0.1),
        lines(side.scores, "au-score au-lie" if scene.liars else "au-score"),
    ]
    if len(side.outcomes) > 1:
        parts.append(markup.table(Table(["chance", "outcome"], side.outcomes)))
    elif side.outcomes and graph.is_whole and not is_in_table(example, side):
        parts.append(lines([f"outcome: {side.outcomes[0][1]}"], "au-note"))
    return tag("figure", parts)
