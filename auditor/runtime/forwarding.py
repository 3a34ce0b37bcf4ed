"""Stand-ins for values not decided yet. Whatever one cannot answer lazily, it asks the value."""

import math
import operator
from collections.abc import Callable, MutableSequence
from typing import Any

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


def _has(real: type, operation: str) -> bool:
    # Not `hasattr`, which would also find the operators of `type`, such as `list | None`.
    return any(vars(kind).get(f"__{operation}__") for kind in real.__mro__)


def forward(standin: type, real: type) -> None:
    """Give `standin` each operator and attribute of `real` that it lacks, by way of `_force()`."""

    def plain(action: Callable[..., Any]) -> Callable[..., Any]:
        return lambda self, *rest: action(self._force(), *rest)

    def reflected(action: Callable[..., Any]) -> Callable[..., Any]:
        def method(self: Any, other: Any) -> Any:
            # Python asks us before it tries `items += standin` in place, and an answer would leave
            # `items` unchanged. Without one, `+=` works as it should and a bare `+` fails openly.
            if isinstance(other, MutableSequence):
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
