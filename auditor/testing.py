"""Assertions for pytest. A failure reads as it does on the command line."""

from collections.abc import Callable
from typing import Any, TypeVar

from auditor.api.checks import check
from auditor.api.ratios import ratio
from auditor.api.replays import assert_fixed
from auditor.model.errors import UsageError
from auditor.model.sizes import Sizes
from auditor.report.ratios import ratio_text
from auditor.report.verdicts import check_text
from auditor.runtime.loading.references import Target
from auditor.runtime.mechanism import StatedNumber
from auditor.verdicts.results import RatioResult, Report, Result, Verdict

__all__ = ["assert_fixed", "assert_property", "assert_ratio", "assert_truthful"]

R = TypeVar("R", bound=Result)

_ALLOWED = {"proved": {Verdict.PROVED}, "unrefuted": {Verdict.PROVED, Verdict.UNDECIDED}}


def assert_truthful(
    mech: Target, n: Sizes = None, k: int | None = None, *, expect: str = "proved", **options: Any
) -> Report[Result]:
    """Fail unless `auditor.check` proves `mech` truthful. It takes the same options.

    With `expect="unrefuted"`, an undecided result passes too, as the sample engine needs, if a
    search was made.
    """
    __tracebackhide__ = True
    return _asserted(lambda: check(mech, n, k, **options), check_text, expect)


def assert_property(
    mech: Target,
    property: str | Callable[..., object],
    n: Sizes = None,
    k: int | None = None,
    *,
    expect: str = "proved",
    **options: Any,
) -> Report[Result]:
    """Fail unless `auditor.check` proves the property, such as `"stable"` or your own function."""
    __tracebackhide__ = True
    return _asserted(lambda: check(mech, n, k, property=property, **options), check_text, expect)


def assert_ratio(
    mech: Target,
    n: Sizes = None,
    k: int | None = None,
    *,
    claim: StatedNumber = "declared",
    expect: str = "proved",
    **options: Any,
) -> Report[RatioResult]:
    """Fail unless `auditor.ratio` proves `claim`, by default the one in the decorator."""
    __tracebackhide__ = True
    if claim is None:
        raise UsageError("assert_ratio needs a claim; `auditor.ratio` measures without one")
    return _asserted(lambda: ratio(mech, n, k, claim=claim, **options), ratio_text, expect)


def _asserted(
    ask: Callable[[], Report[R]], as_text: Callable[[Report[R]], str], expect: str
) -> Report[R]:
    __tracebackhide__ = True
    if expect not in _ALLOWED:
        raise UsageError(f"expect must be 'proved' or 'unrefuted', not {expect!r:.40}")
    report = ask()
    if not (report._is_unrefuted if expect == "unrefuted" else report):
        # Only the sizes that fail, so that pytest's one-line summary starts with the verdict.
        failing = tuple(r for r in report.results if r.verdict not in _ALLOWED[expect])
        raise AssertionError(as_text(Report(failing or report.results)))
    return report
