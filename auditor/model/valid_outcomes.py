"""All the outcomes that a rule may return. A problem need list only those with the most edges."""

from collections.abc import Iterable, Iterator
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.errors import NotSearched, UsageError
from auditor.model.market import Market
from auditor.model.problem import Size

MOST_OUTCOMES = 50_000


def knows_every_outcome(market: Market) -> bool:
    """If not, `valid_outcomes` can miss one that looks like none of those that are listed."""
    return market.traits.every_outcome(market.size) is not None


def valid_outcomes(market: Market, size: Size) -> list[Outcome]:
    """Raises `NotSearched` if they are too many. `size` holds any numbers, such as capacities."""
    every = market.traits.every_outcome(size)
    found = dict.fromkeys(_few(_with_lesser(market, size) if every is None else every))
    if not found:
        raise UsageError(f"{market.problem.name} lists no outcome for {market.n} agents")
    valid = dict.fromkeys(market.problem.outcome(each, size) for each in found)
    feasible = [outcome for outcome in valid if market.accepts(outcome, size)]
    if market.feasible and not feasible:
        numbers = {name: list(size.params[name]) for name in market.problem.number_inputs(size)}
        pins = "".join(
            f" and {name}={each}; pin those with --param" for name, each in numbers.items()
        )
        raise UsageError(f"{market.feasible.name} accepts no outcome with {market.size_text}{pins}")
    return feasible


def _few(outcomes: Iterable[Any]) -> Iterator[Any]:
    for count, outcome in enumerate(outcomes):
        if count == MOST_OUTCOMES:
            raise NotSearched(f"there are more than {MOST_OUTCOMES:,} outcomes; lower -n or -k")
        yield outcome


def _with_lesser(market: Market, size: Size) -> Iterator[Outcome]:
    """Those that are listed, and the valid ones that small changes make of them."""
    found = [market.problem.outcome(each, size) for each in _few(market.problem.outcomes(size))]
    for outcome in found:
        market.vet(outcome)
    listed, tried = {market.chosen(outcome) for outcome in found}, set(found)
    for outcome in found:
        yield outcome
        for changed in _changed(outcome, market.width):
            try:
                market.vet(other := market.problem.outcome(changed, size))
            except Exception:  # a rule that returned this would get a fault
                continue
            if other not in tried:
                tried.add(other)
                # A problem lists each outcome whose edges are not all among those of another.
                if any(map(market.chosen(other).issubset, listed)):
                    found.append(other)


def _changed(value: Any, width: int) -> Iterator[Any]:
    """The value with one part dropped, or with None or another option in its place."""
    yield None
    if not isinstance(value, tuple):
        yield from ((), *range(width))
        return
    for at, part in enumerate(value):
        yield value[:at] + value[at + 1 :]
        yield from ((*value[:at], new, *value[at + 1 :]) for new in _changed(part, width))
