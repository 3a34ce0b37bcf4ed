"""The audit of a user's data, in words."""

import textwrap
from dataclasses import replace

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.claims.lies.truthful import Truthful
from auditor.claims.properties.base import Property
from auditor.data.dataset import Dataset
from auditor.data.intake import some
from auditor.instances.payoffs import uses_values
from auditor.instances.properties import MOST_FAILURES
from auditor.instances.results import InspectResult
from auditor.report.liars import amount, liar_lines
from auditor.report.phrases import replay_command
from auditor.report.runs import source_lines, summary_lines
from auditor.report.text import columns, paragraphs, rest_in_json, sentence
from auditor.report.verdicts import provisos_text, rests_on_text, unproved
from auditor.verdicts.results import Report, Verdict

_MOST_TOLD = 10
_LONGEST_OUTCOME = 600
_DRAWS = {
    "none": "",
    "fixed": " with the file's draws",
    "every": " for any fixed draws",
    "average": " in expectation",
}
_ASSUMED = "It assumes that the rule is anonymous, which was only tried at random."
_BASES = {
    "plain": "Basis plain: it rests on real lists alone.",
    "lazy": "Basis lazy: lies were decided as read, and each run was confirmed on real lists.",
}


def inspect_text(report: Report[InspectResult]) -> str:
    [result] = report.results
    claim, dataset = result._claim, result._dataset
    if not result._lottery or claim is None or dataset is None:
        return unproved(result)
    liars = [gain for gain in result.gains if gain.verdict is Verdict.REFUTED]
    headline = (
        f"{result.verdict}  {result.mechanism} on this data ({result._size_text}): "
        f"{_answer(result, claim)}{_draws(result, claim)}{_provisos(result, claim)}"
    )
    return paragraphs(
        headline,
        liar_lines(liars),
        _failures(result),
        _others(result),
        _outcome(result, claim, dataset),
        summary_lines(result.summary, claim.market) if result.summary else [],
        _welfare(result),
        _metric(result),
        [*_source(result, dataset), *_scope(result, claim, dataset), *_files(result)],
    )


def _answer(result: InspectResult, claim: Claim) -> str:
    liars = sum(gain.stands_for for gain in result.gains if gain.verdict is Verdict.REFUTED)
    if not isinstance(claim, LieClaim) or not (liars or isinstance(claim, Truthful)):
        if result.verdict is Verdict.UNDECIDED:
            return "no failure was found"
        return f"it {claim.holds if result else claim.breaks}"
    can = "gain by lying" if isinstance(claim, Truthful) else f"show that it {claim.breaks}"
    if liars:
        return f"{liars:,} of {sum(g.stands_for for g in result.gains):,} agents can {can}"
    tried = "" if claim.question.liars is None else " that --liars names"
    if isinstance(claim, Truthful) and claim.how == "weak":
        can = "gain by a lie that dominates the truth"
    return f"no agent{tried} can {can}" if result else "no lie was found that pays"


def _provisos(result: InspectResult, claim: Claim) -> str:
    if result.verdict is Verdict.UNDECIDED:
        return ""
    by_weights = ", by the data's weights" if _goes_by_weights(claim) else ""
    if result:
        unsaid = tuple(each for each in result._provisos if each not in _draws(result, claim))
        return by_weights + provisos_text(replace(result, _provisos=unsaid))
    return by_weights + (", alone or in a group" if any(g.group for g in result.gains) else "")


def _goes_by_weights(claim: Claim) -> bool:
    return claim.known is not None and isinstance(claim, Property) and claim.compares_values


def _draws(result: InspectResult, claim: Claim) -> str:
    if claim.is_averaged and result._draws != "fixed":
        return _seed_text(result) + _DRAWS["average"]
    if result._draws == "every" and result.verdict is Verdict.REFUTED:
        return " for some draws"
    return _seed_text(result) or _DRAWS[result._draws]


def _seed_text(result: InspectResult) -> str:
    is_seeded = result.seed is not None and result._draws in ("none", "fixed")
    return f" with seed {result.seed}" if is_seeded else ""


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, 96, break_on_hyphens=False)


def _failures(result: InspectResult) -> list[str]:
    found = result._findings
    lines = [line for each in found[:_MOST_TOLD] for line in _wrapped(" ".join(each.sentences))]
    if len(found) > MOST_FAILURES:
        return [
            *lines,
            f"There are over {MOST_FAILURES:,} failures; --json lists the first of them.",
        ]
    return lines + rest_in_json(len(found) - _MOST_TOLD)


def _others(result: InspectResult) -> list[str]:
    lines, fine = [], "No lie pays for" if result.claim == Truthful.name else "No lie does so for"
    if isinstance(result._claim, Truthful) and result._claim.how == "weak":
        fine = "No lie dominates the truth for"
    for verdict, label in ((Verdict.PROVED, fine), (Verdict.UNDECIDED, "Undecided:")):
        names = [gain.agent for gain in result.gains if gain.verdict is verdict]
        if 0 < len(names) < len(result.gains):
            lines.append(f"{label} {some(names, 12)}.")
    return lines + _wrapped(sentence(result.reason)) if result.reason else lines


def _outcome(result: InspectResult, claim: Claim, dataset: Dataset) -> list[str]:
    if len(result._lottery) > 1:
        return [f"The draws can give {len(result._lottery):,} outcomes."]
    outcome = dataset.names.returned_text(claim.market, *result._lottery)
    if len(outcome) > _LONGEST_OUTCOME:
        return ["`auditor run` prints the outcome."]
    return _wrapped(f"The outcome is {outcome}.")


def _welfare(result: InspectResult) -> list[str]:
    own, low, high = result.welfare, result.optimum_at_least, result.optimum_at_most
    if own is None:
        return []
    rows = [["welfare" if len(result._lottery) == 1 else "expected welfare", amount(own)]]
    if low is None or high is None:
        return columns([*rows, ["optimum", "not found in time; raise --timeout"]])
    if low < high:
        bounds = f"from {amount(low)} to {amount(high)}; raise --timeout to narrow this"
        return columns([*rows, ["optimum", bounds]])
    rows.append(["optimum", amount(low)])
    if own < low:
        rows.append(["lost", f"{amount(low - own)} ({float(1 - own / low):.1%})"])
    return columns(rows)


def _metric(result: InspectResult) -> list[str]:
    if result.welfare is None or result.metric:
        return []
    if result.shortcut is None:
        return ["There was no time to check the triangle inequality."]
    *steps, direct = map(amount, result._lengths)
    path = result.shortcut
    return [
        f"The weights break the triangle inequality: {path[0]}-{path[-1]} weighs {direct}, "
        f"and {'-'.join(path)} only {' + '.join(steps)}.",
        "The paper's ratios assume a metric, so they do not apply.",
    ]


def _source(result: InspectResult, dataset: Dataset) -> list[str]:
    lines = source_lines(result.layout, result.completed, result.rests_on_completion)
    if dataset.lottery is not None:
        lines.append(f"One lottery, from seed {dataset.lottery}, broke the ties in the priorities.")
    return lines


def _scope(result: InspectResult, claim: Claim, dataset: Dataset) -> list[str]:
    is_drawn = result._draws == "fixed" or dataset.lottery is not None
    limit = f"This says nothing of other data{' or other draws' if is_drawn else ''}."
    question, kind, has_weights = claim.question, claim.market.kind, claim.known is not None
    unused = []
    if has_weights and not (_goes_by_weights(claim) or uses_values(claim)):
        unused = ["This question reads only the order of the data's weights."]
    elif dataset.layout == "weights" and not (has_weights or kind.states_values):
        unused = ["Some weights are missing, so only the order of the others was read."]
    if not isinstance(claim, LieClaim):
        assumed = [_ASSUMED] if question.assume else []
        return [*unused, *assumed, limit, _BASES[result.basis]]
    fit = (
        "weights that fit the liar's ranking"
        if kind.shares_weights
        else "values that fit the liar's report"
    )
    notes = {
        f"A lie counts if it pays under some {fit}.": (
            uses_values(claim) and not (has_weights or kind.states_values)
        ),
        "A lie counts only if no values that fit the liar's report make it a loss.": (
            isinstance(claim, Truthful) and not uses_values(claim)
        ),
        f"Sets of tied outcomes are compared by --sets {question.sets}.": (
            isinstance(claim, Truthful) and claim.market.returns.is_tied_set
        ),
        f"Groups of up to {question.coalition} may lie together.": question.coalition > 1,
        f"Only {claim.liars_text} may lie.": question.liars is not None,
        f"One voter stands for each of {len(result.gains):,} distinct ballots.": question.assume,
        "That assumes that the rule is anonymous, which was only tried at random.": question.assume,
        f"The others' reports are held fixed. {limit}": True,
    }
    said = [note for note, applies in notes.items() if applies]
    return [*unused, *said, _BASES[result.basis], *rests_on_text([result])]


def _files(result: InspectResult) -> list[str]:
    stored = {gain.counterexample: gain._evidence for gain in result.gains if gain.counterexample}
    first = result.counterexample
    if first is None or (example := stored.get(first, result._evidence)) is None:
        return []
    count = [f"{len(stored):,} counterexamples are in {first.parent}."] if len(stored) > 1 else []
    return [*count, replay_command(example, first)]
