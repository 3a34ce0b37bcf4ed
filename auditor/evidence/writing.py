"""A counterexample as the text of its file."""

import json
from dataclasses import asdict
from typing import Any

from auditor.evidence.kinds import Counterexample, Difference, Failure, Manipulation, Shortfall
from auditor.model.calls import Call
from auditor.model.exact import to_json
from auditor.model.params import params_to_json
from auditor.model.weights import Lottery

FORMAT = "auditor-counterexample"
VERSION = 1


def to_document(example: Counterexample) -> dict[str, Any]:
    market, names = example.market, example.names
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "kind": example.kind,
        "mechanism": example.mechanism,
        "problem": market.problem.name,
        "params": params_to_json(market.params),
    }
    if isinstance(example, Manipulation | Shortfall):
        document["model"] = asdict(example.model)
    document["agents"] = list(names.agents)
    if names.items:
        document["items"] = list(names.items)
    if isinstance(example, Manipulation | Shortfall):
        nodes, rows = names.nodes, dict[str, dict[str, int | str]]()
        for a, b in market.edges:
            rows.setdefault(nodes[a], {})[nodes[b]] = to_json(example.weights[a, b])
        document["weights"] = rows
    return document | _call(example, example.call) | _details(example)


def _call(example: Counterexample, call: Call) -> dict[str, Any]:
    names = example.names
    rankings = {
        agent: [names.options[option] for option in ranking]
        for agent, ranking in zip(names.agents, call.profile, strict=True)
    }
    seed = {} if call.seed is None else {"seed": call.seed}
    return {"rankings": rankings, "draws": [to_json(u) for u in call.draws], **seed}


def _lottery(example: Counterexample, lottery: Lottery) -> list[dict[str, Any]]:
    ordered = sorted(lottery.items(), key=lambda entry: (-entry[1], repr(entry[0])))
    return [
        {"chance": to_json(chance), "outcome": example.names.named(example.market, outcome)}
        for outcome, chance in ordered
    ]


def _side(example: Manipulation, lottery: Lottery) -> dict[str, Any]:
    entries = _lottery(example, lottery)
    fixed = example.model.notion == "universal"
    result = {"outcome": entries[0]["outcome"]} if fixed else {"lottery": entries}
    return result | {"utility": to_json(example.utility(lottery))}


def _details(example: Counterexample) -> dict[str, Any]:
    names = example.names
    if isinstance(example, Manipulation):
        return {
            "liar": names.agents[example.liar],
            "lie": [names.options[option] for option in example.lie],
            "truthful": _side(example, example.truthful),
            "lying": _side(example, example.lying),
        }
    if isinstance(example, Shortfall):
        return {
            "claim": None if example.claim is None else to_json(example.claim),
            "ratio": to_json(example.ratio),
            "lottery": _lottery(example, example.lottery),
            "better": names.named(example.market, example.better),
        }
    if isinstance(example, Failure):
        history = [_call(example, call) for call in example.history]
        earlier = {"history": history} if history else {}
        return {"cause": example.cause, "message": example.message, **earlier}
    assert isinstance(example, Difference)
    return {
        "baseline": example.baseline,
        "old": _lottery(example, example.old),
        "new": _lottery(example, example.new),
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
