"""A tree's leaves must split the profiles, and each must give what plain lists give."""

import copy
import json
import linecache
import pickle
import random
import textwrap

import numpy as np
import pytest
from support.generated import HONEST_PICKS, OTHER_PICKS

from auditor import Problem, Ranking, Size
from auditor.model.market import Market
from auditor.model.orders import mask_of
from auditor.runtime.loading.references import resolve
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.search.lazy_code import LazyCode
from auditor.search.runs import InputMode, RunTree

OPTIONS = 5


class Anything(Problem):
    """One agent ranks five items, and any text is an outcome."""

    def allows(self, size):
        return True

    def items(self, size):
        return OPTIONS

    def outcome(self, returned, size):
        return repr(returned)

    def edges(self, outcome, size):
        return []

    def outcomes(self, size):
        return []


def function_of(*steps):
    """Its source can be found, as that of a function in a notebook can."""
    body = "\n".join(f"    {line}" for step in steps for line in step.splitlines())
    text = f"def rule(prefs):\n    r, free, y = prefs[0], [1, 3, 4], 0\n{body}\n    return y\n"
    name = f"<steps {hash(text)}>"
    linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
    namespace = {"copy": copy, "np": np, "pickle": pickle, "json": json, "ALL": range(OPTIONS)}
    exec(compile(text, name, "exec"), namespace)
    return namespace["rule"]


def leaves_checked_against_lists(*steps, reports="strict"):
    problem = Anything()
    subject = resolve(function_of(*steps), problem)
    market = Market(problem, Size(1), reports)
    market.vet = lambda outcome: None  # text is no outcome for a real problem
    tree = RunTree(Rule(subject, market), InputMode(code=LazyCode.of(subject.source)))
    leaves = [leaf for leaf, _, _ in tree.leaves()]
    plain, [space] = function_of(*steps), market.spaces
    for report in space.listed:
        ranking = space.to_symbols(report)
        later = [(x, mask_of(ranking[at:])) for at, x in enumerate(ranking)]
        [leaf] = [leaf for leaf in leaves if not any(leaf.orders[0].above[x] & m for x, m in later)]
        assert leaf.outcome == repr(plain([Ranking(report)])), report
    return len(leaves)


def if_long_enough(step):
    return "if len(r) > 1:\n" + textwrap.indent(step, "    ")


READS = [
    "y = y, r[0], len(r)",
    "y = y, r[-1]",
    "y = y, r[len(r) // 2]",
    "y = y, r[:2], r[1:][:1]",
    "y = y, r[::-2]",
    "y = y, 3 in r, None in r, np.int64(1) in r, r.count(2), bool(r)",
    "y = y, r == [0, 1, 2, 3, 4], [4, 3, 2, 1, 0] != r, r == (0, 1)",
    "y = y, r < [2]",
    "y = y, [j for j in r if j in free]",
    "y = y, next((j for j in r if j not in free and j != 0), None)",
    "y = y, [j for j in map(lambda x: x + 1, r) if j in free]",
    "y = y, [(i, j) for i, j in enumerate(r) if j in free][:1]",
    "y = y, next(reversed(r))",
    "y = y, [r.index(j) < r.index(r[0]) + 2 for j in free if j in r]",
    "y = y, [(r.index(j) == 1, r.index(j) >= 2, r.index(j) < 1e9) for j in free if j in r]",
    "y = y, min((j for j in free if j in r), key=r.index, default=None)",
    "y = y, max([j for j in ALL if j in r], key=lambda j: r.index(j) if j else 1)",
    "y = y, isinstance(r, list), isinstance(r.index(r[0]), int)",
    "y = y, np.array(prefs).argsort().tolist()",
    "y = y, f'{r}', str(r), hasattr(r, '__array__')",
    "def f():\n    return [[j for j in r if j in free] for free in [{2}]], free\ny = y, f()",
    "y = y, [(j, (lambda j=j: j)(), (lambda j: j)(j=0)) for j in r if j in free]",
    "y = y, [locals()['j'] for j in r if j in free]",
    "y = y, [[r for r in r if r in free] for r in [r]]",
    "y = y, [9] + r, r + [9], r * 2",
    "r.extend(x for x in [7, 7, 1] if x not in r)\ny = y, list(r)",
    "r += r\ny = y, list(r)",
    "a = b = [9]\na += r\ny = y, b",
    "a = b = [9]\na *= r.index(r[-1])\ny = y, b",
    "match r:\n    case [first, *_]:\n        y = y, first",
    "for j in r:\n    if j in free:\n        y = y, j\ny = y, j",
    "for j in r:\n    if j in free:\n        y = y, j\n        free = [0, 2] if j == 3 else free",
    "for j in r:\n    if j == 3 and len(r) > 2:\n        r.pop(0)\n    y = y, j",
    "for j in r:\n    if j in free:\n        y = y, j\n        if len(r) > 2:\n            r.remove(j)",
    "for j in r:\n    if j in free:\n        y = y, j\n        r.reverse()",
    "seen = dict.fromkeys(ALL)\nfor j in r:\n    if seen[j] is None and j > 1:\n        y = y, j\n        seen[4] = 1",
    "i = iter(r)\nfor j in i:\n    break\ny = y, next(i, None), list(copy.copy(i)), i.__length_hint__()",
    "i = iter(r)\ng = (j for j in i)\ny = y, next(g)\ng.close()\ny = y, next(i, None)",
    "i = reversed(r)\ny = y, next(i), list(copy.deepcopy(i))",
    "a, b = r.index(r[0]), r.index(r[-1])\ny = y, a < b, a is r.index(r[0]), [a, b], b >= 1, -1 < a, b == 4.0",
    "a = r.index(r[-1])\nr.remove(r[0])\nb = r.index(r[-1])\ny = y, a > b, a - b",
    "a = r.index(r[-1])\na += 1\nb = r.index(r[0])\ny = y, a, [b for _ in free], locals()['b']",
    "a = r.index(r[-1])\nb = a\nc = b\ny = y, c, f'{b}', isinstance(a, int), a < float('nan')",
]
CHANGES = [
    "y = y, r.pop(0)",
    "y = y, r.pop()",
    "del r[1]",
    "r.remove(2 if 2 in r else r[0])",
    "r = r.copy()",
    "r = copy.deepcopy(prefs)[0]",
    "r = copy.copy(r)",
    "r = r[1:]",
    "r.sort()",
    "r.reverse()",
    "r[0], r[-1] = r[-1], r[0]",
    "r.insert(1, r.pop())",
]


@pytest.mark.parametrize("step", READS + CHANGES + HONEST_PICKS + OTHER_PICKS)
def test_each_idiom_means_what_it_does_on_a_list(step):
    assert leaves_checked_against_lists(step, "y = y, r[0]") >= 1


@pytest.mark.parametrize("step", READS + CHANGES)
def test_each_idiom_means_what_it_does_on_a_short_list(step):
    guarded = (
        step if step.startswith(("y = y, [j for j in r", "for j in r")) else if_long_enough(step)
    )
    assert leaves_checked_against_lists("j = None", guarded, "y = y, r[:1]", reports="short") >= 1


@pytest.mark.parametrize("seed", range(60))
def test_idioms_in_any_order(seed):
    stream = random.Random(seed)
    steps = stream.sample(CHANGES, stream.randrange(3)) + stream.sample(READS, 2)
    stream.shuffle(steps)
    assert leaves_checked_against_lists(*map(if_long_enough, steps)) >= 1


@pytest.mark.parametrize("pick", [*HONEST_PICKS[:3], HONEST_PICKS[4], *HONEST_PICKS[7:9]])
def test_common_ways_to_pick_a_favourite_ask_one_question(pick):
    assert leaves_checked_against_lists(pick) == 3


@pytest.mark.parametrize(
    "comparison",
    [
        "y = r.index(1) < r.index(3)",
        "a = r.index(1)\nb = r.index(3)\ny = a >= b",
        "best = 99\nfor j in (1, 3):\n    at = r.index(j)\n    if at < best:\n        y, best = j, at",
    ],
)
def test_comparing_two_places_asks_one_question(comparison):
    assert leaves_checked_against_lists(comparison) == 2


@pytest.mark.parametrize(
    ("name", "n", "k", "count"),
    [
        ("serial_dictatorship", 8, 4, 105),
        ("random_serial_dictatorship", 6, 3, 720),
        ("greedy_matching", 6, 3, 12_885),
    ],
)
def test_number_of_leaves(name, n, k, count):
    [rule] = rules_for(resolve(name), n, k)
    assert sum(1 for _ in RunTree(rule, InputMode()).leaves()) == count
