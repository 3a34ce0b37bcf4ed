"""A counterexample as one picture: what fails, its sides next to each other, and its tables."""

import contextlib
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from auditor.evidence.kinds import Counterexample
from auditor.report.drawing import canvas as c
from auditor.report.drawing.canvas import Canvas, Font, Point, Stroke
from auditor.report.drawing.graphs import Graph
from auditor.report.drawing.majorities import draw_majorities
from auditor.report.drawing.plotted import plotted
from auditor.report.drawing.svg import SvgCanvas
from auditor.report.number_line import Stop
from auditor.report.phrases import clipped
from auditor.report.scene_parts import Side, size_of
from auditor.report.scenes import scene_of
from auditor.report.tables import is_in_table, omissions, tables_of

_LINE = 0.22  # inches, as all lengths here
_GAP = 0.25
_SMALL = Font(9, c.MUTED)


def picture(example: Counterexample, form: str) -> bytes:
    """`form` is svg, png or pdf."""
    with contextlib.nullcontext(SvgCanvas()) if form == "svg" else plotted(form) as sheet:
        _Picture(example, sheet).draw()
        return sheet.content()


def draw_line(sheet: Canvas, top: Point, stops: Sequence[Stop], width: float) -> float:
    """Points on a line, to scale if their names leave room. Returns the height below it."""
    fonts = Font(bold=True), Font(), _SMALL
    texts = [[sheet.legible(t) for t in (stop.items, stop.agents, str(stop.at))] for stop in stops]
    halves = [max(map(sheet.width, own, fonts)) / 2 + 0.08 for own in texts]
    xs = [0.0]
    for at in range(1, len(stops)):
        scaled = width * float((stops[at].at - stops[at - 1].at) / stops[-1].at)
        xs.append(xs[-1] + max(scaled, halves[at - 1] + halves[at]))
    left, y = top[0] - xs[-1] / 2, top[1] - _LINE
    sheet.line((left - 0.2, y), (left + xs[-1] + 0.2, y), Stroke(c.GREY, 1.2))
    for x, own in zip(xs, texts, strict=True):
        sheet.box((left + x, y), (0.09, 0.09), 0.045, c.CHOSEN, Stroke(c.CHOSEN, 1))
        for text, font, lines in zip(own, fonts, (1, -1, -2), strict=True):
            if text:
                sheet.write((left + x, y + lines * _LINE), text, font)
    return y - 4 * _LINE


class _Picture:
    """Each method draws downwards from a height, and returns the height for what comes next."""

    def __init__(self, example: Counterexample, sheet: Canvas) -> None:
        self._sheet = sheet
        self._graph = Graph(example, scene_of(example), sheet)
        self._example = self._graph.example
        self._scene = scene_of(self._example)
        self._panel = max(self._graph.width + 0.7, 3.7)

    def draw(self) -> None:
        example, scene, wide = self._example, self._scene, 2 * self._panel - 0.3
        y = self._text((0, 0), [scene.title + scene.notion], Font(14, bold=True), wide)
        y = self._text((0, y), [size_of(example)], Font(10, c.MUTED), wide) - 0.1
        y = self._text((0, y), scene.sentences, Font(), wide) - 0.15
        y = draw_line(self._sheet, (0, y), scene.line, wide - 1) if scene.line else y
        if scene.majorities:
            y = draw_majorities(self._sheet, (0, y), scene, example.names)
        elif scene.sides:
            y = self._sides(y)
        # In a basic example the weights on the edges say all that a table of rankings would.
        is_all_drawn = example.is_basic and bool(scene.weights)
        tables = [] if is_all_drawn else tables_of(example, scene, weights=False)
        for table in tables:
            y = self._rows((0, y), [table.header, *table.rows], Font(9.5), wide, header=True) - 0.15
        omitted = omissions(example, replace(scene, weights={})) if tables else []
        notes = [*scene.notes, *omitted, *self._graph.legend()]
        self._text((0, y), [*notes, *self._graph.key], _SMALL, wide)

    def _text(
        self, at: Point, texts: Iterable[str], font: Font, width: float, centred: bool = True
    ) -> float:
        x, y = at
        for text in (self._sheet.legible(clipped(each)) for each in texts):
            excess = self._sheet.width(text, font) / width
            fit = max(int(len(text) / excess * 0.95), 10) if excess > 1 else 0
            for line in textwrap.wrap(text, fit, break_on_hyphens=False) if fit else [text]:
                self._sheet.write((x, y), line, font, centred)
                y -= _LINE * font.points / 10
        return y

    def _sides(self, top: float) -> float:
        sides, wide = self._scene.sides, self._panel - 0.3
        placed = [((at - (len(sides) - 1) / 2) * self._panel, s) for at, s in enumerate(sides)]
        y = min(self._text((x, top), [s.heading], Font(11, bold=True), wide) for x, s in placed)
        y = min(self._text((x, y), side.reports, Font(), wide) for x, side in placed)
        for x, side in placed:
            self._graph.draw(self._sheet, (x, y - 0.07), side)
        y = min(self._below((x, y - self._graph.height - 0.39), side) for x, side in placed)
        for x, _ in placed[1:]:
            between = x - self._panel / 2
            self._sheet.line((between, top + 0.1), (between, y + 0.1), Stroke(c.FAINT, 1))
        return y - 0.15

    def _below(self, at: Point, side: Side) -> float:
        wide, colour = self._panel - 0.3, c.STRESSED if self._scene.liars else c.CHOSEN
        at = at[0], self._text(at, side.scores, Font(12, colour, bold=True), wide)
        if not (side.outcomes and self._graph.is_whole) or is_in_table(self._example, side):
            return at[1]
        if len(side.outcomes) == 1:
            return self._text(at, [f"outcome: {side.outcomes[0][1]}"], _SMALL, wide)
        return self._rows(at, side.outcomes, _SMALL, wide)

    def _rows(
        self,
        at: Point,
        rows: Sequence[Sequence[str]],
        font: Font,
        wide: float,
        header: bool = False,
    ) -> float:
        """Columns, centred together. The widest are wrapped if they do not fit."""
        fonts = [font._replace(bold=True) if header else font, *[font] * (len(rows) - 1)]
        widths = [
            max(self._sheet.width(clipped(cell), f) for cell, f in zip(column, fonts, strict=True))
            for column in zip(*rows, strict=True)
        ]
        most = wide
        while most > _GAP and sum(min(width, most) + _GAP for width in widths) > wide + _GAP:
            most *= 0.95
        widths = [min(width, most) + 0.01 for width in widths]
        left, y = at[0] - (sum(widths) + _GAP * (len(widths) - 1)) / 2, at[1]
        starts = [left + sum(widths[:place]) + _GAP * place for place in range(len(widths))]
        for row, own in zip(rows, fonts, strict=True):
            cells = zip(starts, row, widths, strict=True)
            y = min(self._text((x, y), [cell], own, width, False) for x, cell, width in cells)
        return y
