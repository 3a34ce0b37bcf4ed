"""`read`, and `run` with each kind of report and of returned value."""

import random
from fractions import Fraction

import pytest

import auditor
from auditor import Problem, UsageError, mechanism
from auditor.cli import app
from auditor.data import reading
from auditor.model.errors import Stopped

BALLOTS = {"u": ["A", "B", "C"], "v": ["B", "A", "C"], "w": ["A", "C", "B"]}
SCHOOLS = {
    "students": {"Ann": ["Oak", "Elm"], "Bo": ["Oak", "Elm"], "Cy": ["Oak"]},
    "priorities": {"Oak": [["Ann", "Bo"], "Cy"]},
    "capacities": {"Oak": 1, "Elm": 1},
}


def test_read_shows_the_file_as_it_stands_and_what_was_set_aside(project):
    project.write("poll.csv", "Name,Age,1st,2nd\nAnn,30,Tea = Soda,Milk\nBo,41,Soda,N/A")
    code, document = project.json("read", "poll.csv", "--problem", "voting")
    assert (code, document["agents"], document["items"]) == (
        0,
        ["Ann", "Bo"],
        ["Milk", "Soda", "Tea"],
    )
    assert document["reports"] == {"Ann": [["Soda", "Tea"], "Milk"], "Bo": ["Soda"]}
    text = project.run("read", "poll.csv", "--problem", "voting").stdout
    assert "Ann   Soda = Tea > Milk" in text and "set aside column 2 ('Age')" in text
    assert auditor.read("poll.csv", "voting").to_json() == document


def test_read_holds_the_data_to_a_kind_of_report_only_if_asked():
    short = {**BALLOTS, "w": ["A"]}
    assert auditor.read(short, "voting", complete=True).completed == ("w",)
    with pytest.raises(UsageError, match="the list of w is incomplete"):
        auditor.read(short, "voting", reports="strict")


def test_read_says_when_time_runs_out(monkeypatch):
    def late(*_):
        raise Stopped("time ran out")

    monkeypatch.setattr(reading, "_read", late)
    result = auditor.read(BALLOTS, "voting")
    assert not result and result.to_json()["verdict"] == "undecided"


def test_counts_reach_the_mechanism_beyond_the_limit_on_searches(project):
    project.write("tally.csv", "3000,A,B\n2500,B,A\n900,B")
    assert "--counts 1" in project.refused("run", "instant_runoff", "tally.csv")
    code, document = project.json("run", "instant_runoff", "tally.csv", "--counts", 1)
    assert (code, document["outcome"], document["summary"]["choices"]) == (0, "B", [3400, 3000])


@pytest.mark.parametrize(
    ("reports", "data", "received"),
    [
        ("short", {"u": ["B"], "v": ["A", "C"]}, [[1], [0, 2]]),
        ("tied", {"u": [["A", "C"], "B"], "v": ["C", "B", "A"]}, [[[0, 2], [1]], [[2], [1], [0]]]),
        ("approval", {"u": {"A", "C"}, "v": {"B"}}, [frozenset({0, 2}), frozenset({1})]),
        ("scores", {"u": {"A": 2, "B": 0}, "v": {"A": 1, "B": 1}}, [[2, 0], [1, 1]]),
    ],
)
def test_reports_reach_the_function_as_they_are(reports, data, received):
    result = auditor.run(
        lambda prefs: int(prefs == received), data, problem="voting", reports=reports
    )
    assert result.outcome == "B"


def test_the_functions_own_top_score_counts():
    @mechanism("voting", reports="scores")
    def rule(prefs, top=5):
        return prefs[0].index(top)

    assert auditor.run(rule, {"u": {"A": 0, "B": 5}, "v": {"A": 4, "B": 1}}).outcome == "B"


def test_a_lottery_is_summed_up_in_expectation():
    even = {0: Fraction(1, 2), 2: Fraction(1, 2)}
    summary = auditor.run(lambda prefs: even, BALLOTS, problem="voting", returns="lottery").summary
    assert summary.choices == (1, 1, 1)


def test_chances_and_tied_winners_are_written_as_tables(project):
    auditor.run("probabilistic_serial", {"u": ["A", "B"], "v": ["A", "B"]}, output="p.csv")
    assert (project.folder / "p.csv").read_text().split() == [
        "agent,A,B",
        "u,0.5,0.5",
        "v,0.5,0.5",
    ]
    assert auditor.run("top_cycle", {"u": ["A", "B", "C"], "v": ["B", "A", "C"]}).outcome == [
        "A",
        "B",
    ]


def test_the_seed_fixes_the_global_generator():
    def rule(prefs):
        return random.choice(prefs)[0]

    def winner(seed):
        return auditor.run(rule, BALLOTS, problem="voting", global_random=True, seed=seed).outcome

    winners = [winner(seed) for seed in range(6)]
    assert set(winners) == {"A", "B"} and winner(3) == winners[3]


def test_school_choice_names_its_lottery_and_who_got_nothing():
    first = auditor.run("student_proposing", SCHOOLS)
    assert (first.summary.choices, first.summary.who_got_none) == ((1, 1), ("Cy",))
    assert auditor.run("student_proposing", SCHOOLS, seed=first.seed).outcome == first.outcome
    at_oak = {auditor.run("student_proposing", SCHOOLS, seed=s).outcome["Ann"] for s in range(5)}
    assert at_oak == {"Oak", "Elm"}


def test_the_outcome_is_never_written_over_a_part_of_the_data(project):
    parts = {"students": "u,A\nv,A", "priorities": "A,v,u", "capacities": "A,1"}
    for name, text in parts.items():
        project.write(f"round/{name}.csv", text)
    with pytest.raises(UsageError, match="is the data itself"):
        auditor.run("student_proposing", "round", output="round/capacities.csv")


def test_unequal_sides():
    result = auditor.run("deferred_acceptance", {"a": ["p"], "b": ["p"], "p": ["b", "a"]})
    assert (result.outcome, result.summary.who_got_none) == ([["b", "p"]], ("a",))


@pytest.mark.parametrize(
    ("name", "lists", "rests"),
    [
        ("boston", {"u": ["A", "B"], "v": ["A"]}, True),  # v gets B, which it never ranked
        ("boston", {"u": ["A"], "v": ["B"]}, False),
        ("borda", {"u": ["C", "A", "B"], "v": ["C"], "w": ["B", "A", "C"], "x": ["B"], "y": ["A"]}, True),
    ],
)  # fmt: skip
def test_it_says_whether_the_outcome_rests_on_what_was_filled_in(name, lists, rests):
    assert auditor.run(name, lists, complete=True).rests_on_completion is rests


class Chaired(Problem):
    name = "chaired"

    def items(self, size):
        return 3

    def number_inputs(self, size):
        return {"chair": [range(size.n)]}

    def outcome(self, returned, size):
        return returned

    def edges(self, outcome, size):
        return [(agent, outcome) for agent in range(size.n)]

    def outcomes(self, size):
        return range(3)


def test_a_problems_own_inputs_come_from_parameters():
    rule = mechanism(Chaired())(lambda prefs, chair: prefs[chair[0]][0])
    assert auditor.run(rule, BALLOTS, params={"chair": [1]}).outcome == "B"
    with pytest.raises(UsageError, match="give --param 'chair="):
        auditor.run(rule, BALLOTS)


def test_running_out_of_memory_is_not_called_a_bug(monkeypatch, capsys):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(app.typer.main, "get_command", exhausted)
    assert (app._run(), capsys.readouterr().err) == (3, "error: memory ran out\n")
