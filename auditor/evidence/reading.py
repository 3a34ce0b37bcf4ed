"""From a file's JSON to a counterexample. A file that is not what it says is refused."""

import math
from collections.abc import Callable, Container
from fractions import Fraction
from typing import Any, cast, get_args

from auditor.evidence.documents import Document, field, present, typed
from auditor.evidence.kinds import (
    Compared,
    Counterexample,
    Difference,
    Failure,
    Finding,
    Impossibility,
    Manipulation,
    Shortfall,
    Violation,
)
from auditor.evidence.profiles import read_profile, read_report
from auditor.evidence.writing import MODEL_KEYS, result_keys
from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.completeness import check_complete
from auditor.model.errors import Cause, NotSearched, UsageError, one_of
from auditor.model.exact import exact, to_json
from auditor.model.market import Edge, Market
from auditor.model.measures import WELFARE
from auditor.model.metric import shortcut
from auditor.model.names import Names
from auditor.model.params import read_params
from auditor.model.problem import Problem, Size
from auditor.model.problems import PROBLEMS
from auditor.model.purpose import BrokenCriterion, Criterion, Purpose
from auditor.model.shares import Values
from auditor.model.sizes import whole
from auditor.model.traits import traits_of
from auditor.model.weights import (
    Lottery,
    Model,
    Weights,
    misranked,
    no_ratio,
    surely,
    tied_agent,
    values_under,
)
from auditor.options import boolean
from auditor.question import Question


def from_document(
    document: Document, problem: Problem, purpose: Purpose | None = None
) -> Counterexample:
    """With a `purpose`, the file's outcomes must be feasible by it. That runs the user's code."""
    kind = field(document, "kind", str)
    readers = _READERS_OF_VERSION_1 if _is_version_1(document) else _READERS
    one_of(
        "kind", kind, [*readers, *([Impossibility.kind] if document.get("version") == 3 else [])]
    )
    if field(document, "problem", str) != problem.name:
        raise UsageError(f"it is about {document['problem']}, and the mechanism {problem.name}")
    names = read_names(document)
    if purpose is None and "feasible" in document:
        if document.get("version") != 3:
            raise UsageError('only a file of version 3 can have "feasible"')
        purpose = Purpose(Criterion(field(document, "feasible", str)))
    market = read_market(document, problem, names, purpose)
    if kind == Impossibility.kind:
        return _impossibility(document, market, names)
    call = _call(document, market, names, _is_version_1(document))
    return readers[kind](document, (field(document, "mechanism", str), market, names, call))


def _is_version_1(document: Document) -> bool:
    return bool(document.get("version", 1) == 1)


def built_in_problem(document: Document) -> Problem | None:
    """The problem that a file names, unless that is a user's own, which may have any name."""
    problem = PROBLEMS.get(field(document, "problem", str))
    is_own = document.get("own_problem") or (
        problem and traits_of(problem).version > 1 and _is_version_1(document)
    )
    return None if is_own else problem


def read_names(document: Document) -> Names:
    agents, items = field(document, "agents", list), typed(document.get("items", []), list, "items")
    for group in (agents, items):
        seen = set()
        for name in group:
            if typed(name, str, "a name") in seen:
                raise UsageError(f"the name {name!r:.40} appears twice")
            if any("\ud800" <= character <= "\udfff" for character in name):
                raise UsageError(f"the name {name!r:.40} is not valid Unicode")
            seen.add(name)
    return Names(tuple(agents), tuple(items))


def read_market(
    document: Document, problem: Problem, names: Names, purpose: Purpose | None = None
) -> Market:
    n = len(names.agents)
    params = read_params(typed(document.get("params", {}), dict, '"params"'))
    k = whole(params.pop("k"), "k") if "k" in params else None
    if k is None and (ks := problem.ks(n)) and (len(ks) == 1 or traits_of(problem).k_is_a_cap):
        k = ks[-1]
    if params and not _is_version_1(document):
        for name in problem.priority_inputs(Size(n, k)).keys() | problem.number_inputs(Size(n, k)):
            if not isinstance(params.get(name, ()), tuple):
                raise UsageError(f"the parameter {name} must be a list")
    # A file does not say whether its rule takes priorities, so no claim is refused for that.
    calling = *_interface(document), _measure(document), purpose, ("priorities",)
    market = Market(problem, Size(n, k, params), *calling)
    if market.measure != WELFARE and (reason := no_ratio(market)):
        raise UsageError(reason)
    if market.items != len(names.items):
        raise UsageError(f'"items" must name {market.items} items, not {len(names.items)}')
    return market


def _interface(document: Document) -> tuple[str, str, bool]:
    if _is_version_1(document):
        return "strict", "outcome", False
    reports, returns = (field(document, key, str) for key in ("report_kind", "returns"))
    calling = Question(
        reports=reports, returns=returns, global_random=document.get("global_random", False)
    )
    return reports, returns, calling.global_random


def _measure(document: Document) -> str:
    measure = Question(measure=document.get("measure")).measure or WELFARE.name
    is_about_a_ratio = document.get("kind") in (Shortfall.kind, Failure.kind)
    if measure != WELFARE.name and not (is_about_a_ratio and document["version"] >= 3):
        raise UsageError(f"only a ratio or a fault of version 3 can have the measure {measure}")
    return measure


def read_start(listed: Any, agent: int, market: Market, names: Names) -> tuple[int, ...]:
    """A ranking, or the start of one."""
    whose = f"a ranking of {names.agents[agent]}"
    ranking = tuple(names.option(name) for name in typed(listed, list, whose))
    left = set(market.problem.options(agent, market.size))
    for option in ranking:
        if option not in left:
            how = " twice" if ranking.count(option) > 1 else ", which is not among its options"
            raise UsageError(f"{whose} names {names.options[option]}{how}")
        left.remove(option)
    return ranking


def _ranking(listed: Any, agent: int, market: Market, names: Names) -> tuple[int, ...]:
    ranking = read_start(listed, agent, market, names)
    if missing := set(market.problem.options(agent, market.size)) - set(ranking):
        left_out = names.options[min(missing)]
        raise UsageError(f"a ranking of {names.agents[agent]} leaves out {left_out}")
    return ranking


def read_draws(document: Document) -> tuple[Fraction, ...]:
    draws = tuple(exact(u, "a draw") for u in typed(document.get("draws", []), list, '"draws"'))
    if not all(0 <= u < 1 for u in draws):
        raise UsageError("each draw must be at least 0 and below 1")
    return draws


def _call(document: Document, market: Market, names: Names, version_1: bool) -> Call:
    profile = (_rankings if version_1 else read_profile)(document, market, names)
    seed = None if document.get("seed") is None else field(document, "seed", int)
    return Call(profile, read_draws(document), seed)


def _rankings(document: Document, market: Market, names: Names) -> Rankings:
    listed = {names.agent(name): row for name, row in field(document, "rankings", dict).items()}
    if missing := set(range(market.n)) - set(listed):
        raise UsageError(f"{names.agents[min(missing)]} has no ranking")
    if market.inputs:
        raise UsageError(f"version 1 cannot hold the {', '.join(market.inputs)} of this problem")
    return tuple(_ranking(listed[agent], agent, market, names) for agent in range(market.n))


def _edge_text(edge: Edge, names: Names) -> str:
    return f"{names.nodes[edge[0]]}-{names.nodes[edge[1]]}"


def read_weights(document: Document, market: Market, names: Names) -> dict[Edge, Fraction]:
    """The weights that are given, which need not be all."""
    weights = {}
    for name, row in field(document, "weights", dict).items():
        for other, value in typed(row, dict, f"the weights of {name}").items():
            edge = market.edge(names.agent(name), names.option(other))
            if edge in weights or edge not in market.edge_number:
                cause = "is given twice" if edge in weights else "is not an edge of the problem"
                raise UsageError(f"{name}-{other} {cause}")
            weights[edge] = exact(value, f"the weight of {name}-{other}")
            if weights[edge] < 0:
                raise UsageError(f"the weight of {name}-{other} is negative")
    return weights


Common = tuple[str, Market, Names, Call]


def _instance(
    document: Document, common: Common, liars: Container[int] | None
) -> tuple[Model, Weights]:
    _, market, names, call = common
    stated = field(document, "model", dict)
    model = Question(
        **{key: present(stated, key) for key in ("notion", "others", "ties", "metric")}
    ).model
    weights = read_weights(document, market, names)
    if missing := [edge for edge in market.edges if edge not in weights]:
        raise UsageError(f"{_edge_text(missing[0], names)} has no weight")
    if model.metric and (edge := shortcut(market, weights)):
        broken = f"{_edge_text(edge, names)} breaks the triangle inequality"
        raise UsageError(f"the weights are not a metric: {broken}")
    for agent, ranking in enumerate(call.profile[: market.n]):
        honest = model.others == "truthful" or liars is None or agent in liars
        if honest and (pair := misranked(market, weights, agent, ranking)):
            a, b = (names.options[option] for option in pair)
            who = names.agents[agent]
            raise UsageError(f"the ranking of {who} does not fit the weights: {a} is above {b}")
    if not model.ties and (tied := tied_agent(market, weights)) is not None:
        raise UsageError(f"the model has no ties, but {names.agents[tied]} has one")
    return model, weights


def read_outcome(named: Any, market: Market, names: Names, size: Size | None = None) -> Outcome:
    try:
        returns = market.returns
        read = returns.read(returns.numbered(named, names), market.problem, size or market.size)
        market.check_feasible(read, size or market.size)
        if market.measure.is_cost:
            check_complete(market, read)
        return read
    except BrokenCriterion:
        raise
    except (NotSearched, ValueError, TypeError, LookupError, AttributeError) as error:
        raise UsageError(f"the outcome {named!r:.60} is not valid: {error}") from None


def _lottery(document: Document, key: str, common: Common) -> Lottery:
    _, market, names, call = common
    lottery: dict[Outcome, Fraction] = {}
    for entry in field(document, key, list):
        named = present(typed(entry, dict, f'an entry of "{key}"'), market.returns.name)
        outcome = read_outcome(named, market, names, market.size_at(call.profile))
        chance = exact(present(entry, "chance"), "a chance")
        if chance <= 0:
            raise UsageError(f"a chance must be positive, not {chance}")
        lottery[outcome] = lottery.get(outcome, 0) + chance
    if sum(lottery.values()) != 1:
        raise UsageError(f'the chances in "{key}" add up to {sum(lottery.values())}, not 1')
    return market.returns.mixed(lottery)


def _manipulation(document: Document, common: Common) -> Manipulation:
    _, market, names, _ = common
    liar = names.agent(present(document, "liar"))
    lie = _ranking(present(document, "lie"), liar, market, names)
    model, weights = _instance(document, common, [liar])
    sides = {key: field(document, key, dict) for key in ("truthful", "lying")}
    truthful, lying = (
        surely(read_outcome(present(side, "outcome"), market, names))
        if model.notion == "universal"
        else _lottery(side, "lottery", common)
        for side in sides.values()
    )
    found = Manipulation(*common, model, weights, liar, lie, truthful, lying)
    for (key, side), lottery in zip(sides.items(), (truthful, lying), strict=True):
        stated, actual = exact(present(side, "utility"), "a utility"), found.utility(lottery)
        if stated != actual:
            raise UsageError(f"the {key} utility is stated as {stated}, but it is {actual}")
    if found.gain <= 0:
        raise UsageError("by its own numbers, the lie does not pay")
    return found


def _shortfall(document: Document, common: Common) -> Shortfall:
    _, market, names, _ = common
    model, weights = _instance(document, common, None)
    for agent in range(market.n) if market.measure.is_unit_sum else ():
        if (own := values_under(market, weights, agent)) and (total := sum(own.values())) != 1:
            raise UsageError(f"the values of {names.agents[agent]} add up to {total}, not 1")
    claim = None if document.get("claim") is None else exact(document["claim"], '"claim"')
    size = market.size_of_optimum
    better = read_outcome(present(document, "better"), market.of_outcomes, names, size)
    found = Shortfall(*common, model, weights, claim, _lottery(document, "lottery", common), better)
    stated = present(document, "ratio")
    if found.ratio != (math.inf if stated == "inf" else exact(stated, '"ratio"')):
        raise UsageError(f"the ratio is stated as {stated}, but it is {to_json(found.ratio)}")
    if claim is not None and found.ratio <= claim:
        raise UsageError(f"its ratio of {stated} does not break the claim of {claim}")
    return found


def _failure(document: Document, common: Common) -> Failure:
    one_of("cause", present(document, "cause"), get_args(Cause))
    history = tuple(
        _call(typed(entry, dict, 'an entry of "history"'), *common[1:3], _is_version_1(document))
        for entry in typed(document.get("history", []), list, '"history"')
    )
    return Failure(
        *common, cast(Cause, document["cause"]), field(document, "message", str), history
    )


def _difference(document: Document, common: Common) -> Difference:
    old, new = (_lottery(document, key, common) for key in ("old", "new"))
    if old == new:
        raise UsageError("its two lotteries are the same")
    return Difference(*common, field(document, "baseline", str), old, new)


def _values(document: Document, market: Market, names: Names) -> list[Values]:
    rows, found = field(document, "values", dict), list[Values]()
    for agent, options in zip(names.agents, market.options, strict=True):
        row = field(rows, agent, dict).items()
        found.append({names.option(o): exact(value, f"a value of {agent}") for o, value in row})
        if not found[-1].keys() <= set(options) or min(found[-1].values(), default=0) < 0:
            raise UsageError(f"the values of {agent} must be at least 0, and be for its options")
    return found


def _result(side: Document, common: Common) -> Lottery:
    name = common[1].returns.name
    sure = {"lottery": [{"chance": 1, name: side[name]}]} if name in side else side
    return _lottery(sure, "lottery", common)


def _sized(document: Document, entry: Document, main: Market) -> tuple[Market, Names]:
    params = document.get("params", {}) | ({"k": entry["k"]} if "k" in entry else {})
    names = read_names(entry)
    return read_market(document | {"params": params}, main.problem, names, main.purpose), names


def _impossibility(document: Document, market: Market, names: Names) -> Impossibility:
    """Only its form is checked here. Whether the profiles clash is for a search to tell."""
    if not market.returns.is_one_outcome or market.global_random:
        raise UsageError("an impossibility is about rules that return one outcome, with no draws")
    listed = [typed(name, str, "a property") for name in field(document, "properties", list)]
    question = Question(**{key: document[key] for key in ("liars", "coalition") if key in document})
    profiles = []
    for entry in field(document, "profiles", list):
        own, named = market, names
        if "agents" in typed(entry, dict, 'an entry of "profiles"'):
            own, named = _sized(document, entry, market)
        profiles.append((own, profile := read_profile(entry, own, named)))
        if not own.covers(profile) or own.size.k != market.k_for(*market.counts_in(profile)):
            raise UsageError(f"profile {len(profiles)} does not have the parameters that it states")
    if not (listed and profiles):
        raise UsageError('"properties" and "profiles" must not be empty')
    common = field(document, "mechanism", str), market, names, Call(profiles[0][1])
    return Impossibility(*common, tuple(listed), question, profiles)


def _compared(document: Document, entry: Document, common: Common) -> Compared:
    market, names = _sized(document, entry, common[1])
    call = Call(read_profile(entry, market, names))
    result = _result(field(entry, "result", dict), (common[0], market, names, call))
    return Compared(market, names, call.profile, result)


def _violation(document: Document, common: Common) -> Violation:
    """Only its form is checked here. Whether it fails as it says is for its claim to tell."""
    _, market, names, _ = common
    stated = field(document, "model", dict)
    named = typed(document.get("lies", {}), dict, '"lies"')
    lies = {
        a: read_report(named[names.agents[a]], a, market, names)
        for a in sorted(map(names.agent, named))
    }
    question = Question(
        property=field(document, "claim", str),
        coalition=max(len(lies), 1),
        **{key: present(stated, key) for key in MODEL_KEYS},
    )
    results = [_result(field(document, key, dict), common) for key in result_keys(lies)]
    listed = typed(document.get("compared", []), list, '"compared"')
    if listed and (lies or document["version"] < 3):
        raise UsageError('only a property of version 3 without lies can have "compared"')
    compared = tuple(
        _compared(document, typed(e, dict, 'an entry of "compared"'), common) for e in listed
    )
    is_fixed = boolean(present(document, "fixed_draws"), '"fixed_draws"')
    if is_fixed and any(len(result) > 1 for result in [*results, *(c.result for c in compared)]):
        raise UsageError("fixed draws cannot give a lottery")
    weights = (
        _instance(document, common, lies)[1]
        if "weights" in document and market.kind.shares_weights
        else None
    )
    values = _values(document, market, names) if "values" in document and not lies else None
    finding = Finding(
        (), field(document, "failure", dict), weights, stated=values, compared=compared
    )
    return Violation(*common, question, is_fixed, lies, tuple(results), finding)


_READERS_OF_VERSION_1: dict[str, Callable[[Document, Common], Counterexample]] = {
    "manipulation": _manipulation,
    "ratio": _shortfall,
    "fault": _failure,
    "difference": _difference,
}
_READERS = _READERS_OF_VERSION_1 | {"manipulation": _violation, "property": _violation}
