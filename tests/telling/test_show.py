import ast
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import auditor
from auditor import check, diff, ratio
from auditor.telling.latex import escaped
from auditor.telling.text import printable
from auditor.testing import assert_fixed

ROOT = Path(__file__).parents[2]
TOUR = next((ROOT / "counterexamples").glob("greedy_tour-manipulation-n11-*"))
TEAM = next((ROOT / "counterexamples").glob("greedy_subgraph-manipulation-n6-*"))
NAMES = [
    *(r"$x^2$", r"\input{x}", "a\nb\x1b[2J", "<b>&amp;</b>", "'''\"\"\"", "名前", "محمد"),
    *("[1]*%#_~|", "Zoë--Łódź", "", "<script>" + "long " * 9),
]
RULE = """
    from auditor import mechanism
    from auditor.mechanisms import *

    @mechanism("matching")
    def rule(prefs, rng, k):
        return {}
    """
GREEDY, SERIAL = "greedy_matching(prefs, k=k)", "serial_dictatorship(prefs, k=k)"
RANDOM, CRASH = "random_matching(prefs, rng=rng, k=k)", "1 / 0"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A file of each kind, for each problem, and with lotteries."""
    out = tmp_path_factory.mktemp("stored")
    options = {"out": out, "jobs": 1, "timeout": 300}
    for name, n, k in [("greedy_matching", 4, 1), ("greedy_clustering", 6, 2), ("boston", 3, 3)]:
        auditor.check(name, n, k, **options)
    auditor.check("deferred_acceptance", 6, **options)
    auditor.check("borda", 2, **options)
    auditor.check("dictator_subgraph", 5, 4, notion="expectation", **options)
    auditor.check(lambda prefs: [(0, 0)], 4, problem="matching", **options)
    auditor.ratio("random_matching", 4, 2, claim=1, **options)
    auditor.ratio("serial_dictatorship", 4, 2, metric=False, **options)
    auditor.diff("serial_dictatorship", "random_serial_dictatorship", 4, 2, **options)
    files = sorted(out.iterdir())
    assert len(files) == 10
    return [*files, TOUR]


@pytest.fixture
def odd(project):
    document = json.loads(TOUR.read_text())
    names = dict(zip(document["agents"], NAMES, strict=True))

    def renamed(value):
        if isinstance(value, dict):
            return {renamed(key): renamed(member) for key, member in value.items()}
        return list(map(renamed, value)) if isinstance(value, list) else names.get(value, value)

    return project.write("odd.json", json.dumps(renamed(document)))


def words(file):
    root = ElementTree.fromstring(auditor.show(file, "svg").content)
    assert not any(element.tag.endswith(("script", "}b")) for element in root.iter())
    return [element.text for element in root.iter() if element.tag.endswith("}text")]


def test_a_picture_has_both_sides_with_the_liar_and_the_weights():
    drawn = words(TOUR)
    assert {"x tells the truth", "x lies", "x gets 2 + 1 = 3", "x gets 2 + 2 = 4"} <= set(drawn)
    assert all(drawn.count(name) == 2 for name in json.loads(TOUR.read_text())["agents"])
    assert sum(word.isdigit() for word in drawn) == 2 * 11


def test_every_kind_and_problem_is_drawn(stored):
    for file in stored:
        document, drawn = json.loads(file.read_text()), words(file)
        assert set(document["agents"] + document.get("items", [])) <= set(drawn), file
        assert any(document["mechanism"] in word for word in drawn), file


def test_of_many_agents_those_at_the_flaw_are_drawn(project):
    agents = [f"v{number}" for number in range(40)]
    pairs = [agents[start : start + 2] for start in range(0, 40, 2)]
    other = [*pairs[:-2], ["v36", "v38"], ["v37", "v39"]]
    document = {
        **{"format": "auditor-counterexample", "version": 1, "kind": "difference"},
        **{"mechanism": "new", "baseline": "old", "problem": "matching", "agents": agents},
        "rankings": {a: [b for b in agents if b != a] for a in agents},
        **{"old": [{"chance": 1, "outcome": pairs}], "new": [{"chance": 1, "outcome": other}]},
    }
    file = project.write("large.json", json.dumps(document))
    drawn = words(file)
    assert {"v36", "v39"} <= set(drawn) and any("Only 20 of 40" in word for word in drawn)
    assert "too large for a table" in auditor.show(file, "latex").content


@pytest.mark.parametrize(
    ("form", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_pictures_are_the_same_bytes_whatever_the_settings(project, odd, form, start):
    project.write("matplotlibrc", "text.usetex: True\nfont.size: 30\nsavefig.dpi: 20\n")
    done = project.run("show", odd, "-o", f"odd.{form}", env={"PYTHONHASHSEED": "7"})
    assert (done.returncode, done.stdout) == (0, "") and "Warning" not in done.stderr
    written = (project.folder / f"odd.{form}").read_bytes()
    (project.folder / "matplotlibrc").unlink()
    assert written.startswith(start) and written == bytes(auditor.show(odd, form))


def test_the_picture_in_the_docs_says_what_its_file_says():
    root = ElementTree.parse(ROOT / "docs/manipulation.svg").getroot()
    assert [e.text for e in root.iter() if e.tag.endswith("}text")] == words(TEAM)


def test_without_matplotlib_only_pictures_are_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(auditor.UsageError, match="`plot` extra"):
        auditor.show(TOUR, "png")
    assert "tabular" in auditor.show(TOUR, "latex").content


def test_names_stay_text(odd):
    text, drawn = auditor.show(odd).content, "\n".join(words(odd))
    assert all(printable(name) in text and printable(name) in drawn for name in NAMES)
    assert "\x1b" not in text
    source = auditor.show(odd, "pytest").content
    [literal] = [node.value for node in ast.parse(source).body if isinstance(node, ast.Assign)]
    assert ast.literal_eval(literal) == json.loads(odd.read_text())
    fragment = auditor.show(odd, "latex").content
    assert all(escaped(name) in fragment for name in NAMES) and r"\input" not in fragment


@pytest.mark.parametrize(
    ("name", "spelled"),
    [
        ("$a_1 & 5%#{}", r"\$a\_1 \& 5\%\#\{\}"),
        ("\\x^~", r"\textbackslash{}x\textasciicircum{}\textasciitilde{}"),
        ("[a---b]", "{[}a-{}-{}-b{]}"),
        ("a\n", r"a\textbackslash{}n"),
        ("e\u0301ß名", r"\'{e}\ss{}\auditorchar{540D}{名}"),
    ],
)
def test_latex_escapes(name, spelled):
    assert escaped(name) == spelled


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_no_package(project, stored, odd):
    characters = "".join(map(chr, [*range(0x250), 0x2028, 0x1F600]))
    body = [auditor.show(file, "latex").content for file in [*stored, odd, odd]]
    body += [escaped(character) + "\n" for character in characters]
    start, end = r"\documentclass{article}\begin{document}", r"\end{document}"
    project.write("paper.tex", "\n".join([start, *body, end]))
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=batchmode", "paper"]
    done = subprocess.run(command, capture_output=True, timeout=300)
    log = (project.folder / "paper.log").read_text(errors="replace")
    assert done.returncode == 0 and "Missing character" not in log, log


@pytest.mark.parametrize(
    ("find", "flawed", "still_flawed", "fixed"),
    [
        (lambda **o: check("rule.py", 4, 1, **o), GREEDY, CRASH, SERIAL),
        (lambda **o: check("rule.py", 4, 1, notion="expectation", **o), GREEDY, CRASH, RANDOM),
        (lambda **o: ratio("rule.py", 4, 2, claim=2, **o), SERIAL, "[]", RANDOM),
        (lambda **o: ratio("rule.py", 4, 2, **o), SERIAL, "[]", RANDOM),
        (lambda **o: check("rule.py", 4, 2, **o), CRASH, "[(0, 0)]", SERIAL),
        (lambda **o: diff("serial_dictatorship", "rule.py", 4, 2, **o), RANDOM, "[]", SERIAL),
    ],
    ids=["lie", "lie in expectation", "claim", "worst ratio", "fault", "difference"],
)  # fmt: skip
def test_the_regression_test_fails_until_the_flaw_is_gone(
    project, monkeypatch, find, flawed, still_flawed, fixed
):
    project.write("rule.py", RULE.format(flawed))
    file = find(out="found", jobs=1).results[-1].counterexample
    namespace = {"__file__": str(project.folder / "tests/test_rule.py")}
    exec(auditor.show(file, "pytest").content, namespace)
    [test] = [value for name, value in namespace.items() if name.startswith("test_")]
    shutil.rmtree("found")
    for body in (flawed, still_flawed):
        project.write("rule.py", RULE.format(body))
        monkeypatch.chdir(project.folder.parent)
        with pytest.raises(AssertionError, match=r"rule\.py:rule"):
            test(monkeypatch)
    project.write("rule.py", RULE.format(fixed))
    test(monkeypatch)


def test_other_outcomes_do_not_pass_while_the_lie_pays(project):
    document = json.loads(TOUR.read_text())
    cycle = document["truthful"]["outcome"]
    cycle[5], cycle[7] = cycle[7], cycle[5]  # far from the liar, whose utility stays
    file = project.write("other.json", json.dumps(document))
    assert auditor.replay(file).verdict == "changed"
    with pytest.raises(AssertionError, match="x gets 4"):
        assert_fixed(file)


def test_a_file_cannot_choose_what_a_test_imports(project):
    file = project.write("lie.json", TOUR.read_text().replace("greedy_tour", "elsewhere:rule"))
    assert "--mechanism" in project.refused("show", file, "--as", "pytest")
    written = auditor.show(file, "pytest", mechanism="serial_tour").content
    assert written.endswith("assert_fixed(COUNTEREXAMPLE, 'serial_tour')\n")


def test_standard_output_is_the_file_in_any_locale(project, odd):
    done = project.run("show", odd, "--as", "latex", env={"PYTHONIOENCODING": "ascii"})
    assert done.stdout == auditor.show(odd, "latex").content


def test_the_suffix_chooses_the_form_unless_it_is_named(project):
    forms = {name: auditor.show(TOUR, out=name).form for name in ("a.TEX", "b/c.py", "d.txt", "e")}
    assert list(forms.values()) == ["latex", "pytest", "text", "text"]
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
