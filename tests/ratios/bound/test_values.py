"""Each answer is checked by means that share nothing with the game: hand arithmetic, and Z3."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, permutations, product

import pytest

import auditor
from auditor.model.market import Market
from auditor.model.metric import shortcut
from auditor.model.problems import PROBLEMS
from auditor.model.weights import Model, misranked, surely, welfare
from auditor.ratios.bound.search import one_profile
from auditor.solvers.reals import Reals
from auditor.solvers.rows import metric_rows

SIZES = [
    ("matching", 5, 2),
    ("subgraph", 5, 3),
    ("clustering", 6, 2),
    ("tour", 5, None),
    ("two-sided", 6, None),
    ("assignment", 3, 4),
    ("voting", 5, 3),
]


def market_of(problem, n, k):
    return Market(PROBLEMS[problem] if isinstance(problem, str) else problem, auditor.Size(n, k))


def only(*arguments, **options):
    [result] = auditor.bound(*arguments, timeout=300, **options).results
    assert result.verdict == "proved" and result.at_least == result.at_most, result
    return result


def every_profile(market):
    return list(product(*(permutations(options) for options in market.options)))


def cone(market, profile, metric):
    count, rows = metric_rows(market.edges, market.nodes) if metric else (len(market.edges), [])
    for agent, ranking in enumerate(profile):
        edges = [market.edge_number[market.edge(agent, option)] for option in ranking]
        rows += [({a: 1, b: -1}, 0) for a, b in zip(edges, edges[1:], strict=False)]
    return count, rows


def forced(market, profile, threats, metric):
    """The ratio that these weightings force on any lottery."""
    outcomes, best, average = list(market.outcomes()), 0, defaultdict(Fraction)
    for chance, weights in threats:
        assert chance > 0 and min(weights.values()) >= 0
        assert not any(misranked(market, weights, a, ranking) for a, ranking in enumerate(profile))
        assert not (metric and shortcut(market, weights))
        best += chance * max(welfare(market, weights, surely(o)) for o in outcomes)
        for edge, weight in weights.items():
            average[edge] += chance * weight
    return best / max(welfare(market, average, surely(o)) for o in outcomes) if threats else 1


def reaches(market, profile, lottery, ratio, metric):
    assert sum(lottery.values()) == 1 and min(lottery.values()) > 0
    reals = Reals(*cone(market, profile, metric))
    for rival in market.outcomes():
        excess = defaultdict(Fraction, {market.edge_number[e]: 1 for e in market.chosen(rival)})
        for outcome, chance in lottery.items():
            for edge in market.chosen(outcome):
                excess[market.edge_number[edge]] -= ratio * chance
        if reals.feasible([(excess, 1)]):
            return False
    return True


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize(("problem", "n", "k"), SIZES)
def test_every_standing_on_a_profile_holds_and_the_last_is_tight(problem, n, k, metric):
    market, rng = market_of(problem, n, k), random.Random(f"{problem} {metric}")
    for cycles in (False, False, True):
        place = {edge: rng.random() for edge in market.edges}
        profile = tuple(
            tuple(sorted(own, key=lambda o: place[market.edge(a, o)] + cycles * rng.random() / 3))
            for a, own in enumerate(market.options)
        )
        for known in one_profile(market, Model(metric=metric), profile):
            threats = [
                (chance, dict(zip(market.edges, map(Fraction, weights), strict=True)))
                for chance, _, weights in known.threats
            ]
            assert forced(market, profile, threats, metric) == known.at_least
            if known.lotteries:
                assert reaches(market, profile, known.lotteries[profile], known.at_most, metric)
        assert known.at_least == known.at_most


@pytest.mark.parametrize(("n", "k"), [(4, 2), (6, 2), (6, 3), (8, 2), (8, 4), (9, 3)])
def test_clusters_force_the_ratio_of_the_paper(n, k):
    rankings = {
        f"v{a}": [f"v{b}" for b in sorted(set(range(n)) - {a}, key=lambda b: b // k != a // k)]
        for a in range(n)
    }
    result = only("subgraph", rankings, k=k)
    assert result.at_least == Fraction(2 * (n // k), n // k + 1)
    threats = [(weighting.chance, weighting.weights) for weighting in result.weightings]
    assert forced(market_of("subgraph", n, k), result.rankings, threats, True) == result.at_least


class Favoured(auditor.Problem):
    """One pair is chosen, or both pairs of agent 0. So agent 0 is unlike the others."""

    def outcome(self, returned, size):
        pairs = tuple(sorted(map(tuple, returned)))
        if pairs not in self.outcomes(size):
            raise ValueError("it is not offered")
        return pairs

    def edges(self, outcome, size):
        return outcome

    def outcomes(self, size):
        return [((1, 2),), ((0, 1),), ((0, 2),), ((0, 1), (0, 2))]


SMALL = [("matching", 3, 1), ("two-sided", 4, None), ("voting", 2, 3), ("assignment", 3, 2)]


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize(("problem", "n", "k"), [*SMALL, (Favoured(), 3, None)])
def test_symmetry_loses_no_profile(problem, n, k, metric):
    market, model = market_of(problem, n, k), Model(metric=metric)
    each = {p: list(one_profile(market, model, p))[-1].at_most for p in every_profile(market)}
    result = only(problem, n=n, k=k, metric=metric)
    assert result.at_least == max(each.values()) == each[result.rankings]
    assert reaches(market, result.rankings, result.lottery, result.at_most, metric)


def a_truthful_mechanism_reaches(market, outcomes, ratio, metric):
    """One formula over every profile and every lie, with no symmetry."""
    numbers, rows = defaultdict(lambda: len(numbers)), []

    def chance_of(profile, edges):
        counts = {o: len(market.chosen(o) & set(edges)) for o in outcomes}
        return {numbers[profile, o]: count for o, count in counts.items()}

    for profile in every_profile(market):
        rows += [({numbers[profile, o]: s for o in outcomes}, s) for s in (1, -1)]
        count, inequalities = cone(market, profile, metric)
        for rival, v in product(market.outcomes(), range(count)):
            edges = market.edges[v : v + 1]
            form = {x: ratio * c for x, c in chance_of(profile, edges).items()}
            for i, (terms, _) in enumerate(inequalities):
                form[numbers[profile, rival, i]] = -terms.get(v, 0)
            rows.append((form, len(market.chosen(rival) & set(edges))))
        for agent, truth in enumerate(profile):
            for lie, top in product(permutations(truth), range(len(truth))):
                edges = [market.edge(agent, option) for option in truth[: top + 1]]
                lied = chance_of((*profile[:agent], lie, *profile[agent + 1 :]), edges)
                if lie != truth:
                    rows.append((chance_of(profile, edges) | {x: -c for x, c in lied.items()}, 0))
    return Reals(len(numbers)).feasible(({x: c for x, c in f.items() if c}, b) for f, b in rows)


@pytest.mark.parametrize(
    ("problem", "n", "k", "metric"),
    [("matching", 3, 1, True), ("matching", 3, 1, False), ("two-sided", 4, None, False),
     ("voting", 2, 3, False), ("voting", 3, 2, True)],
)  # fmt: skip
def test_the_truthful_bound_is_that_of_one_plain_formula(problem, n, k, metric):
    market = market_of(problem, n, k)
    outcomes = set(market.outcomes())
    if problem != "voting":
        outcomes = {part for o in outcomes for size in range(3) for part in combinations(o, size)}
    ratio = only(problem, n=n, k=k, truthful=True, metric=metric).at_least
    assert a_truthful_mechanism_reaches(market, sorted(outcomes), ratio, metric)
    less = ratio - Fraction(1, 10**12)
    assert not a_truthful_mechanism_reaches(market, sorted(outcomes), less, metric)


@pytest.mark.soak
def test_the_truthful_mechanism_for_four_agents_passes_our_own_audit():
    assert only("matching", n=4).at_least == Fraction(5, 4)
    result = only("matching", n=4, truthful=True)
    assert result.at_least == Fraction(5, 4) and result.lottery is None
    table = {}
    for (profile, lottery), to in product(result.lotteries.items(), permutations(range(4))):
        renamed = tuple(tuple(to[b] for b in profile[to.index(a)]) for a in range(4))
        pairs = [[(to[a], to[b]) for a, b in outcome] for outcome in lottery]
        table[renamed] = pairs, list(lottery.values())

    @auditor.mechanism("matching")
    def best(prefs, rng):
        return rng.choices(*table[tuple(map(tuple, prefs))])[0]

    assert len(table) == 6**4
    assert auditor.check(best, 4, notion="expectation", engine="exhaustive", timeout=300)
    assert auditor.ratio(best, 4, claim="5/4", timeout=300, jobs=1)


def test_without_ties_the_weightings_may_be_only_limits():
    untied = only("matching", n=4, truthful=True, ties=False)
    assert (untied.at_least, untied.attained) == (Fraction(5, 4), None)


class Perfect(auditor.Problem):
    """Perfect matchings only. The engine cannot know that no smaller one is valid."""

    def outcome(self, returned, size):
        if returned not in self.outcomes(size):
            raise ValueError("it is not perfect")
        return returned

    def edges(self, outcome, size):
        return outcome

    def outcomes(self, size):
        return [((0, 1), (2, 3)), ((0, 2), (1, 3)), ((0, 3), (1, 2))]


def test_withholding_partners_helps_so_it_is_never_ruled_out_on_trust():
    matching = only("matching", n=4, truthful=True, metric=False)
    assert any(len(outcome) < 2 for lottery in matching.lotteries.values() for outcome in lottery)
    [own] = auditor.bound(Perfect, n=4, truthful=True, metric=False, timeout=300).results
    assert own.verdict == "undecided" and "leaves out" in own.reason
    assert matching.at_least == own.at_least == Fraction(19, 11) < own.at_most == Fraction(7, 4)
