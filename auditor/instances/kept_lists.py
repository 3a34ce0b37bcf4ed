"""The arguments that stay the same from call to call.

Each call must get them unchanged. In a large market, copying them costs far more than most rules
do. So there the lists are kept, and any work in which one was changed is done again on copies.
"""

import operator
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from auditor.model.calls import Rankings
from auditor.model.rankings import Ranking
from auditor.runtime.rule import Rule

T = TypeVar("T")

#: A profile with fewer entries than this, over all its lists, is copied for each call.
FEWEST_TO_KEEP = 20_000

_CHANGING = (
    *("append", "clear", "extend", "insert", "pop", "remove", "reverse", "sort"),
    *("__delitem__", "__iadd__", "__imul__", "__setitem__"),
)


class _Kept(Ranking):
    """A real list that tells when it is changed, even if the change is later undone."""

    __slots__ = ()
    was_changed = False

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Ranking, (list(self),)


def _telling(name: str) -> Callable[..., Any]:
    def method(*arguments: Any, **keywords: Any) -> Any:
        _Kept.was_changed = True
        return getattr(list, name)(*arguments, **keywords)

    return method


for _name in _CHANGING:
    setattr(_Kept, _name, _telling(_name))


class _Changed(Exception):
    """A kept list is no longer what the profile says."""


class Arguments:
    """A profile as a rule receives it. It is filled in the worker that uses it."""

    def __init__(self, rule: Rule, profile: Rankings) -> None:
        self.profile = profile
        self.are_kept = sum(map(len, profile)) >= FEWEST_TO_KEEP and not rule.source.inspects_types
        self._rule = rule
        self._kept: list[Any] = []
        self._originals: list[Any] = []
        #: The entries that can be changed without telling, and so are made for each call.
        self._remade: list[int] = []
        self._uses = self._uses_checked = 0

    def entries(self) -> list[Any]:
        makers, profile = self._rule.makers, self.profile
        if not self.are_kept:
            return list(map(operator.call, makers, profile))
        if not self._kept:
            self._keep()
        if _Kept.was_changed or (self._uses == 1 and not self._are_intact()):
            raise _Changed
        self._uses += 1
        entries = self._kept.copy()
        for slot in self._remade:
            entries[slot] = makers[slot](profile[slot])
        return entries

    def _keep(self) -> None:
        _Kept.was_changed = False
        self._originals = list(map(operator.call, self._rule.makers, self.profile))
        self._kept = [_Kept(e) if type(e) is Ranking else e for e in self._originals]
        self._remade = [s for s, e in enumerate(self._kept) if not isinstance(e, _Kept | Hashable)]

    def _are_intact(self) -> bool:
        """Compiled code, such as `heapq`, changes a list without calling its methods."""
        is_unused, self._uses_checked = self._uses == self._uses_checked, self._uses
        return is_unused or (not _Kept.was_changed and self._kept == self._originals)

    def unchanged(self, action: Callable[[], T]) -> T:
        """What `action` returns or raises when each of its calls gets the lists unchanged."""
        if self.are_kept:
            try:
                result = action()
                if self._are_intact():
                    return result
            except _Changed:
                pass
            except Exception:
                if self._are_intact():
                    raise
            self.are_kept = False
        return action()
