"""Noticing randomness that does not come from `rng` or `seed`.

Only worker processes arm `Entropy`, since it reseeds the global generators and wraps `os.urandom`.
"""

import dis
import os
import random
import sys
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any

GLOBAL_RANDOM = "the global `random` module"
NUMPY_RANDOM = "numpy's global generator"
KEPT = "a generator that keeps state between calls"
SYSTEM = "an unseeded generator"
_GO_BETWEENS = ("random", "secrets", "auditor.loading.draws", __name__)


def is_generator(value: object) -> bool:
    """Whether this is a generator with a state of its own, other than the global ones."""
    if issubclass(type(value), random.Random):
        return value is not vars(random)["_inst"] and not isinstance(value, random.SystemRandom)
    numpy_random: Any = sys.modules.get("numpy.random")
    if not hasattr(numpy_random, "mtrand") or value is numpy_random.mtrand._rand:
        return False
    return issubclass(type(value), (numpy_random.Generator, numpy_random.RandomState))


def state_of(generator: Any) -> object:
    if isinstance(generator, random.Random):
        return random.Random.getstate(generator)
    if not hasattr(generator, "get_state"):
        return str(generator.bit_generator.state)
    _, key, *rest = generator.get_state()
    return key.tobytes(), *rest


def is_incidental(frame: FrameType | None) -> bool:
    """Whether system entropy is read for a name, or by numpy just before it applies a seed."""
    while frame and frame.f_globals.get("__name__") in _GO_BETWEENS:
        frame = frame.f_back
    if frame is None or frame.f_globals.get("__name__") in ("tempfile", "uuid"):
        return True
    if "RandomState" not in frame.f_code.co_names:
        return False
    steps = [step for step in dis.get_instructions(frame.f_code) if step.offset <= frame.f_lasti]
    return bool(steps[-1].arg) and "default_rng" not in frame.f_code.co_names


def hook_system(urandom: Callable[[int], bytes], seed: Callable[..., None]) -> None:
    """Replace the two functions through which unseeded generators get their entropy."""
    os.urandom = random._urandom = urandom  # type: ignore[attr-defined]
    random.Random.seed = seed  # type: ignore[method-assign]


class Entropy:
    """Keeps a twin of each global generator. One that was used is out of step with its twin."""

    def __init__(self) -> None:
        self._twin = random.Random(0)
        self._numpy_twin: Any = None
        self._kept: dict[int, tuple[Any, object]] = {}
        self._system_reads = 0
        # Generators that were made without a seed, and have not been given one since.
        self._unseeded: set[int] = set()
        self._stirred = False
        urandom, seed = os.urandom, random.Random.seed

        def counted_urandom(size: int, /) -> bytes:
            self._stirred = True
            self._system_reads += not is_incidental(sys._getframe(1))
            return urandom(size)

        def counted_seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
            if a is not None:
                self._unseeded.discard(id(generator))
            elif not is_incidental(sys._getframe(1)):
                self._held.append(generator)  # so that its id stays its own
                self._unseeded.add(id(generator))
            self._stirred = self._stirred or a is None
            seed(generator, a, version)

        hook_system(counted_urandom, counted_seed)
        self._resets = os.getpid() << 8
        self.reset()

    def watch(self, generators: Sequence[Any]) -> None:
        """Also notice any use of these, which the mechanism keeps."""
        for generator in generators:
            if id(generator) not in self._kept:
                self._kept[id(generator)] = generator, state_of(generator)

    def reset(self) -> None:
        # A new seed each time, so that a mechanism which seeds them cannot land on ours.
        self._resets = seed = (self._resets + 1) % 2**32
        random.seed(seed)
        self._twin.seed(seed)
        if numpy_random := sys.modules.get("numpy.random"):
            self._numpy_twin = self._numpy_twin or numpy_random.RandomState(0)
            self._numpy_twin.seed(seed)
            numpy_random.seed(seed)
        for key, (generator, _) in self._kept.items():
            for _ in range(1 + seed % 2):
                generator.random()
            self._kept[key] = generator, state_of(generator)
        self._held: list[random.Random] = []
        self._unseeded.clear()
        self._stirred = False

    def touched(self) -> bool:
        if self._stirred or random.random() != self._twin.random():
            return True
        if self._kept and any(state_of(kept) != state for kept, state in self._kept.values()):
            return True
        if "numpy.random" not in sys.modules:
            return False
        twin = self._numpy_twin
        return twin is None or bool(sys.modules["numpy.random"].random() != twin.random())

    def state(self) -> dict[object, tuple[str, object]]:
        """For each source, its name and its state."""
        found: dict[object, tuple[str, object]] = {
            SYSTEM: (SYSTEM, self._system_reads + len(self._unseeded)),
            GLOBAL_RANDOM: (GLOBAL_RANDOM, random.getstate()),
        }
        if self._numpy_twin is not None:
            found[NUMPY_RANDOM] = NUMPY_RANDOM, state_of(sys.modules["numpy.random"])
        return found | {key: (KEPT, state_of(kept)) for key, (kept, _) in self._kept.items()}

    def source_used_by(self, action: Callable[[], object]) -> object | None:
        """The key of the outside source that `action` draws from. Seeding it first is allowed."""
        runs = []
        for _ in range(2):
            self.reset()
            before = self.state()
            result = action()
            runs.append((before, self.state(), result, self._stirred))
        self.reset()
        (before, after, result, stirred), (_, after_again, result_again, _) = runs
        for source in before:
            # A generator that was seeded ends in the same state wherever it started.
            seeded = after[source] == after_again[source] and result == result_again
            if after[source] != before[source] and (source == SYSTEM or not seeded):
                return source
        return SYSTEM if stirred and result != result_again else None
