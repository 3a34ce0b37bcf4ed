"""The outcome on a user's data, in words."""

from collections.abc import Sequence

from auditor.data.hints import LAYOUTS
from auditor.data.intake import some
from auditor.instances.run import RunResult
from auditor.instances.summary import Summary
from auditor.model.market import Market
from auditor.model.shares import Number
from auditor.report.text import columns, paragraphs
from auditor.report.verdicts import unproved

_MOST_PLACES = 12
_MOST_NAMED = 20


def run_text(result: RunResult) -> str:
    settled, market = result._settled, result._market
    if not result or market is None:
        return unproved(settled)
    header, *rows = result._table
    if header == ["agent", "partner"] and not market.items:
        place = {name: number for number, name in enumerate(result.agents)}
        lines = columns([[a, "-", b] for a, b in rows if b and place[a] < place[b]], gap=1)
        lines += [f"{a} has no partner" for a, b in rows if not b]
    else:
        lines = columns(result._table)
    closing = source_lines(result.layout, result.completed, result.rests_on_completion)
    if result._lottery:
        closing.append("One lottery broke all the ties in the schools' priorities.")
    if result.seed is not None:
        closing.append(f"--seed {result.seed} gives this outcome again.")
    summary = summary_lines(result.summary, market) if result.summary else []
    return paragraphs(f"{settled.mechanism} ({market.size_text})", lines, summary, closing)


def source_lines(
    layout: str | None, completed: Sequence[str], rests: bool | None = None
) -> list[str]:
    lines = [f"The data was read as {LAYOUTS[layout]} (--as {layout})."] if layout else []
    if layout == "tsplib":
        lines.append("Its distances are the weights, so farther is better.")
    if completed:
        lines.append(f"The lists of {some(completed, _MOST_NAMED)} were completed in file order.")
    if rests:
        lines.append("The outcome rests on what was filled in, which the agents never said.")
    elif rests is not None:
        lines.append("The opposite order gives the same outcome.")
    return lines


def summary_lines(summary: Summary, market: Market) -> list[str]:
    """A table of how many got each choice, and who got nothing or what they never ranked."""
    early, late = summary.choices[:_MOST_PLACES], sum(summary.choices[_MOST_PLACES:])
    counts = [(f"{_ordinal(place)} choice", count) for place, count in enumerate(early, 1)]
    unranked_label = "one never ranked"
    if market.kind.is_set:
        counts = [("one that they approve", count) for count in early]
        unranked_label = "only others"
    rest = ("a later choice", late), (unranked_label, summary.unranked), ("none", summary.none)
    counts += [(label, count) for label, count in rest if count]
    agents, is_sure = f"{market.traits.words[0]}s", market.returns.is_one_outcome
    who, got = (agents, "got") if is_sure else (f"{agents} expected", "may get")
    rows = [[label, _count(count), f"{float(count / market.n):.0%}"] for label, count in counts]
    lines = columns([["got", who, ""], *rows], right=(1, 2))
    if summary.who_got_none:
        lines.append(f"{some(summary.who_got_none, _MOST_NAMED)} {got} none.")
    if market.traits.is_public:
        return lines
    unranked = list(summary.who_got_unranked.items())
    for agent, options in unranked[:_MOST_NAMED]:
        lines.append(f"{agent} {got} {some(options)}, which {agent} never ranked.")
    if (more := len(unranked) - _MOST_NAMED) > 0:
        lines.append(f"The same holds for {more:,} more; --json lists them all.")
    return lines


def _count(count: Number) -> str:
    return f"{int(count):,}" if count == int(count) else f"{float(count):,.2f}"


def _ordinal(place: int) -> str:
    return f"{place}{({1: 'st', 2: 'nd', 3: 'rd'}).get(place, 'th')}"
