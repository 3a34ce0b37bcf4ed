"""Ratios of cost and of unit-sum welfare: the known values, and Z3's on the definition."""

import json
import math
from fractions import Fraction

import pytest

import auditor
from auditor.model.market import Market
from auditor.model.problems import PROBLEMS
from auditor.reference.market import Market as ReferenceMarket
from auditor.reference.ratios import worst_ratio
from auditor.reference.table import Table
from auditor.solvers import cones


@auditor.mechanism("assignment")
def in_turn(prefs, k):
    free, held = set(range(k)), []
    for ranking in prefs:
        held.append(next((item for item in ranking if item in free), None))
        free.discard(held[-1])
    return held


def worst(rule, n, k=None, **options):
    [result] = auditor.ratio(
        rule, n, k, timeout=240, jobs=options.pop("jobs", 1), **options
    ).results
    assert result.verdict == "proved" and result.at_least == result.at_most, result.reason
    assert (result._evidence.ratio == result.at_least) == result.attained
    assert result.to_json()["measure"] == options.get("measure", "welfare")
    return result


def soak(*values):
    return pytest.param(*values, marks=pytest.mark.soak)


KNOWN = [
    ("random_dictator", 2, 3, "2", "2"),
    ("random_dictator", 3, 3, "7/3", "2"),
    ("random_dictator", 4, 3, "5/2", "2"),
    ("plurality", 2, 3, "3", "4"),
    ("plurality", 3, 3, "5", "11/2"),
    ("plurality", 4, 3, "3", "4"),
    ("borda", 2, 3, "3", "inf"),
    ("borda", 3, 3, "5", "7"),
    ("borda", 5, 3, "4", "10"),
    ("copeland", 3, 3, "3", "11/2"),
    ("copeland", 5, 3, "11/3", "10"),
    ("plurality_veto", 2, 3, "3", "4"),
    ("plurality_veto", 3, 3, "3", "11/2"),
    ("plurality_veto", 4, 3, "3", "7"),
    (in_turn, 2, 2, "3", "3"),
    (in_turn, 3, 3, "7", "7"),
    soak(in_turn, 5, 5, "31", None),
    ("random_priority", 2, 2, "2", "3/2"),
    ("random_priority", 3, 3, "8/3", "11/6"),
    ("serial_dictatorship", 4, 2, "3", None),
    ("random_serial_dictatorship", 4, 2, "3/2", None),
]


@pytest.mark.parametrize(("rule", "n", "k", "cost", "unit_sum"), KNOWN)
def test_known_values(rule, n, k, cost, unit_sum):
    assert str(worst(rule, n, k, measure="cost").at_most) == cost
    assert unit_sum is None or str(worst(rule, n, k, measure="unit-sum").at_most) == unit_sum


@pytest.mark.parametrize(
    ("n", "k", "value"), [(8, 3, "17/5"), soak(25, 3, "61/13"), soak(5, 4, "11/3")]
)
def test_copeland_if_it_is_anonymous(n, k, value):
    result = worst("copeland", n, k, measure="cost", assume="anonymous", jobs=2)
    assert (str(result.at_most), result.assumes) == (value, ("anonymous",))


def test_welfare_is_the_same_under_a_true_assumption():
    assert worst("borda", 3, assume="anonymous").at_most == worst("borda", 3).at_most


def test_a_false_assumption_proves_nothing():
    [result] = auditor.ratio("plurality_veto", 4, measure="cost", assume="anonymous").results
    assert (result.verdict, result.at_most) == ("undecided", math.inf)
    assert "is not anonymous" in result.reason


def test_the_tree_reaches_sizes_that_have_no_table(tune):
    tune(tries_random_inputs=False)
    result = worst(in_turn, 4, 4, measure="cost")
    assert (result.at_most, result.basis) == (15, "lazy")


def odd_once(prefs):
    """Neutral and anonymous but for one profile, which no renaming may stand for."""
    if list(map(list, prefs)) == [[2, 1, 0], [2, 0, 1], [1, 2, 0]]:
        return {0: Fraction(1, 2), 2: Fraction(1, 2)}
    return [(ranking[0], Fraction(1, 3)) for ranking in prefs]


def first_pair(prefs):
    return [(0, prefs[0][0]), tuple({1, 2, 3} - {prefs[0][0]})]


def tops(prefs, size):
    return prefs[0][:size]


def all_to_the_keener(prefs, k):
    return [[i for i in range(k) if (prefs[0].index(i) <= prefs[1].index(i)) != a] for a in (0, 1)]


CASES = [
    (odd_once, "voting", 3, 3, "lottery", "cost"),
    (odd_once, "voting", 3, 3, "lottery", "unit-sum"),
    (tops, "committee", 2, 3, "outcome", "cost"),
    (all_to_the_keener, "allocation", 2, 3, "outcome", "unit-sum"),
    soak(all_to_the_keener, "allocation", 2, 3, "outcome", "cost"),
    soak(first_pair, "matching", 4, 2, "outcome", "cost"),
]


@pytest.mark.parametrize(("rule", "problem", "n", "k", "returns", "measure"), CASES)
def test_each_route_gives_the_references_value(rule, problem, n, k, returns, measure, tune):
    table = Table(rule, ReferenceMarket(problem, n, k), returns)
    value, asked = worst_ratio(table, measure=measure), {"problem": problem, "returns": returns}
    for route in ("table", "tree"):
        tune(route=route, tries_random_inputs=False)
        assert worst(rule, n, k, measure=measure, **asked).at_most == value


@pytest.mark.parametrize("measure", ["cost", "unit-sum"])
@pytest.mark.parametrize("rule", ["plurality", "random_priority"])
def test_without_ties_both_engines_say_whether_it_is_reached(rule, measure):
    found = [
        worst(rule, 2, 2, measure=measure, ties=False, engine=e) for e in ("search", "exhaustive")
    ]
    assert len({(result.at_most, result.attained) for result in found}) == 1
    assert found[0].at_most == worst(rule, 2, 2, measure=measure).at_most
    assert not any(result._evidence.model.ties for result in found)


def test_a_ratio_that_only_a_later_profile_reaches_without_ties():
    def last(prefs):
        return prefs[0][-1] if prefs[0][0] else 0

    result = worst(last, 2, 2, problem="voting", measure="cost", ties=False)
    assert (result.at_most, result.attained) == (math.inf, True)


def test_distances_that_are_no_metric_leave_no_bound():
    assert worst("random_dictator", 2, 2, measure="cost", metric=False).at_most == math.inf


@pytest.mark.parametrize("error", [1e-3, -1e-3])
def test_floats_that_see_nothing_decide_nothing(error, monkeypatch):
    solve = cones.Cone.solve

    def misled(cone, cost, scale):
        solve(cone, [abs(term) + int(error * scale) for term in cost], scale)
        cone._cost = cost

    monkeypatch.setattr(cones.Cone, "solve", misled)
    assert worst("plurality", 2, measure="cost").at_most == 3


@pytest.mark.parametrize(("claim", "verdict"), [("7/3", "proved"), ("2.333333333333", "refuted")])
def test_a_claim_is_decided_exactly(claim, verdict):
    assert auditor.ratio("random_dictator", 3, measure="cost", claim=claim).verdict == verdict


def test_the_stored_bytes_do_not_depend_on_the_workers(tmp_path):
    files = {
        worst("borda", 4, measure="cost", jobs=jobs, out=tmp_path).counterexample for jobs in (1, 3)
    }
    assert len(files) == 1


@pytest.mark.parametrize(
    ("rule", "n", "k", "measure", "claim"),
    [
        ("plurality", 40, 4, "cost", 5),
        ("borda", 30, 4, "unit-sum", 10),
        ("greedy_matching", 14, 7, "cost", 2),
    ],
)
def test_a_size_beyond_a_proof_is_still_refuted(rule, n, k, measure, claim):
    [result] = auditor.ratio(rule, n, k, measure=measure, claim=claim, timeout=240).results
    assert result.verdict == "refuted" and result._evidence.ratio > claim


def test_the_sample_engine_never_proves():
    [result] = auditor.ratio("borda", 2, measure="unit-sum", engine="sample").results
    assert (result.verdict, result.at_least) == ("undecided", math.inf)


@pytest.mark.parametrize("name", [name for name in PROBLEMS if name != "school-choice"])
def test_all_that_a_built_in_problem_lists_has_one_size(name):
    problem = PROBLEMS[name]
    sizes = [auditor.Size(n, k) for n in range(2, 6) for k in (None, 1, 2, 3)]
    markets = [Market(problem, size) for size in sizes if problem.allows(size)]
    assert {len({len(m.chosen(each)) for each in m.outcomes()}) for m in markets} == {1}


RULES = """
from auditor import Problem, mechanism

@mechanism("assignment", truthful=None)
def stingy(prefs):
    return [prefs[0][0], None if prefs[0][0] == prefs[1][0] else prefs[1][0]]

@mechanism("assignment", returns="chances")
def halves(prefs):
    return [[0.25, 0.25], [0.25, 0.25]]

@mechanism("voting", ratio=lambda n: 3 - 2 / n, measure="cost")
def dictator(prefs, rng):
    return rng.choice(prefs)[0]

class Sites(Problem):
    "All go to site 0, or the first agent goes alone to site 1. Site 0 may turn some away."
    def items(self, size): return 2
    def outcome(self, returned, size): return tuple(returned)
    def edges(self, outcome, size): return [(a, s) for a, s in enumerate(outcome) if s is not None]
    def outcomes(self, size): return [(0, None), (0, 0), (1, None)]

@mechanism(Sites())
def together(prefs):
    return (0, 0)

@mechanism(Sites())
def turned_away(prefs):
    return (0, None)
"""


@pytest.fixture
def rules(project):
    project.write("rules.py", RULES)
    return project


@pytest.mark.parametrize("rule", ["stingy", "halves", "turned_away"])
def test_an_outcome_that_is_not_complete_is_a_fault_for_costs_alone(rule, rules):
    [result] = auditor.ratio(f"rules.py:{rule}", 2, measure="cost", out="found").results
    assert result.verdict == "fault" and "not complete" in result.reason
    assert json.loads(result.counterexample.read_text())["version"] == 3
    assert auditor.replay("found").verdict == "reproduced"
    assert auditor.ratio(f"rules.py:{rule}", 2, measure="unit-sum").verdict == "proved"


def test_the_least_cost_is_over_the_complete_outcomes_of_a_users_problem(rules):
    result = worst("rules.py:together", 2, measure="cost")
    assert (result.at_most, result._evidence.better) == (math.inf, (1, None))


@pytest.mark.soak
def test_an_audit_does_not_blame_a_rule_that_was_not_meant_for_costs(rules):
    report = auditor.audit("rules.py:stingy", 2)
    [row] = [row for row in report.rows if row.options == {"measure": "cost"}]
    assert (report.verdict, row.verdict) == ("proved", "undecided")
    assert "not complete" in row.main.reason


@pytest.mark.soak
def test_the_decorators_measure_is_that_of_its_ratio_alone(rules):
    [declared] = auditor.ratio("rules.py:dictator", 3, claim="declared").results
    assert (declared.verdict, declared.measure, declared.at_most) == (
        "proved",
        "cost",
        Fraction(7, 3),
    )
    assert worst("rules.py:dictator", 3).at_most == Fraction(9, 5)
    rows = {row.title: row for row in auditor.audit("rules.py:dictator", 2).rows}
    assert rows["within its declared ratio"].main.measure == "cost"
    assert rows["worst ratio of unit-sum welfare"].command.endswith("--measure unit-sum")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("ratio greedy_matching -n 4 --measure unit-sum", "matching has none"),
        ("ratio greedy_subgraph -n 4 -k 2 --measure cost --param beta=2", "with beta"),
        ("ratio instant_runoff -n 2 --measure cost", "complete rankings"),
        ("ratio random_matching -n 2 --assume neutral", "matching has none"),
        ("ratio copeland -n 2 --claim declared --measure welfare", "for the measure welfare"),
        ("ratio copeland -n 2 --measure costs", "did you mean 'cost'"),
    ],
)
def test_what_has_no_meaning_is_refused(command, cause, project):
    assert cause in project.refused(*command.split())


def test_a_checkpoint_is_for_one_measure(project):
    first = worst("borda", 4, measure="cost", checkpoint="saved")
    again = worst("borda", 4, measure="cost", checkpoint="saved")
    assert (again.at_most, again.rests_on) == (first.at_most, ("checkpoint",))
    assert again.runs < first.runs / 2
    with pytest.raises(auditor.UsageError, match="measure was cost"):
        auditor.ratio("borda", 4, checkpoint="saved")


def test_the_gate_keeps_the_measures_apart(project):
    entry = '[[check]]\nmechanism = "random_dictator"\nn = 3\n'
    project.write(
        "auditor.toml",
        f'{entry}measure = "cost"\nratio = 2\nexpect = "refuted"\n{entry}ratio = 2\n'
        '[[check]]\nmechanism = "copeland"\nn = 3\nratio = "declared"\nvalue = 3\n'
        '[[check]]\nclaim = "bound"\nproblem = "voting"\nn = 2\nk = 2\nmeasure = "cost"\n'
        "deterministic = true\nvalue = 3\n",
    )
    for replayed in (False, True):
        checks = auditor.gate(out="counterexamples").checks
        assert [check.status for check in checks] == ["passed"] * 4
        assert [check.replayed for check in checks] == [replayed, False, False, False]


def test_a_problem_that_lists_a_malformed_outcome_is_told_so():
    class Misnumbered(type(PROBLEMS["voting"])):
        def outcome(self, returned, size):
            return returned, size.k

        def edges(self, outcome, size):
            return [(agent, outcome[0]) for agent in range(size.n)]

    rule = auditor.mechanism(Misnumbered(), returns="chances")(lambda prefs: [[1, 0], [1, 0]])
    with pytest.raises(auditor.UsageError, match="may hold only tuples, options and None"):
        auditor.ratio(rule, 2, 2)
