"""One try at reading some data: what was asked for, what was assumed, and what is wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from auditor.data.hints import Hints
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.problem import MOST_AGENTS, MOST_VOTERS, Problem, Size, has_ability
from auditor.model.reports import REPORTS
from auditor.model.reports.space import ReportSpace
from auditor.model.traits import Traits, traits_of

MOST_LISTED = 100
#: Rows times columns, in a table or in a profile in which everyone ranks everything.
MOST_PLACES = 50_000_000


class WrongShape(UsageError):
    """The table does not have the shape of this layout at all."""


class Ambiguous(UsageError):
    """The data can be read in more than one way. The message names the option that settles it."""


class TooLarge(UsageError):
    """No other layout would help."""


def some(names: Sequence[str], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(name[:60] for name in names[:most]) + more


def within_limit(count: int, what: str = "agents", limit: int = MOST_VOTERS) -> None:
    if count > limit:
        raise TooLarge(f"it has more than the limit of {limit:,} {what}")


def within_places(rows: int, columns: int) -> None:
    within_limit(rows * columns, f"cells ({rows:,} rows of {columns:,})", MOST_PLACES)


@dataclass
class Intake:
    problem: Problem
    hints: Hints = field(default_factory=Hints)
    #: The kind of report that is wanted, or `None` for whatever the file holds.
    reports: str | None = None
    k: int | None = None
    params: Mapping[str, Any] = field(default_factory=dict)
    #: The items, if another file has named them all.
    items: tuple[str, ...] = ()
    #: What other files call the agents, folded. It tells which column names them.
    mentioned: frozenset[str] = frozenset()
    #: Whether the rows are schools' priorities, in which numbers are ranks unless headed otherwise.
    of_priorities: bool = False
    notes: tuple[str, ...] = ()
    #: Assumptions that may be the cause of the mistakes, and so are listed with them.
    doubts: tuple[str, ...] = ()
    mistakes: tuple[tuple[int, str], ...] = ()
    _unlisted: int = 0

    @cached_property
    def traits(self) -> Traits:
        return traits_of(self.problem)

    @property
    def kind(self) -> type[ReportSpace]:
        """If none is wanted, it is the base class, which asks for no particular form."""
        return REPORTS.get(self.reports or "", ReportSpace)

    @cached_property
    def has_items(self) -> bool:
        if not self.traits.may_have_items:
            return False
        # Whether a problem has items does not depend on its size, so any size that it takes tells.
        tried = (Size(n, k, self.params) for n in range(2, 61) for k in self._ks(n, n))
        size = next(filter(self.problem.allows, tried), None)
        return size is None or self.problem.items(size) > 0

    @property
    def has_sides(self) -> bool:
        return self.traits.has_sides

    @property
    def has_schools(self) -> bool:
        return self.traits.has_schools

    @property
    def is_election(self) -> bool:
        return (self.traits.is_public or has_ability(self.problem, "election")) and self.has_items

    @property
    def option(self) -> str:
        if self.of_priorities or self.has_schools:
            return "student" if self.of_priorities else "school"
        return "item" if self.has_items else "agent"

    def _ks(self, n: int, items: int) -> list[int | None]:
        """A problem is asked about no `k` at all only if its own `ks` say that it has none."""
        return [*filter(None, [self.k, items]), *self.problem.ks(n)]

    def within_limits(self, agents: int, items: int) -> None:
        within_limit(agents)
        if not self.of_priorities:
            what = "items" if self.has_items else "agents who rank one another"
            within_limit(items if self.has_items else agents, what, MOST_AGENTS)

    def market(self, names: Names, n: int, first_side: int | None = None) -> Market:
        """A market that says who ranks what. Any `k` that gives the right items serves for that."""
        items, problem = len(names.items), self.problem
        self.within_limits(n, items)
        sides = [None if 2 * first_side == n else first_side] if first_side is not None else []
        for k in sides or self._ks(n, items):
            size = Size(n, k, self.params)
            if problem.allows(size) and problem.items(size) == items:
                return Market(problem, size, self.reports)
        found = f"it has {n} {'agent' if n == 1 else 'agents'} ({some(names.agents)})"
        if self.has_items:
            found += f" and {items} {'item' if items == 1 else 'items'}"
        self.mistake(0, f"{found}, and {self.traits.why_not(Size(n))}")
        raise self.refusal()

    def note(self, text: str) -> None:
        self.notes += (text,)

    def doubt(self, text: str) -> None:
        self.note(text)
        self.doubts += (text,)

    def advise(self, text: str) -> None:
        """It is said only if there are mistakes."""
        if text not in self.doubts:
            self.doubts += (text,)

    def mistake(self, row: int, text: str, more: int = 0) -> None:
        """`row` is 0 if there is none to name. `more` counts others of the same kind."""
        self._unlisted += more
        if len(self.mistakes) < MOST_LISTED:
            self.mistakes += ((row, text),)
        else:
            self._unlisted += 1

    def refusal(self) -> UsageError:
        ordered = sorted(self.mistakes, key=lambda mistake: mistake[0])
        lines = [f"row {row}: {text}" if row else text for row, text in ordered]
        if len(lines) > 1 or self._unlisted:
            more = [f"and {self._unlisted:,} more"] if self._unlisted else []
            lines = [f"it has {len(lines) + self._unlisted:,} mistakes:", *lines, *more]
        return UsageError("\n  ".join([*lines, *(f"note: {doubt}" for doubt in self.doubts)]))

    def raise_if_mistakes(self) -> None:
        if self.mistakes:
            raise self.refusal()
