"""From a lead to the smallest, most convincing counterexample near it."""

from collections.abc import Iterator
from dataclasses import replace

from auditor.engines.simple_draws import with_simple_draws
from auditor.evidence.kinds import Manipulation
from auditor.model.calls import Call
from auditor.model.errors import NeedsPlainLists
from auditor.model.names import Names
from auditor.model.weights import Lottery, Model, Weights, narrowest, surely, true_profile, utility
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.solvers.weight_query import Lead, convincing_weights


def most_convincing(model: Model) -> Model:
    return Model(model.notion, "truthful", ties=False, metric=True)


def witness(
    rule: Rule,
    lead: Lead,
    model: Model,
    names: Names | None = None,
    pinned: Weights | None = None,
    lie_start: tuple[int, ...] = (),
) -> Manipulation:
    """Choose weights for a lead that pays under `model`, and complete its rankings."""
    market = rule.market
    weights = convincing_weights(market, lead, model, pinned)
    wishes = true_profile(market, weights)
    profile = tuple(order.nearest(wish) for order, wish in zip(lead.orders, wishes, strict=True))
    call, lie = replace(lead.call, profile=profile), lead.lie.nearest(profile[lead.liar])
    return manipulation(rule, model.notion, weights, call, lead.liar, lie, names, lie_start)


def manipulation(
    rule: Rule,
    notion: str,
    weights: Weights,
    call: Call,
    liar: int,
    lie: tuple[int, ...],
    names: Names | None = None,
    lie_start: tuple[int, ...] = (),
) -> Manipulation:
    """The counterexample for a lie that pays, moved as close to the truth as still pays."""
    market, fixed = rule.market, notion == "universal"

    def result(given: Call) -> Lottery:
        return surely(rule.call(given)) if fixed else lottery(rule, given.profile)

    truthful = result(call)
    honest = utility(market, weights, truthful, liar)

    def pays(report: tuple[int, ...]) -> bool:
        return report[: len(lie_start)] == lie_start and (
            utility(market, weights, result(call.reporting(liar, report)), liar) > honest
        )

    if not pays(lie):
        raise NeedsPlainLists("a lie that the search found does not pay on plain lists")
    while closer := next(filter(pays, _closer(lie, call.profile[liar])), None):
        lie = closer
    lying = result(call.reporting(liar, lie))
    call = with_simple_draws(rule, call, {liar: lie}) if fixed else Call(call.profile)
    model = narrowest(market, weights, call.profile, notion)
    names = names or Names.default(market)
    return Manipulation(
        rule.reference, market, names, call, model, weights, liar, lie, truthful, lying
    )


def _closer(lie: tuple[int, ...], truth: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Reports with fewer pairs out of their true order, the boldest first."""
    place = {option: number for number, option in enumerate(truth)}
    for kept in range(1, len(lie) - 1):
        rest = tuple(sorted(lie[kept:], key=place.__getitem__))
        if rest != lie[kept:]:
            yield lie[:kept] + rest
    for at in range(len(lie) - 1):
        if place[lie[at]] > place[lie[at + 1]]:
            yield (*lie[:at], lie[at + 1], lie[at], *lie[at + 2 :])
