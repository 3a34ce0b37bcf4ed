"""What one agent gets, as a number for each option."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

Number = int | Fraction
#: What each option is worth to an agent. Options that are left out are worth 0.
Values = Mapping[int, Number]

#: Where floats could not be read as fractions, a smaller difference may be only rounding.
CLEAR_MARGIN = Fraction(1, 10**6)


class Share(NamedTuple):
    """An agent's chance of each option, or the difference between two such shares."""

    #: By rising option, with no zeros.
    terms: tuple[tuple[int, Number], ...] = ()
    exact: bool = True

    @staticmethod
    def of(options: Iterable[int]) -> "Share":
        """These options for certain."""
        return Share(tuple((option, 1) for option in sorted(options)))

    @property
    def options(self) -> list[int]:
        return [option for option, _ in self.terms]

    def less(self, other: "Share") -> "Share":
        return mixture([(self, 1), (other, -1)])

    def worth(self, values: Values) -> Number:
        total = sum(term * values.get(option, 0) for option, term in self.terms)
        return total if self.exact or max(total, -total) > CLEAR_MARGIN else 0


def mixture(parts: Iterable[tuple[Share, Number]]) -> Share:
    """The sum of the shares, each times its factor."""
    total: dict[int, Number] = defaultdict(int)
    exact = True
    for share, factor in parts:
        exact = exact and share.exact
        for option, term in share.terms:
            total[option] += term * factor
    return Share(tuple(sorted(entry for entry in total.items() if entry[1])), exact)
