"""The rooms of docs/problems.md, through each verb."""

from fractions import Fraction

import pytest
from support.pages import write_files

import auditor
from auditor.testing import assert_fixed

FIRST, NEWEST = "rules.py:first_picks", "rules.py:newest_picks"


@pytest.fixture(autouse=True)
def rooms(project):
    write_files("problems.md", project)


def test_check_replay_and_show():
    assert auditor.check(FIRST, "2-6")
    [result] = auditor.check(NEWEST, 4, out="found").results
    assert result.verdict == "refuted"
    assert auditor.replay("found")
    assert auditor.replay("found", mechanism=FIRST).verdict == "changed"
    assert "[[a, b, c], [d]]" in auditor.show(result.counterexample).content
    assert "{[}{[}a, b, c{]}, {[}d{]}{]}" in auditor.show(result.counterexample, "latex").content
    assert "rooms, 4 agents" in auditor.show(result.counterexample, "svg").content
    with pytest.raises(AssertionError, match="not truthful"):
        assert_fixed(result.counterexample)
    assert_fixed(result.counterexample, FIRST)


@pytest.mark.soak
def test_ratio_is_no_better_than_the_bound():
    [worst] = auditor.ratio(FIRST, 4, out="found").results
    assert worst.verdict == "proved" and auditor.replay("found")
    for problem in ("rooms.py", "rooms.py:Rooms", "rooms:Rooms", "rules.py", FIRST):
        [best] = auditor.bound(problem, n=4).results
        assert best.verdict == "proved" and best.at_most == Fraction(6, 5) < worst.at_least
    [here] = auditor.bound("rooms.py", worst.counterexample).results
    assert here.verdict == "proved" and here.at_most <= best.at_most
    assert auditor.bound("rooms.py", n=4, truthful=True).results[0].at_most == Fraction(6, 5)


def test_diff():
    report = auditor.diff(FIRST, NEWEST, "3-4", out="found")
    assert [result.verdict for result in report.results] == ["proved", "refuted"]
    assert auditor.replay("found")


@pytest.mark.parametrize(
    ("member", "told"),
    [
        ("def ks(self, n): return 2", "Broken.ks must return a list"),
        ("items = 4", "Broken.items must be a method"),
        ("def items(self, size): return 'abc'", "Broken.items must return a whole number"),
        ("def allows(self, size): return size.agents", "Broken.allows failed: AttributeError"),
        ("def options(self, agent, size): yield 1 // 0", "Broken.options failed: ZeroDivision"),
        ("def allows(self, size): return size.n > 4", "does not allow that size"),
    ],
)
def test_a_mistake_in_the_problem_is_named(project, member, told):
    source = f"""
        import auditor, rooms
        class Broken(rooms.Rooms):
            {member}
        @auditor.mechanism(Broken())
        def alone(prefs):
            return [[a] for a in range(len(prefs))]
    """
    project.write("broken.py", source)
    done = project.run("check", "broken.py", "-n", 4)
    assert done.returncode in (2, 4) and told in done.stdout + done.stderr
    assert "Traceback" not in done.stderr


def test_a_k_that_the_problem_lacks_is_named():
    with pytest.raises(auditor.UsageError, match="rooms has no k"):
        auditor.check(FIRST, 4, 2)
