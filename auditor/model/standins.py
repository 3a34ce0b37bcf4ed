"""Stand-ins for values not decided yet. Whatever one cannot answer lazily, it asks the value."""

import dis
import math
import operator
import sys
from collections.abc import Callable, MutableSequence
from types import FrameType
from typing import Any

_BARE = {
    bytes([step.opcode, step.arg or 0])
    for step in dis.get_instructions(lambda a, b: (a + b, a * b))
    if step.opname == "BINARY_OP"
}

_BINARY: dict[str, Callable[..., Any]] = {
    name: getattr(operator, f"__{name}__")
    for name in "add sub mul truediv floordiv mod lshift rshift and or xor".split()  # noqa: SIM905
} | {"pow": pow, "divmod": divmod}

_OTHER: dict[str, Callable[..., Any]] = {
    name: getattr(operator, name)
    for name in "eq ne lt le gt ge neg pos abs invert index getitem setitem delitem contains".split()  # noqa: E501, SIM905
} | {
    "bool": bool,
    "ceil": math.ceil,
    "dir": dir,
    "float": float,
    "floor": math.floor,
    "format": format,
    "hash": hash,
    "int": int,
    "iter": iter,
    "len": len,
    "repr": repr,
    "reversed": reversed,
    "round": round,
    "sizeof": lambda value: value.__sizeof__(),
    "str": str,
    "trunc": math.trunc,
}


def _is_bare_operator(frame: FrameType) -> bool:
    instruction = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2]
    return instruction in _BARE


def _has(real: type, operation: str) -> bool:
    # Not `hasattr`, which would also find the operators of `type`, such as `list | None`.
    return any(vars(kind).get(f"__{operation}__") for kind in real.__mro__)


def forward(standin: type, real: type) -> None:
    """Give `standin` each operator and attribute of `real` that it lacks, by way of `_force()`."""

    def plain(action: Callable[..., Any]) -> Callable[..., Any]:
        return lambda self, *rest: action(self._force(), *rest)

    def reflected(action: Callable[..., Any]) -> Callable[..., Any]:
        def method(self: Any, other: Any) -> Any:
            # Python asks us before it tries `items += standin` in place. Answering with a new
            # list would leave the old one unchanged, so only a bare `+` or `*` is answered.
            if isinstance(other, MutableSequence) and not _is_bare_operator(sys._getframe(1)):
                return NotImplemented
            return action(other, self._force())

        return method

    known = {name: action for name, action in (_BINARY | _OTHER).items() if _has(real, name)}
    methods: dict[str, Any] = {f"__{name}__": plain(action) for name, action in known.items()}
    methods |= {f"__r{name}__": reflected(known[name]) for name in known.keys() & _BINARY}
    for name in dir(real):
        if not name.startswith("_"):
            methods[name] = property(plain(operator.attrgetter(name)))
    for name, method in methods.items():
        if name not in vars(standin):
            setattr(standin, name, method)
    if "__reduce_ex__" not in vars(standin):
        standin.__reduce_ex__ = lambda self, _: (real, (self._force(),))  # type: ignore[assignment, method-assign, misc]
    standin.__array__ = _as_array  # type: ignore[attr-defined]


def _as_array(self: Any, dtype: Any = None, copy: Any = None) -> Any:
    import numpy

    return numpy.array(self._force(), dtype=dtype)
