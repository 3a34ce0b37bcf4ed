"""`auditor ratio` as a user meets it: what is stored, what is said, and what is refused."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import auditor
from auditor.model.errors import Interrupted
from auditor.ratios.ratio import growth, local_search, regions
from auditor.report.ratios import ratio_text
from auditor.runtime.workers.pool import Pool
from auditor.solvers import cones

DICTATORS = "random_serial_dictatorship", 5, 2


def test_the_worst_instance_is_stored_and_replays(project):
    code, document = project.json("ratio", "serial_dictatorship", "-n", 4, "-k", 2, "--non-metric")
    [result] = document["results"]
    assert (code, result["at_least"], result["at_most"]) == (0, "inf", "inf")
    stored = json.loads(Path(result["counterexample"]).read_text())
    assert (stored["kind"], stored["claim"], stored["ratio"]) == ("ratio", None, "inf")
    assert project.run("replay", result["counterexample"]).returncode == 0


@pytest.mark.parametrize("options", [{}, {"claim": "1.315"}, {"ties": False}])
@pytest.mark.soak
def test_the_same_bytes_are_stored_however_the_search_goes(project, monkeypatch, options):
    monkeypatch.setattr(
        local_search, "_MOST_ROUNDS", 1
    )  # so that branching has to find the instance
    auditor.ratio(*DICTATORS, jobs=1, out="one", **options)
    monkeypatch.setattr(regions, "_TASK_SECONDS", 0)
    monkeypatch.setattr(regions, "_DESCENT_SECONDS", 0)
    monkeypatch.setitem(cones._OPTIONS, "simplex_strategy", 4)
    monkeypatch.setitem(cones._OPTIONS, "random_seed", 7)
    auditor.ratio(*DICTATORS, jobs=3, out="other", **options)
    [one], [other] = (list(Path(folder).iterdir()) for folder in ("one", "other"))
    assert one.read_bytes() == other.read_bytes()


@pytest.mark.soak
def test_a_stopped_search_gives_both_ends_and_goes_on_from_its_checkpoint(project, monkeypatch):
    monkeypatch.setattr(local_search, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(growth, "RUNS_PER_TASK", 40)
    monkeypatch.setattr(regions, "_TASK_SECONDS", 0)
    monkeypatch.setattr(regions, "_DESCENT_SECONDS", 0)
    [whole] = auditor.ratio(*DICTATORS, jobs=1, out="whole").results
    waited, count = Pool.next, iter(range(1, 10**6))

    def limited(pool):
        searching = "job" in {each.__name__ for each in getattr(pool._job, "args", ())}
        if searching and next(count) % 6 == 0:
            raise Interrupted
        return waited(pool)

    monkeypatch.setattr(Pool, "next", limited)
    reports = []
    while not reports or (reports[-1].verdict == "undecided" and len(reports) < 100):
        reports.append(auditor.ratio(*DICTATORS, jobs=1, checkpoint="saved", out="parts"))
    results = [report.results[0] for report in reports]
    for result, later in zip(results, results[1:], strict=False):
        assert result.at_least == result._evidence.ratio
        assert result.at_least <= later.at_least <= Fraction(25, 19) <= later.at_most
    [*_, told] = (ratio_text(report) for report in reports[:-1])
    assert ", shown by parts/" in told and ", proved." in told
    # The ends may meet before the instance to store has been picked.
    [last] = auditor.ratio(*DICTATORS, jobs=1, checkpoint="saved", out="parts").results
    assert (last.at_most, last.counterexample.name) == (whole.at_most, whole.counterexample.name)


def test_time_running_out_leaves_a_lower_bound_with_its_file(project):
    code, document = project.json("ratio", "greedy_matching", "-n", 10, "-k", 5, "--timeout", 4)
    [result] = document["results"]
    assert (code, result["at_most"], result["attained"]) == (3, "inf", None)
    assert json.loads(Path(result["counterexample"]).read_text())["ratio"] == result["at_least"]


def test_a_rule_with_only_a_seed_gets_an_estimate_and_no_verdict():
    def rule(prefs, seed):
        return [(seed % 4, prefs[seed % 4][0])]

    for claim in (None, "1.01", 100):
        [result] = auditor.ratio(rule, 4, problem="matching", claim=claim).results
        assert (result.verdict, result.at_least, result._evidence) == ("undecided", 1, None)
        assert "an estimate from 20 seeds, which proves nothing" in result.reason


def test_a_crash_on_one_profile_is_a_fault_however_loose_the_claim():
    def rule(prefs):
        assert [ranking[0] for ranking in prefs] != [4, 3, 0, 2, 1]
        return [(0, prefs[0][0])]

    assert auditor.ratio(rule, 5, problem="matching", claim=1000).verdict == "fault"


def test_a_larger_team_is_held_against_the_best_of_k():
    def worst(**options):
        [result] = auditor.ratio("greedy_subgraph", 4, 2, params={"beta": 2}, **options).results
        return result.verdict, result.at_most

    assert worst() == ("proved", 1)  # only by 0/0
    assert worst(ties=False) == ("proved", Fraction(1, 3))
    assert worst(claim="declared") == ("proved", 1)
    assert worst(claim="0.99")[0] == "refuted"


def test_declared_claims_follow_the_size():
    report = auditor.ratio("random_subgraph", 5, claim="declared")
    assert [(r.params["k"], r.at_most) for r in report.results] == [(3, 6), (4, 6), (5, 6)]
    report = auditor.ratio("dictator_tour", 4, claim="declared", metric=False)
    assert (report.verdict, report.results[0].at_most) == ("proved", 4)


def test_the_sample_engine_refutes_and_never_proves():
    options = {"engine": "sample", "timeout": 20}
    assert auditor.ratio("random_matching", 4, 1, claim="1.01", **options).verdict == "refuted"
    [result] = auditor.ratio("greedy_matching", 2, engine="sample", timeout=3).results
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claim": "two"}, "the claim must be a number"),
        ({"claim": "1/0"}, "the claim must be a number"),
        ({"claim": 0}, "must be positive"),
        ({"claim": "declared"}, "declares no ratio for 4 agents, k=2"),
        ({"engine": "fast"}, "unknown engine"),
        ({"engine": "exhaustive", "checkpoint": "saved"}, "needs the search engine"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(auditor.UsageError, match=message):
        auditor.ratio("serial_dictatorship", 4, 2, **options)
