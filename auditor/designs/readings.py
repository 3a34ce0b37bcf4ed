"""A property's answer holds on every profile that agrees in the entries that it has read."""

from collections.abc import Callable, Sequence
from typing import Any

from auditor.claims.properties.base import Property
from auditor.model.calls import Rankings


class _Entries(Sequence[Any]):
    """A profile as a mechanism receives it, which notes what is read of it."""

    def __init__(self, entries: list[Any]) -> None:
        self._entries = entries
        self.read: list[int | slice] = []

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, at: Any) -> Any:
        found = self._entries[at]
        if at not in self.read:
            self.read.append(at)
        return found


class Readings:
    """The answers for one outcome, as a tree. A node says which entry is read next."""

    def __init__(self, claim: Property, summary: Any, on_asking: Callable[[], None]) -> None:
        self._claim, self._summary, self._on_asking = claim, summary, on_asking
        self._root: dict[Any, Any] = {}

    def fails_on(self, profile: Rankings) -> bool:
        node = self._root.get(None)
        while type(node) is tuple:
            node = node[1].get(profile[node[0]])
        if node is not None:
            return bool(node)
        self._on_asking()
        entries = _Entries(self._claim.market.arguments(profile))
        fails = self._claim.fails_on(entries, self._summary)
        if len(entries.read) < len(profile):  # otherwise it would serve no other profile
            branches, key = self._root, None
            for at in entries.read:
                branches, key = branches.setdefault(key, (at, {}))[1], profile[at]
            branches[key] = fails
        return fails
