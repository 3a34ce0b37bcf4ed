"""Each page is run from top to bottom in an empty folder.

A fence with `title="name"` is written to that file, and a `python` fence is run. In a `console`
fence each command must exit 0, or N if it ends in `# exit N`, and each line shown under it must
occur in its output, where `...` matches anything. Other fences are not run.
"""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.M | re.S)


def run_command(command, project, in_shell):
    """Its exit status and all that it prints. A plain call of auditor can do without a shell."""
    if not in_shell and re.fullmatch(r"auditor [\w ./:=,-]+(# exit \d+)?", command):
        done = project.run(*command.partition("#")[0].split()[1:])
    else:
        path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
        env = {**os.environ, "PATH": path}
        done = subprocess.run(
            ["bash", "-c", command], env=env, capture_output=True, encoding="utf-8"
        )
    return done.returncode, done.stdout + done.stderr


def run_console(text, project, in_shell):
    for entry in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.M)[1:]:
        command, *shown = entry.splitlines()
        status, output = run_command(command, project, in_shell)
        expected = re.search(r"# exit (\d+)$", command)
        assert status == (int(expected[1]) if expected else 0), (command, output)
        printed = re.sub(r" +", " ", output)
        for line in shown:
            pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
            assert re.search(pattern, printed), (command, line, output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_page_runs(page, project, monkeypatch):
    monkeypatch.syspath_prepend(project.folder)
    namespace = {"__name__": "page"}
    try:
        for language, title, text in FENCE.findall(page.read_text(encoding="utf-8")):
            if title:
                project.write(title, text)
            elif language == "python":
                exec(compile(text, f"<{page.name}>", "exec"), namespace)
            elif language == "console":
                run_console(text, project, in_shell=page.stem == "README")
    finally:
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__")).startswith(str(project.folder)):
                del sys.modules[name]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = FENCE.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"docs/{p.name}" not in PAGES[0].read_text()] == []


def test_the_architecture_page_matches_the_folders():
    listed = re.findall(r"^\| `auditor/(\w+)/`", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert sorted(listed) == sorted(file.parent.name for file in ROOT.glob("auditor/*/__init__.py"))


def test_the_reference_is_what_the_code_gives():
    generated = runpy.run_path(str(ROOT / "docs/generate_reference.py"))["text"]()
    assert (ROOT / "docs/reference.md").read_text(encoding="utf-8") == generated, "run `make docs`"
