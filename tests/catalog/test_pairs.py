"""The table of the paper's rules against pairs of liars."""

import re

import pytest
from support.pages import DOCS

import auditor

TEXT = (DOCS / "paper.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `(\w+)`(.*?) \| (\w+ at \S+) \| (\w+ at \S+) \|$", TEXT, re.M)
CELLS = [
    (name, bool(strict), notion, *cell.split(" at "))
    for name, strict, *cells in ROWS
    for notion, cell in zip(("universal", "expectation"), cells, strict=True)
]


def test_it_has_every_rule_that_the_paper_calls_truthful():
    called = re.findall(r"\| `(\w+)` \| truthful[^|]* \| yes \|", TEXT)
    assert {row[0] for row in ROWS} == set(called)


@pytest.mark.soak
@pytest.mark.parametrize(("name", "strict", "notion", "verdict", "n"), CELLS)
def test_each_cell(name, strict, notion, verdict, n):
    model = {"k": 2, "others": "truthful", "ties": False} if strict else {}
    report = auditor.check(name, n, coalition=2, notion=notion, timeout=900, **model)
    assert report.verdict == verdict
