"""A counterexample as a picture: its two outcomes side by side, on the same layout."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence

from auditor.evidence.kinds import Counterexample
from auditor.model.market import Edge
from auditor.telling import layout
from auditor.telling.canvas import Canvas, canvas
from auditor.telling.layout import Chances, Point
from auditor.telling.scenes import (
    LONGEST_TEXT,
    Scene,
    Side,
    abridged,
    clipped,
    likeliest,
    number,
    scene_of,
)
from auditor.telling.stories import ranking_told

INK, MUTED, FAINT = "#1f2933", "#66717e", "#dde2e8"
CHOSEN, LIAR, ITEM = "#2b6a9e", "#cc4c0a", "#eef2f6"

_NODE = 0.36  # inches, as all lengths here
_LINE = 0.22
_WIDEST_NAME = 0.95
_MOST_EDGES_WITH_WEIGHTS = 15
_MOST_FAINT_EDGES = 28
_MOST_LABELS = 30


def picture(example: Counterexample, form: str) -> bytes:
    """`form` is svg, png or pdf."""
    with canvas(form) as sheet:
        _Picture(example, sheet).draw()
        return sheet.content()


def _fits(name: str, sheet: Canvas) -> bool:
    # A name that runs from right to left would turn the ranking around it.
    turns = any(unicodedata.bidirectional(c) in ("R", "AL", "AN") for c in name)
    return not turns and sheet.width(name[:LONGEST_TEXT], 10) <= _WIDEST_NAME


class _Picture:
    def __init__(self, example: Counterexample, sheet: Canvas) -> None:
        market, scene = example.market, scene_of(example)
        self._sheet = sheet
        self._chances = [layout.edge_chances(market, side.lottery) for side in scene.sides]
        self._nodes = layout.nodes_to_draw(market, self._chances or [{}, {}], scene.liar)
        self._example, self._key = abridged(example, self._nodes, lambda name: _fits(name, sheet))
        names = self._example.names
        self._scene: Scene = scene_of(self._example)
        self._random = any(len(side.lottery) > 1 for side in scene.sides)
        self._edges = layout.edges_among(market, self._nodes)
        self._widths = {
            node: max(_NODE, sheet.width(names.nodes[node], 10, weight="bold") + 0.16)
            for node in self._nodes
        }
        self._at = self._positions()
        reach = max(abs(x) + self._widths[node] / 2 for node, (x, _) in self._at.items())
        self._panel = max(2 * reach + 0.7, 3.7)

    def _positions(self) -> dict[int, Point]:
        count, widest = len(self._nodes), max(self._widths.values())
        dense = self._random
        if sides := layout.two_sides(self._nodes, self._edges):
            step = 0.9 if max(map(len, sides)) <= 4 else 0.55
            return layout.in_columns(sides, 2.1 + widest + 0.6 * dense, step)
        spacing = widest + 0.55 + 0.35 * dense
        radius = max(
            spacing / 2 / math.sin(math.pi / count), 1.25 + 0.35 * (count > 4) + 0.4 * dense
        )
        return layout.in_a_ring(self._nodes, self._chances, radius)

    def draw(self) -> None:
        scene, wide = self._scene, 2 * self._panel - 0.3
        y = self._text((0, 0), scene.title, 14, wide, weight="bold")
        y = self._text((0, y), scene.size, 10, wide, color=MUTED) - 0.2
        y = self._sides(y) if scene.sides else y
        if not scene.weights:
            y = self._rankings(y) - 0.15
        for note in [*scene.notes, *self._legend(), *self._key]:
            style = (9, MUTED) if scene.sides else (10, INK)
            y = self._text((0, y), note, style[0], wide, color=style[1])

    def _text(self, at: Point, text: str, size: float, width: float, **style: str) -> float:
        """Write wrapped lines downwards, and return the height for the next one."""
        (x, y), style = at, {"color": INK} | style
        text = self._sheet.legible(clipped(text))
        excess = self._sheet.width(text, size, **style) / width
        fit = max(int(len(text) / excess * 0.95), 10) if excess > 1 else 0
        for line in textwrap.wrap(text, fit) if fit else [text]:
            self._sheet.write((x, y), line, size, **style)
            y -= _LINE * size / 10
        return y

    def _sides(self, top: float) -> float:
        sides, wide = self._scene.sides, self._panel - 0.3
        centres = (-self._panel / 2, self._panel / 2)
        columns = list(zip(centres, sides, self._chances, strict=True))
        y = min(self._text((x, top), s.heading, 11, wide, weight="bold") for x, s, _ in columns)
        if sides[0].ranking:
            told = [(x, ranking_told(self._example, side.ranking)) for x, side, _ in columns]
            y = min(self._text((x, y), ranking, 10, wide) for x, ranking in told)
        heights = [height for _, height in self._at.values()]
        middle = y - 0.25 - max(heights)
        for x, _, chances in columns:
            self._graph({n: (x + u, middle + v) for n, (u, v) in self._at.items()}, chances)
        y = min(self._below((x, middle + min(heights) - 0.5), side) for x, side, _ in columns)
        self._sheet.line((0, top + 0.1), (0, y + 0.1), color=FAINT, linewidth=1)
        return y - 0.15

    def _below(self, at: Point, side: Side) -> float:
        (x, y), wide = at, self._panel - 0.3
        if side.score:
            colour = CHOSEN if self._scene.liar is None else LIAR
            y = self._text(at, side.score, 12, wide, weight="bold", color=colour)
        outcomes = likeliest(self._example, side.lottery)
        if len(self._nodes) < self._example.market.nodes:
            return y
        if len(outcomes) == 1:
            return self._text((x, y), f"outcome: {outcomes[0][1]}", 9, wide, color=MUTED)
        return self._rows((x, y), outcomes, 9, wide, MUTED)

    def _rows(
        self, at: Point, rows: Sequence[tuple[str, str]], size: float, wide: float, colour: str
    ) -> float:
        """Two columns, centred together."""
        left, right = (
            max(self._sheet.width(clipped(row[i]), size) for row in rows) for i in (0, 1)
        )
        right = min(right, wide - left - 0.15)
        x, y = at[0] + (left - right) / 2, at[1]
        for head, rest in rows:
            self._sheet.write((x - 0.075, y), head, size, ha="right", color=colour, weight="bold")
            y = self._text((x + 0.075, y), rest, size, right + 0.01, ha="left", color=colour)
        return y

    def _rankings(self, y: float) -> float:
        example = self._example
        rows = [
            (example.names.agents[agent], ranking_told(example, example.call.profile[agent]))
            for agent in self._nodes
            if agent < example.market.n
        ]
        return self._rows((0, y), rows, 10, 2 * self._panel - 0.3, INK)

    def _graph(self, at: dict[int, Point], chances: Chances) -> None:
        sheet, liar = self._sheet, self._scene.liar
        chosen = [edge for edge in self._edges if edge in chances]
        rest = [edge for edge in self._edges if edge not in chances]
        for a, b in rest if len(self._edges) <= _MOST_FAINT_EDGES else []:
            sheet.line(at[a], at[b], color=FAINT, linewidth=0.7, zorder=0)
        for edge in chosen:
            lies, chance = liar in edge, float(chances[edge])
            style = {"color": LIAR if lies else CHOSEN, "alpha": 0.35 + 0.65 * chance}
            sheet.line(at[edge[0]], at[edge[1]], lw=0.8 + 2.6 * chance, zorder=1 + lies, **style)
        room = 0.6 if self._random else 0.4
        if len(self._edges) <= _MOST_EDGES_WITH_WEIGHTS:  # the same spots on both sides
            spots = layout.label_spots(self._edges, self._edges, at, room)
        else:
            own = [edge for edge in chosen if liar in edge]
            others = [edge for edge in chosen if edge not in own and len(chosen) <= _MOST_LABELS]
            spots = layout.label_spots(own + others, chosen, at, room)
        for edge, spot in spots.items():
            if label := self._label(edge, chances):
                colour = MUTED if edge not in chances else LIAR if liar in edge else CHOSEN
                weight, size = ("bold", 9.5) if chances.get(edge) == 1 else ("normal", 8)
                sheet.tag(spot, label, size, color=colour, weight=weight)
        for node in self._nodes:
            self._node(node, at[node])

    def _label(self, edge: Edge, chances: Chances) -> str:
        weight, chance = self._scene.weights.get(edge), chances.get(edge, 1)
        parts = [] if weight is None else [number(weight)]
        return " ".join([*parts, *([f"({number(chance)})"] if chance != 1 else [])])

    def _node(self, node: int, at: Point) -> None:
        lies, item = node == self._scene.liar, node >= self._example.market.n
        face = LIAR if lies else ITEM if item else "white"
        style = {"facecolor": face, "edgecolor": LIAR if lies else INK, "lw": 1.1, "zorder": 4}
        self._sheet.box(at, self._widths[node], _NODE, 0.04 if item else _NODE / 2, **style)
        ink, weight = ("white", "bold") if lies else (INK, "normal")
        self._sheet.write(at, self._example.names.nodes[node], 10, color=ink, weight=weight)

    def _legend(self) -> list[str]:
        scene, total = self._scene, self._example.market.nodes
        liar = "" if scene.liar is None else ", and the liar's are orange"
        said = [f"Coloured edges are chosen{liar}."] * bool(scene.sides)
        said += ["Numbers are weights."] * bool(scene.weights)
        if self._random:
            said.append("The chance of an edge is in brackets.")
        if len(self._nodes) < total:
            said.append(f"Only {len(self._nodes)} of {total:,} are shown.")
        return [" ".join(said)] if said else []
