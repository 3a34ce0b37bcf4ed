"""The search prunes where the exhaustive engine does not, so their verdicts must agree."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import generated

import auditor
from auditor.search.tuning import tuned

MODELS = [
    {"notion": notion, "others": others, "ties": ties, "metric": metric}
    for notion, others, ties, metric in product(
        ["universal", "expectation"], ["any", "truthful"], [True, False], [True, False]
    )
]
# So small that every scope spans tasks, and with no dives to find a lie first.


def verdict(case, **options):
    report = auditor.check(
        case.function(), case.n, case.k, problem=case.problem, timeout=240, **options
    )
    return report.verdict


@pytest.mark.soak
@pytest.mark.parametrize("problem", generated.BODIES)
def test_engines_agree(problem):
    verdicts = set()

    @settings(max_examples=8)
    @given(generated.mechanisms(problem), st.randoms(use_true_random=False))
    def agree(case, stream):
        for model in stream.sample(MODELS, 2):
            expected = verdict(case, engine="exhaustive", **model)
            assert verdict(case, **model) == expected, model
            with tuned(task_size=3, tries_random_inputs=False):
                assert verdict(case, **model) == expected, model
            verdicts.add(expected)

    agree()
    assert verdicts == {"proved", "refuted"}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: "-".join(map(str, model.values())))
@pytest.mark.parametrize(
    ("name", "n", "k"),
    [("greedy_matching", 3, 1), pytest.param("greedy_random_mix", 4, 2, marks=pytest.mark.soak)],
)
def test_engines_agree_in_every_setting_where_the_setting_matters(name, n, k, model):
    search, exhaustive = (
        auditor.check(name, n, k, engine=engine, timeout=240, **model).verdict
        for engine in ("search", "exhaustive")
    )
    strict = model["others"] == "truthful" and not model["ties"]
    assert search == exhaustive == ("proved" if strict else "refuted")
