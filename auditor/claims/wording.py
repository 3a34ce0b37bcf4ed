"""Shares, values and assumptions in words, for the sentences of a claim."""

from collections import Counter
from fractions import Fraction
from typing import Any

from auditor.model.exact import to_json
from auditor.model.measures import WELFARE, Measure
from auditor.model.names import Names
from auditor.model.problems.outcomes import braces
from auditor.model.shares import Number, Share, Values
from auditor.model.weights import Model

_MOST_EQUAL_VALUES = 4


def number_text(value: Number, exact: bool = True) -> str:
    return str(value) if exact else f"{float(value):.6g}"


def share_text(share: Share, names: Names) -> str:
    if any(term != 1 for _, term in share.terms):
        return " + ".join(
            f"{number_text(p, share.exact)} {names.options[o]}" for o, p in share.terms
        )
    listed = [names.options[option] for option in share.options]
    return braces(listed) if len(listed) > 1 else "".join(listed) or "nothing"


def values_text(values: Values, names: Names) -> str:
    """Of many options, those that share the commonest value are not named."""
    [(usual, count)] = Counter(values.values()).most_common(1) or [(0, 0)]
    is_cut = count > _MOST_EQUAL_VALUES
    named = {
        names.options[o]: values[o] for o in sorted(values) if not is_cut or values[o] != usual
    }
    # "School 2 3" could not be read.
    mark = " " if all(name.isalpha() for name in named) else ": "
    listed = [f"{name}{mark}{value}" for name, value in named.items()]
    if is_cut:
        listed.append(f"and {usual} for the rest" if listed else f"all {usual}")
    return ", ".join(listed)


def share_to_json(share: Share, names: Names) -> dict[str, Any]:
    return {names.options[option]: to_json(Fraction(term)) for option, term in share.terms}


def weighting_text(model: Model, measure: Measure = WELFARE) -> str:
    kind = "metric" if model.metric else "unit-sum" if measure.is_unit_sum else "non-negative"
    ties = (
        "ties included, which means equal values"
        if model.ties
        else "without ties, which means no equal values"
    )
    if measure.is_cost:
        return f"all {kind} distances, {ties.replace('values', 'distances')}"
    return f"every {kind} weighting, {ties}"
