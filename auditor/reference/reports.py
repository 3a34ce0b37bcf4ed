"""Each kind of report: all of them, what a function receives, and which values fit one."""

from collections.abc import Mapping, Sequence
from typing import Any

from auditor.model.rankings import Ranking
from auditor.reference.listing import all_subsets, orders, product

#: Options in order; or tiers of them, approved options, or a score for each.
Report = tuple[Any, ...]


def all_reports(kind: str, options: Sequence[int], top: int) -> list[Report]:
    match kind:
        case "strict":
            return orders(options)
        case "short":
            return [order for listed in all_subsets(options) for order in orders(listed)]
        case "tied":
            return _tierings(options)
        case "approval":
            return all_subsets(options)
        case "scores":
            return product([range(top + 1)] * len(options))
        case "single-peaked":
            return [order for order in orders(options) if _single_peaked(order)]
    raise ValueError(f"unknown kind of report: {kind}")


def _tierings(options: Sequence[int]) -> list[Report]:
    if not options:
        return [()]
    return [
        (best, *rest)
        for best in all_subsets(options)[1:]
        for rest in _tierings([option for option in options if option not in best])
    ]


def _single_peaked(order: Sequence[int]) -> bool:
    """Whether the best few options always lie side by side."""
    return all(max(order[:end]) - min(order[:end]) == end - 1 for end in range(1, len(order) + 1))


def argument(kind: str, report: Report) -> Any:
    """A fresh copy of what the function receives."""
    match kind:
        case "tied":
            return [list(tier) for tier in report]
        case "approval":
            return frozenset(report)
        case "scores":
            return list(report)
    return Ranking(report)


def fits(kind: str, report: Report, value: Mapping[int, Any], ties: bool) -> list[Any]:
    """The conditions under which `value`, a number or an unknown for each option, fits `report`."""
    if kind == "approval":
        return [value[option] == int(option in report) for option in value]
    if kind == "scores":
        return [value[option] == score for option, score in zip(value, report, strict=True)]
    tiers = report if kind == "tied" else [(option,) for option in report]
    levels = [value[tier[0]] for tier in tiers]
    unlisted = [value[option] for option in value if not any(option in tier for tier in tiers)]
    return [
        *(level >= 0 for level in levels),
        *(a >= b if ties else a > b for a, b in zip(levels, levels[1:], strict=False)),
        *(value[option] == value[tier[0]] for tier in tiers for option in tier[1:]),
        *(each <= 0 for each in unlisted),
        *(each == unlisted[0] for each in unlisted[1:]),
    ]
