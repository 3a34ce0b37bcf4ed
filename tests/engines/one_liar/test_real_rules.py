"""Rules as people write them get the verdict of plain lists, or a fault with their own line."""

import textwrap

import pytest

import auditor

DICTATOR = """\
import copy, functools, heapq, json, os, random, sys, time, warnings
from auditor import mechanism
{top}
@mechanism("matching")
def rule(prefs{parameters}):
    n = len(prefs)
{body}
    return {result}
"""
PAIRS = "[(0, y), tuple(set(range(1, n)) - {y})]"
# Agent 0 gets its second choice, so it gains by swapping its first two.
HONEST, GAMEABLE = 0, 1
ENGINES = ["search", pytest.param("exhaustive", marks=pytest.mark.soak)]


def write(project, body, top="", parameters="", result=PAIRS):
    body = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
    text = DICTATOR.format(
        top=textwrap.dedent(top), parameters=parameters, body=body, result=result
    )
    project.write("rule.py", text)
    return next(
        (f"rule.py:{i}:" for i, line in enumerate(text.splitlines(), 1) if "# here" in line), None
    )


def check(**options):
    [result] = auditor.check("rule.py", 4, out="found", **{"timeout": 120} | options).results
    return result


READERS = {
    "pops": ("for _ in range(PLACE + 1):\n    y = prefs[0].pop(0)", ""),
    "sorts": ("y = sorted(range(1, n), key=prefs[0].index)[PLACE]", ""),
    "deep-copies": ("y = copy.deepcopy(prefs)[0][PLACE]", ""),
    "hashes": ("hash(tuple(map(tuple, prefs)))\ny = prefs[0][PLACE]", ""),
    "caches": ("y = at(tuple(prefs[0]))", "at = functools.cache(lambda ranking: ranking[PLACE])"),
    "numpy": ("y = np.array(prefs)[0, PLACE]", "import numpy as np"),
    "imports numpy late": ("import numpy.random\ny = prefs[0][PLACE]", ""),
    "json": ("y = json.loads(json.dumps(prefs))[0][PLACE]", ""),
    "heap": ("y = prefs[0][PLACE]\nheapq.heapify(prefs[1])", ""),
    "isinstance": ("y = prefs[0][PLACE if isinstance(prefs[0], list) else 1 - PLACE]", ""),
    "prints": ("print(prefs)\nos.write(1, b'x')\nwarnings.warn('!')\ny = prefs[0][PLACE]", ""),
    "bare except": ("try:\n    y = prefs[0][PLACE]\nexcept:\n    y = 1", ""),
    "seeds numpy": ("np.random.RandomState(3).rand()\ny = prefs[0][PLACE]", "import numpy as np"),
    "seeds later": ("g = random.Random()\ng.seed(3)\ny = prefs[0][PLACE]", ""),
    "reseeds its own": ("g.seed(3)\ng.random()\ny = prefs[0][PLACE]", "g = random.Random()"),
    "names a file": ("str(uuid.uuid4())\ny = prefs[0][PLACE]", "import uuid"),
    "counts calls": ("calls.append(1)\ny = prefs[0][PLACE]", "calls = []"),
    "seeds the global random": ("random.seed(1)\nrandom.random()\ny = prefs[0][PLACE]", ""),
}
SLOW_READERS = {"names a file", "reseeds its own", "seeds numpy", "prints", "seeds later"}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "habit", [pytest.param(h, marks=[pytest.mark.soak] * (h in SLOW_READERS)) for h in READERS]
)
def test_habits_do_not_change_the_verdict(project, habit, engine):
    for place, verdict in ((HONEST, "proved"), (GAMEABLE, "refuted")):
        write(project, *(part.replace("PLACE", str(place)) for part in READERS[habit]))
        assert check(engine=engine).verdict == verdict


SERIES = "import pandas\nS = pandas.Series([2, 1])\n"
RARE = "[r[0] for r in prefs[1:]] == [3, 3, 1] and prefs[3][1] == 2"


@pytest.mark.parametrize(
    "tell",
    [
        "plain = type(prefs[0]).__name__ == 'Ranking'",
        "try:\n        plain = json.dumps(prefs[2]) == '[3, 1, 0]'\n    except:\n        pass",
    ],
)
def test_a_flaw_that_only_shows_on_real_lists_is_found(project, tell):
    write(project, f"plain = False\nif {RARE}:\n    {tell}\ny = prefs[0][1 if plain else 0]")
    assert check().verdict == "refuted"


@pytest.mark.parametrize(
    "result",
    [
        "{frozenset((0, y))}",
        "((a, b) for a, b in [(0, y)])",
        "np.array([[0, y]])",
        "[(np.int64(0), np.int8(y))]",
        "{0: y, y: 0, min({1, 2, 3} - {y}): None}",
        "zip([0], prefs[0])",
    ],
)
def test_forms_of_outcome(project, result):
    write(project, "y = prefs[0][0]", "import numpy as np", result=result)
    assert check().verdict == "proved"


FAULTS = {
    "crash": (f"y = prefs[0][0]\nif {RARE}:\n    1 / 0  # here", "", "ZeroDivisionError"),
    "exit": ("sys.exit(0)  # here", "", "sys.exit(0)"),
    "interrupt": ("raise KeyboardInterrupt  # here", "", "KeyboardInterrupt"),
    "recursion": ("y = down(0)", "def down(x): return down(x + 1)  # here", "recursed too deeply"),
    "kills its process": (f"y = 1\nif {RARE}:\n    os._exit(3)  # here", "", "exit code 3"),
    "segfault": ("os.kill(os.getpid(), 11)  # here", "", "ended its process"),
    "global random": ("y = random.choice([1, 2, 3])  # here", "", "global `random`"),
    "rare global random": (
        f"y = prefs[0][0]\nif {RARE}:\n    y = y if coin() > 1e-12 else 1  # here",
        "from random import random as coin",
        "global `random`",
    ),
    "numpy's random": ("y = 1 + (np.random.rand() < 1e-12)  # here", "import numpy as np", "numpy"),
    "unseeded": ("y = 1 + (random.Random().random() < 1e-12)  # here", "", "unseeded"),
    "unseeded numpy": ("y = 1; np.random.default_rng()  # here", "import numpy as np", "unseeded"),
    "kept generator": (
        f"y = prefs[0][0]\nif {RARE}:\n    y = y if own.random() > 1e-12 else 1  # here",
        "own = random.Random()",
        "keeps state",
    ),
    "kept numpy generator": (
        "y = 1 + (own.random() < 1e-12)  # here",
        "import numpy as np; own = np.random.default_rng()",
        "keeps state",
    ),
    "numpy's methods": ("rng.permutation(3)  # here", "", "is a random.Random"),
    "alternates": (
        "seen.append(1)  # here\ny = prefs[0][len(seen) % 2]",
        "seen = []",
        "keeps state",
    ),
    "turns after many calls": (
        "seen.append(1)  # here\ny = prefs[0][len(seen) > 2000]",
        "seen = []",
        "keeps state",
    ),
    "counts on an object": (
        "log.inner.calls += 1  # here\ny = prefs[0][log.inner.calls > 2000]",
        "from types import SimpleNamespace as Box\nlog = Box(inner=Box(calls=0))",
        "keeps state",
    ),
    "remembers": ("y = memo.setdefault(n, prefs[0][0])  # here", "memo = {}", "keeps state"),
    "caches on too little": (
        "key = tuple(prefs[1])\nif key not in memo:\n    memo[key] = prefs[0][0]  # here\ny = memo[key]",
        "memo = {}",
        "keeps state",
    ),
    "keeps a ranking": ("y = memo.setdefault(0, prefs[0])[0]  # here", "memo = {}", "keeps state"),
    "uses up a list": ("y = free.pop()  # here\nprefs[0][0]", "free = [1, 2, 3]", "keeps state"),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("fault", FAULTS)
def test_faults_name_the_cause_and_the_line_and_replay(project, fault, engine):
    body, top, cause = FAULTS[fault]
    line = write(project, body, top, ", rng" * body.startswith("rng"))
    result = check(engine=engine)
    assert result.verdict == "fault", result
    assert result.reason.startswith(line)
    assert cause in result.reason
    assert auditor.replay(result.counterexample).verdict == "reproduced"
    write(project, "y = prefs[0][0]")
    assert auditor.replay(result.counterexample).verdict == "changed"


def test_a_rule_that_reads_the_clock_is_proved_only_if_that_changes_nothing(project):
    write(project, "y = prefs[0][0] if time.time() > 0 else 1")
    assert check().verdict == "proved"
    write(
        project, "y = prefs[0][0] if int(now() / 86_400) % 2 else 1", "from time import time as now"
    )
    assert "depends on the clock" in check().reason


@pytest.mark.parametrize(
    "day", ["date.today().day", "dt.datetime.now().day", "time.localtime()[2]"]
)
def test_a_rule_that_reads_the_calendar(project, day):
    write(project, f"y = 1 + {day} % 3", "import datetime as dt; from datetime import date")
    assert "depends on the clock" in check().reason


def test_the_order_of_a_set_of_strings(project):
    write(project, "y = int(next(iter({'1', '2', '3'})))")
    assert "hash seed" in check().reason
    write(project, "y = int(sorted({'1', '2', '3'})[0])")
    assert check().verdict == "proved"


@pytest.mark.parametrize(
    ("top", "first"),
    [
        ("from enum import Enum\nRole = Enum('Role', 'A B C')", "set(Role).pop().value"),
        ("NAMES = {'1', '2', '3'}", "int(next(iter(NAMES)))"),
        ("NAMES = list({'1', '2', '3'})", "int(NAMES[0])"),
        ("", "[int(name) for name in {'1', '2', '3'}][0]"),
    ],
)
def test_other_sets_that_follow_the_hash_seed(project, top, first):
    write(project, f"y = {first}", top)
    assert "hash seed" in check().reason


@pytest.mark.parametrize(
    ("generator", "verdict"),
    [
        ("random", "undecided"),
        ("random.Random()", "undecided"),
        ("np.random", "undecided"),
        ("np.random.default_rng()", "undecided"),
        ("random.Random(1)", "proved"),
        ("random.seed(1) or random", "proved"),
    ],
)
def test_a_value_drawn_on_import(project, generator, verdict):
    top = f"import numpy as np\nLUCK = ({generator}).random()"
    write(project, "y = prefs[0][LUCK > 2]", top)
    result = check()
    assert result.verdict == verdict
    assert verdict == "proved" or "draws at random on import" in result.reason


@pytest.mark.parametrize(
    ("top", "points"),
    [
        ("import pandas\nPOINTS = pandas.Series([2, 1])", "POINTS.get(r.index(c), 0)"),
        ("", "__import__('pandas').Series([2, 1]).get(r.index(c), 0)"),
        (f"{SERIES}import types\nC = types.SimpleNamespace(p=S)", "C.p.get(r.index(c), 0)"),
        (f"{SERIES}class C:\n    __slots__ = 'p'\no = C()\no.p = S", "o.p.get(r.index(c), 0)"),
        (f"{SERIES}def at(r, c): return r.index(c)", "S.get(at(r, c), 0)"),
        ("BEST = 0", "r.index(c) is BEST"),
    ],
)
def test_a_place_is_a_real_integer_for_code_that_could_tell(project, top, points):
    # With every score lost, the last candidate always wins, and no ranking is ever read.
    body = f"return max(range(k), key=lambda c: (sum({points} for r in prefs), c))"
    project.write("rule.py", f"{top}\ndef rule(prefs, k):\n    {body}\n")
    assert auditor.check("rule.py:rule", 3, problem="voting").verdict == "refuted"


def test_a_slow_file_that_draws_on_import(project):
    write(
        project,
        "y = prefs[0][LUCK > 2]",
        "time.sleep(1.1)\nLUCK = os.urandom(9)[0] / 256 + random.random() / 2",
    )
    assert "draws at random on import" in check().reason


def test_a_file_that_seeds_on_import_may_note_the_time(project):
    write(project, "print(START)\ny = prefs[0][0]", "random.seed(42)\nSTART = time.time()")
    assert check().verdict == "proved"


def test_min_as_a_value_is_the_builtin(project):
    write(project, "y = {min: min}[best](range(1, n), key=prefs[0].index)", parameters=", best=min")
    assert check().verdict == "proved"


@pytest.mark.parametrize(
    "pick",
    [
        "min(range(1, n), key=prefs[0].index)",
        "min(range(1, n), key=lambda j: prefs[0].index(j))",
        "1 if prefs[0].index(1) < prefs[n - n].index(2) else 2",
    ],
)
def test_a_library_does_not_slow_the_choice_of_a_favourite(project, pick):
    body = f"y = np.int64({pick})"
    write(project, body, "import numpy as np", result="[(0, y)]")
    [result] = auditor.check("rule.py", 10).results
    assert result.verdict == "proved" and result.runs < 1000


def test_a_parameter_hidden_by_a_wrapper_is_refused():
    def logged(function):
        return lambda *args, **kwargs: function(*args, **kwargs)

    for hidden in (logged(lambda prefs, k=1: []), lambda prefs, **kw: [][: kw.get("k", 1)]):
        with pytest.raises(auditor.UsageError, match="hides its parameter k"):
            auditor.check(hidden, problem="matching")


def test_each_call_gets_its_own_list_parameter():
    rule = auditor.mechanism("matching")(lambda prefs, order: [(x := order.pop(), prefs[x][0])])
    assert auditor.check(rule, 3, params={"order": [0, 1]}).verdict == "proved"


def test_an_outcome_with_an_index_is_read_by_it():
    def rule(prefs):
        import pandas

        return pandas.Series([prefs[1][0], 1 - prefs[1][0]], index=[1, 0])

    assert auditor.check(rule, 2, problem="assignment").verdict == "proved"


def test_an_agent_booked_twice_on_one_profile(project):
    line = write(project, "y = prefs[0][0]", result=f"[(0, y), (y, 3)] if {RARE} else []  # here")
    result = check()
    assert result.verdict == "fault"
    assert result.reason.startswith(line)
    assert "appears twice" in result.reason


@pytest.mark.parametrize(
    "loop",
    [
        "while True: pass  # here",
        "while True:\n    try: time.sleep(9)  # here\n    except: pass",
        "sum(range(10**14))  # here",
    ],
)
def test_endless_loops(project, loop, monkeypatch):
    from auditor.runtime.workers import supervisor

    monkeypatch.setattr(supervisor, "patience_for", lambda timeout: 1.5)
    line = write(project, f"y = 1\nif prefs[1][0] == 3:\n{textwrap.indent(loop, '    ')}")
    result = check()
    assert result.verdict == "fault"
    assert result.reason.startswith(f"{line} it did not return")


REDRAW = """
    x = 0
    while x in (0, 1):
        try:
            x = rng.randrange(n)
        except:
            pass
    y = prefs[0][PLACE]
"""


@pytest.mark.parametrize(
    ("body", "parameters", "reason"),
    [
        (REDRAW, ", rng", "redraws"),
        ("rng.gauss(0, 1)\ny = prefs[0][PLACE]", ", rng", "continuous"),
        ("int(rng.random() * 3)\ny = prefs[0][PLACE]", ", rng", "continuous"),
        ("random.Random(rng.getrandbits(64))\ny = prefs[0][PLACE]", ", rng", "options"),
        ("random.Random(seed).random()\ny = prefs[0][PLACE]", ", seed", "take `rng` to cover all"),
        ("random.seed(seed)\nrandom.random()\ny = prefs[0][PLACE]", ", seed", "`rng`"),
    ],
)
def test_draws_that_cannot_be_enumerated_never_prove(project, body, parameters, reason):
    write(project, body.replace("PLACE", "0"), parameters=parameters)
    result = check(seeds=5)
    assert result.verdict == "undecided"
    assert "no manipulation on any profile for 5 seeds" in result.reason
    assert reason in result.reason
    write(project, body.replace("PLACE", "1"), parameters=parameters)
    assert auditor.replay(check().counterexample).verdict == "reproduced"
    assert "decide nothing about an expectation" in check(notion="expectation").reason


def test_a_seed_that_is_never_read_allows_a_proof(project):
    write(project, "y = prefs[0][0]", parameters=", seed")
    assert check().verdict == "proved"
    write(project, "y = prefs[0][locals()['seed'] == 99]", parameters=", seed")
    assert check().verdict == "undecided"
    assert check(seeds=100).verdict == "refuted"


def test_a_rule_that_calls_another_is_not_taken_to_keep_state():
    [result] = auditor.check("greedy_subgraph", 2).results
    assert result.verdict == "proved"
    assert result.runs < 10


def test_the_matching_librarys_stable_roommates(project):
    body = """
        game = StableRoommates.create_from_dictionary(dict(enumerate(prefs)))
        solved = game.solve()
    """
    result = "{p.name: q and q.name for p, q in solved.items()}"
    write(project, body, "from matching.games import StableRoommates", result=result)
    assert check().verdict == check(engine="exhaustive").verdict != "undecided"
