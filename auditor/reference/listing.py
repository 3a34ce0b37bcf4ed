"""Listing combinations in full."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from auditor.model.enumeration import arrangements, subsets

T = TypeVar("T")


def product(choices: Iterable[Sequence[T]]) -> list[tuple[T, ...]]:
    """Every way to take one element from each of `choices`."""
    found: list[tuple[T, ...]] = [()]
    for options in choices:
        found = [(*start, option) for start in found for option in options]
    return found


def orders(pool: Sequence[int]) -> list[tuple[int, ...]]:
    return list(arrangements(pool, len(pool)))


def all_subsets(pool: Sequence[int]) -> list[tuple[int, ...]]:
    return [subset for size in range(len(pool) + 1) for subset in subsets(pool, size)]
