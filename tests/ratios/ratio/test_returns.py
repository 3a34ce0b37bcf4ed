"""Ratios of rules that return chances, or that draw from the global generators."""

import json
import math
import random
from collections import Counter
from fractions import Fraction
from importlib import resources

import jsonschema
import pytest

import auditor
from auditor.report.ratios import ratio_text

SCHEMA = json.loads(
    resources.files("auditor.evidence").joinpath("counterexample.schema.json").read_text()
)


def as_lottery(prefs):
    return {top: Fraction(count, len(prefs)) for top, count in Counter(r[0] for r in prefs).items()}


def as_float_matrix(prefs):
    row = [sum(r[0] == option for r in prefs) / len(prefs) for option in range(3)]
    return [row] * len(prefs)


def with_global_random(prefs):
    return random.choice(prefs)[0]


def half_drawn(prefs, rng):
    """Draws and a returned lottery together."""
    return {rng.choice(prefs)[0]: 1} if rng.randrange(2) else as_lottery(prefs)


@pytest.mark.parametrize(
    ("rule", "options"),
    [
        (as_lottery, {"returns": "lottery"}),
        (half_drawn, {"returns": "lottery"}),
        (as_float_matrix, {"returns": "chances"}),
        (with_global_random, {"global_random": True}),
    ],
)
def test_a_random_dictator_has_one_ratio_however_it_is_written(project, rule, options):
    report = auditor.ratio(rule, 3, problem="voting", out="out", **options)
    [result] = report.results
    assert (result.verdict, result.at_least, result.at_most) == ("proved", *[Fraction(9, 5)] * 2)
    stored = json.loads(result.counterexample.read_text())
    assert (stored["version"], stored["ratio"]) == (2, "9/5")
    jsonschema.validate(stored, SCHEMA)
    assert stored["better"] in stored["items"]
    assert auditor.replay(result.counterexample, mechanism=rule)
    text = " ".join(ratio_text(report).split())
    assert "ratio of utilities" in text and "its expected welfare" in text
    assert ("floats" in text) == (rule is as_float_matrix)


def test_a_set_counts_as_an_even_lottery():
    def tops(prefs):
        return {ranking[0] for ranking in prefs}

    def drawn(prefs, rng):
        return rng.choice(sorted(tops(prefs)))

    [expected] = auditor.ratio(drawn, 3, problem="voting").results
    [result] = auditor.ratio(tops, 3, problem="voting", returns="set").results
    assert result.at_least == result.at_most == expected.at_most > Fraction(9, 5)


def test_the_engines_agree_on_a_matrix(project):
    options = {"n": 2, "k": 3}
    [slow] = auditor.ratio("probabilistic_serial", engine="exhaustive", **options).results
    [quick] = auditor.ratio("probabilistic_serial", **options).results
    assert slow.at_least == slow.at_most == quick.at_least == quick.at_most > 1
    options |= {"claim": "1.01", "engine": "sample", "out": "out", "timeout": 10}
    [sampled] = auditor.ratio("probabilistic_serial", **options).results
    assert sampled.verdict == "refuted" and sampled.at_least <= quick.at_most
    for form in ("text", "latex", "pytest"):
        assert project.run("show", sampled.counterexample, "--as", form).returncode == 0


def test_inexact_floats_refute_by_a_clear_margin_and_never_prove():
    def rule(prefs):
        return [(prefs[0][0], 1 / math.sqrt(2)), (prefs[1][0], 1 - 1 / math.sqrt(2))]

    def ratio(claim=None):
        return auditor.ratio(rule, 2, problem="voting", returns="lottery", claim=claim).results[0]

    worst = ratio()
    assert (worst.verdict, worst.at_most) == ("undecided", math.inf)
    assert "return Fractions" in worst.reason and worst.at_least > 1
    for claim in (100, worst.at_least - Fraction(1, 10**9)):
        assert (ratio(claim).verdict, ratio(claim).at_most) == ("undecided", math.inf)
    assert ratio(worst.at_least - Fraction(1, 1000)).verdict == "refuted"


@pytest.mark.parametrize(
    "command",
    [
        "ratio range_voting",
        "ratio plurality --reports short",
        "ratio student_proposing",
        "ratio student_proposing --reports strict",
        "bound voting -n 3 --reports approval",
        "bound school-choice -n 3",
    ],
)
def test_a_ratio_without_shared_weights_is_refused(project, command):
    assert "a ratio " in project.refused(*command.split())
