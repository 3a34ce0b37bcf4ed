"""Making the global generators of `random` and numpy draw from a `Draws` during a call.

A draw that gets past this moves the real generator, which `Entropy` reports as a fault.
"""

import contextlib
import functools
import random
import sys
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import Any

from auditor.runtime.draws.rng import Draws
from auditor.runtime.source import Source

Namespace = dict[str, Any]
_USES_STATE = {"seed", "getstate", "setstate", "get_state", "set_state"}


class GlobalGenerator:
    """One module's functions, each with a replacement that draws from `draws` while it is set."""

    def __init__(self) -> None:
        self.draws: Any = None
        #: Set by a call that was redirected to its end, and so had no reason to move the real one.
        self.was_redirected = False

    def replacements(self, module: ModuleType, names: Iterable[str]) -> dict[int, Any]:
        """By the id of the real function."""
        return {id(real := vars(module)[name]): self._replacement(name, real) for name in names}

    def _replacement(self, name: str, real: Callable[..., Any]) -> Callable[..., Any]:
        def draw(*args: Any, **named: Any) -> Any:
            return (real if self.draws is None else getattr(self.draws, name))(*args, **named)

        def use_state(*args: Any, **named: Any) -> Any:
            unseeded = name == "seed" and all(each is None for each in (*args, *named.values()))
            if unseeded and self.draws is not None:
                return None  # the draws stay as random as they were
            # What follows a seed is not random, so the rest of the call gets the real generator.
            self.draws = None
            return real(*args, **named)

        return functools.wraps(real)(use_state if name in _USES_STATE else draw)


STANDARD, NUMPY = GlobalGenerator(), GlobalGenerator()
_INSTANCE: Any = vars(random)["_inst"]


def _randbelow(count: int) -> int:
    if STANDARD.draws is None:
        return int(vars(random.Random)["_randbelow"](_INSTANCE, count))
    return int(STANDARD.draws._pick(count))


class _Swaps:
    """Every place that holds a global function, with what to put there and what to put back."""

    def __init__(self) -> None:
        import numpy.random

        from auditor.runtime.draws.numpy_draws import NumpyDraws

        self.numpy_draws = NumpyDraws
        standard = [name for name in random.__all__ if name.islower()]
        methods = {*dir(numpy.random.RandomState), "ranf", "sample"}
        self._by_id = STANDARD.replacements(random, standard)
        self._by_id |= NUMPY.replacements(numpy.random, methods & {*numpy.random.__all__})
        # The functions of `random` are methods of one object, and most draw through its other
        # methods. So these reach one that is held anywhere else, such as in a default argument.
        self.methods = {name: self._by_id[id(vars(random)[name])] for name in standard}
        self.methods["_randbelow"] = _randbelow
        self._modules = 0
        self._by_source: dict[Source, list[tuple[Namespace, Namespace, Namespace]]] = {}

    def of(self, source: Source) -> list[tuple[Namespace, Namespace, Namespace]]:
        if self._modules != len(sys.modules):
            self._modules, self._by_source = len(sys.modules), {}
        if source not in self._by_source:
            scopes = {id(each.__globals__): each.__globals__ for each in source.functions}
            for module in list(sys.modules.values()):
                with contextlib.suppress(AttributeError):  # `vars` would load a lazy module
                    scope = object.__getattribute__(module, "__dict__")
                    scopes[id(scope)] = scope
            self._by_source[source] = [
                (scope, {name: self._by_id[id(value)] for name, value in real.items()}, real)
                for scope in scopes.values()
                if (real := {k: v for k, v in list(scope.items()) if id(v) in self._by_id})
            ]
        return self._by_source[source]


@functools.cache
def prepare() -> _Swaps:
    """Import numpy, which a call might do halfway through. Doing so early spares each worker."""
    return _Swaps()


class drawing_from:
    """Within this block the global generators draw from `rng`. Blocks must not be nested."""

    __slots__ = ("_attributes", "_rng", "_scopes", "_swaps")

    def __init__(self, rng: Draws, source: Source) -> None:
        self._rng = rng
        self._swaps = prepare()
        self._scopes = self._swaps.of(source)

    def __enter__(self) -> None:
        STANDARD.draws, NUMPY.draws = self._rng, self._swaps.numpy_draws(self._rng)
        self._attributes = _INSTANCE.__dict__
        self._swaps.methods["gauss_next"] = None
        _INSTANCE.__dict__ = self._swaps.methods
        for scope, replaced, _ in self._scopes:
            scope.update(replaced)

    def __exit__(self, *_: object) -> None:
        for scope, _replaced, real in self._scopes:
            scope.update(real)
        _INSTANCE.__dict__ = self._attributes
        STANDARD.was_redirected = STANDARD.draws is not None
        NUMPY.was_redirected = NUMPY.draws is not None
        STANDARD.draws = NUMPY.draws = None
