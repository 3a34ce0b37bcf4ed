"""A user's program, which uses each function, keyword, flag and JSON key that release 0.2.0 added.

Run in a copy of `project/`, it prints what it saw. `answers.json` is what that release printed.
"""

import contextlib
import json
import os
import runpy
import shlex
import sys
import tempfile
import traceback
import zipfile
from pathlib import Path

# Imported once here, the solvers are not imported again in each worker.
import highspy  # noqa: F401
import z3  # noqa: F401
from hypothesis import Phase, find, settings

import auditor
from auditor import Report, Result, UsageError, Verdict, mechanism, mechanisms
from auditor.strategies import instances, profiles
from auditor.testing import assert_fixed, assert_property, assert_truthful

# Their values depend on how the search goes, or are prose, so only their presence is promised.
VARYING = {"runs", "seconds", "reason", "counterexample", "file", "error", "lie", "weightings"}
VARYING |= {"lottery", "lotteries", "rankings", "basis", "notes", "command", "group"}

CALLING = {"problem": "voting", "reports": "tied", "returns": "lottery", "global_random": True}
CALL = "--problem voting --reports tied --returns lottery --global-random"
READING = {"names": "none", "counts": "Count", "columns": "2-4", "header": 2, "skip": "6"}
READING |= {"sheet": "Poll", "items": "Salad,Pizza,Curry"}
READ = "--names none --counts Count --columns 2-4 --header 2 --skip 6 --sheet Poll --items Salad,Pizza,Curry"
SCHOOLS = {"priorities": "priorities.csv", "capacities": "capacities.csv"}
SCHOOL = "students.csv --priorities priorities.csv --capacities capacities.csv"
OWN = "rules.py:nobodys_last"

COMMANDS = f"""
list --json
audit plurality -n 2 -k 2 --problem voting --reports strict --returns outcome --no-ties --non-metric --seeds 2 --timeout 100 --jobs 1 --out found --html audit.html --json
audit --scheduler tcp://127.0.0.1:1 --global-random --param top=1 --ties --metric --help
check rules.py:undecorated -n 2 -k 2 {CALL} --property strategyproof --notion weak --liars 0-1 --coalition 1 --json
check rules.py:vetoed -n 2 --sets kelly --assume anonymous --out found --json
check rules.py:hoarder -n 2 -k 2 --reports strict --property ef1 --count --out found --json
check plurality --property stable --json
ratio rules.py:random_ballot -n 2 -k 2 --reports strict --returns lottery --global-random --out found --json
diff rules.py:undecorated rules.py:undecorated -n 2 -k 2 {CALL} --json
replay WISH --property {OWN} --json
show WISH --as html -o shown.html --property {OWN}
bound voting lunch.xlsx --reports strict {READ} --json
read lunch.xlsx --problem voting -k 3 --reports strict --as rankings --complete {READ} --timeout 100 --json
read {SCHOOL} --problem school-choice --param seats=1 --encoding utf-8 --json
run rules.py:undecorated lunch.xlsx --seed 7 {CALL} {READ} --json
run student_proposing {SCHOOL} --seed 7 -o placed.csv --json
inspect top_cycle lunch.xlsx --reports strict --returns set --global-random --sets kelly --assume anonymous {READ} --out found --json
inspect immediate_acceptance {SCHOOL} --property truthful --notion weak --liars 1-2 --coalition 2 --out found --json
"""


def steady(value):
    if isinstance(value, list):
        return [steady(part) for part in value]
    if not isinstance(value, dict):
        return value
    if "questions" in value:
        value = by_title(value)
    return {key: "..." if key in VARYING else steady(part) for key, part in value.items()}


def by_title(audit):
    """An audit may gain rows, so each is looked up by its title."""
    results = {}
    for result in audit["results"]:
        results.setdefault(result["question"], []).append(result)
    questions = {row["question"]: row for row in audit["questions"]}
    return audit | {"results": results, "questions": questions}


def command(line):
    """Run `auditor LINE` in a fork, which saves starting Python again."""
    with tempfile.TemporaryFile("w+") as printed:
        if not (child := os.fork()):
            os.dup2(printed.fileno(), 1)
            sys.argv = ["auditor", *shlex.split(line)]
            code = 70
            try:
                runpy.run_module("auditor", run_name="__main__")
            except SystemExit as stop:
                code = stop.code or 0
            except BaseException:
                traceback.print_exc()
            sys.stdout.flush()
            os._exit(code)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        printed.seek(0)
        document = json.load(printed) if line.endswith("--json") else None
    if line.startswith("list"):
        [rows] = [document] if isinstance(document, list) else document.values()
        document = {row["name"]: dict.fromkeys(row, "...") for row in rows}
    return {"exit": status, "json": steady(document)}


def seen(report):
    """A report's JSON, and which keys of its first result are attributes too."""
    first = getattr(report, "results", getattr(report, "checks", [report]))[0]
    return {
        "true": bool(report),
        "attributes": {key: True for key in first.to_json() if hasattr(first, key)},
        "json": steady(report.to_json()),
    }


def raises(kind, call):
    try:
        call()
    except kind:
        return True
    return False


def write_workbook():
    """`lunch.csv` as the sheet "Poll" of `lunch.xlsx`."""
    rows = "".join(
        "<row>"
        + "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in line.split(","))
        + "</row>"
        for line in Path("lunch.csv").read_text().splitlines()
    )
    host = "http://schemas.openxmlformats.org"
    sheets, links = f"{host}/spreadsheetml/2006/main", f"{host}/officeDocument/2006/relationships"
    link = f'<Relationships xmlns="{host}/package/2006/relationships"><Relationship Id="a" Type="{links}/{{}}" Target="{{}}"/></Relationships>'
    parts = {
        "_rels/.rels": link.format("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link.format("worksheet", "worksheets/poll.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{sheets}" xmlns:r="{links}"><sheets><sheet name="Poll" sheetId="1" r:id="a"/></sheets></workbook>',
        "xl/worksheets/poll.xml": f'<worksheet xmlns="{sheets}"><sheetData>{rows}</sheetData></worksheet>',
    }
    with zipfile.ZipFile("lunch.xlsx", "w") as book:
        for name, text in parts.items():
            book.writestr(name, text)


def verbs(wish):
    rule, ballots = "rules.py:undecorated", {"a": ["x", "y"], "b": ["y"]}
    small = {"n": 2, "k": 2, "params": {}}
    model = {"ties": True, "metric": True, "seeds": 2}
    spread = {"timeout": 100, "jobs": 1, "scheduler": None, "out": "found"}
    plain = {"problem": "voting", "reports": "strict", "returns": "outcome", "global_random": False}
    lies = {"property": "truthful", "liars": "0", "coalition": 1, "sets": "uniform", "assume": None}
    text = {"layout": "rankings", "complete": True, "encoding": None, "timeout": 100}
    pinned = {"capacities": [1, 1], "priorities": [[0, 1, 2], [1, 2, 0]]}
    reports = {
        "audit": auditor.audit(mech="borda", html="a.html", **small, **plain, **model, **spread),
        "check": auditor.check(rule, notion="weak", **small, **CALLING, **lies),
        "count": auditor.check("immediate_acceptance", 3, 2, params=pinned, count=True),
        "own problem": auditor.check("problems.py:firsts", 2),
        "ratio": auditor.ratio("plurality", **small, **plain),
        "diff": auditor.diff(rule, rule, **small, **CALLING),
        "bound": auditor.bound("voting", "lunch.xlsx", reports="strict", **READING),
        "read": auditor.read(data="lunch.xlsx", problem="voting", k=3, **text, **READING),
        "read schools": auditor.read("students.csv", "school-choice", params={}, **SCHOOLS),
        "read lists": auditor.read(ballots, "voting", reports="short"),
        "run": auditor.run(rule, "lunch.xlsx", seed=7, **CALLING, **READING),
        "run schools": auditor.run("student_proposing", "students.csv", seed=7, **SCHOOLS),
        "run chances": auditor.run("probabilistic_serial", "swap.csv", seed=7),
        "run completed": auditor.run("boston", ballots, seed=7, complete=True),
        "inspect": auditor.inspect("plurality", "lunch.xlsx", **plain, **lies, **READING),
        "failures": auditor.inspect(
            "immediate_acceptance", "students.csv", property="stable", **SCHOOLS
        ),
        "replay": auditor.replay(wish, property=OWN),
        "gate": auditor.gate(),
    }
    check, summary = reports["check"], reports["run schools"].summary
    return {name: seen(report) for name, report in reports.items()} | {
        "classes": [isinstance(check, Report), isinstance(check.results[0], Result)],
        "verdicts": {verdict.name: verdict.value for verdict in Verdict},
        "verdict": check.verdict is Verdict.PROVED,
        "summary": {key: hasattr(summary, key) for key in summary.to_json()},
        "none": summary.who_got_none,
        "show": [auditor.show(wish, form, property=OWN).form for form in ("html", "svg")],
        "refused": raises(UsageError, lambda: auditor.read("missing.csv", "voting")),
    }


def helpers(wish):
    def is_a_candidate(prefs, outcome, k):
        return outcome in range(k)

    @mechanism(
        "voting",
        truthful=None,
        properties=["efficient", is_a_candidate],
        reports="approval",
        returns="set",
        global_random=False,
    )
    def approved(prefs, k):
        votes = [sum(c in ballot for ballot in prefs) for c in range(k)]
        return {c for c in range(k) if votes[c] == max(votes)}

    once = settings(database=None, derandomize=True, phases=[Phase.generate])
    market = {"n": 3, "k": 2, "problem": "school-choice", "reports": "short"}
    instance = find(instances(liars="0", coalition=1, **market), lambda _: True, settings=once)
    ballots = find(profiles(2, problem="voting", reports="approval"), bool, settings=once)
    schools = {"priorities": [[0, 1], [1, 0]], "capacities": [1, 1]}
    return {
        "called": sorted(approved([{0, 2}, {0, 1, 2}], k=3)),
        "catalog": mechanisms.student_proposing([[0, 1], [0, 1]], **schools)[1],
        "instance": [sorted(instance.inputs), list(instance.lies), len(instance.lying)],
        "profiles": [isinstance(ballot, frozenset) for ballot in ballots],
        "assertions": [
            assert_property(approved, is_a_candidate, 2, 2).verdict,
            assert_property(mech=approved, property="efficient", n=2, k=2, expect="proved").verdict,
            assert_truthful(approved, 2, 2, sets="optimist").verdict,
            raises(AssertionError, lambda: assert_property("plurality", OWN, 2)),
            raises(AssertionError, lambda: assert_fixed(wish)),
            assert_fixed(wish, property=is_a_candidate),
        ],
    }


def main():
    [wish] = map(str, Path("counterexamples").glob("plurality-nobodys_last-*"))
    write_workbook()
    answers = {"verbs": verbs(wish), "helpers": helpers(wish)}
    with contextlib.redirect_stdout(None), contextlib.suppress(SystemExit):
        sys.argv = ["auditor", "--version"]  # imports the command line once, for every fork
        runpy.run_module("auditor", run_name="__main__")
    lines = COMMANDS.strip().splitlines()
    answers["commands"] = {line: command(line.replace("WISH", wish)) for line in lines}
    pages = ("a.html", "audit.html", "shown.html")
    answers["written"] = {name: "<html" in Path(name).read_text("utf-8") for name in pages}
    answers["written"]["placed.csv"] = Path("placed.csv").read_text()
    print(json.dumps(answers, indent=1))


if __name__ == "__main__":
    main()
