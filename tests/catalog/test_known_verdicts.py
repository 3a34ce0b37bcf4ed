"""Verdicts that a separate implementation gave, and counts made by brute force."""

import pytest

import auditor

SETTINGS = [{}, {"others": "truthful"}, {"others": "truthful", "ties": False}]


def sizes(table):
    for name, listed in table.items():
        for size in listed.split():
            n, _, k = size.partition("/")
            marks = [pytest.mark.soak] * (int(n) >= 8 and name != "serial_dictatorship")
            yield pytest.param(
                name, int(n), int(k) if k else None, id=f"{name}-{size}", marks=marks
            )


TRUTHFUL = {
    "serial_dictatorship": "8/4",
    "random_serial_dictatorship": "6/2 6/3 8/4",
    "hybrid_subgraph": "6/2 8/4",
    "dictator_tour": "6 7 8",
    "random_matching": "6/3",
    "random_clustering": "6/2",
}
MANIPULABLE = {
    "greedy_matching": "4/1 6/2",
    "greedy_subgraph": "4/2 6/4",
    "dictator_subgraph": "5/4 6/4",
    "greedy_clustering": "6/2",
    "greedy_tour": "4 5 6",
    "serial_subgraph": "5/4",
    "serial_clustering": "6/2",
    "serial_tour": "4",
}
ONLY_WITH_CYCLES = {"greedy_matching": "3/1 4/2 6/3", "greedy_random_mix": "4/2"}
IN_EXPECTATION = {"dictator_subgraph": "5/4", "greedy_random_split": "6/3", "stitched_tour": "6"}


def verdicts(name, n, k):
    results = [auditor.check(name, n, k, timeout=240, **s).results[0] for s in SETTINGS]
    assert all(r._model.admits(r._evidence.model) for r in results if r._evidence)
    return [result.verdict for result in results]


@pytest.mark.parametrize(("name", "n", "k"), list(sizes(TRUTHFUL)))
def test_proved_in_every_setting(name, n, k):
    assert verdicts(name, n, k) == ["proved"] * 3


@pytest.mark.soak
@pytest.mark.parametrize(("name", "n", "k"), list(sizes(MANIPULABLE)))
def test_refuted_in_every_setting(name, n, k):
    assert verdicts(name, n, k) == ["refuted"] * 3


@pytest.mark.soak
@pytest.mark.parametrize(("name", "n", "k"), list(sizes(ONLY_WITH_CYCLES)))
def test_greedy_perfect_matching_needs_truthful_others_and_no_ties(name, n, k):
    assert verdicts(name, n, k) == ["refuted", "refuted", "proved"]


@pytest.mark.parametrize(("name", "n", "k"), list(sizes(IN_EXPECTATION)))
def test_refuted_in_expectation(name, n, k):
    report = auditor.check(name, n, k, notion="expectation", others="truthful", ties=False)
    assert report.verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "n", "k", "manipulable", "profiles"),
    [
        ("deferred_acceptance", 4, None, 0, 16),
        ("deferred_acceptance", 6, None, 864, 46_656),
        ("boston", 3, 3, 36, 216),
        ("top_trading_cycles", 3, 3, 0, 216),
        ("plurality", 3, 3, 36, 216),
        ("borda", 2, 3, 14, 36),
    ],
)
def test_counts_in_other_markets(name, n, k, manipulable, profiles):
    [counted] = auditor.check(name, n, k, count=True).results
    assert (counted.manipulable, counted.profiles) == (manipulable, profiles)
    assert counted.verdict == ("refuted" if manipulable else "proved")
    assert auditor.check(name, n, k).verdict == counted.verdict
    if name == "deferred_acceptance":
        assert not any(counted.by_agent[: n // 2]), "proposers cannot gain"


@pytest.mark.soak
@pytest.mark.parametrize("name", ["top_trading_cycles", "random_priority", "random_dictator"])
def test_strategyproof_rules_of_other_markets(name):
    assert auditor.check(name, "2-5", timeout=240).verdict == "proved"
