"""Reading from the caller's bytecode what becomes of the value that a call is about to return."""

import dis
import functools
from types import CodeType, FrameType

_PUSHES = ("LOAD_FAST", "LOAD_CONST", "LOAD_GLOBAL", "LOAD_DEREF", "PUSH_NULL", "EXTENDED_ARG")
# Each of these takes at least one value from the stack, and leaves at least one.
_COMBINES = ("LOAD_ATTR", "LOAD_METHOD", "BINARY_SUBSCR", "BINARY_OP", "PRECALL", "CALL")


@functools.lru_cache(maxsize=4096)
def _consumer(code: CodeType, offset: int) -> str | None:
    steps = list(dis.get_instructions(code))
    at = sum(step.offset <= offset for step in steps)
    at += steps[at - 1].opname == "PRECALL"  # once warm, Python 3.11 makes some calls from there
    above = 0  # values on the stack above the one that is followed
    for step in steps[at:]:
        if (step.opname, above) in (("COMPARE_OP", 0), ("COMPARE_OP", 1), ("RETURN_VALUE", 0)):
            return step.opname
        before, above = above, above + dis.stack_effect(step.opcode, step.arg)
        if step.opname not in _PUSHES and not (step.opname in _COMBINES and min(before, above) > 0):
            break
    return None


def only_compares(frame: FrameType, trusted: str) -> bool:
    """Whether the value goes straight into a comparison, or to code in the file `trusted`."""
    if frame.f_code.co_filename == trusted:
        return True
    consumer = _consumer(frame.f_code, frame.f_lasti)
    if consumer == "RETURN_VALUE":
        return frame.f_back is not None and frame.f_back.f_code.co_filename == trusted
    return consumer == "COMPARE_OP"
