"""A real scheduler and workers on the loopback address, started in a folder without the rule."""

import contextlib
import json
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

import auditor

pytestmark = pytest.mark.xdist_group("cluster")

RULE = """
    import os
    from auditor import mechanism
    import early

    @mechanism("matching")
    def rule(prefs, place=0):
        from late import shift
        with open({log!r}, "a") as log:
            print(os.getppid(), file=log)
        {extra}
        return [(0, prefs[0][early.same(place) + shift])]
"""


@contextlib.contextmanager
def started(folder, workers):
    dask = [sys.executable, "-m", "dask"]
    common = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    common += ["--scheduler-file", "scheduler.json"]
    commands = [
        ["scheduler", "--port", "0"],
        *[["worker", "--no-nanny", "--nthreads", "1"]] * workers,
    ]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen([*dask, *c, *common], cwd=folder, **quiet) for c in commands]
    try:
        for _ in range(1200):
            try:
                address = json.loads((folder / "scheduler.json").read_text())["address"]
                break
            except (OSError, ValueError):
                time.sleep(0.1)
        scheduler, *others = (process.pid for process in processes)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=set(others))
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cluster"), workers=2) as running:
        yield running


def write(project, extra=""):
    project.write("early.py", "def same(x): return x")
    project.write("late.py", "shift = 0")
    project.write("rule.py", RULE.format(log=str(project.folder / "log"), extra=extra))


def test_a_rule_reaches_workers_that_do_not_have_its_files(project, cluster):
    write(project)
    options = ["rule.py", "-n", 4, "--timeout", 200]
    assert project.json("check", *options, "--scheduler", cluster.address)[0] == 0
    assert cluster.workers & set(map(int, (project.folder / "log").read_text().split()))
    options += ["--param", "place=1"]
    far = project.json("check", *options, "--scheduler", cluster.address)[1]["results"][0]
    near = project.json("check", *options)[1]["results"][0]
    assert far["verdict"] == "refuted"
    assert far["counterexample"] == near["counterexample"]


def test_other_measures_mixtures_and_axioms(cluster):
    far = {"scheduler": cluster.address, "timeout": 200}
    assert auditor.ratio("plurality", 3, measure="cost", **far).results[0].at_most == 5
    mixed = auditor.mix("plurality", "random_dictator", n=2, k=2, measure="cost", **far)
    assert mixed.results[0].at_most == 2
    [counted] = auditor.check("top_cycle", 3, property="participation", count=True, **far).results
    assert counted.failing == 36


def helper(ranking):
    return ranking[0]


def test_a_function_from_a_test_and_a_search_of_many_tasks(cluster, tune):
    rule = auditor.mechanism("matching")(lambda prefs: [(0, helper(prefs[0]))])
    assert auditor.check(rule, 4, scheduler=cluster.address, timeout=200)
    tune(task_size=100, tries_random_inputs=False)
    assert auditor.check("dictator_tour", 6, scheduler=cluster.address, timeout=200)


def test_a_cached_helper_reaches_the_workers(project, cluster):
    source = """
        import functools
        @functools.cache
        def down(x):
            return x and down(x - 1)
        def rule(prefs):
            return prefs[0][down(3)]
    """
    project.write("cached.py", source)
    assert auditor.check("cached.py:rule", 2, problem="voting", scheduler=cluster.address)


def test_a_rule_that_kills_its_process_is_a_fault_there_too(project, cluster):
    write(project, "if prefs[1][0] == 2: os._exit(5)")
    [result] = auditor.check("rule.py", 4, scheduler=cluster.address, timeout=200).results
    assert result.verdict == "fault"
    assert "exit code 5" in result.reason


def test_deep_recursion_is_a_fault_with_dask_loaded(project, cluster):
    """Dask teaches errors to pickle their tracebacks, here and in this process."""
    write(project, "rule(prefs)")
    for scheduler in (cluster.address, None):
        [result] = auditor.check("rule.py", 4, scheduler=scheduler, timeout=200).results
        assert result.verdict == "fault"
        assert "recursed too deeply" in result.reason


def test_a_problem_that_pickle_cannot_find(cluster):
    class OnePair(auditor.Problem):
        def outcome(self, returned, size):
            return int(returned)

        def edges(self, outcome, size):
            return [(0, outcome)]

        def outcomes(self, size):
            return range(1, size.n)

    rule = auditor.mechanism(OnePair())(lambda prefs: prefs[0][-1])
    for scheduler in (None, cluster.address):
        assert auditor.check(rule, 3, scheduler=scheduler, timeout=200).verdict == "refuted"
        assert (
            auditor.ratio(rule, 3, claim=1, scheduler=scheduler, timeout=200).verdict == "refuted"
        )
    with pytest.raises(auditor.UsageError, match="not an agent and its option"):
        auditor.check(auditor.mechanism(OnePair())(lambda prefs: 0), 3)


def test_an_address_that_is_not_one(project):
    assert "tcp://" in project.refused("check", "greedy_matching", "--scheduler", "nowhere")


def test_a_scheduler_without_workers(tmp_path):
    with started(tmp_path, workers=0) as empty:
        [result] = auditor.check("dictator_tour", 5, scheduler=empty.address, timeout=3).results
    assert result.verdict == "undecided"
    assert f"no workers; start one with `dask worker {empty.address}`" in result.reason


@pytest.mark.parametrize(("top", "inside"), [("import only_here", ""), ("", "import only_here")])
def test_a_library_that_the_workers_lack(project, cluster, monkeypatch, top, inside):
    monkeypatch.syspath_prepend(project.write("site-packages/only_here.py", "first = 0").parent)
    body = f"    {inside}\n    return [(0, prefs[0][only_here.first])]"
    project.write("rule.py", f"{top}\ndef rule(prefs):\n{body}")
    with pytest.raises(auditor.UsageError, match="a cluster worker has no module 'only_here'"):
        auditor.check("rule.py", 5, problem="matching", scheduler=cluster.address)
    sys.modules.pop("only_here", None)


def test_workers_with_another_version_of_auditor(cluster, monkeypatch):
    monkeypatch.setattr("auditor.runtime.workers.cluster.engine_fingerprint", lambda: "later")
    with pytest.raises(auditor.UsageError, match="another version of auditor"):
        auditor.check("dictator_tour", 5, scheduler=cluster.address)


def test_a_scheduler_that_does_not_understand_our_dask(cluster, monkeypatch):
    clients = []

    async def unknown_request(client, *_, **__):
        clients.append(client)
        raise TypeError("an unexpected keyword argument")

    monkeypatch.setattr("distributed.Client._update_scheduler_info", unknown_request)
    with pytest.raises(auditor.UsageError, match="install the same version everywhere"):
        auditor.check("dictator_tour", 5, scheduler=cluster.address)
    assert [client.status for client in clients] == ["closed"]


def test_the_gate_uses_the_cluster(project, cluster):
    write(project)
    project.write("auditor.toml", '[[check]]\nmechanism = "rule.py"\nn = 3\ntimeout = 200')
    assert project.run("gate", "--scheduler", cluster.address).returncode == 0
    assert cluster.workers & set(map(int, (project.folder / "log").read_text().split()))


def test_a_killed_cluster_workers_task_is_run_again(project, cluster):
    """This costs the cluster a worker. Only one of two can make the mark, so the other lives."""
    once = f"""
        with __import__("contextlib").suppress(FileExistsError):
            if os.getppid() in {cluster.workers}:
                os.mkdir({str(project.folder / "killed")!r})
                os.kill(os.getppid(), 9)"""
    write(project, once)
    report = auditor.check(
        "rule.py", 4, params={"place": 1}, scheduler=cluster.address, timeout=200
    )
    assert (project.folder / "killed").exists()
    assert report.verdict == "refuted"


def test_an_assumed_symmetry(cluster):
    asked = {"n": 3, "k": 2, "count": True, "timeout": 200}
    [whole] = auditor.check("school_proposing", **asked).results
    asked |= {"assume": "symmetric", "scheduler": cluster.address}
    [assumed] = auditor.check("school_proposing", **asked).results
    assert (assumed.failing, assumed.by_agent) == (whole.failing, whole.by_agent)
    assert assumed.failing and assumed.runs < whole.runs / 2


def test_school_choice_on_the_table_and_on_the_tree(project, cluster):
    options = {"timeout": 200, "scheduler": cluster.address}
    [counted] = auditor.check("school_proposing", 2, count=True, **options).results
    assert (counted.basis, counted.failing, counted.profiles) == ("plain", 2, 400)
    [lazy] = auditor.check("student_proposing", 2, 4, params={"seats": 1}, **options).results
    assert (lazy.verdict, lazy.basis) == ("proved", "lazy")


def test_a_checkpoint_is_tied_to_what_the_clusters_workers_loaded(
    project, cluster, tmp_path_factory
):
    (far := tmp_path_factory.mktemp("far") / "far.py").write_text("more = 0")
    only_there = f"os.getppid() in {cluster.workers}"
    write(project, f"if {only_there}: place += __import__('runpy').run_path({str(far)!r})['more']")
    asked = ["check", "rule.py", "-n", 4, "--checkpoint", "saved", "--scheduler", cluster.address]
    assert project.run(*asked, "--timeout", 200).returncode == 0
    far.write_text("more = 1")
    assert "far.py changed" in project.refused(*asked)


def test_a_scheduler_that_stops_answering_is_not_waited_for(project, tmp_path_factory):
    with started(tmp_path_factory.mktemp("silent"), workers=1) as silent:
        assert auditor.check("random_dictator", 2, scheduler=silent.address, timeout=200)
        stop = f"os.kill({silent.scheduler}, {signal.SIGSTOP:d})"
        write(project, f"if os.getppid() in {silent.workers}: {stop}")
        report = auditor.check("rule.py", 4, scheduler=silent.address, timeout=8)
    assert report.verdict == "undecided"
    assert "the scheduler has stopped answering" in report.results[-1].reason
