"""What the stored counterexamples say about a check, before any search."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from auditor.api.replays import Replayed
from auditor.claims.flaws import lasting_flaw
from auditor.claims.results import RatioResult, Result, Verdict
from auditor.claims.settle import settle
from auditor.evidence.documents import Document, check_header, parse_json, read_bytes
from auditor.evidence.kinds import Counterexample, Failure, Manipulation, Shortfall
from auditor.evidence.reading import from_document
from auditor.evidence.rerun import rerun
from auditor.evidence.store import files_in
from auditor.evidence.writing import FORMAT, VERSION
from auditor.explore.runs import Reading
from auditor.gating.settings import Check
from auditor.model.errors import Fault, Undecided, UsageError
from auditor.model.mechanism import declared_ratio
from auditor.model.rule import Rule
from auditor.model.weights import Model, narrowest
from auditor.workers.supervisor import Supervisor


class Store:
    """The files in some folders. Only the checks say which code is run; a file never does."""

    def __init__(self) -> None:
        self._folders: dict[Path, dict[Path, Document]] = {}
        #: Each file is `reproduced`, `fixed`, `changed`, `undecided`, `invalid` or `unused`.
        self.files: dict[Path, Replayed] = {}

    def read(self, folder: Path) -> dict[Path, Document]:
        if folder not in self._folders:
            self._folders[folder] = documents = {}
            for file in filter(Path.is_file, files_in(folder) if folder.is_dir() else ()):
                try:
                    content = parse_json(read_bytes(file))
                    if not isinstance(content, dict) or content.get("format") != "auditor-sketch":
                        documents[file] = check_header(content, FORMAT, VERSION)
                        self.files.setdefault(file, Replayed(file, "unused"))
                except UsageError as error:
                    self.files[file] = Replayed(file, "invalid", str(error))
        return self._folders[folder]

    def decide(
        self, check: Check, rules: Sequence[Rule], folder: Path, supervisor: Supervisor
    ) -> Result | None:
        """The result of `check`, if one of the files that bear on it settles it."""
        found = [
            result
            for file, example, rule in self._about(check, rules, folder)
            if (result := self._replay(file, example, rule, check, supervisor)) is not None
        ]
        return min(found, key=lambda r: (r.verdict is not Verdict.FAULT, r.n), default=None)

    def _about(
        self, check: Check, rules: Sequence[Rule], folder: Path
    ) -> Iterator[tuple[Path, Counterexample, Rule]]:
        """The valid files of the same mechanism, problem, claim, size and parameters."""
        problem = rules[0].market.problem
        kinds = (Failure.kind, (Manipulation if check.claim == "truthful" else Shortfall).kind)
        for file, document in self.read(folder).items():
            subject = document.get("mechanism"), document.get("problem")
            if subject != (rules[0].reference, problem.name) or document.get("kind") not in kinds:
                continue
            try:
                example = from_document(document, problem)
            except UsageError as error:
                self.files[file] = Replayed(file, "invalid", str(error))
                continue
            # Compared as text, since True == 1.
            size = example.market.n, repr(example.market.params)
            for rule in rules:
                if size == (rule.market.n, repr(rule.market.params)):
                    yield file, example, rule

    def _replay(
        self, file: Path, example: Counterexample, rule: Rule, check: Check, supervisor: Supervisor
    ) -> Result | None:
        supervisor.question, runs = str(file), supervisor.runs
        blank = _blank(check, rule)
        try:
            again = rerun(example, rule, supervisor)
        except Undecided as reason:
            if self.files[file].verdict == "unused":
                self.files[file] = Replayed(file, "undecided", str(reason))
            return None
        if again.reproduces:
            self.files[file] = Replayed(file, "reproduced")
            result = _decided(replace(blank, reason=again.detail), example, rule, check)
            runs = supervisor.runs - runs
            return None if result is None else replace(result, counterexample=file, runs=runs)

        if isinstance(example, Failure):
            self.files[file] = Replayed(file, "fixed", again.detail)
            return None

        def attempt(_: Reading) -> Result:
            flaw = lasting_flaw(example, rule, None, supervisor)
            if isinstance(flaw, Failure):
                raise Fault(flaw.cause, flaw.message, flaw.mechanism, flaw.call)
            # Whether it fits the check's own model is asked below.
            return replace(blank, _evidence=flaw, _model=Model(metric=False))

        # The runs are not the file's, yet its instance may expose the new code just as well.
        result = settle(blank, [rule], supervisor, attempt)
        if result._evidence is None:
            fate = "fixed" if result.reason is None else "undecided"
            self.files[file] = Replayed(file, fate, result.reason or again.detail)
            return None
        self.files[file] = Replayed(file, "changed", again.detail)
        return _decided(replace(result, _model=check.model), result._evidence, rule, check)


def _blank(check: Check, rule: Rule) -> Result:
    market = rule.market
    return (Result if check.claim == "truthful" else RatioResult)(
        mechanism=rule.reference,
        claim=check.claim,
        n=market.n,
        params=market.params,
        _model=check.model,
    )


def _decided(blank: Result, example: Counterexample, rule: Rule, check: Check) -> Result | None:
    """What follows for `check` from an example that is known to reproduce."""
    if isinstance(example, Failure):
        return replace(blank, verdict=Verdict.FAULT, _evidence=example)
    assert isinstance(example, Manipulation | Shortfall)
    # The instance itself is asked which model it fits; the file may state a wider one.
    fits = narrowest(example.market, example.weights, example.call.profile, example.model.notion)
    if not check.model.admits(fits):
        return None
    if isinstance(example, Manipulation):
        # A lie that pays on average pays for some draws. The converse needs there to be no draws.
        random = rule.takes_rng or rule.uses_seed
        if random and (fits.notion, check.model.notion) == ("universal", "expectation"):
            return None
        return replace(blank, verdict=Verdict.REFUTED, _evidence=example)
    limit = _limit(check, rule)
    if not isinstance(limit, Fraction) or example.ratio <= limit:
        return None
    assert isinstance(blank, RatioResult)
    broken = replace(example, claim=limit)
    return replace(blank, verdict=Verdict.REFUTED, at_least=example.ratio, _evidence=broken)


def _limit(check: Check, rule: Rule) -> Fraction | float | str | None:
    """An instance above this ratio settles the check. A value that holds needs a search."""
    if check.value is not None:
        return check.value
    if check.ratio == "declared":
        return declared_ratio(rule.subject.mechanism, rule.market.size, check.model.metric)
    return check.ratio
