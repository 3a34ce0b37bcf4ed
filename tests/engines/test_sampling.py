import os
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import auditor
from auditor.engines.sampling import hypothesis_driver as driver
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor

OPTIONS = {"engine": "sample", "timeout": 240}

RING = """
    from auditor import Problem, mechanism

    class Ring(Problem):
        name = "ring"

        def options(self, agent, size):
            return [(agent - 1) % size.n, (agent + 1) % size.n]

        def outcome(self, returned, size):
            return tuple(sorted(returned))

        def edges(self, outcome, size):
            return [outcome]

        def outcomes(self, size):
            return [(agent, (agent + 1) % size.n) for agent in range(size.n)]

    @mechanism(Ring())
    def spite(prefs):
        return 0, prefs[0][-1]
"""


@pytest.fixture(scope="module", autouse=True)
def warm_hypothesis():
    """It reads every loaded module on first use. Workers inherit that from this process."""
    given(st.integers(), st.integers())(lambda a, b: None)()


@pytest.fixture
def little_shrinking(monkeypatch):
    monkeypatch.setattr(driver, "_MOST_SHRINKS", 5)


@pytest.fixture
def little_effort(monkeypatch):
    monkeypatch.setattr(driver.Effort, "spent", property(lambda self: self.examples >= 85))


@pytest.mark.parametrize(
    ("name", "n", "k", "model"),
    [
        ("greedy_matching", 10, 3, {"others": "truthful", "ties": False}),
        ("greedy_matching", 10, 5, {}),
        ("dictator_subgraph", 20, 8, {"metric": False}),
        ("dictator_subgraph", 8, 4, {"notion": "expectation"}),
        ("serial_clustering", 12, 2, {"others": "truthful"}),
        ("greedy_tour", 50, None, {}),
        ("deferred_acceptance", 10, None, {"ties": False}),
        ("boston", 12, None, {}),
        ("borda", 11, 4, {}),
    ],
)
def test_each_problem_is_refuted_with_a_file_that_replays(
    project, little_shrinking, name, n, k, model
):
    assert auditor.check(name, n, k, out="out", **model, **OPTIONS).verdict == "refuted"
    assert auditor.replay("out")


def test_a_users_own_problem(project, little_shrinking):
    project.write("ring.py", RING)
    assert auditor.check("ring.py", 12, out="out", **OPTIONS).verdict == "refuted"
    assert auditor.ratio("ring.py", 12, claim=5, out="out", **OPTIONS).verdict == "refuted"
    assert auditor.replay("out")


@pytest.mark.soak
def test_the_command_is_quiet_repeatable_and_leaves_only_its_file(project):
    arguments = "check", "greedy_tour", "-n", 20, "--engine", "sample", "--timeout", 240
    done = project.run(*arguments, env={"PYTHONHASHSEED": "1"})
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("refuted  greedy_tour is not truthful (20 agents)")
    assert os.listdir() == ["counterexamples"]
    [file] = Path("counterexamples").iterdir()
    [again] = auditor.check("greedy_tour", 20, out="again", **OPTIONS).results
    assert again.counterexample.read_bytes() == file.read_bytes()

    example = again._evidence
    assert (example.model.others, example.model.ties) == ("truthful", False)


@pytest.mark.parametrize(
    ("name", "model"),
    [("serial_dictatorship", {}), ("greedy_matching", {"others": "truthful", "ties": False})],
)
def test_it_never_proves(little_effort, name, model):
    [result] = auditor.check(name, 6, 3, **model, **OPTIONS).results
    assert result.verdict == "undecided" and "sampling proves nothing" in result.reason


def test_a_true_claim_stays_undecided(little_effort):
    [result] = auditor.ratio("greedy_matching", 10, 5, claim=2, **OPTIONS).results
    assert result.verdict == "undecided" and "sampling proves nothing" in result.reason


@pytest.mark.parametrize(
    ("name", "n", "k", "claim"),
    [
        ("greedy_matching", 10, 5, "3/2"),
        ("serial_subgraph", 12, 4, "3/2"),
        ("serial_clustering", 12, 3, "21/20"),
        ("dictator_tour", 8, None, "21/20"),
        ("deferred_acceptance", 10, None, "5/4"),
        ("boston", 10, None, "5/4"),
        ("random_dictator", 10, 3, "9/8"),
    ],
)
def test_false_ratios_are_refuted(project, little_shrinking, name, n, k, claim):
    [result] = auditor.ratio(name, n, k, claim=claim, out="out", **OPTIONS).results
    assert result.verdict == "refuted" and result.at_least > Fraction(claim)
    assert auditor.replay("out")


def test_the_instance_and_the_lie_are_shrunk():
    [result] = auditor.check(lambda prefs: prefs[0][1], 10, 8, problem="voting", **OPTIONS).results
    example = result._evidence
    truth, (decoy, *rest) = example.call.profile[0], example.lie
    assert (example.liar, rest) == (0, [option for option in truth if option != decoy])
    assert max(example.weights.values()) < 40


def test_the_simplest_finding_is_the_one_kept():
    def search():
        effort = driver.Effort(next(rules_for(resolve("borda"), 2)), 60, examples_a_second=10)
        return driver.explore(
            st.integers(0, 99), lambda x: driver.Trial(x if x > 36 else None), effort, 0, 100
        )

    assert isolated(search, Supervisor(240)) == 37


def test_without_a_claim_the_worst_instance_is_kept(project, little_effort):
    for _ in range(2):
        [result] = auditor.ratio("greedy_matching", 10, 5, out="out", **OPTIONS).results
        assert result.verdict == "undecided" and 1 < result.at_least <= 2
    assert len(os.listdir("out")) == 1 and auditor.replay("out")


def test_a_lottery_too_large_is_named_as_the_reason():
    for report in (
        auditor.ratio("random_serial_dictatorship", 30, 15, claim=2, **OPTIONS),
        auditor.check("random_serial_dictatorship", 30, 15, notion="expectation", **OPTIONS),
    ):
        [result] = report.results
        assert result.verdict == "undecided" and "too large to enumerate" in result.reason


def test_draws_that_cannot_be_enumerated_are_still_refuted(project, little_shrinking):
    def by_seed(prefs, seed):
        return prefs[seed % len(prefs)][1]

    def by_gauss(prefs, rng):
        return prefs[int(abs(rng.gauss(0, 1)))][1]

    for rule in (by_seed, by_gauss):
        [result] = auditor.check(rule, 20, problem="voting", out="out", **OPTIONS).results
        assert auditor.replay(result.counterexample, mechanism=rule)


def test_faults_are_faults(project):
    project.write("crashes.py", "def rule(prefs):\n    return [0, 1][prefs[5][0]]")
    project.write("rolls.py", "import random\ndef rule(prefs):\n    return random.choice([0, 1])")
    for file, cause in (("crashes.py", "IndexError"), ("rolls.py", "global `random`")):
        [result] = auditor.check(file, 20, problem="voting", **OPTIONS).results
        assert result.verdict == "fault" and cause in result.reason


def test_the_sample_engine_runs_inside_a_users_given_test():
    from hypothesis import given, settings
    from hypothesis import strategies as st

    @settings(max_examples=1, suppress_health_check=[])
    @given(st.just(1))
    def users_test(place):
        rule = auditor.mechanism("matching")(lambda prefs: [(0, prefs[0][place])])
        assert auditor.check(rule, 3, engine="sample").verdict == "refuted"

    users_test()
