"""A counterexample as the text of its file."""

import json
from collections.abc import Callable
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from auditor.evidence.kinds import (
    Counterexample,
    Difference,
    Failure,
    Impossibility,
    Lies,
    Manipulation,
    Shortfall,
    Violation,
)
from auditor.evidence.profiles import profile_to_json
from auditor.model.calls import Call, Rankings
from auditor.model.exact import to_json
from auditor.model.market import Market
from auditor.model.measures import WELFARE
from auditor.model.names import Names
from auditor.model.params import params_to_json
from auditor.model.problems import is_built_in
from auditor.model.weights import Lottery, Weights

FORMAT = "auditor-counterexample"
#: The newest version. A file is written in the oldest one that can state it.
VERSION = 3
MODEL_KEYS = ("notion", "sets", "others", "ties", "metric")


def to_document(example: Counterexample) -> dict[str, Any]:
    market, names, details = example.market, example.names, _DETAILS[example.kind](example)
    is_recent = market.measure != WELFARE or "compared" in details or "profiles" in details
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": 1 if example.is_basic else 3 if is_recent else 2,
        "kind": details.pop("kind", example.kind),
        "mechanism": example.mechanism,
        "problem": market.problem.name,
        "params": params_to_json(market.params),
    }
    if not example.is_basic:
        document |= {"report_kind": market.kind.name, "returns": market.returns.name}
        flags = {
            "global_random": market.global_random,
            "own_problem": not is_built_in(market.problem),
        }
        document |= {name: True for name, applies in flags.items() if applies}
    document |= {} if market.measure == WELFARE else {"measure": market.measure.name}
    if market.feasible and (market.measure.is_cost or isinstance(example, Impossibility)):
        document["feasible"] = market.feasible.name  # without it, these would not be true
    document |= {"model": details.pop("model")} if "model" in details else {}
    document["agents"] = list(names.agents)
    document |= {"items": list(names.items)} if names.items else {}
    document |= {"weights": details.pop("weights")} if "weights" in details else {}
    return document | ({} if "profiles" in details else _call(example, example.call)) | details


def _weights(example: Counterexample, weights: Weights) -> dict[str, Any]:
    nodes, rows = example.names.nodes, dict[str, dict[str, int | str]]()
    for a, b in example.market.edges:
        rows.setdefault(nodes[a], {})[nodes[b]] = to_json(weights[a, b])
    return {"weights": rows}


def _call(example: Counterexample, call: Call) -> dict[str, Any]:
    profile = profile_to_json(example.market, example.names, call.profile)
    if example.is_basic:
        profile = {"rankings": profile["reports"]}
    seed = {} if call.seed is None else {"seed": call.seed}
    return {**profile, "draws": [to_json(u) for u in call.draws], **seed}


def _lottery(example: Counterexample, lottery: Lottery) -> list[dict[str, Any]]:
    market = example.market
    ordered = sorted(lottery.items(), key=lambda entry: (-entry[1], repr(entry[0])))
    return [
        {"chance": to_json(chance), market.returns.name: example.names.named(market, returned)}
        for returned, chance in ordered
    ]


def _side(example: Manipulation, lottery: Lottery) -> dict[str, Any]:
    entries = _lottery(example, lottery)
    result = {"outcome": entries[0]["outcome"]} if example.is_fixed else {"lottery": entries}
    return result | {"utility": to_json(example.utility(lottery))}


def _manipulation(example: Manipulation) -> dict[str, Any]:
    names = example.names
    return _weights(example, example.weights) | {
        "model": asdict(example.model),
        "liar": names.agents[example.liar],
        "lie": [names.options[option] for option in example.lie],
        "truthful": _side(example, example.truthful),
        "lying": _side(example, example.lying),
    }


def _shortfall(example: Shortfall) -> dict[str, Any]:
    return _weights(example, example.weights) | {
        "model": asdict(example.model),
        "claim": None if example.claim is None else to_json(example.claim),
        "ratio": to_json(example.ratio),
        "lottery": _lottery(example, example.lottery),
        "better": example.names.named(example.market.of_outcomes, example.better),
    }


def _failure(example: Failure) -> dict[str, Any]:
    history = [_call(example, call) for call in example.history]
    earlier = {"history": history} if history else {}
    return {"cause": example.cause, "message": example.message, **earlier}


def _difference(example: Difference) -> dict[str, Any]:
    return {
        "baseline": example.baseline,
        "old": _lottery(example, example.old),
        "new": _lottery(example, example.new),
    }


def _violation(example: Violation) -> dict[str, Any]:
    market, names, weights = example.market, example.names, example.finding.weights
    lies = {
        names.agents[a]: market.spaces[a].named(lie, names.options)
        for a, lie in example.lies.items()
    }
    document: dict[str, Any] = {
        "kind": Manipulation.kind if example.claim == "truthful" else example.kind,
        "claim": example.claim,
        "model": {key: getattr(example.question, key) for key in MODEL_KEYS},
        "fixed_draws": example.is_fixed,
        **({"lies": lies} if lies else {}),
        **({} if weights is None else _weights(example, weights)),
    }
    if (stated := example.finding.stated) is not None:
        document["values"] = {
            agent: {names.options[o]: to_json(Fraction(value)) for o, value in sorted(row.items())}
            for agent, row in zip(names.agents, stated, strict=True)
        }
    for key, result in zip(result_keys(example.lies), example.results, strict=True):
        document[key] = _result(example, result)
    if compared := example.finding.compared:
        document["compared"] = [_compared(example.as_if(each)) for each in compared]
    return document | {"failure": example.finding.details}


def _result(example: Violation, result: Lottery) -> dict[str, Any]:
    [first, *more] = entries = _lottery(example, result)
    name = example.market.returns.name
    return {"lottery": entries} if more else {name: first[name]}


def _sized(market: Market, names: Names, profile: Rankings) -> dict[str, Any]:
    return {
        **({} if market.size.k is None else {"k": market.size.k}),
        "agents": list(names.agents),
        **({"items": list(names.items)} if names.items else {}),
        **profile_to_json(market, names, profile),
    }


def _compared(other: Violation) -> dict[str, Any]:
    stated = _sized(other.market, other.names, other.call.profile)
    return stated | {"result": _result(other, other.results[0])}


def _impossibility(example: Impossibility) -> dict[str, Any]:
    profiles = [
        (profile_to_json if market.size == example.market.size else _sized)(
            market, example.names.resized(market), profile
        )
        for market, profile in example.profiles
    ]
    about_lies = example.question.given("liars", "coalition")
    return {"properties": list(example.properties), **about_lies, "profiles": profiles}


def result_keys(lies: Lies) -> tuple[str, ...]:
    return ("truthful", "lying") if lies else ("result",)


_DETAILS: dict[str, Callable[[Any], dict[str, Any]]] = {
    Manipulation.kind: _manipulation,
    Shortfall.kind: _shortfall,
    Failure.kind: _failure,
    Difference.kind: _difference,
    Violation.kind: _violation,
    Impossibility.kind: _impossibility,
}


def to_text(example: Counterexample) -> str:
    return _laid_out(to_document(example), "") + "\n"


def _laid_out(value: Any, indent: str) -> str:
    """JSON with a line for each row of a table, which reads well in a review."""
    flat = json.dumps(value, ensure_ascii=False)
    members = value.values() if isinstance(value, dict) else value
    if len(flat) <= 84 or not isinstance(value, dict | list):
        return flat
    if not any(isinstance(member, dict | list) for member in members):
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        lines = [inner + _laid_out(member, inner) for member in value]
    else:
        lines = [f"{inner}{_laid_out(k, '')}: {_laid_out(v, inner)}" for k, v in value.items()]
    return f"{flat[0]}\n" + ",\n".join(lines) + f"\n{indent}{flat[-1]}"
