"""Files and stories of the measures other than welfare."""

import json
from pathlib import Path

import jsonschema
import pytest

import auditor

SCHEMA = Path(auditor.__file__).parent / "evidence" / "counterexample.schema.json"


def stored(rule, n, measure, **options):
    [result] = auditor.ratio(rule, n, measure=measure, out="found", jobs=1, **options).results
    return result.counterexample


def test_points_that_fit_on_a_line_are_drawn_on_it(project):
    file = stored("plurality", 3, "cost")
    lines = [line.split() for line in str(auditor.show(file)).splitlines()]
    at = next(at for at, line in enumerate(lines) if line and line[0].startswith("+-"))
    assert lines[at - 1] == ["B,", "C", "A"]
    assert lines[at + 1 : at + 3] == [["b,", "c", "a"], ["0", "1", "2"]]
    assert ["distance", "A", "B", "C", "ranking"] in lines
    for form, words in {"html": "on a line", "svg": "b, c", "latex": "point on a line"}.items():
        assert words in str(auditor.show(file, form))


def test_points_that_fit_on_no_line_get_only_their_table(project):
    told = str(auditor.show(stored("copeland", 9, "cost", assume="anonymous")))
    assert "+-" not in told and "4 voters" in told


@pytest.mark.parametrize(
    ("measure", "change", "cause"),
    [
        ("cost", lambda file: file.update(version=2), "version 3"),
        ("cost", lambda file: file.pop("measure"), "does not fit the weights"),
        ("cost", lambda file: file["better"].update(a=None), "more edges can be added"),
        ("unit-sum", lambda file: file["weights"].update(a={"A": 1, "B": 1}), "add up to 2, not 1"),
    ],
)
def test_a_file_is_held_to_its_measure(measure, change, cause, project):
    path = stored("random_priority", 2, measure)
    file = json.loads(path.read_text())
    jsonschema.validate(file, json.loads(SCHEMA.read_text()))
    assert (file["version"], file["measure"]) == (3, measure)
    assert auditor.replay(path).verdict == "reproduced"
    change(file)
    path.write_text(json.dumps(file))
    [result] = auditor.replay(path).results
    assert result.verdict == "invalid" and cause in result.reason


def test_a_range_of_sizes_is_one_table(project):
    lines = project.run(
        "ratio", "random_dictator", "-n", "2-4", "--measure", "cost"
    ).stdout.splitlines()
    assert (
        lines[0] == "proved  the worst ratio of random_dictator at these sizes, as a ratio of cost"
    )
    assert [line.split()[3] for line in lines[3:6]] == ["2", "7/3", "5/2"]
    assert len(lines) <= 10


def test_a_range_ends_with_the_story_of_its_failure(project):
    done = project.run(
        "ratio", "random_dictator", "-n", "2-4", "--measure", "cost", "--claim", "2.4"
    )
    assert done.returncode == 1 and done.stdout.count("at most 12/5") == 2
    assert "refuted  random_dictator is not within 12/5 of the least cost (4 agents" in done.stdout
