"""Reading the numbers of agents that a user asks for."""

import re
from collections.abc import Iterable
from numbers import Integral

from auditor.model.errors import UsageError
from auditor.model.problem import MOST_AGENTS

Sizes = int | str | Iterable[int] | None

DEFAULT_SIZES = range(2, 7)


def whole(value: object, what: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise UsageError(f"{what} must be a whole number, at least {least}, not {value!r:.40}")
    return int(value)


def read_sizes(n: Sizes, most: int = MOST_AGENTS) -> list[int]:
    """`6`, `"6"`, `"4-8"` or any collection of sizes, in rising order."""
    if n is None:
        return list(DEFAULT_SIZES)
    if isinstance(n, str):
        match = re.fullmatch(r"\s*(\d{1,30})\s*(?:-\s*(\d{1,30})\s*)?", n)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise UsageError(f"n must be a size such as 6 or a range such as 4-8, not {n!r:.40}")
        n = range(int(match[1]), int(match[2] or match[1]) + 1)
    if type(n) is tuple and set(map(type, n)) == {int} and min(n) > 0 and max(n) <= most:
        return sorted(set(n))  # each change to a question reads its sizes again
    sizes = set()
    for size in n if isinstance(n, Iterable) else [n]:
        if whole(size, "n") > most:
            raise UsageError(f"n={size} is more than the limit of {most:,} agents")
        sizes.add(int(size))
    if not sizes:
        raise UsageError("n names no size")
    return sorted(sizes)
