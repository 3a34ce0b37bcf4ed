"""A rule that draws one of several rules, and runs that."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from auditor.model.calls import Call
from auditor.model.errors import Fault, UsageError
from auditor.model.exact import exact
from auditor.model.market import Market
from auditor.model.params import read_params
from auditor.model.purpose import Purpose
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import Returned
from auditor.model.sizes import Sizes
from auditor.model.traits import traits_of
from auditor.question import Question
from auditor.runtime.draws.rng import Draws
from auditor.runtime.loading.references import mixed_options, mixed_parts
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import at_shared_sizes, rule_at, rules_for
from auditor.runtime.source import JointSource, Source
from auditor.runtime.subject import Subject

_MOST_COMPARED = 20_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Mixture(Subject):
    """Its `mechanism` is that of its first part, and only says what the problem is."""

    subjects: tuple[Subject, ...]
    chances: tuple[Fraction, ...]

    @staticmethod
    def of(subjects: Sequence[Subject], chances: Sequence[Fraction]) -> "Mixture":
        terms = (f"{p} {each.reference}" for p, each in zip(chances, subjects, strict=True))
        # Replay must call each rule as this did, where an option has overruled its decorator.
        options = {
            f" --returns {s.interface[1]}"
            for s in subjects
            if s.interface[1] != s.mechanism.returns
        }
        is_global = any(s.interface[2] and not s.mechanism.global_random for s in subjects)
        ending = "".join([*options, " --global-random" if is_global else ""])
        mechanism, reference = subjects[0].mechanism, " + ".join(terms) + ending
        return Mixture(mechanism, reference, subjects=tuple(subjects), chances=tuple(chances))

    @property
    def parts(self) -> tuple[Subject, ...]:
        return self.subjects

    @cached_property
    def source(self) -> Source:
        return JointSource([each.source for each in self.subjects])

    @cached_property
    def uses_seed(self) -> bool:
        return any(each.uses_seed for each in self.subjects)

    @property
    def takes_rng(self) -> bool:
        return True


class MixedRule(Rule):
    """Its first draw picks the rule. What that returns is put in a form that all of them share."""

    def __init__(self, rules: Sequence[Rule], chances: Sequence[Fraction]) -> None:
        super().__init__(Mixture.of([rule.subject for rule in rules], chances), _market_of(rules))
        self._is_simple = self._exact_lists = False
        drawn = [(rule, chance) for rule, chance in zip(rules, chances, strict=True) if chance]
        self._rules = [Rule(rule.subject, rule.market) for rule, _ in drawn]
        scale = math.lcm(*(chance.denominator for chance in chances))
        ends = range(len(drawn) + 1)
        self._cuts = tuple(int(scale * sum(chance for _, chance in drawn[:end])) for end in ends)
        self._converted: dict[tuple[Rule, Returned], Returned] = {}
        for rule in self._rules:  # a fault is one of the mixture, whose draws lead to it
            rule.reference = self.reference

    def invoke(
        self, entries: list[Any], rng: Draws | None, seed: int | None, describe: Callable[[], Call]
    ) -> Returned:
        assert rng is not None
        self.check_input(describe)
        rule = self._rules[rng._pick_between(self._cuts)]
        self.calls += 1
        if rule._exact_lists:
            entries = rule.lists(tuple(entries))
        try:
            returned = rule.invoke(entries, rng if rule.takes_rng else None, seed, describe)
        except Fault as fault:
            fault.mechanism = self.reference
            raise
        floats, rule.floats_seen = rule.floats_seen, set()
        self._note_floats(list(floats))
        if (
            rule.market.returns is self.market.returns
            and rule.market.problem is self.market.problem
        ):
            return returned
        if (rule, returned) not in self._converted:
            self._converted[rule, returned] = _converted(returned, rule.market, self.market)
        return self._converted[rule, returned]


def _market_of(rules: Sequence[Rule]) -> Market:
    first, params = rules[0].market, dict[str, Any]()
    for market in (rule.market for rule in rules):
        is_same = market.problem is first.problem and not (market.feasible or first.feasible)
        if not (is_same or market is first) and _outline(market) != _outline(first):
            if market.problem is first.problem:
                raise UsageError("the rules differ in which outcomes are feasible")
            raise UsageError(f"the rules define {first.problem.name} differently")
        for name, value in market.size.params.items():
            if params.setdefault(name, value) != value:
                raise UsageError(
                    f"the rules have other defaults for {name}; use --param {name}=VALUE"
                )
    kinds = {rule.market.returns for rule in rules}
    shared = "lottery" if all(kind.has_outcomes for kind in kinds) else "chances"
    returns = "outcome" if all(kind.is_one_outcome for kind in kinds) else shared
    size = replace(first.size, params=params)
    requires = tuple(each for rule in rules for each in rule.market.requires)
    purpose = Purpose(first.feasible, requires) if first.feasible or requires else None
    return Market(first.problem, size, first.kind.name, returns, False, first.measure.name, purpose)


def _outline(market: Market) -> object:
    """All that a ratio rests on of a user's problem, where two rules each have their own."""
    listed = list(zip(range(_MOST_COMPARED + 1), market.outcomes(), strict=False))
    if len(listed) > _MOST_COMPARED:
        raise UsageError(
            f"{market.problem.name} has too many outcomes to tell whether the rules define it "
            "alike; put them in one file, and give them the same instance of it"
        )
    return market.options, {market.chosen(outcome) for _, outcome in listed}


def _converted(returned: Returned, old: Market, new: Market) -> Returned:
    number = float if old.returns.floats(returned) is Floats.INEXACT else Fraction
    value: Any = returned
    if not new.returns.has_outcomes:
        value = [{o: number(p) for o, p in share.terms} for share in old.shares(returned)]
    elif new.returns.is_random:
        value = {outcome: number(p) for outcome, p in old.returns.outcomes(returned).items()}
    try:
        converted = new.returns.read(value, new.problem, new.size)
    except ValueError as error:
        raise UsageError(f"the rules define {new.problem.name} differently: {error}") from None
    if number is Fraction and new.edge_chances(converted) != old.edge_chances(returned):
        raise UsageError(f"the rules define {new.problem.name} differently")
    return converted


def rules_to_mix(
    subjects: Sequence[Subject], n: Sizes, k: int | None, params: Mapping[str, object] | None
) -> Iterator[list[Rule]]:
    """The rules at each size that suits them all. A parameter goes to those that take it."""
    given = read_params(params)

    def takers(name: str) -> Sequence[Subject]:
        is_the_problems = name in traits_of(subjects[0].mechanism.problem).defaults
        found = [s for s in subjects if name in s.mechanism._parameters or s.mechanism._takes_any]
        return subjects if is_the_problems or not found else found

    listings = [
        rules_for(each, n, k, {p: v for p, v in given.items() if each in takers(p)})
        for each in subjects
    ]
    return at_shared_sizes(listings, "all the rules")


def loaded(reference: str, load: Callable[[str], Subject]) -> Subject:
    """What a stored file names: one mechanism, or a mixture of several."""
    if not (parts := mixed_parts(reference)):
        return load(reference)
    chances = [exact(chance, "a chance") for chance, _ in parts]
    if sum(chances) != 1:
        raise UsageError(f"the chances of its rules add up to {sum(chances)}, not 1")
    _, returns, is_global = mixed_options(reference)
    calling = Question(reports="strict", returns=returns, global_random=is_global)
    subjects = [load(part).taking(calling.reports, calling.returns, is_global) for _, part in parts]
    return Mixture.of(subjects, chances)


def stored_rule(subject: Subject, market: Market) -> Rule:
    """`rule_at`, for whatever `loaded` gives."""
    if not isinstance(subject, Mixture):
        return rule_at(subject, market)
    parts = [each.measured_by(market.measure.name) for each in subject.parts]
    [rules] = rules_to_mix(parts, market.n, market.size.k, market.size.params)
    return MixedRule(rules, subject.chances)
