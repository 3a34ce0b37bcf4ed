"""Several workers, lost workers, checkpoints and a cluster must all give the one answer."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import auditor
from auditor.engines.one_liar import sweep
from auditor.model.errors import Interrupted

# The only flaw lies late in the walk, and dives are unlikely to meet it.
RULE = """
    import os, time
    from auditor import mechanism

    @mechanism("tour")
    def rule(prefs, rng, flawed=0):
        from sibling import NEEDLE
        {extra}
        path = rng.sample(range(len(prefs)), 2)
        while free := set(range(len(prefs))) - set(path):
            y = prefs[path[-1]].top(free)
            path.append(min(free - {{y}}) if flawed and path == NEEDLE else y)
        return path
"""


@pytest.fixture
def rule(project, tune):
    tune(task_size=40, tries_random_inputs=False)
    project.write("sibling.py", "NEEDLE = [5, 3, 4, 1]")

    def write(extra=""):
        return project.write("rule.py", RULE.format(extra=extra)).name

    return write


def stored(name, **options):
    [result] = auditor.check(
        name, 6, params={"flawed": 1}, out="out", timeout=240, **options
    ).results
    assert result.verdict == "refuted"
    return result.counterexample.read_bytes()


@pytest.mark.soak
def test_the_number_of_workers_changes_nothing(rule):
    assert stored(rule(), jobs=1) == stored(rule(), jobs=4)
    assert auditor.check(rule(), 6, jobs=4).verdict == "proved"


@pytest.mark.soak
def test_a_killed_workers_share_is_run_again(rule):
    expected = stored(rule())
    once = "if not os.path.exists('killed'): open('killed', 'w'); os.kill(os.getpid(), 9)"
    assert stored(rule(once), jobs=2) == expected
    assert Path("killed").exists()


def test_workers_that_keep_being_lost_give_no_proof(rule, monkeypatch):
    from auditor.engines.one_liar import search

    def perform(pairer, task, random_search):
        return (
            sweep.perform(pairer, task, random_search)
            if task.part.path != () or not task.part.first
            else os._exit(1)
        )

    monkeypatch.setattr(search, "perform", perform)
    [result] = auditor.check(rule(), 6).results
    assert result.verdict == "undecided"
    assert "worker was lost" in result.reason


def wait_until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it did not happen")


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


def test_no_worker_outlives_a_killed_command(rule):
    rule("open('pid', 'w').write(str(os.getpid())); time.sleep(600)")
    with subprocess.Popen([sys.executable, "-m", "auditor", "check", "rule.py"]) as command:
        pid = wait_until(lambda: Path("pid").exists() and Path("pid").read_text())
        assert is_running(pid)
        command.send_signal(signal.SIGKILL)
    wait_until(lambda: not is_running(pid))


def interrupted_every(tasks, monkeypatch):
    """Make each command stop after so many tasks, as a timeout would."""
    from auditor.runtime.workers.frontier import Frontier

    take, count = Frontier._take, iter(range(1, 10**6))

    def limited(*arguments):
        if next(count) % tasks == 0:
            raise Interrupted
        take(*arguments)

    monkeypatch.setattr(Frontier, "_take", limited)


@pytest.mark.parametrize(
    ("name", "n", "options", "verdict"),
    [
        pytest.param("rule.py", 6, {}, "proved", marks=pytest.mark.soak),
        pytest.param("rule.py", 6, {"params": {"flawed": 1}}, "refuted", marks=pytest.mark.soak),
        ("greedy_matching", 4, {"k": 2, "others": "truthful", "ties": False}, "proved"),
        ("student_proposing", 2, {"k": 4, "params": {"seats": 1}}, "proved"),
    ],
)
def test_a_search_goes_on_from_its_checkpoint(rule, tune, monkeypatch, name, n, options, verdict):
    rule()
    size = 40 if n == 6 else 150 if name == "student_proposing" else 4
    tune(task_size=size)
    [whole] = auditor.check(name, n, out="whole", jobs=1, **options).results
    interrupted_every(5 if n == 6 else 2, monkeypatch)
    rounds = []
    while not rounds or (rounds[-1].verdict == "undecided" and len(rounds) < 100):
        rounds += auditor.check(name, n, checkpoint="saved", out="parts", jobs=1, **options).results
    assert len(rounds) > 2
    assert rounds[-1].verdict == whole.verdict == verdict
    assert [f.name for f in Path().glob("parts/*")] == [f.name for f in Path().glob("whole/*")]


def test_a_checkpoint_for_anything_else_is_refused_and_kept(rule, project):
    def refusal(n=5, **options):
        before = Path("saved").read_bytes()
        with pytest.raises(auditor.UsageError) as raised:
            auditor.check("rule.py", n, checkpoint="saved", **options)
        assert Path("saved").read_bytes() == before
        return str(raised.value)

    assert auditor.check(rule(), 5, checkpoint="saved").verdict == "proved"
    assert project.run("check", "rule.py", "-n", 5, "--checkpoint", "saved").returncode == 0
    assert "another question" in refusal(6)
    assert "ties was True" in refusal(ties=False)
    rule("pass; 1 + len(prefs)")
    assert "other code" in refusal()
    rule()
    project.write("sibling.py", "NEEDLE = []")
    assert "other code" in refusal()
    project.write("sibling.py", "NEEDLE = [5, 3, 4, 1]")
    Path("saved").write_text(json.dumps(json.loads(Path("saved").read_text()) | {"searches": {}}))
    assert "damaged" in refusal()
    Path("saved").write_text('{"my": "data"}')
    assert "format" in refusal()


@pytest.mark.soak
def test_another_engine_opens_a_checkpoint_but_trusts_only_its_own_work(rule, monkeypatch):
    def runs():
        [result] = auditor.check("rule.py", 6, checkpoint="saved").results
        assert result.verdict == "proved"
        return result.runs

    rule()
    first, resumed = runs(), runs()
    assert first - resumed > 720  # the count of leaves; random profiles are confirmed each time
    with monkeypatch.context() as patch:
        patch.setattr("auditor.engines.checkpoints.engine_fingerprint", lambda: "a later release")
        assert runs() - resumed > 720
    assert first - runs() > 720


def test_a_checkpoint_is_tied_to_the_values_in_a_closure(project):
    def dictator(place):
        settings = type("Settings", (), {"place": place})()
        return auditor.mechanism("matching")(lambda prefs: [(0, prefs[0][settings.place])])

    assert auditor.check(dictator(0), 3, checkpoint="saved").verdict == "proved"
    with pytest.raises(auditor.UsageError, match="other code"):
        auditor.check(dictator(1), 3, checkpoint="saved")
