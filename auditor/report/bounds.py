"""A bound in words, with the lottery that reaches it and the weightings that force it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from auditor.claims.wording import weighting_text
from auditor.data.dataset import Dataset
from auditor.data.intake import some
from auditor.model.calls import Rankings
from auditor.model.problem import size_text
from auditor.model.weights import Lottery, tied_agent
from auditor.ratios.bound.best_ratio import BoundResult, Weighting
from auditor.report.text import columns, paragraphs, plural
from auditor.report.verdicts import SIZES_ONLY, unproved
from auditor.verdicts.results import Report

_MOST_LINES = 16
_MOST_WEIGHTINGS = 8


def bound_text(report: Report[BoundResult]) -> str:
    return "\n\n".join(map(_text, report.results))


def _text(result: BoundResult) -> str:
    if result._market is None:
        return unproved(result)
    size = f"{result.mechanism}, {size_text(result.n, result.params)}"
    among = "truthful " if result.truthful else ""
    subject = f"the best {among}ordinal ratio" + (" on this profile" if result._instance else "")
    if result:
        headline = f"proved  {subject} is {result.at_least} ({size}), as a ratio of welfare"
    else:
        headline = f"undecided  {subject} ({size})"
    so_far = "" if result else " so far"
    if result._instance:
        hardest, best = "The profile", f"The best lottery on it{so_far}"
    else:
        hardest, best = f"The hardest profile{so_far}", "The best lottery on it"
    shown = result.lottery or (result.weightings and not result._by_incentives)
    return paragraphs(
        headline,
        [] if result else [result.reason or "", *_ends(result)],
        _reading(result._instance) if result._instance else [],
        [hardest, *_profile(result, result.rankings)] if result.rankings and shown else [],
        [best, *_lottery(result, result.lottery)] if result.lottery else [],
        *_forcing(result),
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


def _profile(result: BoundResult, profile: Rankings) -> list[str]:
    names = result._names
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


def _forcing(result: BoundResult) -> Sequence[list[str]]:
    if not result.weightings:
        return []
    blocks = []
    for weighting in result.weightings[:_MOST_WEIGHTINGS]:
        lines = [
            f"With chance {weighting.chance}, let the weights be",
            *_weights(result, weighting),
        ]
        if result._by_incentives:
            lines += ["on the profile", *_profile(result, weighting.rankings)]
        blocks.append(lines)
    if more := len(result.weightings) - len(blocks):
        blocks.append([f"and {more} more {plural('weighting', more)}; see --json"])
    expects = f"expects more than {1 / result.at_least} of the expected best welfare."
    moral = [f"Then no lottery {expects}"]
    if result._by_incentives:
        renamed = "Rename everyone at random, as far as the problem allows."
        moral = [renamed, f"Then no truthful mechanism {expects}"]
    assert result._market is not None
    has_ties = any(tied_agent(result._market, w.weights) is not None for w in result.weightings)
    if has_ties and not result._model.ties:
        moral.append("Weights without ties come arbitrarily close to these.")
    return [*blocks, moral]


def _weights(result: BoundResult, weighting: Weighting) -> list[str]:
    nodes, edges = result._names.nodes, defaultdict[Fraction, list[str]](list)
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
    return [
        f"A mechanism that is truthful in expectation reaches {result.at_most}.",
        f"--json lists its lottery on {len(result.lotteries):,} profiles; the rest are renamings.",
    ]


def _cover(result: BoundResult) -> list[str]:
    weightings = weighting_text(result._model)
    if not result._instance:
        return [f"This covers every profile, and {weightings}.", SIZES_ONLY]
    lines = [f"This covers {weightings}, that fits the profile."]
    if result.truthful:
        lines.append("On one profile truthfulness costs nothing: a constant mechanism is truthful.")
    return lines
