"""The numbers, reports, outcomes and assumptions of a counterexample, in words."""

import shlex
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from pathlib import Path

from auditor.evidence.kinds import Counterexample, Difference, Impossibility, Shortfall, Violation
from auditor.model.names import listing
from auditor.model.problems import is_built_in
from auditor.model.reports.space import Reported
from auditor.model.returns.floats import Floats, chance_text
from auditor.model.returns.kind import outcome_text
from auditor.model.weights import Lottery, Model
from auditor.report.text import first_of
from auditor.runtime.loading.stored_names import is_safe

#: The most agents or options that one table or one ranking shows.
MOST_SHOWN = 16
LONGEST_TEXT = 600  # characters
_MOST_DIGITS = 12
_MOST_DRAWS = 12

ONLY_THESE_DRAWS = (
    "This is about these draws alone. The rule may still be truthful in expectation;",
    "ask with --notion expectation.",
)


def clipped(text: str) -> str:
    return f"{text[:LONGEST_TEXT]}..." if len(text) > LONGEST_TEXT else text


def listed(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    if len(words) > MOST_SHOWN:
        words = [*words[: MOST_SHOWN - 1], f"{len(words) - MOST_SHOWN + 1:,} more"]
    return listing(words)


def number(value: Fraction | float) -> str:
    """Exact, unless that is too long to take in."""
    if isinstance(value, float):
        return "infinite"
    if abs(value.numerator) * value.denominator < 10**_MOST_DIGITS:
        return str(value)
    return f"about {Context(prec=6).divide(value.numerator, value.denominator):g}"


def with_decimals(value: Fraction) -> str:
    """With its decimals too, since two fractions are hard to compare."""
    if "/" not in (exact := number(value)):
        return exact
    rounded = Context(prec=6).divide(value.numerator, value.denominator)
    return f"{exact} ({rounded:g})" if rounded == value else f"{exact} (about {rounded:g})"


def ranking_text(example: Counterexample, ranking: Sequence[int], start: int = 0) -> str:
    names = [example.names.options[option] for option in ranking[start : start + MOST_SHOWN + 1]]
    shown = first_of(names, MOST_SHOWN)
    return " > ".join(["...", *shown] if start > 0 else shown)


def report_text(example: Counterexample, agent: int, report: Reported) -> str:
    """A report of any kind. Of a long ranking, only the start."""
    space = example.market.space_of(agent)
    if space.lazy and len(report) > MOST_SHOWN:
        return ranking_text(example, report)
    return clipped(space.text(report, example.names.options))


def outcome_rows(example: Counterexample, lottery: Lottery, most: int) -> list[tuple[str, str]]:
    """The chance and the name of each outcome, the likeliest first, and the rest as one."""
    market, names, returns = example.market, example.names, example.market.returns
    floats = max(map(returns.floats, lottery))
    if returns.is_random and returns.has_outcomes:
        [returned] = returns.mixed(lottery)
        chances = returns.outcomes(returned).items()
        rows = sorted((-p, outcome_text(outcome, market.problem, names)) for outcome, p in chances)
    else:
        rows = sorted(
            (-p, names.returned_text(market, returned)) for returned, p in lottery.items()
        )
    if len(rows) > most:
        rest = rows[most - 1 :]
        rows[most - 1 :] = [(sum((p for p, _ in rest), Fraction()), f"{len(rest)} others")]
    is_exact = floats != Floats.INEXACT
    return [(number(-p) if is_exact else chance_text(-p, floats), text) for p, text in rows]


def weights_text(model: Model) -> str:
    kind = "are a metric" if model.metric else "are not a metric, and come"
    return f"{kind} with {'some' if model.ties else 'no'} ties"


def about_weights(example: Shortfall) -> list[str]:
    measure, model = example.market.measure, example.model
    agent = example.market.traits.words[0]
    if measure.is_unit_sum:
        return [f"Each {agent}'s values add up to 1, with {'some' if model.ties else 'no'} ties."]
    said = [f"The {measure.weight}s {weights_text(model)}."]
    return [*said, f"Each {agent} ranks the nearer first."] if measure.is_cost else said


def assumptions(model: Model) -> str:
    if model.others == "truthful":
        return f"Everyone else is truthful, and the weights {weights_text(model)}."
    return f"Some others do not report their true rankings. The weights {weights_text(model)}."


def draws_text(example: Counterexample) -> list[str]:
    call = example.call
    if call.seed is not None:
        return [f"This is with seed={call.seed}."]
    shown = first_of([str(draw) for draw in call.draws[: _MOST_DRAWS + 1]], _MOST_DRAWS)
    return [f"The draws are {', '.join(shown)}."] if shown else []


def own_property(example: Counterexample) -> str | None:
    """The `file.py:name` of the user's own property that it breaks, if it is about one."""
    if isinstance(example, Impossibility):
        return next((name for name in example.properties if ":" in name), None)
    return example.claim if isinstance(example, Violation) and ":" in example.claim else None


def replay_command(example: Counterexample, file: Path) -> str:
    is_of_all, is_own = isinstance(example, Impossibility), not is_built_in(example.market.problem)
    named = {
        "--mechanism": None if is_of_all else example.mechanism,
        "--problem": example.mechanism if is_of_all and is_own else None,
        "--baseline": example.baseline if isinstance(example, Difference) else None,
        "--property": own_property(example),
    }
    unsafe = [(flag, name) for flag, name in named.items() if name and not is_safe(name)]
    return shlex.join(["auditor", "replay", str(file), *(word for pair in unsafe for word in pair)])
