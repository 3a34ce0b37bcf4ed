"""The inputs that nobody lies about, such as a school's priorities and its capacity.

They follow the agents' reports in a profile, and are listed and revealed in the same way.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from random import Random
from typing import Any

from auditor.model.errors import NotSearched, UsageError
from auditor.model.problem import Problem, Size
from auditor.model.reports.space import Reported, ReportSpace, below
from auditor.model.reports.strict import Strict
from auditor.model.shares import Values

_MOST_VALUES = 100_000


class OneOf(ReportSpace):
    """A whole number that is one of `options`. It is kept as a tuple of that one number."""

    def __init__(self, values: Sequence[int], width: int) -> None:
        """A range is never spelt out, since it may be vast."""
        is_rising = isinstance(values, range) and values.step > 0
        self.options = values if is_rising else tuple(sorted(set(values)))  # type: ignore[assignment]
        self.width = width

    @property
    def count(self) -> int:
        return self.options.index(self.options[-1]) + 1 if self.options else 0  # `len` overflows

    def every(self) -> Iterator[Reported]:
        self._refuse_if_vast()
        return ((value,) for value in self.options)

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        self._refuse_if_vast()
        return tuple(range(self.count))

    def _refuse_if_vast(self) -> None:
        if self.count > _MOST_VALUES:
            raise NotSearched(
                f"a number such as a capacity can take over {_MOST_VALUES:,} values, too many to "
                "try one by one; allow fewer, as with --param seats=2"
            )

    def random(self, stream: Random) -> Reported:
        return (self.options[below(stream, self.count)],)

    def argument(self, report: Reported) -> int:
        return report[0]

    def read(self, argument: Any) -> Reported:
        """Real data may hold a number that a proof does not cover, so any is read."""
        if type(argument) is not int or argument < 0:
            raise ValueError(f"{argument!r:.40} is not a whole number")
        return (argument,)

    def steps(self, report: Reported) -> list[Values]:
        return []

    def compare(self, argument: Any, a: int | None, b: int | None) -> int:
        return 0

    def text(self, report: Reported, names: Sequence[str]) -> str:
        return str(report[0])

    def near(self, report: Reported) -> Iterator[Reported]:
        return ((value,) for value in self.options[:_MOST_VALUES] if value != report[0])

    def named(self, report: Reported, names: Sequence[str]) -> Any:
        return report[0]

    def numbered(self, named: Any, option: Callable[[object], int]) -> Reported:
        return self.read(named)


class PinnedOrder(Strict):
    """A priority order that a parameter fixes."""

    lazy = False

    def __init__(self, options: Sequence[int], width: int, order: Any) -> None:
        super().__init__(options, width, {})
        self._order = self.read(order)

    @property
    def count(self) -> int:
        return 1

    def every(self) -> Iterator[Reported]:
        return iter([self._order])

    def random(self, stream: Random) -> Reported:
        return self._order

    def near(self, report: Reported) -> Iterator[Reported]:
        return iter(())

    @cached_property
    def symbols(self) -> tuple[int, ...]:
        return (0,)

    from_symbols = ReportSpace.from_symbols
    to_symbols = ReportSpace.to_symbols


def input_names(problem: Problem, n: int | None = None) -> list[str]:
    """Without `n`, those at the least size that the problem allows."""
    kind = type(problem)
    if (kind.priority_inputs, kind.number_inputs) == (
        Problem.priority_inputs,
        Problem.number_inputs,
    ):
        return []
    sizes = (Size(m, next(iter(problem.ks(m)), None)) for m in ([n] if n else range(2, 30)))
    size = next((each for each in sizes if n or problem.allows(each)), Size(2))
    return [*problem.priority_inputs(size), *problem.number_inputs(size)]


def input_spaces(problem: Problem, size: Size) -> dict[str, list[ReportSpace]]:
    """The problem's inputs by name. A parameter with the name of one pins it."""
    orders, found = problem.priority_inputs(size), dict[str, list[ReportSpace]]()
    for name, entries in {**orders, **problem.number_inputs(size)}.items():
        pinned = size.params.get(name, [None] * len(entries))
        if len(pinned) != len(entries):
            raise UsageError(f"{name} must have {len(entries)} entries, not {len(pinned)}")
        made = cache(partial(_order if name in orders else _number, size.n))
        try:
            found[name] = [made(_key(e), pin) for e, pin in zip(entries, pinned, strict=True)]
        except ValueError as error:
            raise UsageError(f"an entry of {name} is not valid: {error}") from None
    return found


def _key(entry: Iterable[int]) -> Sequence[int]:
    return entry if isinstance(entry, range) else tuple(entry)


def _order(n: int, agents: Sequence[int], pinned: Any) -> ReportSpace:
    if any(agent not in range(n) for agent in agents):
        raise ValueError("a priority order can hold only agents")
    agents = sorted(set(agents))
    return Strict(agents, n, {}) if pinned is None else PinnedOrder(agents, n, pinned)


def _number(n: int, values: Sequence[int], pinned: Any) -> ReportSpace:
    space = OneOf(values, n)
    if not space.count:
        raise ValueError("it can take no value")
    return space if pinned is None else OneOf(space.read(pinned), n)


def input_owners(problem: Problem, size: Size) -> dict[str, set[str]]:
    """Whether each input has an entry for each of the "agents", or for each of the "items".

    The sizes next to this one tell. If they all have as many agents as items, it gets both.
    """
    owners = {name: {"agents", "items"} for name in input_spaces(problem, size)}
    free = {name: value for name, value in size.params.items() if name not in owners}
    for n in range(max(size.n - 1, 2), size.n + 3) if owners else ():
        for k in {size.k, size.k and size.k + 1, *problem.ks(n)}:
            if problem.allows(other := Size(n, k, free)):
                counts = {"agents": n, "items": problem.items(other)}
                inputs = {**problem.priority_inputs(other), **problem.number_inputs(other)}
                for name, own in owners.items():
                    own -= {each for each in own if counts[each] != len(inputs.get(name, ()))}
    return owners
