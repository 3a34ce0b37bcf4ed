"""A tree's leaves must split the profiles, and each must give what plain lists give."""

import copy
import json
import pickle
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.generated import HONEST_PICKS, OTHER_PICKS

from auditor import Problem, Ranking, Size
from auditor.explore.orders import mask_of
from auditor.explore.runs import Reading, RunTree
from auditor.loading.references import resolve
from auditor.model.market import Market
from auditor.model.rule import Rule
from auditor.model.sizes import rules_for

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
    body = "\n".join(f"    {line}" for step in steps for line in step.splitlines())
    namespace = {"copy": copy, "np": np, "pickle": pickle, "json": json, "ALL": range(OPTIONS)}
    exec(
        f"def rule(prefs):\n    r, free, y = prefs[0], [1, 3, 4], 0\n{body}\n    return y",
        namespace,
    )
    return namespace["rule"]


def leaves_checked_against_lists(*steps):
    problem = Anything()
    subject = resolve(function_of(*steps), problem)
    market = Market(problem, Size(1))
    market.vet = lambda outcome: None  # text is no outcome for a real problem
    tree = RunTree(Rule(subject, market), Reading())
    leaves = [leaf for leaf, _, _ in tree.leaves()]
    plain = function_of(*steps)
    for ranking in permutations(range(OPTIONS)):
        [leaf] = [
            leaf
            for leaf in leaves
            if not any(
                leaf.orders[0].above[x] & mask_of(ranking[i:]) for i, x in enumerate(ranking)
            )
        ]
        assert leaf.outcome == repr(plain([Ranking(ranking)])), ranking
    return len(leaves)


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
    "y = y, pickle.loads(pickle.dumps(r)), f'{r}'",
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


@settings(max_examples=120)
@given(
    st.lists(st.sampled_from(CHANGES), max_size=2),
    st.lists(st.sampled_from(READS), max_size=2),
    st.randoms(use_true_random=False),
)
def test_idioms_in_any_order(changes, reads, stream):
    steps = changes + reads
    stream.shuffle(steps)
    assert (
        leaves_checked_against_lists(
            *(f"if len(r) > 1:\n    {s.replace(chr(10), chr(10) + '    ')}" for s in steps)
        )
        >= 1
    )


@pytest.mark.parametrize("pick", [*HONEST_PICKS[:5], *HONEST_PICKS[7:9]])
def test_common_ways_to_pick_a_favourite_ask_one_question(pick):
    assert leaves_checked_against_lists(pick) == 3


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
    assert sum(1 for _ in RunTree(rule, Reading()).leaves()) == count
