"""`inspect` against the brute-force reference, for each problem, kind of report and question."""

from fractions import Fraction
from random import Random

import pytest

import auditor
from auditor.instances import group_rule, searches
from auditor.reference.lies import Lies, Options
from auditor.reference.market import Market, Profile
from auditor.reference.properties import failing
from auditor.reference.reports import argument
from auditor.reference.table import Table
from auditor.runtime.determinism import hash_seeds
from auditor.search.tuning import tuned

# The problem, n, k, the kind of report, what is returned, whether it draws, and the options.
CASES = [
    ("school-choice", 3, 2, "short", "outcome", False, {}),
    ("school-choice", 3, 3, "short", "outcome", True, {"coalition": 2}),
    ("school-choice", 3, 2, "tied", "lottery", False, {"notion": "weak"}),
    ("two-sided", 5, 2, "short", "outcome", False, {"liars": [2, 3, 4]}),
    ("two-sided", 5, 3, "strict", "outcome", False, {"coalition": 2}),
    ("matching", 4, 2, "strict", "outcome", True, {"coalition": 3, "notion": "expectation"}),
    ("matching", 4, 2, "approval", "outcome", True, {}),
    ("assignment", 3, 3, "strict", "chances", False, {"coalition": 2}),
    ("assignment", 3, 3, "short", "chances", True, {"notion": "weak"}),
    ("assignment", 3, 3, "tied", "outcome", False, {"coalition": 2}),
    ("allocation", 2, 4, "strict", "outcome", False, {"coalition": 2}),
    ("allocation", 2, 3, "short", "outcome", True, {"notion": "expectation"}),
    ("allocation", 2, 3, "scores", "outcome", False, {}),
    ("committee", 3, 4, "approval", "set", False, {"sets": "kelly"}),
    ("committee", 3, 4, "strict", "set", False, {"sets": "optimist"}),
    ("committee", 3, 4, "short", "set", False, {"sets": "pessimist"}),
    ("voting", 3, 4, "single-peaked", "outcome", False, {"coalition": 2}),
    ("voting", 3, 3, "strict", "set", True, {"sets": "kelly"}),
    ("voting", 3, 3, "scores", "set", False, {"sets": "pessimist", "coalition": 2}),
    ("voting", 3, 3, "strict", "lottery", True, {}),
    ("voting", 3, 3, "strict", "outcome", True, {"notion": "weak"}),
]
PROPERTIES = [
    ("school-choice", 3, 2, "short", "outcome", False, {"property": "stable"}),
    ("school-choice", 3, 2, "short", "outcome", True, {"property": "rational"}),
    ("school-choice", 3, 2, "tied", "outcome", False, {"property": "efficient"}),
    ("two-sided", 3, 2, "short", "outcome", False, {"property": "stable"}),
    ("assignment", 3, 3, "strict", "outcome", False, {"property": "non-bossy"}),
    ("assignment", 2, 3, "approval", "outcome", True, {"property": "non-bossy"}),
    ("assignment", 2, 2, "strict", "outcome", True, {"property": "envy-free", "notion": "expectation"}),
    ("allocation", 2, 3, "scores", "outcome", False, {"property": "ef1"}),
    ("voting", 3, 3, "strict", "set", False, {"property": "condorcet"}),
]  # fmt: skip


def name_of(case):
    return "-".join(map(str, [case[0], *case[3:5], *case[6].values()]))


def arbitrary_rule(market, profile, returns, draws, stream):
    """It picks among a few valid outcomes by a hash of the start of some reports."""
    valid = market.outcomes(profile)
    few, salt = stream.sample(valid, min(len(valid), stream.randint(2, 4))), stream.random()
    depths = [stream.randint(0, 2) for _ in range(market.n)]

    def start(report, depth):
        entries = sorted(report) if market.kind == "approval" else report
        return [tuple(e) if market.kind == "tied" else e for e in entries[:depth]]

    def value(prefs, drawn):
        key = hash(
            (salt, drawn, *(tuple(start(*each)) for each in zip(prefs, depths, strict=True)))
        )
        one, other = few[key % len(few)], few[key // 7 % len(few)]
        if returns == "chances":
            rows = zip(market.shares(one), market.shares(other), strict=True)
            return [[Fraction(2 * a + b, 3) for a, b in zip(*row, strict=True)] for row in rows]
        lottery = [(one, Fraction(2, 3)), (other, Fraction(1, 3))]
        return {"outcome": one, "set": [one, other], "lottery": lottery}[returns]

    def plain(prefs, k):
        return value(prefs, 0)

    def drawing(prefs, k, rng):
        return value(prefs, rng.randrange(2 + len(start(prefs[0], 1)[:1] * (salt < 0.5))))

    return drawing if draws else plain


def as_data(market, profile):
    """The profile as a stored file, which states every kind of report exactly."""
    agents = [f"a{agent}" for agent in range(market.n)]
    items = [f"I{item}" for item in range(market.width)] * market.definition.has_items
    options = items or agents

    def named(entry):
        return options[entry] if isinstance(entry, int) else list(map(named, entry))

    reports = [
        dict(zip(options, report, strict=True)) if market.kind == "scores" else named(report)
        for report in profile.reports
    ]
    orders = [[agents[agent] for agent in order] for order in profile.priorities]
    return {
        "format": "auditor-counterexample",
        "version": 2,
        "kind": "fault",
        "cause": "crash",
        "message": "",
        "mechanism": "rule",
        "problem": market.problem,
        "params": {"k": market.k},
        "report_kind": market.kind,
        "returns": "outcome",
        "agents": agents,
        "items": items,
        "reports": dict(zip(agents, reports, strict=True)),
        "priorities": dict(zip(items, orders, strict=False)),
        "capacities": dict(zip(items, profile.capacities, strict=False)),
    }


def compare(case, seed, monkeypatch, out):
    """Whether it failed. Odd seeds take the ways that are meant for large markets."""
    problem, n, k, kind, returns, draws, options = case
    market, stream, options = Market(problem, n, k, kind), Random(seed), dict(options)
    schools = range(k if problem == "school-choice" else 0)
    profile = Profile(
        tuple(map(stream.choice, market.reports)),
        tuple(tuple(stream.sample(range(n), n)) for _ in schools),
        tuple(stream.randint(1, 2) for _ in schools),
    )
    rule = arbitrary_rule(market, profile, returns, draws, stream)
    mech = auditor.mechanism(problem, reports=kind, returns=returns)(rule)
    with monkeypatch.context() as patch, tuned(route="tree" if seed % 2 else None):
        # These rules hash only numbers, and each test of that starts four interpreters.
        patch.setattr(hash_seeds, "_HASH_SEEDS", ())
        if seed % 2:
            patch.setattr(searches, "RANDOM_PROFILES", 10)
            patch.setattr(group_rule, "FEWEST_TO_KEEP", 0)
        data = as_data(market, profile)
        [result] = auditor.inspect(mech, data, jobs=1, timeout=300, out=out, **options).results
    table, claim = Table(rule, market, returns), options.pop("property", "truthful")
    table.profiles = [profile]
    fails = any(True for _ in failing(table, claim, **options))
    assert result.verdict == ("refuted" if fails else "proved"), (seed, result)
    if claim == "truthful":
        assert_same_gains(result, Lies(table, Options(**options)), profile)
    if fails:
        assert auditor.replay(out, mechanism=mech).verdict == "reproduced"
    return fails


def assert_same_gains(result, lies, profile):
    market, groups = lies.table.market, lies.gainers(profile)
    assert [gain.agent for gain in result.gains] == [f"a{agent}" for agent in lies.liars]
    for agent, gain in zip(lies.liars, result.gains, strict=True):
        sizes = [len(group) for group in groups if agent in group]
        assert gain.verdict == ("refuted" if sizes else "proved"), (agent, result)
        assert not sizes or len(gain.group or [agent]) == min(sizes)
        if market.kind in ("approval", "scores") and lies.options == Options():
            report = argument(market.kind, profile.reports[agent])
            worth = report.__contains__ if market.kind == "approval" else report.__getitem__
            values = {option: worth(option) for option in market.options[agent]}
            assert gain.gain == lies.best_gain(profile, agent, values)


@pytest.mark.parametrize("case", CASES + PROPERTIES, ids=name_of)
def test_one_instance(case, monkeypatch, tmp_path):
    compare(case, 0, monkeypatch, tmp_path)


@pytest.mark.soak
@pytest.mark.parametrize("case", CASES + PROPERTIES, ids=name_of)
def test_many_instances_of_which_some_fail(case, monkeypatch, tmp_path):
    found = set()
    for seed in range(1, 100):
        found.add(compare(case, seed, monkeypatch, tmp_path / str(seed)))
        if seed > 20 and len(found) == 2:
            break
    assert found == {True, False}
