"""Every verb, claim and option together: the option is refused by name, or it is used.

That it is used is shown by the reference, which reads each option and must give the same verdict.
"""

import inspect
import json
import random
from functools import cache

import pytest
from soak.in_process import without_workers
from soak.instances import data_for, values_for
from support import textbook

import auditor
from auditor.claims.registry import CLAIMS
from auditor.question import ASKING, VERBS
from auditor.reference.market import Market
from auditor.reference.properties import failing
from auditor.reference.table import Table

OPTIONS = {
    "--liars": {"liars": [1]},
    "--coalition": {"coalition": 2},
    "--notion expectation": {"notion": "expectation"},
    "--notion weak": {"notion": "weak"},
    "--sets": {"sets": "kelly"},
    "--others": {"others": "truthful"},
    "--no-ties": {"ties": False},
    "--non-metric": {"metric": False},
    "--assume": {"assume": "anonymous"},
}


def either_picks(prefs, rng):
    first = rng.randrange(2)
    return {first: prefs[first][0], 1 - first: prefs[first][1]}


def pair_off(prefs, rng):
    return [(x := rng.randrange(2), prefs[x][0])]


def favourites(prefs):
    return {ranking[0] for ranking in prefs}


def first_two(prefs):
    return [0, 1]


def serves_the_first(prefs, outcome):
    return isinstance(outcome, tuple) or prefs[0][0] == outcome


#: A rule, its market, and what it returns.
SETTINGS = [
    (either_picks, ("assignment", 2, 2), "outcome"),
    (pair_off, ("matching", 3, 1), "outcome"),
    (favourites, ("voting", 2, 3), "set"),
    (textbook.take_turns, ("allocation", 2, 2, "short"), "outcome"),
]
#: The claims that fit none of those.
OWN_SETTINGS = {
    "participation": [(favourites, ("voting", 3, 2), "set")],
    "represented": [(first_two, ("committee", 2, 3, "approval"), "outcome")],
}


@cache
def table_of(rule, size, returns):
    return Table(rule, Market(*size), returns)


def ask(verb, table, project, **asked):
    """The verdict, and the profiles that it is about."""
    market, rule = table.market, table.function
    calling = {"problem": market.problem, "reports": market.kind, "returns": table.returns}
    if verb == "check":
        return auditor.check(rule, market.n, market.k, **calling, **asked).verdict, table.profiles
    if verb == "inspect":
        profile = table.profiles[-2]
        stated = values_for(market, profile, None)[1] if market.kind == "approval" else None
        data, reading = data_for(market, profile, stated)
        return auditor.inspect(rule, data, k=market.k, **reading, **calling, **asked).verdict, [
            profile
        ]
    if callable(asked["property"]):
        asked["property"] = "rules.py:serves_the_first"
    entry = {"mechanism": f"rules.py:{rule.__name__}", "n": market.n, "k": market.k}
    lines = [f"{key} = {json.dumps(value)}" for key, value in (entry | calling | asked).items()]
    project.write("auditor.toml", "\n".join(["[[check]]", *lines]))
    [checked] = auditor.gate().checks
    if checked.verdict is None:
        raise auditor.UsageError(checked.reason)
    return checked.verdict, table.profiles


def test_no_option_is_left_out():
    assert {name for asked in OPTIONS.values() for name in asked} == {*ASKING} - {"property"}


@pytest.mark.parametrize(
    "claim", [*CLAIMS, serves_the_first], ids=lambda c: getattr(c, "__name__", c)
)
@pytest.mark.parametrize("verb", ["check", "inspect", "gate"])
def test_an_option_is_used_or_refused_by_name(project, monkeypatch, verb, claim):
    without_workers(monkeypatch, random.Random(0))
    settings = OWN_SETTINGS.get(claim, SETTINGS)
    functions = [rule for rule, *_ in settings] + [serves_the_first]
    project.write("rules.py", "\n\n".join(map(inspect.getsource, functions)))
    fitting = 0
    for table in (table_of(*setting) for setting in settings):
        try:
            ask(verb, table, project, property=claim)
        except auditor.UsageError:
            continue  # the claim has no meaning in this market
        fitting += 1
        for flag, asked in OPTIONS.items():
            if not asked.keys() <= set(VERBS.get(verb, ASKING)):
                continue
            try:
                verdict, profiles = ask(verb, table, project, property=claim, **asked)
            except auditor.UsageError as error:
                assert flag in str(error), (table.function, flag)
                continue
            if "assume" in asked and verb != "inspect" and verdict == "undecided":
                assert table.has_draws or any(failing(table, "anonymous"))
                continue
            read = {name: value for name, value in asked.items() if name != "assume"}
            is_false = not set(failing(table, claim, **read)).isdisjoint(profiles)
            assert verdict == ("refuted" if is_false else "proved"), (table.function, flag)
    assert fitting


@pytest.mark.parametrize("claim", ["stable", "ef1", serves_the_first])
def test_a_claim_about_outcomes_has_no_expectation(claim):
    rule, problem = (pair_off, "matching") if claim == "stable" else (either_picks, "assignment")
    with pytest.raises(auditor.UsageError, match="--notion expectation has no meaning"):
        auditor.check(
            rule, 2, problem=problem, reports="short", property=claim, notion="expectation"
        )


def test_a_claim_that_cannot_fail_accepts_the_notion():
    assert auditor.check("random_priority", 2, property="ef1", notion="expectation")


def test_truthful_others_leave_fewer_blocking_pairs():
    assert auditor.check("greedy_matching", 4, 2, property="stable").verdict == "refuted"
    assert auditor.check("greedy_matching", 4, 2, property="stable", others="truthful")


def test_audit_does_not_pass_over_a_ratio_that_it_cannot_check():
    @auditor.mechanism("assignment", reports="short", ratio=1)
    def gives_nothing(prefs):
        return [None] * len(prefs)

    report = auditor.audit(gives_nothing, 2)
    [ratio] = [result for result in report.results if result.claim == "ratio"]
    assert report.verdict == "undecided" and "declares a ratio" in ratio.reason
