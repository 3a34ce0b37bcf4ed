"""What an administrator asks first: how many got their first, second and later choices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from auditor.data.dataset import Dataset, StatedOrder, flat, tiers
from auditor.model.exact import json_of
from auditor.model.market import Market
from auditor.model.returns.kind import Returned
from auditor.model.shares import CLEAR_MARGIN, Number


@dataclass(frozen=True)
class Summary:
    """Each agent counts once, by the best thing that it gets. Under chances, counts are expected.

    Places are those of the agents' own lists, before `--complete`. Tied options share one place.
    """

    #: How many get their first choice, their second, and so on.
    choices: tuple[Number, ...]
    #: How many get only options that they never ranked, and how many get nothing.
    unranked: Number
    none: Number
    #: The agents who may get an option that they never ranked, with those options.
    who_got_unranked: Mapping[str, tuple[str, ...]]
    who_got_none: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return json_of(self, "choices unranked none who_got_unranked who_got_none")


def summarise(market: Market, dataset: Dataset, returned: Returned) -> Summary | None:
    """`None` for a matrix of chances that does not say which options an agent gets together."""
    if not market.returns.has_outcomes and market.traits.limits(market.size)[0] != 1:
        return None
    # The place 0 stands for an option that was never ranked, and -1 for nothing.
    places = defaultdict[int, Number](int)
    never, empty = defaultdict[int, set[int]](set), set[int]()
    for agent, got, chance in _lots(market, returned):
        order = dataset.stated[agent]
        places[place := _best_place(order, set(got)) if got else -1] += chance
        if not got:
            empty.add(agent)
        elif (got[1:] or not place) and (unranked := set(got).difference(flat(order))):
            never[agent] |= unranked
    agents, options = dataset.names.agents, dataset.names.options
    return Summary(
        tuple(places[place] for place in range(1, max(places) + 1)),
        places[0],
        places[-1],
        {agents[a]: tuple(options[o] for o in sorted(never[a])) for a in sorted(never)},
        tuple(agents[agent] for agent in sorted(empty)),
    )


def _lots(market: Market, returned: Returned) -> Iterator[tuple[int, Sequence[int], Number]]:
    """Each agent with each thing that it may get, and the chance of that."""
    if market.returns.has_outcomes:
        for outcome, chance in market.returns.outcomes(returned).items():
            quick = 1 if chance == 1 else chance  # whole numbers add up faster than fractions
            yield from ((a, got, quick) for a, got in enumerate(market.partners(outcome)))
        return
    for agent, share in enumerate(market.shares(returned)):
        yield from ((agent, [option], chance) for option, chance in share.terms)
        rest = 1 - sum(chance for _, chance in share.terms)
        if rest > (0 if share.exact else CLEAR_MARGIN):
            yield agent, [], rest


def _best_place(order: StatedOrder, got: set[int]) -> int:
    if len(got) == 1 and (option := min(got)) in order:  # a quicker way to the same
        return order.index(option) + 1
    for place, tier in enumerate(order, 1):
        if not got.isdisjoint(tier) if isinstance(tier, tuple) else tier in got:
            return place
    return 0


def completed_otherwise(dataset: Dataset) -> tuple[tuple[int, ...], ...]:
    """The profile of rankings with all that `--complete` put in order in the opposite order."""
    profile = list(dataset.profile)
    for agent, order in enumerate(dataset.stated):
        if profile[agent] != order:
            groups = [*tiers(order), profile[agent][len(flat(order)) :]]
            profile[agent] = tuple([option for group in groups for option in reversed(group)])
    return tuple(profile)
