"""Small lazy enumerations, in lexicographic order, from which problems list their outcomes."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def subsets(pool: Sequence[int], size: int) -> Iterator[tuple[int, ...]]:
    if size == 0:
        yield ()
        return
    for place in range(len(pool) - size + 1):
        for rest in subsets(pool[place + 1 :], size - 1):
            yield (pool[place], *rest)


def arrangements(pool: Sequence[int], size: int) -> Iterator[tuple[int, ...]]:
    if size == 0:
        yield ()
        return
    for first in pool:
        for rest in arrangements([x for x in pool if x != first], size - 1):
            yield (first, *rest)


def partitions(pool: Sequence[int], size: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    """Every way to split `pool` into groups of `size`."""
    if not pool:
        yield ()
        return
    for mates in subsets(pool[1:], size - 1):
        for rest in partitions([x for x in pool[1:] if x not in mates], size):
            yield ((pool[0], *mates), *rest)


def combinations(pools: Sequence[Iterable[T]]) -> Iterator[tuple[T, ...]]:
    """Every way to take one from each pool. A pool is gone through many times."""
    if not pools:
        yield ()
        return
    for rest in combinations(pools[:-1]):
        for last in pools[-1]:
            yield (*rest, last)
