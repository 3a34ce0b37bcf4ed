"""Slips in asking a question, which must not end in a proof."""

import pytest

import auditor


def median(prefs):
    return sorted(ranking[0] for ranking in prefs)[1]


def test_a_checkpoint_is_tied_to_what_the_decorator_says(tmp_path):
    options = {"jobs": 1, "checkpoint": tmp_path / "saved.json"}
    assert auditor.check(
        auditor.mechanism("voting", reports="single-peaked")(median), 3, 3, **options
    )
    with pytest.raises(auditor.UsageError, match="reports was single-peaked"):
        auditor.check(auditor.mechanism("voting")(median), 3, 3, **options)


@pytest.mark.parametrize("answer", [(False, "why"), [True, False]])
def test_a_property_must_give_one_answer(answer):
    with pytest.raises(auditor.UsageError, match="must return True or False"):
        auditor.check(
            median, 3, 2, problem="voting", jobs=1, property=lambda prefs, outcome: answer
        )
