"""The results of `mix` in words."""

from collections.abc import Sequence

from auditor.model.measures import MEASURES
from auditor.model.problem import size_text
from auditor.ratios.best_mixture import MixResult
from auditor.report.bounds import out_of_reach, profile_lines, weight_lines
from auditor.report.phrases import replay_command
from auditor.report.ratios import cover_text, known_text, sizes_table
from auditor.report.stories import Passage
from auditor.report.text import columns, joined, paragraphs
from auditor.report.verdicts import SIZES_ONLY, basis_text, provisos_text, unproved_part
from auditor.verdicts.results import Report

_NOT_ASKED = "It does not say whether the mixture is truthful."


def mix_text(report: Report[MixResult]) -> str:
    return joined(mix_parts(report))


def mix_parts(report: Report[MixResult]) -> list[Passage]:
    sized = [result for result in report.results if result.chances]
    parts = [_table(sized)] if len(sized) > 1 else list(map(_text, sized))
    return [*parts, *(unproved_part(result) for result in report.results if not result.chances)]


def _table(results: Sequence[MixResult]) -> str:
    rows = [list(results[0].rules), *(list(map(str, result.chances)) for result in results)]
    closing = [*cover_text(results), *basis_text([r for r in results if r]), _NOT_ASKED]
    return sizes_table("the best mixture", results, rows, closing)


def _text(result: MixResult) -> str:
    size, measure = size_text(result.n, result.params), MEASURES[result.measure]
    about = f"({size}), as a ratio of {measure.title}"
    drawn = columns([[str(p), rule] for p, rule in zip(result.chances, result.rules, strict=True)])
    if result:
        value = (
            "an unbounded ratio"
            if known_text(result) == "inf"
            else f"the ratio {known_text(result)}"
        )
        headline = f"proved  the best mixture has {value} {about}{provisos_text(result)}"
        closing = [*cover_text([result]), SIZES_ONLY, *basis_text([result]), _NOT_ASKED]
    else:
        headline, closing = f"undecided  the best mixture {about}", [result.reason or ""]
        drawn = [f"Its ratio is {known_text(result)}. These chances were being tried:", *drawn]
    if result._evidence and result.counterexample:
        closing.append(replay_command(result._evidence, result.counterexample))
    return paragraphs(headline, drawn, *_instances(result), closing)


def _instances(result: MixResult) -> list[list[str]]:
    """Each instance, and then what the optimum and each rule make of them all."""
    if not (instances := result.instances):
        return []
    measure, names = MEASURES[result.measure], result._names
    blocks = [
        [
            f"Instance {number} has the {measure.weight}s",
            *weight_lines(names, each),
            "and the profile",
            *profile_lines(names, each.rankings),
        ]
        for number, each in enumerate(instances, 1)
    ]
    sums = [[each.optimum, *each.expected] for each in instances]
    means = [
        sum(i.chance * x for i, x in zip(instances, column, strict=True))
        for column in zip(*sums, strict=True)
    ]
    rows = [
        [measure.quantity, "chance", "a better outcome", *result.rules],
        *(
            [f"instance {at + 1}", *map(str, [i.chance, *sums[at]])]
            for at, i in enumerate(instances)
        ),
        ["on average", "", *map(str, means)],
    ]
    moral = ["Draw the instances with these chances.", out_of_reach(result, "mixture")]
    return [*blocks, columns(rows, right=range(1, len(rows[0]))), moral]
