"""From the search's answer to a result. Neither a rule nor a clash is taken on trust."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from auditor.claims.claim import Claim
from auditor.claims.specification import Specification
from auditor.designs.rule_file import RuleFile
from auditor.designs.search import Clash, Table, simplest_answers, why_not_listed
from auditor.engines.choice import decide, short_search
from auditor.evidence.documents import parse_json
from auditor.evidence.kinds import Impossibility
from auditor.evidence.reading import from_document
from auditor.evidence.writing import to_text
from auditor.model.calls import Call
from auditor.model.errors import NotSearched, Stopped, Undecided, UsageError
from auditor.model.exact import json_of
from auditor.model.names import Names
from auditor.model.problems import is_built_in
from auditor.question import asked
from auditor.runtime.loading.problems import blaming_problem
from auditor.runtime.loading.references import catalog
from auditor.runtime.mechanism import Mechanism
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.workers.child import note
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.case_text import demands_text
from auditor.verdicts.impossibility import A_BUG, NOT_IMPOSSIBLE, argued
from auditor.verdicts.results import Report, Result, Verdict

_NOT_LEAST = "it was not searched in full whether fewer of these properties also clash"
_QUICK_PROFILES = 50_000


@dataclass(frozen=True, kw_only=True)
class DesignResult(Result):
    """Whether a rule with the properties exists. `mechanism` is the name of the problem."""

    #: Those that were asked for or, in a refutation, a minimal subset of them that clashes.
    properties: tuple[str, ...] = ()
    #: In a refutation, how many profiles it takes.
    profiles: int | None = None
    #: The rules of the catalog that were proved to have all the properties.
    catalog: tuple[str, ...] = ()
    #: The rule that was proved, which every verb accepts, and the file that it was written to.
    rule: Callable[..., Any] | None = field(default=None, repr=False, compare=False)
    output: Path | None = None
    _file: RuleFile | None = field(default=None, repr=False, compare=False)
    #: The flags that name its size to another command.
    _flags: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | json_of(self, "properties profiles catalog output")


def blank_design(wanted: Specification) -> DesignResult:
    market = wanted.main
    sized = asked(n=market.n, k=market.size.k, params=wanted.question.params)
    return DesignResult(
        mechanism=market.problem.name,
        claim="design",
        n=market.n,
        params=market.params,
        properties=tuple(wanted.makers),
        _size=market.size_text,
        _proves=demands_text(wanted.claims[market], in_full=True),
        _covers=(*wanted.other_sizes(), *wanted.remarks()),
        _flags=tuple(sized.flags("n", "k", "params")),
    )


def refuted_by(example: Impossibility, blank: DesignResult) -> DesignResult:
    found = replace(blank, properties=example.properties, profiles=len(example.profiles))
    return replace(found, verdict=Verdict.REFUTED, _evidence=example)


def decide_design(wanted: Specification, reference: str, supervisor: Supervisor) -> DesignResult:
    """`reference` is how a file names the problem."""
    started, runs, result = time.monotonic(), supervisor.runs, blank_design(wanted)
    unlisted = why_not_listed(wanted)
    # Where the solver cannot give a rule, one from the catalog may still be proved.
    named = _from_catalog(wanted, supervisor, supervisor.remaining / 3) if unlisted else ()
    supervisor.question, supervisor.progress = f"{result.mechanism} ({result._size})", ""
    try:
        found, remark = (
            (catalog()[named[0]], None) if named else _searched(wanted, reference, supervisor)
        )
        if isinstance(found, Impossibility):
            result = replace(refuted_by(found, result), reason=remark)
        else:
            file = RuleFile(wanted, found)
            verdict = proved_of(wanted, rule := file.loaded(), supervisor)
            named = named or _from_catalog(wanted, supervisor, supervisor.timeout / 6)
            result = replace(result, verdict=verdict, catalog=named, rule=rule, _file=file)
    except Stopped as stop:
        so_far = ", with ".join(filter(None, [str(stop), supervisor.progress]))
        parts = [so_far, unlisted, *stop.advised("raise --timeout or lower -n")]
        reason, searched = "; ".join(filter(None, parts)), bool(supervisor.progress)
        result = replace(result, reason=reason, _stop=stop, _searched=searched)
    except Undecided as why:
        result = replace(result, reason=str(why), _searched=not isinstance(why, NotSearched))
    return replace(result, runs=supervisor.runs - runs, seconds=time.monotonic() - started)


def confirmed(wanted: Specification, reference: str, clash: Clash) -> Impossibility:
    """The clash, once the plain search has proved it from the text of its file."""
    market, stated = wanted.main, asked(**wanted.with_only(clash.properties).stated())
    profiles = [(wanted.market_of(profile), profile) for profile in clash.profiles]
    common = reference, market, Names.default(market), Call(clash.profiles[0])
    text = to_text(Impossibility(*common, clash.properties, stated, profiles))
    stored = from_document(parse_json(text), market.problem, market.purpose)
    assert isinstance(stored, Impossibility)
    if (example := argued(stored, wanted.makers)) is None:
        raise Undecided(f"the solver saw a clash, but {NOT_IMPOSSIBLE}; {A_BUG}")
    return example


def _searched(
    wanted: Specification, reference: str, supervisor: Supervisor
) -> tuple[Table | Impossibility, str | None]:
    """The answer, and any remark on it."""
    found: list[tuple[Table | Impossibility, str | None]] = []

    def search() -> None:
        with blaming_problem(wanted.main.problem):
            for answer in simplest_answers(wanted, note):
                if isinstance(answer, Clash):
                    remark = None if answer.is_least else _NOT_LEAST
                    note((confirmed(wanted, reference, answer), remark))
                else:
                    note((answer, None))

    def learn(news: str | tuple[Table | Impossibility, str | None]) -> None:
        if isinstance(news, str):
            supervisor.progress = news
        else:
            found.append(news)

    try:
        isolated(search, supervisor, learn)
    except Stopped:  # it may have been looking only for a simpler proof
        if not found:
            raise
    return found[-1]


def _checks(wanted: Specification, subject: Subject) -> Iterator[tuple[Claim, Rule]]:
    for market, claims in wanted.claims.items():
        rule = next(rules_for(subject, market.n, market.size.k, market.size.params))
        for claim in claims:
            yield wanted.makers[claim.name](claim.question, rule.market, False), rule


def proved_of(wanted: Specification, found: Mechanism[Any], supervisor: Supervisor) -> Verdict:
    """What `check` says of every claim. Raises `Undecided` unless it proves them all."""
    results = []
    for claim, rule in _checks(wanted, Subject(found, "rule")):
        results.append(result := decide(claim, rule, supervisor))
        if not result:
            why = result.reason
            if result.verdict is not Verdict.UNDECIDED:
                why = f"it {why or claim.breaks}; {A_BUG}"
            raise Undecided(f"a rule was found, but check did not prove {claim.name}: {why}")
    return Report(tuple(results)).verdict


def _from_catalog(wanted: Specification, supervisor: Supervisor, seconds: float) -> tuple[str, ...]:
    """Its rules that make no draws and are proved, in so many seconds, to have every claim."""
    market, candidates = wanted.main, {}
    for name, mechanism in catalog().items() if is_built_in(market.problem) else ():
        subject = Subject(mechanism, name, feasible=market.feasible)
        fits = market.kind.name in mechanism.kinds
        is_sure = mechanism.returns == "outcome" and not (subject.takes_rng or subject.uses_seed)
        if mechanism.problem is market.problem and fits and is_sure:
            candidates[name] = subject.taking(market.kind.name, None, False)
    found, aside = [], supervisor.aside(seconds)
    for at, (name, subject) in enumerate(candidates.items()):
        with aside.asking(name, aside.remaining / min(len(candidates) - at, 2)):
            if aside.remaining > 0 and _has_all(wanted, subject, aside):
                found.append(name)
    return tuple(found)


def _has_all(wanted: Specification, subject: Subject, supervisor: Supervisor) -> bool:
    try:
        checks = list(_checks(wanted, subject))
        is_large = not wanted.main.has_at_most(_QUICK_PROFILES)
        if is_large and any(short_search(*each, supervisor, 1) is not None for each in checks):
            return False
        return all(decide(*each, supervisor, hurried=True) for each in checks)
    except (UsageError, Undecided):  # it does not take this size or these parameters
        return False
