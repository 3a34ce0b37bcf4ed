"""An impossibility's proof by cases, as text, LaTeX and HTML."""

from auditor.evidence.kinds import Argument, Impossibility
from auditor.report import markup
from auditor.report.latex import fragment, tabulars, typeset
from auditor.report.latex_text import escaped
from auditor.report.markup import lines, tag
from auditor.report.tables import TitledTable
from auditor.report.text import columns, plural

_MOST_LINES = 60


def argument_in(example: Impossibility) -> Argument:
    assert example.argument is not None
    return example.argument


def title_of(example: Impossibility) -> str:
    return f"no rule for {example.market.problem.name} {argument_in(example).demands}"


def _table(example: Impossibility) -> TitledTable:
    header, *rows = argument_in(example).table
    return TitledTable(header, rows)


def is_long(argument: Argument) -> bool:
    return len(argument.table) + len(argument.lines) > _MOST_LINES


def summary_of(argument: Argument) -> str:
    profiles = len(argument.table) - 1
    on = f"{profiles:,} {plural('profile', profiles)}"
    return f"A plain search has found a proof by cases on {on}, in {len(argument.lines):,} lines."


def blocks_of(argument: Argument) -> list[list[str]]:
    steps = ["  " * depth + line for depth, line in argument.lines]
    return [list(argument.opening), columns(argument.table), steps]


def argument_latex(example: Impossibility) -> str:
    argument, title = argument_in(example), escaped(title_of(example))
    heading = rf"\par\noindent\textbf{{{title}}} {escaped(f'({example.market.size_text})')}."
    # LaTeX nests lists only four deep, so the cases are set off by the margin.
    steps = (
        rf"\par\hangindent={inset + 1}em\noindent\hspace*{{{inset}em}}{typeset(line)}"
        for depth, line in argument.lines
        for inset in [min(depth, 12)]
    )
    said = map(typeset, [*argument.opening, *argument.notes])
    return fragment([heading, *said, *tabulars(_table(example)), *steps])


def argument_html(example: Impossibility) -> list[str]:
    argument = argument_in(example)
    steps = (
        tag("p", markup.text(line), style=f"margin-left: {1.5 * depth:g}em")
        for depth, line in argument.lines
    )
    return [
        markup.heading("refuted", f"{title_of(example)} ({example.market.size_text})"),
        lines(argument.opening),
        markup.table(_table(example)),
        *steps,
        lines(argument.notes, "au-note"),
    ]
