"""What one agent gets, as a number for each option."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

Number = int | Fraction
#: What each option is worth to an agent. Options that are left out are worth 0.
Values = Mapping[int, Number]

#: Where floats could not be read as fractions, a smaller difference may be only rounding.
CLEAR_MARGIN = Fraction(1, 10**6)
# How far apart two sums of floats may be that both stand for the same total.
_SAME_TOTAL = Fraction(1, 10**14)


class Share(NamedTuple):
    """An agent's chance of each option, or the difference between two such shares."""

    #: By rising option, with no zeros.
    terms: tuple[tuple[int, Number], ...] = ()
    #: Not 0 if floats may have rounded the terms. If it is positive, a difference within it is no
    #: gain and may be a loss, so only sure failures are seen. If negative, all possible ones are.
    margin: Number = 0

    @staticmethod
    def of(options: Iterable[int]) -> "Share":
        """These options for certain."""
        return Share(tuple((option, 1) for option in sorted(options)))

    @property
    def exact(self) -> bool:
        return not self.margin

    @property
    def options(self) -> list[int]:
        return [option for option, _ in self.terms]

    def less(self, other: "Share") -> "Share":
        return mixture([(self, 1), (other, -1)])

    def differs(self, other: "Share") -> bool:
        """Whether some chance surely does."""
        change = self.less(other) if self.terms != other.terms else Share()
        return any(change.worth({option: 1}) for option in change.options)

    def total(self, values: Values) -> Number:
        return sum(term * values.get(option, 0) for option, term in self.terms)

    def worth(self, values: Values) -> Number:
        """The `total`, or 0 if it is too small to be sure of."""
        total = self.total(values)
        is_doubtful = self.margin > 0 and max(total, -total) <= self._margin_under(values)
        return 0 if is_doubtful else total

    def may_lose(self, values: Values) -> bool:
        """Whether this change is a loss. Only the very same floats show that it is none."""
        total = self.total(values)
        if not (self.margin and total):
            return total < 0
        moves_within = (
            len({values.get(option, 0) for option in self.options}) == 1 < len(self.terms)
        )
        if moves_within and max(total, -total) <= _SAME_TOTAL:
            return False
        return total < self._margin_under(values)

    def signs(self, steps: Sequence[Values]) -> tuple[bool, bool]:
        """Whether this change is a gain under some of the steps, and whether a loss."""
        if self.margin:
            return any(self.worth(step) > 0 for step in steps), any(map(self.may_lose, steps))
        totals = list(map(self.total, steps))
        return max(totals, default=0) > 0, min(totals, default=0) < 0

    def _margin_under(self, values: Values) -> Number:
        sizes = (values.get(option, 0) for option in self.options)
        return self.margin * max((max(size, -size) for size in sizes), default=0)


def mixture(parts: Iterable[tuple[Share, Number]]) -> Share:
    """The sum of the shares, each times its factor."""
    total: dict[int, Number] = defaultdict(int)
    margin: Number = 0
    for share, factor in parts:
        margin = margin or share.margin
        for option, term in share.terms:
            total[option] += term * factor
    return Share(tuple(sorted(entry for entry in total.items() if entry[1])), margin)


def mixtures(allotments: Iterable[Sequence[Share]], chances: Collection[Number]) -> list[Share]:
    """Each agent's expected share, from the shares of all in each case and the cases' chances."""
    return [mixture(zip(own, chances, strict=True)) for own in zip(*allotments, strict=True)]
