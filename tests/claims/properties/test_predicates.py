"""A user's own property."""

import pytest

import auditor

RULES = """
    def dictator(prefs):
        return prefs[0][0]

    def someone_is_content(prefs, outcome):
        return any(ranking[0] == outcome for ranking in prefs)

    def nobody_hates_it(prefs, outcome):
        return all(ranking[-1] != outcome for ranking in prefs)

    def fits(prefs, outcome, capacities, k):
        return all(outcome.count(school) <= capacities[school] for school in range(k))

    def crashes(prefs, outcome):
        return 1 / 0

    def forgets_to_return(prefs, outcome):
        pass

    def wants_too_much(prefs, outcome, budget):
        return True
"""


@pytest.fixture
def check(project):
    project.write("rules.py", RULES)

    def run(name, n=3, **options):
        asked = {"problem": "voting", "property": f"rules.py:{name}", **options}
        return auditor.check("rules.py:dictator", n, **asked).results[-1]

    return run


def test_it_reads_lazily(check):
    result = check("someone_is_content", 12)
    assert (result.verdict, result.basis) == ("proved", "lazy")
    assert result.claim == "rules.py:someone_is_content"


@pytest.mark.parametrize("n", [2, 12])
def test_its_counterexample_replays_until_the_property_changes(check, project, n):
    file = check("nobody_hates_it", n, out="found").counterexample
    assert auditor.replay(file).verdict == "reproduced"
    project.write("rules.py", RULES.replace("!= outcome", "!= 7"))
    assert auditor.replay(file).verdict == "changed"


def test_it_may_name_the_other_inputs(check):
    assert auditor.check("student_proposing", 2, 2, property="rules.py:fits")


def test_it_may_be_a_function():
    report = auditor.check("borda", 2, property=lambda prefs, outcome: outcome == prefs[0][0])
    assert report.verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("crashes", r"rules.py:14: the property raised ZeroDivisionError"),
        ("forgets_to_return", "must return True or False"),
        ("wants_too_much", "takes budget; it may name k"),
        ("dictator", "must take the profile and the outcome"),
    ],
)
def test_a_mistake_in_it_is_no_verdict(check, name, cause):
    with pytest.raises(auditor.UsageError, match=cause):
        check(name)
