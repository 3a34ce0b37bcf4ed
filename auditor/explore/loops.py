"""Reading the filter at the top of a loop from its bytecode.

In `for j in prefs[i]: if j in free: ...` a pass whose test fails has no effect, so the order of
the failing options need not be decided. A `Filter` tells which options those are. It knows a few
instructions that have no side effect on plain containers of integers. Any other instruction
counts as the loop's body, and any other kind of value turns the filter off.
"""

import dis
import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import CodeType, FrameType
from typing import Any

from auditor.model.source import REFLECTION

# Bytecode changes from one Python to the next. On any other, loops are just read in full.
_KNOWN_PYTHON = sys.implementation.name == "cpython" and (3, 11) <= sys.version_info[:2] <= (3, 13)
_SCALARS = frozenset({int, bool, type(None)})
_CONTAINERS = frozenset({set, frozenset, list, tuple, dict})
_IDLE = frozenset({"NOP", "EXTENDED_ARG"})
_JUMPS = frozenset({"JUMP_BACKWARD", "JUMP_FORWARD"})
_ENDS = frozenset({"RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE"})
_CONDITIONS = {"TRUE": "{}", "FALSE": "not {}", "NONE": "{} is None", "NOT_NONE": "{} is not None"}
_MOST_BRANCHES = 6


@dataclass(frozen=True)
class Filter:
    #: The local variables that the test reads, besides the loop's own.
    reads: tuple[str, ...]
    #: From the options and those variables to the mask of options that reach the body.
    test: Callable[..., int]
    #: Whether the loop's variable can be read after the last pass.
    outlives: bool

    def passing(self, frame: FrameType, options: list[int]) -> int | None:
        """The options that would reach the body now, or `None` if that cannot be told safely."""
        variables = frame.f_locals
        try:
            values = [variables[name] for name in self.reads]
            return self.test(options, *values) if all(map(_is_plain, values)) else None
        except (LookupError, TypeError):
            return None


def _is_plain(value: Any) -> bool:
    kind = type(value)
    if kind not in _CONTAINERS:
        return kind in _SCALARS or kind is range
    return _SCALARS.issuperset(map(type, [*value, *value.values()] if kind is dict else value))


def starts_loop(frame: FrameType) -> bool:
    """Whether the iterator being made goes straight to a `for`, so that nothing else sees it."""
    return _KNOWN_PYTHON and frame.f_code.co_code[frame.f_lasti] == dis.opmap["GET_ITER"]


_FILTERS: dict[tuple[int, int], tuple[CodeType, Filter | None]] = {}


def filter_at(frame: FrameType) -> Filter | None:
    """The filter of the loop that `frame` is advancing, if it has one."""
    code, offset = frame.f_code, frame.f_lasti
    known = _FILTERS.get((id(code), offset))
    if known is None:  # holding the code keeps its id from being used again
        known = _FILTERS[id(code), offset] = code, _Loop(code, offset).filter()
    return known[1]


class _Loop:
    def __init__(self, code: CodeType, offset: int) -> None:
        self._code = code
        self._steps = list(dis.get_instructions(code))
        self._at = {step.offset: place for place, step in enumerate(self._steps)}
        # Once an instruction is specialised, the offset may lie in the cache that follows it.
        self._head = self._at[max(start for start in self._at if start <= offset)]
        self._variable = ""
        self._reads: list[str] = []
        self._skips = False

    def filter(self) -> Filter | None:
        steps, head = self._steps, self._head
        if steps[head].opname != "FOR_ITER" or REFLECTION & set(self._code.co_names):
            return None
        store = steps[head + 1]
        if store.opname == "STORE_FAST":
            self._variable, stack = store.argval, []
        elif store.opname == "STORE_FAST_LOAD_FAST":
            self._variable = store.argval[0]
            stack = [self._name(store.argval[1])]
        else:
            return None
        reaches = self._reaches_body(head + 2, stack, _MOST_BRANCHES)
        if not self._skips:
            return None
        names = "".join(f", v{number}" for number in range(len(self._reads)))
        # The text holds only our own names and operators, and the reprs of integers.
        test = eval(f"lambda options{names}: sum([1 << x for x in options if {reaches}])", {})
        return Filter(tuple(self._reads), test, self._is_read_later())

    def _name(self, variable: str) -> str:
        if variable == self._variable:
            return "x"
        if variable not in self._reads:
            self._reads.append(variable)
        return f"v{self._reads.index(variable)}"

    def _reaches_body(self, place: int, stack: list[str], branches: int) -> str:
        """An expression for whether control, from here, does anything before the next pass."""
        for _ in self._steps:  # bounded, as jumps may form a cycle
            if place == self._head and not stack:
                self._skips = True
                return "False"
            step = self._steps[place]
            name, place = step.opname, place + 1
            if name in _JUMPS:
                place = self._at[step.argval]
            elif name.startswith("POP_JUMP") and stack and branches:
                taken = _CONDITIONS[name.partition("_IF_")[2]].format(stack.pop())
                jump = self._reaches_body(self._at[step.argval], stack.copy(), branches - 1)
                return f"({jump} if {taken} else {self._reaches_body(place, stack, branches - 1)})"
            elif name not in _IDLE and not self._evaluate(step, stack):
                break
        return "True"

    def _evaluate(self, step: dis.Instruction, stack: list[str]) -> bool:
        name, value = step.opname, step.argval
        if name in ("LOAD_FAST", "LOAD_DEREF", "LOAD_FAST_LOAD_FAST"):
            stack += map(self._name, value if isinstance(value, tuple) else [value])
        elif name == "LOAD_CONST" and _is_plain(value):
            stack.append(f"({value!r})")
        elif name in ("TO_BOOL", "UNARY_NOT") and stack:
            stack.append(f"({'bool' if name == 'TO_BOOL' else 'not '}({stack.pop()}))")
        elif (form := _binary(step)) and len(stack) >= 2:
            stack[-2:] = [form.format(*stack[-2:])]
        else:
            return False
        return True

    def _is_read_later(self) -> bool:
        """Whether some path from the loop's end, or from a handler, loads the variable."""
        handlers = getattr(dis.Bytecode(self._code), "exception_entries", None)
        if handlers is None:
            return True
        pending = [
            self._at[self._steps[self._head].argval],
            *(self._at[h.target] for h in handlers),
        ]
        seen = set()
        while pending:
            place = pending.pop()
            if place in seen or place == len(self._steps):
                continue
            seen.add(place)
            step = self._steps[place]
            named = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            if step.opname.startswith("STORE_FAST") and named[0] == self._variable:
                continue
            if "LOAD_FAST" in step.opname and self._variable in named:
                return True
            if step.opcode in dis.hasjrel:
                pending.append(self._at[step.argval])
            if step.opname not in _JUMPS | _ENDS:
                pending.append(place + 1)
        return False


def _binary(step: dis.Instruction) -> str | None:
    if step.opname == "CONTAINS_OP":
        return "({} not in {})" if step.arg else "({} in {})"
    if step.opname == "COMPARE_OP" and step.argval in dis.cmp_op:
        return f"({{}} {step.argval} {{}})"
    return "{}[{}]" if step.opname == "BINARY_SUBSCR" else None
