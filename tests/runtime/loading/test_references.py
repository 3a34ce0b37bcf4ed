import functools
import sys

import pytest

import auditor

RULE = """
    from auditor import mechanism
    {imports}

    @mechanism("matching")
    def rule(prefs):
        {late}
        return [(0, prefs[0][PLACE])]
"""


def rule(imports="", late=""):
    return RULE.format(imports=imports, late=late)


@pytest.mark.parametrize("where", ["imports", "late"])
def test_each_file_has_its_own_siblings_and_sees_edits(project, where):
    for folder, place in (("old", 0), ("new", 1)):
        project.write(f"{folder}/rule.py", rule(**{where: "from sibling import PLACE"}))
        project.write(f"{folder}/sibling.py", f"PLACE = {place}")
    assert auditor.check("old/rule.py", 3).verdict == "proved"
    assert auditor.check("new/rule.py", 3).verdict == "refuted"
    project.write("old/sibling.py", "PLACE = 1")
    assert auditor.check("old/rule.py", 3).verdict == "refuted"


@pytest.mark.parametrize("reference", ["mechanisms/rules.py", "mechanisms.rules:rule"])
def test_a_users_own_package_named_mechanisms(project, reference):
    project.write("mechanisms/__init__.py", "")
    project.write("mechanisms/settings.py", "PLACE = 1")
    imports = "from .settings import PLACE; from auditor.mechanisms import greedy_matching"
    project.write("mechanisms/rules.py", rule(imports))
    code, document = project.json("check", reference, "-n", 3)
    assert (code, document["results"][-1]["mechanism"]) == (1, "mechanisms/rules.py:rule")
    assert project.run("replay", "counterexamples").returncode == 0


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("x = 1\ndef rule(prefs:\n", "rule.py:2: the file does not load: SyntaxError"),
        ("\nimport no_such_module", "ModuleNotFoundError"),
        ("import sys\nsys.exit(0)", "rule.py:2: the file does not load: it calls sys.exit"),
        ("while True: pass", "still running"),
        ("import time\nwhile True:\n try: time.sleep(9)\n except: pass", "still running"),
    ],
)
def test_a_file_that_does_not_load(project, text, told):
    project.write("rule.py", text)
    code, document = project.json("check", "rule.py", "--timeout", 2)
    assert (code, document["verdict"]) == (4, "fault")
    assert told in document["results"][0]["reason"]


def test_a_file_that_changes_folder_moves_only_itself(project):
    project.write("sub/place.txt", "1")
    late = "PLACE = int(open('place.txt').read())"
    project.write("sub/rule.py", rule("import os; os.chdir(os.path.dirname(__file__))", late))
    assert project.run("check", "sub/rule.py", "-n", 3).returncode == 1
    assert project.run("replay", "counterexamples").returncode == 0


def test_an_undecorated_function_needs_its_problem(project):
    project.write("rule.py", "def rule(prefs):\n    return [(0, prefs[0][-1])]")
    assert "--problem" in project.refused("check", "rule.py")
    assert project.run("check", "rule.py", "--problem", "matching").returncode == 1
    assert project.run("replay", "counterexamples").returncode == 0


def test_a_file_with_two_mechanisms_needs_a_name(project):
    project.write("two.py", rule() + rule().replace("def rule", "def other"))
    assert "two.py:rule" in project.refused("check", "two.py")
    assert "did you mean 'other'" in project.refused("check", "two.py:othr")


def test_closures_partials_and_callable_objects():
    class Dictator:
        def __init__(self, place):
            self.place = place

        def __call__(self, prefs, shift=0):
            return [(0, prefs[0][self.place + shift])]

    def verdict(function, **options):
        return auditor.check(function, 3, problem="matching", **options).verdict

    assert verdict(Dictator(0)) == "proved"
    assert verdict(Dictator(1)) == "refuted"
    assert verdict(functools.partial(Dictator(0), shift=1)) == "refuted"
    assert verdict(Dictator(0), params={"shift": "1"}) == "refuted"


@pytest.mark.parametrize("where", ["imports", "late"])
@pytest.mark.parametrize("how", ["insert(0, ", "append("])
def test_a_folder_that_a_file_adds_to_the_path_is_its_own(project, where, how):
    adding = f"import os, sys; sys.path.{how}os.path.dirname(__file__) + '/../lib'); "
    parts = {"imports": adding, "late": ""}
    parts[where] += "from helpers import PLACE"
    for folder, place in (("old", 0), ("new", 1)):
        project.write(f"{folder}/rules/rule.py", rule(**parts))
        project.write(f"{folder}/lib/helpers.py", f"PLACE = {place}")
    path = list(sys.path)
    assert auditor.diff("old/rules/rule.py", "new/rules/rule.py", 3).verdict == "refuted"
    assert auditor.check("old/rules/rule.py", 3).verdict == "proved"
    project.write("old/lib/helpers.py", "PLACE = 1")
    assert auditor.check("old/rules/rule.py", 3).verdict == "refuted"
    assert sys.path == path
