"""What release 0.1.0 stored still opens, and a program written against it still works."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import auditor
from auditor.ci.settings import read_checks

HERE = Path(__file__).parent
STORED = sorted(path.name for path in (HERE / "project" / "counterexamples").iterdir())


@pytest.fixture
def folder(project):
    shutil.copytree(HERE / "project", project.folder, dirs_exist_ok=True)
    return project.folder


def departures(old, new, where=()):
    """Where `new` no longer says what `old` did. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from departures(value, new.get(key, "<missing>"), (*where, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from departures(*pair, (*where, place))
    elif old != new:
        yield where, old, new


def test_a_program_sees_what_it_saw(folder):
    done = subprocess.run([sys.executable, HERE / "program.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    answers = json.loads((HERE / "answers.json").read_text())
    assert list(departures(answers, json.loads(done.stdout))) == []


@pytest.mark.parametrize("name", STORED)
def test_a_counterexample_replays_and_is_shown(name, folder):
    path = Path("counterexamples", name)
    report = auditor.replay(path)
    assert report.verdict == "reproduced", report.to_json()
    assert json.loads(path.read_text())["mechanism"] in auditor.show(path).content


def test_the_counterexamples_are_of_every_kind():
    files = [json.loads(path.read_text()) for path in HERE.glob("project/counterexamples/*")]
    assert {file["kind"] for file in files} == {"manipulation", "ratio", "fault", "difference"}
    assert {file.get("cause") for file in files} == {None, "crash", "invalid", "entropy", "state"}
    assert {file["problem"] for file in files} > {"allocation", "school-choice", "committee"}
    for key in ("draws", "seed", "history"):
        assert any(file.get(key) not in (None, []) for file in files), key
    assert any("lottery" in file.get("lying", {}) for file in files)


def test_a_sketch_is_completed_with_all_that_it_states(folder):
    [result] = auditor.check("rules.py:drawn", sketch="sketch.json", out="found").results
    found = json.loads(result.counterexample.read_text())
    assert (found["version"], found["liar"], found["lie"][0]) == (1, "ann", "soda")
    assert found["rankings"]["ann"] == ["tea", "soda", "milk"]
    assert (found["weights"]["ann"]["tea"], found["weights"]["ann"]["milk"]) == (10, "13/2")
    assert found["lying"] == {"outcome": "tea", "utility": 10}


def test_gate_settings_with_every_key_pass(folder):
    report = auditor.gate()
    assert [check["status"] for check in report.to_json()["checks"]] == ["passed"] * 10
    [check] = read_checks(Path("cluster.toml"))
    assert (check.error, check.question.scheduler) == (None, "tcp://127.0.0.1:1")


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="tied to Python 3.11's bytecode")
@pytest.mark.parametrize(("state", "n"), [("finished", 5), ("unfinished", "5-10")])
def test_a_checkpoint_of_check_keeps_its_entries_and_proves_nothing(state, n, folder):
    path = Path("checkpoints", f"check-{state}")
    entries = json.loads(path.read_text())["searches"]
    # The file says that 5 agents are proved. The switch makes that false, and no check sees it.
    Path("switch").touch()
    [result] = auditor.check("rules.py:switched", n, checkpoint=path).results
    assert result.verdict == "refuted"
    assert entries and json.loads(path.read_text())["searches"].items() >= entries.items()


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="tied to Python 3.11's bytecode")
@pytest.mark.parametrize(
    ("state", "n", "first"),
    [("finished", 5, 5), pytest.param("unfinished", "4-6", 4, marks=pytest.mark.soak)],
)
def test_a_checkpoint_of_ratio_keeps_its_entries_and_saves_no_run(state, n, first, folder):
    path = Path("checkpoints", f"ratio-{state}")
    entries = json.loads(path.read_text())["searches"]
    [fresh] = auditor.ratio("rules.py:switched", first).results
    again = auditor.ratio("rules.py:switched", n, checkpoint=path).results[0]
    assert (again.verdict, again.at_most) == ("proved", fresh.at_most)
    assert again.runs == pytest.approx(fresh.runs, rel=0.1)
    assert entries and json.loads(path.read_text())["searches"].items() >= entries.items()
