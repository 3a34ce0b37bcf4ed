"""An improvement on what a rule gives, as a file states it and as a reader is told it."""

from collections.abc import Sequence
from typing import Any

from auditor.claims.properties.case import Case
from auditor.claims.properties.lotteries import is_within_limits, limits_of
from auditor.claims.wording import number_text, share_text, share_to_json
from auditor.evidence.documents import field, present, typed
from auditor.evidence.kinds import Finding
from auditor.evidence.reading import read_outcome
from auditor.model.exact import exact, to_json
from auditor.model.returns.kind import expected
from auditor.model.shares import Share, mixture
from auditor.model.weights import Lottery

_MOST_TOLD = 6


def known_gains(case: Case, better: Sequence[Share]) -> list[str]:
    """What the change is worth to those whose values are known."""
    rises = []
    for agent, (old, new) in enumerate(zip(case.shares, better, strict=True)):
        was, now = case.known_worth(agent, old), case.known_worth(agent, new)
        if was is not None and now is not None and now > was:
            both = (number_text(each, old.exact) for each in (was, now))
            rises.append("{} from {} to {}".format(case.names.agents[agent], *both))
    return [f"It raises {', and '.join(rises[:_MOST_TOLD])}."] if rises else []


def shares_finding(case: Case, better: Sequence[Share], how: str = "") -> Finding | None:
    """The finding that these expected shares are better than the rule's, if they are."""
    names, gainers, is_clear, changes = case.names, [], False, []
    for agent, (old, new) in enumerate(zip(case.shares, better, strict=True)):
        preferences, report, change = case.preferences[agent], case.report(agent), new.less(old)
        if any(change.total(step) < 0 for step in preferences.steps(report)):
            return None
        if change.total(typical := preferences.typical(report)) > 0:
            gainers.append(names.agents[agent])
            is_clear = is_clear or change.worth(typical) > 0
        if change.terms:
            was, now = (share_text(s._replace(margin=old.margin), names) for s in (old, new))
            changes.append(f"{names.agents[agent]} gets {now} in place of {was}")
    if not is_clear:
        return None
    how = how or ", and ".join(changes[:_MOST_TOLD] + (["so on"] if changes[_MOST_TOLD:] else []))
    sentence = f"It is better for {' and '.join(gainers)}, and worse for nobody, if {how}."
    shares = {a: share_to_json(share, names) for a, share in zip(names.agents, better, strict=True)}
    details = {"better_shares": shares, "gainers": gainers}
    edges = tuple(
        (a, o) for a in case.agents for o, p in better[a].less(case.shares[a]).terms if p > 0
    )
    return Finding(
        (sentence, *known_gains(case, better)), details, None, edges, "the chances that rise"
    )


def lottery_finding(case: Case, lottery: Lottery) -> Finding | None:
    how = " and ".join(f"({case.outcome_text(o)}) has the chance {p}" for o, p in lottery.items())
    found = shares_finding(case, expected(lottery, case.market.problem, case.market.size), how)
    entries = [{"chance": to_json(p), "outcome": case.named(o)} for o, p in lottery.items()]
    return found and found._replace(details={**found.details, "lottery": entries})


def stated_finding(case: Case, details: dict[str, Any]) -> Finding | None:
    """The finding for the improvement that a file states, if that is valid and is one."""
    market, names = case.market, case.names
    if limits_of(case) and "lottery" not in details:
        rows = (field(field(details, "better_shares", dict), a, dict) for a in names.agents)
        better = [
            mixture((Share.of([names.option(o)]), exact(p, "a chance")) for o, p in row.items())
            for row in rows
        ]
        return shares_finding(case, better) if is_within_limits(case, better) else None
    size, lottery = market.size_at(case.entries), {}
    for entry in (typed(each, dict, "an entry") for each in field(details, "lottery", list)):
        outcome = read_outcome(present(entry, "outcome"), market.of_outcomes, names, size)
        lottery[outcome] = exact(present(entry, "chance"), "a chance")
    is_valid = sum(lottery.values()) == 1 and min(lottery.values()) > 0
    return lottery_finding(case, lottery) if is_valid else None
