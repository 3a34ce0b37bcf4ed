from fractions import Fraction
from functools import partial
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import generated

import auditor
from auditor.diffs import sameness
from auditor.diffs.terms import add, where_not_zero
from auditor.model.orders import blank_order
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.fingerprints import check_apart
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.search.runs import RANDOM_PROFILES

diff = partial(auditor.diff, timeout=240)


@pytest.fixture
def no_shortcuts(monkeypatch, tune):
    """Small tasks and no random profiles, so that only the complete argument can decide."""
    tune(route="tree", task_size=40, tries_random_inputs=False)
    monkeypatch.setattr(sameness, "random_difference", lambda *_, **__: None)


def shuffled(prefs, rng, k):
    order = list(range(len(prefs)))
    rng.shuffle(order)
    free, pairs = set(order), []
    for x in order:
        if x in free and len(pairs) < k:
            free.remove(x)
            free.remove(y := next(a for a in prefs[x] if a in free))
            pairs.append((x, y))
    return pairs


@pytest.mark.soak
def test_differently_coded_draws_are_proved_the_same():
    report = diff("random_serial_dictatorship", shuffled, "4-6", 2)
    assert report and [result.n for result in report.results] == [4, 5, 6]


def test_different_questions_with_different_draws_are_proved_the_same(no_shortcuts):
    def better_of_two(prefs, rng, k):
        return prefs[0].top(rng.sample(range(k), 2))

    def by_place(prefs, rng, k):
        return rng.choices(list(prefs[0]), range(k - 1, -1, -1))[0]

    assert diff(better_of_two, by_place, 2, 5, problem="voting")


def test_coinciding_trees_are_each_run_once():
    [result] = diff("serial_dictatorship", "serial_dictatorship", 10, 5).results
    # Each of a rule's 945 leaves is run twice, and so is each random profile.
    assert result and result.runs < 2 * 2 * (945 + RANDOM_PROFILES) + 3000


def test_a_size_that_cannot_be_finished_hides_no_difference_at_a_larger_one():
    def reader(limit):
        return lambda prefs: min(map(tuple, prefs))[len(prefs) > limit]

    report = auditor.diff(reader(9), reader(8), "8-9", 5, problem="voting", timeout=3)
    assert [(r.n, r.verdict) for r in report.results] == [(8, "undecided"), (9, "refuted")]


def test_two_forms_of_one_lottery_are_the_same():
    def halves(prefs):
        return [(prefs[0][0], 0.5), (prefs[1][0], 0.5)]

    def drawn(prefs, rng):
        return {rng.choice(prefs[:2])[0]: 1}

    assert diff(halves, drawn, "2-5", problem="voting", returns="lottery")


def test_school_choice_rules_are_compared_on_every_priority(project):
    assert diff("student_proposing", "student_proposing", 2, 2)
    [result] = diff("student_proposing", "school_proposing", 2, 2, out="out").results
    assert result.verdict == "refuted" and auditor.replay(result.counterexample)


def test_a_difference_on_one_profile_and_one_draw_in_a_million_is_found(project):
    source = """
        from auditor import mechanism

        @mechanism("voting")
        def rule(prefs, rng):
            rare = all(prefs[a][0] == a % 3 for a in range(len(prefs)))
            return prefs[0][0] if rng.random() < ({} if rare else 0.5) else 1
    """
    project.write("old/rules.py", source.format("0.5"))
    project.write("new/rules.py", source.format("0.500001"))
    code, document = project.json("diff", "old/rules.py", "new/rules.py", "-n", 12)
    [result] = document["results"]
    assert (code, result["baseline"]) == (1, "old/rules.py:rule")
    assert auditor.replay(result["counterexample"])
    project.write("new/rules.py", source.format("1 / 2"))
    assert auditor.replay(result["counterexample"]).verdict == "changed"
    assert project.run("diff", "old/rules.py", "new/rules.py", "-n", 12).returncode == 0


def test_each_version_imports_its_own_sibling(project):
    for folder, place in (("old", 0), ("new", 1)):
        project.write(f"{folder}/steps.py", f"PLACE = {place}")
        project.write(
            f"{folder}/rules.py",
            "def rule(prefs):\n    import steps\n    return prefs[0][steps.PLACE]",
        )
    assert diff("old/rules.py", "new/rules.py", 2, problem="voting").verdict == "refuted"
    with pytest.raises(auditor.UsageError, match=r"its own steps\.py"):
        check_apart(resolve(f"{side}/rules.py", "voting") for side in ("old", "new"))


def test_two_functions_of_one_name_are_told_apart():
    def voter(place):
        return lambda prefs: prefs[0][place]

    assert diff(voter(0), voter(-3), 2, problem="voting")
    assert diff(voter(0), voter(1), 2, problem="voting").verdict == "refuted"
    for pair, culprit in (((7, 0), "(old)"), ((0, 7), "<lambda>")):
        [result] = diff(*map(voter, pair), 2, problem="voting").results
        assert result.verdict == "fault" and result._evidence.mechanism.endswith(culprit)


def test_a_parameter_that_only_one_has_does_not_stop_the_replay(project):
    assert diff("serial_subgraph", "greedy_subgraph", 5, 4, out="out").verdict == "refuted"
    assert auditor.replay("out")


@pytest.mark.parametrize(("shift", "seen"), [(0, "agree on every"), (1, "differ on some")])
def test_seeds_decide_nothing(shift, seen):
    old, new = (lambda prefs, seed: seed % 2), (lambda prefs, seed: (seed + shift) % 2)
    [result] = diff(old, new, 2, problem="voting").results
    assert result.verdict == "undecided" and seen in result.reason


@pytest.mark.parametrize(
    ("old", "new", "n", "cause"),
    [
        ("boston", "borda", 3, "solves voting, not assignment"),
        ("greedy_random_split", "greedy_matching", 4, "no valid size"),
        (shuffled, shuffled, 4, "needs --problem"),
        ("bostn", "boston", 3, "did you mean 'boston'"),
        ("boston", "bostn", 3, "did you mean 'boston'"),
    ],
)
def test_bad_pairs_are_refused(old, new, n, cause):
    with pytest.raises(auditor.UsageError, match=cause):
        diff(old, new, n)


SMALL = {"matching": (3, 1), "subgraph": (3, 2), "two-sided": (4, None), "voting": (2, 3)}
SMALL |= {"assignment": (2, 3), "clustering": (4, 2), "tour": (4, None)}
UNIFORM = ["rng.randrange(len(waiting))", "len(waiting) - 1 - rng.randrange(len(waiting))"]


@pytest.mark.soak
@pytest.mark.parametrize("problem", SMALL)
def test_verdicts_match_brute_force(problem, no_shortcuts):
    n, k = SMALL[problem]
    honest = st.sampled_from(generated.HONEST_PICKS)
    picks = honest | st.sampled_from(generated.OTHER_PICKS)
    seen = set()

    @settings(max_examples=6)
    @given(picks, picks, honest)
    def agree(first, second, shared):
        old, new = (
            generated.build(problem, n, k, [pick, shared], [place, "0"]).function()
            for pick, place in zip((first, second), UNIFORM, strict=True)
        )
        rules = [next(rules_for(resolve(rule, problem), n, k)) for rule in (old, new)]
        profiles = product(*map(permutations, rules[0].market.options))
        same = all(lottery(rules[0], p) == lottery(rules[1], p) for p in profiles)
        assert diff(old, new, n, k, problem=problem).verdict == ("proved" if same else "refuted")
        seen.add(same)

    agree()
    assert True in seen


@st.composite
def orders(draw):
    order = blank_order(3)
    for question in draw(st.lists(st.sampled_from([3, 5, 6, 7, ~7]), max_size=2)):
        order = draw(st.sampled_from(list(order.branches(question).values())))
    return order


@settings(max_examples=150)
@given(st.lists(st.tuples(orders(), orders(), st.sampled_from([3, 6, 7]), st.booleans())))
def test_a_sum_is_zero_exactly_when_it_is_on_every_profile(terms):
    total = {}
    for first, second, question, cancelled in terms:
        add(total, [((first.above, second.above), Fraction(1))])
        # A term less its own parts is 0, although no two of these terms are alike.
        parts = list(first.branches(question).values())[not cancelled :]
        add(total, [((part.above, second.above), Fraction(-1)) for part in parts])

    def value(profile):
        def fits(above, ranking):
            return not any(above[a] >> b & 1 for at, a in enumerate(ranking) for b in ranking[at:])

        return sum(c for key, c in total.items() if all(map(fits, key, profile)))

    found = where_not_zero(total)
    if found is None:
        assert not any(map(value, product(permutations(range(3)), repeat=2)))
    else:
        assert value([order.completion(0b111) for order in found])
