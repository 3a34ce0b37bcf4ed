import numpy as np
import pytest

import auditor
from auditor.runtime.workers.process import Interpreter


def result_of(rule):
    [result] = auditor.check(rule, 3, problem="matching").results
    return result


@pytest.mark.parametrize(
    ("draw", "verdict"),
    [
        ("np.random.RandomState(3).rand()", "proved"),
        ("make(3).rand() + np.random.default_rng(1).random()", "proved"),
        ("np.random.RandomState().rand()", "fault"),
        ("np.random.RandomState(None).rand()", "fault"),
    ],
)
def test_a_numpy_generator_needs_a_seed_however_it_is_made(draw, verdict):
    scope = {"np": np, "make": np.random.RandomState}
    exec(f"def rule(prefs, seed): return [(0, prefs[0][int({draw} > 9)])]", scope)
    assert result_of(scope["rule"]).verdict == verdict


@pytest.mark.parametrize(
    ("top", "verdict"),
    [
        ("LUCK = uuid.uuid4().int / 2**128", "undecided"),
        ("RUN = uuid.uuid4()\nLUCK = 0", "proved"),
        ("import numpy\nLUCK = numpy.random.RandomState(1).rand()", "proved"),
    ],
)
def test_a_value_drawn_on_import(project, top, verdict):
    rule = "def rule(prefs): return [(0, prefs[0][int(LUCK > 2)])]"
    project.write("rule.py", f"import uuid\n{top}\n{rule}")
    result = result_of("rule.py:rule")
    assert result.verdict == verdict
    assert verdict == "proved" or "draws at random on import" in result.reason


def test_the_hash_seed_is_tried_on_a_function_that_is_passed_as_an_object():
    def rule(prefs):
        return int(next(iter({f"{x}" for x in range(30)})))

    [result] = auditor.check(rule, 2, k=30, problem="voting").results
    assert "hash seed" in result.reason


@pytest.mark.parametrize(("folder", "interpreters"), [("site-packages", 0), ("lib", 8)])
def test_the_sets_that_a_library_keeps_cost_no_interpreters(
    project, monkeypatch, folder, interpreters
):
    text = "class Model:\n    options = {'fast', 'exact'}\n    pick = staticmethod(min)"
    monkeypatch.syspath_prepend(project.write(f"{folder}/models_{interpreters}.py", text).parent)
    rule = "def rule(prefs): return [(0, Model.pick([prefs[0][0]]))]"
    project.write("rule.py", f"from models_{interpreters} import Model\n{rule}")
    started, start = [], Interpreter._start
    monkeypatch.setattr(Interpreter, "_start", lambda *given: started.append(start(*given)))
    assert result_of("rule.py:rule").verdict == "proved"
    assert len(started) == interpreters


@pytest.mark.parametrize("agent", range(3))
def test_what_is_remembered_of_the_first_call_is_found(agent):
    memo = {}

    def rule(prefs):
        return [(agent, memo.setdefault("first", prefs[agent][0]))]

    assert "keeps state" in result_of(rule).reason


def test_a_harmless_cache_is_no_fault():
    memo = {}

    def rule(prefs):
        return memo.setdefault(prefs[0][0], [(0, prefs[0][0])])

    assert result_of(rule).verdict == "proved"
