import json
import random
import time
from fractions import Fraction
from itertools import combinations

import pytest

import auditor
from auditor import mechanisms
from auditor.data import reading
from auditor.instances import losses, rounds
from auditor.model.errors import Stopped
from auditor.model.names import Names
from auditor.model.problems import PROBLEMS
from auditor.report.bounds import bound_text
from auditor.report.instances import inspect_text
from auditor.report.runs import run_text
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.verdicts import settle

CYCLE = [[1, 2, 3], [2, 0, 3], [0, 1, 3], [0, 1, 2]]


def shuffled(n, seed=0, options=None):
    stream = random.Random(seed)
    rows = [list(options(a) if options else (b for b in range(n) if b != a)) for a in range(n)]
    return [stream.sample(row, len(row)) for row in rows]


@pytest.mark.parametrize("name", mechanisms.__all__)
def test_run_agrees_with_calling_each_catalog_rule(name):
    mech = getattr(mechanisms, name)
    ks = {"matching": 6, "subgraph": 4, "clustering": 3, "assignment": 12}
    k = ks.get(mech.problem.name, 5 if mech.problem.ks(12) != [None] else None)
    market = next(rules_for(resolve(mech), 12, k)).market
    profile = market.random_profile(random.Random(0))
    entries = market.arguments(profile)
    prefs, inputs = entries[:12], {key: entries[at] for key, at in market.inputs.items()}
    named = {"k": k, **market.size.params}
    named = {key: value for key, value in named.items() if key in mech._parameters}
    returned = mech(prefs, seed=7, **named, **inputs)
    result = auditor.run(mech, prefs, k, seed=7, **inputs)
    numbers = tuple(map(str, range(12)))
    meant = market.returns.read(returned, mech.problem, market.size_at(profile))
    names = Names(numbers, numbers[: market.items])
    assert result.outcome == market.returns.named(meant, mech.problem, names)
    assert result.verdict == "ran" and run_text(result).startswith(f"{name} (12 ")


def test_a_rule_with_an_integer_seed_gets_that_seed():
    def rule(prefs, seed):
        return prefs[seed % len(prefs)][0]

    ballots = [[0, 1, 2], [1, 0, 2], [2, 1, 0]]
    assert auditor.run(rule, ballots, seed=8, problem="voting").outcome == "2"
    assert auditor.inspect(rule, ballots, seed=8, problem="voting").verdict == "proved"
    assert auditor.inspect(rule, ballots, problem="voting").verdict == "undecided"


def test_the_library_writes_and_prints_nothing(project, capfd):
    [result] = auditor.inspect("greedy_matching", CYCLE).results
    assert [(gain.agent, gain.gain) for gain in result.gains if gain.lie] == [("2", None)]
    assert (result.welfare, result.optimum, result.counterexample) == (None, None, None)
    assert (list(project.folder.iterdir()), tuple(capfd.readouterr())) == ([], ("", ""))


def test_one_seed_is_no_proof_unless_it_was_asked_for():
    profile = shuffled(16)
    assert auditor.inspect("random_serial_dictatorship", profile, seed=3).verdict == "proved"
    [result] = auditor.inspect("random_serial_dictatorship", profile).results
    assert {gain.verdict for gain in result.gains} == {"undecided"}
    assert "only seed 0 was tried" in result.reason


def test_an_expectation_says_when_the_draws_are_too_many():
    report = auditor.inspect("random_serial_dictatorship", shuffled(30), notion="expectation")
    assert report.verdict == "undecided"
    assert "its draws can fall in too many ways" in inspect_text(report)


def test_expected_welfare_is_exact():
    weights = [[0, 6, 3, 5], [6, 0, 7, 3], [3, 7, 0, 4], [5, 3, 4, 0]]
    [result] = auditor.inspect("random_matching", weights, notion="expectation").results
    assert (result.welfare, result.optimum, result.outcome) == (Fraction(28, 3), 12, None)


def test_an_agent_with_endless_lies_does_not_take_the_time_of_the_rest(monkeypatch):
    @auditor.mechanism("voting")
    def rule(prefs):
        sorted(prefs[0])
        return prefs[2][1]

    ballots = [list(range(14, -1, -1)), *[list(range(15))] * 2]
    turns = iter([100.0] * 12)
    monkeypatch.setattr(rounds.Rounds, "_time_left", lambda _: next(turns, 0))
    monkeypatch.setattr(rounds, "_LONGEST_TURN", 0)
    [result] = auditor.inspect(rule, ballots, timeout=300, jobs=1).results
    assert [gain.verdict for gain in result.gains] == ["undecided", "proved", "refuted"]
    assert "time ran out" in result.gains[0].reason


def test_if_the_check_for_state_is_cut_short_only_the_lies_stand(monkeypatch):
    def cut_short(*_):
        raise Stopped("time ran out after 60 s")

    monkeypatch.setattr(settle, "check_deterministic", cut_short)
    [result] = auditor.inspect("greedy_matching", CYCLE).results
    verdicts = [gain.verdict for gain in result.gains]
    assert verdicts == ["undecided", "undecided", "refuted", "undecided"]


def test_a_lie_is_found_where_the_tree_is_too_wide_to_grow():
    k = 400
    ballots = [list(range(k)), [1, 0, *range(2, k)], [1, 0, *range(2, k)]]
    [result] = auditor.inspect("borda", ballots, timeout=300).results
    assert [gain.verdict for gain in result.gains] == ["refuted", "proved", "proved"]
    assert mechanisms.borda([list(map(int, result.gains[0].lie)), *ballots[1:]], k=k) == 0


@pytest.mark.parametrize("verb", [auditor.run, auditor.inspect])
def test_outside_randomness_is_a_fault(verb):
    def rule(prefs):
        return [(0, random.choice(prefs[0]))]

    assert verb(rule, CYCLE, problem="matching").verdict == "fault"


def test_a_crash_on_a_lie_is_a_fault():
    def rule(prefs):
        return [(0, 3)] if 1 / (prefs[0][0] - 2) else []

    assert auditor.inspect(rule, CYCLE, problem="matching").verdict == "fault"


def test_a_counterexample_brings_its_draws_and_its_liar_is_found_again(project):
    [found] = auditor.check("dictator_subgraph", 5, 4, out=project.folder).results
    document = json.loads(found.counterexample.read_text())
    document.pop("seed", None)
    path = project.write("drawn.json", json.dumps(document))
    assert auditor.run("dictator_subgraph", path).outcome == document["truthful"]["outcome"]
    [result] = auditor.inspect("dictator_subgraph", path).results
    [gain] = [gain for gain in result.gains if gain.agent == document["liar"]]
    assert gain.gain >= document["lying"]["utility"] - document["truthful"]["utility"] > 0


def test_weights_for_items_are_a_metric_if_they_extend_to_one():
    near = {"u": {"A": 1.5, "B": 2}, "v": {"A": 2, "B": 5.5}}
    assert auditor.inspect("plurality", near).results[0].metric is True
    near["v"]["B"] = 5.6
    [result] = auditor.inspect("plurality", near).results
    assert (result.metric, result.shortcut) == (False, ("v", "A", "u", "B"))


def test_items_come_from_the_data():
    with pytest.raises(auditor.UsageError, match="has 3 items, which does not fit k=2"):
        auditor.run("plurality", [[0, 1, 2], [1, 0, 2]], k=2)


class Trio(auditor.Problem):
    """One room for three."""

    def outcome(self, returned, size):
        return PROBLEMS["subgraph"].outcome(returned, auditor.Size(size.n, 3))

    def edges(self, outcome, size):
        return combinations(outcome, 2)

    def outcomes(self, size):
        return combinations(range(size.n), 3)


def test_a_users_own_problem(project):
    @auditor.mechanism(Trio())
    def chain(prefs):
        return [0, (mate := prefs[0][0]), prefs[mate].top(range(1, len(prefs)))]

    edges = "a,b,9\na,c,1\na,d,8\na,e,8\nb,c,9\nb,d,2\nb,e,2\nc,d,1\nc,e,1\nd,e,7"
    path = project.write("edges.csv", edges)
    assert auditor.run(chain, path, output="room.csv").outcome == ["a", "b", "c"]
    assert (project.folder / "room.csv").read_text().splitlines()[:2] == [
        "agent,partner 1,partner 2",
        "a,b,c",
    ]
    [result] = auditor.inspect(chain, path, out="found").results
    assert (result.welfare, result.optimum) == (19, 23)
    assert [gain.gain for gain in result.gains] == [6, 0, 0, 0, 0]
    assert auditor.replay("found", mechanism=chain).verdict == "reproduced"


@pytest.mark.parametrize(
    ("verb", "subject", "told"),
    [
        ("run", "serial_dictatorship", run_text),
        ("inspect", "serial_dictatorship", inspect_text),
        ("bound", "matching", bound_text),
    ],
)
def test_reading_stops_when_time_is_up(monkeypatch, verb, subject, told):
    monkeypatch.setattr(reading, "_read", lambda *_: time.sleep(600))
    result = getattr(auditor, verb)(subject, CYCLE, timeout=0.2)
    assert result.to_json()["verdict"] == "undecided"
    assert "time ran out after 0.2 s, while the data was being read" in told(result)


@pytest.mark.parametrize(
    ("name", "n", "share"),
    [("serial_tour", 50, 1 / 3), ("serial_tour", 51, 1 / 30), ("serial_dictatorship", 52, 1 / 3)],
)
def test_a_large_tour_leaves_its_time_to_the_lies(monkeypatch, name, n, share):
    def offered(market, weights, seconds, supervisor):
        raise SystemExit(seconds)

    monkeypatch.setattr(losses, "find_optimum", offered)
    with pytest.raises(SystemExit) as caught:
        auditor.inspect(name, [[1] * n] * n, layout="weights", timeout=30_000)
    assert caught.value.code == pytest.approx(30_000 * share, rel=0.01)
