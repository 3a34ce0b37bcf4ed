"""What a figure of a counterexample says, whether it is typeset or drawn, in plain text."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from decimal import Context
from fractions import Fraction

from auditor.claims.settle import size_told
from auditor.evidence.kinds import Counterexample, Difference, Failure, Manipulation, Shortfall
from auditor.evidence.names import Names
from auditor.model.weights import Lottery, Weights, chances, surely
from auditor.telling.stories import assumptions, weights_told

LONGEST_TEXT = 600  # characters
MOST_OUTCOMES = 6
_MOST_DIGITS = 12
_MOST_TERMS = 4
_MOST_DRAWS = 8


@dataclass(frozen=True)
class Side:
    """One of the two things that a counterexample compares."""

    heading: str
    lottery: Lottery
    score: str = ""
    #: What the liar reports.
    ranking: tuple[int, ...] = ()


@dataclass(frozen=True)
class Scene:
    title: str
    size: str
    sides: tuple[Side, ...]
    notes: tuple[str, ...]
    weights: Weights = field(default_factory=dict)
    liar: int | None = None


def clipped(text: str) -> str:
    return text[:LONGEST_TEXT] + "..." * (len(text) > LONGEST_TEXT)


def abridged(
    example: Counterexample, nodes: Iterable[int], fits: Callable[[str], bool]
) -> tuple[Counterexample, list[str]]:
    """The example with a number for each of these names that does not fit, and the key to them."""
    short, key, mark = list(example.names.nodes), list[str](), "#"
    while any(re.fullmatch(rf"{mark}\d+", name) for name in short):
        mark += "#"
    for node in nodes:
        if not (name := short[node]).strip() or not fits(name):
            short[node] = f"{mark}{len(key) + 1}"
            key.append(f"{short[node]} is {name if name.strip() else repr(name)}")
    n = example.market.n
    return replace(example, names=Names(tuple(short[:n]), tuple(short[n:]))), key


def number(value: Fraction | float) -> str:
    """Exact, unless that is too long to take in."""
    if isinstance(value, float):
        return "infinite"
    if value.numerator * value.denominator < 10**_MOST_DIGITS:
        return str(value)
    return f"about {Context(prec=6).divide(value.numerator, value.denominator):g}"


def _total(value: Fraction) -> str:
    """With its decimals too, since two fractions are hard to compare."""
    if "/" not in (told := number(value)):
        return told
    rounded = Context(prec=6).divide(value.numerator, value.denominator)
    return f"{told} ({'about ' * (rounded != value)}{rounded:g})"


def likeliest(example: Counterexample, lottery: Lottery) -> list[tuple[str, str]]:
    """The chance and the name of each outcome, with the unlikely ones counted as one."""
    told = sorted((-p, example.names.told(example.market, o)) for o, p in lottery.items())
    if len(told) > MOST_OUTCOMES:
        rest = told[MOST_OUTCOMES - 1 :]
        told[MOST_OUTCOMES - 1 :] = [(sum(p for p, _ in rest) + Fraction(), f"{len(rest)} others")]
    return [(number(-chance), outcome) for chance, outcome in told]


def scene_of(example: Counterexample) -> Scene:
    name, market = example.mechanism, example.market
    size = f"{market.problem.name}, {size_told(market.n, market.params)}"
    if isinstance(example, Manipulation):
        liar = example.names.agents[example.liar]
        truth = example.call.profile[example.liar]
        sides = (
            Side(
                f"{liar} tells the truth", example.truthful, _got(example, example.truthful), truth
            ),
            Side(f"{liar} lies", example.lying, _got(example, example.lying), example.lie),
        )
        notes = (*_draws(example), assumptions(example.model))
        title = f"{name} is not truthful" + " in expectation" * (
            example.model.notion != "universal"
        )
        return Scene(title, size, sides, notes, example.weights, example.liar)
    if isinstance(example, Shortfall):
        own = "the mechanism" + ", in expectation" * (len(example.lottery) > 1)
        sides = (
            Side(own, example.lottery, f"welfare {_total(example.welfare)}"),
            Side(
                "another outcome",
                surely(example.better),
                f"welfare {_total(example.better_welfare)}",
            ),
        )
        title = f"{name} falls short of the best welfare"
        if example.claim is not None:
            title = f"{name} is not within {number(example.claim)} of the best welfare"
        ratio = f"The ratio is {number(example.ratio)}. The weights {weights_told(example.model)}."
        return Scene(title, size, sides, (ratio,), example.weights)
    if isinstance(example, Difference):
        sides = Side(f"old: {example.baseline}", example.old), Side(f"new: {name}", example.new)
        return Scene(f"{name} differs from {example.baseline}", size, sides, ())
    assert isinstance(example, Failure)
    earlier = len(example.history)
    history = [f"This is after {earlier} earlier call{'s' * (earlier > 1)}."] * (earlier > 0)
    message = f"On these rankings {example.message.removesuffix('.')}."
    return Scene(f"{name} fails", size, (), (message, *_draws(example), *history))


def _got(example: Manipulation, lottery: Lottery) -> str:
    liar, market, total = example.liar, example.market, _total(example.utility(lottery))
    if len(lottery) > 1:
        return f"{example.names.agents[liar]} expects {total}"
    terms = [number(example.weights[market.edge(liar, o)]) for o in chances(market, lottery, liar)]
    working = f"{' + '.join(terms)} = " * (1 < len(terms) <= _MOST_TERMS)
    return f"{example.names.agents[liar]} gets {working}{total}"


def _draws(example: Counterexample) -> list[str]:
    if example.call.seed is not None:
        return [f"This is with seed={example.call.seed}."]
    draws = example.call.draws
    shown = [*map(number, draws[:_MOST_DRAWS]), *["..."] * (len(draws) > _MOST_DRAWS)]
    return [f"The draws are {', '.join(shown)}."] if draws else []
