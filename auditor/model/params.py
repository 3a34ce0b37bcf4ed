"""A mechanism's parameters, in the forms that can be stored and read back unchanged."""

import numbers
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from auditor.model.errors import UsageError
from auditor.model.exact import exact, narrow, to_json


def read_param(name: str, value: object) -> Any:
    """Numbers, also those written as text, become `int` or `Fraction`."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        try:
            return narrow(exact(value))
        except UsageError:
            return value
    if isinstance(value, numbers.Number):
        return narrow(exact(value, f"parameter {name}"))
    if isinstance(value, list | tuple):
        return tuple(read_param(name, item) for item in value)
    raise UsageError(
        f"parameter {name} must be a number, text, a boolean or a list of them, "
        f"not {type(value).__name__}; bind anything else with functools.partial"
    )


def read_params(params: Mapping[str, object] | None) -> dict[str, Any]:
    if params is not None and not isinstance(params, Mapping):
        raise UsageError(f"params must map names to values, not be {params!r:.40}")
    return {name: read_param(name, value) for name, value in (params or {}).items()}


def as_argument(value: Any) -> Any:
    """A stored parameter as the function receives it: each call gets lists of its own."""
    return [as_argument(item) for item in value] if isinstance(value, tuple) else value


def params_to_json(params: Mapping[str, Any]) -> dict[str, Any]:
    def write(value: Any) -> Any:
        if isinstance(value, tuple):
            return [write(item) for item in value]
        return to_json(value) if isinstance(value, Fraction) else value

    return {name: write(value) for name, value in params.items()}
