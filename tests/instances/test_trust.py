"""Rules that could get a wrong verdict from `inspect`, and do not."""

import heapq
import random

import pytest

import auditor
from auditor.instances import group_rule
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.search.lazy import is_lazy

THREE = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]
TWELVE = [list(range(12)), list(range(11, -1, -1))]


def test_few_lies_meet_no_stand_in():
    def rule(prefs):
        assert not any(map(is_lazy, prefs))
        return prefs[0][0]

    [result] = auditor.inspect(rule, THREE, problem="voting").results
    assert (result.verdict, result.to_json()["basis"]) == ("proved", "plain")


def test_many_lies_are_proved_lazily_and_the_text_says_so(project):
    project.write("rule.py", "def rule(prefs):\n    return max(prefs[0][0], prefs[1][0])\n")
    project.write("votes.json", str(TWELVE))
    arguments = "inspect", "rule.py", "votes.json", "--problem", "voting", "--as", "rankings"
    [result] = project.json(*arguments)[1]["results"]
    assert (result["verdict"], result["basis"]) == ("proved", "lazy")
    assert [gain["basis"] for gain in result["gains"]] == ["lazy", "plain"]
    assert "Basis lazy" in project.run(*arguments).stdout


def test_a_lie_that_only_real_lists_show_is_found_by_random_whole_lies():
    def rule(prefs):
        # About one real ranking in forty takes this branch, and no lazy one does.
        if not is_lazy(prefs[0]) and prefs[0][5] == 7 and prefs[0][6] < 3:
            return 0
        return prefs[1][0]

    [result] = auditor.inspect(rule, TWELVE, problem="voting", timeout=300).results
    assert [gain.verdict for gain in result.gains] == ["refuted", "proved"]


@pytest.mark.parametrize("voters", [3, 201])
def test_a_rule_that_depends_on_the_hash_seed_is_undecided_and_leaves_no_file(project, voters):
    rule = """
        def rule(prefs):
            names = {f"candidate {ranking[1]}" for ranking in prefs}
            return int(next(iter(names))[-1])
    """
    project.write("rule.py", rule)
    report = auditor.inspect("rule.py", THREE * (voters // 3), problem="voting", out="found")
    [result] = report.results
    assert {gain.verdict for gain in result.gains} == {report.verdict} == {"undecided"}
    assert "hash seed" in result.reason and not (project.folder / "found").exists()


def popping(prefs):
    prefs[0].pop(0)
    return prefs[1][1]


def reversing(prefs):
    prefs[1].reverse()
    return prefs[1][0] if prefs[0][0] == 2 else 1


def heaping(prefs):
    if prefs[0][0] == 2:
        heapq.heapify(prefs[1])
        return 2
    return prefs[1][0]


@pytest.mark.parametrize("rule", [popping, reversing, heaping])
def test_a_rule_that_changes_kept_lists_gets_the_verdicts_of_fresh_ones(rule, monkeypatch):
    fresh = auditor.inspect(rule, THREE, problem="voting", jobs=1).results[0]
    monkeypatch.setattr(group_rule, "FEWEST_TO_KEEP", 0)
    kept = auditor.inspect(rule, THREE, problem="voting", jobs=1).results[0]
    assert kept.gains == fresh.gains and kept.verdict in ("proved", "refuted")


def test_a_change_to_kept_lists_is_not_forgotten_when_others_are_kept(monkeypatch):
    monkeypatch.setattr(group_rule, "FEWEST_TO_KEEP", 0)
    [rule] = rules_for(resolve("plurality"), 3, 3)
    first, second = (group_rule.Arguments(rule, tuple(map(tuple, THREE))) for _ in range(2))

    def change_and_undo():
        ranking = first.entries()[0]
        ranking.reverse()
        ranking.reverse()
        second.entries()

    second.unchanged(lambda: first.unchanged(change_and_undo))
    assert (first.are_kept, second.are_kept) == (False, True)


@pytest.mark.parametrize(
    ("body", "told"),
    [
        (lambda prefs: 1 // (prefs[1][0] - 2) * 0, "ZeroDivisionError"),
        (lambda prefs: random.choice([0]) if prefs[1][0] == 2 and random.random() else 0, "random"),
    ],
)
def test_a_fault_among_kept_lists_is_stored_with_the_whole_profile(
    body, told, project, monkeypatch
):
    monkeypatch.setattr(group_rule, "FEWEST_TO_KEEP", 0)
    [result] = auditor.inspect(body, THREE, problem="voting", liars=1, out="found").results
    assert result.verdict == "fault" and told in result.reason
    assert auditor.replay("found", mechanism=body, problem="voting").verdict == "reproduced"


def test_floats_that_are_no_fractions_refute_and_never_prove():
    @auditor.mechanism("voting", returns="lottery")
    def rule(prefs):
        return {prefs[0][1]: 2**-0.5, prefs[0][2]: 1 - 2**-0.5}

    [result] = auditor.inspect(rule, [[0, 1, 2], [0, 2, 1], [1, 2, 0]]).results
    assert [gain.verdict for gain in result.gains] == ["refuted", "undecided", "undecided"]
    assert "cannot prove" in result.reason
    assert auditor.inspect(rule, THREE, property="condorcet").verdict == "undecided"
