"""A counterexample from someone else cannot choose what code runs."""

import json
from pathlib import Path

import pytest

import auditor

TRAP = "open('sprung', 'w').close()\n"
BORDA = "def rule(prefs, k):\n    return auditor.mechanisms.borda(prefs, k)\n"
RULE = f"import auditor.mechanisms\n{BORDA}"


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    [result] = auditor.check("borda", 2, out=tmp_path_factory.mktemp("found")).results
    return json.loads(result.counterexample.read_text())


def store(document, **changes):
    Path("stored.json").write_text(json.dumps(document | changes))
    return "stored.json"


@pytest.mark.parametrize(
    ("file", "name", "source", "why"),
    [
        (".venv/lib/pip/__main__.py", "rule", RULE, "hidden"),
        ("tools/.secret.py", "rule", RULE, "hidden"),
        ("env/bin/tool.py", "rule", RULE, "environment"),
        ("lib/site-packages/tool.py", "rule", RULE, "environment"),
        ("deploy.py", "rule", "", "defines no 'rule'"),
        ("deploy.py", "os", "import os", "defines no 'os'"),
        ("deploy.py", "rule", "def main():\n    rule = 1\n[rule for rule in ()]", "defines no"),
        ("deploy.py", "rule", "if __name__ == '__main__':\n    rule = 1", "defines no"),
        ("deploy.py", "rule", "from os import *\nfrom deploy import *", "defines no"),
        ("deploy.py", "rule", "def rule(:", "deploy.py:2: the file does not load: SyntaxError"),
        ("deploy.py", None, RULE, "no name"),
    ],
)
def test_what_is_never_loaded(project, document, file, name, source, why):
    project.write("env/pyvenv.cfg", "")
    project.write(file, TRAP + source)
    reference = f"{file}:{name}" if name else file
    [result] = auditor.replay(store(document, mechanism=reference)).results
    assert result.verdict == "invalid" and why in result.reason and "--mechanism" in result.reason
    with pytest.raises(auditor.UsageError, match=why):
        auditor.show("stored.json", "pytest")
    with pytest.raises(auditor.UsageError, match=why):
        auditor.show(store(document, mechanism=reference, problem="own"))
    assert not Path("sprung").exists()


def test_a_link_does_not_lead_into_a_hidden_folder(project, document):
    project.write(".venv/tool.py", TRAP + RULE)
    Path("rules").symlink_to(".venv")
    assert auditor.replay(store(document, mechanism="rules/tool.py:rule")).verdict == "invalid"
    assert not Path("sprung").exists()


def test_nor_are_the_properties_of_a_file_loaded_from_there(project):
    project.write("own.py", "def never(prefs, outcome): return False")
    project.write(".venv/own.py", TRAP + "def never(prefs, outcome): return False")
    found = [
        auditor.check("borda", 2, property="own.py:never", out="."),
        auditor.design("voting", 2, 2, properties="own.py:never", out="."),
    ]
    for file in (report.results[0].counterexample for report in found):
        assert auditor.replay(file)
        file.write_text(file.read_text().replace("own.py", ".venv/own.py"))
        assert "hidden" in auditor.replay(file).results[0].reason
    assert not Path("sprung").exists()


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("rule", RULE),
        ("rule", "from inner import rule"),
        ("other", "from inner import rule as other"),
        ("rule", "from inner import *"),
        ("inner.rule", "import inner"),
        ("rule", "import auditor, inner\nrule = auditor.mechanism('voting')(inner.rule)"),
        ("rule", "import inner\ntry:\n    _, rule = 0, inner.rule\nexcept OSError:\n    pass"),
        ("Rules.rule", "import inner\nclass Rules:\n    rule = staticmethod(inner.rule)"),
    ],
)
def test_a_users_own_rule_still_replays(project, document, name, source):
    project.write("inner.py", RULE)
    project.write("rules.py", source)
    assert auditor.replay(store(document, mechanism=f"rules.py:{name}")).verdict == "reproduced"


def test_a_name_that_is_made_at_run_time_is_given_in_the_command(project):
    project.write("rules.py", RULE.replace("def rule", "def made") + "globals()['rule'] = made")
    done = project.run("check", "rules.py:rule", "--problem", "voting", "-n", 2)
    last = done.stdout.splitlines()[-1]
    assert last.endswith("--mechanism rules.py:rule")
    assert project.run(*last.split()[1:]).returncode == 0


def test_what_is_loaded_is_said_first(project, document):
    project.write("rules.py", "import os; os._exit(0)\n" + RULE)
    done = project.run("replay", store(document, mechanism="rules.py:rule"))
    assert done.stderr.startswith("note: loading rules.py:rule, which the stored file names\n")
    assert done.returncode == 2


def test_showing_a_built_in_problem_loads_nothing(project, document):
    project.write("rules.py", TRAP + RULE)
    for form in ("text", "latex", "pytest", "html", "svg"):
        assert "rules.py" in str(auditor.show(store(document, mechanism="rules.py:rule"), form))
    assert not Path("sprung").exists()
