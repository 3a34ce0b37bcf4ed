import time

import psutil
import pytest

from auditor.model.errors import Undecided
from auditor.runtime.workers import attempt
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor


def test_a_result_that_cannot_be_sent_names_the_cause():
    with pytest.raises(RuntimeError, match="cannot pickle 'generator'"):
        isolated(lambda: (x for x in "ab"), Supervisor())


def test_only_memory_that_a_worker_takes_itself_counts_against_it(monkeypatch):
    megabytes = 2**20
    monkeypatch.setattr(attempt, "_MOST_MEMORY", 60 * megabytes / psutil.virtual_memory().total)
    inherited = b"x" * 80 * megabytes
    assert isolated(lambda: time.sleep(0.5) or inherited[0], Supervisor()) == ord("x")
    with pytest.raises(Undecided, match="too much memory"):
        isolated(lambda: [inherited + b"y", time.sleep(30)], Supervisor())
