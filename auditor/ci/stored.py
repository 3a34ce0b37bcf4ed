"""What the stored counterexamples say about a check, before any search."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

from auditor.api.checks import claims_at
from auditor.api.replays import Replayed
from auditor.ci.settings import Check
from auditor.claims.claim import Claim
from auditor.claims.registry import find_claim
from auditor.claims.specification import ABOUT_LIES, Specification
from auditor.designs.decision import blank_design, refuted_by
from auditor.evidence.documents import Document, parse_json, read_bytes
from auditor.evidence.kinds import (
    Counterexample,
    Failure,
    Impossibility,
    Manipulation,
    Shortfall,
    Violation,
)
from auditor.evidence.store import as_document, files_in
from auditor.model.errors import Fault, Unclear, Undecided, UsageError
from auditor.model.market import Market
from auditor.model.weights import Model, narrowest
from auditor.runtime.mechanism import declared_ratio
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.runs import InputMode
from auditor.verdicts.impossibility import NOT_IMPOSSIBLE, argued
from auditor.verdicts.results import RatioResult, Result, Verdict
from auditor.verdicts.settle import settle
from auditor.verdicts.stored import lasting_flaw, read_counterexample, rerun_clearly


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
                        documents[file] = as_document(content)
                        self.files.setdefault(file, Replayed(file, "unused"))
                except UsageError as error:
                    self.files[file] = Replayed(file, "invalid", str(error))
        return self._folders[folder]

    def decide(
        self, check: Check, rules: Sequence[Rule], folder: Path, supervisor: Supervisor
    ) -> Result | None:
        """The result of `check`, if one of the files that bear on it settles it."""
        claims: dict[Rule, Claim] = {}
        name = check.claim
        if check.verb == "check":
            name, make = find_claim(
                check.question.property, rules[0].market.problem, supervisor.timeout, check.folder
            )
            claims = {rule: claim for claim, rule in claims_at(rules, check.question, make)}
        found = [
            replace(result, claim=name)
            for file, example, rule in self._about(name, list(claims) or rules, folder)
            if (result := self._replay(file, example, rule, check, claims.get(rule), supervisor))
            is not None
        ]
        return min(found, key=lambda r: (r.verdict is not Verdict.FAULT, r.n), default=None)

    def clash(
        self, reference: str, sizes: Sequence[Specification], folder: Path, supervisor: Supervisor
    ) -> Result | None:
        """A refutation of a design, if the check's own claims still clash on a file's profiles."""
        main = sizes[0].main
        asked = Impossibility.kind, reference, main.feasible and main.feasible.name
        for file, document in self.read(folder).items():
            if tuple(map(document.get, ("kind", "mechanism", "feasible"))) != asked:
                continue
            try:
                example = read_counterexample(document, main.problem, main.purpose)
                assert isinstance(example, Impossibility)
                for wanted in (each for each in sizes if _is_about(example, each)):
                    if proved := isolated(partial(argued, example, wanted.makers), supervisor):
                        self.files[file] = Replayed(file, "reproduced")
                        return replace(
                            refuted_by(proved, blank_design(wanted)), counterexample=file
                        )
                    self.files[file] = Replayed(file, "fixed", NOT_IMPOSSIBLE)
            except UsageError as error:
                self.files[file] = Replayed(file, "invalid", str(error))
            except Undecided as reason:
                self.files[file] = Replayed(file, "undecided", str(reason))
        return None

    def _about(
        self, claim: str, rules: Sequence[Rule], folder: Path
    ) -> Iterator[tuple[Path, Counterexample, Rule]]:
        """The valid files of the same mechanism, problem, claim, size and parameters."""
        problem = rules[0].market.problem
        kind = {"truthful": Manipulation.kind, "ratio": Shortfall.kind}.get(claim, Violation.kind)
        asked, kinds = (rules[0].reference, problem.name), (kind, Failure.kind)
        for file, document in self.read(folder).items():
            subject = document.get("mechanism"), document.get("problem")
            if subject != asked or document.get("kind") not in kinds:
                continue
            try:
                example = read_counterexample(document, problem)
            except UsageError as error:
                self.files[file] = Replayed(file, "invalid", str(error))
                continue
            if isinstance(example, Violation) and example.claim != claim:
                continue
            for rule in rules:
                if _as_called(example.market) == _as_called(rule.market) and rule.market.covers(
                    example.call.profile
                ):
                    yield file, example, rule

    def _replay(
        self,
        file: Path,
        example: Counterexample,
        rule: Rule,
        check: Check,
        claim: Claim | None,
        supervisor: Supervisor,
    ) -> Result | None:
        supervisor.question, runs = str(file), supervisor.runs
        blank = _blank(check, rule)
        try:
            again = rerun_clearly(example, rule, supervisor)
        except Undecided as reason:
            if self.files[file].verdict == "unused":
                self.files[file] = Replayed(file, "undecided", str(reason))
            return None
        if again.reproduces:
            self.files[file] = Replayed(file, "reproduced")
            result = _decided(
                replace(blank, reason=again.detail), example, rule, check, claim, supervisor
            )
            runs = supervisor.runs - runs
            return None if result is None else replace(result, counterexample=file, runs=runs)

        if isinstance(example, Failure):
            self.files[file] = Replayed(file, "fixed", again.detail)
            return None

        def attempt(_: InputMode) -> Result:
            flaw = lasting_flaw(
                example, rule, None, supervisor, claim if _is_asked(example, claim) else None
            )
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
        return _decided(
            replace(result, _model=check.question.model),
            result._evidence,
            rule,
            check,
            claim,
            supervisor,
        )


def _blank(check: Check, rule: Rule) -> Result:
    market = rule.market
    kind = Result if check.verb == "check" else partial(RatioResult, measure=market.measure.name)
    return kind(
        mechanism=rule.reference,
        claim=check.claim,
        n=market.n,
        params=market.params,
        _model=check.question.model,
    )


def _as_called(market: Market) -> tuple[object, ...]:
    """The parameters are compared as text, since True == 1."""
    calling = market.kind, market.returns, market.global_random, market.measure
    return market.n, repr(market.params), *calling


def _is_about(example: Impossibility, wanted: Specification) -> bool:
    return (
        _as_called(example.market) == _as_called(wanted.main)
        and wanted.makers.keys() >= set(example.properties)
        and wanted.with_only(example.properties).stated() == example.question.given(*ABOUT_LIES)
    )


def _is_asked(example: Counterexample, claim: Claim | None) -> bool:
    """Whether the check asks about these liars, and judges a gain as the example does."""
    if claim is None or not isinstance(example, Violation):
        return False
    asked, stated = claim.question, example.question
    judged = {(each.sets, each.notion == "weak") for each in (asked, stated)}
    is_compared = claim.compares(example.call.profile, example.lies)
    return len(judged) == 1 and example.is_fixed == claim.is_fixed and is_compared


def _decided(
    blank: Result,
    example: Counterexample,
    rule: Rule,
    check: Check,
    claim: Claim | None,
    supervisor: Supervisor,
) -> Result | None:
    """What follows for `check` from an example that is known to reproduce."""
    if isinstance(example, Failure):
        return replace(blank, verdict=Verdict.FAULT, _evidence=example)
    if isinstance(example, Violation):
        # The check's own claim judges it afresh, under the check's model.
        with contextlib.suppress(Unclear):  # the search then decides
            if _is_asked(example, claim) and isinstance(
                lasting_flaw(example, rule, None, supervisor, claim), Violation
            ):
                return replace(blank, verdict=Verdict.REFUTED, _evidence=example)
        return None
    assert isinstance(example, Manipulation | Shortfall)
    # The instance itself is asked which model it fits; the file may state a wider one.
    fits = narrowest(example.market, example.weights, example.call.profile, example.model.notion)
    if not check.question.model.admits(fits):
        return None
    if isinstance(example, Manipulation):
        is_compared = claim and claim.compares(example.call.profile, example.lies)
        if check.question.notion == "weak" or not is_compared:
            return None
        # A lie that pays on average pays for some draws. The converse needs there to be no draws.
        random = rule.takes_rng or rule.uses_seed
        if random and (fits.notion, check.question.model.notion) == ("universal", "expectation"):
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
        return declared_ratio(rule.subject.mechanism, rule.market.size, check.question.model.metric)
    return check.ratio
