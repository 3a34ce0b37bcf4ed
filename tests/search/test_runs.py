"""Every leaf is confirmed on real lists, also when that is done in batches."""

from itertools import permutations

import pytest

import auditor
from auditor import Size
from auditor.model.errors import Fault, NeedsPlainLists
from auditor.runtime.loading.references import resolve
from auditor.runtime.rule import Rule
from auditor.search.nodes import Leaf, path_of
from auditor.search.runs import InputMode, RunTree
from auditor.search.walk import WHOLE_TREE, Part, Walk

#: The outcomes of `dictators`, in the order of its tree.
OUTCOMES = list(permutations(range(6)))


def dictators(prefs, on_real_lists):
    left, got = set(range(6)), []
    for ranking in prefs:
        got.append(ranking.top(left))
        left.remove(got[-1])
    return got if hasattr(prefs[0], "_run") else on_real_lists(tuple(got))


def tree_of(on_real_lists=list, takes="nothing"):
    def with_rng(prefs, rng):
        return dictators(prefs, on_real_lists)[:: rng.choice([1, -1])]

    def with_seed(prefs, seed):
        return dictators(prefs, on_real_lists)[:: -1 if seed else 1]

    rules = {"rng": with_rng, "seed": with_seed}
    subject = resolve(rules.get(takes, lambda prefs: dictators(prefs, on_real_lists)), "assignment")
    mode = InputMode(sampled="it takes a seed", seeds=2) if takes == "seed" else InputMode()
    return RunTree(Rule(subject, subject.market(Size(6, 6))), mode)


def walk_in_batches(tree):
    with tree.confirming_in_batches():
        return [node for node in Walk(tree, Part()) if isinstance(node, Leaf)]


@pytest.mark.parametrize(("takes", "ways"), [("nothing", 1), ("rng", 2), ("seed", 2)])
def test_each_leaf_gets_a_real_call(takes, ways):
    called = []
    leaves = walk_in_batches(tree_of(lambda got: called.append(got) or got, takes))
    assert len(leaves) == ways * len(OUTCOMES)
    assert all(called.count(outcome) >= ways for outcome in OUTCOMES)


@pytest.mark.parametrize("takes", ["nothing", "rng", "seed"])
@pytest.mark.parametrize("place", [0, 60, 150, 151, -1])
def test_one_leaf_that_differs_is_caught(takes, place):
    tree = tree_of(lambda got: got[::-1] if got == OUTCOMES[place] else got, takes)
    with pytest.raises(NeedsPlainLists, match="another outcome"):
        walk_in_batches(tree)


@pytest.mark.parametrize("takes", ["nothing", "rng", "seed"])
def test_a_crash_in_a_batch_names_its_own_input(takes):
    tree = tree_of(lambda got: 1 / 0 if got == OUTCOMES[333] else got, takes)
    with pytest.raises(Fault, match="ZeroDivisionError") as caught:
        walk_in_batches(tree)
    with pytest.raises(Fault, match="ZeroDivisionError"):
        tree.rule.call(caught.value.call)


def test_after_a_batch_a_leaf_is_confirmed_as_it_is_grown():
    tree = tree_of(lambda got: got[::-1] if got == OUTCOMES[-1] else got)
    with tree.confirming_in_batches():
        for _ in zip(range(200), Walk(tree, Part()), strict=False):
            pass
    with pytest.raises(NeedsPlainLists):
        tree.at(OUTCOMES[-1][:5])


@pytest.mark.parametrize("stop", [1, 7, 130, 719])
def test_the_split_rest_of_a_walk_holds_each_other_leaf_once(stop):
    tree = tree_of()
    walk, paths = Walk(tree, Part()), []
    for leaf in (node for node in walk if isinstance(node, Leaf)):
        paths.append(path_of(leaf))
        if len(paths) == stop:
            break
    rest = walk.rest(split=True)
    for part in sorted(rest, key=lambda part: part.start):
        paths += [path_of(node) for node in Walk(tree, part) if isinstance(node, Leaf)]
    assert paths == [outcome[:5] for outcome in OUTCOMES]
    assert sum(part.share for part in rest) / WHOLE_TREE == pytest.approx(1 - stop / 720)
    assert all(part.path for part in rest), "the top of the tree is left whole"


def keeping_tree(kept, reads):
    """Its outcome never changes, so only the question to a kept ranking can give it away."""

    def rule(prefs):
        if hasattr(prefs[0], "_run"):
            if reads and kept:
                kept[0][0]
            kept.append(prefs[2])
        prefs[0][0]
        return [0, 1, 2]

    subject = resolve(rule, "assignment")
    return RunTree(Rule(subject, subject.market(Size(3, 3))), InputMode())


def test_a_question_to_a_kept_ranking_is_caught():
    with pytest.raises(NeedsPlainLists):
        list(keeping_tree([], reads=True).leaves())


def test_a_question_to_another_rules_ranking_counts_against_the_rule_that_asks():
    kept = []
    keeper = keeping_tree(kept, reads=False)
    keeper.root()
    with pytest.raises(NeedsPlainLists):
        keeping_tree(kept, reads=True).root()


def test_a_question_between_calls_counts_against_the_rule_that_kept_the_ranking():
    kept = []
    keeper = keeping_tree(kept, reads=False)
    keeper.root()
    assert kept[0][0] in range(3)
    assert len(list(keeping_tree([], reads=False).leaves())) == 3
    with pytest.raises(NeedsPlainLists):
        list(keeper.leaves())


LATE = """
import random

seen = []

def picks(prefs):
    left, got = set(range(6)), []
    for ranking in prefs:
        got.append(ranking.top(left))
        left.remove(got[-1])
    return got, got == [2, 4, 1, 5, 0, 3]

def seeds_and_keeps_state(prefs):
    random.seed(0)
    got, is_late = picks(prefs)
    seen.extend([got] * is_late)
    return got[::-1] if is_late and len(seen) == 2 else got

def draws_once(prefs):
    got, is_late = picks(prefs)
    if is_late and not hasattr(prefs[0], "_run"):
        random.random()
    return got

def odd_when_lazy(prefs):
    got, is_late = picks(prefs)
    return [None] * 6 if is_late and hasattr(prefs[0], "_run") else got

def all_are_given(prefs, outcome):
    return sum(outcome) == 15
"""


def checked(project, name, **options):
    project.write("late.py", LATE)
    report = auditor.check(f"late.py:{name}", 6, 6, problem="assignment", timeout=6, **options)
    return report.results[0]


def test_a_batch_is_compared_even_if_the_rule_seeds_a_generator(project):
    assert checked(project, "seeds_and_keeps_state").verdict in ("fault", "undecided")


def test_a_global_draw_inside_a_batch_is_a_fault(project):
    result = checked(project, "draws_once")
    assert result.verdict == "fault"
    assert "the global `random` module" in result.reason


def test_a_property_is_not_blamed_for_an_outcome_that_only_lazy_lists_give(project):
    result = checked(project, "odd_when_lazy", property="late.py:all_are_given")
    assert result.verdict == "undecided"
    assert "another outcome on lazy ones" in result.reason
