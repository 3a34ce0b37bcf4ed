"""A user's program, which uses each public function, keyword, flag and JSON key of release 0.1.0.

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
from fractions import Fraction
from pathlib import Path

from hypothesis import Phase, find, settings

import auditor
from auditor import Problem, Profile, Ranking, Size, UsageError, mechanism, mechanisms
from auditor.strategies import Instance, instances, profiles
from auditor.testing import assert_fixed, assert_ratio, assert_truthful

# Their values depend on how the search goes, so only their presence is promised.
VARYING = {"runs", "seconds", "reason", "counterexample", "file", "error", "lie", "weightings"}
VARYING |= {"lottery", "lotteries", "rankings"}
SPREAD = {"timeout": 100, "jobs": 1, "scheduler": None}
READING = {"layout": "rankings", "complete": True, "encoding": "utf-8"}
READ = "--as rankings --complete --encoding utf-8"

COMMANDS = f"""
--version
list --json
check rules.py:dictators -n 3-4 -k 1 --problem matching --notion expectation --others truthful --no-ties --non-metric --engine search --seeds 2 --timeout 100 --jobs 1 --checkpoint a.checkpoint --json
check rules.py:contrary -n 3 --param chooser=2 --ties --metric --out found --json
check boston -n 3 --count --out found --json
check rules.py:drawn --sketch sketch.json --out found --json
check rules.py:crashing -n 2 --out found --json
check rules.py:missing --json
ratio rules.py:dictators -n 3 -k 1 --problem matching --no-ties --non-metric --seeds 2 --timeout 100 --jobs 1 --checkpoint b.checkpoint --out found --json
ratio rules.py:contrary -n 3 --param chooser=1 --claim 3/2 --ties --metric --engine exhaustive --out found --json
diff rules.py:dictators rules.py:contrary -n 3 -k 1 --problem matching --seeds 2 --timeout 100 --jobs 1 --out found --json
diff rules.py:contrary rules.py:contrary -n 3 --param chooser=1 --json
replay DIFFERENCE --mechanism rules.py:contrary --baseline rules.py:dictators --problem matching --timeout 100 --json
show DIFFERENCE --as pytest -o test_shown.py --mechanism rules.py:contrary --baseline rules.py:dictators
bound subgraph short.csv -k 2 --no-ties --non-metric {READ} --timeout 100 --json
bound problems.py:Desks -n 2 -k 2 --param floor=1 --json
bound matching -n 3 --truthful --ties --metric --json
gate --config small.toml --junit gate.xml --timeout 100 --jobs 1 --out found --json
run rules.py:contrary short.csv -k 1 --seed 7 -o pairs.csv {READ} --problem matching --param chooser=1 --timeout 100 --out found --json
run random_serial_dictatorship class.csv --seed 7 --output pairs.json --json
inspect rules.py:contrary short.csv -k 1 --notion expectation {READ} --problem matching --param chooser=1 --timeout 100 --jobs 1 --out found --json
inspect greedy_matching weights.csv -k 1 --seed 7 --out found --json
check --scheduler tcp://127.0.0.1:1 --help
ratio --scheduler tcp://127.0.0.1:1 --help
diff --scheduler tcp://127.0.0.1:1 --help
gate --scheduler tcp://127.0.0.1:1 --help
reproduce --scheduler tcp://127.0.0.1:1 --timeout 100 --jobs 1 --out found --json --help
"""


def steady(value):
    if isinstance(value, dict):
        return {key: "..." if key in VARYING else steady(part) for key, part in value.items()}
    return [steady(part) for part in value] if isinstance(value, list) else value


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
        wanted = line.endswith("--json")
        document = json.load(printed) if wanted else None
    if line.startswith("list"):
        [rows] = [document] if isinstance(document, list) else document.values()
        document = {row["name"]: dict.fromkeys(row, "...") for row in rows}
    return {"exit": status, "json": steady(document)}


def seen(report):
    """A report's JSON, and which of its results' keys are attributes too."""
    results = getattr(report, "results", getattr(report, "checks", [report]))
    named = [{key: True for key in r.to_json() if hasattr(r, key)} for r in results]
    return {"true": bool(report), "verdict": report.verdict, "attributes": named} | {
        "json": steady(report.to_json())
    }


def raises(kind, call):
    try:
        call()
    except kind:
        return True
    return False


def verbs(difference):
    rule, contrary = "rules.py:dictators", "rules.py:contrary"
    size = {"n": 3, "k": 1, "problem": "matching", "params": {}}
    search = {"seeds": 2, "out": "found", **size, **SPREAD}
    model = {"ties": False, "metric": False}
    engine = {"engine": "search", **model, **search}
    data = {"data": "short.csv", "k": 1, "seed": 7, "problem": "matching", **READING}
    data |= {"mech": contrary, "params": {"chooser": 1}, "timeout": 100, "out": "found"}
    lie = auditor.check(mechanisms.greedy_matching, 4, 1)
    sides = {"mechanism": contrary, "baseline": rule}
    shown = auditor.show(file=difference, as_="latex", out="shown.tex", **sides)
    reports = {
        "check": auditor.check(
            mech=rule,
            notion="expectation",
            others="truthful",
            sketch=None,
            count=False,
            checkpoint="c.checkpoint",
            **engine,
        ),
        "lie": lie,
        "count": auditor.check("plurality", [3], count=True),
        "ratio": auditor.ratio(mech=rule, claim=None, checkpoint="d.checkpoint", **engine),
        "claim": auditor.ratio(rule, 3, 1, claim=Fraction(3, 2)),
        "diff": auditor.diff(old=rule, new="serial_dictatorship", **search),
        "bound": auditor.bound(file=None, truthful=True, timeout=100, **size),
        "bound on a file": auditor.bound("subgraph", "short.csv", k=2, **model, **READING),
        "own bound": auditor.bound("problems.py:SchoolChoice", n=2, k=2),
        "run": auditor.run(output="ran.csv", **data),
        "run on lists": auditor.run("plurality", {"a": ["x", "y"], "b": ["x", "y"]}, None, seed=1),
        "inspect": auditor.inspect(notion="universal", jobs=1, **data),
        "replay": auditor.replay(difference, problem="matching", timeout=100, **sides),
        "gate": auditor.gate(config="small.toml", junit="gate.xml", out="found", **SPREAD),
    }
    for name in ("favourites", "allocate", "admit", "elect"):
        reports[name] = auditor.check(f"problems.py:{name}", 2)
        reports[f"ratio of {name}"] = auditor.ratio(f"problems.py:{name}", 2, 2)
    return {name: seen(report) for name, report in reports.items()} | {
        "show": [shown.form, shown.verdict, str(shown.file), "tabular" in shown.content],
        "told": "is not truthful" in str(auditor.show(lie)),
        "gains": [gain.agent for gain in reports["inspect"].results[0].gains if gain.lie],
        "refused": raises(UsageError, lambda: auditor.check(rule, notion="other")),
        "reproduce": raises(
            UsageError, lambda: auditor.reproduce(timeout=-1, jobs=1, scheduler=None, out=None)
        ),
    }


def helpers(difference):
    @mechanism(problem="voting", truthful=lambda n: n > 1, ratio="7/2", requires=lambda k: k == 3)
    def dictator(prefs: Profile, rng, k):
        return rng.choice(prefs).top(range(k))

    once = settings(database=None, derandomize=True, phases=[Phase.generate])
    market = {"n": 4, "k": 2, "problem": "matching", "params": None}
    strategy = instances(ties=False, metric=True, family="points", **market)
    instance = find(strategy, lambda _: True, settings=once)
    ranking, size = Ranking([2, 0, 1]), Size(n=3, k=2, params={"beta": 2})
    prefs = [[1, 2, 3], [0, 2, 3], [3, 0, 1], [2, 0, 1]]
    return {
        "ranking": [ranking.top([0, 1]), ranking.prefers(2, 1), ranking == [2, 0, 1]],
        "size": [size.n, size.k, dict(size.params), Size(3).k, Problem.needs],
        "called": [dictator([[0, 1, 2], [2, 1, 0]], seed=seed, k=3) for seed in range(6)],
        "catalog": sorted(mechanisms.random_serial_dictatorship(prefs, seed=7, k=2)),
        "instance": [isinstance(instance, Instance), len(instance.weights), instance.k],
        "profiles": [len(instance.profile), len(find(profiles(**market), bool, settings=once))],
        "assertions": [
            assert_truthful(dictator, n=2, k=3, expect="proved", jobs=1).verdict,
            assert_ratio("rules.py:dictators", n=3, k=1, claim=2, expect="unrefuted").verdict,
            raises(AssertionError, lambda: assert_truthful("borda", 2)),
            raises(AssertionError, lambda: assert_fixed(counterexample=difference)),
            assert_fixed(
                difference, "rules.py:dictators", baseline="serial_dictatorship", timeout=100
            ),
        ],
    }


def main():
    [difference] = map(str, Path("counterexamples").glob("contrary-difference-*"))
    Path("small.toml").write_text('[[check]]\nmechanism = "rules.py:dictators"\nn = 3\n')
    answers = {"verbs": verbs(difference), "helpers": helpers(difference)}
    with contextlib.redirect_stdout(None), contextlib.suppress(SystemExit):
        sys.argv = ["auditor", "--version"]  # imports the command line once, for every fork
        runpy.run_module("auditor", run_name="__main__")
    lines = COMMANDS.strip().splitlines()
    answers["commands"] = {line: command(line.replace("DIFFERENCE", difference)) for line in lines}
    written = ("pairs.csv", "pairs.json", "ran.csv")
    answers["written"] = {name: Path(name).read_text() for name in written[::2]}
    answers["written"]["pairs.json"] = steady(json.loads(Path("pairs.json").read_text()))
    print(json.dumps(answers, indent=1))


if __name__ == "__main__":
    main()
