import json
import shutil

import pytest
from support.examples import TOUR

import auditor
from auditor import check, diff, ratio
from auditor.testing import assert_fixed

RULE = """
    from auditor import mechanism
    from auditor.mechanisms import *

    @mechanism("matching")
    def rule(prefs, rng, k):
        return {}
    """
GREEDY, SERIAL = "greedy_matching(prefs, k=k)", "serial_dictatorship(prefs, k=k)"
RANDOM, CRASH = "random_matching(prefs, rng=rng, k=k)", "1 / 0"


pytestmark = pytest.mark.xdist_group("examples")


@pytest.mark.parametrize(
    ("find", "flawed", "still_flawed", "fixed"),
    [
        (lambda **o: check("rule.py", 4, 1, **o), GREEDY, CRASH, SERIAL),
        (lambda **o: check("rule.py", 4, 1, notion="expectation", **o), GREEDY, CRASH, RANDOM),
        (lambda **o: ratio("rule.py", 4, 2, claim=2, **o), SERIAL, "[]", RANDOM),
        (lambda **o: ratio("rule.py", 4, 2, **o), SERIAL, "[]", RANDOM),
        (lambda **o: check("rule.py", 4, 2, **o), CRASH, "[(0, 0)]", SERIAL),
        (lambda **o: diff("serial_dictatorship", "rule.py", 4, 2, **o), RANDOM, "[]", SERIAL),
    ],
    ids=["lie", "lie in expectation", "claim", "worst ratio", "fault", "difference"],
)  # fmt: skip
def test_the_regression_test_fails_until_the_flaw_is_gone(
    project, monkeypatch, find, flawed, still_flawed, fixed
):
    project.write("rule.py", RULE.format(flawed))
    file = find(out="found", jobs=1).results[-1].counterexample
    namespace = {"__file__": str(project.folder / "tests/test_rule.py")}
    exec(auditor.show(file, "pytest").content, namespace)
    [test] = [value for name, value in namespace.items() if name.startswith("test_")]
    shutil.rmtree("found")
    for body in (flawed, still_flawed):
        project.write("rule.py", RULE.format(body))
        monkeypatch.chdir(project.folder.parent)
        with pytest.raises(AssertionError, match=r"rule\.py:rule"):
            test(monkeypatch)
    project.write("rule.py", RULE.format(fixed))
    test(monkeypatch)


def test_other_outcomes_do_not_pass_while_the_lie_pays(project):
    document = json.loads(TOUR.read_text())
    cycle = document["truthful"]["outcome"]
    cycle[5], cycle[7] = cycle[7], cycle[5]  # far from the liar, whose utility stays
    file = project.write("other.json", json.dumps(document))
    assert auditor.replay(file).verdict == "changed"
    with pytest.raises(AssertionError, match="x gets 4"):
        assert_fixed(file)


def test_a_file_cannot_choose_what_a_test_imports(project):
    file = project.write("lie.json", TOUR.read_text().replace("greedy_tour", "elsewhere:rule"))
    assert "--mechanism" in project.refused("show", file, "--as", "pytest")
    written = auditor.show(file, "pytest", mechanism="serial_tour").content
    assert written.endswith("assert_fixed(COUNTEREXAMPLE, 'serial_tour')\n")


def written_test(file, project, **options):
    namespace = {"__file__": str(project.folder / "tests/test_rule.py")}
    exec(auditor.show(file, "pytest", **options).content, namespace)
    [test] = [value for name, value in namespace.items() if name.startswith("test_")]
    return test


def run(test, monkeypatch):
    return test(*[monkeypatch][: test.__code__.co_argcount])


def test_the_test_of_each_version_2_file_fails_with_its_story(examples, project, monkeypatch):
    for name, file in examples.items():
        if json.loads(file.read_text())["version"] == 2:
            with pytest.raises(AssertionError) as failure:
                run(written_test(file, project), monkeypatch)
            headline = auditor.show(file).content.partition("\n")[0]
            assert str(failure.value).startswith(headline), name


@pytest.mark.parametrize(
    ("name", "mended", "called"),
    [
        ("stable", "student_proposing", "test_student_proposing_meets_stable"),
        ("school lie", "student_proposing", "test_student_proposing_does_not_reward_the_lie"),
        ("efficient", "school_trading_cycles", "test_school_trading_cycles_meets_efficient"),
        ("overbooked", "student_proposing", "test_student_proposing_does_not_fault"),
        ("ef1", "round_robin", "test_round_robin_meets_ef1"),
        ("own property", "rules.py:only_b", "test_only_b_meets_serves_b"),
    ],
)
def test_it_passes_for_a_rule_without_the_flaw(
    examples, project, monkeypatch, name, mended, called
):
    test = written_test(examples[name], project, mechanism=mended)
    assert test.__name__ == called
    run(test, monkeypatch)


def test_a_file_cannot_choose_which_property_a_test_imports(examples, project):
    text = examples["own property"].read_text().replace("rules.py:serves_b", "elsewhere:holds")
    file = project.write("own.json", text)
    assert "--property" in project.refused("show", file, "--as", "pytest")
    done = project.run("show", file, "--as", "pytest", "--property", "rules.py:serves_b")
    assert "property='rules.py:serves_b')" in done.stdout
