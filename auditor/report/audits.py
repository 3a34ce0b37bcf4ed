"""An audit as one table."""

import math
import textwrap
from dataclasses import replace

from auditor.claims.wording import share_text
from auditor.evidence.kinds import Manipulation, Shortfall, Violation
from auditor.model.measures import MEASURES
from auditor.model.weights import expected_shares
from auditor.ratios.ratio.standing import with_decimals
from auditor.report.text import printable
from auditor.report.verdicts import assumption_text, common, provisos_text, rests_on_text
from auditor.verdicts.audit import Audit, AuditRow
from auditor.verdicts.results import CountResult, RatioResult, Verdict

_WIDTH = 100
_INDENT = " " * 11


def audit_text(audit: Audit) -> str:
    lines = [printable(headline(audit)), ""]
    for row in audit.rows:
        title = row.title if row.claimed is None else f"{row.title} (claimed)"
        lines.append(printable(f"{row.verdict:<{len(_INDENT)}}{title}: {sizes_text(row)}"))
        said = textwrap.wrap(
            printable(finding_text(audit, row)), _WIDTH - len(_INDENT), break_on_hyphens=False
        )
        lines += [_INDENT + line for line in [*said, printable(row.command)]]
    return "\n".join([*lines, "", *textwrap.wrap(" ".join(closing(audit)), _WIDTH)]).rstrip()


def headline(audit: Audit) -> str:
    name, verdict = audit.results[0].mechanism, audit.verdict
    titles = ", ".join(_claim_text(row) for row in audit.rows if row.claimed is verdict)
    if verdict is Verdict.FAULT:
        if all(result.verdict is Verdict.FAULT for result in audit.results):
            return f"{name} has a fault, so the audit stopped."
        return f"{name} has a fault. The other results are for the sizes at which it runs."
    if not titles:
        return f"{name} makes no claim at the sizes below, so no answer counts against it."
    if verdict is Verdict.PROVED:
        return f"{name} keeps what it claims, at the sizes below: {titles}."
    if verdict is Verdict.REFUTED:
        return f"{name} breaks what it claims: {titles}."
    return f"{name} makes a claim that was not decided: {titles}."


def _claim_text(row: AuditRow) -> str:
    """Its title, with the notion in which it was decided."""
    if isinstance(row.main, RatioResult):
        return f"{row.title} of {MEASURES[row.main.measure].title}"
    notes = _provisos(row)
    return f"{row.title} ({notes})" if notes else row.title


def _provisos(row: AuditRow) -> str:
    """What its title leaves out."""
    main = common(row.results) if row.main else replace(row.main, rests_on=())
    is_said = {"liars", "coalition", "sets"} & row.options.keys()
    unsaid = (
        each
        for each in main._provisos
        if each not in row.title and (each == "in expectation" or not is_said)
    )
    return provisos_text(replace(main, _provisos=tuple(unsaid))).lstrip(",; ")


def closing(audit: Audit) -> list[str]:
    files = {r.counterexample.parent for r in audit.results if r.counterexample}
    stored = [f"The counterexamples are in {folder}/." for folder in sorted(files)]
    proofs = ["A proof says nothing of other sizes."] if any(audit.results) else []
    ratios = (result for result in audit.results if isinstance(result, RatioResult))
    remarks = dict.fromkeys(remark for result in ratios for remark in result._covers)
    return [
        *audit.scope,
        *proofs,
        *assumption_text([*filter(None, audit.results)]),
        *rests_on_text(audit.results),
        *remarks,
        *stored,
    ]


def sizes_text(row: AuditRow) -> str:
    """The size of a failure, or else the sizes that are proved, and in which sense."""
    return "; ".join(filter(None, [_sizes(row), _provisos(row)]))


def _sizes(row: AuditRow) -> str:
    main, proved = row.main, [result for result in row.results if result]
    if isinstance(main, CountResult) and main.failing is not None:
        return f"{main._size_text}; fails on {main.failing:,} of {main.profiles:,} profiles"
    if not main:
        if proved and main.verdict is Verdict.UNDECIDED:
            return f"{main._size_text}; proved up to {proved[-1]._size_text}"
        if proved and main.verdict is Verdict.FAULT:
            return f"{main._size_text}; proved for {' and '.join(r._size_text for r in proved)}"
        return main._size_text
    if len(proved) == 1:
        return main._size_text
    return f"{len(proved)} sizes, up to {proved[-1]._size_text}"


def finding_text(audit: Audit, row: AuditRow) -> str:
    """The counterexample, the ratio, or why there is no verdict. None is told twice."""
    example, said = row.main._evidence, _finding(row)
    if not isinstance(example, Manipulation | Violation) or row.verdict is not Verdict.REFUTED:
        return said
    for earlier in audit.rows[: audit.rows.index(row)]:
        if earlier.verdict is not Verdict.REFUTED or earlier.main.claim != row.main.claim:
            continue
        if row.options.get("coalition") and len(example.lies) == 1 and not earlier.options:
            return f"One liar is enough, as the row for {earlier.title} shows."
        if (_finding(earlier), earlier.main._size_text) == (said, row.main._size_text):
            return f"The counterexample is as for {earlier.title}."
    return said


def _finding(row: AuditRow) -> str:
    main = row.main
    example = main._evidence
    refuted = tuple(result for result in row.results if result.verdict is Verdict.REFUTED)
    if main.verdict is Verdict.FAULT and refuted:
        rest = replace(row, results=refuted)
        return f"{main.reason}. It is also refuted with {_sizes(rest)}. {_finding(rest)}"
    if main.verdict in (Verdict.FAULT, Verdict.UNDECIDED) and main.reason:
        return main.reason
    if isinstance(example, Violation):
        count = len(example.lies) or (2 if example.finding.compared else 1)
        return " ".join([*_lies(example), *example.finding.sentences[:count]])
    if isinstance(example, Manipulation):
        was, now = (
            share_text(expected_shares(example.market, each)[example.liar], example.names)
            for each in (example.truthful, example.lying)
        )
        return " ".join([*_lies(example), f"It gets {now} in place of {was}."])
    if isinstance(example, Shortfall) and isinstance(main, RatioResult):
        if not main:
            return f"It claims {example.claim}, but reaches {with_decimals(example.ratio)}."
        return _times(main, "can be") if main.at_least < math.inf else "The ratio is unbounded."
    if isinstance(main, RatioResult) and main:
        return _times(main, "is at most")
    return f"A short search up to {row.searched} found nothing." if row.searched else ""


def _times(result: RatioResult, verb: str) -> str:
    times = f"{verb} {with_decimals(result.at_most)} times"
    if MEASURES[result.measure].is_cost:
        return f"Its cost {times} the least ({result._size_text})."
    return f"The best welfare {times} its own ({result._size_text})."


def _lies(example: Manipulation | Violation) -> list[str]:
    names, sentences = example.names, []
    for agent, lie in example.lies.items():
        space, truth = example.market.spaces[agent], example.call.profile[agent]
        if lie != truth:
            meant, said = space.text(truth, names.options), space.text(lie, names.options)
            sentences.append(f"{names.agents[agent]} {space.verb} {meant}, but says {said}.")
    return sentences
