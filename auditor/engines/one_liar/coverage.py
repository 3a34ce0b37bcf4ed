"""What a search has covered so far, and the scopes that span several of its tasks."""

from collections.abc import Iterable
from typing import Any

from auditor.engines.one_liar.sweep import Scope, Seen, SweepTask, Swept, is_suspect
from auditor.engines.tree.leaves import covered_text
from auditor.model.exact import frozen
from auditor.model.orders import order_of
from auditor.search.walk import Part

_WHOLE = 10**15  # shares are saved as whole parts of this


class Coverage:
    def __init__(self, saved: Any = None) -> None:
        """Start afresh, or from what `to_json` gave."""
        tasks, scopes = frozen(saved) if saved else ([(((), 0), _WHOLE, None, ())], ())
        self.first_tasks = [
            SweepTask(Part(*part), share / _WHOLE, scope and Scope(*scope), _seen(seen))
            for part, share, scope, seen in tasks
        ]
        self._sweeps = {task.part: task.share for task in self.first_tasks if task.scope is None}
        self._open: dict[Scope, Seen] = {Scope(*scope): _seen(seen) for scope, seen in scopes}
        self._suspects: set[Scope] = set()

    def absorb(self, task: SweepTask, swept: Swept) -> list[SweepTask] | None:
        """The tasks that follow from a finished one, or `None` if it found a lead."""
        if swept.lead:
            return None
        if task.scope is not None:
            return swept.rest
        del self._sweeps[task.part]
        self._sweeps |= {rest.part: rest.share for rest in swept.rest}
        for scope, seen in swept.open.items():
            self._open[scope] = self._open.get(scope, frozenset()) | seen
        # A scope that has been entered is complete once no part is left at or below its top.
        above = {part.path[:depth] for part in self._sweeps for depth in range(len(part.path) + 1)}
        for scope in [s for s in self._open if s.path not in above and s not in self._suspects]:
            if is_suspect(self._open[scope]):
                self._suspects.add(scope)
            else:
                del self._open[scope]
        if self._sweeps:
            return swept.rest
        suspects, self._open = self._open, {}
        return [SweepTask(Part(scope.path), 0.0, scope, seen) for scope, seen in suspects.items()]

    def text(self) -> str:
        covered = 1 - sum(self._sweeps.values())
        if not self._sweeps:
            done = "every run made, but not every lie compared,"
        else:
            done = covered_text(covered)
        return f"{done} and no manipulation found"

    def to_json(self, unfinished: Iterable[SweepTask]) -> Any:
        tasks = [[t.part, round(t.share * _WHOLE), t.scope, _listed(t.seen)] for t in unfinished]
        return [tasks, [[scope, _listed(seen)] for scope, seen in self._open.items()]]


def _listed(seen: Seen) -> list[Any]:
    return [[order.above, share] for order, share in seen]


def _seen(listed: Any) -> Seen:
    return frozenset((order_of(above), share) for above, share in listed)
