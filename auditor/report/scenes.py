"""The scene of each kind of evidence."""

from dataclasses import replace
from fractions import Fraction
from functools import singledispatch

from auditor.evidence.kinds import (
    WITHDRAWN,
    Counterexample,
    Difference,
    Failure,
    Manipulation,
    Shortfall,
    Violation,
)
from auditor.model.market import Market
from auditor.model.returns.kind import outcome_text, shares_of
from auditor.model.shares import Share
from auditor.model.weights import Lottery, chances, expected_shares, misranked
from auditor.report import phrases
from auditor.report.differences import differences
from auditor.report.number_line import stops_on_a_line
from auditor.report.phrases import listed, number, report_text, with_decimals
from auditor.report.scene_parts import Scene, Side
from auditor.report.text import plural, sentence

_MOST_OUTCOMES = 6
_MOST_TERMS = 4


def _side(example: Counterexample, heading: str, lottery: Lottery, column: str = "") -> Side:
    market = example.market
    is_random = len(lottery) > 1 or market.returns.is_random
    is_tie = not is_random and len(market.returns.outcomes(*lottery)) > 1
    has_column = not (example.is_basic or market.traits.is_public or is_tie)
    outcomes = phrases.outcome_rows(example, lottery, _MOST_OUTCOMES)
    return Side(
        heading, _shares(market, lottery), outcomes, is_random, column if has_column else ""
    )


def _shares(market: Market, lottery: Lottery) -> list[Share]:
    if not market.traits.is_public:
        return expected_shares(market, lottery)
    # All get the same, and an election may have millions of voters.
    few = Market(market.problem, replace(market.size, n=2), market.kind.name, market.returns.name)
    return expected_shares(few, lottery)[:1] * market.n


@singledispatch
def scene_of(example: Counterexample) -> Scene:
    raise NotImplementedError(example.kind)


@scene_of.register
def _manipulation(example: Manipulation) -> Scene:
    liar, who = example.liar, example.names.agents[example.liar]
    sides = [
        replace(
            _side(example, f"{who} {does}", lottery),
            reports=[report_text(example, liar, report)],
            scores=[_utility(example, lottery)],
        )
        for does, report, lottery in (
            ("tells the truth", example.call.profile[liar], example.truthful),
            ("lies", example.lie, example.lying),
        )
    ]
    average = "" if example.is_fixed else " in expectation"
    notes = [*_draws(example), phrases.assumptions(example.model)]
    title = f"{example.mechanism} is not truthful{average}"
    return Scene(title, (), sides, notes, example.weights, liars=[liar])


def _utility(example: Manipulation, lottery: Lottery) -> str:
    liar, market, total = example.liar, example.market, with_decimals(example.utility(lottery))
    if len(lottery) > 1:
        return f"{example.names.agents[liar]} expects {total}"
    terms = [number(example.weights[market.edge(liar, o)]) for o in chances(market, lottery, liar)]
    working = f"{' + '.join(terms)} = " if 1 < len(terms) <= _MOST_TERMS else ""
    return f"{example.names.agents[liar]} gets {working}{total}"


@scene_of.register
def _shortfall(example: Shortfall) -> Scene:
    measure = example.market.measure
    own = "the mechanism, in expectation" if example.is_random else "the mechanism"
    sides = [
        replace(
            _side(each, heading, each.lottery),
            scores=[f"{measure.quantity} {with_decimals(each.total)}"],
        )
        for heading, each in ((own, example), ("another outcome", example.with_better))
    ]
    fails = "falls short" if example.claim is None else f"is not within {number(example.claim)}"
    ratio = f"The ratio is {number(example.ratio)}."
    title = f"{example.mechanism} {fails} of {measure.optimum}"
    verdict = "" if example.claim is None else "refuted"
    notes, line = phrases.about_weights(example), stops_on_a_line(example)
    return Scene(title, [ratio], sides, notes, example.weights, verdict=verdict, line=line)


@scene_of.register
def _difference(example: Difference) -> Scene:
    old, new = example.baseline, example.mechanism
    sides = [
        _side(example, f"old: {old}", example.old, "the old gives"),
        _side(example, f"new: {new}", example.new, "the new gives"),
    ]
    notes = _setting(example)
    if any(side.column for side in sides):
        notes.append(f"The old rule is {old}, and the new one is {new}.")
    return Scene(f"{new} differs from {old}", (), sides, notes)


@scene_of.register
def _failure(example: Failure) -> Scene:
    given = "these rankings" if example.is_basic else "this input"
    notes = [*_setting(example), *_numbering(example), *phrases.draws_text(example)]
    if earlier := len(example.history):
        notes.append(f"This is after {earlier} earlier {plural('call', earlier)}.")
    said = f"On {given} {example.message.removesuffix('.')}."
    return Scene(f"{example.mechanism} fails", [said], (), notes, verdict="fault")


@scene_of.register
def _violation(example: Violation) -> Scene:
    market, finding, liars = example.market, example.finding, list(example.lies)
    sentences = [*_lies(example), *finding.sentences]
    sides = _truth_and_lies(example) if liars else [_outcome_that_fails(example)]
    others = [example.as_if(each) for each in finding.compared]
    if phrases.own_property(example):
        sentences += differences(example, others)
    elif others:
        sides.append(_after_the_change(example, *others))
    if finding.caption:
        sides.append(Side(finding.caption, sides[0].shares, marked=finding.edges))
    own = finding.values or {}
    # Two agents who rank each other have two values for their edge, so it gets no label.
    labelled = own if market.items or len(own) == 1 else {}
    values = {market.edge(a, o): Fraction(v) for a in labelled for o, v in own[a].items()}
    shared, reports = finding.weights or {}, enumerate(example.call.profile[: market.n])
    remarks = {
        "Some others do not report their true rankings.": bool(shared)
        and any(misranked(market, shared, agent, ranking) for agent, ranking in reports),
        "This is in expectation, over all the draws.": not example.is_fixed,
        "The rule gives several outcomes here, and this one fails.": finding.outcome is not None,
    }
    notes = [*_setting(example), *filter(remarks.get, remarks), *_draws(example)]
    notes += [sentence(WITHDRAWN)] if example.is_withdrawn else []
    title, notion = f"{example.mechanism} {example.verdict}", _notion(example)
    shown = title, sentences, sides, notes, shared, values, liars
    return Scene(*shown, stated=finding.stated, notion=notion, majorities=finding.majorities)


def _notion(example: Violation) -> str:
    is_drawn = example.is_fixed and bool(example.call.draws)
    applies = {
        example.notion: bool(example.notion),
        f"for groups of {len(example.lies)}": len(example.lies) > 1,
        "ex post": not example.lies and (is_drawn or example.finding.outcome is not None),
    }
    return "".join(f", {each}" for each in applies if applies[each])


def _lies(example: Violation) -> list[str]:
    names, verb, sentences = example.names, example.market.kind.verb, []
    if len(example.lies) > 1:
        sentences.append(f"{listed([names.agents[agent] for agent in example.lies])} act together.")
    for agent, lie in example.lies.items():
        truth, space = example.call.profile[agent], example.market.space_of(agent)
        says = "and says so" if lie == truth else f"but says {space.text(lie, names.options)}"
        sentences.append(
            f"{names.agents[agent]} {verb} {space.text(truth, names.options)}, {says}."
        )
    return sentences


def _outcome_that_fails(example: Violation) -> Side:
    market, outcome = example.market, example.finding.outcome
    if outcome is None:
        return _side(example, "the rule gives", example.results[0], "gets")
    outcomes = [("1", outcome_text(outcome, market.problem, example.names))]
    shares, column = shares_of(outcome, market.problem, market.size), "gets"
    return Side(
        "the rule can give", shares, outcomes, column="" if market.traits.is_public else column
    )


def _after_the_change(example: Violation, other: Violation) -> Side:
    """It is drawn on the first profile's agents. One who stays away has no edge there."""
    side = _side(other, "after the change it gives", other.results[0], "then gets")
    shares = dict(zip(other.names.agents, side.shares, strict=True))
    return replace(side, shares=[shares.get(name, Share()) for name in example.names.agents])


def _truth_and_lies(example: Violation) -> list[Side]:
    names, worths, sides = example.names, example.finding.worths or {}, []
    truth = {agent: example.call.profile[agent] for agent in example.lies}
    for at, (what, reports) in enumerate([("the truth", truth), ("the lie", example.lies)]):
        side = _side(example, f"{what} gives", example.results[at], f"{what} gives")
        verb = "says" if at else example.market.kind.verb
        said = [
            f"{names.agents[a]} {verb} {report_text(example, a, r)}" for a, r in reports.items()
        ]
        scores = [f"worth {_worth(each[at])} to {names.agents[a]}" for a, each in worths.items()]
        sides.append(replace(side, reports=said, scores=scores))
    return sides


def _worth(text: str) -> str:
    return with_decimals(Fraction(text)) if "/" in text else text


def _draws(example: Manipulation | Violation) -> list[str]:
    """A lie that pays for fixed draws may be only about how the function uses them."""
    draws = phrases.draws_text(example)
    if draws and example.label == Manipulation.kind:
        draws.append(" ".join(phrases.ONLY_THESE_DRAWS))
    return draws


def _setting(example: Counterexample) -> list[str]:
    """What the tables do not show of the market."""
    market, names, notes = example.market, example.names, []
    if not example.is_basic and (sides := market.traits.sides(market.size)):
        first, second = (listed([names.agents[agent] for agent in side]) for side in sides)
        notes.append(f"One side is {first}, and the other is {second}.")
    if market.kind.needs_items:
        notes.append(f"The reports are {market.kind.plural}, on the line {listed(names.items)}.")
    return notes


def _numbering(example: Failure) -> list[str]:
    """A fault's message has the numbers that the function saw, and the tables have names."""
    if example.is_basic:
        return []
    groups = [names for names in (example.names.agents, example.names.items) if names]
    starts = [", ".join(f"{name} is {at}" for at, name in enumerate(each[:3])) for each in groups]
    more = ", and so on" if any(len(names) > 3 for names in groups) else ""
    return [f"The function sees numbers: {'; '.join(starts)}{more}."]
