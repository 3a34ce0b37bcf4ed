from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auditor import Size
from auditor.model.market import Market
from auditor.model.metric import shortcut
from auditor.model.problems import PROBLEMS
from auditor.solvers.reals import Reals
from auditor.solvers.rows import metric_rows


def market(name, n, k=None, **params):
    return Market(PROBLEMS[name], Size(n, k, params))


@pytest.mark.parametrize(
    ("name", "n", "k", "outcomes", "edges", "chosen"),
    [
        ("matching", 6, 2, 45, 15, 2),
        ("subgraph", 6, 3, 20, 15, 3),
        ("clustering", 6, 2, 10, 15, 6),
        ("tour", 5, None, 12, 10, 5),
        ("two-sided", 6, None, 6, 9, 3),
        ("assignment", 3, 2, 6, 6, 2),
        ("voting", 4, 3, 3, 12, 4),
    ],
)
def test_graphs_and_outcomes(name, n, k, outcomes, edges, chosen):
    graph = market(name, n, k)
    listed = list(graph.outcomes())
    assert len({graph.chosen(outcome) for outcome in listed}) == len(listed) == outcomes
    assert len(graph.edges) == edges
    assert {len(graph.chosen(outcome) & set(graph.edges)) for outcome in listed} == {chosen}


@pytest.mark.parametrize(
    ("name", "k", "returned", "cause"),
    [
        ("matching", 2, None, "expected pairs"),
        ("matching", 2, [(0, 0)], "appears twice"),
        ("matching", 2, [(0, 1, 2)], "not a pair"),
        ("matching", 2, [(0, -1)], "no agent -1"),
        ("matching", 2, [(0, 1.0)], "not the number of any agent"),
        ("matching", 2, {0: 1, 1: None}, "1 has partner None"),
        ("matching", 1, [(0, 1), (2, 3)], "k is 1"),
        ("subgraph", 2, [0], "team has 1"),
        ("subgraph", 2, [True, False], "not the number"),
        ("clustering", 2, [[0], [1, 2, 3]], "2 clusters of 2"),
        ("tour", None, {0, 1, 2, 3}, "needs an order"),
        ("tour", None, [0, 1, 2], "3 of 4"),
        ("two-sided", None, [(0, 1)], "same side"),
        ("assignment", 4, [0, 0, None, None], "item 0 is given twice"),
        ("voting", 3, 3, "no candidate 3"),
    ],
)
def test_invalid_outcomes(name, k, returned, cause):
    with pytest.raises(ValueError, match=cause):
        PROBLEMS[name].outcome(returned, Size(4, k))


def test_beta_allows_a_larger_team():
    size = Size(6, 2, {"beta": Fraction(3, 2)})
    assert PROBLEMS["subgraph"].outcome({2, 1, 0}, size) == (0, 1, 2)
    with pytest.raises(ValueError, match="beta"):
        PROBLEMS["subgraph"].outcome(range(4), size)


@pytest.mark.parametrize(
    "graph", [market("tour", 4), market("two-sided", 6), market("voting", 4, 2)]
)
@given(st.lists(st.sampled_from([0, 1, 2, 2, 3, 7]), min_size=9, max_size=9))
def test_the_solver_and_replay_agree_on_what_a_metric_is(graph, values):
    weights = dict(zip(graph.edges, map(Fraction, values), strict=False))
    fixed = [({e: s}, s * w) for e, w in enumerate(weights.values()) for s in (1, -1)]
    assert Reals(*metric_rows(graph.edges, graph.nodes)).feasible(fixed) == (
        shortcut(graph, weights) is None
    )
