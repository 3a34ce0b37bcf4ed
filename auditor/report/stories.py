"""A counterexample as text, told so that a reader can check it by hand."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import singledispatch
from pathlib import Path
from typing import NamedTuple

from auditor.evidence.kinds import (
    Counterexample,
    Difference,
    Failure,
    Impossibility,
    Manipulation,
    Shortfall,
)
from auditor.model.calls import Outcome
from auditor.model.exact import to_json
from auditor.model.measures import WELFARE
from auditor.model.weights import Lottery, Weights
from auditor.report import phrases
from auditor.report.arguments import argument_in, blocks_of, title_of
from auditor.report.number_line import line_text, stops_on_a_line
from auditor.report.phrases import MOST_SHOWN, draws_text, ranking_text, replay_command
from auditor.report.scene_parts import Scene, Side
from auditor.report.scenes import scene_of
from auditor.report.tables import is_in_table, omissions, tables_of, weights_in
from auditor.report.text import columns, paragraphs, sentence

_MOST_OUTCOMES_SHOWN, _MOST_AGENTS_APART = 12, 8
_ROUNDING = Fraction(1, 10**12)


class Story(NamedTuple):
    """A counterexample's place in a report, which each form fills in its own way."""

    example: Counterexample
    file: Path | None = None
    #: A remark or, for a fault, its message with the user's line.
    detail: str | None = None

    def __str__(self) -> str:
        return story(*self)


#: A report is a sequence of these.
Passage = str | Story


def story_of(result: object) -> Story | None:
    """The counterexample that a result itself holds, if it holds one."""
    if (example := getattr(result, "_evidence", None)) is None:
        return None
    file = getattr(result, "counterexample", None) or getattr(result, "file", None)
    is_fault = example.kind == Failure.kind and getattr(result, "verdict", None) == "fault"
    return Story(example, file, getattr(result, "reason", None) if is_fault else None)


class _Account(NamedTuple):
    headline: str
    blocks: Sequence[Sequence[str]]
    closing: Sequence[str]
    notion: str = ""


def story(example: Counterexample, file: Path | None = None, detail: str | None = None) -> str:
    """`detail` replaces a fault's stored message with one that has the user's line."""
    headline, blocks, closing, notion = _account(example)
    if detail and example.kind == Failure.kind:
        blocks = [[detail], *blocks[1:]]
    elif detail:
        closing = [sentence(detail), *closing]
    command = [replay_command(example, file)] if file else []
    headline = f"{headline} ({example.market.size_text}){notion}"
    return paragraphs(headline, *blocks, [*closing, *command])


@singledispatch
def _account(example: Counterexample) -> _Account:
    """The account of any scene. The basic kinds have accounts of their own."""
    scene = scene_of(example)
    outcomes = [line for side in scene.sides for line in _side(example, side)]
    blocks = [scene.sentences, outcomes, *_tables(example, scene)]
    closing = [*omissions(example, scene), *scene.notes]
    return _Account(f"refuted  {scene.title}", blocks, closing, scene.notion)


def _side(example: Counterexample, side: Side) -> list[str]:
    if not side.outcomes or is_in_table(example, side):
        return []
    if len(side.outcomes) == 1:
        return [sentence(f"{side.heading} {phrases.clipped(side.outcomes[0][1])}")]
    rows = [["", chance, phrases.clipped(outcome)] for chance, outcome in side.outcomes]
    return [f"{side.heading.capitalize()}, with these chances:", *columns(rows, right=[1], gap=2)]


def _tables(example: Counterexample, scene: Scene) -> list[list[str]]:
    return [
        columns(
            [table.header, *table.rows], range(1, len(table.header)) if table.is_numeric else ()
        )
        for table in tables_of(example, scene)
    ]


@_account.register
def _manipulation(example: Manipulation) -> _Account:
    liar, fixed = example.names.agents[example.liar], example.is_fixed
    sides = [
        ("ranks", example.call.profile[example.liar], example.truthful),
        ("says", example.lie, example.lying),
    ]
    # A long ranking is shown from where the lie departs from it.
    pairs = zip(example.call.profile[example.liar], example.lie, strict=True)
    departs = next((place for place, (a, b) in enumerate(pairs) if a != b), 0)
    start = 0 if len(example.lie) <= MOST_SHOWN else departs
    rows = [
        [
            f"{liar} {verb}",
            ranking_text(example, ranking, start),
            *([_outcome_text(example, *lottery)] if fixed else []),
            f"{liar} {'gets' if fixed else 'expects'} {example.utility(lottery)}",
        ]
        for verb, ranking, lottery in sides
    ]
    blocks = [columns(rows)]
    if not fixed:
        blocks.append(["The truth gives", *_lottery(example, example.truthful)])
        blocks += [["The lie gives", *_lottery(example, example.lying)], _rounding(example)]
    draws = draws_text(example)
    closing = [*draws, phrases.assumptions(example.model)]
    if draws:
        closing += phrases.ONLY_THESE_DRAWS
    blocks.append(_rankings(example, example.weights))
    notion = "" if fixed else ", in expectation"
    return _Account(f"refuted  {example.mechanism} is not truthful", blocks, closing, notion)


def _outcome_text(example: Manipulation, outcome: Outcome) -> str:
    market, names = example.market, example.names
    if market.n <= MOST_SHOWN:
        return f"the outcome is {names.returned_text(market, outcome)}"
    partners = [names.options[option] for option in market.partners(outcome)[example.liar]]
    return f"{names.agents[example.liar]} has {', '.join(partners) or 'nobody'}"


def _rounding(example: Manipulation) -> list[str]:
    if example.gain > _ROUNDING * max(example.weights.values()):
        return []
    return ["So small a gain may come from rounding. Use Fraction or whole weights for chances."]


@_account.register
def _shortfall(example: Shortfall) -> _Account:
    name, ratio = example.mechanism, to_json(example.ratio)
    better = example.names.returned_text(example.market.of_outcomes, example.better)
    measure = example.market.measure
    own = "its expected" if example.is_random else "its"
    rows = [
        [f"{own} {measure.quantity}", str(example.total)],
        [f"the {measure.quantity} of {better}", str(example.with_better.total)],
        ["the ratio", str(ratio)],
    ]
    gives = ["It gives", *_lottery(example, example.lottery)]
    broken = f"refuted  {name} is not within {example.claim} of {measure.optimum}"
    instance = [_rankings(example, example.weights)]
    if measure != WELFARE:
        instance = [line_text(stops_on_a_line(example)), _kinds_of_agent(example)]
    return _Account(
        f"{name} reaches the ratio {ratio}" if example.claim is None else broken,
        [columns(rows), gives, *instance],
        phrases.about_weights(example),
        f", as a ratio of {measure.title}" if example.claim is None else "",
    )


def _kinds_of_agent(example: Shortfall) -> list[str]:
    """`_rankings` under the name of its weights. Many agents who are alike share a row."""
    market, names, weights = example.market, example.names, example.weights
    options, alike = range(market.width), defaultdict[tuple[str, ...], list[str]](list)
    for agent, ranking in enumerate(example.call.profile):
        cells = ["-" if w is None else str(w) for w in weights_in(example, weights, agent, options)]
        key = (
            str(agent) if market.n <= _MOST_AGENTS_APART else "",
            *cells,
            ranking_text(example, ranking),
        )
        alike[key].append(names.agents[agent])
    rows = [
        [each[0] if len(each) == 1 else f"{len(each)} {market.traits.words[0]}s", *key[1:]]
        for key, each in alike.items()
    ]
    if max(len(rows), market.width) > MOST_SHOWN:
        return []
    header = [market.measure.weight, *names.options, "ranking"]
    return columns([header, *rows], right=range(1, market.width + 1))


@_account.register
def _impossibility(example: Impossibility) -> _Account:
    argument = argument_in(example)
    return _Account(f"refuted  {title_of(example)}", blocks_of(argument), argument.notes)


@_account.register
def _failure(example: Failure) -> _Account:
    headline, message = f"fault  {example.mechanism} fails", [example.message]
    if example.is_basic:
        return _Account(headline, [message, _rankings(example, {})], draws_text(example))
    scene = scene_of(example)
    blocks = [message, *_tables(example, scene)]
    return _Account(headline, blocks, [*omissions(example, scene), *scene.notes])


@_account.register
def _difference(example: Difference) -> _Account:
    headline = f"refuted  {example.mechanism} differs from {example.baseline}"
    if example.is_basic:
        return _Account(headline, [*_two_lotteries(example), _rankings(example, {})], [])
    scene = scene_of(example)
    if all(is_in_table(example, side) for side in scene.sides):
        results = []
    elif len(example.old) == len(example.new) == 1:
        sides = (example.baseline, example.old), (example.mechanism, example.new)
        results = [
            [f"{w} gives {example.names.returned_text(example.market, *r)}." for w, r in sides]
        ]
    else:
        results = _two_lotteries(example)
    blocks = [*results, *_tables(example, scene)]
    return _Account(headline, blocks, [*omissions(example, scene), *scene.notes])


def _two_lotteries(example: Difference) -> list[list[str]]:
    old, new = example.old, example.new
    if max(len(old), len(new)) <= _MOST_OUTCOMES_SHOWN:
        sides = (example.baseline, old), (example.mechanism, new)
        return [[f"{who} gives", *_lottery(example, lottery)] for who, lottery in sides]
    gaps = {outcome: abs(old.get(outcome, 0) - new.get(outcome, 0)) for outcome in {**old, **new}}
    differing = sorted((o for o in gaps if gaps[o]), key=lambda o: (-gaps[o], repr(o)))
    rows = [
        [example.names.returned_text(example.market, o), str(old.get(o, 0)), str(new.get(o, 0))]
        for o in differing[:_MOST_OUTCOMES_SHOWN]
    ]
    table = columns([["outcome", "old chance", "new chance"], *rows], right=[1, 2])
    return [table + _more(len(differing) - len(rows))]


def _more(count: int) -> list[str]:
    return [f"  and {count} more outcomes"] if count else []


def _lottery(example: Counterexample, lottery: Lottery) -> list[str]:
    likeliest = sorted(
        (-p, example.names.returned_text(example.market, o)) for o, p in lottery.items()
    )
    rows = [["", str(-chance), outcome] for chance, outcome in likeliest[:_MOST_OUTCOMES_SHOWN]]
    return columns(rows, right=[1], gap=2) + _more(len(likeliest) - len(rows))


def _rankings(example: Counterexample, weights: Weights) -> list[str]:
    """Complete rankings beside their weights, in one table."""
    market, names = example.market, example.names
    if max(market.n, market.width) > MOST_SHOWN:
        return []
    options = range(market.width if weights else 0)
    rows = [["", *(names.options[option] for option in options), "ranking"]]
    for agent, ranking in enumerate(example.call.profile):
        cells = ["-" if w is None else str(w) for w in weights_in(example, weights, agent, options)]
        rows.append([names.agents[agent], *cells, ranking_text(example, ranking)])
    return columns(rows, right=range(1, len(options) + 1))


@singledispatch
def parts_of(shown: object) -> Sequence[Passage]:
    """What a notebook shows of a result. `views` registers most kinds, and the rest their own."""
    raise NotImplementedError(type(shown))
