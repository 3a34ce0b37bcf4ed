"""Whether a check came out as its settings expect."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from auditor.ci.settings import Check
from auditor.model.exact import json_of, to_json
from auditor.model.problem import size_text
from auditor.model.weights import Model
from auditor.runtime.rule import Rule
from auditor.runtime.workers.supervisor import OBSERVER
from auditor.verdicts.results import RatioResult, Report, Result, Verdict


class Status(StrEnum):
    """In the order in which they decide the gate's own."""

    ERROR = "error"
    FAILED = "failed"
    UNDECIDED = "undecided"
    PASSED = "passed"

    def __repr__(self) -> str:
        return repr(self.value)


EXIT_CODES = {Status.PASSED: 0, Status.FAILED: 1, Status.ERROR: 2, Status.UNDECIDED: 3}


@dataclass(frozen=True, kw_only=True)
class Checked:
    """How one check came out. It is true only if it passed."""

    status: Status
    #: Why it did not pass, or else a warning.
    reason: str | None = None
    #: One for each size that was tried, and none after an error.
    results: tuple[Result, ...] = ()
    #: Whether a stored file decided it, with no search.
    replayed: bool = False
    seconds: float = 0.0
    _check: Check = field(repr=False)
    #: The file and line at which the mechanism is defined.
    _where: tuple[str, int] | None = field(default=None, repr=False)
    #: The mechanism at each size that the check names, once it has loaded.
    _rules: Sequence[Rule] = field(default=(), repr=False, compare=False)
    #: For `claim = "declared"`, how each of the claims came out.
    _parts: "tuple[Checked, ...]" = field(default=(), repr=False)

    @property
    def name(self) -> str:
        return title(self._check)

    @property
    def expect(self) -> str:
        return self._check.expect

    @property
    def verdict(self) -> Verdict | None:
        return Report(self.results).verdict if self.results else None

    @property
    def proved(self) -> str:
        """The sizes at which it is proved, in a few words."""
        if self._parts:
            return "; ".join(f"{p._check.claim} {p.proved}" for p in self._parts if p.proved)
        ks = defaultdict[int, set[int]](set)
        for result in self.results:
            if result and result.n is not None:
                ks[result.n] |= {result.params["k"]} if "k" in result.params else set()
        ns = defaultdict[str, list[int]](list)
        for n, own in ks.items():
            ns[f" with k={_spans(own)}" if own else ""].append(n)
        return ", ".join(f"n={_spans(own)}{k}" for k, own in ns.items())

    def __bool__(self) -> bool:
        return self.status is Status.PASSED

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "name status expect verdict reason replayed") | {
            "rests_on": sorted({what for result in self.results for what in result.rests_on}),
            "seconds": round(self.seconds, 3),
        }


def _spans(numbers: Collection[int]) -> str:
    """As in "2-4,6"."""
    starts = sorted(each for each in numbers if each - 1 not in numbers)
    ends = sorted(each for each in numbers if each + 1 not in numbers)
    return ",".join(f"{a}-{b}" if a < b else f"{a}" for a, b in zip(starts, ends, strict=True))


def title(check: Check) -> str:
    """The check's `name`, or else what sets it apart from other checks."""
    if check.name is not None:
        return check.name
    if check.error is not None:
        return f"{check.mechanism or check.claim} (check {check.number})"
    words = [check.mechanism or str(check.question.problem), check.claim]
    if check.question.properties:
        words += [",".join(map(str, check.question.properties))]
    if check.ratio not in (None, "declared"):
        words += [f"<= {check.ratio}"]
    if check.value is not None:
        words += [f"= {to_json(check.value)}"]
    given = {
        "n": check.question.n and ",".join(map(str, check.question.n)),
        "k": check.question.k,
        **(check.question.params or {}),
    }
    words += [f"{key}={value}" for key, value in given.items() if value is not None]
    words += [path.name for path in (check.file, check.question.sketch) if path]
    model, usual = check.question.model, Model()
    unusual = {
        "in expectation": model.notion != usual.notion,
        "others truthful": model.others != usual.others,
        "no ties": not model.ties,
        "non-metric": not check.question.metric,
        "truthful": check.question.truthful,
        "deterministic": check.question.deterministic,
        check.question.engine: check.question.engine != "search",
    }
    later = check.question.given(
        "measure", "reports", "returns", "liars", "coalition", "sets", "assume"
    )
    unusual |= {f"{key} {value}": True for key, value in later.items()}
    unusual["weak"] = check.question.notion == "weak"
    notes = ", ".join(note for note, applies in unusual.items() if applies)
    return " ".join([*words, f"({notes})"] if notes else words)


def judged(check: Check, results: tuple[Result, ...]) -> tuple[Status, str | None]:
    verdict = Report(results).verdict
    if miss := next(filter(None, (_missed_value(check, result) for result in results)), None):
        return Status.FAILED, miss
    if verdict is Verdict.UNDECIDED:
        # A search that the user cut short is not the one that the settings allow to pass.
        if check.expect == "unrefuted" and not OBSERVER.interrupted:
            if Report(results)._is_unrefuted:
                return Status.PASSED, None
            return Status.UNDECIDED, f"nothing was searched: {results[0].reason}"
        return Status.UNDECIDED, next(r.reason for r in results if r.verdict is verdict)
    if verdict is not (Verdict.REFUTED if check.expect == "refuted" else Verdict.PROVED):
        found = "the mechanism faults" if verdict is Verdict.FAULT else f"it is {verdict}"
        return Status.FAILED, f"expected {check.expect}, but {found}"
    # A known failure that also pins a value needs that value too.
    open_ = [r for r in results if r.verdict is Verdict.UNDECIDED and check.value is not None]
    return (Status.UNDECIDED, open_[0].reason) if open_ else (Status.PASSED, None)


def _missed_value(check: Check, result: Result) -> str | None:
    if check.value is None or not isinstance(result, RatioResult):
        return None
    low, high = result.at_least, result.at_most
    if result.verdict is Verdict.FAULT or low <= check.value <= high:
        return None
    if low == high:
        found = str(to_json(low))
    else:
        found = f"at least {to_json(low)}" if check.value < low else f"at most {to_json(high)}"
    size = size_text(result.n, result.params)
    return f"expected the value {to_json(check.value)}, but it is {found} ({size})"


def culprits(checked: Checked) -> list[Result]:
    """The results that show why a check did not pass. For a lost refutation, that is all."""
    results = checked.results
    missed = [result for result in results if _missed_value(checked._check, result)]
    wanted = Verdict.UNDECIDED if checked.status is Status.UNDECIDED else checked.verdict
    alike = [result for result in results if result.verdict is wanted]
    return missed[:1] or (alike if wanted is Verdict.PROVED else alike[:1])
