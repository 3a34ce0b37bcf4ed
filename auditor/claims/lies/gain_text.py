"""The liars' values and gains, as a file states them and as a reader is told them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from auditor.claims.comparisons import Allotment, worth
from auditor.claims.wording import number_text, share_text, values_text
from auditor.evidence.documents import field
from auditor.evidence.kinds import Finding
from auditor.model.exact import exact, to_json
from auditor.model.names import Names
from auditor.model.shares import Share, Values
from auditor.model.weights import Weights

_RULES = {
    "weak": "No values that fit make {} a loss.",
    "kelly": "Each new outcome is at least as good as each old one, and one is better.",
    "optimist": "An optimist values a set by its best outcome.",
    "pessimist": "A pessimist values a set by its worst outcome.",
}


def finding(
    names: Names,
    group: Sequence[int],
    values: Sequence[Values],
    before: Sequence[Allotment],
    after: Sequence[Allotment],
    how: str,
    weights: Weights | None,
    act: str = "the lie",
) -> Finding:
    sentences, details = [], dict[str, dict[str, Any]](values={}, utilities={})
    worths = {}
    for agent, own, old, new in zip(group, values, before, after, strict=True):
        who, (was, now) = names.agents[agent], (worth(each, own, how) for each in (old, new))
        named = {names.options[option]: Fraction(own[option]) for option in sorted(own)}
        details["values"][who] = {name: to_json(value) for name, value in named.items()}
        sentence = f"{who} gets {_text(new, names)} in place of {_text(old, names)}"
        if was is not None and now is not None:
            details["utilities"][who] = {"truthful": to_json(was), "lying": to_json(now)}
            is_exact = not isinstance(old, Share) or (old.exact and new.exact)
            less, more = worths[agent] = number_text(was, is_exact), number_text(now, is_exact)
            sentence += f", which is worth {more} in place of {less}"
        sentences.append(f"{sentence}, if its values are {values_text(own, names)}.")
    sentences += [_RULES[how].format(act)] if how in _RULES else []
    by_agent = dict(zip(group, values, strict=True))
    return Finding(tuple(sentences), details, weights, values=by_agent, worths=worths)


def _text(allotment: Allotment, names: Names) -> str:
    shares = [allotment] if isinstance(allotment, Share) else allotment
    return " or ".join(share_text(share, names) for share in shares)


def read_values(details: Mapping[str, Any], names: Names, group: Sequence[int]) -> list[Values]:
    stated = field(dict(details), "values", dict)
    rows = (field(stated, names.agents[agent], dict) for agent in group)
    return [{names.option(name): exact(v, "a value") for name, v in row.items()} for row in rows]
