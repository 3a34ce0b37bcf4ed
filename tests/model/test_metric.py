from fractions import Fraction
from random import Random

from auditor.model import metric
from auditor.model.market import Market
from auditor.model.problem import Size
from auditor.model.problems import PROBLEMS


def test_many_agents_with_few_items_get_the_answer_of_the_whole_table(monkeypatch):
    market, stream, found = Market(PROBLEMS["voting"], Size(4, 3)), Random(0), set()
    for _ in range(300):
        scale = stream.choice([1, 2**70])
        edges = [edge for edge in market.edges if stream.random() < 0.8]
        weights = {edge: Fraction(scale * stream.choice([1, 1, 2, 4, 6]), 2) for edge in edges}
        expected = metric.shortcut(market, weights)
        with monkeypatch.context() as patch:
            patch.setattr(metric, "_WORTH_NUMPY", 0)
            assert metric.shortcut(market, weights) == expected
        found.add(expected is None)
    assert found == {True, False}
