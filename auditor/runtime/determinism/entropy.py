"""Noticing randomness that does not come from `rng` or `seed`, in a call or as a file loads.

Only workers make an `Entropy`, since it reseeds the global generators and wraps `os.urandom`.
"""

import contextlib
import os
import random
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from types import FrameType
from typing import Any

from auditor.runtime.determinism.system_entropy import SystemEntropy, module_of
from auditor.runtime.draws.global_random import NUMPY, STANDARD
from auditor.runtime.generators import state_of
from auditor.runtime.source import is_library

GLOBAL_RANDOM = "the global `random` module"
NUMPY_RANDOM = "numpy's global generator"
KEPT = "a generator that keeps state between calls"
SYSTEM = "an unseeded generator"
_GLOBAL = {GLOBAL_RANDOM: STANDARD, NUMPY_RANDOM: NUMPY}
# What these draw is nearly always just a name, so it is a fault only if an outcome changes.
_MAKE_NAMES = ("tempfile", "uuid")


def global_generators() -> dict[str, Any]:
    found = {GLOBAL_RANDOM: vars(random)["_inst"]}
    if hasattr(legacy := sys.modules.get("numpy.random.mtrand"), "_rand"):
        found[NUMPY_RANDOM] = vars(legacy)["_rand"]
    return found


def _was_redirected(source: object) -> bool:
    return any(source == name and each.was_redirected for name, each in _GLOBAL.items())


def complaint(name: str) -> str:
    """The fault's message, for the source of randomness that has this name."""
    advice = "take an `rng` parameter"
    if _was_redirected(name):
        name += " in a way that --global-random cannot redirect"
    elif name in _GLOBAL:
        advice += ", or use --global-random"
    return f"it is not deterministic: it draws from {name}; {advice}"


def _in_batches(twin: Any) -> Iterator[float]:
    """numpy takes as long for one number as for dozens."""
    while True:
        yield from twin.random(256).tolist()


class Entropy:
    """Keeps a twin of each global generator. One that was used is out of step with its twin."""

    def __init__(self) -> None:
        self._system = SystemEntropy(lambda frame: module_of(frame) not in _MAKE_NAMES)
        self._system.hook()
        self._twin = random.Random(0)
        self._draw, self._expect = random.random, self._twin.random
        self._numpy_twin: Any = None
        self._numpy_draw: Callable[[], float] | None = None
        self._kept: dict[int, tuple[Any, object]] = {}
        self._resets = os.getpid() << 8
        self.reset()

    def watch(self, generators: Sequence[Any]) -> None:
        """Also notice any use of these, which the mechanism keeps."""
        for generator in generators:
            if id(generator) not in self._kept:
                self._kept[id(generator)] = generator, state_of(generator)

    def forget(self) -> None:
        """Start afresh, for another mechanism."""
        self._kept.clear()
        self.reset()

    def reset(self) -> None:
        # A new seed each time, so that a mechanism which seeds them cannot land on ours.
        self._resets = seed = (self._resets + 1) % 2**32
        random.seed(seed)
        self._twin.seed(seed)
        if (numpy := global_generators().get(NUMPY_RANDOM)) is not None:
            self._system.hook_numpy()
            self._numpy_twin = self._numpy_twin or type(numpy)(0)
            self._numpy_twin.seed(seed)
            numpy.seed(seed)
            self._numpy_draw, self._numpy_expected = numpy.random, _in_batches(self._numpy_twin)
        for key, (generator, _) in self._kept.items():
            for _ in range(1 + seed % 2):
                generator.random()
            self._kept[key] = generator, state_of(generator)
        self._system.clear()

    def touched(self) -> bool:
        """Whether a source may have been used since `reset`. One look can cover many calls."""
        if self._system.was_read or self._draw() != self._expect():
            return True
        if self._kept and any(state_of(kept) != state for kept, state in self._kept.values()):
            return True
        if self._numpy_draw is None:
            return "numpy.random" in sys.modules
        return self._numpy_draw() != next(self._numpy_expected)

    def state(self) -> dict[object, tuple[str, object]]:
        """For each source, its name and its state."""
        found: dict[object, tuple[str, object]] = {SYSTEM: (SYSTEM, self._system.count())}
        found |= {name: (name, state_of(each)) for name, each in global_generators().items()}
        return found | {key: (KEPT, state_of(kept)) for key, (kept, _) in self._kept.items()}

    def source_used_by(self, action: Callable[[], object]) -> object | None:
        """The key of the outside source that `action` draws from. Seeding it first is allowed."""
        runs = []
        STANDARD.was_redirected = NUMPY.was_redirected = False
        for _ in range(2):
            self.reset()
            before = self.state()
            result = action()
            runs.append((before, self.state(), result, self._system.was_read))
        self.reset()
        (before, after, result, read_system), (_, after_again, result_again, _) = runs
        for source in before:
            # A generator that was seeded ends in the same state wherever it started.
            seeded = after[source] == after_again[source] and result == result_again
            # A seed that got past --global-random should have fixed the redirected draws.
            seeded = seeded and not _was_redirected(source)
            if after[source] != before[source] and (source == SYSTEM or not seeded):
                return source
        return SYSTEM if read_system and result != result_again else None


def _is_the_users(frame: FrameType) -> bool:
    """Whether entropy is read for the user's values, and not for a library's import or labels."""
    if module_of(frame) == "tempfile":
        return False
    callers = (each for each, _ in traceback.walk_stack(frame))
    if module_of(frame) == "uuid":
        asking = (each for each in callers if module_of(each) != "uuid")
    else:
        asking = (each for each in callers if each.f_code.co_name == "<module>")
    return (first := next(asking, None)) is not None and not is_library(first.f_code.co_filename)


def _states() -> dict[str, object]:
    return {name: state_of(generator) for name, generator in global_generators().items()}


@contextlib.contextmanager
def noting_draws() -> Iterator[dict[str, object]]:
    """Gives a dict, which by the end has each source that the block drew on, with its last state.

    Two loads leave equal dicts only if they seeded all that they drew on.
    """
    used: dict[str, object] = {}
    before, system = _states(), SystemEntropy(_is_the_users)
    system.hook()
    try:
        yield used
    finally:
        system.unhook()
    if system.count():
        used[SYSTEM] = object()
    used.update({name: state for name, state in _states().items() if state != before.get(name)})
    if NUMPY_RANDOM in used and NUMPY_RANDOM not in before:
        # It was only just imported. If it was not used, it is where a new one starts.
        generator = global_generators()[NUMPY_RANDOM]
        if generator.get_state()[2] == type(generator)().get_state()[2]:
            del used[NUMPY_RANDOM]
