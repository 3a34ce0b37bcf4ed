"""The interface of a kind of returned value, which is also the usual kind: one outcome."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.errors import NotSearched
from auditor.model.names import Names
from auditor.model.problem import Problem, Size
from auditor.model.returns.floats import Floats
from auditor.model.shares import CLEAR_MARGIN, Number, Share, mixtures
from auditor.model.traits import traits_of

#: What one call returned, in a canonical form that is built of tuples, integers and `None`.
Returned = Any


class Returns:
    name = "outcome"
    #: What such a value is called in a message.
    noun = "an outcome"
    #: Whether it holds chances, so that it can only be judged in expectation.
    is_random = False
    #: Whether it is a set of tied outcomes, which `--sets` says how to compare.
    is_tied_set = False
    #: Whether `outcomes` can tell which outcomes it stands for.
    has_outcomes = True

    def __init__(self) -> None:
        self.is_one_outcome = type(self) is Returns

    def read(self, value: Any, problem: Problem, size: Size) -> Returned:
        """Raises `ValueError` with the reason if the value is not valid."""
        return problem.outcome(value, size)

    def floats(self, returned: Returned) -> Floats:
        return Floats.NONE

    def margin(self, returned: Returned) -> Number:
        """That of its shares."""
        return CLEAR_MARGIN if self.floats(returned) == Floats.INEXACT else 0

    def outcomes(self, returned: Returned) -> Mapping[Outcome, Fraction]:
        return {returned: Fraction(1)}

    def shares(self, returned: Returned, problem: Problem, size: Size) -> list[Share]:
        if self.is_one_outcome:
            return shares_of(returned, problem, size)
        shares, margin = expected(self.outcomes(returned), problem, size), self.margin(returned)
        return [share._replace(margin=margin) for share in shares] if margin else shares

    def mixed(self, chances: Mapping[Returned, Fraction]) -> Mapping[Returned, Fraction]:
        """The canonical form of a draw among such values, for comparing two of them.

        A kind that `is_random` must make one value of them.
        """
        return chances

    def renamed(
        self,
        returned: Returned,
        outcome: Callable[[Outcome], Outcome],
        agents: Mapping[int, int],
        options: Mapping[int, int],
    ) -> Returned:
        """The value after a swap, which gives these outcomes, agents and options for others."""
        if not self.is_one_outcome:
            raise NotSearched(f"--assume cannot rename {self.noun}")
        return outcome(returned)

    def _parts(self, returned: Returned) -> Mapping[Hashable, Fraction]:
        """The chances that it states."""
        return {returned: Fraction(1)}

    def _summed(self, chances: Mapping[Returned, Fraction]) -> dict[Any, Fraction]:
        """The chance of each part in a draw among such values. Any other part has 0."""
        found: dict[Hashable, Fraction] = defaultdict(Fraction)
        for returned, chance in chances.items():
            for part, inner in self._parts(returned).items():
                found[part] += chance * inner
        return found

    def _floats_among(self, values: Iterable[Returned]) -> Floats:
        return Floats.INEXACT if Floats.INEXACT in map(self.floats, values) else Floats.NONE

    def distance(self, a: Mapping[Returned, Fraction], b: Mapping[Returned, Fraction]) -> Fraction:
        """The most by which a chance differs between two draws among such values."""
        first, second = self._summed(a), self._summed(b)
        return max((abs(first[p] - second[p]) for p in {*first, *second}), default=Fraction(0))

    def named(self, returned: Returned, problem: Problem, names: Names) -> Any:
        """The value as JSON."""
        return named_outcome(returned, problem, names)

    def numbered(self, named: Any, names: Names) -> Any:
        """The reverse of `named`, as far as a form that `read` takes."""
        return names.numbered(named)

    def text(self, returned: Returned, problem: Problem, names: Names) -> str:
        return outcome_text(returned, problem, names)


def named_outcome(outcome: Outcome, problem: Problem, names: Names) -> Any:
    return traits_of(problem).named(outcome, names.agents, names.options)


def outcome_text(outcome: Outcome, problem: Problem, names: Names) -> str:
    return traits_of(problem).text(named_outcome(outcome, problem, names))


def shares_of(outcome: Outcome, problem: Problem, size: Size) -> list[Share]:
    joined: Sequence[set[int]] = [set() for _ in range(size.n)]
    mutual = not problem.items(size)
    for agent, option in problem.edges(outcome, size):
        joined[agent].add(option)
        if mutual:
            joined[option].add(agent)
    return [Share.of(options) for options in joined]


def expected(chances: Mapping[Outcome, Fraction], problem: Problem, size: Size) -> list[Share]:
    return mixtures((shares_of(outcome, problem, size) for outcome in chances), chances.values())
