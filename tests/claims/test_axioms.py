"""The axioms that compare profiles, and a user's property that calls the rule."""

import json
from fractions import Fraction

import pytest

import auditor
from auditor import mechanisms
from auditor.reference.market import Market
from auditor.reference.properties import failing
from auditor.reference.table import Table
from auditor.testing import assert_fixed, assert_property

AXIOMS = ("monotone", "participation", "anonymous", "neutral")


def only(rule, claim, n, k=None, **options):
    [result] = auditor.check(rule, n, k, property=claim, timeout=240, jobs=1, **options).results
    return result


def counted(*arguments, **options):
    return only(*arguments, count=True, **options).failing


@pytest.mark.parametrize(
    ("rule", "n", "counts"),
    [
        ("plurality", 3, (0, 0, 0, 48)),
        ("borda", 4, (0, 0, 0, 252)),
        ("instant_runoff", 4, (0, 24, 0, 720)),
        ("instant_runoff", 5, (0, 240, 0, 0)),
        pytest.param("instant_runoff", 7, (2520, None, None, None), marks=pytest.mark.soak),
        ("plurality_veto", 3, (None, None, 36, None)),
        ("plurality_veto", 4, (None, None, 588, None)),
        ("top_cycle", 3, (0, 36, 0, 0)),
        ("top_cycle", 4, (0, 396, 0, 0)),
        ("random_priority", 3, (0, None, 0, 0)),
        ("probabilistic_serial", 3, (0, None, 0, 0)),
    ],
)
def test_known_counts(rule, n, counts):
    known = {name: count for name, count in zip(AXIOMS, counts, strict=True) if count is not None}
    assert {name: counted(rule, name, n, 3, reports="strict") for name in known} == known


def test_instant_runoff_is_first_not_monotone_with_seven_voters():
    asked = {"property": "monotone", "reports": "strict", "assume": "anonymous"}
    report = auditor.check("instant_runoff", "6-8", **asked)
    assert [(result.n, result.verdict) for result in report.results] == [
        (6, "proved"),
        (7, "refuted"),
    ]


@pytest.mark.parametrize(
    ("rule", "n", "verdict"),
    [
        ("random_priority", 3, "proved"),
        ("probabilistic_serial", 3, "proved"),
        ("random_priority", 4, "refuted"),
        pytest.param("probabilistic_serial", 4, "proved", marks=pytest.mark.soak),
    ],
)
def test_ordinal_efficiency(rule, n, verdict):
    [result] = auditor.check(
        rule, n, property="efficient", notion="expectation", timeout=900
    ).results
    assert result.verdict == verdict


@pytest.mark.parametrize(
    ("rule", "problem", "n", "k", "reports", "claim", "options"),
    [
        ("boston", "assignment", 2, 3, "strict", "anonymous", {}),
        ("serial_dictatorship", "matching", 3, 1, "strict", "anonymous", {}),
        ("median_peak", "voting", 2, 3, "single-peaked", "neutral", {}),
        ("range_voting", "voting", 2, 2, "scores", "neutral", {}),
        ("school_trading_cycles", "school-choice", 2, 2, "short", "neutral", {}),
        ("top_cycle", "voting", 3, 3, "strict", "participation", {"sets": "optimist"}),
        ("top_cycle", "voting", 3, 3, "strict", "participation", {"notion": "weak"}),
        ("most_approved", "committee", 2, 3, "approval", "represented", {}),
    ],
)
def test_the_count_is_the_references(rule, problem, n, k, reports, claim, options):
    mech = getattr(mechanisms, rule)
    table = Table(mech._function, Market(problem, n, k, reports), mech.returns)
    assert counted(rule, claim, n, k, **options) == len(list(failing(table, claim, **options)))


@pytest.mark.parametrize(("claim", "profiles"), [("monotone", 1296), ("participation", 1296 + 216)])
def test_a_table_needs_no_further_call(claim, profiles):
    assert profiles < only("borda", claim, 4).runs < profiles + 200  # some are repeated as a check


def test_a_size_beyond_a_proof_is_searched():
    assert only("instant_runoff", "monotone", 15, 4).verdict == "refuted"


def test_two_sides_are_not_mixed():
    assert only("deferred_acceptance", "anonymous", 4).verdict == "proved"
    assert "can be swapped" in only("deferred_acceptance", "anonymous", 2).cannot_fail


def test_a_swap_that_leaves_pinned_priorities_is_skipped():
    def first_come(prefs, priorities, capacities):
        return [next(iter(prefs[0]), None), None]

    asked = {"problem": "school-choice"}
    assert only(first_come, "anonymous", 2, 1, **asked).verdict == "refuted"
    pinned = only(first_come, "anonymous", 2, 1, params={"priorities": [[0, 1]]}, **asked)
    assert pinned.verdict == "proved" and "valid inputs" in pinned.cannot_fail


def test_tied_committees_are_compared_as_sets():
    def halves(prefs):
        return [(0, 1), (2, 3)]

    assert counted(halves, "neutral", 2, 4, problem="committee", returns="set") == 24**2


def test_a_size_that_the_rule_does_not_take_is_not_compared():
    @auditor.mechanism("voting", requires=lambda n: n % 2)
    def odd(prefs):
        return prefs[0][-1]

    assert (
        only(odd, "participation", 3).cannot_fail
        == "the rule does not take the size with fewer agents"
    )
    odd.requires = lambda n: 1 / (n - 2)
    with pytest.raises(auditor.UsageError, match="`requires` of odd failed at n=2"):
        only(odd, "participation", 3)


def test_an_assumption_is_also_tried_with_one_voter_fewer():
    def two_faced(prefs):
        return 0 if len(prefs) == 3 else prefs[0][0]

    result = only(two_faced, "participation", 3, 2, problem="voting", assume="anonymous")
    assert result.verdict == "undecided" and "not anonymous" in result.reason


def test_floats_that_differ_by_rounding_refute_nothing():
    def soft(prefs, k):
        scores = [1.0] * k
        for ranking in prefs:
            scores[ranking[0]] *= 1.1**0.5
            scores[ranking[1]] *= 1.07**0.5
        return {candidate: score / sum(scores) for candidate, score in enumerate(scores)}

    assert only(soft, "neutral", 3, problem="voting", returns="lottery").verdict == "undecided"


class Desks(auditor.Problem):
    """Each agent has a seniority, and gets one of the desks."""

    def ks(self, n):
        return [2]

    def items(self, size):
        return size.k

    def number_inputs(self, size):
        return {"seniority": [range(2)] * size.n}

    def outcome(self, returned, size):
        return tuple(returned)

    def edges(self, outcome, size):
        return enumerate(outcome)

    def outcomes(self, size):
        return [(0, 0), (0, 1), (1, 0), (1, 1)]


@pytest.mark.parametrize("claim", ["anonymous", "neutral"])
def test_a_users_inputs_move_with_those_whom_they_are_about(claim):
    @auditor.mechanism(Desks())
    def seniors_choose(prefs, seniority):
        return [ranking[1 - years] for ranking, years in zip(prefs, seniority, strict=True)]

    assert only(seniors_choose, claim, 2).verdict == "proved"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("borda -n 2 --property participation", "at least 3 voters"),
        ("boston --property participation", "for voting and committees"),
        ("range_voting --property monotone", "rankings without ties"),
        ("greedy_matching --property neutral", "matching has none"),
        ("borda --property anonymous --assume anonymous", "takes for granted"),
        ("borda --property monotone --coalition 2", "is about lies"),
        ("borda --property participation --sets kelly", "returns a set"),
        ("borda --property represented", "for committees"),
    ],
)
def test_what_has_no_meaning_is_refused(command, cause, project):
    assert cause in project.refused("check", *command.split())


FILES = """
def fickle(prefs):
    return prefs[0][0] if len(prefs) > 2 else 1 // prefs[0][0]

def shows_up(prefs, outcome, rule):
    others = (prefs[:voter] + prefs[voter + 1 :] for voter in range(len(prefs)))
    return not any(own.prefers(rule(rest), outcome) for own, rest in zip(prefs, others))

def shrugs(prefs, outcome, rule):
    try:
        return rule(prefs[1:]) >= 0
    except Exception:
        return True

def last_place_is_idle(prefs, outcome, rule, k):
    return rule([[*ranking, k] for ranking in prefs]) != outcome

def more_seats_help(prefs, outcome, rule, capacities):
    return rule(prefs, capacities=[2, 2]) == outcome

def repeats_itself(prefs, outcome, rule):
    return rule([prefs[0] * 2, *prefs[1:]]) == outcome

def has_its_own(prefs, outcome, rule="plain"):
    return rule == "plain"
"""


@pytest.fixture
def files(project):
    project.write("own.py", FILES)
    return project


def test_a_users_own_statement_of_an_axiom_fails_as_often(files):
    assert counted("instant_runoff", "own.py:shows_up", 4, reports="strict") == 24


@pytest.mark.parametrize(
    ("rule", "claim", "n", "said"),
    [
        ("instant_runoff", "participation", 4, "and stays away"),
        ("top_cycle", "participation", 3, "after the change"),
        ("plurality", "neutral", 2, "If A and B change places, the rule should elect B"),
        ("top_trading_cycles", "anonymous", 2, "then gets"),
        ("plurality_veto", "own.py:shows_up", 3, "is left out, and the rule gives"),
        ("borda", "own.py:last_place_is_idle", 2, "there are 2 agents, k=4"),
        ("student_proposing", "own.py:more_seats_help", 2, "the capacities differ"),
    ],
)
def test_a_counterexample_holds_the_other_profiles_and_replays(rule, claim, n, said, files):
    path = only(rule, claim, n, out="found").counterexample
    stored = json.loads(path.read_text())
    assert stored["version"] == 3 and stored["compared"]
    assert auditor.replay(path).verdict == "reproduced"
    assert said in str(auditor.show(path))
    assert all(bytes(auditor.show(path, form)) for form in ("latex", "html", "svg", "pytest"))
    with pytest.raises(AssertionError, match="refuted"):
        assert_fixed(path)


@pytest.mark.parametrize(
    "change",
    [
        lambda file: file["compared"][0]["result"].update(outcome="B"),
        lambda file: file["compared"][0]["reports"].update(a=["C", "B", "A"]),
        lambda file: file["failure"].update(swaps=["A", "C"]),
        lambda file: file.update(compared=file["compared"] * 2),
        lambda file: file.pop("compared"),
        lambda file: file.update(version=2),
    ],
)
def test_a_file_that_is_not_what_it_says_is_invalid(change, project):
    path = only("plurality", "neutral", 2, out="found").counterexample
    change(stored := json.loads(path.read_text()))
    path.write_text(json.dumps(stored))
    assert auditor.replay(path).verdict == "invalid"


def test_a_rule_that_is_mended_on_the_other_profile_is_fixed(project):
    path = only("plurality", "neutral", 2, out="found").counterexample

    def dictator(prefs):
        return prefs[0][0]

    assert auditor.replay(path, mechanism=dictator).verdict == "changed"
    assert_fixed(path, dictator)
    assert_property(dictator, "neutral", 2, problem="voting")


@pytest.mark.parametrize("claim", ["participation", "own.py:shrugs"])
def test_a_fault_at_the_other_size_is_the_rules(claim, files):
    result = only("own.py:fickle", claim, 3, 2, problem="voting", out="found")
    assert result.verdict == "fault" and "ZeroDivisionError" in result.reason
    assert len(json.loads(result.counterexample.read_text())["agents"]) == 2
    assert auditor.replay("found").verdict == "reproduced"


def test_a_parameter_named_rule_stays_what_it_was(files):
    assert only("random_dictator", "own.py:has_its_own", 2).verdict == "proved"


@pytest.mark.parametrize(
    ("rule", "claim", "cause"),
    [
        ("borda", "repeats_itself", "`rule` needs a valid profile"),
        ("random_dictator", "shows_up", "this rule makes draws"),
        ("top_cycle", "shows_up", "this rule returns a set of tied outcomes"),
    ],
)
def test_a_property_that_cannot_call_the_rule_is_told_why(rule, claim, cause, files):
    assert cause in files.refused("check", rule, "-n", 3, "--property", f"own.py:{claim}")


@pytest.mark.parametrize(("assume", "voters"), [(None, 2), ("anonymous", 1)])
def test_inspect_lists_those_who_should_have_stayed_away(assume, voters, project):
    ballots = {"a": "CBA", "b": "BAC", "c": "ABC", "d": "CBA"}
    data, asked = {voter: list(ballot) for voter, ballot in ballots.items()}, {"items": "A,B,C"}
    [result] = auditor.inspect(
        "instant_runoff", data, property="participation", assume=assume, out="found", **asked
    ).results
    assert [each["absent"] for each in result.failures] == ["a", "d"][:voters]
    assert auditor.replay("found").verdict == "reproduced"


def test_a_random_rule_is_never_judged_draw_by_draw():
    data = [[0, 1], [1, 0]]
    assert auditor.inspect("random_dictator", data, property="anonymous").verdict == "proved"
    with pytest.raises(auditor.UsageError, match="takes no --seed"):
        auditor.inspect("random_dictator", data, property="anonymous", seed=1)

    def biased(prefs, rng):
        return prefs[rng.random() < Fraction(1, 3)][0]

    assert counted(biased, "anonymous", 2, 2, problem="voting") == 2


def test_the_gate_replays_what_it_has_stored(project):
    entry = '[[check]]\nmechanism = "top_cycle"\nclaim = "participation"\nn = "2-3"\n'
    project.write("auditor.toml", f'{entry}expect = "refuted"\n{entry}sets = "kelly"\n')
    for replayed in (False, True):
        checks = auditor.gate(out="counterexamples").checks
        assert [(check.status, check.replayed) for check in checks] == [
            ("passed", replayed),
            ("passed", False),
        ]
        assert checks[1].reason == "n=2 was not checked: participation needs 3 agents"


def test_an_audit_tells_no_counterexample_twice(project):
    done = project.run("audit", "plurality", "-n", 3, "--html", "page.html")
    assert "One liar is enough, as the row for truthful shows." in done.stdout
    assert all(f"--property {name}" in done.stdout for name in AXIOMS)
    page = (project.folder / "page.html").read_text()
    assert "The majorities, as a graph" in page and '<span class="au-flag">--count</span>' in page


OWN_INPUTS = """
from itertools import count
from auditor import Problem, mechanism


class Town(Problem):
    def items(self, size): return 3
    def number_inputs(self, size): return {"shares": [range(1, 3)] * size.n}
    def outcome(self, returned, size): return int(returned)
    def edges(self, outcome, size): return [(voter, outcome) for voter in range(size.n)]
    def outcomes(self, size): return range(self.items(size))


class Square(Town):
    def items(self, size): return size.n


@mechanism(Town())
def biggest(prefs, shares): return prefs[shares.index(max(shares))][0]


@mechanism(Town())
def confused(prefs, shares): return max(prefs[0], key=lambda site: shares[site])


@mechanism(Square())
def square(prefs): return prefs[0][0]


turn = count()


@mechanism("voting")
def coin(prefs): return prefs[next(turn) % 2 if len(prefs) == 2 else 0][0]


def without_last(prefs, outcome, rule): return rule(prefs[:-1]) == outcome
"""


def test_an_input_of_the_voters_is_not_taken_for_one_of_as_many_items(project):
    project.write("own.py", OWN_INPUTS)
    assert only("own.py:biggest", "neutral", 3).statement == "is neutral, in what agents get"
    assert only("own.py:confused", "neutral", 3).verdict == "refuted"
    with pytest.raises(auditor.UsageError, match="cannot tell whether shares has an entry"):
        only("own.py:square", "anonymous", 2)


@pytest.mark.parametrize("claim", ["participation", "own.py:without_last"])
def test_state_that_shows_only_at_the_compared_size_is_a_fault(claim, project):
    project.write("own.py", OWN_INPUTS)
    assert "not deterministic" in only("own.py:coin", claim, 3).reason


def test_a_replay_holds_a_users_property_to_the_profiles_that_are_stored(project):
    project.write("own.py", OWN_INPUTS)
    file = only("borda", "own.py:without_last", 3, out="found").counterexample
    assert auditor.replay(file)
    file.write_text(json.dumps(json.loads(file.read_text()) | {"compared": []}))
    assert auditor.replay(file).verdict == "changed"
