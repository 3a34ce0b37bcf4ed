"""Workers after threads, without fork, and for a mechanism that starts slowly."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import auditor
from auditor.model.calls import Call
from auditor.model.errors import Fault, Stopped
from auditor.runtime.loading.references import resolve
from auditor.runtime.sizes import rules_for
from auditor.runtime.workers import supervisor
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.process import ForkedProcess
from auditor.runtime.workers.supervisor import Supervisor

THREADED = """
    import queue, threading
    from auditor import mechanism

    asked, told = queue.Queue(), queue.Queue()

    def answer():
        while (ranking := asked.get()) is not None:
            told.put(ranking)

    threading.Thread(target=answer, daemon=True).start()

    @mechanism("matching")
    def rule(prefs, place=0):
        asked.put(list(prefs[0]))
        return [(0, told.get()[place])]
"""


@pytest.fixture
def no_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")


def test_a_file_whose_rule_needs_a_thread_that_it_started_on_import(project):
    project.write("rule.py", THREADED)
    assert auditor.check("rule.py", 3).verdict == "proved"


def test_a_function_that_has_used_a_pool_of_threads():
    with ThreadPoolExecutor(1) as pool:
        rule = auditor.mechanism("matching")(
            lambda prefs: [(0, pool.submit(list, tuple(prefs[0])).result()[1])]
        )
        rule([[1, 2], [0, 2], [0, 1]])
        assert auditor.check(rule, 3).verdict == "refuted"


def test_a_deadlock_that_cannot_be_avoided_is_not_blamed_on_the_rule(monkeypatch):
    monkeypatch.setattr(supervisor, "patience_for", lambda timeout: 2)
    done, unpicklable = threading.Event(), (x for x in "ab")
    threading.Thread(target=done.wait).start()
    rule = auditor.mechanism("matching")(lambda prefs: done.wait() and unpicklable)
    [result] = auditor.check(rule, 2).results
    done.set()
    assert result.verdict == "undecided"
    assert "for a thread of this process" in result.reason and "cannot pickle" in result.reason


def test_each_question_without_fork(no_fork):
    assert auditor.check("serial_dictatorship", 4, k=2).verdict == "proved"
    assert auditor.check("greedy_matching", 4, k=1).verdict == "refuted"
    assert auditor.ratio("greedy_matching", 4, k=2).results[0].at_most == 2
    assert auditor.bound("matching", n=4).verdict == "proved"


def test_the_spawn_method_is_followed(monkeypatch):
    def is_a_fork():
        return isolated(lambda: "pytest" in __import__("sys").modules, Supervisor())

    assert is_a_fork()
    monkeypatch.setattr("multiprocessing.get_start_method", lambda allow_none: "spawn")
    assert not is_a_fork()


def test_kept_state_is_still_found_without_fork(project, no_fork):
    project.write(
        "rule.py", "memo = {}\ndef rule(prefs): return [(0, memo.setdefault(0, prefs[0][0]))]"
    )
    [result] = auditor.check("rule.py", 3, problem="matching").results
    assert result.verdict == "fault" and "keeps state" in result.reason


def test_a_file_that_is_edited_during_an_audit_is_not_loaded_again(project, no_fork):
    project.write("rule.py", "def rule(prefs): return []")
    [rule] = rules_for(resolve("rule.py", "matching"), 2)
    project.write("rule.py", "def rule(prefs): return [(0, 1)]")
    with pytest.raises(Exception, match=r"rule\.py has changed since it was loaded"):
        isolated(lambda: rule.reference, Supervisor())


def test_what_cannot_be_sent_is_named(no_fork):
    numbers = (x for x in range(3))
    with pytest.raises(auditor.UsageError, match="cannot pickle 'generator'"):
        isolated(lambda: next(numbers), Supervisor())


def test_a_slow_first_call_is_paid_for_twice_however_many_sizes_follow(project):
    source = """
        import functools, time

        @functools.cache
        def load():
            with open("loads", "a") as log:
                log.write(".")
            time.sleep(0.9)

        def rule(prefs):
            load()
            return [(0, prefs[0][0])]
    """
    project.write("rule.py", source)
    assert auditor.check("rule.py:rule", "3-5", problem="matching", jobs=1).verdict == "proved"
    assert Path("loads").read_text() == ".."


def slow_call(seconds, watcher):
    [rule] = rules_for(resolve(lambda prefs: time.sleep(seconds) or [], "matching"), 2)
    return isolated(lambda: rule.call(Call(((1,), (0,)))), watcher)


def test_a_call_may_take_most_of_the_timeout_also_beside_threads():
    done = threading.Event()
    threading.Thread(target=done.wait).start()
    try:
        assert slow_call(1.6, Supervisor(2.4)) == ()
    finally:
        done.set()


@pytest.mark.parametrize(("longest_call", "error"), [(0, Fault), (0.8, Stopped)])
def test_running_out_of_time_in_a_call_is_a_hang_if_the_call_stands_out(
    longest_call, error, monkeypatch
):
    monkeypatch.setattr(ForkedProcess, "may_miss_threads", lambda _: False)
    watcher = Supervisor(1.5)
    watcher.deadline -= 0.4
    watcher.longest_call = longest_call
    with pytest.raises(error):
        slow_call(600, watcher)
