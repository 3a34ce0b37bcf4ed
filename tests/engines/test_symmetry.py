"""A table that is filled in by renaming must be the one that calls would give."""

import functools
import itertools
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import auditor
from auditor import mechanism, mechanisms


def swapped(entries, to):
    """The entry of each agent or item moves to its new number."""
    return tuple(entries[to.index(at)] for at in range(len(to)))


def averaged(problem, returns, assume, seed):
    """An arbitrary rule, run under every renaming. That makes it symmetric."""

    @functools.cache
    def arbitrary(prefs, priorities, capacities, k):
        stream = Random(repr((seed, prefs, priorities, capacities)))
        if problem == "voting":
            return prefs[0][0] if prefs[0] and stream.random() < 0.9 else stream.randrange(k)
        left, placed = list(capacities), []
        for ranking in prefs:
            free = [o for o in (ranking if stream.random() < 0.9 else range(k)) if left[o]]
            placed.append(free[0] if free else None)
            left[placed[-1] or 0] -= bool(free)
        return tuple(placed)

    def rule(prefs, k, priorities=(), capacities=None):
        n, found = len(prefs), Counter()
        agents = itertools.permutations(range(n)) if assume != "neutral" else [tuple(range(n))]
        items = itertools.permutations(range(k)) if assume != "anonymous" else [tuple(range(k))]
        for agent, item in itertools.product(agents, items):
            outcome = arbitrary(
                swapped([tuple(item[o] for o in ranking) for ranking in prefs], agent),
                swapped([tuple(agent[a] for a in each) for each in priorities or [()] * k], item),
                swapped(capacities or [1] * k, item),
                k,
            )
            back = {None: None} | {new: old for old, new in enumerate(item)}
            found[
                back[outcome] if problem == "voting" else tuple(back[outcome[a]] for a in agent)
            ] += 1
        chances = {outcome: Fraction(count, found.total()) for outcome, count in found.items()}
        return set(found) if returns == "set" else chances

    return mechanism(problem, returns=returns)(rule)


def counts(rule, n, k, **options):
    [result] = auditor.check(rule, n, k, count=True, jobs=1, **options).results
    return result.verdict, result.failing, result.profiles, result.by_agent


@pytest.fixture
def always_by_orbits(tune):
    tune(tries_random_inputs=False)


CASES = [
    ("voting", 3, 3, "strict", "lottery", [{}, {"coalition": 2}, {"property": "participation"}]),
    ("voting", 3, 2, "short", "set", [{"liars": [1]}, {"property": "condorcet"}]),
    ("voting", 2, 4, "single-peaked", "lottery", [{}, {"property": "monotone"}]),
    ("assignment", 3, 2, "short", "lottery", [{}, {"property": "envy-free"}]),
    ("school-choice", 2, 2, "short", "set", [{"property": "non-bossy"}, {"property": "stable"}]),
]
QUICK = [(CASES[1], "anonymous"), (CASES[4], "symmetric")]


@pytest.mark.parametrize(
    ("case", "assume"),
    [
        pytest.param(*each, marks=() if each in QUICK else pytest.mark.soak)
        for each in itertools.product(CASES, ["anonymous", "neutral", "symmetric"])
    ],
)
def test_counts_are_those_of_all_profiles(always_by_orbits, case, assume):
    problem, n, k, reports, returns, questions = case
    rule = averaged(problem, returns, assume, seed=1)
    for asked in questions:
        plain = counts(rule, n, k, reports=reports, **asked)
        assert counts(rule, n, k, reports=reports, assume=assume, **asked) == plain, asked


@pytest.mark.parametrize(
    ("name", "n", "k", "assume", "asked"),
    [
        ("school_proposing", 3, 2, "symmetric", {}),
        ("student_proposing", 3, 2, "symmetric", {"property": "efficient"}),
        ("immediate_acceptance", 2, 3, "symmetric", {"params": {"capacities": [1, 2, 1]}}),
        ("deferred_acceptance", 4, None, "anonymous", {"reports": "short"}),
        ("deferred_acceptance", 4, None, "symmetric", {"reports": "short", "liars": "second"}),
        ("random_serial_dictatorship", 4, 2, "anonymous", {"property": "stable"}),
        ("random_priority", 3, 3, "neutral", {"property": "non-bossy"}),
        ("probabilistic_serial", 3, 3, "symmetric", {}),
        ("round_robin", 2, 3, "neutral", {}),
        ("range_voting", 3, 2, "anonymous", {"property": "neutral"}),
        ("proportional_approval", 3, 3, "anonymous", {}),
    ],
)
def test_the_catalog(always_by_orbits, name, n, k, assume, asked):
    assert counts(name, n, k, assume=assume, **asked) == counts(name, n, k, **asked)


def test_a_ratio(always_by_orbits):
    for measure in ("welfare", "cost"):
        asked = {"n": 3, "measure": measure}
        [whole], [assumed] = (
            auditor.ratio("random_priority", **asked, assume=each).results
            for each in (None, "symmetric")
        )
        assert assumed and assumed.at_most == whole.at_most and assumed.runs < whole.runs


def test_one_call_serves_an_orbit():
    [result] = auditor.check("student_proposing", 4, 2, assume="symmetric").results
    assert result.statement == "is truthful, if it is symmetric" and result
    assert 1_440_000 / 48 < result.runs < 1_440_000 / 48 + 8_000


def test_on_few_profiles_the_assumption_is_proved(project):
    def nearly(prefs):
        return {0} if prefs == [[2, 1, 0], [1, 0, 2], [0, 2, 1]] else mechanisms.top_cycle(prefs, 3)

    asked = {"n": 3, "sets": "kelly", "returns": "set", "problem": "voting"}
    [result] = auditor.check(nearly, assume="anonymous", **asked).results
    assert result.verdict == "undecided" and "C > B > A; B > A > C; A > C > B" in result.reason
    [plain], [assumed] = (
        auditor.check("top_cycle", assume=each, **asked).results for each in (None, "symmetric")
    )
    assert assumed and assumed.runs <= plain.runs
    printed = project.run("check", "random_dictator", "-n", 2, "--assume", "neutral").stdout
    assert "also proved that the rule is neutral" in printed and "tried" not in printed


def test_a_tie_that_no_name_can_break_refutes_the_assumption(always_by_orbits):
    [result] = auditor.check("plurality", 2, 2, assume="symmetric").results
    assert result.verdict == "undecided" and "is not symmetric, as was assumed" in result.reason


def test_a_rare_breach_is_found_in_the_filled_table():
    @mechanism("school-choice")
    def nearly(prefs, priorities, capacities):
        is_rare = [*priorities[0]] == [2, 0, 1] == [*priorities[1]] and prefs[1] == [1]
        return {} if is_rare else mechanisms.student_proposing(prefs, priorities, capacities)

    assert "as was assumed" in auditor.check(nearly, 3, assume="symmetric").results[0].reason


def test_fixed_draws_are_assumed_draw_by_draw():
    asked = {"n": 3, "k": 2, "assume": "anonymous"}
    assert "for the same draws" in auditor.check("random_priority", **asked).results[0].reason
    assert auditor.check("random_priority", notion="expectation", **asked)
    assert auditor.check("random_priority", property="efficient", **asked)


def test_a_counterexample_rests_on_no_assumption(always_by_orbits, project, monkeypatch):
    report = auditor.check("random_priority", 3, property="envy-free", assume="symmetric", out="x")
    assert report.verdict == "refuted" and auditor.replay("x")

    # With no trial, a constant rule is filled in as the first voter's dictatorship.
    monkeypatch.setattr("auditor.engines.assumptions.trials._profiles", lambda *_: [])
    constant = mechanism("voting")(lambda prefs: 0)
    asked = {"n": 2, "property": lambda prefs, outcome: outcome != 2, "assume": "neutral"}
    [result] = auditor.check(constant, **asked).results
    assert result.verdict == "undecided" and "does not show when it is run" in result.reason


def test_a_renamed_outcome_must_be_feasible(always_by_orbits):
    rule = mechanism("voting", feasible=lambda outcome: outcome != 2)(lambda prefs: prefs[0][0])
    assert auditor.check(rule, 2, assume="neutral").verdict == "fault"


def test_a_swap_that_requires_refuses_is_not_assumed(always_by_orbits):
    made = mechanism("school-choice", requires=lambda prefs: prefs[0] != [1, 0])
    rule = made(mechanisms.immediate_acceptance._function)
    assert counts(rule, 3, 2, assume="symmetric") == counts(rule, 3, 2)


@pytest.mark.parametrize("unlisted", [0, 2])
def test_a_requires_that_names_a_voter(unlisted):
    made = mechanism("voting", returns="set", requires=lambda prefs: prefs[0][0] != unlisted)
    rule = made(lambda prefs: {ballot[0] for ballot in prefs})
    assert counts(rule, 5, 3, assume="anonymous") == counts(rule, 5, 3)
    [large] = auditor.check(rule, 9, assume="anonymous", count=True).results
    assert large.verdict == "undecided" and "its `requires` is not anonymous" in large.reason


def test_an_own_problem(always_by_orbits):
    class Seats(auditor.Problem):
        def items(self, size):
            return 2

        def outcome(self, returned, size):
            return tuple(returned)

        def edges(self, outcome, size):
            return list(enumerate(outcome))

        def outcomes(self, size):
            return itertools.product(range(2), repeat=size.n)

    rule = mechanism(Seats())(lambda prefs: [r[prefs.count(r) == 1] for r in prefs])
    assert counts(rule, 3, None, assume="symmetric") == counts(rule, 3, None)


def test_an_audit_and_a_checkpoint(project):
    report = auditor.audit("student_proposing", 2, assume="symmetric")
    assert report and {"anonymous", "neutral"}.isdisjoint(row.title for row in report.rows)
    assert all("--assume symmetric" in row.command for row in report.rows)
    asked = {"n": 3, "assume": "symmetric", "checkpoint": "saved"}
    [first], [again] = (auditor.check("student_proposing", **asked).results for _ in range(2))
    assert first and again.rests_on == ("checkpoint",) and again.runs < first.runs - 1_000
