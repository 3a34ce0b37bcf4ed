"""`inspect` against trying every report of every agent, by calling the mechanism directly."""

from fractions import Fraction
from itertools import permutations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import auditor
from auditor import mechanisms
from auditor.instances import rounds, searches
from auditor.model.calls import Call
from auditor.runtime.draws.lotteries import branches, lottery
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for

CASES = [
    ("greedy_matching", 5, 1),
    ("greedy_matching", 4, 2),
    ("greedy_matching", 3, 1),
    ("greedy_subgraph", 5, 4),
    ("dictator_subgraph", 5, 4),
    ("serial_clustering", 6, 2),
    ("greedy_tour", 5, None),
    ("serial_tour", 5, None),
    ("deferred_acceptance", 6, None),
    ("boston", 4, 3),
    ("boston", 3, 4),
    ("borda", 3, 4),
    ("plurality", 4, 3),
]
SEEDS = st.integers(0, 10**6)


@pytest.fixture(params=["listed", "lazy"])
def route(request, monkeypatch, tune):
    """These instances have few lies, so a tree is used only if it is asked for."""
    if request.param == "lazy":
        tune(route="tree")
        monkeypatch.setattr(searches, "RANDOM_PROFILES", 10)


def rule_for(mech, n, k):
    return next(rules_for(resolve(mech), n, k))


def instance(market, seed, weighed):
    """The data to inspect, its profile, and the ways in which each agent may value its options."""
    stream = Random(seed)
    agents = range(market.n)
    if not weighed:
        profile = [stream.sample(options, len(options)) for options in market.options]
        steps = [[dict.fromkeys(r[: t + 1], 1) for t in range(len(r))] for r in profile]
        return profile, profile, steps
    weights = {edge: Fraction(stream.randrange(12), 4) for edge in market.edges}
    values = [{o: weights[market.edge(a, o)] for o in market.options[a]} for a in agents]
    profile = [sorted(row, key=lambda option: -row[option]) for row in values]
    return dict(enumerate(values)), profile, [[row] for row in values]


def best_gains(market, profile, valuations, result_of):
    def worth(chances, agent, values):
        return sum(
            chance * values.get(option, 0)
            for outcome, chance in chances.items()
            for option in market.partners(outcome)[agent]
        )

    truth, gains = result_of(profile), []
    for agent, ranking in enumerate(profile):
        results = [
            result_of([*profile[:agent], list(lie), *profile[agent + 1 :]])
            for lie in permutations(ranking)
        ]
        gains.append(
            max(
                worth(result, agent, values) - worth(truth, agent, values)
                for result in results
                for values in valuations[agent]
            )
        )
    return gains


def direct(mech, market, **arguments):
    if "k" in mech._parameters:
        arguments["k"] = market.size.k
    return lambda profile: {market.problem.outcome(mech(profile, **arguments), market.size): 1}


def assert_agrees(report, gains, weighed):
    [result] = report.results
    assert [g.verdict for g in result.gains] == ["refuted" if g else "proved" for g in gains]
    assert [g.gain for g in result.gains] == (gains if weighed else [None] * len(gains))
    assert report.verdict == ("refuted" if any(gains) else "proved")


def layout(weighed):
    return {"layout": "weights" if weighed else "rankings", "jobs": 1, "timeout": 300}


@pytest.mark.parametrize(("weighed", "seed"), [(True, 1), (False, 2)])
@pytest.mark.parametrize(("name", "n", "k"), CASES)
def test_catalog_rules_with_a_seed(name, n, k, weighed, seed):
    mech, market = getattr(mechanisms, name), rule_for(name, n, k).market
    data, profile, valuations = instance(market, seed, weighed)
    gains = best_gains(market, profile, valuations, direct(mech, market, seed=seed))
    assert_agrees(auditor.inspect(mech, data, k, seed=seed, **layout(weighed)), gains, weighed)


def scrambler(problem, market, salt, depth, plain):
    """A rule whose outcome is any valid one, picked by a hash of the first `depth` choices."""
    outcomes = list(market.outcomes())

    def lazy(prefs):
        key = hash((salt, *(tuple(ranking[place] for place in range(depth)) for ranking in prefs)))
        return outcomes[key % len(outcomes)]

    def whole(prefs):
        return lazy([ranking for ranking in prefs if type(ranking) is not tuple])

    return auditor.mechanism(problem)(whole if plain else lazy)


@pytest.mark.parametrize(("name", "n", "k"), [CASES[i] for i in (1, 3, 6, 8, 11)])
@pytest.mark.usefixtures("route")
@settings(max_examples=2)
@given(seed=SEEDS, depth=st.integers(1, 3), weighed=st.booleans(), plain=st.booleans())
def test_arbitrary_rules_and_their_files(name, n, k, seed, depth, weighed, plain, tmp_path_factory):
    market, out = rule_for(name, n, k).market, tmp_path_factory.mktemp("out")
    mech = scrambler(market.problem, market, seed, depth, plain)
    data, profile, valuations = instance(market, seed, weighed)
    gains = best_gains(market, profile, valuations, direct(mech, market))
    assert_agrees(auditor.inspect(mech, data, k, out=out, **layout(weighed)), gains, weighed)
    assert len(list(out.iterdir())) == sum(gain > 0 for gain in gains)
    if any(gains):
        assert auditor.replay(out, mechanism=mech).verdict == "reproduced"


@auditor.mechanism("voting")
def uneven_draws(prefs, rng):
    """A lie changes how many options the same draw has."""
    voter = prefs[rng.randrange(len(prefs))]
    return voter[1] if rng.randrange(2 + prefs[0][0]) == 1 else prefs[1][0]


DRAWING = [(mechanisms.dictator_subgraph, 5, 4), (uneven_draws, 3, 3)]


@pytest.mark.parametrize(("mech", "n", "k"), DRAWING)
@pytest.mark.usefixtures("route")
@settings(max_examples=2)
@given(seed=SEEDS, weighed=st.booleans())
def test_in_expectation(mech, n, k, seed, weighed, tmp_path_factory):
    rule, out = rule_for(mech, n, k), tmp_path_factory.mktemp("out")
    data, profile, valuations = instance(rule.market, seed, weighed)
    gains = best_gains(rule.market, profile, valuations, lambda p: lottery(rule, p))
    report = auditor.inspect(mech, data, k, notion="expectation", out=out, **layout(weighed))
    assert_agrees(report, gains, weighed)
    if any(gains):
        assert auditor.replay(out, mechanism=mech).verdict == "reproduced"


@pytest.mark.usefixtures("route")
@settings(max_examples=3)
@given(seed=SEEDS, weighed=st.booleans())
def test_without_a_seed_every_draw_is_covered(seed, weighed, tmp_path_factory):
    rule, out = rule_for(uneven_draws, 3, 3), tmp_path_factory.mktemp("out")
    data, profile, valuations = instance(rule.market, seed, weighed)
    assert len(list(branches(rule, profile))) >= 6
    grid = [(Fraction(a, 3), Fraction(b, 12)) for a in range(3) for b in range(12)]
    each = [
        best_gains(rule.market, profile, valuations, lambda p, u=u: {rule.call(Call(p, u)): 1})
        for u in grid
    ]
    gains = [max(column) for column in zip(*each, strict=True)]
    assert_agrees(auditor.inspect(uneven_draws, data, out=out, **layout(weighed)), gains, weighed)
    if any(gains):
        assert auditor.replay(out, mechanism=uneven_draws).verdict == "reproduced"


@pytest.mark.usefixtures("route")
@pytest.mark.parametrize("seed", range(2))
def test_the_length_of_a_turn_changes_nothing(seed, monkeypatch):
    market = rule_for("greedy_tour", 5, None).market
    mech = scrambler("tour", market, seed, 3, plain=False)
    data = instance(market, seed, True)[0]
    whole = auditor.inspect(mech, data, **layout(True)).results[0].gains
    monkeypatch.setattr(rounds, "_LONGEST_TURN", 0)
    assert auditor.inspect(mech, data, layout="weights", jobs=2).results[0].gains == whole
    assert any(gain.lie for gain in whole)
