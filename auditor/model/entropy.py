"""Noticing randomness that does not come from `rng` or `seed`.

Only worker processes arm this, since it reseeds the global generators and wraps `os.urandom`.
"""

import os
import random
import sys
from collections.abc import Callable
from typing import Any

GLOBAL_RANDOM = "the global `random` module"
NUMPY_RANDOM = "numpy's global generator"
SYSTEM = "an unseeded generator"


class Entropy:
    """Keeps a twin of each global generator. One that was used is out of step with its twin."""

    def __init__(self) -> None:
        self._twin = random.Random(0)
        self._numpy_twin: Any = None
        self._system_reads = 0
        self._system_seen = 0
        urandom, seed = os.urandom, random.Random.seed

        def counted_urandom(size: int, /) -> bytes:
            self._system_reads += 1
            return urandom(size)

        def counted_seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
            self._system_reads += a is None
            seed(generator, a, version)

        os.urandom = random._urandom = counted_urandom  # type: ignore[attr-defined]
        random.Random.seed = counted_seed  # type: ignore[assignment, method-assign]
        self._resets = os.getpid() << 8
        self.reset()

    def reset(self) -> None:
        # A new seed each time, so that a mechanism which seeds them cannot land on ours.
        self._resets = seed = (self._resets + 1) % 2**32
        random.seed(seed)
        self._twin.seed(seed)
        if numpy_random := sys.modules.get("numpy.random"):
            self._numpy_twin = self._numpy_twin or numpy_random.RandomState(0)
            self._numpy_twin.seed(seed)
            numpy_random.seed(seed)
        self._system_seen = self._system_reads

    def touched(self) -> bool:
        if random.random() != self._twin.random() or self._system_seen != self._system_reads:
            return True
        if "numpy.random" not in sys.modules:
            return False
        twin = self._numpy_twin
        return twin is None or bool(sys.modules["numpy.random"].random() != twin.random())

    def state(self) -> dict[str, Any]:
        found: dict[str, Any] = {SYSTEM: self._system_reads, GLOBAL_RANDOM: random.getstate()}
        if self._numpy_twin is not None:
            _, key, *rest = sys.modules["numpy.random"].get_state()
            found[NUMPY_RANDOM] = (key.tobytes(), *rest)
        return found

    def source_used_by(self, action: Callable[[], object]) -> str | None:
        """The outside source that `action` draws from. Seeding a generator first is allowed."""
        runs = []
        for _ in range(2):
            self.reset()
            before = self.state()
            result = action()
            runs.append((before, self.state(), result))
        self.reset()
        (before, after, result), (_, after_again, result_again) = runs
        for source in before:
            # A generator that was seeded ends in the same state wherever it started.
            seeded = after[source] == after_again[source] and result == result_again
            if after[source] != before[source] and (source == SYSTEM or not seeded):
                return source
        return None
