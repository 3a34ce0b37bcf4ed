"""The architecture page's list of the files that a proof rests on."""

import re
import tomllib
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docs/architecture.md").read_text().partition("## The files that a proof")[2]
ROWS = re.findall(r"^\| (.+?) \| (`.+`) \| ([\d,]+) \|$", TEXT, re.M)

#: A search imports these, and calls them only once it has a failure or to describe a result.
ABOUT_FAILURES = (
    "`evidence/*`, `display.py`, `verdicts/{stored,audit}.py`, `engines/simple_draws.py`, "
    "`engines/one_liar/witness.py`, `instances/{examples,results,summary}.py`, "
    "`verdicts/case_text.py`"
)
#: They propose an answer, which `check` or the plain search must then confirm.
PROPOSING = "`designs/*`, `solvers/sat.py`"


def files_in(cell):
    found = set()
    for pattern in re.findall(r"`(.+?)`", cell):
        start, names, end = re.fullmatch(r"([^{]*)\{?([^}]*)\}?(.*)", pattern).groups()
        for name in names.split(","):
            listed = set((ROOT / "auditor").glob((start + name + end).replace("**", "**/*")))
            assert listed, (pattern, name)
            found |= {file for file in listed if file.suffix == ".py"}
    return found


@pytest.mark.parametrize(("what", "cell", "lines"), ROWS, ids=[row[0] for row in ROWS])
def test_each_size_is_about_right(what, cell, lines):
    counted = sum(file.read_text().count("\n") for file in files_in(cell))
    assert int(lines.replace(",", "")) == pytest.approx(counted, rel=0.1, abs=50)


def test_it_lists_all_that_the_searches_import():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    [contract] = [each for each in contracts["contracts"] if "random search" in each["name"]]
    graph = grimp.build_graph("auditor", cache_dir=None)
    imported = {
        ROOT / f"{name.replace('.', '/')}.py"
        for search in contract["source_modules"]
        for name in graph.find_upstream_modules(search, as_package=True)
    }
    listed = files_in(f"{ABOUT_FAILURES}, {PROPOSING}").union(
        *(files_in(cell) for _, cell, _ in ROWS)
    )
    assert [file for file in imported - listed if file.exists()] == []
