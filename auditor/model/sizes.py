"""From the `n`, `k` and parameters that were asked for to the rules to audit."""

import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from auditor.model.errors import UsageError, unknown
from auditor.model.market import Market
from auditor.model.params import read_param, read_params
from auditor.model.problem import MOST_AGENTS, Size
from auditor.model.rule import Rule
from auditor.model.subject import Subject

Sizes = int | str | Iterable[int] | None

DEFAULT_SIZES = range(2, 7)
_SUPPLIED = ("k", "rng", "seed")


def whole(value: object, what: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise UsageError(f"{what} must be a whole number, at least {least}, not {value!r:.40}")
    return int(value)


def read_sizes(n: Sizes) -> list[int]:
    """`6`, `"6"`, `"4-8"` or any collection of sizes, in rising order."""
    if n is None:
        return list(DEFAULT_SIZES)
    if isinstance(n, str):
        match = re.fullmatch(r"\s*(\d{1,30})\s*(?:-\s*(\d{1,30})\s*)?", n)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise UsageError(f"n must be a size such as 6 or a range such as 4-8, not {n!r:.40}")
        n = range(int(match[1]), int(match[2] or match[1]) + 1)
    sizes = set()
    for size in n if isinstance(n, Iterable) else [n]:
        if whole(size, "n") > MOST_AGENTS:
            raise UsageError(f"n={size} is more than the limit of {MOST_AGENTS:,} agents")
        sizes.add(int(size))
    if not sizes:
        raise UsageError("n names no size")
    return sorted(sizes)


def _parameters(subject: Subject, given: Mapping[str, object] | None) -> dict[str, Any]:
    mech = subject.mechanism
    params = read_params(given)
    own = [name for name in mech._parameters if name not in _SUPPLIED]
    for name in params:
        if name in _SUPPLIED:
            hint = "; use -k" if name == "k" else ""
            raise UsageError(f"{name} cannot be set as a parameter{hint}")
        if name not in own and not mech._takes_any:
            raise unknown(f"parameter of {mech.__name__}:", name, own)
    for name in own:
        if name in params:
            continue
        if mech._lacks_default(name):
            raise UsageError(f"{mech.__name__} needs a value for {name}: use --param {name}=VALUE")
        if name in mech.problem._reads:
            params[name] = read_param(name, mech._parameters[name])
    return params


def _refusal(subject: Subject, size: Size) -> str | None:
    """Why the mechanism cannot be audited at this size, if it cannot."""
    mech = subject.mechanism
    problem = mech.problem
    if not problem.allows(size):
        return problem._why_not(size)
    takes_k = "k" in mech._parameters
    if problem._k_is_a_cap and not takes_k and size.k != problem.ks(size.n)[-1]:
        return "it takes no k, so k is n // 2"
    if takes_k and size.k is None and mech._lacks_default("k"):
        return f"it takes k, and {problem.name} has none"
    if mech.requires is not None and not mech._evaluate("requires", size):
        told = (mech.requires.__doc__ or "").strip().partition("\n")[0].rstrip(".")
        return f"it requires that {told[0].lower()}{told[1:]}" if told else "its `requires` says no"
    return None


def rules_for(
    subject: Subject, n: Sizes, k: int | None = None, params: Mapping[str, object] | None = None
) -> Iterator[Rule]:
    """One rule for each valid size, smallest first. Raises `UsageError` if there is none."""
    problem = subject.mechanism.problem
    values = _parameters(subject, params)
    k = None if k is None else whole(k, "k")
    sizes = read_sizes(n)
    refusal: str | None = problem._why_not(Size(sizes[-1]))
    found = False
    for agents in sizes:
        for each in problem.ks(agents) if k is None else [k]:
            size = Size(agents, each, values)
            if not (refusal := _refusal(subject, size)):
                found = True
                yield Rule(subject, Market(problem, size))
    if not found:
        asked = f"n={sizes[0]}" + (f" to {sizes[-1]}" if len(sizes) > 1 else "")
        asked += "" if k is None else f", k={k}"
        asked += "".join(f", {name}={value}" for name, value in values.items())
        raise UsageError(f"{subject.reference} has no valid size with {asked}: {refusal}")


def rule_at(subject: Subject, market: Market) -> Rule:
    """The rule for a market that is already known, such as that of a stored file."""
    return next(rules_for(subject, market.n, market.size.k, market.size.params))
