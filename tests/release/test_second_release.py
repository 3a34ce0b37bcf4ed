"""What release 0.2.0 stored still opens, and a program written against it still works."""

import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import auditor
from auditor.runtime.fingerprints import engine_fingerprint

HERE = Path(__file__).parent / "0.2.0"
STORED = {
    path.name: json.loads(path.read_text())
    for path in sorted((HERE / "project" / "counterexamples").iterdir())
}

departures = runpy.run_path(str(HERE.parent / "test_release.py"))["departures"]


@pytest.fixture
def folder(project):
    shutil.copytree(HERE / "project", project.folder, dirs_exist_ok=True)
    return project.folder


def test_a_program_sees_what_it_saw(folder):
    done = subprocess.run([sys.executable, HERE / "program.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    answers = json.loads((HERE / "answers.json").read_text())
    assert list(departures(answers, json.loads(done.stdout))) == []


def test_every_counterexample_replays(folder):
    results = auditor.replay("counterexamples", timeout=300).results
    assert [result.to_json() for result in results if result.verdict != "reproduced"] == []
    assert len(results) == len(STORED)


def test_every_counterexample_is_shown(folder):
    for name, file in STORED.items():
        assert file["mechanism"] in auditor.show(Path("counterexamples", name)).content, name


def test_a_wrong_refutation_opens_and_does_not_reproduce(project):
    shutil.copytree(HERE / "mistaken", project.folder, dirs_exist_ok=True)
    results = auditor.replay("counterexamples", timeout=300).results
    assert [result.verdict for result in results] == ["changed"] * 4
    for path in Path("counterexamples").iterdir():
        assert json.loads(path.read_text())["mechanism"] in auditor.show(path).content


def test_the_counterexamples_are_of_every_kind():
    def stated(key, *kinds):
        files = [file for file in STORED.values() if file["version"] == 2 and file["kind"] in kinds]
        return {file.get(key, file.get("model", {}).get(key)) for file in files}

    reports = {"strict", "short", "tied", "approval", "scores", "single-peaked"}
    assert stated("report_kind", "manipulation") == reports
    for kind in ("manipulation", "property", "ratio", "difference"):
        assert stated("returns", kind) == {"outcome", "lottery", "chances", "set"}, kind
    assert stated("notion", "manipulation") == {"universal", "expectation", "weak"}
    assert stated("sets", "manipulation") == {"uniform", "kelly", "optimist", "pessimist"}
    assert stated("claim", "property") == {
        *("stable", "rational", "efficient", "envy-free", "ef1", "non-bossy", "condorcet"),
        "rules.py:nobodys_last",
    }
    assert stated("fixed_draws", "property") == {True, False}
    assert stated("cause", "fault") == {"crash", "died", "invalid", "entropy", "state"}
    for key in ("draws", "seed", "history", "priorities", "inputs", "global_random"):
        assert any(file.get(key) not in (None, []) for file in STORED.values()), key
    assert any(len(file.get("lies", ())) > 1 for file in STORED.values())


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="tied to Python 3.11's bytecode")
@pytest.mark.parametrize(("state", "n"), [("finished", 4), ("unfinished", 5)])
def test_a_checkpoint_of_a_table_keeps_its_entries_and_proves_nothing(state, n, folder):
    path = Path("checkpoints", f"table-{state}")
    entries = json.loads(path.read_text())["searches"]
    # The switch changes one profile that the file has an outcome for. Only the release that wrote
    # the file may go on from it, and so miss that.
    Path("switch").touch()
    is_the_writer = all(key.startswith(engine_fingerprint()[:16]) for key in entries)
    [result] = auditor.check("tables.py", n, checkpoint=path).results
    assert result.verdict == ("proved" if is_the_writer else "refuted")
    kept = json.loads(path.read_text())["searches"]
    assert entries and (is_the_writer or kept.items() >= entries.items())
