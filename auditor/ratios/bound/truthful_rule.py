"""The best ratio of a truthful rule that makes no draws.

Ask for such a rule within a limit. If the two clash on some profiles, then on one of those every
truthful rule goes above the limit, so the next ratio that occurs there is a lower bound. That is
the next limit, until a rule is found.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial

from auditor.claims.lies.truthful import Truthful
from auditor.claims.properties.base import Property
from auditor.claims.properties.case import Case
from auditor.claims.specification import Specification
from auditor.designs.search import Search, Table, why_not_listed
from auditor.evidence.kinds import Finding
from auditor.model.abilities import is_able
from auditor.model.calls import Outcome, Rankings
from auditor.model.completeness import competes
from auditor.model.errors import Undecided
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.orders import mask_of
from auditor.model.valid_outcomes import knows_every_outcome
from auditor.model.weights import Model
from auditor.question import Question
from auditor.ratios.bound.adversary import Adversary, Arena, WeightVector
from auditor.ratios.bound.game import without_draws
from auditor.ratios.bound.orbits import renamings_of
from auditor.ratios.bound.search import BoundSoFar, arena_of, check_all_are_served, worst_profile
from auditor.verdicts.case_text import argument_of
from auditor.verdicts.cases import Cases
from auditor.verdicts.impossibility import A_BUG

Ratio = Fraction | float

_MOST_RENAMED = 150


class _Ratios:
    """The exact worst ratio of each outcome on each profile."""

    def __init__(self, arena: Arena, model: Model) -> None:
        self._arena, self._model = arena, model
        self._adversary = lru_cache(maxsize=4)(partial(Adversary, arena))
        self._renamings = renamings_of(arena.market, arena.menu)
        self._known: dict[tuple[Rankings, int], Ratio] = {}

    def worst(self, profile: Rankings, outcome: Outcome) -> tuple[Ratio, WeightVector | None]:
        """The ratio, with weights that reach it."""
        market = self._arena.market
        if not self._model.ties and self._arena.needs_ties(profile):  # it is never the truth
            return Fraction(1), None
        chosen = market.chosen(outcome)
        chances = [Fraction(edge in chosen) for edge in market.edges]
        share, weights = self._adversary(profile).least_share(chances)
        return 1 / share if share else math.inf, weights

    def of(self, profile: Rankings, outcome: Outcome) -> Ratio:
        """A renaming that keeps the edges and the outcomes also keeps the ratio."""
        market = self._arena.market
        key = profile, mask_of([market.edge_number[edge] for edge in market.chosen(outcome)])
        if key not in self._known:
            self._known[key], alike = self.worst(profile, outcome)[0], [key]
            for rankings, edges in alike:
                for each in self._renamings if len(alike) < _MOST_RENAMED else ():
                    moved = sorted(zip(each.to, rankings, strict=False))
                    renamed = tuple([tuple([each.options[o] for o in own]) for _, own in moved])
                    if (other := (renamed, each.mask(edges))) not in self._known:
                        self._known[other] = self._known[key]
                        alike.append(other)
        return self._known[key]


class _Within(Property):
    name = "within its ratio"
    meaning = "No weights that fit take the ratio above a limit"

    def __init__(
        self, ratios: _Ratios, limit: Ratio, question: Question, market: Market, has_draws: bool
    ) -> None:
        self._ratios, self._limit = ratios, limit
        super().__init__(question, market, has_draws)

    def failures(self, case: Case) -> Iterator[Finding]:
        if not competes(self.market, case.outcome):
            yield Finding(("It leaves someone out who could be served.",), {})
            return
        ratio = self._ratios.of(tuple(map(case.report, case.agents)), case.outcome)
        if ratio > self._limit:
            said = "unbounded" if ratio == math.inf else ratio
            yield Finding((f"Some weights that fit make its ratio {said}.",), {})


def best_truthful_rule(market: Market, model: Model) -> Iterator[BoundSoFar]:
    """The last step has a `rule`, whose ratio counts once `check` has proved it truthful."""
    arena = arena_of(market, model)
    if market.measure.is_cost:
        check_all_are_served(arena)
    # A rule that reads no ranking is truthful.
    yield (known := BoundSoFar(at_most=without_draws(arena, ()).at_most))
    is_sure = market.measure.is_cost or knows_every_outcome(market) or is_able(market, "election")
    if not is_sure:  # an outcome that was not found might deter a lie
        *_, plain = worst_profile(market, model, draws=False)
        yield (known := replace(plain, at_most=known.at_most, lotteries={}, progress=""))
    ratios, limit = _Ratios(arena, model), known.at_least
    while known.at_least < known.at_most:
        makers = {Truthful.name: Truthful, _Within.name: partial(_Within, ratios, limit)}
        wanted = Specification(market, makers, Question())  # type: ignore[arg-type]
        if unlisted := why_not_listed(wanted):
            yield (known := replace(known, progress=f"no upper end in reach: {unlisted}"))
        found = Search(wanted, lambda _: None).first()
        if isinstance(found, Table):
            reached = max(ratios.of(*each) for each in found.outcomes.items())
            if not all(competes(market, outcome) for outcome in set(found.outcomes.values())):
                raise Undecided(f"the rule that was found is not complete; {A_BUG}")
            yield replace(known, rule=(found, reached))
            return
        raised = _above(limit, wanted, found.profiles, ratios)
        limit = raised.at_least
        if is_sure:
            yield (known := replace(raised, at_most=known.at_most, progress=known.progress))


def _above(
    limit: Ratio, wanted: Specification, profiles: tuple[Rankings, ...], ratios: _Ratios
) -> BoundSoFar:
    cases = Cases(wanted, profiles)
    if (proof := cases.plainest_proof()) is None:
        raise Undecided(f"the solver saw a clash that a plain search does not; {A_BUG}")
    beyond = [
        (ratio, profile, weights or (), outcome)
        for profile in profiles
        for outcome in wanted.outcomes(profile)
        if competes(wanted.main, outcome)
        for ratio, weights in [ratios.worst(profile, outcome)]
        if ratio > limit
    ]
    least = min(ratio for ratio, *_ in beyond)
    within = wanted.claims[wanted.main][-1]
    below = "finite" if least == math.inf else f"below {least}"
    within.holds, within.breaks = f"keeps its ratio {below}", f"does not keep its ratio {below}"
    return BoundSoFar(
        at_least=least,
        threats=[(Fraction(1), profile, weights) for _, profile, weights, _ in beyond],
        answered=[outcome for *_, outcome in beyond],
        argument=argument_of(cases, proof, Names.default(wanted.main)),
    )
