"""`auditor.show`."""

import base64
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from auditor.display import Displayed
from auditor.evidence.kinds import Counterexample, Difference, Impossibility
from auditor.evidence.store import blaming, write_file
from auditor.model.errors import UsageError, one_of
from auditor.report import markup
from auditor.report.arguments import argument_latex
from auditor.report.drawing.pictures import picture
from auditor.report.latex import latex
from auditor.report.pages import figure
from auditor.report.phrases import own_property
from auditor.report.regressions import regression_test
from auditor.report.stories import Story
from auditor.report.views import stories_in
from auditor.runtime.loading.references import Target, resolve
from auditor.runtime.loading.stored_names import refuse_unsafe, rules_in
from auditor.verdicts.stored import open_counterexample

#: Each form, with the suffix that asks for it.
FORMS = {
    "text": ".txt",
    "latex": ".tex",
    "pytest": ".py",
    "html": ".html",
    "svg": ".svg",
    "png": ".png",
    "pdf": ".pdf",
}


@dataclass(frozen=True)
class Shown:
    #: One of text, latex, pytest, html, svg, png and pdf.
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

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """How a notebook shows it."""
        if self.form == "png":
            return {"image/png": base64.b64encode(bytes(self)).decode(), "text/plain": str(self)}
        if self.form in ("html", "svg"):
            kind = "text/html" if self.form == "html" else "image/svg+xml"
            return {kind: str(self), "text/plain": repr(self)}
        return {"text/plain": str(self)}


def show(
    file: str | os.PathLike[str] | Displayed,
    as_: str | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    mechanism: Target | None = None,
    baseline: Target | None = None,
    property: Target | None = None,
) -> Shown:
    """A counterexample, from its file or a report, as text, latex, pytest, html, svg, png or pdf.

    It is also written to the file `out`, whose suffix gives the default form. `mechanism`,
    `baseline` and `property` replace those that the counterexample names. Raises `UsageError` for
    a bad file.
    """
    target = None if out is None else Path(out)
    form = _form_of(target) if as_ is None else as_
    one_of("form", form, FORMS)
    story = _opened(file, mechanism, property)
    if isinstance(story.example, Impossibility) and form not in ("text", "latex", "html"):
        raise UsageError(f"an impossibility is shown as text, latex or html, not as {form}")
    if form == "pytest":
        with blaming(story.file or Path("the counterexample")):
            content: str | bytes = _test(story.example, mechanism, baseline, property)
    else:
        content = _WRITERS[form](story)
    shown = Shown(form, content, target)
    if target is not None:
        if (
            story.file
            and story.file.exists()
            and os.path.exists(target)
            and target.samefile(story.file)
        ):
            raise UsageError(f"cannot write {target}: it is the counterexample itself")
        write_file(target, bytes(shown))
    return shown


_WRITERS: dict[str, Callable[[Story], str | bytes]] = {
    "text": lambda story: f"{story}\n",
    "latex": lambda story: _latex(story.example),
    "html": lambda story: markup.page(
        f"A counterexample for {story.example.mechanism}", figure(story)
    ),
    "svg": lambda story: picture(story.example, "svg").decode(),
    "png": lambda story: picture(story.example, "png"),
    "pdf": lambda story: picture(story.example, "pdf"),
}


def _latex(example: Counterexample) -> str:
    return argument_latex(example) if isinstance(example, Impossibility) else latex(example)


def _opened(given: object, mechanism: Target | None, predicate: Target | None) -> Story:
    if isinstance(given, str | os.PathLike):
        with blaming(source := Path(given)):
            return Story(open_counterexample(source, mechanism, predicate), source)
    if not hasattr(given, "verdict") or isinstance(given, Shown):
        raise UsageError(f"file must be a report or the path of a file, not {given!r:.40}")
    for example, file, _ in stories_in(given):
        return Story(example, file)
    raise UsageError(f"there is no counterexample to show; the verdict is {given.verdict}")


def _form_of(target: Path | None) -> str:
    if target is None or not target.suffix:
        return "text"
    for form, suffix in FORMS.items():
        if target.suffix.lower() == suffix:
            return form
    known = ", ".join(FORMS.values())
    raise UsageError(f"the suffix of {target} is none of {known}; choose the form with --as")


def _test(
    example: Counterexample,
    mechanism: Target | None,
    baseline: Target | None,
    predicate: Target | None,
) -> str:
    def reference(given: Target | None, stored: str, option: str) -> str:
        if callable(given):
            return resolve(given, assumed=example.market.problem.name).reference
        if given is not None:
            return os.fspath(given)
        # A file is data, so it cannot make a test load what replay would refuse to.
        refuse_unsafe(rules_in(stored), option)
        return stored

    others = {}
    if isinstance(example, Difference):
        others["baseline"] = reference(baseline, example.baseline, "--baseline")
    if named := own_property(example):
        others["property"] = reference(predicate, named, "--property")
    tested = reference(mechanism, example.mechanism, "--mechanism")
    return regression_test(example, tested, **others)
