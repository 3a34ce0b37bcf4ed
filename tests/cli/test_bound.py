from fractions import Fraction
from pathlib import Path

import pytest

import auditor
from auditor.model.errors import Stopped
from auditor.ratios.bound import best_ratio as decide
from auditor.report.bounds import bound_text

STORED = next((Path(__file__).parents[2] / "counterexamples").glob("greedy_subgraph-man*-n6-*"))
PAIRS = "Ann,Bo,Cy,Di\nBo,Ann,Cy,Di\nCy,Di,Ann,Bo\nDi,Cy,Ann,Bo\n"
CYCLE = "a,b,c\nb,c,a\nc,a,b\n"


def test_json_has_the_lottery_and_the_weightings_in_names(project):
    project.write("pairs.csv", PAIRS)
    code, report = project.json("bound", "subgraph", "pairs.csv", "-k", 2)
    [result] = report["results"]
    assert (code, result["at_least"], result["at_most"]) == (0, "4/3", "4/3")
    assert result["attained"] is True and result["rankings"]["Cy"] == ["Di", "Ann", "Bo"]
    assert result["lottery"] == [
        {"chance": "1/2", "outcome": ["Ann", "Bo"]},
        {"chance": "1/2", "outcome": ["Cy", "Di"]},
    ]
    heavy = {(w["weights"]["Ann"]["Bo"], w["weights"]["Cy"]["Di"]) for w in result["weightings"]}
    assert heavy == {(1, 2), (2, 1)}
    assert [path.name for path in project.folder.iterdir()] == ["pairs.csv"]


def test_the_text_does_not_depend_on_the_hash_seed(project):
    command = "bound", "assignment", "-n", 3, "--truthful"
    first, second = (project.run(*command, env={"PYTHONHASHSEED": seed}) for seed in "12")
    assert first.stdout == second.stdout and first.stdout.startswith("proved")


def test_which_k_is_taken(project):
    def ks(*arguments, **options):
        return [r.params.get("k") for r in auditor.bound(*arguments, **options).results]

    project.write("pairs.csv", PAIRS)
    project.write("votes.csv", "u,A,B,C,D\nv,D,B,C,A\n")
    assert ks("matching", "pairs.csv") == [2]
    assert ks("subgraph", "pairs.csv") == [2, 3, 4]
    assert ks("voting", "votes.csv") == [4]
    assert ks("subgraph", STORED) == [4]
    assert ks("subgraph", STORED, k=2) == [2]
    assert ks("two-sided", n="2-4") == [None, None]


@pytest.mark.parametrize(
    ("problem", "options", "count"),
    [
        ("matching", {"n": 6}, "2,985,984,000,000 profiles"),
        ("matching", {"n": 5, "truthful": True}, "7,962,624 profiles"),
        ("two-sided", {"n": 6, "truthful": True}, "669 profiles up to symmetry"),
        ("tour", {"n": 300}, "about 10^183603 profiles"),
    ],
)
def test_what_cannot_finish_is_refused_with_the_count(problem, options, count):
    [result] = auditor.bound(problem, **options).results
    assert result.verdict == "undecided" and count in result.reason


@pytest.mark.parametrize(("n", "count"), [(30, "more than 2,298 outcomes"), (70, "169,050 ineq")])
def test_so_is_a_profile_that_is_too_large(n, count):
    rankings = {f"v{a}": [f"v{b}" for b in range(n) if b != a] for a in range(n)}
    [result] = auditor.bound("tour", rankings).results
    assert result.verdict == "undecided" and count in result.reason


@pytest.mark.parametrize("truthful", [False, True])
@pytest.mark.parametrize("steps", [1, 2, 12])
def test_both_ends_hold_whenever_time_runs_out(monkeypatch, truthful, steps):
    def cut_short(search, supervisor, learn):
        seen = []

        def note(step):
            learn(step)
            seen.append(step)
            if len(seen) == steps:
                raise Stopped("time ran out after 1 s")

        monkeypatch.setattr(decide, "note", note)
        search()

    monkeypatch.setattr(decide, "isolated", cut_short)
    report = auditor.bound("matching", n=4, truthful=truthful)
    [result] = report.results
    assert result.verdict == "undecided" and result.attained is None
    assert result.at_least <= Fraction(5, 4) < result.at_most == Fraction(3, 2)
    assert "at most 3/2" in bound_text(report) and "raise --timeout" in result.reason
    assert report.to_json()["results"][0]["at_most"] == "3/2"


def test_a_real_timeout_exits_3(project):
    done = project.run("bound", "matching", "-n", 5, "--timeout", 0.3)
    assert done.returncode == 3 and "time ran out" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["matching"], {}, "either a file"),
        (["matching", "cycle.csv"], {"n": 3}, "either a file"),
        (["machting"], {"n": 3}, "did you mean 'matching'"),
        (["election"], {"n": 3}, "choose from: .*voting"),
        (["matching"], {"n": 4, "k": 3}, "k from 1 to n/2"),
        (["tour"], {"n": 4, "k": 2}, "has no k"),
        (["subgraph"], {"n": 4, "params": {"beta": 2}}, "no parameter beta"),
        (["matching"], {"n": 3, "truthful": "yes"}, "true or false"),
        (["matching"], {"n": 3, "complete": True}, "how to read a file"),
        (["matching", "missing.csv"], {}, "missing.csv"),
        (["matching", "cycle.csv"], {"ties": False}, "cycle"),
        (["matching", STORED], {}, "about subgraph"),
        (["none.py"], {"n": 3}, "no file none.py"),
        (["empty.py"], {"n": 3}, "defines no subclass"),
        (["own.py"], {"n": 3}, "holds Half, Broken"),
        (["own.py:Hlaf"], {"n": 3}, "did you mean 'Half'"),
        (["own.py:Half"], {"n": 3}, "cannot be made"),
        (["own.py:Broken"], {"n": 4}, "Broken.ks failed: IndexError"),
        (["own.py:Broken"], {"n": 2}, "Broken.options failed: IndexError"),
        (["own.py:Broken"], {"n": 3}, "broken cannot list its outcomes: ZeroDivisionError"),
    ],
)
def test_bad_input_is_named(project, arguments, options, cause):
    project.write("cycle.csv", CYCLE)
    project.write("empty.py", "from auditor import Problem")
    project.write(
        "own.py",
        """
        from auditor import Problem

        class Half(Problem):
            outcome = edges = None

        class Broken(Half):
            def outcomes(self, size):
                return 1 / 0

            def ks(self, n):
                return [[None], [None]][n - 2]

            def options(self, agent, size):
                return [[0, 1, 2]][3 - size.n][:agent] + [0, 1, 2][agent + 1 :]
        """,
    )
    with pytest.raises(auditor.UsageError, match=cause):
        auditor.bound(*arguments, **options)
