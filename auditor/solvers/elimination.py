"""Solving a sparse square system of linear equations exactly."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush

_RIGHT = -1  # the key under which an equation keeps its right side


def solution(
    forms: Sequence[Mapping[int, int]], sides: Sequence[int]
) -> tuple[dict[int, int], int] | None:
    """The unknowns that are not 0, as numerators and one positive denominator; None if singular.

    The shortest equation is always eliminated next, which keeps the others short.
    """
    open_ = {i: {**form, _RIGHT: sides[i]} for i, form in enumerate(forms)}
    holders: dict[int, set[int]] = defaultdict(set)
    for i, form in enumerate(forms):
        for unknown in form:
            holders[unknown].add(i)
    queue = [(len(equation), i) for i, equation in open_.items()]
    heapify(queue)
    pivots = []
    while queue:
        length, i = heappop(queue)
        if i not in open_ or len(open_[i]) != length:
            continue
        equation = open_.pop(i)
        unknowns = [unknown for unknown in equation if unknown != _RIGHT]
        if not unknowns:
            return None
        for unknown in unknowns:
            holders[unknown].discard(i)
        pivot = min(unknowns, key=lambda unknown: len(holders[unknown]))
        pivots.append((pivot, equation))
        for j in list(holders[pivot]):
            open_[j] = reduced = _without(pivot, open_[j], equation)
            for unknown in unknowns:
                (holders[unknown].add if unknown in reduced else holders[unknown].discard)(j)
            heappush(queue, (len(reduced), j))
    return _substituted(pivots)


def _without(pivot: int, equation: dict[int, int], other: dict[int, int]) -> dict[int, int]:
    keep, drop = other[pivot], equation[pivot]
    terms = {key: keep * term for key, term in equation.items()}
    for key, term in other.items():
        terms[key] = terms.get(key, 0) - drop * term
    common = math.gcd(*terms.values()) or 1
    return {key: term // common for key, term in terms.items() if term or key == _RIGHT}


def _substituted(pivots: list[tuple[int, dict[int, int]]]) -> tuple[dict[int, int], int]:
    values: dict[int, int | Fraction] = {}
    for pivot, equation in reversed(pivots):
        rest = equation[_RIGHT] - sum(c * values[v] for v, c in equation.items() if v in values)
        if rest:
            whole, left = divmod(rest, equation[pivot])
            values[pivot] = Fraction(rest, equation[pivot]) if left else whole
    scale = math.lcm(*(value.denominator for value in values.values()))
    return {v: value.numerator * (scale // value.denominator) for v, value in values.items()}, scale
