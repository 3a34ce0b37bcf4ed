"""What a ratio rests on, and what is kept when time runs out."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import auditor
from auditor.model.errors import Interrupted, Stopped
from auditor.ratios.ratio import search, standing, worst_ratio
from auditor.search.runs import RunTree


def two_faced(rare):
    """A dictator, who on some real lists takes its worst. No scan of the code sees the test."""

    def rule(prefs, k):
        is_real = vars(prefs[0].__init_subclass__.__self__)["__module__"] != "auditor.search.lazy"
        pair = {0, prefs[0][-1 if is_real and rare(prefs) else 0]}
        return [tuple(pair)]

    return rule


def test_a_small_size_rests_on_every_profile_as_real_lists(monkeypatch):
    monkeypatch.setattr(RunTree, "_confirm", lambda *_: None)  # only the table is left to notice
    odd = [[2, 3, 1], [3, 0, 2], [1, 3, 0], [2, 0, 1]]
    options = {"problem": "matching", "k": 1}
    [honest] = auditor.ratio(two_faced(lambda _: False), 4, **options).results
    assert (honest.basis, honest.at_most) == ("plain", 2)
    rule = two_faced(lambda prefs: [ranking[0] for ranking in prefs] == [r[0] for r in odd])
    [result] = auditor.ratio(rule, 4, claim=2, **options).results
    assert (result.verdict, result.basis) == ("refuted", "plain")


def test_a_local_search_that_overstates_its_instance_proves_nothing(monkeypatch):
    local_search = worst_ratio.local_search

    def overstating(*arguments):
        instance, work = local_search(*arguments)
        return replace(instance, share=instance.share / 2), work

    monkeypatch.setattr(worst_ratio, "local_search", overstating)
    with pytest.raises(AssertionError):
        auditor.ratio("greedy_matching", 4, 2)


def test_an_upper_bound_in_an_undecided_result_is_confirmed_too(monkeypatch):
    run = search.RatioSearch.run

    def stopped_late(self):
        run(self)
        self._standing.share /= 2
        raise Interrupted

    monkeypatch.setattr(search.RatioSearch, "run", stopped_late)
    [result] = auditor.ratio("serial_dictatorship", 5, 1).results
    assert (result.verdict, result.basis, result.at_most) == ("undecided", "lazy", 4)
    monkeypatch.setattr(RunTree, "confirm_at_random", lambda _: 1 / 0)
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        auditor.ratio("serial_dictatorship", 5, 1)


@pytest.mark.parametrize(("replays_early", "at_least"), [(True, 2), (False, 1)])
def test_only_a_replayed_instance_outlasts_a_timeout(monkeypatch, replays_early, at_least):
    def out_of_time(self):
        self._go_on(lambda: self._survey.taken > 0)
        self._supervisor.deadline -= 1000
        raise Stopped("time ran out")

    monkeypatch.setattr(search.RatioSearch, "run", out_of_time)
    monkeypatch.setattr(standing, "GRACE", 0 if replays_early else math.inf)
    [result] = auditor.ratio("greedy_matching", 6, 3).results
    assert (result.verdict, result.at_least, result.at_most) == ("undecided", at_least, math.inf)
    assert (result._evidence is not None) == replays_early


def test_a_size_that_cannot_be_finished_hides_no_refutation(monkeypatch):
    def rule(prefs, k):
        return [(0, prefs[0][0 if len(prefs) == 5 else -1])]

    run = search.RatioSearch.run

    def endless_at_5(self):
        supervisor = self._supervisor
        if self._standing.rule.market.n == 5:
            while supervisor._alarm:
                supervisor.check_time()
            supervisor.deadline -= 1000
        run(self)

    monkeypatch.setattr(search.RatioSearch, "run", endless_at_5)
    monkeypatch.setattr("auditor.api.ratios._MOST_DELAY", 0.1)
    report = auditor.ratio(rule, "5-7", 1, problem="matching", claim=Fraction(5, 2))
    assert [(r.n, r.verdict) for r in report.results] == [(5, "undecided"), (6, "refuted")]
