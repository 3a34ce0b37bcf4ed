"""The adapters of docs/libraries.md, on the real libraries."""

import importlib.util
import re

import pytest
from support.pages import DOCS, slow_commands, write_files

PAGE = "libraries.md"
COMMANDS = slow_commands(PAGE)


def test_every_command_of_the_page_is_found():
    shown = re.findall(
        r"^\$ auditor (?!check pairings.py:\w+ -n 4)", (DOCS / PAGE).read_text(), re.M
    )
    assert len(COMMANDS) == len(shown) > 1


@pytest.mark.soak
@pytest.mark.parametrize(
    ("arguments", "status", "shown"), COMMANDS, ids=[" ".join(entry[0]) for entry in COMMANDS]
)
def test_a_command_prints_what_the_page_shows(project, arguments, status, shown):
    write_files(PAGE, project)
    adapter = (project.folder / arguments[1].partition(":")[0]).read_text()
    for library in re.findall(r"^from (\w+)", adapter, re.M):
        if importlib.util.find_spec(library) is None:
            pytest.skip(f"{library} is in the extra `libraries`, which `make soak` installs")
    done = project.run(*arguments, "--timeout", 280)
    assert done.returncode == status, done
    printed = " ".join(done.stdout.split())
    assert [line for line in shown if " ".join(line.split()) not in printed] == [], done.stdout
    if status:
        assert project.run("replay", "counterexamples", "--timeout", 280).returncode == 0


def test_real_data_through_a_library(project):
    write_files(PAGE, project)
    market = """{
        "students": {"Ann": ["Oak", "Elm"], "Bo": ["Elm", "Oak"], "Cy": []},
        "priorities": {"Oak": ["Bo", "Ann", "Cy"], "Elm": ["Ann", "Bo", "Cy"]},
        "capacities": {"Oak": 1, "Elm": 1}
    }"""
    project.write("market.json", market)
    _, report = project.json(
        "inspect", "hospitals.py", "market.json", "--param", "optimal=hospital"
    )
    assert [gain["lie"] for gain in report["results"][0]["gains"]] == [["Oak"], ["Elm"], None]
