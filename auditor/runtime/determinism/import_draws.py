"""Noticing that a user's file draws random numbers as it loads."""

import contextlib
import traceback
from collections.abc import Iterator
from types import FrameType

from auditor.runtime.determinism.entropy import NUMPY_RANDOM, SYSTEM, global_generators
from auditor.runtime.determinism.system_entropy import SystemEntropy, module_of
from auditor.runtime.generators import state_of
from auditor.runtime.source import is_library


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
