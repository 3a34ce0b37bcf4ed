"""The functions of `numpy.random`, with their draws taken from a `Draws`."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from auditor.runtime.draws.rng import Draws

# Given the same arguments, this raises numpy's own errors and shows the result's shape and type.
_MODEL = np.random.RandomState(0)


class NumpyDraws:
    """Discrete draws can be enumerated. Any other is continuous, and so leads to sampled seeds."""

    def __init__(self, rng: Draws) -> None:
        self._rng = rng

    def __getattr__(self, name: str) -> Callable[..., Any]:
        return functools.partial(self._continuous, name)

    def _continuous(self, name: str, /, *args: Any, **named: Any) -> Any:
        seed = divmod(int(self._rng.random() * 2**53), 2**32)
        return getattr(np.random.RandomState(seed), name)(*args, **named)

    def random(self, size: Any = None) -> Any:
        return self._rng.random() if size is None else self._continuous("random", size)

    random_sample = ranf = sample = random

    def rand(self, *shape: int) -> Any:
        return self.random(shape or None)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        if np.ndim(low) == np.ndim(high) == 0 and (low, high) == (0, 1):
            return self.random(size)
        return self._continuous("uniform", low, high, size)

    def randint(self, low: Any, high: Any = None, size: Any = None, dtype: Any = int) -> Any:
        model: Any = _MODEL.randint(low, high, size, dtype)
        if high is None:
            low, high = 0, low
        if not isinstance(model, np.ndarray):
            return type(model)(self._rng.randrange(int(low), int(high)))
        lows, highs = (np.broadcast_to(end, model.shape).flat for end in (low, high))
        drawn = [self._rng.randrange(int(a), int(b)) for a, b in zip(lows, highs, strict=True)]
        return np.array(drawn, model.dtype).reshape(model.shape)

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        model: Any = _MODEL.binomial(n, p, size)
        if np.ndim(n) or np.ndim(p) or n > 100:
            return self._continuous("binomial", n, p, size)
        drawn = [sum(self._rng.random() < p for _ in range(int(n))) for _ in range(np.size(model))]
        return np.reshape(drawn, model.shape) if isinstance(model, np.ndarray) else int(drawn[0])

    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        model = _MODEL.choice(a, size, replace, p)
        options = np.asarray(a)
        places = range(len(options) if options.ndim else int(options))
        count = 1 if size is None else np.size(model)
        weights = None if p is None else np.asarray(p, float).tolist()
        if replace:
            drawn = self._rng.choices(places, weights, k=count)
        elif weights is None:
            drawn = self._rng.sample(places, count)
        else:
            drawn = []
            for _ in range(count):
                drawn += self._rng.choices(places, weights)
                weights[drawn[-1]] = 0
        picked = drawn[0] if size is None else np.array(drawn, int).reshape(np.shape(model))
        return options[picked] if options.ndim else picked

    def permutation(self, x: Any) -> Any:
        items = np.arange(x) if isinstance(x, int | np.integer) else np.array(x)
        self.shuffle(items)
        return items

    def shuffle(self, x: Any) -> None:
        if isinstance(x, np.ndarray):  # rows are views, which cannot be swapped one by one
            x[...] = x[self._rng.sample(range(len(x)), len(x))]
        else:
            self._rng.shuffle(x)
