"""Rules whose flaw shows only if a ranking is exactly like a list, on each route to a proof."""

import textwrap

import pytest

import auditor
from auditor import Size
from auditor.model.errors import NeedsPlainLists
from auditor.runtime.loading.references import resolve
from auditor.runtime.rule import Rule
from auditor.runtime.user_modules import UserModules
from auditor.search.lazy_code import LazyCode
from auditor.search.runs import InputMode, RunTree

PICKING = """
def picks(prefs, k):
    left, got = list(range(k)), []
    for ranking in prefs:
        got.append(next(item for item in ranking if item in left))
        left.remove(got[-1])
    return got
"""

#: Each is the body of a rule in which agents 0 and 1 may swap what they picked.
SWAPS = {
    "an iterator outlives the generator that read it": """
        def rest():
            yield from source
        source = iter(prefs[0])
        first = next(item for item in rest())
        swap = next((item for item in rest()), None) is not None and first == k - 1
    """,
    "a place is a real integer": "swap = prefs[0].index(got[0]) is min(map(prefs[0].index, got))",
    "a comprehension hides a name": """
        pool = set()
        def wishes():
            return [[j for j in prefs[0] if j in pool] for pool in [{got[1]}]][0] and not pool
        swap = wishes()
    """,
    "min is the built-in": "swap = repr(min) == '<built-in function min>'",
    "an iterator has a list's type": "swap = 'list_iterator' in repr(iter(prefs[0]))",
    "a ranking is a list to compiled code": """
        import contextlib, json
        swap = False
        with contextlib.suppress(TypeError):
            swap = bool(json.dumps(prefs[2]))
    """,
}


@pytest.fixture(params=["table", "tree"])
def basis(request, tune):
    if request.param == "tree":
        tune(route="tree")
    return "plain" if request.param == "table" else "lazy"


def write(project, body):
    body = textwrap.indent(textwrap.dedent(body).strip("\n"), " " * 8)
    rule = f"""
def rule(prefs, k):
    got, swap = picks(prefs, k), False
    if all([ranking[0] == k - 1 for ranking in prefs]):
{body}
    return [got[1], got[0], *got[2:]] if swap else got
"""
    project.write("rule.py", PICKING + rule)


@pytest.mark.parametrize("idiom", SWAPS)
def test_a_rare_flaw_is_found(project, basis, idiom):
    write(project, SWAPS[idiom])
    [result] = auditor.check("rule.py:rule", 3, 4, problem="assignment").results
    assert (result.verdict, result.basis) == ("refuted", "plain")


#: Each is true of a list, and would be false of a stand-in that nothing watched.
TESTS_FOR_A_LIST = [
    "isinstance(r, typing.List)",
    "isinstance(r, Listed)",
    "json.dumps(r, default=str)[0] == '['",
    "pickle.dumps(r) == pickle.dumps(auditor.Ranking(r))",
    "not hasattr(r, '__array__')",
    "not hasattr(r, '__copy__')",
    "globals()['has_' + 'type'](r)",
    "getattr(early, 'has_' + 'type')(r)",
    "imported_late(r)",
    "ThreadPoolExecutor(1).submit(early.is_heap, r[:]).result()",
]
HELPERS = """
import heapq
def has_type(r):
    return issubclass(type(r), list)
def is_heap(r):
    try:
        return not heapq.heapify(r)
    except TypeError:
        return False
"""
HIDING = """
import json, pickle, typing
from concurrent.futures import ThreadPoolExecutor
import auditor, early
from early import has_type
Listed = typing.Optional[list]
def imported_late(r):
    import late
    return late.{late}(r[:])
def rule(prefs):
    r = prefs[0]
    if prefs[1][0] == 0 and {test} and [list(x) for x in prefs[1:]] == [[0, 5, 2, 4, 1, 3]] * 2:
        return r[-1]
    return r[0]
"""


@pytest.mark.parametrize(
    ("test", "late"),
    [*((test, "has_type") for test in TESTS_FOR_A_LIST), ("imported_late(r)", "is_heap")],
)
def test_what_could_tell_a_stand_in_is_not_trusted(project, test, late):
    """The flaw is on one profile in half a million, so no confirmation would come across it."""
    project.write("early.py", HELPERS)
    project.write("late.py", HELPERS)
    project.write("rule.py", HIDING.format(test=test, late=late))
    subject = resolve("rule.py:rule", "voting")
    rule = Rule(subject, subject.market(Size(3, 6)))
    try:
        tree = RunTree(rule, InputMode(code=LazyCode.of(subject.source)))
        leaf = tree.follow([range(6), *[[0, 5, 2, 4, 1, 3]] * 2], None)
    except NeedsPlainLists:
        return
    finally:
        UserModules.deactivate()
    assert leaf.outcome == 5


def test_the_same_rule_without_a_flaw_is_proved(project, basis):
    write(project, "swap = not [[j for j in prefs[i] if j != i] for i in range(1)]")
    [result] = auditor.check("rule.py:rule", 3, 4, problem="assignment").results
    assert (result.verdict, result.basis) == ("proved", basis)
    assert result.to_json()["basis"] == basis


def test_a_rare_change_is_found_by_diff(project, basis):
    write(project, SWAPS["a place is a real integer"])
    report = auditor.diff("rule.py:picks", "rule.py:rule", 3, 4, problem="assignment")
    assert report.verdict == "refuted"
