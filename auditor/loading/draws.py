"""Noticing that a user's file draws random numbers as it loads."""

import contextlib
import os
import random
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

from auditor.model.entropy import (
    GLOBAL_RANDOM,
    NUMPY_RANDOM,
    SYSTEM,
    hook_system,
    is_incidental,
    state_of,
)
from auditor.model.source import is_library


def _is_the_users(frame: FrameType | None) -> bool:
    """Whether system entropy is read for the user's code, and not for a library's own import."""
    if is_incidental(frame):
        return False
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return frame is not None and not is_library(frame.f_code.co_filename)


def _states() -> dict[str, object]:
    states: dict[str, object] = {GLOBAL_RANDOM: random.getstate()}
    if numpy_random := sys.modules.get("numpy.random"):
        states[NUMPY_RANDOM] = state_of(numpy_random)
    return states


@contextlib.contextmanager
def noting_draws() -> Iterator[dict[str, object]]:
    """Gives a dict, which by the end has each source that the block drew on, with its last state.

    Two loads leave equal dicts only if they seeded all that they drew on.
    """
    used: dict[str, object] = {}
    urandom, seed = os.urandom, random.Random.seed

    def noted_urandom(size: int, /) -> bytes:
        if _is_the_users(sys._getframe(1)):
            used[SYSTEM] = object()
        return urandom(size)

    def noted_seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
        if a is None and _is_the_users(sys._getframe(1)):
            used[SYSTEM] = object()
        seed(generator, a, version)

    before = _states()
    hook_system(noted_urandom, noted_seed)
    try:
        yield used
    finally:
        hook_system(urandom, seed)
    used.update({name: state for name, state in _states().items() if state != before.get(name)})
    if NUMPY_RANDOM in used and NUMPY_RANDOM not in before:
        # It was only just imported. If it was not used, it is where a new one starts.
        numpy_random = sys.modules["numpy.random"]
        if numpy_random.get_state()[2] == numpy_random.RandomState().get_state()[2]:
            del used[NUMPY_RANDOM]
