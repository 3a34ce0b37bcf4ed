"""`auditor reproduce`, the committed counterexamples, and the page that reports on both."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import auditor
from auditor.ci import paper
from auditor.ci.paper import HEADER, paper_text, rows
from auditor.ci.settings import read_checks
from auditor.model.problem import Size
from auditor.runtime.loading.references import catalog
from auditor.runtime.mechanism import declared_ratio, declared_truthful

ROOT = Path(__file__).parents[2]
COMMITTED = ROOT / "counterexamples"
CHECKS = paper.paper_checks()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def stored(pattern):
    return [json.loads(file.read_text()) for file in sorted(COMMITTED.glob(pattern))]


def only(monkeypatch, *checks):
    monkeypatch.setattr(paper, "paper_checks", lambda: list(checks))


def is_quick(check):
    """The long checks are proofs, which write no file."""
    return check.expect == "refuted" or max(check.question.n or [0]) < 5


@pytest.mark.parametrize("everything", [False, pytest.param(True, marks=pytest.mark.soak)])
def test_checks_come_out_as_committed_and_as_the_page_says(everything, tmp_path, monkeypatch):
    only(monkeypatch, *(check for check in CHECKS if everything or is_quick(check)))
    report = auditor.reproduce(out=tmp_path, timeout=900)
    assert report, paper_text(report)
    assert contents(tmp_path) == contents(COMMITTED), "run `make paper`"

    page = (ROOT / "docs" / "paper.md").read_text()
    table = page[page.index(f"| {' | '.join(HEADER)} |") :].partition("\n\n")[0].splitlines()
    shown = [tuple(re.sub(r"[`\\]", "", c).strip() for c in r.split("|")[1:-1]) for r in table[2:]]
    if everything:
        assert shown == rows(report.checks)
    else:
        partial = {(check.name, check.mechanism) for check in CHECKS if not is_quick(check)}
        whole = rows([c for c in report.checks if (c.name, c._check.mechanism) not in partial])
        assert len(whole) > 15 and [row for row in shown if row in whole] == whole

    for checked in report.checks:
        last, claim = checked.results[-1], checked.name.partition(": ")[2]
        if last.claim == "truthful":
            size = Size(last.n, last.params.get("k"))
            says = declared_truthful(catalog()[last.mechanism], size)
            assert says == (not claim.startswith("not ")), checked.name


def test_the_committed_files_replay():
    report = auditor.replay(COMMITTED, timeout=300)
    assert {result.verdict for result in report.results} == {"reproduced"}


def test_the_bytes_do_not_depend_on_jobs_the_hash_seed_or_the_folder(project):
    project.write("greedy_tour.py", "raise SystemExit")
    project.write("counterexamples/broken.json", "{")
    script = project.write(
        "some.py",
        """
        from auditor.cli.app import main
        from auditor.ci import paper

        checks = [c for c in paper.paper_checks() if c.question.sketch or c.mechanism == "serial_clustering"]
        paper.paper_checks = lambda: checks
        main()
        """,
    )
    done = subprocess.run(
        [sys.executable, "-P", script, "reproduce", "--jobs", "3", "--timeout", "300", "--json"],
        env=os.environ | {"PYTHONHASHSEED": "12345"},
        capture_output=True,
        timeout=900,
    )
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (0, "passed")
    written = contents(project.folder / "counterexamples")
    assert written.pop("broken.json") == b"{"
    assert len(written) == 4
    assert written.items() <= contents(COMMITTED).items()


def test_every_claim_in_the_catalog_has_a_check():
    checked = {(check.mechanism, check.claim) for check in CHECKS}
    gated = {(check.mechanism, check.claim) for check in read_checks(ROOT / "auditor.toml")}
    for name, mech in catalog().items():
        in_paper = mech.problem.name in ("matching", "subgraph", "clustering", "tour")
        covered = checked if in_paper else checked | gated
        assert (name, "truthful") in covered or (mech.truthful and not in_paper), name
        assert (name, "ratio") in covered or mech.ratio is None, name
    assert len({check.question.params["beta"] for check in CHECKS if check.question.params}) > 1


def test_a_ratio_in_a_name_is_the_one_that_is_checked():
    for check in (check for check in CHECKS if check.claim == "ratio"):
        [said] = re.findall(r": ratio (\S+)", check.name)
        for n in check.question.n:
            text = re.sub(r"[\d.]+", r"F('\g<0>')", re.sub(r"(\d)n", r"\1*n", said))
            value = eval(text, {"F": Fraction, "n": Fraction(n), "k": check.question.k})
            size = Size(n, check.question.k, check.question.params or {})
            assert check.ratio == "declared" or check.value <= value
            assert (
                declared_ratio(catalog()[check.mechanism], size, check.question.model.metric)
                == value
            )


def test_the_lower_bound_is_the_papers_on_its_own_profiles():
    bounds = [check for check in CHECKS if check.file]
    for check in bounds:
        rankings = json.loads(check.file.read_text())
        for agent, ranking in rankings.items():
            assert {other[0] for other in ranking[: check.question.k - 1]} == {agent[0]}
        clusters = len(rankings) // check.question.k
        assert check.value == Fraction(2 * clusters, clusters + 1)
    assert len({check.value for check in bounds}) > 1


def test_the_densest_subgraph_is_the_papers():
    [example] = stored("greedy_subgraph-*-n6-*")
    assert (example["liar"], example["lie"][0], example["model"]["others"]) == (
        "a",
        "c",
        "truthful",
    )
    assert set(example["truthful"]["outcome"]) == set("abef")
    assert set(example["lying"]["outcome"]) == set("abcd")


def test_the_tour_is_the_papers():
    [example] = stored("greedy_tour-*-n11-*")
    for side, partners, utility in (("truthful", {"a1", "t"}, 3), ("lying", {"a3", "b1"}, 4)):
        tour = example[side]["outcome"]

        def beside(agent, tour=tour):
            return {tour[tour.index(agent) - 1], tour[(tour.index(agent) + 1) % len(tour)]}

        assert (beside("x"), example[side]["utility"]) == (partners, utility)
        assert all(beside(f"{path}2") == {f"{path}1", f"{path}3"} for path in "abc")


@pytest.mark.parametrize("name", ["greedy_matching", "greedy_random_mix"])
def test_a_perfect_matching_with_truthful_others_fails_on_a_cycle_of_first_choices(name):
    examples = [e for e in stored(f"{name}-*-n4-*") if e["params"]["k"] == 2]
    honest = [e for e in examples if e["model"]["others"] == "truthful"]
    assert honest
    for example in honest:
        first = {agent: ranking[0] for agent, ranking in example["rankings"].items()}
        assert any(first[first[first[agent]]] == agent for agent in first)
        assert example["model"]["ties"]


def test_a_row_that_is_not_as_recorded_fails_and_says_why(monkeypatch):
    only(monkeypatch, replace(CHECKS[0], expect="proved"))
    report = auditor.reproduce(timeout=300)
    assert report.verdict == "failed"
    assert "refuted *, not as recorded" in paper_text(report)
    assert "expected proved, but it is refuted" in paper_text(report)


def test_nothing_is_written_without_out(project, monkeypatch):
    only(monkeypatch, CHECKS[0])
    report = auditor.reproduce(timeout=300)
    assert report
    assert report.results[0].counterexample is None
    assert not list(project.folder.iterdir())


def test_a_folder_that_cannot_be_written_is_an_error(project, monkeypatch):
    project.write("file", "")
    assert "is not a folder" in project.refused("reproduce", "--out", "file/below")

    def full(path, content):
        raise auditor.UsageError("cannot write: no space left")

    only(monkeypatch, CHECKS[0])
    monkeypatch.setattr("auditor.evidence.store.write_atomically", full)
    with pytest.raises(auditor.UsageError, match="no space left"):
        auditor.reproduce(out="out", timeout=300)
