import json
import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import auditor
from auditor.ci.settings import read_checks
from auditor.runtime.loading.references import catalog

OURS = {"mechanism": "rules.py:dictators", "n": 6, "k": 2}
GREEDY = {"mechanism": "greedy_matching", "n": 4, "k": 1}
SERIAL = {"mechanism": "serial_dictatorship", "n": 4, "k": 2}


def test_a_project_goes_from_green_to_red_and_back(team, project):
    project.write(
        "pyproject.toml",
        """
        [project]
        name = "market"

        [[tool.auditor.check]]
        mechanism = "rules.py:dictators"
        claim = "truthful"
        n = [4, 6]
        k = 1

        [[tool.auditor.check]]
        mechanism = "rules.py:dictators"
        n = 6
        k = 2
        """,
    )
    assert project.run("gate").returncode == 0
    assert sorted(os.listdir()) == ["pyproject.toml", "rules.py"]

    team.spoil()
    red = project.run("gate")
    [file] = kept = team.files()
    assert red.returncode == 1
    assert "is not truthful (6 agents, k=2)" in red.stdout
    assert f"auditor replay {file}" in red.stdout

    code, document = project.json("gate")
    assert (code, document["verdict"]) == (1, "failed")
    assert [check["replayed"] for check in document["checks"]] == [False, True]
    assert document["results"][-1]["counterexample"] == str(file)
    assert document["results"][-1]["runs"] < 10

    team.edit()
    green = project.run("gate")
    assert green.returncode == 0
    assert f"fixed  {file}" in green.stdout
    assert team.files() == kept

    team.spoil()
    assert auditor.gate().checks[1].replayed


@pytest.mark.parametrize(
    ("entry", "status"),
    [
        (SERIAL, "passed"),
        (SERIAL | {"expect": "refuted"}, "failed"),
        (SERIAL | {"expect": "unrefuted"}, "passed"),
        (GREEDY, "failed"),
        (GREEDY | {"expect": "refuted"}, "passed"),
        (GREEDY | {"expect": "unrefuted"}, "failed"),
        (SERIAL | {"timeout": 1e-6}, "undecided"),
        (SERIAL | {"timeout": 1e-6, "expect": "refuted"}, "undecided"),
        (SERIAL | {"timeout": 1e-6, "expect": "unrefuted"}, "undecided"),
        (SERIAL | {"n": 30, "k": 15, "timeout": 1.5, "expect": "unrefuted"}, "passed"),
        (OURS | {"n": 4, "claim": "ratio"}, "passed"),
        (SERIAL | {"ratio": "5/2"}, "failed"),
        (SERIAL | {"ratio": 2.5, "expect": "refuted"}, "passed"),
        (SERIAL | {"value": 3}, "passed"),
        (SERIAL | {"value": 4}, "failed"),
        (SERIAL | {"value": 2, "expect": "unrefuted"}, "failed"),
        (SERIAL | {"value": "inf", "metric": False}, "passed"),
        (SERIAL | {"ratio": 2, "value": 3, "expect": "refuted"}, "passed"),
        (SERIAL | {"ratio": 2, "value": 4, "expect": "refuted"}, "failed"),
        (SERIAL | {"claim": "ratio"}, "error"),
        ({"claim": "bound", "problem": "matching", "n": 4, "value": "5/4"}, "passed"),
        ({"claim": "bound", "problem": "matching", "n": 4, "value": "4/3"}, "failed"),
    ],
    ids=str,
)
def test_each_expectation_alone_and_with_its_own_stored_file(team, entry, status):
    assert [team.gate(entry).verdict for _ in range(2)] == [status] * 2


@pytest.mark.parametrize("expect", ["proved", "refuted", "unrefuted"])
def test_a_fault_never_passes(team, expect):
    team.edit("free.remove(y)", "free.remove(x)")
    for replayed in (False, True):
        [checked] = team.gate(OURS | {"expect": expect}).checks
        assert (checked.status, checked.verdict, checked.replayed) == ("failed", "fault", replayed)


def test_a_value_that_holds_stores_nothing(team):
    assert team.gate(SERIAL | {"value": 3})
    assert not team.files()


def test_the_library_writes_only_when_asked(team):
    assert team.gate(GREEDY, out=None).verdict == "failed"
    assert sorted(os.listdir()) == ["auditor.toml", "rules.py"]


def test_broken_checks_hide_no_other(team, project):
    project.write("broken.py", "def rule(prefs):\n    return [\n")
    project.write(
        "leaves.py",
        """
        import sys
        from auditor import mechanism
        rule = mechanism("matching", requires=lambda: sys.exit(0))(lambda prefs: [])
        """,
    )
    broken = [{"mechanism": name} for name in ("broken.py", "absent.py", "leaves.py:rule")]
    team.checks(SERIAL | {"tie": False}, *broken, GREEDY, SERIAL)
    code, document = project.json("gate")
    assert code == 2
    assert [c["status"] for c in document["checks"]] == ["error"] * 4 + ["failed", "passed"]
    assert "broken.py:2: the file does not load" in document["checks"][1]["reason"]


def test_undecided_exits_3_unless_another_check_differs(team, project):
    team.checks(SERIAL | {"timeout": 1e-6}, SERIAL)
    assert project.run("gate").returncode == 3
    assert team.gate(SERIAL | {"timeout": 1e-6}, GREEDY).verdict == "failed"


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (GREEDY | {"tie": False}, "did you mean 'ties'"),
        (GREEDY | {"engine": "serch"}, "did you mean 'search'"),
        (GREEDY | {"expect": "fault"}, "unknown value for expect"),
        (GREEDY | {"others": "honest"}, "unknown value for others"),
        (GREEDY | {"ties": "no"}, "true or false"),
        (GREEDY | {"timeout": 0}, "positive number of seconds"),
        (GREEDY | {"n": []}, "names no size"),
        (GREEDY | {"n": 4.5}, "whole number"),
        (GREEDY | {"k": 3}, "no valid size"),
        (GREEDY | {"params": 3}, "params must map"),
        (GREEDY | {"claim": "truthful", "ratio": 2}, "ratio does not apply"),
        (GREEDY | {"ratio": "two"}, "must be a number"),
        (GREEDY | {"value": 2, "expect": "refuted"}, "needs a claim to refute"),
        ({"n": 4}, "mechanism is missing"),
        ({"mechanism": ["boston"]}, "must be text"),
        ({"claim": "bound", "problem": "matching"}, "either n or file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_entry_is_an_error(team, entry, cause):
    [checked] = team.gate(entry).checks
    assert checked.status == "error"
    assert cause in checked.reason


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "no checks"),
        ({"auditor.toml": ""}, "no checks"),
        ({"pyproject.toml": "[project]\nname = 'x'"}, r"\[\[tool.auditor.check\]\]"),
        ({"auditor.toml": "[[checks]]\nn = 4"}, "did you mean 'check'"),
        ({"auditor.toml": "[check]\nn = 4"}, "must be a table that starts with"),
        ({"auditor.toml": "[[check]\n"}, "not valid TOML"),
        ({"auditor.toml": "", "pyproject.toml": "[[tool.auditor.check]]"}, "both have settings"),
    ],
)
def test_unusable_settings_are_refused(project, files, cause):
    Path(".git").mkdir()
    for name, text in files.items():
        project.write(name, text)
    with pytest.raises(auditor.UsageError, match=cause):
        auditor.gate()


def test_paths_start_at_the_settings_and_the_printed_commands_work(team, project):
    team.spoil()
    team.checks(OURS | {"others": "truthful", "ties": False})
    Path("my rules").mkdir()
    for name in ("rules.py", "auditor.toml"):
        Path(name).rename(Path("my rules", name))
    done = project.run("gate", "--config", "my rules/auditor.toml")
    [file] = Path("my rules/counterexamples").iterdir()
    assert json.loads(file.read_text())["mechanism"] == "rules.py:dictators"
    shell = f'auditor() {{ "{sys.executable}" -m auditor "$@"; }}; '
    printed = [line for line in done.stdout.splitlines() if "&& auditor" in line]
    codes = [subprocess.run(["bash", "-c", shell + line]).returncode for line in printed]
    assert codes == [0, 1]
    assert list(file.parent.iterdir()) == [file]


def test_a_rule_outside_the_folder_replays_once_the_settings_name_it(team, monkeypatch):
    team.spoil()
    Path("ci").mkdir()
    monkeypatch.chdir("ci")
    Path("auditor.toml").write_text('[[check]]\nmechanism = "../rules.py"\nn = 6\nk = 2\n')
    assert auditor.gate(out="kept").verdict == "failed"
    assert auditor.replay("kept").verdict == "reproduced"
    Path("auditor.toml").write_text('[[check]]\nmechanism = "boston"\n')
    assert auditor.replay("kept").verdict == "invalid"


def test_two_gates_share_a_folder(team):
    team.checks(GREEDY, GREEDY | {"k": 2}, {"mechanism": "boston", "n": 3})
    command = [sys.executable, "-m", "auditor", "gate", "--junit", "report.xml"]
    gates = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [gate.wait(300) for gate in gates] == [1, 1]
    assert len(os.listdir("counterexamples")) == 3
    assert auditor.replay("counterexamples")


def test_a_gate_killed_while_writing_leaves_no_broken_file(team):
    team.checks(GREEDY)
    script = """
        import os, signal, auditor
        def die(descriptor):
            os.ftruncate(descriptor, 100)
            os.kill(os.getpid(), signal.SIGKILL)
        os.fsync = die
        auditor.gate(out="counterexamples")
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], timeout=300)
    assert done.returncode == -signal.SIGKILL
    assert not team.files()
    report = team.gate(GREEDY)
    assert (report.verdict, report.stored) == ("failed", ())
    assert auditor.replay("counterexamples")


def test_our_own_gate_covers_the_catalog():
    checks = read_checks(Path(__file__).parents[2] / "auditor.toml")
    assert [check.error for check in checks if check.error] == []
    assert {check.mechanism for check in checks if check.verb == "check"} == set(catalog())


def test_sizes_that_the_mechanism_rules_out_are_named(team):
    entry = {"mechanism": "rules.py:dictators", "n": [3, 4, 5], "k": 1}
    assert team.gate(entry).checks[0].reason is None
    team.edit("ratio=3", "requires=lambda n: n == 4")
    [checked] = team.gate(entry).checks
    assert checked and checked.reason == "n=3, 5 was not checked: the mechanism does not allow it"


def test_sizes_that_k_rules_out_are_named(team):
    [checked] = team.gate({"mechanism": "serial_dictatorship", "n": [4, 6], "k": 3}).checks
    assert checked and checked.reason.startswith("n=4 was not checked")
