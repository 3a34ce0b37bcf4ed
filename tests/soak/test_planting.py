"""`make soak` plants the bugs. This only sees to it that no edit has left one without a place."""

import ast

import pytest

from soak.bugs import ROOT, with_bug
from soak.planted import BUGS


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_a_bug_can_still_be_planted(bug):
    file, content = with_bug(bug)
    assert ast.dump(ast.parse(content)) != ast.dump(ast.parse((ROOT / file).read_bytes()))
