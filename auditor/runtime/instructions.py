"""Questions that only a function's instructions can answer, as it may have no source text.

Instructions differ between Pythons. So each answer lists those that are known to be harmless, and
takes any other for the worst. A Python that we have not met can cost time or a proof, but can
never give a wrong one.
"""

import dis
import functools
from collections.abc import Iterator
from types import CodeType
from typing import Any

_ONLY_WRITES = {"STORE_FAST", "DELETE_FAST"}
_ON_AN_ATTRIBUTE = {"LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR", "DELETE_ATTR"}
_CALLS = {"CALL", "CALL_KW"}


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def _naming(code: CodeType, name: str) -> set[str]:
    """The kinds of instruction that name `name`, other than as a constant."""
    return {
        step.opname
        for step in dis.get_instructions(code)
        if step.opcode not in dis.hasconst
        and name in (step.argval if isinstance(step.argval, tuple) else (step.argval,))
    }


@functools.cache
def _shows_each_read() -> bool:
    """Whether `dis` names the variable here, also where Python joins two instructions into one."""
    probes = [lambda a, x: x, lambda a, x: (a, x), lambda a, x: (x, a), lambda a, x: ((a := 1), x)]  # noqa: F841
    return all(_naming(probe.__code__, "x") - _ONLY_WRITES for probe in probes)


def may_read_local(code: CodeType, name: str) -> bool:
    if name in code.co_cellvars or not _shows_each_read():
        return True
    return bool(_naming(code, name) - _ONLY_WRITES - _ON_AN_ATTRIBUTE)


def may_name_global(code: CodeType, name: str) -> bool:
    """Whether it uses `name` as anything but an attribute."""
    if name not in code.co_names:
        return False
    found = _naming(code, name)
    return not found or not found <= _ON_AN_ATTRIBUTE


def _kinds(code: CodeType) -> set[str]:
    return {step.opname for each in nested(code) for step in dis.get_instructions(each)}


@functools.cache
def _telltales(text: str, without: str) -> set[str]:
    """The kinds of instruction that this Python uses for one expression, and not for another."""
    return _kinds(compile(text, "", "eval")) - _kinds(compile(without, "", "eval"))


def _may_have(code: CodeType, *contrasts: tuple[str, str]) -> bool:
    kinds = {step.opname for step in dis.get_instructions(code)}
    telltales = (_telltales(*contrast) for contrast in contrasts)
    return any(not each or not each.isdisjoint(kinds) for each in telltales)


@functools.lru_cache(maxsize=1024)
def has_an_import(code: CodeType) -> bool:
    return any("IMPORT" in kind for kind in _kinds(code))


def may_write_a_set(code: CodeType) -> bool:
    return _may_have(code, ("{a, b}", "[a, b]"), ("{a for a in b}", "[a for a in b]"))


def may_format_text(code: CodeType) -> bool:
    return _may_have(code, ("f'{a}'", "a"), ("f'{a:{b}}'", "a, b, ''"))


def constants(code: CodeType) -> list[Any]:
    """The constants that its text spells out, and perhaps more.

    The compiler adds the names of keyword arguments and of annotated parameters. It places them at
    the whole call or definition, where a definition also has the values of its defaults.
    """
    steps = list(dis.get_instructions(code))
    placed = [step for step in steps if step.positions and step.positions.end_col_offset]
    holders = {"BUILD_MAP"} if code.co_name == "__annotate__" else _CALLS  # from Python 3.14 on
    calls = {step.positions for step in placed if step.opname in holders}
    definitions = {step.positions for step in placed if step.opname == "MAKE_FUNCTION"}
    parameters = {"return", *(name for each in nested(code) for name in each.co_varnames)}

    def is_added(step: dis.Instruction) -> bool:
        first = step.argval[0] if isinstance(step.argval, tuple) and step.argval else step.argval
        return step.positions in calls or (step.positions in definitions and first in parameters)

    return [step.argval for step in steps if step.opcode in dis.hasconst and not is_added(step)]
