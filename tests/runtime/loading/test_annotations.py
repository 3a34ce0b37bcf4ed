import sys

import pytest

import auditor

RULE = """
from typing import TYPE_CHECKING

from auditor import mechanism

if TYPE_CHECKING:
    from nowhere import Ballots, Count, Winner

def even(n: Count) -> bool: return n % 2 == 0
def some(prefs: Ballots) -> bool: return True
def allowed(outcome: Winner) -> bool: return True
def is_first(prefs: Ballots, outcome: Winner) -> bool: return outcome == prefs[0][0]

def passing_on(inner):
    def wrapper(prefs: Ballots, **more: Count) -> Winner:
        return inner(prefs)
    return wrapper

@mechanism("voting", truthful=even, requires=some, feasible=allowed)
@passing_on
def rule(prefs: Ballots) -> Winner:
    def first(ballot: Ballots) -> Winner: return ballot[0]
    return first(prefs[0]) if {str(prefs)} else 0
"""


@pytest.mark.parametrize("claim", ["truthful", "rule.py:is_first"])
def test_annotations_may_use_names_that_only_a_type_checker_imports(project, claim):
    future = "from __future__ import annotations" if sys.version_info < (3, 14) else ""
    project.write("rule.py", future + RULE)
    assert auditor.check("rule.py:rule", 2, property=claim, checkpoint="saved").verdict == "proved"
