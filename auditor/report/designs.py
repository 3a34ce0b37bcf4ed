"""The answer of `design` in words. An impossibility is told as other evidence is."""

import shlex

from auditor.designs.decision import DesignResult
from auditor.evidence.kinds import Impossibility
from auditor.report.arguments import argument_in, is_long, summary_of, title_of
from auditor.report.phrases import listed, replay_command
from auditor.report.stories import Passage
from auditor.report.text import joined, paragraphs, sentence
from auditor.report.verdicts import SIZES_ONLY, unproved_part
from auditor.verdicts.results import Report


def design_text(report: Report[DesignResult]) -> str:
    return joined(design_parts(report))


def design_parts(report: Report[DesignResult]) -> list[Passage]:
    return [_rule(result) if result else _no_rule(result) for result in report.results]


def _no_rule(result: DesignResult) -> Passage:
    """A long proof that is stored is left to `show`."""
    example, file = result._evidence, result.counterexample
    if not (isinstance(example, Impossibility) and file and is_long(argument_in(example))):
        return unproved_part(result)
    argument, remark = argument_in(example), [sentence(result.reason)] if result.reason else []
    commands = [shlex.join(["auditor", "show", str(file)]), replay_command(example, file)]
    headline = f"refuted  {title_of(example)} ({result._size_text})"
    return paragraphs(headline, [summary_of(argument), *remark, *argument.notes], commands)


def _rule(result: DesignResult) -> str:
    headline = f"proved  some rule for {result.mechanism} {result._proves} ({result._size_text})"
    found = ["A rule that makes no draws was found, and check has proved each property of it."]
    if result.catalog:
        has = "has" if len(result.catalog) == 1 else "have"
        found.append(f"In the catalog, {listed(result.catalog)} {has} them all.")
    written = ["-o FILE.py writes the rule as a file that every command accepts."]
    if result.output:
        command = shlex.join(["auditor", "audit", str(result.output), *result._flags])
        written = [f"The rule is in {result.output}.", command]
    return paragraphs(headline, found, [*result._covers, SIZES_ONLY], written)
