"""The agents and items of a counterexample as a graph. Each side is drawn on the same layout."""

import math
import unicodedata
from collections.abc import Sequence

from auditor.evidence.kinds import Counterexample
from auditor.model.market import Edge
from auditor.report.drawing import canvas as c
from auditor.report.drawing import layout
from auditor.report.drawing.canvas import Canvas, Font, Point, Stroke
from auditor.report.drawing.majorities import LEGEND
from auditor.report.focus import involved
from auditor.report.phrases import LONGEST_TEXT, number
from auditor.report.scene_parts import Scene, Side, abridged

_NODE = 0.36  # inches, as all lengths here
_WIDEST_NAME = 0.95
_MOST_NODES = 20
_MOST_EDGES_WITH_WEIGHTS = 15
_MOST_FAINT_EDGES = 28
_MOST_LABELS = 30


def runs_forwards(name: str) -> bool:
    """A name that runs from right to left would turn the ranking around it."""
    return not any(unicodedata.bidirectional(each) in ("R", "AL", "AN") for each in name)


class Graph:
    def __init__(self, example: Counterexample, scene: Scene, ruler: Canvas) -> None:
        """`ruler` only measures the names."""

        def fits(name: str) -> bool:
            return runs_forwards(name) and ruler.width(name[:LONGEST_TEXT], Font()) <= _WIDEST_NAME

        self._market, self._scene = example.market, scene
        every = range(self._market.nodes)
        wanted = every if len(every) <= _MOST_NODES else involved(example, scene)
        self._nodes = sorted(wanted[:_MOST_NODES])
        #: The example with the names that are drawn, and the key to those that are not its own.
        self.example, self.key = abridged(example, self._nodes, fits)
        self._edges = layout.edges_among(self._market, self._nodes)
        self._is_random = any(side.is_random for side in scene.sides)
        self._widths = {
            node: max(_NODE, ruler.width(self.example.names.nodes[node], Font(bold=True)) + 0.16)
            for node in self._nodes
        }
        self._at = self._positions()
        self.width = 2 * max(abs(x) + self._widths[n] / 2 for n, (x, _) in self._at.items())
        heights = [y for _, y in self._at.values()]
        self._top, self.height = max(heights) + _NODE / 2, max(heights) - min(heights) + _NODE

    @property
    def is_whole(self) -> bool:
        return len(self._nodes) == self._market.nodes

    def _chances(self, side: Side) -> layout.EdgeChances:
        return layout.edge_chances(self._market, side.shares, self._nodes)

    def _positions(self) -> dict[int, Point]:
        count, widest, dense = len(self._nodes), max(self._widths.values()), self._is_random
        if sides := layout.two_sides(self._nodes, self._edges):
            longest = max(map(len, sides))
            step = 0.9 if longest <= 4 else 0.55
            # Steep edges would pass behind the nodes below their own.
            across = max(2.1 + 0.6 * dense, 0.45 * longest * step)
            return layout.in_columns(sides, across + widest, step)
        spacing = widest + 0.55 + 0.35 * dense
        least = 1.25 + 0.35 * (count > 4) + 0.4 * dense
        radius = max(spacing / 2 / math.sin(math.pi / max(count, 2)), least)
        return layout.in_a_ring(self._nodes, list(map(self._chances, self._scene.sides)), radius)

    def draw(self, sheet: Canvas, top: Point, side: Side) -> None:
        """`top` is the middle of its upper edge."""
        at = {node: (top[0] + x, top[1] - self._top + y) for node, (x, y) in self._at.items()}
        chances = self._chances(side)
        marked = {self._market.edge(*edge) for edge in side.marked or ()}
        chosen = [edge for edge in self._edges if edge in chances]
        for a, b in self._edges if len(self._edges) <= _MOST_FAINT_EDGES else []:
            if (a, b) not in chances and (a, b) not in marked:
                sheet.line(at[a], at[b], Stroke(c.FAINT, 0.7))
        for edge in sorted(chosen, key=self._is_a_liars):
            chance, colour = float(chances[edge]), self._colour(edge, side, chances)
            stroke = Stroke(colour, 0.8 + 2.6 * chance, 0.35 + 0.65 * chance)
            sheet.line(at[edge[0]], at[edge[1]], stroke)
        for a, b in filter(marked.__contains__, self._edges):
            sheet.line(at[a], at[b], Stroke(c.STRESSED, 3.4, dashed=True))
        for edge, spot in self._label_spots(chosen, at).items():
            if label := self._label(edge, side, chances):
                is_sure = chances.get(edge) == 1
                colour = self._colour(edge, side, chances).replace(c.GREY, c.MUTED)
                font = Font(9.5 if is_sure else 8, colour, is_sure)
                size = sheet.width(label, font) + 0.05, 0.17
                sheet.box(spot, size, 0.04, c.WHITE, Stroke(c.WHITE, 0))
                sheet.write(spot, label, font)
        for node in self._nodes:
            self._node(sheet, node, at[node])

    def _is_a_liars(self, edge: Edge) -> bool:
        return any(liar in edge for liar in self._scene.liars)

    def _colour(self, edge: Edge, side: Side, chances: layout.EdgeChances) -> str:
        if edge not in chances or side.marked is not None:
            return c.GREY
        return c.STRESSED if self._is_a_liars(edge) else c.CHOSEN

    def _label_spots(self, chosen: Sequence[Edge], at: dict[int, Point]) -> dict[Edge, Point]:
        room = 0.6 if self._is_random else 0.4
        if len(self._edges) <= _MOST_EDGES_WITH_WEIGHTS:  # the same spots on each side
            return layout.label_spots(self._edges, self._edges, at, room)
        own = list(filter(self._is_a_liars, chosen))
        others = [edge for edge in chosen if edge not in own and len(chosen) <= _MOST_LABELS]
        return layout.label_spots(own + others, chosen, at, room)

    def _label(self, edge: Edge, side: Side, chances: layout.EdgeChances) -> str:
        weight, chance = (self._scene.weights or self._scene.values).get(edge), chances.get(edge, 1)
        parts = [] if weight is None else [number(weight)]
        if side.is_random and chance != 1:
            parts.append(f"({number(chance) if side.shares[0].exact else f'{float(chance):.3g}'})")
        return " ".join(parts)

    def _node(self, sheet: Canvas, node: int, at: Point) -> None:
        lies, is_item = node in self._scene.liars, node >= self._market.n
        fill = c.STRESSED if lies else c.ITEM if is_item else c.WHITE
        stroke = Stroke(c.STRESSED if lies else c.INK, 1.1)
        sheet.box(at, (self._widths[node], _NODE), 0.04 if is_item else _NODE / 2, fill, stroke)
        sheet.write(at, self.example.names.nodes[node], Font(10, c.WHITE if lies else c.INK, lies))

    def legend(self) -> list[str]:
        scene, total = self._scene, self._market.nodes
        if scene.majorities:
            return [LEGEND]
        whose = "liar's" if len(scene.liars) == 1 else "liars'"
        orange = f", and the {whose} are orange" if scene.liars else ""
        captions = [side.heading for side in scene.sides if side.marked is not None]
        said = {
            f"Coloured edges are chosen{orange}.": True,
            f"Dashed edges show {' and '.join(captions)}.": captions,
            f"Numbers are {self._market.measure.weight}s.": scene.weights,
            "Numbers are values.": scene.values and not scene.weights,
            "The chance of an edge is in brackets.": self._is_random,
            f"Only {len(self._nodes)} of {total:,} are shown.": not self.is_whole,
        }
        return [" ".join(text for text, applies in said.items() if applies)] if scene.sides else []
