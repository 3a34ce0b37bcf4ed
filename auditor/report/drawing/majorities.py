"""Candidates in a ring, with an arrow from each to those that it beats head to head."""

import cmath
import math

from auditor.model.names import Names
from auditor.report.drawing import canvas as c
from auditor.report.drawing import layout
from auditor.report.drawing.canvas import Canvas, Font, Point, Stroke
from auditor.report.scene_parts import Scene

LEGEND = (
    "An arrow leads from a candidate to one that it beats head to head, and its number is the "
    "margin. The Condorcet winner is orange, and whoever is elected is blue."
)
_NODE, _HEAD = 0.36, 0.13  # inches


def draw_majorities(sheet: Canvas, top: Point, scene: Scene, names: Names) -> float:
    """The first majority is the winner's. Returns the height below the picture."""
    margins, elected = scene.majorities or {}, scene.sides[0].shares[0].options
    winner = next(iter(margins))[0]
    shown = [winner, *sorted({each for pair in margins for each in pair} - {winner})]
    widths = {x: max(_NODE, sheet.width(names.items[x], Font(bold=True)) + 0.16) for x in shown}
    radius = max(1.0, (max(widths.values()) + 0.9) / 2 / math.sin(math.pi / len(shown)))
    ring = layout.in_a_ring(shown, [], radius)
    lift = top[1] - _NODE / 2 - max(y for _, y in ring.values())
    at = {node: (top[0] + x, lift + y) for node, (x, y) in ring.items()}
    pairs = [(a, b) for a, b in margins if margins[a, b] or a < b]
    for a, b in pairs:
        stroke = Stroke(c.STRESSED if a == winner else c.MUTED, 1.6, dashed=not margins[a, b])
        sheet.line(at[a], at[b], stroke)
        if margins[a, b]:
            _arrow_head(sheet, at[a], at[b], widths[b], stroke)
    for pair, spot in layout.label_spots(pairs, pairs, at, 0.4).items():
        label = f"{margins[pair]:,}"
        sheet.box(
            spot, (sheet.width(label, Font()) + 0.06, 0.18), 0.04, c.WHITE, Stroke(c.WHITE, 0)
        )
        sheet.write(spot, label, Font())
    for node in shown:
        fill = c.STRESSED if node == winner else c.CHOSEN if node in elected else c.ITEM
        sheet.box(at[node], (widths[node], _NODE), 0.04, fill, Stroke(c.INK, 1.1))
        sheet.write(
            at[node], names.items[node], Font(10, c.INK if fill == c.ITEM else c.WHITE, True)
        )
    return min(y for _, y in at.values()) - _NODE / 2 - 0.3


def _arrow_head(sheet: Canvas, start: Point, end: Point, width: float, stroke: Stroke) -> None:
    """Its tip touches the box around `end`."""
    back = cmath.rect(1, cmath.phase(complex(*start) - complex(*end)))
    tip = complex(*end) + back * (0.02 + 0.5 / max(abs(back.real) / width, abs(back.imag) / _NODE))
    for turn in (-0.4, 0.4):
        barb = tip + back * cmath.rect(_HEAD, turn)
        sheet.line((tip.real, tip.imag), (barb.real, barb.imag), stroke)
