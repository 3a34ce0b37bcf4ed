"""From the `n`, `k` and parameters that were asked for to the rules to audit."""

import contextlib
import heapq
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from auditor.model.errors import UsageError, unknown
from auditor.model.market import Market
from auditor.model.params import read_param, read_params
from auditor.model.problem import MOST_VOTERS, Size
from auditor.model.purpose import why_not
from auditor.model.reports import REPORTS
from auditor.model.reports.inputs import input_names
from auditor.model.sizes import Sizes, read_sizes, whole
from auditor.model.traits import traits_of
from auditor.runtime.rule import Rule
from auditor.runtime.subject import Subject

_SUPPLIED = ("k", "rng", "seed")
_UNUSUAL_KS = range(1, 9)


def _parameters(subject: Subject, given: Mapping[str, object] | None, n: int) -> dict[str, Any]:
    mech, params = subject.mechanism, read_params(given)
    defaults = {**traits_of(mech.problem).defaults, **REPORTS[subject.reports].defaults}
    inputs = input_names(mech.problem, n)
    own = [name for name in mech._parameters if name not in (*_SUPPLIED, *inputs)]
    for name, value in params.items():
        if name in _SUPPLIED:
            hint = "; use -k" if name == "k" else ""
            raise UsageError(f"{name} cannot be set as a parameter{hint}")
        if name in inputs:
            params[name] = _pinned(name, value)
        elif name not in (*own, *defaults, *subject.names_of_limits) and not mech._takes_any:
            raise unknown(f"parameter of {mech.__name__}:", name, [*own, *defaults, *inputs])
    for name in own:
        if name in params:
            continue
        if not mech._lacks_default(name):
            if name in traits_of(mech.problem).reads or name in defaults:
                params[name] = read_param(name, mech._parameters[name])
        elif name not in defaults:
            raise UsageError(f"{mech.__name__} needs a value for {name}: use --param {name}=VALUE")
    return params | {name: value for name, value in defaults.items() if params.get(name) is None}


def _pinned(name: str, value: object) -> tuple[Any, ...]:
    """The command line gives a list as its JSON text."""
    with contextlib.suppress(ValueError):
        value = read_param(name, json.loads(value)) if isinstance(value, str) else value
    if not isinstance(value, tuple):
        raise UsageError(f"{name} must be a list, as in --param '{name}=[2,1]', not {value}")
    return value


def _refusal(subject: Subject, size: Size) -> str | None:
    """Why the mechanism cannot be audited at this size, if it cannot."""
    mech = subject.mechanism
    problem = mech.problem
    if not problem.allows(size):
        return traits_of(problem).why_not(size)
    takes_k = "k" in mech._parameters
    if traits_of(problem).k_is_a_cap and not takes_k and size.k != problem.ks(size.n)[-1]:
        return "it takes no k, so k is n // 2"
    implied = traits_of(problem).implied_k(size)
    if implied is not None and not takes_k and size.k is not None and 2 * size.k != size.n:
        return "it takes no k, so the sides are equal"
    if takes_k and size.k is None and implied is None and mech._lacks_default("k"):
        return f"it takes k, and {problem.name} has none"
    requires = subject.requires
    if requires is None or subject.limits_inputs:
        return None
    return None if mech._evaluate("requires", size) else why_not([requires])


def rules_for(
    subject: Subject, n: Sizes, k: int | None = None, params: Mapping[str, object] | None = None
) -> Iterator[Rule]:
    """One rule for each valid size, smallest first. Raises `UsageError` if there is none."""
    problem = subject.mechanism.problem
    k = None if k is None else whole(k, "k")
    sizes = read_sizes(n, MOST_VOTERS)  # data may have more agents than a search is asked for
    values = _parameters(subject, params, sizes[-1])
    refusal: str | None = traits_of(problem).why_not(Size(sizes[-1]))
    found = False
    for agents in sizes:
        for each in traits_of(problem).ks_given(agents, values) if k is None else [k]:
            size = Size(agents, each, values)
            if not (refusal := _refusal(subject, size)):
                found = True
                yield Rule(subject, subject.market(size))
    # One that `requires` a k other than the usual ones gets the least that it takes.
    is_open = k is None and subject.mechanism.requires and problem.ks(sizes[-1]) != [None]
    for agents in sizes if is_open and not found else ():
        tried = (Size(agents, each, values) for each in _UNUSUAL_KS)
        if taken := next((size for size in tried if not _refusal(subject, size)), None):
            found = True
            yield Rule(subject, subject.market(taken))
    if not found:
        asked = f"n={sizes[0]}" + (f" to {sizes[-1]}" if len(sizes) > 1 else "")
        asked += "" if k is None else f", k={k}"
        asked += "".join(f", {name}={value}" for name, value in values.items())
        raise UsageError(f"{subject.reference} has no valid size with {asked}: {refusal}")


def at_shared_sizes(listings: Sequence[Iterator[Rule]], who: str) -> Iterator[list[Rule]]:
    """A rule from each of `rules_for`'s listings, for each size that they all have."""
    by_size, found = dict[tuple[int, int | None], list[Rule]](), False
    for rule in heapq.merge(*listings, key=lambda rule: rule.market.n):
        alike = by_size.setdefault((rule.market.n, rule.market.size.k), [])
        alike.append(rule)
        if len(alike) == len(listings):
            found = True
            yield alike
    if not found:
        raise UsageError(f"no size that was asked for suits {who}")


def rule_at(subject: Subject, market: Market) -> Rule:
    """The rule for a market that is already known, such as that of a stored file."""
    subject = subject.taking(market.kind.name, market.returns.name, market.global_random)
    subject = subject.measured_by(market.measure.name)
    return next(rules_for(subject, market.n, market.size.k, market.size.params))
