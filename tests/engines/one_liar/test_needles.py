"""Flaws that sampling would miss, and the places where the settings part ways."""

import pytest

import auditor
from auditor import mechanism
from auditor.model.calls import Call
from auditor.model.orders import starting_with
from auditor.model.weights import Model
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.solvers.weight_query import Lead, WeightQuery

TARGET = [[(agent + step) % 6 for step in (3, 1, 5, 2, 4)] for agent in range(6)]


def entry_by_entry(prefs):
    return all(prefs[i][place] == TARGET[i][place] for i in range(6) for place in range(5))


@pytest.mark.parametrize("matches", [entry_by_entry, lambda prefs: prefs == TARGET])
def test_one_profile_in_three_trillion(matches):
    @mechanism("matching")
    def rule(prefs):
        return [] if matches(prefs) else [(0, prefs[0][0])]

    [result] = auditor.check(rule, 6).results
    assert result.verdict == "refuted"
    assert list(map(list, result._evidence.call.profile)) == TARGET


@pytest.mark.parametrize("notion", ["universal", "expectation"])
@pytest.mark.parametrize(
    "rare",
    [
        lambda rng: rng.randrange(10_000) == 7_777,
        lambda rng: rng.random() < 1e-4,
        lambda rng: 0.5 < rng.random() < 0.5 + 1e-9,
        lambda rng: rng.choices([False, True, False], [5_000, 1, 4_999])[0],
    ],
)
def test_one_draw_in_ten_thousand(rare, notion):
    @mechanism("matching")
    def rule(prefs, rng):
        return [(0, prefs[0][1])] if rare(rng) else [(1, 2)]

    assert auditor.check(rule, 3, notion=notion, timeout=240).verdict == "refuted"


@pytest.mark.parametrize("engine", ["search", "exhaustive"])
@pytest.mark.parametrize(("chance", "verdict"), [(1 / 2, "proved"), (0.499999, "refuted")])
def test_truthful_in_expectation_only(engine, chance, verdict):
    @mechanism("matching")
    def rule(prefs, rng):
        return [(0, prefs[0][0 if rng.random() < chance else 1])]

    assert auditor.check(rule, 3, engine=engine).verdict == "refuted"
    assert auditor.check(rule, 3, engine=engine, notion="expectation").verdict == verdict


@pytest.mark.parametrize("engine", ["search", "exhaustive"])
def test_truth_and_lie_share_one_uniform_number(engine):
    """Option 0 of 2 and option 0 of 3 overlap only in part, and the rest is the gain."""

    @mechanism("matching")
    def rule(prefs, rng):
        return [(0, 1)] if rng.randrange(1 + prefs[0][0]) == 0 else []

    [result] = auditor.check(rule, 3, engine=engine).results
    [u] = result._evidence.call.draws
    assert 1 / 3 < u < 1 / 2


def test_the_metric_can_forbid_a_lie():
    """To trade 2 and 3 for 1, agent 0 needs w01 > w02 + w03. But w01 <= w02 + w12, w12 <= w03."""
    [rule] = rules_for(resolve("greedy_matching"), 4, 2)
    starts = [(1,), (0,), (3, 1), (0, 2)]
    orders = tuple(starting_with(s, o, 4) for s, o in zip(starts, rule.market.options, strict=True))
    lead = Lead(0, orders, orders[0], {1: 1, 2: -1, 3: -1}, Call(()))

    def pays(**model):
        return WeightQuery(rule.market, Model(**model)).pays(lead)

    assert not pays(others="truthful")
    assert pays(others="truthful", metric=False)
    assert pays(others="any")


@pytest.mark.soak
@pytest.mark.parametrize(("name", "k"), [("greedy_tour", None), ("greedy_matching", 5)])
def test_a_refutation_at_twenty_agents(name, k):
    report = auditor.check(name, 20, k, others="truthful", ties=False, timeout=240)
    assert report.verdict == "refuted"


def test_the_exhaustive_engine_refuses_with_the_count():
    [result] = auditor.check("serial_dictatorship", 6, 3, engine="exhaustive").results
    assert (result.verdict, result.runs) == ("undecided", 0)
    assert "2,985,984,000,000 profiles" in result.reason
