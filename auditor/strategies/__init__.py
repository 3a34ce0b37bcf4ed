"""Hypothesis strategies for profiles, and for instances: values with reports that fit them.

Each takes `n`, `k`, `problem`, `params` and `reports` as `auditor.check` does. Of several sizes it
draws one.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hypothesis import strategies as st

from auditor.model.errors import UsageError, one_of
from auditor.model.market import Market
from auditor.model.problem import Problem, Size
from auditor.model.problems import find_problem
from auditor.model.reports.space import Reported
from auditor.model.sizes import Sizes, read_sizes
from auditor.model.traits import traits_of
from auditor.question import Question, asked
from auditor.strategies import choices
from auditor.strategies.weights import FAMILIES, Family, weighted

__all__ = ["Instance", "instances", "profiles"]

_LARGEST_STEP = 9


@dataclass(frozen=True)
class Instance:
    """`weights[agent][option]` is a whole number, and `profile` holds reports that fit them."""

    weights: list[dict[int, int]]
    profile: list[Any]
    k: int | None
    #: The problem's other inputs by name, such as `priorities` and `capacities`.
    inputs: dict[str, list[Any]] = field(default_factory=dict)
    #: What each member of one group reports in place of the truth, if lies were asked for.
    lies: dict[int, Any] = field(default_factory=dict)

    @property
    def lying(self) -> list[Any]:
        """The profile with the lies in it."""
        return [self.lies.get(agent, truth) for agent, truth in enumerate(self.profile)]


def profiles(
    n: Sizes,
    k: int | None = None,
    *,
    problem: str | Problem = "matching",
    params: Mapping[str, object] | None = None,
    reports: str | None = None,
) -> st.SearchStrategy[list[Any]]:
    """Any profile, whether or not weights fit it. Rankings shrink towards the order by number."""
    question = asked(k=k, params=params, reports=reports)
    return st.sampled_from(_markets(n, problem, question)).flatmap(_profiles)


def instances(
    n: Sizes,
    k: int | None = None,
    *,
    problem: str | Problem = "matching",
    params: Mapping[str, object] | None = None,
    reports: str | None = None,
    ties: bool = True,
    metric: bool = True,
    family: str | None = None,
    liars: str | int | Iterable[int] | None = None,
    coalition: int | None = None,
) -> st.SearchStrategy[Instance]:
    """Weights with a true profile. They shrink towards small weights, and ties broken by number.

    `family` is `points`, `shortest_paths`, `ones_and_twos` or, without the metric, `arbitrary`.
    By default it is any of them. With `liars` or `coalition`, the instance has `lies` too.
    """
    group = {"liars": liars, "coalition": 1 if coalition is None else coalition}
    question = asked(k=k, params=params, reports=reports, ties=ties, metric=metric, **group)
    markets = _markets(n, problem, question)
    kind = markets[0].kind
    if kind.states_values and not ties:
        raise UsageError(f"ties=False has no meaning for {kind.plural}, which state the values")
    families = {name: make for name, make in FAMILIES.items() if name != "arbitrary" or not metric}
    if family is not None:
        one_of("family", family, families)
        if not kind.shares_weights:
            raise UsageError(f"with {kind.plural} each agent's values are its own, of no family")
        families = {family: families[family]}
    has_lies = liars is not None or coalition is not None
    if has_lies and not (markets := [market for market in markets if question.liars_in(market)]):
        raise UsageError(f"liars={liars!r} names no agent of these sizes and this problem")
    chosen = st.sampled_from(markets), st.sampled_from(list(families.values()))
    return _instances(*chosen, question, has_lies)


def _markets(n: Sizes, problem: str | Problem, question: Question) -> list[Market]:
    solved, values = find_problem(problem), question.params or {}
    sizes = [
        Size(agents, each, values)
        for agents in read_sizes(n)
        for each in (
            traits_of(solved).ks_given(agents, values) if question.k is None else [question.k]
        )
    ]
    if not (allowed := list(filter(solved.allows, sizes))):
        raise UsageError(f"no size that was asked for is valid: {solved.name} needs {solved.needs}")
    return [Market(solved, size, question.reports) for size in allowed]


def _reports(draw: st.DrawFn, market: Market) -> list[Reported]:
    if market.kind.shares_weights:
        return list(map(tuple, choices.shuffled(draw, market.options)))
    return choices.reports(draw, market.spaces[: market.n])


def _received(market: Market, reports: Sequence[Reported], start: int = 0) -> list[Any]:
    """These entries of a profile, as a mechanism receives them."""
    return [market.spaces[at].argument(report) for at, report in enumerate(reports, start)]


@st.composite
def _profiles(draw: st.DrawFn, market: Market) -> list[Any]:
    return _received(market, _reports(draw, market))


def _own_values(
    draw: st.DrawFn, market: Market, ties: bool
) -> tuple[list[dict[int, int]], list[Reported]]:
    """The values that fit a report are the non-negative sums of its steps."""
    profile = _reports(draw, market)
    steps = [market.spaces[agent].steps(report) for agent, report in enumerate(profile)]
    top, least = (0, 1) if market.kind.states_values else (_LARGEST_STEP, int(not ties))
    factors = iter(choices.numbers(draw, [top] * sum(map(len, steps))))
    values = [dict.fromkeys(options, 0) for options in market.options]
    for own, each in zip(values, steps, strict=True):
        for step in each:
            factor = least + next(factors)
            for option, value in step.items():
                own[option] += factor * int(value)
    return values, profile


def _lies(draw: st.DrawFn, market: Market, question: Question) -> dict[int, Any]:
    members = st.sampled_from(question.liars_in(market))
    group = sorted(draw(st.sets(members, min_size=1, max_size=question.coalition)))
    spaces = [market.spaces[agent] for agent in group]
    said = zip(group, spaces, choices.reports(draw, spaces), strict=True)
    return {agent: space.argument(report) for agent, space, report in said}


@st.composite
def _instances(
    draw: st.DrawFn,
    markets: st.SearchStrategy[Market],
    families: st.SearchStrategy[Family],
    question: Question,
    has_lies: bool,
) -> Instance:
    market = draw(markets)
    if market.kind.shares_weights:
        weights, profile = weighted(draw, market, draw(families), question.ties)
    else:
        weights, profile = _own_values(draw, market, question.ties)
    inputs = {
        name: _received(market, choices.reports(draw, market.spaces[where]), where.start)
        for name, where in market.inputs.items()
    }
    lies = _lies(draw, market, question) if has_lies else {}
    return Instance(weights, _received(market, profile), market.size.k, inputs, lies)
