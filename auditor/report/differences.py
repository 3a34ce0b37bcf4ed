"""The other profiles that a user's property has asked about, each by what sets it apart."""

from collections.abc import Sequence

from auditor.evidence.kinds import Counterexample, Violation
from auditor.report.phrases import clipped, listed, report_text

#: The most other profiles that are told, or put in a table.
MOST_COMPARED = 4
_MOST_CHANGES = 3


def differences(example: Violation, others: Sequence[Violation]) -> list[str]:
    told = [
        f"In profile {number}, {_difference(example, other)}, and the rule gives "
        f"{clipped(other.names.returned_text(other.market, *other.results[0]))}."
        for number, other in enumerate(others[:MOST_COMPARED], 2)
    ]
    more = len(others) - len(told)
    return [*told, f"The file holds {more:,} more that were looked at."] if more else told


def _difference(example: Violation, other: Violation) -> str:
    market, agents = other.market, example.names.agents
    if not fits_beside(example, other):
        return f"there are {market.size_text}"
    place = {name: at for at, name in enumerate(other.names.agents)}
    changes = []
    for agent, name in enumerate(agents):
        if name not in place:
            changes.append(f"{name} is left out")
        elif (old := example.call.profile[agent]) != (new := other.call.profile[place[name]]):
            was, now = report_text(example, agent, old), report_text(other, place[name], new)
            changes.append(f"{name} {market.kind.verb} {now} in place of {was}")
    if len(changes) > _MOST_CHANGES:
        changes = [f"{len(changes):,} {market.traits.words[0]}s report otherwise"]
    changed = (
        n
        for n, at in market.inputs.items()
        if other.call.profile[at] != example.call.profile[example.market.inputs[n]]
    )
    return listed([*changes, *(f"the {name} differ" for name in changed)]) or "nothing differs"


def fits_beside(example: Counterexample, other: Counterexample) -> bool:
    """Whether it has the same options, and no agent that the first profile lacks."""
    own, names = example.names, other.names
    return names.options == own.options and {*names.agents} <= {*own.agents}
