"""Running the library's tasks in this process, which costs a small part of what workers do.

Tasks and results are still pickled, and tasks that wait together end in a random order.
"""

import contextlib
import gc
import pickle
import signal

from auditor.instances import rounds
from auditor.runtime.watch import WATCH
from auditor.runtime.workers.child import EXPECTED
from auditor.runtime.workers.local import Pool
from auditor.verdicts import settle


def without_workers(patch, chance):
    def submit(pool, task, careful=False):
        pool._busy.append(pickle.dumps(task))

    def next_ended(pool):
        task = pickle.loads(pool._busy.pop(chance.randrange(len(pool._busy))))
        ticks = WATCH.ticks[0]
        try:
            result = pool._job(task)
        except EXPECTED as error:
            result = error
        pool._supervisor.runs += (WATCH.ticks[0] - ticks) // 2
        return task, pickle.loads(pickle.dumps(result))

    # A worker that is about to end stops collecting, and here the garbage would pile up for good.
    patch.setattr(gc, "freeze", lambda: None)
    patch.setattr(Pool, "submit", submit)
    patch.setattr(Pool, "next", next_ended)
    patch.setattr(Pool, "__exit__", lambda *arguments: None)
    # The programs keep no state, and looking for some takes new interpreters.
    for module in (settle, rounds):
        patch.setattr(module, "check_deterministic", lambda *arguments: None)


@contextlib.contextmanager
def limited(cpu_seconds):
    """Without a worker to end, nothing else would stop a task that loops for ever."""

    def ring(*_):
        raise TimeoutError(f"it was still running after {cpu_seconds} CPU seconds")

    previous = signal.signal(signal.SIGVTALRM, ring)
    signal.setitimer(signal.ITIMER_VIRTUAL, cpu_seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
