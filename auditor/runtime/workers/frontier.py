"""Working through tasks that split into more tasks, with one answer however many workers run."""

import heapq
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from auditor.model.errors import Stopped
from auditor.runtime.workers.pool import pool_for
from auditor.runtime.workers.supervisor import Supervisor

T = TypeVar("T")
R = TypeVar("R")


class Frontier(Generic[T, R]):
    """Tasks in the order of `key`. A task's own tasks must sort before the ones after it.

    The search ends at the first task in that order whose result is final, so what it finds does
    not depend on which worker was quickest.
    """

    def __init__(self, tasks: Iterable[T], key: Callable[[T], Any]) -> None:
        self._key = key
        self._waiting = sorted((key(task), task) for task in tasks)
        self._running: dict[Any, T] = {}
        self._finals: dict[Any, tuple[T, R | Exception]] = {}

    def unfinished(self) -> list[T]:
        held = [task for task, _ in self._finals.values()]
        return [*held, *self._running.values(), *(task for _, task in self._waiting)]

    def drain(
        self,
        job: Callable[[T], R],
        supervisor: Supervisor,
        absorb: Callable[[T, R], Iterable[T] | None],
        after_each: Callable[[], None] = lambda: None,
    ) -> R | None:
        """The first final result, or `None` if there is none. A task's exception is final.

        `absorb` takes in a result and returns the tasks that follow, or `None` if it is final.
        """
        try:
            with pool_for(job, supervisor) as pool:
                while self._matters(self._running) or self._next_matters():
                    while pool.has_room and self._next_matters():
                        key, task = heapq.heappop(self._waiting)
                        self._running[key] = task
                        pool.submit(task)
                    self._take(*pool.next(), absorb)
                    after_each()
        except Stopped:
            if not self._finals:
                raise
        result = self._finals[min(self._finals)][1] if self._finals else None
        if isinstance(result, Exception):
            raise result
        return result

    def _matters(self, keys: Iterable[Any]) -> bool:
        return any(not self._finals or key < min(self._finals) for key in keys)

    def _next_matters(self) -> bool:
        return self._matters(key for key, _ in self._waiting[:1])

    def _take(
        self, task: T, result: R | Exception, absorb: Callable[[T, R], Iterable[T] | None]
    ) -> None:
        key = self._key(task)
        following = None if isinstance(result, Exception) else absorb(task, result)
        del self._running[key]
        if following is None:
            self._finals[key] = task, result
        for new in following or ():
            heapq.heappush(self._waiting, (self._key(new), new))
