"""A counterexample as a LaTeX fragment. It needs no package and no special font."""

import unicodedata
from collections.abc import Iterable, Sequence

from auditor.evidence.kinds import Counterexample
from auditor.telling.scenes import Scene, Side, abridged, clipped, likeliest, number, scene_of
from auditor.telling.text import printable

_MOST_AGENTS_IN_A_TABLE = 16
_ROW = 70  # about as many characters as fit across a page

_SPELLINGS = {
    **{special: "\\" + special for special in "#$%&_{}"},
    # Braces stop ligatures, and stop a row that starts with one from being read as an option.
    **{plain: "{" + plain + "}" for plain in "[]*`'"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    **{
        c: f"\\{name}{{}}"
        for c, name in zip(
            "ßæÆœŒøØłŁ", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"), strict=True
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_FALLBACK = [
    "% XeLaTeX and LuaLaTeX print these characters. pdfLaTeX would stop, so it prints their codes.",
    r"\providecommand{\auditorchar}[2]{\ifdefined\Umathchar#2\else\texttt{[U+#1]}\fi}",
]


def escaped(text: str) -> str:
    spelled = "".join(map(_spelled, unicodedata.normalize("NFC", printable(clipped(text)))))
    for double in ("--", ",,"):
        while double in spelled:
            spelled = spelled.replace(double, "{}".join(double))
    return spelled


def _spelled(character: str) -> str:
    if character.isascii() or character in _SPELLINGS:
        return _SPELLINGS.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"\\auditorchar{{{ord(character):04X}}}{{{character}}}"


def latex(example: Counterexample) -> str:
    options = example.names.options[:_MOST_AGENTS_IN_A_TABLE]
    crowded = sum(len(name) + 3 for name in options) > _ROW
    longest = max(_ROW // len(options) - 3, 4) if crowded else _ROW // 2
    tabled = range(example.market.nodes if _has_tables(example) else 0)
    example, key = abridged(example, tabled, lambda name: len(name) <= longest)
    scene = scene_of(example)
    lines = [rf"\par\noindent\textbf{{{escaped(scene.title)}}} ({escaped(scene.size)})."]
    lines += map(escaped, scene.notes)
    lines += [escaped(f"{entry}.") for entry in key]
    lines += _instance(example, scene)
    if scene.sides:
        items = [line for side in scene.sides for line in _side(example, side)]
        lines += [r"\begin{itemize}\raggedright", *items, r"\end{itemize}"]
    needs_fallback = any(r"\auditorchar{" in line for line in lines)
    return "\n".join(["% Written by auditor show.", *_FALLBACK * needs_fallback, *lines, ""])


def _has_tables(example: Counterexample) -> bool:
    return max(example.market.n, example.market.width) <= _MOST_AGENTS_IN_A_TABLE


def _ranking(example: Counterexample, ranking: Sequence[int]) -> str:
    shown = [escaped(example.names.options[o]) for o in ranking[:_MOST_AGENTS_IN_A_TABLE]]
    return r" $\succ$ ".join(shown + [r"\dots"] * (len(ranking) > len(shown)))


def _table(columns: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    return [
        rf"\begin{{center}}\begin{{tabular}}{{{columns}}}",
        " & ".join(header) + r" \\ \hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\end{tabular}\end{center}",
    ]


def _instance(example: Counterexample, scene: Scene) -> list[str]:
    market, names = example.market, example.names
    if not _has_tables(example):
        return ["The instance is too large for a table."]
    agents = [escaped(name) for name in names.agents]
    if scene.liar is not None:
        agents[scene.liar] = rf"\textbf{{{agents[scene.liar]}}}"
    rankings = [_ranking(example, ranking) for ranking in example.call.profile]
    lines = _table("l|l", ["agent", "ranking"], zip(agents, rankings, strict=True))
    if not scene.weights:
        return lines
    rows = []
    for agent, name in enumerate(agents):
        weights = (scene.weights.get(market.edge(agent, o)) for o in range(market.width))
        rows.append([name, *("--" if weight is None else number(weight) for weight in weights)])
    return lines + _table("l|" + "c" * market.width, ["weight", *map(escaped, names.options)], rows)


def _side(example: Counterexample, side: Side) -> list[str]:
    reported = f": {_ranking(example, side.ranking)}" if side.ranking else ""
    opening = rf"\item \emph{{{escaped(side.heading)}}}{reported}."
    score = rf"\textbf{{{escaped(side.score)}}}" if side.score else ""
    outcomes = likeliest(example, side.lottery)
    if len(outcomes) == 1:
        return [opening, f"The outcome is {escaped(outcomes[0][1])}{score and ': '}{score}."]
    rows = [(chance, escaped(outcome)) for chance, outcome in outcomes]
    table = _table("r|l", ["chance", "outcome"], rows)
    return [opening, f"The outcome is drawn as follows{score and ': '}{score}.", *table]
