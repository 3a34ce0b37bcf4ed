"""No call is made whose result is known, or which differs only in what the rule does not take."""

from collections import Counter
from pathlib import Path

import pytest

import auditor
from auditor import mechanism, mechanisms
from auditor.model.errors import Stopped
from auditor.runtime.workers.pool import Pool


def noted(*arguments):
    with open("calls.txt", "a") as file:
        print(*(list(map(repr, each)) for each in arguments), file=file)


def calls():
    made = Counter(Path("calls.txt").read_text().splitlines())
    return made.total(), len(made)


def in_turn(prefs, capacities):
    noted(prefs, capacities)
    left, placed = list(capacities), {}
    for student, ranking in enumerate(prefs):
        for school in [school for school in ranking[::-1] if left[school]][:1]:
            placed[student], left[school] = school, left[school] - 1
    return placed


@pytest.mark.parametrize("name", ["truthful", "stable", "efficient", "anonymous", "monotone"])
def test_priorities_that_it_does_not_take_are_only_counted(project, name):
    def takes_them(prefs, priorities, capacities):
        return in_turn(prefs, capacities)

    asked = {"n": 3, "problem": "school-choice", "reports": "strict", "property": name}
    [spared] = auditor.check(in_turn, count=True, **asked).results
    assert calls()[0] < 32 + 120
    [whole] = auditor.check(takes_them, count=True, **asked).results
    assert (spared.failing, spared.profiles, spared.by_agent) == (
        whole.failing,
        whole.profiles,
        whole.by_agent,
    )


def test_capacities_that_it_does_not_take_still_bind(project):
    def one(prefs):
        noted(prefs)
        return dict(enumerate(prefs[0][:1]))

    rule = mechanism("school-choice")(one)
    [result] = auditor.check(rule, 4, count=True, params={"seats": 3}).results
    assert (result.failing, result.profiles) == (0, 625 * 576 * 9) and calls()[0] < 625 + 170
    assert auditor.check(rule, 2, property="efficient").verdict == "refuted"
    limited = mechanism("school-choice", feasible=lambda outcome, capacities: capacities[1] < 2)
    assert auditor.check(limited(one), 2).verdict == "fault"


def logged(prefs, priorities, capacities):
    noted(prefs, priorities, capacities)
    return mechanisms.student_proposing(prefs, priorities, capacities)


def test_an_audit_calls_each_input_about_once(project):
    assert auditor.audit(mechanism("school-choice")(logged), 3, 2, timeout=600)
    made, inputs = calls()
    assert inputs == 18_000 and made < 1.15 * inputs


def test_an_unfinished_table_is_kept_and_its_question_asked_again(project, monkeypatch):
    wait, parts = Pool.next, []

    def stopping_once(pool):
        task, result = wait(pool)
        parts.append(task) if task == 40 else None
        if task == 40 and len(parts) == 1:
            raise Stopped("its share of the time ran out")
        return task, result

    monkeypatch.setattr(Pool, "next", stopping_once)
    report = auditor.audit(mechanism("school-choice")(logged), 3, 2, timeout=600, jobs=1)
    assert report.rows[0].verdict == "proved" and len(parts) > 1
    assert calls()[0] < 1.15 * 18_000
