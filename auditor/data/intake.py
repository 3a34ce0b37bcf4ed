"""One attempt to read some data: what was asked for, what was assumed, and what is wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from auditor.data.instance import Instance
from auditor.evidence.names import Names
from auditor.model.calls import Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.problem import MOST_AGENTS, Problem, Size
from auditor.model.problems import TwoSided
from auditor.model.weights import Weights

MOST_TOLD = 100


def some(names: Sequence[str], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(name[:60] for name in names[:most]) + more


def within_limit(count: int, what: str = "agents") -> None:
    if count > MOST_AGENTS:
        raise TooLarge(f"it has more than the limit of {MOST_AGENTS:,} {what}")


class TooLarge(UsageError):
    """No other layout would help."""


@dataclass
class Intake:
    problem: Problem
    complete: bool = False
    k: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    _mistakes: tuple[tuple[int, str], ...] = ()
    _untold: int = 0
    _completed: tuple[str, ...] = ()

    @cached_property
    def has_items(self) -> bool:
        if type(self.problem).items is Problem.items:
            return False
        # Whether a problem has items does not depend on its size, so any size that it takes tells.
        tried = (Size(n, k, self.params) for n in range(2, 61) for k in self._ks(n, n))
        size = next(filter(self.problem.allows, tried), None)
        return size is None or self.problem.items(size) > 0

    @property
    def has_sides(self) -> bool:
        return isinstance(self.problem, TwoSided)

    @property
    def lists_differ(self) -> bool:
        """Whether sound rows may leave out items that other rows have."""
        return self.complete or type(self.problem).options is not Problem.options

    @property
    def option(self) -> str:
        return "item" if self.has_items else "agent"

    def _ks(self, n: int, items: int) -> list[int | None]:
        return [self.k, *([items] if items else []), *self.problem.ks(n)]

    def market(self, names: Names) -> Market:
        """A market that says who ranks what. Any `k` that gives the right items serves for that."""
        n, items, problem = len(names.agents), len(names.items), self.problem
        within_limit(n)
        within_limit(items, "items")
        for k in self._ks(n, items):
            size = Size(n, k, self.params)
            if problem.allows(size) and problem.items(size) == items:
                return Market(problem, size)
        found = f"it has {n} agent{'s' * (n != 1)} ({some(names.agents)})"
        found += f" and {items} item{'s' * (items != 1)}" if self.has_items else ""
        self.mistake(0, f"{found}, and {problem._why_not(Size(n))}")
        raise self.refusal()

    def note(self, text: str) -> None:
        self.notes += (text,)

    def mistake(self, row: int, text: str, more: int = 0) -> None:
        """`row` is 0 if there is none to name. `more` counts others of the same kind."""
        self._untold += more
        if len(self._mistakes) < MOST_TOLD:
            self._mistakes += ((row, text),)
        else:
            self._untold += 1

    def refusal(self) -> UsageError:
        ordered = sorted(self._mistakes, key=lambda mistake: mistake[0])
        lines = [f"row {row}: {text}" if row else text for row, text in ordered]
        if len(lines) == 1 and not self._untold:
            return UsageError(lines[0])
        headline = f"it has {len(lines) + self._untold:,} mistakes:"
        more = [f"and {self._untold:,} more"] if self._untold else []
        return UsageError("\n  ".join([headline, *lines, *more]))

    def is_mistaken(self, row: int) -> bool:
        return any(mistake[0] == row for mistake in self._mistakes)

    def stop_if_mistaken(self) -> None:
        if self._mistakes:
            raise self.refusal()

    def whole_ranking(
        self, row: int, agent: str, ranking: list[int], missing: list[int], names: Names
    ) -> tuple[int, ...]:
        """`ranking` with the options that it leaves out, which is a mistake unless asked for."""
        if missing and self.complete:
            self._completed += (agent,)
        elif missing:
            left_out = some([names.options[option] for option in missing])
            fault = f"is incomplete: it leaves out {left_out}" if ranking else "is empty"
            self.mistake(row, f"the list of {agent} {fault} (--complete fills it in file order)")
        return (*ranking, *missing)

    def instance(
        self, layout: str, names: Names, market: Market, profile: Rankings, weights: Weights | None
    ) -> Instance:
        self.stop_if_mistaken()
        params = {"k": market.size.k} if market.items and market.size.k == market.items else {}
        return Instance(names, profile, weights, layout, self._completed, self.notes, params)
