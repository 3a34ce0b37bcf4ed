"""A counterexample as a LaTeX fragment. It needs no package, and its tables fit the page."""

import math
from collections.abc import Iterator, Sequence

from auditor.evidence.kinds import Counterexample
from auditor.report.focus import in_tables
from auditor.report.latex_text import FALLBACK, escaped, width
from auditor.report.scene_parts import Side, abridged, size_of
from auditor.report.scenes import scene_of
from auditor.report.tables import TitledTable, is_in_table, omissions, tables_of

# In points. The line is that of the `article` class, less a little for what `width` misses.
_LINE, _PADDING, _WIDEST_NAME = 335, 13, 75
_MOST_LINES = 30  # of one tabular, which cannot break across pages


def latex(example: Counterexample) -> str:
    example, key = abridged(example, in_tables(example, scene_of(example)), _fits)
    scene = scene_of(example)
    after = escaped(f"({size_of(example)}){scene.notion}")
    lines = [rf"\par\noindent\textbf{{{escaped(scene.title)}}} {after}."]
    keys = (f"{entry}." for entry in key)
    lines += map(typeset, [*scene.sentences, *scene.notes, *omissions(example, scene), *keys])
    stops = [[str(stop.at), stop.items, stop.agents] for stop in scene.line]
    header = ["point on a line", *(f"{word}s" for word in example.market.traits.words[::-1])]
    on_a_line = [TitledTable(header, stops)] if stops else []
    lines += [
        line for table in [*on_a_line, *tables_of(example, scene)] for line in tabulars(table)
    ]
    if items := [line for side in scene.sides for line in _side(example, side)]:
        lines += [r"\begin{itemize}", *items, r"\end{itemize}"]
    return fragment(lines)


def fragment(lines: Sequence[str]) -> str:
    fallback = FALLBACK if any(r"\auditorchar{" in line for line in lines) else []
    # Names cannot be hyphenated, so justified lines would run into the margin.
    start, end = r"\par\begingroup\raggedright", r"\par\endgroup"
    return "\n".join(["% Written by auditor show.", *fallback, start, *lines, end, ""])


def _fits(name: str) -> bool:
    return width(name) <= _WIDEST_NAME


def typeset(text: str) -> str:
    spelled = escaped(text).replace(r" \textgreater{} ", r" $\succ$ ")
    return "--" if text == "-" else spelled


def _side(example: Counterexample, side: Side) -> list[str]:
    is_told = not side.outcomes or is_in_table(example, side)
    if is_told and not side.scores:
        return []
    reported = f": {'; '.join(map(typeset, side.reports))}" if side.reports else ""
    opening = rf"\item \emph{{{escaped(side.heading)}}}{reported}."
    score = rf"\textbf{{{escaped('; '.join(side.scores))}}}" if side.scores else ""
    if is_told:
        return [opening, f"It is {score}."]
    if len(side.outcomes) == 1:
        return [opening, f"The outcome is {escaped(side.outcomes[0][1])}{score and ': '}{score}."]
    table = tabulars(TitledTable(["chance", "outcome"], side.outcomes), _LINE - 25)
    return [opening, f"The outcome is drawn as follows{score and ': '}{score}.", *table]


def tabulars(table: TitledTable, line: float = _LINE) -> Iterator[str]:
    """One tabular if it fits. Otherwise text is wrapped, and numbers go on in further tabulars."""
    rows = [table.header, *table.rows]
    natural = [max(map(width, column)) for column in zip(*rows, strict=True)]
    for columns in _groups(natural, line) if table.is_numeric else [range(len(natural))]:
        most = line
        while most > _PADDING and sum(min(natural[at], most) + _PADDING for at in columns) > line:
            most *= 0.97
        aligned = "c" if table.is_numeric else "l"
        kinds = [
            rf"p{{{most / (line + 10):.3f}\linewidth}}" if natural[at] > most else aligned
            for at in columns[1:]
        ]
        heights = [max(math.ceil(width(row[at]) / most * 1.3) for at in columns) for row in rows]
        for places in _groups(heights, _MOST_LINES, padding=0):
            yield rf"\begin{{center}}\begin{{tabular}}{{l|{''.join(kinds)}}}"
            for place in places:
                cells = [typeset(rows[place][at]) for at in columns]
                if place - 1 in table.stressed:
                    cells[0] = rf"\textbf{{{cells[0]}}}"
                row = _row(cells, ["l", *kinds])
                yield rf"{row} \hline" if place == 0 else row
            yield r"\end{tabular}\end{center}"


def _row(cells: Sequence[str], kinds: Sequence[str]) -> str:
    if not any(kind.startswith("p") for kind in kinds):
        return " & ".join(cells) + r" \\"
    ragged = (
        rf"\raggedright {cell}" if kind.startswith("p") else cell
        for cell, kind in zip(cells, kinds, strict=True)
    )
    return " & ".join(ragged) + r" \tabularnewline"


def _groups(sizes: Sequence[float], room: float, padding: float = _PADDING) -> list[list[int]]:
    """The places of the columns or rows, in runs that fit. Each run starts with the heading."""
    groups = [[0]]
    for place in range(1, len(sizes)):
        taken = sum(sizes[at] + padding for at in [*groups[-1], place])
        if taken > room and len(groups[-1]) > 1:
            groups.append([0])
        groups[-1].append(place)
    return groups
