import ast
import json
import re
from pathlib import Path

import pytest
from support.examples import NAMES, TOUR, Page, words

import auditor
from auditor.report.latex_text import escaped
from auditor.report.text import printable


def test_names_stay_text(odd):
    text, drawn = auditor.show(odd).content, "\n".join(words(odd))
    assert all(printable(name) in text and printable(name) in drawn for name in NAMES)
    assert "\x1b" not in text
    source = auditor.show(odd, "pytest").content
    [literal] = [node.value for node in ast.parse(source).body if isinstance(node, ast.Assign)]
    assert ast.literal_eval(literal) == json.loads(odd.read_text())
    fragment = auditor.show(odd, "latex").content
    assert all(escaped(name) in fragment for name in NAMES) and r"\input" not in fragment
    page = Page(auditor.show(odd, "html").content)
    assert all(printable(name) in page.text for name in NAMES)
    assert not page.tags & {"script", "b"}


def test_standard_output_is_the_file_in_any_locale(project, odd):
    done = project.run("show", odd, "--as", "latex", env={"PYTHONIOENCODING": "ascii"})
    assert done.stdout == auditor.show(odd, "latex").content


def test_the_suffix_chooses_the_form_unless_it_is_named(project):
    forms = {
        name: auditor.show(TOUR, out=name).form
        for name in ("a.TEX", "b/c.py", "d.txt", "e", "g.html")
    }
    assert list(forms.values()) == ["latex", "pytest", "text", "text", "html"]
    assert auditor.show(TOUR, "latex", out="f.txt").content == Path("a.TEX").read_text()


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        ("missing.json", {}, "missing.json: it cannot be read"),
        ("false.json", {}, "utility is stated as 9"),
        ("lie.json", {"as_": "pdff"}, "did you mean 'pdf'"),
        ("lie.json", {"out": "lie.jpg"}, "choose the form with --as"),
        ("lie.json", {"out": "."}, "a folder"),
        ("lie.json", {"out": "lie.json/a.txt"}, "cannot write"),
        ("lie.json", {"as_": "text", "out": "lie.json"}, "the counterexample itself"),
    ],
)
def test_bad_input_is_named(project, file, options, cause):
    project.write("lie.json", TOUR.read_text())
    project.write("false.json", TOUR.read_text().replace('"utility": 4', '"utility": 9'))
    with pytest.raises(auditor.UsageError, match=re.escape(cause)):
        auditor.show(file, **options)


def test_a_report_is_shown_as_its_file_would_be(project):
    report = auditor.check("greedy_matching", "2-4")
    [*_, stored] = auditor.check("greedy_matching", "2-4", out="found").results
    for form in ("latex", "pytest"):
        assert auditor.show(report, form) == auditor.show(stored.counterexample, form)
    assert auditor.show(stored) == auditor.show(stored.counterexample)
    with pytest.raises(auditor.UsageError, match="the verdict is proved"):
        auditor.show(report.results[0])
    with pytest.raises(auditor.UsageError, match="only if `out` was given"):
        auditor.replay(report.results[-1].counterexample)


def test_any_report_with_a_counterexample_is_shown(project):
    data = {"a": ["b", "c", "d"], "b": ["c", "a", "d"], "c": ["d", "b", "a"], "d": ["c", "a", "b"]}
    inspected = auditor.inspect("greedy_matching", data, 1, jobs=1)
    assert "b says" in auditor.show(inspected).content and "b lies" in words(inspected)
    assert re.search(r"\n  a +- +\d", auditor.show(inspected).content)  # nobody weighs itself
    crashed = auditor.run(lambda prefs: 1 / 0, data, problem="matching")
    assert "ZeroDivisionError" in auditor.show(crashed).content
    assert auditor.show(auditor.replay(TOUR)) == auditor.show(TOUR)
    with pytest.raises(auditor.UsageError, match="must be a report or the path"):
        auditor.show(data)
