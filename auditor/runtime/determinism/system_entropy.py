"""Counting the reads of the system's entropy, from which unseeded generators start."""

import os
import random
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

_GO_BETWEENS = ("random", "secrets", __name__)


def module_of(frame: FrameType | None) -> str | None:
    return frame.f_globals.get("__name__") if frame else None


class SystemEntropy:
    """From `hook` to `unhook`, notes each read for which `counts(the frame that asked)` holds."""

    def __init__(self, counts: Callable[[FrameType], bool]) -> None:
        self._counts = counts
        self._reads = 0
        # Generators that were made without a seed. One that is given a seed later does not count.
        self._standard: dict[int, random.Random] = {}
        self._numpy: list[Any] = []
        self._twister: _Twister | None = None
        #: Whether there was any read at all, even one that does not count.
        self.was_read = False

    def count(self) -> int:
        unseeded = sum(bits.seed_seq is not None for bits in self._numpy)
        return self._reads + len(self._standard) + unseeded

    def clear(self) -> None:
        self._reads, self._standard, self._numpy, self.was_read = 0, {}, [], False

    def hook(self) -> None:
        self._real = urandom, seed = os.urandom, random.Random.seed

        def noted_urandom(size: int, /) -> bytes:
            if not (self._twister and self._twister.is_busy):
                self._reads += self._note()
            return urandom(size)

        def noted_seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
            if a is not None:
                self._standard.pop(id(generator), None)
            elif self._note():
                self._standard[id(generator)] = generator
            seed(generator, a, version)

        _replace(noted_urandom, noted_seed)
        self.hook_numpy()

    def hook_numpy(self) -> None:
        """Call this again whenever numpy may have been imported since."""
        legacy: Any = sys.modules.get("numpy.random.mtrand")
        if self._twister is None and hasattr(legacy, "_MT19937"):
            legacy._MT19937 = self._twister = _Twister(legacy._MT19937, self._note_numpy)

    def unhook(self) -> None:
        _replace(*self._real)
        if self._twister:
            vars(sys.modules["numpy.random.mtrand"])["_MT19937"] = self._twister.real

    def _note_numpy(self, bits: Any) -> None:
        if self._note():
            self._numpy.append(bits)

    def _note(self) -> bool:
        self.was_read = True
        frame: FrameType | None = sys._getframe()
        while frame and module_of(frame) in _GO_BETWEENS:
            frame = frame.f_back
        return frame is not None and self._counts(frame)


class _Twister:
    """Stands for the class of the bits behind a `RandomState`.

    Even `RandomState(3)` starts them from the system, and seeds them afterwards. Should numpy stop
    making them here, that read is counted, which can cost a proof but cannot give one.
    """

    def __init__(self, real: Any, made: Callable[[Any], None]) -> None:
        self.real = real
        self._made = made
        self.is_busy = False

    def __call__(self, *seed: Any) -> Any:
        self.is_busy = True
        try:
            bits = self.real(*seed)
        finally:
            self.is_busy = False
        self._made(bits)
        return bits

    def __instancecheck__(self, value: object) -> bool:
        return isinstance(value, self.real)


def _replace(urandom: Callable[[int], bytes], seed: Callable[..., None]) -> None:
    os.urandom = random._urandom = urandom  # type: ignore[attr-defined]
    random.Random.seed = seed  # type: ignore[method-assign]
