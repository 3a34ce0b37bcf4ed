import json
import re
import sys
from xml.etree import ElementTree

import pytest
from support.examples import ROOT, TOUR, words

import auditor

TEAM = next((ROOT / "counterexamples").glob("greedy_subgraph-manipulation-n6-*"))

pytestmark = pytest.mark.xdist_group("examples")


def test_a_picture_has_both_sides_with_the_liar_and_the_weights():
    drawn = words(TOUR)
    assert {"x tells the truth", "x lies", "x gets 2 + 1 = 3", "x gets 2 + 2 = 4"} <= set(drawn)
    assert all(drawn.count(name) == 2 for name in json.loads(TOUR.read_text())["agents"])
    assert sum(word.isdigit() for word in drawn) == 2 * 11


def test_every_kind_and_problem_is_drawn(examples):
    for file in examples.values():
        document, drawn = json.loads(file.read_text()), words(file)
        has_graph = document["kind"] != "fault"
        assert set(document["agents"] + document.get("items", []) * has_graph) <= set(drawn), file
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
    assert {"v36", "v39"} <= set(drawn) and any("Only 4 of 40" in word for word in drawn)
    assert "too large for a table" in auditor.show(file, "latex").content


@pytest.mark.parametrize(
    ("form", "start"),
    [("svg", b"<?xml"), ("png", b"\x89PNG"), pytest.param("pdf", b"%PDF", marks=pytest.mark.soak)],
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


def test_without_matplotlib_only_png_and_pdf_are_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(auditor.UsageError, match="`plot` extra"):
        auditor.show(TOUR, "png")
    assert "x lies" in words(TOUR) and "x lies" in auditor.show(TOUR, "html").content


def dashed_edges(file):
    """The names at the two ends of each dashed line."""
    elements = list(ElementTree.fromstring(auditor.show(file, "svg").content))
    nodes = {}
    for box, label in zip(elements, elements[1:], strict=False):
        if box.tag.endswith("rect") and box.get("rx") and label.tag.endswith("text"):
            x, y, width, height = (float(box.get(key)) for key in ("x", "y", "width", "height"))
            nodes[complex(x + width / 2, y + height / 2)] = label.text

    def name(line, end):
        point = complex(float(line.get(f"x{end}")), float(line.get(f"y{end}")))
        return nodes[min(nodes, key=lambda centre: abs(centre - point))]

    return [[name(e, 1), name(e, 2)] for e in elements if e.get("stroke-dasharray")]


def test_what_fails_is_dashed(examples):
    stable, efficient = (json.loads(examples[name].read_text()) for name in ("stable", "efficient"))
    assert dashed_edges(examples["stable"]) == [stable["failure"]["blocking_pair"]]
    better = [[student, school] for student, school in efficient["failure"]["better"].items()]
    assert dashed_edges(examples["efficient"]) == [edge for edge in better if edge[1]]
    assert dashed_edges(examples["bossy"]) == []


def test_each_member_of_a_coalition_has_its_gain(examples):
    drawn = words(examples["coalition"])
    utilities = json.loads(examples["coalition"].read_text())["failure"]["utilities"]
    assert len(utilities) == 2
    for member, worths in utilities.items():
        for worth in worths.values():
            assert any(re.fullmatch(rf"worth {worth}( .*)? to {member}", word) for word in drawn)


def test_the_blocking_pair_of_a_large_market_is_drawn(district):
    drawn = words(district)
    assert dashed_edges(district) == [["s289", "H19"]]
    assert "s299" in drawn and any("Only 7 of 320" in word for word in drawn)


def test_matplotlib_draws_marks_and_tables_too(examples):
    assert auditor.show(examples["envy"], "pdf").content.startswith(b"%PDF")
