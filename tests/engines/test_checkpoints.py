"""A checkpoint is tied to the code that the workers loaded, however they found it."""

import subprocess
import sys
from pathlib import Path

import pytest

RULE = """
    import importlib, importlib.util, runpy, sys
    from auditor import mechanism

    def from_file(path):
        spec = importlib.util.spec_from_file_location("unlisted", path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return module

    {before}

    @mechanism("voting", ratio=2)
    def rule(prefs):
        {inside}
        return prefs[0][place]
"""
FAR = "sys.path.insert(0, '../far')"
#: For each way to load the helper: a line at the top of the file, and a line in the function.
WAYS = {
    "another folder": (FAR, "from helper import place"),
    "a path set in the call": ("", f"{FAR}; from helper import place; sys.path.pop(0)"),
    "importlib": (FAR, "place = importlib.import_module('hel' + 'per').place"),
    "through another helper": (FAR, "from middle import place"),
    "a spec": ("", "place = from_file('../far/helper.py').place"),
    "a spec, at the top": ("far = from_file('../far/helper.py')", "place = far.place"),
    "runpy": ("", "place = runpy.run_path('../far/helper.py')['place']"),
    "exec": ("", "exec(open('../far/helper.py').read(), got := {}); place = got['place']"),
    "installed": (
        "sys.path.insert(0, '../far/site-packages'); from library import choose",
        "place = choose()",
    ),
    "on one profile": (
        FAR,
        "place = __import__('helper').place if prefs == [[2, 1, 0]] * 2 else 0",
    ),
}
ASKED = ["rule.py", "-n", 2, "--checkpoint", "saved"]


@pytest.fixture
def near(project, monkeypatch):
    """The project, in a folder beside the helper's."""
    project.write("far/helper.py", "place = 0")
    project.write("far/middle.py", "from helper import place")
    project.write("far/site-packages/library.py", "def choose(): return 0")
    project.folder /= "near"
    project.write("rule.py", RULE.format(before=FAR, inside="from helper import place"))
    monkeypatch.chdir(project.folder)
    return project


def edit(near):
    near.write("../far/helper.py", "place = 0 + 2")
    near.write("../far/site-packages/library.py", "def choose(): return 0 + 2")


@pytest.mark.parametrize("way", WAYS)
def test_an_edited_helper_is_noticed(near, way):
    before, inside = WAYS[way]
    near.write("rule.py", RULE.format(before=before, inside=inside))
    first, again = (near.json("check", *ASKED)[1]["results"][0] for _ in range(2))
    assert (first["verdict"], first["rests_on"]) == ("proved", [])
    assert (again["verdict"], again["rests_on"]) == ("proved", ["checkpoint"])
    saved = Path("saved").read_bytes()
    edit(near)
    assert "is for other code" in near.refused("check", *ASKED)
    assert Path("saved").read_bytes() == saved


def test_a_name_that_now_leads_to_another_file_is_noticed(near):
    near.write("rule.py", RULE.format(before="", inside="from helper import place"))
    near.write("../other/helper.py", "place = 2")
    assert near.run("check", *ASKED, env={"PYTHONPATH": "../far"}).returncode == 0
    done = near.run("check", *ASKED, env={"PYTHONPATH": "../other"})
    assert done.returncode == 2 and "the module helper is now another" in done.stderr


def test_a_new_file_in_a_folder_that_a_call_lists_is_noticed(near):
    inside = "place = len([name for name in os.listdir('../far') if name == 'extra.py'])"
    near.write("rule.py", RULE.format(before="import os", inside=inside))
    assert near.run("check", *ASKED).returncode == 0
    near.write("../far/extra.py", "")
    assert "../far changed" in near.refused("check", *ASKED)


def test_a_file_that_nothing_loads_may_change(near):
    assert near.run("check", *ASKED).returncode == 0
    near.write("../far/extra.py", "")
    near.write("../far/middle.py", "place = 1")
    assert near.json("check", *ASKED)[1]["results"][0]["rests_on"] == ["checkpoint"]


def test_a_script_may_change_only_its_effort(project):
    def run(place, timeout):
        script = f"""
            import sys, auditor
            def pick(prefs): return prefs[0][{place}]
            def rule(prefs, how="pi"): return getattr(sys.modules[__name__], how + "ck")(prefs)
            report = auditor.check(rule, 2, problem="voting", checkpoint="saved", timeout={timeout})
            print(*report.results[0].rests_on)
        """
        command = [sys.executable, project.write("script.py", script)]
        return subprocess.run(command, capture_output=True, text=True)

    assert [run(0, seconds).stdout for seconds in (60, 90)] == ["\n", "checkpoint\n"]
    assert "script.py changed" in run(2, 90).stderr


def test_a_ratio_is_tied_in_the_same_way(near):
    assert "checkpoint" not in near.run("ratio", *ASKED).stdout
    assert "rests on work that was saved in a checkpoint" in near.run("ratio", *ASKED).stdout
    edit(near)
    assert "is for other code" in near.refused("ratio", *ASKED)


def test_the_gate_says_that_it_used_one_and_does_not_pass_edited_code(near):
    near.write("auditor.toml", '[[check]]\nmechanism = "rule.py"\nn = 2\ncheckpoint = "saved"\n')
    assert near.run("gate").returncode == 0
    assert "saved in a checkpoint, which is trusted" in near.run("gate").stdout
    assert near.json("gate")[1]["checks"][0]["rests_on"] == ["checkpoint"]
    edit(near)
    done = near.run("gate")
    assert done.returncode == 2 and "is for other code" in done.stdout + done.stderr


def test_a_checkpoint_moves_with_its_project(near, monkeypatch):
    assert near.run("check", *ASKED).returncode == 0
    assert str(near.folder.parent) not in Path("saved").read_text()
    near.folder = near.folder.rename(near.folder.with_name("moved"))
    monkeypatch.chdir(near.folder)
    assert near.json("check", *ASKED)[1]["results"][0]["rests_on"] == ["checkpoint"]
