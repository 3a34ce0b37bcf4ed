"""version-1.json is a file as the first release stored it. It must open for ever."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import auditor
from auditor.evidence.store import save
from auditor.evidence.writing import to_text
from auditor.verdicts.stored import open_counterexample

STORED = Path(__file__).with_name("version-1.json")


def changed(project, path, value):
    document = json.loads(STORED.read_text())
    *above, last = path.split(".")
    inner = document
    for key in above:
        inner = inner[key]
    if value is ...:
        del inner[last]
    else:
        inner[last] = value
    return project.write("x.json", json.dumps(document))


def test_a_stored_file_opens_whole_and_reproduces():
    assert to_text(open_counterexample(STORED)) == STORED.read_text()
    assert auditor.replay(STORED).verdict == "reproduced"
    assert auditor.replay(STORED, mechanism="serial_dictatorship").verdict == "changed"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_another_editor(tmp_path, encoding):
    (copy := tmp_path / "x.json").write_text(STORED.read_text(), encoding, newline="\r\n")
    assert auditor.replay(copy).verdict == "reproduced"


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("version", 4, "upgrade"),
        ("format", "other", "format"),
        ("kind", "manipulaton", "did you mean 'manipulation'"),
        ("weights.c.d", 70, "triangle inequality"),
        ("weights.c.d", -1, "negative"),
        ("weights.c.d", ..., "c-d has no weight"),
        ("weights.c.a", 4, "given twice"),
        ("weights.a.d", 4, "no ties"),
        ("rankings.a", ["c", "b", "d"], "does not fit the weights"),
        ("rankings.a", ["b", "c"], "leaves out d"),
        ("rankings.a", ["b", "c", "a"], "not among its options"),
        ("lie", ["a", "a", "d"], "twice"),
        ("liar", "z", "not one of the agents"),
        ("lying.utility", 6, "stated as 6, but it is 5"),
        ("lying", {"outcome": [["c", "d"]], "utility": 0}, "does not pay"),
        ("lying.outcome", [["a", "b"], ["c", "d"]], "k is 1"),
        ("draws", [1], "below 1"),
        ("params.k", 3, "not possible"),
        ("params.k", None, "whole number"),
        ("problem", "tour", "about tour"),
        ("mechanism", "os:system", "--mechanism"),
        ("mechanism", "../outside.py:rule", "--mechanism"),
    ],
)
def test_a_file_that_is_not_what_it_says(project, path, value, cause):
    [result] = auditor.replay(changed(project, path, value)).results
    assert result.verdict == "invalid"
    assert cause in result.reason


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (STORED.read_bytes()[:300], "ends too early"),
        (b"", "empty"),
        (b"[" * 100_000, "nested"),
        (b"[" * 40 + b"]" * 40, "nested"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b'{"a": "\xe9"}', "UTF-8"),
        (b"1" * 9_000, "too long"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_read(project, content, cause):
    (project.folder / "x.json").write_bytes(content)
    assert cause in project.refused("replay", "x.json")


JUNK = st.recursive(
    st.sampled_from([None, True, -1, 0, 2, 1.5, 10**30, "", "a", "7/2", "\0.py", "universal"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("abk"), inner),
    max_leaves=5,
)
PLACES = [*json.loads(STORED.read_text()), "seed", "items", "params.k", "params.beta", "model.ties"]


def test_no_value_in_any_field_causes_a_crash(project):
    @settings(max_examples=300)
    @given(st.sampled_from([*PLACES, "weights.a", "rankings.b", "lying.outcome"]), JUNK)
    def replay(path, value):
        [result] = auditor.replay(changed(project, path, value)).results
        assert result.verdict == "reproduced" or len(result.reason.splitlines()) == 1

    replay()


def test_an_edited_file_is_never_overwritten(tmp_path):
    example = open_counterexample(STORED)
    first = save(example, tmp_path)
    assert save(example, tmp_path) == first
    first.write_text("edited")
    assert save(example, tmp_path).read_text() == STORED.read_text()
    assert first.read_text() == "edited"
    assert len(list(tmp_path.iterdir())) == 2


def test_replay_imports_no_engine_and_no_solver():
    script = f"""
import sys, auditor
assert auditor.replay({str(STORED)!r})
print(*(m for m in sys.modules if m.startswith(("z3", "highspy", "auditor.search", "auditor.solvers"))))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "")
