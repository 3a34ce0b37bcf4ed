import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import auditor
from auditor.ci.log import failure_text, table_text

OURS = {"mechanism": "rules.py:dictators", "n": 6, "k": 2}
SERIAL = {"mechanism": "serial_dictatorship", "n": 4, "k": 2}
AWKWARD = "</pre><b>&x|`y`*z* [l](http://e) ]]> 100%0A,a:b\n::warning::c ##[group]\x1b\x01\ufffe"


@pytest.fixture
def actions(project):
    Path("summary.md").write_text("an earlier step\n")
    return {
        "GITHUB_ACTIONS": "true",
        "GITHUB_STEP_SUMMARY": "summary.md",
        "GITHUB_WORKSPACE": str(project.folder.parent),
    }


def test_junit_has_a_case_for_each_check(team):
    team.spoil()
    team.gate(SERIAL, OURS, SERIAL | {"timeout": 1e-6}, {"mechanism": "nothing"}, junit="ci/j.xml")
    suite = ElementTree.parse("ci/j.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["4", "2", "1"]
    assert [[(child.tag, child.get("type")) for child in case] for case in suite] == [
        [],
        [("failure", "failed")],
        [("failure", "undecided")],
        [("error", "error")],
    ]
    for part in (" says ", "auditor replay counterexamples/", "check rules.py:dictators -n 6 -k 2"):
        assert part in suite[1][0].text


def test_a_pass_without_a_proof_says_how_far_it_came(team):
    report = team.gate(
        SERIAL | {"name": "quick", "n": 30, "k": 15, "timeout": 1.5, "expect": "unrefuted"}
    )
    assert report and "unrefuted  quick: time ran out" in table_text(report.checks)


def test_a_counterexample_that_cannot_be_stored_is_still_text(team, project):
    project.write("taken", "a file")
    [checked] = team.gate({"mechanism": "boston", "n": 3, "out": "taken"}).checks
    assert checked.status == "failed" and "cannot write" in checked.reason
    assert "boston is not truthful" in failure_text(checked)


def test_a_junit_path_that_cannot_be_written_is_refused(team):
    team.checks(SERIAL)
    with pytest.raises(auditor.UsageError, match="not a regular file"):
        auditor.gate(junit=".")


def test_annotations_point_at_the_mechanism_or_else_at_the_check(team, project, actions):
    team.spoil()
    team.checks(SERIAL, OURS, SERIAL | {"expect": "refuted"})
    done = project.run("gate", env=actions)
    places = re.findall(r"(?m)^::error file=(.*?),line=(\d+),", done.stdout)
    folder = project.folder.name
    assert places == [(f"{folder}/rules.py", "4"), (f"{folder}/auditor.toml", "9")]
    summary = Path("summary.md").read_text()
    assert summary.startswith("an earlier step\n")
    assert "2 failed, 1 passed" in summary and "auditor replay counterexamples/" in summary


def test_json_stays_one_document_on_github(team, project, actions):
    team.checks(SERIAL | {"expect": "refuted", "name": AWKWARD})
    done = project.run("gate", "--json", env=actions)
    assert json.loads(done.stdout)["checks"][0]["name"] == AWKWARD
    assert "##[" not in done.stdout
    assert done.stderr.startswith("::error file=")


def test_users_text_stays_text(team, project, actions):
    team.edit("return pairs", f"raise ValueError({AWKWARD!r})")
    [result] = auditor.check("greedy_matching", 4, 1, out="counterexamples").results
    file = result.counterexample
    file.write_text(file.read_text().replace('"a"', '"::warning::a"'))
    team.checks(OURS | {"name": AWKWARD}, {"mechanism": "greedy_matching"}, {"x": 1})
    done = project.run("gate", "--junit", "j.xml", env=actions)

    lines = (done.stdout + done.stderr).splitlines()
    commands = [line for line in lines if line.lstrip().startswith("::")]
    assert len(commands) == 3
    for command in commands:
        assert re.fullmatch(r"::error file=[^,:]+,line=\d+,title=[^,:]+::.*", command)
    assert "100%250A%2Ca%3Ab" in "".join(commands)
    assert not any("##[" in line or "\x1b" in line for line in set(lines) - set(commands))

    case = ElementTree.parse("j.xml").find("testsuite/testcase")
    assert case.get("name").startswith("</pre><b>&x|")
    assert "]]>" in case[0].text

    summary = Path("summary.md").read_text()
    assert set(re.findall(r"<[^>]*>", summary)) == {"<pre>", "</pre>"}
    assert summary.count("<pre>") == summary.count("</pre>") == 4
    rows = [line for line in summary.partition("<pre>")[0].splitlines() if line.startswith("|")]
    assert [row.count("|") for row in rows] == [7] * 5
    assert not re.search(r"[`*\[]|://", "".join(rows))


def test_a_step_summary_keeps_within_its_limit_and_keeps_the_failures(team):
    from auditor.ci.github import summary

    team.spoil()
    passed, failed = team.gate(SERIAL, OURS).checks
    assert "log has the rest" not in summary([passed, failed], [])
    text = summary([passed] * 3000 + [failed], [], written=900_000)
    assert 90_000 < len(text.encode()) <= 2**20 - 900_000
    assert "| failed |" in text and text.count("<pre>") == text.count("</pre>") == 2
    assert text.endswith("The log has the rest.\n")
    assert summary([failed], [], written=2**20) == ""
