"""Making the clock jump, to see whether an outcome depends on it. For workers only."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from auditor.runtime.source import Source

_COUNTERS = ("time", "monotonic", "perf_counter", "process_time")


def _fakes() -> list[tuple[Any, Any]]:
    """Each way to read the clock, with one that moves on by a few days at each reading."""
    now = time.time()

    def read() -> float:
        nonlocal now
        now += 86_400.0 + now % 299_973.137
        return now

    def at_present(real: Callable[..., Any]) -> Callable[..., Any]:
        return lambda seconds=None: real(read() if seconds is None else seconds)

    strftime, localtime = time.strftime, time.localtime
    fakes: list[tuple[Any, Any]] = [
        *((getattr(time, name), read) for name in _COUNTERS),
        *((getattr(time, f"{name}_ns"), lambda: int(read() * 1e9)) for name in _COUNTERS),
        *((real, at_present(real)) for real in (localtime, time.gmtime, time.ctime)),
        (strftime, lambda form, when=None: strftime(form, when or localtime(read()))),
    ]
    if dates := sys.modules.get("datetime"):
        reading = classmethod(
            lambda kind, *zone, **named: kind.fromtimestamp(read(), *zone, **named)
        )
        for real in (dates.date, dates.datetime):
            names = [name for name in ("today", "now", "utcnow") if hasattr(real, name)]
            fakes.append((real, type(real.__name__, (real,), dict.fromkeys(names, reading))))
    return fakes


@contextlib.contextmanager
def jumping_clocks(sources: list[Source]) -> Iterator[bool]:
    """Make the clocks jump if any of this code can name one, and say whether it can."""
    fakes = {id(real): fake for real, fake in _fakes()}
    modules = [module for name in ("time", "datetime") if (module := sys.modules.get(name))]
    functions = [(source, function) for source in sources for function in source.functions]
    named = {id(value) for source, function in functions for value in source.referents(function)}
    can_name = not named.isdisjoint([*fakes, *map(id, modules)])
    scopes = [*map(vars, modules), *(function.__globals__ for _, function in functions)]
    with contextlib.ExitStack() as undo:
        for scope in scopes if can_name else ():
            real = {key: value for key, value in scope.items() if id(value) in fakes}
            scope.update({key: fakes[id(value)] for key, value in real.items()})
            undo.callback(scope.update, real)
        yield can_name
