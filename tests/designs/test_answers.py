"""The known answers, and the answers that trying every rule gives."""

import itertools
import json
import random

import pytest

import auditor
from auditor.claims.registry import CLAIMS
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.reference.market import Market
from auditor.reference.properties import failing
from auditor.reference.table import Table

SHORT, APPROVAL = {"reports": "short"}, {"reports": "approval", "params": {"size": 3}}
slow = pytest.mark.soak

RULES = [
    ("voting", 2, 3, "truthful,efficient", {}, ()),
    ("voting", 3, 2, "truthful,efficient,anonymous,neutral", {}, ("plurality", "borda")),
    pytest.param("voting", 5, 3, "efficient,anonymous,neutral", {}, (), marks=slow),
    ("voting", 2, 3, "truthful,condorcet", {}, ()),
    ("two-sided", 4, None, "truthful,stable", SHORT | {"liars": "first"}, ("deferred_acceptance",)),
    ("two-sided", 4, None, "truthful,stable", {}, ("deferred_acceptance",)),
    pytest.param("school-choice", 3, 2, "stable,truthful", {}, ("student_proposing",), marks=slow),
]
#: With the number of profiles, where the literature or a plain count gives the least.
IMPOSSIBLE = [
    ("voting", 2, 3, "truthful,efficient,anonymous", {}, None),
    pytest.param("voting", 3, 4, "truthful,efficient,anonymous", {}, None, marks=slow),
    ("voting", 2, 3, "efficient,anonymous,neutral", {}, 2),
    ("voting", 3, 3, "truthful,condorcet", {}, 4),
    ("two-sided", 4, None, "truthful,stable", SHORT, 3),
    ("two-sided", 6, None, "truthful,stable", {}, 3),
    ("matching", 4, 2, "stable", {}, 1),
    ("school-choice", 3, 2, "stable,efficient", {}, 1),
    ("committee", 3, 4, "truthful,represented", APPROVAL, None),
    pytest.param("voting", 5, 4, "truthful,efficient,anonymous", {}, None, marks=slow),
    pytest.param("two-sided", 8, None, "truthful,stable", {}, 3, marks=slow),
]


def failures(result, problem, claim, reports="strict", **options):
    market = Market(problem, result.n, result.params.get("k"), reports, {})
    return list(failing(Table(result.rule.__wrapped__, market), claim, **options))


@pytest.mark.parametrize(("problem", "n", "k", "properties", "options", "named"), RULES)
def test_a_rule_exists(problem, n, k, properties, options, named, design):
    result = design(problem, n, k, properties, **options)
    assert result.verdict == "proved" and result.profiles is None, result.reason
    assert set(result.catalog) >= set(named)
    for claim in result.properties if n < 5 and problem != "school-choice" else ():
        assert failures(result, problem, claim, **options) == []


@pytest.mark.parametrize(("problem", "n", "k", "properties", "options", "fewest"), IMPOSSIBLE)
def test_no_rule_exists(problem, n, k, properties, options, fewest, design, project):
    result = design(problem, n, k, properties, out="found", **options)
    assert result.verdict == "refuted" and (n > 2 or result.reason is None)
    assert ",".join(result.properties) == properties and result.profiles == (
        fewest or result.profiles
    )
    file = json.loads(result.counterexample.read_text())
    assert len(file["profiles"]) == result.profiles
    for at in range(result.profiles if 1 < result.profiles < 20 else 0):
        fewer = file["profiles"][:at] + file["profiles"][at + 1 :]
        project.write(f"fewer/{at}.json", json.dumps(file | {"profiles": fewer}))
    assert auditor.replay("found").verdict == "reproduced"
    for each in auditor.replay("fewer").results if 1 < result.profiles < 20 else ():
        assert each.verdict == "invalid" and "some choice of outcomes" in each.reason


@slow
def test_the_properties_that_clash_are_a_minimal_subset(design):
    result = design("voting", 2, 3, "monotone,truthful,neutral,efficient,anonymous,non-bossy")
    assert result.verdict == "refuted"
    for rest in itertools.combinations(result.properties, len(result.properties) - 1):
        assert design("voting", 2, 3, rest), rest


@pytest.mark.parametrize(("n", "k"), [(4, 4), pytest.param(3, 6, marks=slow)])
def test_moulins_ties_are_found_among_many_profiles(n, k, design):
    result = design("voting", n, k, "efficient,anonymous,neutral")
    assert (result.verdict, result.properties) == ("refuted", ("anonymous", "neutral"))
    assert "not searched in full" in result.reason


def test_with_participation_the_other_properties_hold_for_one_voter_fewer(design):
    assert design("voting", 3, 2, "anonymous,neutral")
    result = design("voting", 3, 2, "anonymous,neutral,participation")
    assert result.verdict == "refuted" and "participation" in result.properties
    assert "also covers 2 agents" in str(auditor.show(result))
    rule = design("voting", 3, 3, "participation,condorcet").rule
    assert auditor.check(rule, "2-3", 3, property="condorcet", jobs=1)


def test_groups_may_lie(design):
    pinned = {"params": {"capacities": [1, 1], "priorities": [[0, 1, 2], [2, 0, 1]]}}
    assert design("school-choice", 3, 2, "stable,truthful", coalition=2, **pinned)
    assert design("matching", 3, 1, "truthful,efficient", coalition=2).verdict == "proved"
    alone = design("allocation", 2, 2, "truthful,envy-free", coalition=2)
    assert alone.statement == "is truthful for groups of up to 2 and envy-free"


def test_a_size_that_cannot_be_listed_may_have_a_rule_in_the_catalog(design):
    result = design("matching", 8, 4, "truthful", timeout=600)
    assert result and "serial_dictatorship" in result.catalog
    assert auditor.diff(result.rule, result.catalog[0], 8, 4, jobs=1)


TINY = [
    pytest.param(
        *("voting", 2, 2, "strict", ["truthful", "efficient", "anonymous", "neutral", "monotone"]),
        marks=slow,
    ),
    pytest.param(
        *("voting", 3, 2, "strict", ["truthful", "condorcet", "anonymous", "neutral", "monotone"]),
        marks=slow,
    ),
    pytest.param(
        *("assignment", 2, 2, "strict", ["efficient", "envy-free", "anonymous", "neutral"]),
        marks=slow,
    ),
    pytest.param(
        *("assignment", 2, 1, "short", ["efficient", "rational", "non-bossy", "envy-free"]),
        marks=slow,
    ),
]


@pytest.mark.parametrize(("problem", "n", "k", "reports", "claims"), TINY)
def test_it_agrees_with_trying_every_rule(problem, n, k, reports, claims, design):
    market = Market(problem, n, k, reports, {})
    profiles, had = Table(lambda prefs: 0, market).profiles, set()
    for outcomes in itertools.product(*(list(market.outcomes(p)) for p in profiles)):
        rule = dict(zip((p.reports for p in profiles), outcomes, strict=True))
        table = Table(lambda prefs, rule=rule: rule[tuple(map(tuple, prefs))], market)
        had.add(frozenset(c for c in claims if next(failing(table, c), None) is None))
    exists = {
        pair: any(each >= set(pair) for each in had) for pair in itertools.combinations(claims, 2)
    }
    assert len(set(exists.values())) == 2 or n == 3
    for pair, answer in exists.items():
        verdict = design(problem, n, k, pair, reports=reports).verdict
        assert verdict == ("proved" if answer else "refuted"), pair


SMALLEST = {"tour": (3, None), "clustering": (4, 2), "subgraph": (3, 2), "matching": (3, 1)}
SMALLEST |= {"two-sided": (3, 1), "committee": (2, 3)}


@slow
@pytest.mark.parametrize("seed", range(40))
def test_every_problem_and_kind_of_report_gets_an_answer(seed, design):
    """The solver's answer is checked, so a mistake in the clauses shows as an undecided."""
    chance = random.Random(seed)
    for problem in PROBLEMS:
        size, result = SMALLEST.get(problem, (2, 2)), None
        while result is None:
            kind = "strict" if problem == "clustering" else chance.choice([*REPORTS])
            asked = chance.sample([*CLAIMS], chance.randint(2, 3))
            try:
                result = design(problem, *size, asked, reports=kind)
            except auditor.UsageError:
                continue
        assert result.verdict != "undecided", (problem, kind, asked, result.reason)
