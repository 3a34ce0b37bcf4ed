"""All of these functions come from `exec`, so they have no source text to be read."""

import pytest

from auditor.runtime import instructions
from auditor.runtime.source import Source, never_reads


def made(text):
    exec(text, scope := {})
    return scope["rule"]


@pytest.mark.parametrize(
    ("body", "unread"),
    [
        ("return prefs", True),
        ("del seed; return prefs.seed, 'seed', dict(seed=1)", True),
        ("return seed", False),
        ("return prefs, seed", False),
        ("x = prefs; return seed", False),
        ("return [seed for _ in prefs]", False),
        ("return lambda: seed", False),
        ("return locals()", False),
    ],
)
def test_whether_a_parameter_is_read(body, unread):
    assert never_reads(made(f"def rule(prefs, seed): {body}"), "seed") == unread


def test_an_unknown_instruction_counts_as_a_read(monkeypatch):
    monkeypatch.setattr(instructions, "_ONLY_WRITES", set())
    assert not never_reads(made("def rule(prefs, seed): del seed"), "seed")


@pytest.mark.parametrize(
    ("text", "inspects"),
    [
        ("rule = lambda p: type(p)", True),
        ("rule = lambda p: list(map(id, p))", True),
        ("rule = lambda p: p.__class__", True),
        ("rule = lambda p: getattr(p, '__class__')", True),
        ("kind = type; rule = lambda p: kind(p)", True),
        ("rule = lambda p, tools={'who': id}: tools['who'](p)", True),
        ("import functools; kind = functools.partial(type); rule = lambda p: kind(p)", True),
        ("import builtins as b; rule = lambda p: b.type(p)", True),
        ("def rule(p):\n from builtins import id as who\n return who(p)", True),
        ("rule = lambda p: eval('type')(p)", True),
        ("import functools, operator; rule = lambda p: functools.reduce(operator.add, p)", False),
        ("import collections; rule = lambda p: collections.Counter(p)", False),
        ("rule = lambda p: (p.id, p.type(), 'type')", False),
        ("rule = lambda p, best=min: best(p) if isinstance(p, list) else 0", False),
    ],
)
def test_whether_types_can_be_inspected(text, inspects):
    assert Source(made(text), {}).inspects_types == inspects


@pytest.mark.parametrize(
    ("text", "sets", "formats", "texts"),
    [
        ("return {a, 'x'}", True, False, ["x"]),
        ("return {b for b in a}", True, False, []),
        ("\n def f(b: int, c='y') -> int: return f('x')", False, False, [("y",), "x"]),
        ("return f'{a}'", False, True, []),
        ("'A docstring.'; return min([b for b in a], key=a)", False, False, []),
    ],
)
def test_what_is_written_in_a_function(text, sets, formats, texts):
    codes = list(instructions.nested(made(f"def rule(a): {text}").__code__))
    assert any(map(instructions.may_write_a_set, codes)) == sets
    assert any(map(instructions.may_format_text, codes)) == formats
    constants = [value for code in codes for value in instructions.constants(code)]
    assert [value for value in constants if isinstance(value, str | tuple)] == texts
