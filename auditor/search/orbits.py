"""Filling a table from one call for each orbit. This file knows only indices, in numpy."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auditor.model.enumeration import combinations
from auditor.search.profiles import AllProfiles, Conversions, Multisets

Array = NDArray[Any]


class Move(NamedTuple):
    """A map of the profiles that undoes itself, on a table with a column for each other input.

    A row or a column for which it would leave the valid inputs stays, and is not `is_moved`.
    """

    rows: Array
    columns: Array
    is_moved: tuple[Array, Array]

    @staticmethod
    def of(profiles: AllProfiles, conversions: Conversions) -> "Move":
        n, slots = profiles.market.n, len(conversions)
        if isinstance(profiles, Multisets):
            places = conversions[0][1][profiles.places(range(profiles.count))]
            is_valid = (places >= 0).all(axis=1)
            rows = np.where(is_valid, profiles.indices(places.clip(0)), np.arange(profiles.count))
            return Move(rows, np.zeros(1, int), (is_valid, np.ones(1, bool)))
        (rows, has_row), (columns, has_column) = (
            _image(conversions, part) for part in (range(n), range(n, slots))
        )
        return Move(rows, columns, (has_row, has_column))

    def taken(self, values: Array) -> Array:
        """For each profile, the value of the one that it is moved to."""
        table = values.reshape(len(self.rows), -1).take(self.rows, axis=0)
        return (table.take(self.columns, axis=1) if len(self.columns) > 1 else table).ravel()

    def where(self, is_valid: Array | None) -> Array | bool:
        """The profiles that it joins to another, or to themselves. `True` stands for all."""
        rows, columns = self.is_moved
        joins = True if rows.all() and columns.all() else np.outer(rows, columns).ravel()
        return joins if is_valid is None else joins & is_valid & self.taken(is_valid)

    def image_of(self, at: int) -> int:
        row, column = divmod(at, len(self.columns))
        is_moved = self.is_moved[0][row] and self.is_moved[1][column]
        return (
            int(self.rows[row]) * len(self.columns) + int(self.columns[column]) if is_moved else at
        )


def _image(conversions: Conversions, slots: range) -> tuple[Array, Array]:
    """The new index of each joint value of these entries, and whether it has one."""
    image, is_valid, stride = np.zeros(1, np.int32), np.ones(1, bool), 1
    moved = {}
    for slot in reversed(slots):
        source, places = conversions[slot]
        moved[source], stride = (places.astype(np.int32), stride), stride * len(places)
    for places, stride in map(moved.__getitem__, slots):
        image = np.add.outer(image, places * stride).ravel()
        is_valid = np.outer(is_valid, places >= 0).ravel()
    return image if is_valid.all() else np.where(is_valid, image, np.arange(len(image))), is_valid


def valid_profiles(profiles: AllProfiles) -> Array | None:
    """Which of them `requires` takes. It is asked once for each value of what it names."""
    market = profiles.market
    if not market.requires:
        return None
    if isinstance(profiles, Multisets):
        return np.array([*map(market.takes, profiles.between(0, profiles.count))])
    named = set(market.required_slots)
    lists = [each if slot in named else each[:1] for slot, each in enumerate(profiles.lists)]
    taken = np.fromiter(map(market.takes, combinations(lists)), bool)
    return profiles.spread(taken, list(map(len, lists)))


def firsts_of(count: int, moves: Sequence[Move], is_valid: Array | None) -> tuple[Array, Array]:
    """The least valid index of each orbit, and the orbit's size."""
    least, total = np.arange(count, dtype=np.int32), -1
    while total != (total := int(least.sum(dtype=np.int64))):
        for move in moves:
            np.minimum(least, move.taken(least), out=least, where=move.where(is_valid))
    return np.unique(least if is_valid is None else least[is_valid], return_counts=True)


def filled(
    numbers: Array, unknown: int, moves: Sequence[tuple[Move, Array]], is_valid: Array | None
) -> tuple[int, int] | None:
    """Put in place of each `unknown` what the moves make of the known results.

    Each move comes with the number that it gives each result, and keeps `unknown` as it is. If two
    profiles that a move joins do not agree in the end, they are returned.
    """
    left, before = int((numbers == unknown).sum()), -1
    while left and left != before:
        for move, renamed in moves:
            is_open = (numbers == unknown) & move.where(is_valid)
            np.copyto(numbers, renamed[move.taken(numbers)], where=is_open)
        before, left = left, int((numbers == unknown).sum())
    for move, renamed in moves:
        if (differs := (renamed[move.taken(numbers)] != numbers) & move.where(is_valid)).any():
            return int(differs.argmax()), move.image_of(int(differs.argmax()))
    return None


def orbit_of(index: int, moves: Sequence[Move], is_valid: Array | None) -> set[int]:
    found, seen = [index], {index}
    for at in found:
        new = {move.image_of(at) for move in moves}
        new = new if is_valid is None else {to for to in new if is_valid[to]}
        found += new - seen
        seen |= new
    return seen
