"""What stood between other people's programs and a fair verdict."""

import collections
from random import Random

import pytest

import auditor
from auditor import mechanism, mechanisms
from auditor.model.reports import REPORTS
from auditor.runtime.loading.references import catalog


def in_turn(prefs, capacities):
    placed = {}
    for student, ranking in enumerate(prefs):
        for school in ranking:
            if list(placed.values()).count(school) < capacities[school]:
                placed[student] = school
                break
    return placed


def rows(report):
    return {row.title: row for row in report.rows}


def test_a_rule_without_priorities_is_an_assignment_with_seats(project):
    asked = rows(auditor.audit(mechanism("school-choice")(in_turn), 2, out="out"))
    assert "stable" not in asked and asked["envy-free"].verdict == "refuted"
    assert auditor.replay("out", mechanism=mechanism("school-choice")(in_turn))
    claimed = auditor.audit(mechanism("school-choice", properties=["stable"])(in_turn), 2)
    assert claimed.verdict == rows(claimed)["stable"].verdict == "refuted"
    data = {"students": {"Ann": ["Oak"], "Bo": ["Oak", "Elm"]}, "capacities": {"Oak": 1, "Elm": 1}}
    result = auditor.run(in_turn, data, problem="school-choice")
    assert (result.outcome, result.seed) == ({"Ann": "Oak", "Bo": "Elm"}, None)
    with pytest.raises(auditor.UsageError, match="also needs --priorities"):
        auditor.inspect(in_turn, data, problem="school-choice", property="stable")


def test_a_fault_hides_no_other_size():
    @mechanism("voting")
    def rule(prefs):
        return mechanisms.borda(prefs, 3) // (len(prefs) != 2)

    report = auditor.audit(rule, "2-3")
    faults = [result.n for result in report.results if result.verdict == "fault"]
    assert (report.verdict, faults) == ("fault", [2])
    assert [(r.n, r.verdict) for r in rows(report)["truthful"].results][1] == (3, "refuted")
    assert [(r.n, r.verdict) for r in rows(report)["monotone"].results] == [(3, "proved")]


def test_each_row_blames_the_hash_seed(project):
    project.write(
        "rule.py",
        """
        from auditor import mechanism

        @mechanism("voting")
        def rule(prefs):
            return int(next(iter({f"c{ranking[0]}" for ranking in prefs}))[1:])
        """,
    )
    report = auditor.audit("rule.py", "2-9")
    assert len(report.rows) > 5 and all("hash seed" in row.main.reason for row in report.rows)


def test_so_does_a_row_whose_search_would_never_finish(project):
    project.write(
        "rule.py",
        """
        from auditor import mechanism

        @mechanism("voting")
        def rule(prefs):
            return int(next(iter({f"c{ranking[0]}" for ranking in map(list, prefs)}))[1:])
        """,
    )
    assert "hash seed" in rows(auditor.audit("rule.py", 30, 5))["monotone"].main.reason


ADAPTER = """
    from auditor import mechanism
    from solver import pick

    @mechanism("voting")
    def rule(prefs):
        return pick(prefs)
"""


@pytest.mark.parametrize(
    ("package", "settings"),
    [("", ""), ("src/", ""), ("lib/", '[tool.pytest.ini_options]\npythonpath = ["lib"]\n')],
)
def test_an_adapter_imports_the_projects_packages(project, package, settings):
    project.write("repo/pyproject.toml", settings)
    project.write("repo/audits/deep/adapter.py", ADAPTER)
    project.write(f"repo/{package}solver/__init__.py", "def pick(prefs): return prefs[0][0]")
    asked = "check", "repo/audits/deep/adapter.py", "-n", 2, "--checkpoint", "saved"
    assert project.run(*asked).returncode == 0
    project.write(f"repo/{package}solver/__init__.py", "def pick(prefs): return prefs[0][1]")
    assert "other code" in project.refused(*asked)


def test_the_project_hides_no_installed_package(project):
    project.write("jsonschema.py", "raise SystemExit")
    project.write("solver.py", "import jsonschema\ndef pick(prefs): return 0")
    project.write("audits/adapter.py", ADAPTER)
    assert project.run("check", "audits/adapter.py", "-n", 2).returncode == 0


def test_a_failed_import_says_where_it_looked(project):
    project.write("audits/adapter.py", ADAPTER)
    [result] = auditor.check("audits/adapter.py").results
    assert "'solver'; it looked in audits/, ./ and among the packages of" in result.reason


Sale = collections.namedtuple("Sale", "allocation payments")


@pytest.mark.parametrize(
    ("problem", "value", "has_prices"),
    [
        ("assignment", ([0, 1], [3.5, 0]), True),
        ("assignment", ({0: 1, 1: 0}, {0: 7, 1: 9}), True),
        ("assignment", [(0, 2.5), (1, 0.0)], True),
        ("assignment", {"assignment": [0, 1], "prices": [1, 2]}, True),
        ("assignment", Sale([0, 1], None), True),
        ("voting", (1, 12.5), True),
        ("voting", (0, 1), False),
        ("assignment", [0, 0], False),
    ],
)
def test_a_rule_that_returns_prices_is_told_so(problem, value, has_prices):
    [result] = auditor.check(lambda prefs: value, 2, problem=problem).results
    assert result.verdict == "fault"
    assert ("payments are not covered" in result.reason) == has_prices


@pytest.mark.parametrize("name", catalog())
def test_the_catalog_takes_each_kind_of_report_or_says_that_it_cannot(name):
    from auditor.model.calls import Call
    from auditor.question import asked
    from auditor.runtime.sizes import rules_for
    from auditor.runtime.subject import Subject

    taken, stream = [], Random(0)
    for kind in REPORTS:
        try:
            subject = Subject(catalog()[name], name).called_as(asked(reports=kind))
            rules = list(rules_for(subject, "2-6"))
        except auditor.UsageError as error:
            assert "cannot take" in str(error) or "need items" in str(error)
            continue
        taken.append(kind)
        for rule in rules:
            rule.call(Call(tuple(next(space.every()) for space in rule.market.spaces), (), 0))
            for seed in range(30):
                rule.call(Call(rule.market.random_profile(stream), (), seed))
    assert Subject(catalog()[name], name).reports in taken


@pytest.mark.parametrize(
    ("name", "n", "properties"),
    [
        ("boston", 3, ["rational", "efficient"]),
        ("top_trading_cycles", 3, ["truthful", "rational"]),
        ("random_priority", 3, ["truthful", "rational", "efficient", "anonymous"]),
        ("probabilistic_serial", 3, ["envy-free", "efficient"]),
        ("round_robin", 2, ["rational", "ef1"]),
        ("plurality", 3, ["monotone", "anonymous"]),
        ("random_dictator", 3, ["truthful", "anonymous"]),
    ],
)
def test_short_lists_are_taken_in_the_usual_way(name, n, properties):
    k = 2 if name in ("random_priority", "probabilistic_serial") else None
    for each in properties:
        assert auditor.check(name, n, k, reports="short", property=each).verdict == "proved", each


def test_a_school_rule_can_be_called_on_plain_lists():
    rule = mechanisms.school_trading_cycles
    assert rule([[0], [0]], [[1, 0]], [1]) == rule([[0], [0]], priorities=[[1, 0]], capacities=[1])


def test_boston_runs_on_short_lists(project):
    project.write("lists.csv", "name,first,second\nMia,Loft,Yard\nNed,Loft,\nOda,Yard,Hall\n")
    _, result = project.json("run", "boston", "lists.csv", "--reports", "short")
    assert result["outcome"] == {"Mia": "Loft", "Ned": None, "Oda": "Yard"}
    assert "cannot take short lists" in project.refused("check", "copeland", "--reports", "short")


DISTRICT = {
    "students": {"Ann": ["Oak"], "Bo": ["Oak", "Elm"], "Cy": ["Elm"]},
    "priorities": {"Oak": ["Ann"], "Elm": ["Cy", "Bo"]},
    "capacities": {"Oak": 2, "Elm": 2},
}


def test_a_student_whom_a_school_leaves_out():
    last = auditor.run("student_proposing", DISTRICT)
    assert last.outcome["Bo"] == "Oak" and "Bo at Oak" in last.notes[0]
    assert "--unlisted rejected" in last.notes[0]
    final = auditor.run("student_proposing", DISTRICT, unlisted="rejected")
    assert final.outcome == {"Ann": "Oak", "Bo": "Elm", "Cy": "Elm"}
    assert (final.summary.choices, final.seed) == ((2, 1), None)
    for name in ("truthful", "stable", "efficient"):
        assert auditor.inspect("student_proposing", DISTRICT, unlisted="rejected", property=name)


def test_no_lie_reaches_a_school_that_rejects():
    def keyed(prefs, priorities, capacities):
        assert 0 not in prefs[1]
        return {}

    assert auditor.inspect(keyed, DISTRICT, problem="school-choice", unlisted="rejected")


@pytest.mark.parametrize(
    ("rule", "options", "cause"),
    [
        (lambda prefs: {1: 0}, {"problem": "school-choice"}, "places Bo at Oak"),
        ("student_proposing", {"reports": "strict", "complete": True}, "--reports short"),
        ("boston", {}, "--unlisted is for school-choice"),
    ],
)
def test_unlisted_is_used_or_refused(rule, options, cause):
    with pytest.raises(auditor.UsageError, match=cause):
        auditor.run(rule, DISTRICT, unlisted="rejected", **options)
