"""A profile in names, as version 2 stores it: the reports, then the problem's other inputs."""

from collections.abc import Callable
from typing import Any

from auditor.evidence.documents import Document, field, present, typed
from auditor.model.calls import Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.problems import is_built_in
from auditor.model.reports.space import Reported, ReportSpace


def profile_to_json(market: Market, names: Names, profile: Rankings) -> Document:
    entries = [
        space.named(entry, names.options if slot < market.n else names.agents)
        for slot, (space, entry) in enumerate(zip(market.spaces, profile, strict=True))
    ]
    inputs: Document = {name: entries[where] for name, where in market.inputs.items()}
    if is_built_in(market.problem):  # these have an entry for each item
        inputs = {key: dict(zip(names.items, each, strict=True)) for key, each in inputs.items()}
    elif inputs:  # a user's names for them could be those of other fields
        inputs = {"inputs": inputs}
    return {"reports": dict(zip(names.agents, entries, strict=False))} | inputs


def read_profile(document: Document, market: Market, names: Names) -> Rankings:
    listed = {names.agent(name): named for name, named in field(document, "reports", dict).items()}
    if missing := set(range(market.n)) - set(listed):
        raise UsageError(f"{names.agents[min(missing)]} has no report")
    profile = [read_report(listed[agent], agent, market, names) for agent in range(market.n)]
    for name, where in market.inputs.items():
        entries, spaces = _entries(document, name, market, names), market.spaces[where]
        if len(entries) != len(spaces):
            raise UsageError(f'"{name}" must have {len(spaces)} entries, not {len(entries)}')
        pairs = zip(spaces, entries, strict=True)
        profile += [
            _read(space, entry, names.agent, f'an entry of "{name}"') for space, entry in pairs
        ]
    return tuple(profile)


def _entries(document: Document, name: str, market: Market, names: Names) -> list[Any]:
    if not is_built_in(market.problem):
        return field(field(document, "inputs", dict), name, list)
    by_item = typed(present(document, name), dict, f'"{name}"')
    return [by_item[item] for item in sorted(by_item, key=names.option)]


def read_report(named: Any, agent: int, market: Market, names: Names) -> Reported:
    return _read(market.spaces[agent], named, names.option, f"a report of {names.agents[agent]}")


def _read(space: ReportSpace, named: Any, number: Callable[[object], int], what: str) -> Reported:
    try:
        return space.numbered(named, number)
    except ValueError as error:
        raise UsageError(f"{what} is not valid: {error}") from None
