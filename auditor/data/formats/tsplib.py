"""TSPLIB files, with distances as Reinelt's "TSPLIB 95" defines them."""

import re
from collections.abc import Callable
from typing import Any

import numpy

from auditor.data.dataset import Answers
from auditor.data.grades import weighed
from auditor.data.grids import Grid
from auditor.data.intake import Intake
from auditor.data.numerals import BLANK, whole_numbers
from auditor.model.errors import UsageError, one_of
from auditor.model.names import Names

_KEYWORD = re.compile(r"^[^\S\n]*([A-Za-z_]{3,})\b[^\S\n]*:?(.*)", re.M)
_SIGN = re.compile(r"^[^\S\n]*((EDGE_WEIGHT|NODE_COORD)_SECTION|EDGE_WEIGHT_TYPE *:)", re.M | re.I)

# The columns that row i of n lists. Going down the columns of one half goes along the other's rows.
_FORMATS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], lambda i, n: range(i + 1, n)),
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], lambda i, n: range(i)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], lambda i, n: range(i, n)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], lambda i, n: range(i + 1)),
}


def _squares(point: Any, points: Any) -> Any:
    return ((points - point) ** 2).sum(axis=1)


def _geographic(point: Any, points: Any) -> Any:
    # A coordinate is degrees.minutes. The format fixes these values of pi and the earth's radius.
    one, all_ = (
        3.141592 * (numpy.trunc(x) + 5 * (x - numpy.trunc(x)) / 3) / 180 for x in (point, points)
    )
    q1, q2, q3 = numpy.cos([one[1] - all_[:, 1], one[0] - all_[:, 0], one[0] + all_[:, 0]])
    return numpy.floor(
        6378.388 * numpy.arccos((((1 + q1) * q2 - (1 - q1) * q3) / 2).clip(-1, 1)) + 1
    )


_DISTANCES: dict[str, Callable[[Any, Any], Any]] = {
    "EUC_2D": lambda point, points: numpy.floor(numpy.sqrt(_squares(point, points)) + 0.5),
    "CEIL_2D": lambda point, points: numpy.ceil(numpy.sqrt(_squares(point, points))),
    "ATT": lambda point, points: numpy.ceil(numpy.sqrt(_squares(point, points) / 10)),
    "GEO": _geographic,
}


def is_tsplib(text: str) -> bool:
    return _SIGN.search(text, 0, 2**14) is not None


def read_tsplib(text: str, intake: Intake) -> Answers:
    if intake.has_items:
        raise UsageError(f"a TSPLIB file has no items, and {intake.problem.name} needs them")
    marks = list(_KEYWORD.finditer(text))
    ends = [mark.start() for mark in marks[1:]] + [len(text)]
    values = {mark[1].upper(): mark[2].strip().upper() for mark in marks}
    spans = {mark[1].upper(): (mark.start(2), end) for mark, end in zip(marks, ends, strict=False)}

    def stated(key: str) -> str:
        if key not in values:
            raise UsageError(f"it has no {key}")
        return values[key]

    def section(key: str) -> list[tuple[int, list[str]]]:
        stated(key)
        first, shared = text.count("\n", 0, spans[key][0]) + 1, dict[str, str]()
        lines = enumerate(text[slice(*spans[key])].split("\n"), first)
        return [
            (at, [shared.setdefault(c, c) for c in row.split()]) for at, row in lines if row.strip()
        ]

    if not re.fullmatch(r"[0-9]{1,30}", stated("DIMENSION")):
        raise UsageError(f"DIMENSION must be a whole number, not {values['DIMENSION']!r:.40}")
    intake.within_limits(n := int(values["DIMENSION"]), 0)
    one_of("EDGE_WEIGHT_TYPE", kind := stated("EDGE_WEIGHT_TYPE"), ["EXPLICIT", *_DISTANCES])
    if kind == "EXPLICIT":
        one_of("EDGE_WEIGHT_FORMAT", shape := stated("EDGE_WEIGHT_FORMAT"), _FORMATS)
        grid = _explicit(section("EDGE_WEIGHT_SECTION"), n, shape)
    else:
        grid = _measured(section("NODE_COORD_SECTION"), n, _DISTANCES[kind], intake)
    return weighed("tsplib", grid, intake, halved=True)


def _explicit(lines: list[tuple[int, list[str]]], n: int, shape: str) -> Grid:
    texts = [cell for _, cells in lines for cell in cells]
    spans = [_FORMATS[shape](row, n) for row in range(n)]
    starts = numpy.cumsum([0, *map(len, spans)])
    if len(texts) != starts[-1]:
        raise UsageError(f"it has {len(texts):,} weights, and {shape} of {n} needs {starts[-1]:,}")
    [values], scale = whole_numbers([texts], " ")
    cells = numpy.full((n, n), BLANK, values.dtype)
    for row, span in enumerate(spans):
        cells[row, span.start : span.stop] = values[starts[row] : starts[row + 1]]
    ends = numpy.cumsum([len(cells) for _, cells in lines])

    def source(a: int, b: int) -> tuple[int, str]:
        a, b = (a, b) if b in spans[a] else (b, a)
        place = starts[a] + b - spans[a].start
        return lines[numpy.searchsorted(ends, place, "right")][0], texts[place]

    return Grid(Names(tuple(str(node) for node in range(1, n + 1))), cells, scale, source)


def _measured(
    lines: list[tuple[int, list[str]]],
    n: int,
    distance: Callable[[Any, Any], Any],
    intake: Intake,
) -> Grid:
    if len(lines) != n:
        raise UsageError(f"it has {len(lines):,} nodes, and its DIMENSION is {n}")
    places: dict[str, tuple[float, float]] = {}
    for line, (node, *rest) in lines:
        try:
            x, y = (float(cell.replace(",", ".")) for cell in rest)
        except ValueError:
            x = y = numpy.nan
        if not (abs(x) < 1e15 and abs(y) < 1e15):
            intake.mistake(line, f"node {node} needs two coordinates, not {' '.join(rest)[:60]!r}")
        if node in places:
            intake.mistake(line, f"node {node} is repeated")
        places[node] = x, y
    intake.raise_if_mistakes()
    points, cells = numpy.array(list(places.values())), numpy.empty((n, n), numpy.int64)
    for at, point in enumerate(points):
        # One half is enough, and cannot disagree with the other in its rounding.
        cells[at, at:] = cells[at:, at] = distance(point, points[at:])
    return Grid(Names(tuple(places)), cells, 1, lambda a, b: (lines[a][0], str(cells[a, b])))
