"""`requires` that names the inputs, against a plain count."""

import itertools
import math
from fractions import Fraction

import pytest

import auditor
from auditor import mechanism, mechanisms
from auditor.testing import assert_fixed

ORDERS = list(itertools.permutations(range(3)))


def borda(prefs):
    return max(range(3), key=lambda c: -sum(list(r).index(c) for r in prefs))


def limited(requires, rule=borda):
    def only_there(prefs):
        assert requires([list(r) for r in prefs]), "it was called on an input that is left out"
        return rule(prefs)

    return mechanism("voting", requires=requires)(only_there)


def c_is_never_first(prefs):
    """Nobody ranks C first."""
    return all(ranking[0] != 2 for ranking in prefs)


def two_agree(prefs):
    return prefs[0][0] == prefs[-1][0]


def valid(requires, n):
    return [p for p in itertools.product(ORDERS, repeat=n) if requires(p)]


@pytest.mark.parametrize("requires", [c_is_never_first, two_agree])
def test_counts_leave_out_truths_lies_and_changes(requires):
    profiles = valid(requires, 3)

    def lies(p):
        changed = ((a, (*p[:a], lie, *p[a + 1 :])) for a in range(3) for lie in ORDERS)
        return [(a, q) for a, q in changed if requires(q)]

    def is_manipulable(p):
        return any(p[a].index(borda(q)) < p[a].index(borda(p)) for a, q in lies(p))

    def is_not_neutral(p):
        swaps = ({0: 0, 1: 1, 2: 2, a: b, b: a} for a, b in [(0, 1), (0, 2), (1, 2)])
        pairs = ((to, [[to[c] for c in r] for r in p]) for to in swaps)
        return any(requires(q) and borda(q) != to[borda(p)] for to, q in pairs)

    def rewards_absence(p):
        rests = ((a, p[:a] + p[a + 1 :]) for a in range(3))
        return any(requires(q) and p[a].index(borda(q)) < p[a].index(borda(p)) for a, q in rests)

    asked = {
        "truthful": is_manipulable,
        "neutral": is_not_neutral,
        "participation": rewards_absence,
    }
    for name, fails in asked.items():
        [result] = auditor.check(limited(requires), 3, property=name, count=True).results
        assert (result.failing, result.profiles) == (sum(map(fails, profiles)), len(profiles))
        assert "requires" in result.rests_on


def test_a_lie_that_is_left_out_refutes_nothing():
    def is_single_peaked(prefs):
        return all(ranking[-1] != 1 for ranking in prefs)

    def median(prefs):
        return sorted(ranking[0] for ranking in prefs)[len(prefs) // 2]

    assert auditor.check(mechanism("voting")(median), 3).verdict == "refuted"
    report = auditor.check(limited(is_single_peaked, median), "2-4", coalition=2)
    assert report.verdict == "proved"


def test_draws_and_shared_weights_keep_to_the_inputs(project):
    def first_two_agree(prefs):
        return prefs[0][0] == 1 and prefs[1][0] == 0

    def greedy(prefs, k, rng):
        assert first_two_agree(prefs)
        rng.randrange(2)
        return mechanisms.greedy_matching(prefs, k)

    rule = mechanism("matching", requires=first_two_agree)(greedy)
    for notion in ("universal", "expectation"):
        assert auditor.check(rule, 4, notion=notion).verdict == "proved"
    assert auditor.check(rule, 4, 1, engine="sample", timeout=2).verdict == "undecided"


def test_a_size_with_no_input_is_skipped(project):
    project.write(
        "rule.py",
        '''
        from auditor import mechanism

        def enough(n, capacities):
            """All have a seat."""
            return n <= sum(capacities)

        @mechanism("school-choice", requires=enough)
        def rule(prefs, capacities):
            assert len(prefs) <= sum(capacities)
            return {}
        ''',
    )
    code, report = project.json("check", "rule.py", "-n", "2-6", "--param", "seats=1")
    assert (code, [result["n"] for result in report["results"]]) == (0, [2])
    assert "it requires that all have a seat" in project.refused("check", "rule.py", "-n", 5)
    done = project.run("check", "rule.py", "-n", 3, "--count")
    assert "on the inputs that it requires" in done.stdout.splitlines()[0]
    assert "0 of 13,500 profiles" in done.stdout
    project.write("d.json", '{"students": {"a": ["X"], "b": ["X"]}, "capacities": {"X": 1}}')
    assert "does not take this data" in project.refused("run", "rule.py", "d.json")


def test_pinned_capacities_still_equal_a_tuple():
    rule = mechanism("school-choice", requires=lambda capacities: capacities in {(1, 2)})(
        lambda prefs: {}
    )
    assert auditor.check(rule, 2, params={"capacities": [1, 2]})
    with pytest.raises(auditor.UsageError, match="no valid input"):
        auditor.check(rule, 2, params={"capacities": [1, 1]})


@pytest.mark.parametrize(
    ("requires", "cause"),
    [
        (lambda prefs: (len(r) for r in prefs), "must return True or False"),
        (lambda prefs: None, "must return True or False"),
        (lambda prefs: 1 / 0, "ZeroDivisionError"),
        (lambda prefs, priorities: True, "takes priorities; it may name"),
    ],
)
def test_a_broken_requires_is_named(requires, cause):
    with pytest.raises(auditor.UsageError, match=f"`requires` of borda.*{cause}"):
        auditor.check(mechanism("voting", requires=requires)(borda), 2)


@pytest.mark.parametrize("engine", ["search", "exhaustive"])
def test_a_ratio_is_over_the_inputs_that_are_left(engine):
    def unanimous(prefs):
        return len({ranking[0] for ranking in prefs}) == 1

    rule = limited(unanimous, lambda prefs: prefs[0][0])
    for measure in ("welfare", "cost", "unit-sum"):
        [result] = auditor.ratio(rule, 3, measure=measure, engine=engine).results
        assert result and result.at_most == 1 and "requires" in result.rests_on
    [result] = auditor.ratio(limited(two_agree, lambda p: p[0][0]), 3, measure="cost").results
    assert result.at_most == 2  # two voters halfway, and the third on the optimum


def test_diff_and_mix_cover_what_all_take():
    first = limited(two_agree, lambda prefs: prefs[0][0])
    last = limited(c_is_never_first, lambda prefs: prefs[-1][0])
    assert auditor.diff(first, last, 3).verdict == "proved"
    assert auditor.diff(first, limited(two_agree), 3).verdict == "refuted"
    with pytest.raises(auditor.UsageError, match="no valid input"):
        auditor.diff(first, limited(lambda prefs: not two_agree(prefs)), 2)
    [result] = auditor.mix(first, last, n=2, measure="cost").results
    assert result and result.at_most == Fraction(1) < math.inf


def test_nobody_can_stay_away_where_no_smaller_input_is_taken():
    [result] = auditor.check(
        limited(lambda prefs: len(prefs) == 3), 3, property="participation"
    ).results
    assert result and "fewer agents" in result.cannot_fail


def test_inspect_tries_only_valid_lies():
    data = [["A", "B", "C"], ["B", "A", "C"]]
    assert auditor.inspect(mechanism("voting")(borda), data).verdict == "refuted"
    rule = limited(lambda prefs: all(ranking[2] == 2 for ranking in prefs))
    assert auditor.inspect(rule, data).verdict == "proved"


def test_a_stored_file_is_mended_by_leaving_its_input_out(project):
    [result] = auditor.check(mechanism("voting")(borda), 2, out="out").results
    rule = limited(lambda prefs: prefs[0] == prefs[1])
    [replayed] = auditor.replay(result.counterexample, mechanism=rule).results
    assert replayed.verdict == "changed" and "left out" in replayed.reason
    assert_fixed(result.counterexample, rule)


def test_a_checkpoint_is_tied_to_requires(project):
    def rule(requires):
        return mechanism("voting", requires=requires)(borda)

    assert auditor.check(rule(lambda prefs: prefs[0] == prefs[1]), 2, checkpoint="saved")
    with pytest.raises(auditor.UsageError, match="other code"):
        auditor.check(rule(lambda prefs: True), 2, checkpoint="saved")
