"""From a sketch's file, and the options given with it, to its facts at each size."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from auditor.evidence.documents import Document, check_header, field, parse_json, read_bytes, typed
from auditor.evidence.reading import read_draws, read_names, read_outcome, read_start, read_weights
from auditor.evidence.store import blaming
from auditor.model.errors import UsageError, one_of
from auditor.model.exact import exact
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.params import read_params
from auditor.model.problem import Size
from auditor.model.sizes import Sizes, read_sizes, whole
from auditor.model.weights import Model
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.sketches.facts import HONEST, METRIC, NO_TIES, SIDES, Fact, Sketch

FORMAT, VERSION = "auditor-sketch", 1
_HEAD = ("format", "version", "kind", "mechanism", "problem", "params", "model", "agents", "items")
_KEYS = (*_HEAD, "weights", "rankings", "draws", "seed", "liar", "lie", *SIDES)


def read_sketches(
    path: Path,
    subject: Subject,
    n: Sizes,
    k: int | None,
    params: Mapping[str, object] | None,
    asked: Model,
) -> Iterator[tuple[Rule, Sketch]]:
    """The sketch at each size that it leaves open and makes sense at, smallest first."""
    with blaming(path):
        document = _read_document(path)
        solves = subject.mechanism.problem.name
        if (about := document.get("problem", solves)) != solves:
            raise UsageError(f"it is about {about!r:.40}, and the mechanism {solves}")
        model = _model(document, asked)
        found, refusal = False, None
        for rule in _rules(document, subject, n, k, params):
            try:
                sketch = _sketch(document, rule.market, model)
            except UsageError as error:
                refusal = error
                continue
            found = True
            yield rule, sketch
        if refusal is not None and not found:
            raise refusal


def _part(value: Any, what: str, keys: tuple[str, ...]) -> Document:
    """An object with only these keys."""
    for key in typed(value, dict, what):
        one_of(f"key in {what}:", key, keys)
    return _stated(value, what)


def _stated(value: Any, what: str) -> Document:
    """An object without the keys whose value is null, which count as left out."""
    return {key: entry for key, entry in typed(value, dict, what).items() if entry is not None}


def _read_document(path: Path) -> Document:
    document = parse_json(read_bytes(path))
    if isinstance(document, dict) and document.get("version") is None:
        document["version"] = VERSION
    document = _part(check_header(document, FORMAT, VERSION), "the sketch", _KEYS)
    if document.get("kind", "manipulation") != "manipulation":
        raise UsageError(f'only a "manipulation" can be sketched, not {document["kind"]!r:.40}')
    for side in SIDES:
        document[side] = _part(
            document.get(side, {}), f'"{side}"', ("outcome", "lottery", "utility")
        )
    return document


def _model(document: Document, asked: Model) -> Model:
    """What both the sketch and the options allow, so a completion refutes what was asked.

    That holds for the notion too: a lie that pays on average pays for some fixed draws.
    """
    given = _part(document.get("model", {}), '"model"', tuple(f.name for f in fields(Model)))
    averaged = any("lottery" in document[side] for side in SIDES)
    if averaged and given.setdefault("notion", "expectation") == "universal":
        raise UsageError('for fixed draws each side has an "outcome", not a "lottery"')
    own = replace(asked, **given)
    if (own.notion, asked.notion) == ("universal", "expectation"):
        raise UsageError('it has "notion": "universal", but expectation was asked for')
    if own.notion == "expectation" and (document.get("draws") or "seed" in document):
        raise UsageError('an expectation is over all draws, so leave out "draws" and "seed"')
    others = "truthful" if "truthful" in (own.others, asked.others) else "any"
    return Model(own.notion, others, own.ties and asked.ties, own.metric or asked.metric)


def _rules(
    document: Document,
    subject: Subject,
    n: Sizes,
    k: int | None,
    params: Mapping[str, object] | None,
) -> Iterator[Rule]:
    stated = read_params(typed(document.get("params", {}), dict, '"params"'))
    given = read_params(params)
    for name, value in (given | ({} if k is None else {"k": k})).items():
        if stated.setdefault(name, value) != value:
            raise UsageError(f"it has {name}={stated[name]}, but {name}={value} was asked for")
    own_k = stated.pop("k", None)
    names = read_names({"agents": [], **document})
    if "agents" in document:
        count = len(names.agents)
        if n is not None and count not in read_sizes(n):
            raise UsageError(f"it has {count} agents, but n={n} was asked for")
        n = whole(count, 'the number of "agents"', least=2)
    if own_k is None and (items := len(names.items)):
        # Where k counts the items, naming them gives k.
        problem, size = subject.mechanism.problem, Size(read_sizes(n)[-1], items, stated)
        own_k = items if problem.allows(size) and problem.items(size) == items else None
    return rules_for(subject, n, own_k, stated | given)


def _sketch(document: Document, market: Market, model: Model) -> Sketch:
    default = Names.default(market)
    names = read_names({"agents": list(default.agents), "items": list(default.items), **document})
    if market.items != len(names.items):
        raise UsageError(f'"items" must name {market.items} items, not {len(names.items)}')
    try:
        # A conflict sheds facts in this order, so those that keep its searches small go last.
        facts = [*_results(document, market, names), *_inputs(document, market, names)]
    except UsageError as error:
        unlisted = [key for key in ("agents", "items") if key not in document]
        if key := next((key for key in unlisted if str(error).endswith(f"of the {key}")), None):
            raise UsageError(f'{error}; list them, in order, under "{key}"') from None
        raise
    assumed = (
        fact for fact in (NO_TIES, HONEST, METRIC) if getattr(model, fact.about) == fact.value
    )
    return Sketch(market, names, model.notion, (*facts, *assumed))


def _results(document: Document, market: Market, names: Names) -> Iterator[Fact]:
    for side in SIDES:
        part, report = document[side], "the truth" if side == "truthful" else "the lie"
        if "utility" in part:
            value = exact(part["utility"], f"the {side} utility")
            yield Fact("utility", side, value, f"the liar's utility from {report} is {value}")
        entries = [{"chance": 1, "outcome": part["outcome"]}] if "outcome" in part else []
        entries += typed(part.get("lottery", []), list, '"lottery"')
        seen: dict[Any, Fraction] = {}
        for entry in entries:
            entry = _part(entry, 'an entry of "lottery"', ("chance", "outcome"))
            if "outcome" not in entry:
                raise UsageError('an entry of "lottery" needs its "outcome"')
            outcome = read_outcome(entry["outcome"], market, names)
            chance = exact(entry["chance"], "a chance") if "chance" in entry else None
            gives = names.returned_text(market, outcome)
            if chance is not None and chance <= 0:
                raise UsageError(f"a chance must be positive, not {chance}")
            if outcome in seen:
                raise UsageError(f'"{side}" lists the outcome {gives} twice')
            seen[outcome] = chance or Fraction(0)
            how = "" if chance == 1 else f" with chance {chance or 'above 0'}"
            yield Fact("outcome", (side, outcome), chance, f"{report} gives {gives}{how}")
        if sum(seen.values()) > 1:
            raise UsageError(f'the chances in "{side}" add up to {sum(seen.values())}')


def _inputs(document: Document, market: Market, names: Names) -> Iterator[Fact]:
    def start_text(start: tuple[int, ...]) -> str:
        return " > ".join(names.options[option] for option in start)

    rows = _stated(document.get("weights", {}), '"weights"')
    given = {name: _stated(row, f"the weights of {name}") for name, row in rows.items()}
    for (a, b), weight in sorted(read_weights({"weights": given}, market, names).items()):
        yield Fact("weight", (a, b), weight, f"{names.nodes[a]}-{names.nodes[b]} weighs {weight}")
    if draws := read_draws(document):
        yield Fact("draws", None, draws, f"the draws start {', '.join(map(str, draws))}")
    if "seed" in document:
        yield Fact("seed", None, field(document, "seed", int), f"the seed is {document['seed']}")
    liar = names.agent(document["liar"]) if "liar" in document else None
    if lie := _lie(document.get("lie", []), liar, market, names):
        yield Fact("lie", None, lie, f"the lie starts {start_text(lie)}")
    rankings = _stated(document.get("rankings", {}), '"rankings"')
    for name in sorted(rankings, key=names.agent):
        agent = names.agent(name)
        if start := read_start(rankings[name], agent, market, names):
            yield Fact("ranking", agent, start, f"the ranking of {name} starts {start_text(start)}")
    if liar is not None:
        yield Fact("liar", None, liar, f"the liar is {names.agents[liar]}")


def _lie(listed: Any, liar: int | None, market: Market, names: Names) -> tuple[int, ...]:
    wanted = {names.option(name) for name in typed(listed, list, '"lie"')}
    if liar is None:
        liar = next((a for a in range(market.n) if wanted.issubset(market.options[a])), None)
    if liar is None:
        raise UsageError('nobody ranks all that "lie" names')
    return read_start(listed, liar, market, names)
