"""A counterexample, told so that a reader can check it by hand."""

import shlex
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from auditor.claims.settle import size_told
from auditor.evidence.kinds import Counterexample, Difference, Failure, Manipulation, Shortfall
from auditor.loading.references import is_safe
from auditor.model.calls import Outcome
from auditor.model.exact import to_json
from auditor.model.weights import Lottery, Model
from auditor.telling.text import columns, paragraphs

_MOST_AGENTS_SHOWN = 16
_MOST_OUTCOMES_SHOWN = 12
_ROUNDING = Fraction(1, 10**12)


def story(example: Counterexample, file: Path | None = None, detail: str | None = None) -> str:
    """`detail` replaces a fault's stored message with one that has the user's line."""
    market, name = example.market, example.mechanism
    size = size_told(market.n, market.params)
    closing = [replay_command(example, file)] if file else []
    if isinstance(example, Manipulation):
        headline, blocks = f"refuted  {name} is not truthful ({size})", _manipulation(example)
        closing = [*_draws(example), assumptions(example.model), *closing]
    elif isinstance(example, Shortfall):
        broken = f"refuted  {name} is not within {example.claim} of the best welfare ({size})"
        reached = f"{name} reaches the ratio {to_json(example.ratio)} ({size})"
        headline, blocks = reached if example.claim is None else broken, _shortfall(example)
        closing = [f"The weights {weights_told(example.model)}.", *closing]
    elif isinstance(example, Failure):
        headline, blocks = f"fault  {name} fails ({size})", [[detail or example.message]]
        closing = [*_draws(example), *closing]
    else:
        assert isinstance(example, Difference)
        headline = f"refuted  {name} differs from {example.baseline} ({size})"
        blocks = _difference(example)
    return paragraphs(headline, *blocks, _instance(example), closing)


def replay_command(example: Counterexample, file: Path) -> str:
    words = ["auditor", "replay", str(file)]
    if not is_safe(example.mechanism):
        words += ["--mechanism", example.mechanism]
    if isinstance(example, Difference) and not is_safe(example.baseline):
        words += ["--baseline", example.baseline]
    return shlex.join(words)


def weights_told(model: Model) -> str:
    kind = "are a metric" if model.metric else "are not a metric, and come"
    return f"{kind} with {'some' if model.ties else 'no'} ties"


def assumptions(model: Model) -> str:
    if model.others == "truthful":
        return f"Everyone else is truthful, and the weights {weights_told(model)}."
    return f"Some others do not report their true rankings. The weights {weights_told(model)}."


def ranking_told(example: Counterexample, ranking: Sequence[int], start: int = 0) -> str:
    end = start + _MOST_AGENTS_SHOWN
    shown = [example.names.options[option] for option in ranking[start:end]]
    return " > ".join(["..."] * (start > 0) + shown + ["..."] * (len(ranking) > end))


def _outcome_told(example: Manipulation, outcome: Outcome) -> str:
    market, names = example.market, example.names
    if market.n <= _MOST_AGENTS_SHOWN:
        return f"the outcome is {names.told(market, outcome)}"
    partners = [names.options[option] for option in market.partners(outcome)[example.liar]]
    return f"{names.agents[example.liar]} has {', '.join(partners) or 'nobody'}"


def _manipulation(example: Manipulation) -> list[list[str]]:
    liar, fixed = example.names.agents[example.liar], example.model.notion == "universal"
    sides = [
        ("ranks", example.call.profile[example.liar], example.truthful),
        ("says", example.lie, example.lying),
    ]
    # A long ranking is shown from where the lie departs from it.
    pairs = zip(example.call.profile[example.liar], example.lie, strict=True)
    departs = next((place for place, (a, b) in enumerate(pairs) if a != b), 0)
    start = 0 if len(example.lie) <= _MOST_AGENTS_SHOWN else departs
    rows = [
        [
            f"{liar} {verb}",
            ranking_told(example, ranking, start),
            *([_outcome_told(example, *lottery)] if fixed else []),
            f"{liar} {'gets' if fixed else 'expects'} {example.utility(lottery)}",
        ]
        for verb, ranking, lottery in sides
    ]
    if fixed:
        return [columns(rows)]
    truthful, lying = (_lottery(example, lottery) for _, _, lottery in sides)
    return [
        columns(rows),
        ["The truth gives", *truthful],
        ["The lie gives", *lying],
        _rounding(example),
    ]


def _rounding(example: Manipulation) -> list[str]:
    if example.gain > _ROUNDING * max(example.weights.values()):
        return []
    return ["So small a gain may come from rounding. Use Fraction or whole weights for chances."]


def _shortfall(example: Shortfall) -> list[list[str]]:
    better = example.names.told(example.market, example.better)
    own = "its welfare" if len(example.lottery) == 1 else "its expected welfare"
    rows = [
        [own, str(example.welfare)],
        [f"the welfare of {better}", str(example.better_welfare)],
        ["the ratio", str(to_json(example.ratio))],
    ]
    return [columns(rows), ["It gives", *_lottery(example, example.lottery)]]


def _difference(example: Difference) -> list[list[str]]:
    old, new = example.old, example.new
    if max(len(old), len(new)) <= _MOST_OUTCOMES_SHOWN:
        sides = (example.baseline, old), (example.mechanism, new)
        return [[f"{who} gives", *_lottery(example, lottery)] for who, lottery in sides]
    gaps = {outcome: abs(old.get(outcome, 0) - new.get(outcome, 0)) for outcome in {**old, **new}}
    differing = sorted((o for o in gaps if gaps[o]), key=lambda o: (-gaps[o], repr(o)))
    rows = [
        [example.names.told(example.market, o), str(old.get(o, 0)), str(new.get(o, 0))]
        for o in differing[:_MOST_OUTCOMES_SHOWN]
    ]
    table = columns([["outcome", "old chance", "new chance"], *rows], right=[1, 2])
    return [table + _more(len(differing) - len(rows))]


def _more(count: int) -> list[str]:
    return [f"  and {count} more outcomes"] if count else []


def _lottery(example: Counterexample, lottery: Lottery) -> list[str]:
    told = sorted((-p, example.names.told(example.market, o)) for o, p in lottery.items())
    rows = [["", str(-chance), outcome] for chance, outcome in told[:_MOST_OUTCOMES_SHOWN]]
    return columns(rows, right=[1], gap=2) + _more(len(told) - len(rows))


def _instance(example: Counterexample) -> list[str]:
    market, names = example.market, example.names
    if max(market.n, market.width) > _MOST_AGENTS_SHOWN:
        return []
    weights = example.weights if isinstance(example, Manipulation | Shortfall) else {}
    options = range(market.width if weights else 0)
    rows = [["", *(names.options[option] for option in options), "ranking"]]
    for agent, ranking in enumerate(example.call.profile):
        cells = [str(weights.get(market.edge(agent, option), "-")) for option in options]
        rows.append([names.agents[agent], *cells, ranking_told(example, ranking)])
    return columns(rows, right=range(1, len(options) + 1))


def _draws(example: Counterexample) -> list[str]:
    call = example.call
    if call.seed is not None:
        return [f"This is with seed={call.seed}."]
    shown = ", ".join(map(str, call.draws[:_MOST_OUTCOMES_SHOWN]))
    more = ", ..." if len(call.draws) > _MOST_OUTCOMES_SHOWN else ""
    return [f"The draws are {shown}{more}."] if call.draws else []
