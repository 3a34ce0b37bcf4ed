"""Results in words. A proof says exactly what it covers, and what it rests on."""

from collections.abc import Sequence
from dataclasses import replace

from auditor.report.stories import Passage, Story
from auditor.report.text import columns, joined, paragraphs, plural, sentence
from auditor.verdicts.results import (
    CHECKPOINT,
    FEASIBLE_CHANCES,
    OWN_DRAWS,
    REQUIRES,
    ZEROS,
    CountResult,
    Report,
    Result,
    Verdict,
)

SIZES_ONLY = "It says nothing of other sizes."
_SAME_LOTTERIES = "On every profile, each outcome has the same chance under both."

_BASES = {
    "plain": "plain: every profile was run on real lists",
    "lazy": "lazy: rankings were decided as read, and each run was confirmed on real lists",
}
_RESTS_ON = {
    CHECKPOINT: "It rests on work that was saved in a checkpoint, which is trusted.",
    OWN_DRAWS: (
        "The range of a draw depends on the reports, so this is about auditor's draws. A known "
        "seed of another generator, such as Python's own, may still reward a lie."
    ),
    ZEROS: "A positive chance below 1e-12 was taken for rounding. If it is meant, use Fractions.",
    REQUIRES: "The inputs that its `requires` refuses are left out, as truths and as lies.",
    FEASIBLE_CHANCES: "It was not checked that a lottery over feasible outcomes gives its chances.",
}
_IN_HEADLINES = {
    OWN_DRAWS: "for auditor's draws",
    ZEROS: "if its chances below 1e-12 are 0",
    REQUIRES: "on the inputs that it requires",
    FEASIBLE_CHANCES: "if its chances are feasible",
}


def rests_on_text(results: Sequence[Result]) -> list[str]:
    return [text for what, text in _RESTS_ON.items() if any(what in r.rests_on for r in results)]


def assumption_text(results: Sequence[Result]) -> list[str]:
    """Whether the assumption was proved, or at some size only tried."""
    return sorted({each._assumption for each in results if each._assumption})[:1]


def provisos_text(result: Result) -> str:
    """Ends a headline, so that it is true by itself."""
    words = [*result._provisos, *(t for key, t in _IN_HEADLINES.items() if key in result.rests_on)]
    needless = f"; it cannot fail here, since {result.cannot_fail}" if result.cannot_fail else ""
    return "".join(f", {each}" for each in words) + needless


def unproved(result: Result) -> str:
    return str(unproved_part(result))


def unproved_part(result: Result) -> Passage:
    """Any claim's refutation, fault or lack of a decision."""
    if result._evidence is not None and result.verdict is not Verdict.UNDECIDED:
        return Story(result._evidence, result.counterexample, result.reason)
    size = "" if result.n is None else f" ({result._size_text})"
    return paragraphs(f"{result.verdict}  {result.mechanism}{size}", [result.reason or ""])


def _sizes_text(results: Sequence[Result]) -> list[str]:
    rows = [
        [r._size_text, f"{r.runs:,} {plural('run', r.runs)}", f"{r.seconds:.2f} s", r.basis]
        for r in results
    ]
    return columns(rows, right=[1, 2])


def basis_text(results: Sequence[Result]) -> list[str]:
    """What these proofs rest on."""
    bases = [
        f"Basis {meaning}."
        for basis, meaning in _BASES.items()
        if any(r.basis == basis for r in results)
    ]
    remarks = dict.fromkeys(result.reason for result in results if result.reason)
    return bases + list(map(sentence, remarks)) + rests_on_text(results)


def check_text(report: Report[Result]) -> str:
    return joined(check_parts(report))


def check_parts(report: Report[Result]) -> list[Passage]:
    """For the results of `check` or of `diff`."""
    proved = [result for result in report.results if result]
    rest = [result for result in report.results if not result]
    parts: list[Passage] = [_proof(proved)] if proved else []
    for result in rest:
        parts += [unproved_part(result), *_count(result)]
    return parts + [line for result in proved for line in _count(result)]


def common(results: Sequence[Result]) -> Result:
    """The last of these proofs, with the provisos of them all."""
    return replace(
        results[-1],
        rests_on=tuple({what for result in results for what in result.rests_on}),
        cannot_fail=results[-1].cannot_fail if all(r.cannot_fail for r in results) else None,
        _provisos=tuple(dict.fromkeys(each for result in results for each in result._provisos)),
    )


def _proof(results: Sequence[Result]) -> str:
    last, sizes = results[-1], "this size" if len(results) == 1 else "these sizes"
    proves, covers = last._proves, last._covers
    if baseline := getattr(last, "baseline", None):
        proves, covers = f"is the same as {baseline}", (_SAME_LOTTERIES,)
    headline = f"proved  {last.mechanism} {proves} at {sizes}{provisos_text(common(results))}"
    return paragraphs(
        headline,
        _sizes_text(results),
        [*covers, *assumption_text(results), SIZES_ONLY, *basis_text(results)],
    )


def _count(result: Result) -> list[str]:
    if not isinstance(result, CountResult) or result.failing is None:
        return []
    names = result._evidence.names.agents if result._evidence else ()
    rows = [[f"by {name}", f"{n:,}"] for name, n in zip(names, result.by_agent or (), strict=False)]
    fail = "are manipulable" if result.claim == "truthful" else "fail"
    headline = f"{result.failing:,} of {result.profiles:,} profiles {fail} ({result._size_text})"
    headline += "".join(f", if it is {each}" for each in result.assumes)
    left_out = [_RESTS_ON[REQUIRES]] if REQUIRES in result.rests_on and not result else []
    return [paragraphs(headline, columns(rows, right=[1]), left_out)]
