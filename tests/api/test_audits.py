import json
import shlex

import pytest

import auditor

RULES = """
    from auditor import mechanism

    def is_first_choice(prefs, outcome):
        return outcome == prefs[0][0]

    @mechanism("voting", properties=[is_first_choice], ratio=9)
    def dictator(prefs):
        return prefs[0][0]

    @mechanism("voting", truthful=False)
    def runner_up(prefs):
        return prefs[0][1]

    @mechanism("voting", properties=["condorcet"])
    def boastful(prefs):
        return prefs[0][0]

    @mechanism("voting", truthful=lambda n: n != 2)
    def flawed_from_two(prefs):
        return prefs[0][len(prefs) >= 2]

    @mechanism("voting", properties=["stable"])
    def confused(prefs):
        return 0

    @mechanism("voting", truthful=False)
    def crashes(prefs):
        return prefs[0][len(prefs)]

    @mechanism("assignment")
    def breaks_at_six(prefs):
        tables = [{item: place for place, item in enumerate(r)} for r in prefs]
        left, got = set(range(len(prefs))), []
        for table in tables:
            got.append((max if len(prefs) == 6 else min)(left, key=table.get))
            left.remove(got[-1])
        return got
"""


@pytest.fixture
def rules(project):
    project.write("rules.py", RULES)
    return project


def rows_of(mech, *size, **options):
    report = auditor.audit(mech, *size, timeout=200, **options)
    return report, {row.title: row for row in report.rows}


def test_school_choice_gets_each_question_that_fits_with_its_count():
    report, rows = rows_of("school_proposing", 2, 2, params={"seats": 1})
    counts = {title: getattr(row.main, "failing", 0) for title, row in rows.items()}
    expected = {"truthful": 2, "truthful for pairs": 2, "efficient": 2}
    assert counts == expected | dict.fromkeys(
        ["non-bossy", "rational", "stable", "monotone", "anonymous", "neutral"], 0
    )
    assert report.verdict == "proved" and rows["stable"].claimed == "proved"


def test_the_questions_share_one_table_of_runs():
    _, rows = rows_of("student_proposing", 3, 2, reports="strict")
    first, *others = (row.main.runs for row in rows.values())
    assert first > 1152 > max(others)


@pytest.mark.parametrize(
    ("name", "code"),
    [("dictator", 0), ("runner_up", 0), ("boastful", 1), ("flawed_from_two", 1), ("crashes", 4)],
)
def test_the_exit_status_follows_the_claims_and_any_fault(rules, name, code):
    assert rules.run("audit", f"rules.py:{name}", "-n", "2-3", "--timeout", 200).returncode == code


@pytest.mark.soak
def test_each_command_repeats_its_row(rules):
    _, document = rules.json("audit", "rules.py:dictator", "-n", 3, "--timeout", 200)
    verdicts = {row["question"]: row["verdict"] for row in document["questions"]}
    assert verdicts["condorcet"] == "refuted" and verdicts["rules.py:is_first_choice"] == "proved"
    assert {"worst ratio", "within its declared ratio"} < verdicts.keys()
    for row in document["questions"]:
        again = json.loads(rules.run(*shlex.split(row["command"])[1:], "--json").stdout)
        assert again["verdict"] == row["verdict"], row
    files = [result["counterexample"] for result in document["results"]]
    assert auditor.replay(list(filter(None, files)))


@pytest.mark.soak
def test_random_rules_sets_and_sides_get_their_own_questions():
    assert rows_of("random_priority", 2)[1].keys() > {"envy-free in expectation", "weakly truthful"}
    assert rows_of("top_cycle", 2)[1].keys() > {"truthful for sets, by kelly"}
    assert rows_of("deferred_acceptance", 2)[1].keys() > {"truthful for the first side"}


def test_a_claim_that_does_not_fit_the_problem_is_refused(rules):
    assert "claims stable, but" in rules.refused("audit", "rules.py:confused")


@pytest.mark.soak
def test_a_size_out_of_reach_hides_no_lie_at_a_larger_one(rules):
    report = auditor.audit("rules.py:breaks_at_six", "5-6", timeout=12)
    assert (report.verdict, report.rows[0].main.n) == ("refuted", 6)


def test_a_file_that_does_not_load_is_a_fault(project):
    project.write("broken.py", "1 / 0")
    done = project.run("audit", "broken.py")
    assert done.returncode == 4 and "ZeroDivisionError" in done.stdout


def test_properties_with_one_name_each_count():
    def avoids(candidate):
        return lambda prefs, outcome: outcome != candidate

    rule = auditor.mechanism("voting", properties=[avoids(0), avoids(9)])(lambda prefs: prefs[0][0])
    report = auditor.audit(rule, 2, 2, jobs=1)
    assert [row.verdict for row in report.rows if "<lambda>" in row.title] == ["refuted", "proved"]
    assert report.verdict == "refuted"
