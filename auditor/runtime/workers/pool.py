"""What the engines use to run jobs: one in a worker of its own, or many in a pool."""

from collections.abc import Callable
from typing import Any, TypeVar

from auditor.runtime.memory import Memory
from auditor.runtime.workers.cluster import ClusterPool
from auditor.runtime.workers.local import Pool, isolated
from auditor.runtime.workers.supervisor import Supervisor

__all__ = ["Pool", "isolated", "learning", "pool_for"]

T = TypeVar("T")
R = TypeVar("R")


def learning(
    action: Callable[[], R], memory: Memory, supervisor: Supervisor, grace: float = 0
) -> R:
    """`isolated`, after which this process also knows what the worker's calls gave."""

    def told() -> tuple[R, dict[Any, Any]]:
        memory.news = {}
        return action(), memory.news

    result, news = isolated(told, supervisor, grace=grace)
    memory.learn(news)
    return result


def pool_for(
    job: Callable[[T], R], supervisor: Supervisor, on_note: Callable[[Any], None] | None = None
) -> Pool[T, R] | ClusterPool[T, R]:
    """Local workers, or the cluster if the user named one."""
    if supervisor.scheduler is None:
        return Pool(job, supervisor, on_note)
    return ClusterPool(job, supervisor, on_note)
