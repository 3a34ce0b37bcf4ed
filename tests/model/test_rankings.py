"""The methods that a ranking adds to a list."""

import pytest

from auditor import Ranking


def test_top_has_a_default_for_a_short_list():
    assert [Ranking([2, 0]).top(among, None) for among in ([0, 1], [1], [])] == [0, None, None]
    with pytest.raises(ValueError, match="nobody that this agent ranks"):
        Ranking([2, 0]).top([1])
