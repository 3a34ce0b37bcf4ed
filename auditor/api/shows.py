"""`auditor.show`."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from auditor.claims.results import Report, Result
from auditor.evidence.kinds import Counterexample, Difference
from auditor.evidence.opening import open_counterexample
from auditor.evidence.store import blaming, write_atomically
from auditor.loading.references import Target, is_safe, resolve
from auditor.model.errors import UsageError, one_of
from auditor.telling.latex import latex
from auditor.telling.pictures import picture
from auditor.telling.regressions import regression_test
from auditor.telling.stories import story

#: Each form, with the suffix that asks for it.
FORMS = {
    "text": ".txt",
    "latex": ".tex",
    "pytest": ".py",
    "svg": ".svg",
    "png": ".png",
    "pdf": ".pdf",
}


@dataclass(frozen=True)
class Shown:
    #: One of text, latex, pytest, svg, png and pdf.
    form: str
    #: Bytes for png and pdf.
    content: str | bytes = field(repr=False)
    #: Where it was written, if anywhere.
    file: Path | None = None
    #: Showing runs no mechanism, so it decides nothing.
    verdict: str = "shown"

    def __str__(self) -> str:
        return self.content if isinstance(self.content, str) else repr(self)

    def __bytes__(self) -> bytes:
        return self.content.encode() if isinstance(self.content, str) else self.content


def show(
    file: str | os.PathLike[str] | Report[Result] | Result,
    as_: str | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    mechanism: Target | None = None,
    baseline: Target | None = None,
) -> Shown:
    """A counterexample, from its file or a report, as text, latex, pytest, svg, png or pdf.

    It is also written to the file `out`, whose suffix gives the default form. `mechanism` and
    `baseline` replace those that the counterexample names. Raises `UsageError` for a bad file.
    """
    target = None if out is None else Path(out)
    form = _form_of(target) if as_ is None else as_
    one_of("form", form, FORMS)
    example, source = _opened(file, mechanism)
    with blaming(source or Path("the counterexample")):
        content: str | bytes
        if form == "pytest":
            content = _test(example, mechanism, baseline)
        elif form == "latex":
            content = latex(example)
        elif form == "text":
            content = story(example, source) + "\n"
    if form in ("svg", "png", "pdf"):
        drawn = picture(example, form)
        content = drawn.decode() if form == "svg" else drawn
    shown = Shown(form, content, target)
    if target is not None:
        _write(shown, target, source)
    return shown


def _opened(given: object, mechanism: Target | None) -> tuple[Counterexample, Path | None]:
    if isinstance(given, Report | Result):
        for result in given.results if isinstance(given, Report) else [given]:
            if result._evidence is not None:
                return result._evidence, result.counterexample
        raise UsageError(f"there is no counterexample to show; the verdict is {given.verdict}")
    if not isinstance(given, str | os.PathLike):
        raise UsageError(f"file must be a report or the path of a file, not {given!r:.40}")
    with blaming(source := Path(given)):
        return open_counterexample(source, mechanism), source


def _form_of(target: Path | None) -> str:
    if target is None or not target.suffix:
        return "text"
    for form, suffix in FORMS.items():
        if target.suffix.lower() == suffix:
            return form
    known = ", ".join(FORMS.values())
    raise UsageError(f"the suffix of {target} is none of {known}; choose the form with --as")


def _test(example: Counterexample, mechanism: Target | None, baseline: Target | None) -> str:
    def reference(given: Target | None, stored: str, option: str) -> str:
        if callable(given):
            return resolve(given, assumed=example.market.problem.name).reference
        if given is not None:
            return os.fspath(given)
        # A file is data, so it cannot make a test load what replay would refuse to.
        if not is_safe(stored):
            raise UsageError(
                f"it names {stored!r:.80}, which is neither in the catalog nor a .py file under "
                f"this folder; say what to test with {option}"
            )
        return stored

    old = None
    if isinstance(example, Difference):
        old = reference(baseline, example.baseline, "--baseline")
    return regression_test(example, reference(mechanism, example.mechanism, "--mechanism"), old)


def _write(shown: Shown, target: Path, source: Path | None) -> None:
    if os.path.exists(target):
        if not target.is_file():
            raise UsageError(f"cannot write {target}: it is a folder or a device; name a file")
        if source and source.exists() and target.samefile(source):
            raise UsageError(f"cannot write {target}: it is the counterexample itself")
    write_atomically(
        Path(os.path.realpath(target)) if os.path.islink(target) else target, bytes(shown)
    )
