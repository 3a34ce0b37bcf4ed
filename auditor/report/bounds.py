"""A bound in words, with the lottery that reaches it and the weightings that force it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from auditor.claims.wording import weighting_text
from auditor.data.dataset import Dataset
from auditor.data.intake import some
from auditor.evidence.kinds import Argument
from auditor.model.calls import Rankings
from auditor.model.measures import MEASURES
from auditor.model.names import Names
from auditor.model.problem import size_text
from auditor.model.weights import Lottery, tied_agent
from auditor.ratios.bound.best_ratio import BoundResult
from auditor.ratios.weightings import Weighting
from auditor.report.arguments import blocks_of, is_long, summary_of
from auditor.report.ratios import sizes_table
from auditor.report.text import columns, paragraphs, plural
from auditor.report.verdicts import SIZES_ONLY, unproved
from auditor.verdicts.results import RatioResult, Report

_MOST_LINES = 16
_MOST_WEIGHTINGS = 8
_RENAMED = "Rename everyone at random, as far as the problem allows."


def bound_text(report: Report[BoundResult]) -> str:
    if len(results := report.results) == 1 or results[0]._instance:
        return "\n\n".join(map(_text, results))
    rows = [["time"], *([f"{result.seconds:.2f} s"] for result in results)]
    closing = [_cover(results[0])[0], "Ask for one size, or --json, to see what forces its ratio."]
    return sizes_table(f"{_subject(results[0])} for {results[0].mechanism}", results, rows, closing)


def _subject(result: BoundResult) -> str:
    among = [word for word in ("truthful", "deterministic") if getattr(result, word)]
    return " ".join(["the best", *among, "ordinal ratio"])


def _text(result: BoundResult) -> str:
    if result._market is None:
        return unproved(result)
    size = f"{result.mechanism}, {size_text(result.n, result.params)}"
    measure, chosen = result._market.measure, "outcome" if result.deterministic else "lottery"
    subject = _subject(result) + (" on this profile" if result._instance else "")
    if result:
        value = "unbounded" if result.at_least == math.inf else result.at_least
        headline = f"proved  {subject} is {value} ({size}), as a ratio of {measure.title}"
    else:
        headline = f"undecided  {subject} ({size})"
    so_far = "" if result else " so far"
    if result._instance:
        hardest, best = "The profile", f"The best {chosen} on it{so_far}"
    else:
        hardest, best = f"The hardest profile{so_far}", f"The best {chosen} on it"
    shown = result.lottery or (result.weightings and not result._by_incentives)
    return paragraphs(
        headline,
        [] if result else [result.reason or "", *_ends(result)],
        _reading(result._instance) if result._instance else [],
        [hardest, *profile_lines(result._names, result.rankings)]
        if result.rankings and shown
        else [],
        [best, *_lottery(result, result.lottery)] if result.lottery else [],
        *(_clash(result._argument) if result._argument else _forcing(result)),
        _mechanism(result),
        _cover(result) if result else [],
    )


def _reading(instance: Dataset) -> list[str]:
    notes = list(instance.notes)
    if instance.completed:
        notes.append(f"the lists of {some(instance.completed)} were filled in")
    return [f"Note: {note}." for note in notes]


def _ends(result: BoundResult) -> list[str]:
    ends = [f"at least {result.at_least}"] if result.at_least > 1 else []
    ends += [f"at most {result.at_most}"] if result.at_most < math.inf else []
    return [f"It is {' and '.join(ends)}."] if ends else []


def _cut(lines: list[str], what: str) -> list[str]:
    more = len(lines) - _MOST_LINES
    return lines if more <= 1 else [*lines[:_MOST_LINES], f"  and {more} more {what}; see --json"]


def profile_lines(names: Names, profile: Rankings) -> list[str]:
    rows = [
        ["", agent, " > ".join(names.options[option] for option in ranking)]
        for agent, ranking in zip(names.agents, profile, strict=True)
    ]
    return _cut(columns(rows, gap=2), "agents")


def _lottery(result: BoundResult, lottery: Lottery) -> list[str]:
    likeliest = sorted(lottery.items(), key=lambda entry: -entry[1])
    assert result._market is not None
    rows = [["", str(p), result._names.returned_text(result._market, o)] for o, p in likeliest]
    return _cut(columns(rows, right=[1], gap=2), "outcomes")


def _clash(argument: Argument) -> list[list[str]]:
    said, weights = f"No rule {argument.demands}.", "--json has the profiles, with their weights."
    if is_long(argument):
        return [[said, summary_of(argument), weights]]
    first, *rest = blocks_of(argument)
    return [[said, *first], *rest, [weights]]


def _forcing(result: BoundResult) -> Sequence[list[str]]:
    if not result.weightings:
        return []
    blocks, market = [], result._market
    assert market is not None
    for weighting in result.weightings[:_MOST_WEIGHTINGS]:
        when = f"With chance {weighting.chance}"
        if result.deterministic:
            when = f"If it gives {result._names.returned_text(market, weighting.outcome)}"
        lines = [
            f"{when}, let the {market.measure.weight}s be",
            *weight_lines(result._names, weighting),
        ]
        if result._by_incentives:
            lines += ["on the profile", *profile_lines(result._names, weighting.rankings)]
        blocks.append(lines)
    if more := len(result.weightings) - len(blocks):
        blocks.append([f"and {more} more {plural('weighting', more)}; see --json"])
    who = "outcome" if result.deterministic else "lottery"
    moral = [_RENAMED] if result._by_incentives else []
    moral.append(out_of_reach(result, "truthful mechanism" if result._by_incentives else who))
    has_ties = any(tied_agent(market, w.weights) is not None for w in result.weightings)
    if has_ties and not result._model.ties:
        moral.append("Weights without ties come arbitrarily close to these.")
    return [*blocks, moral]


def out_of_reach(result: RatioResult, who: str) -> str:
    """What follows from the weightings that force a ratio."""
    has, mean = ("has", "") if who == "outcome" else ("expects", "expected ")
    if not MEASURES[result.measure].is_cost:
        if result.at_least == math.inf:
            return f"Then no {who} {has} any welfare, though another outcome has some."
        return f"Then no {who} {has} more than {1 / result.at_least} of the {mean}best welfare."
    if result.at_least == math.inf:
        return f"Then the least cost is always 0, and every {who} {has} more."
    return f"Then no {who} {has} less than {result.at_least} times the {mean}least cost."


def weight_lines(names: Names, weighting: Weighting) -> list[str]:
    nodes, edges = names.nodes, defaultdict[Fraction, list[str]](list)
    for (a, b), weight in weighting.weights.items():
        edges[weight].append(f"{nodes[a]}-{nodes[b]}")
    usual = max(sorted(edges), key=lambda weight: len(edges[weight]))
    others = [weight for weight in sorted(edges, reverse=True) if weight != usual]
    rows = [["", str(weight), f"on {some(edges[weight], _MOST_LINES)}"] for weight in others]
    rest = "on every other edge" if rows else "on every edge"
    return columns([*rows, ["", str(usual), rest]], right=[1], gap=2)


def _mechanism(result: BoundResult) -> list[str]:
    if not result.lotteries:
        return []
    if result.deterministic:
        found = f"A rule that check has proved truthful reaches {result.at_most}."
        return [found, f"--json lists its outcome on all {len(result.lotteries):,} profiles."]
    return [
        f"A mechanism that is truthful in expectation reaches {result.at_most}.",
        f"--json lists its lottery on {len(result.lotteries):,} profiles; the rest are renamings.",
    ]


def _cover(result: BoundResult) -> list[str]:
    weightings = weighting_text(result._model, MEASURES[result.measure])
    if not result._instance:
        return [f"This covers every profile, and {weightings}.", SIZES_ONLY]
    fits = "fit" if MEASURES[result.measure].is_cost else "fits"
    lines = [f"This covers {weightings}, that {fits} the profile."]
    if result.truthful:
        lines.append("On one profile truthfulness costs nothing: a constant mechanism is truthful.")
    return lines
