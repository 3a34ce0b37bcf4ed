"""A returned set of tied outcomes. Unless asked otherwise, it is an even lottery over them."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.names import Names
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import parts
from auditor.model.returns.kind import Returned, Returns, named_outcome, outcome_text


class TiedSet(Returns):
    name = "set"
    noun = "a set of tied outcomes"
    is_tied_set = True

    def read(self, value: Any, problem: Problem, size: Size) -> Returned:
        found = {problem.outcome(each, size) for each in parts(value, "a collection of outcomes")}
        if not found:
            raise ValueError("the set of winners is empty")
        return _in_order(found)

    def renamed(
        self,
        returned: Returned,
        outcome: Callable[[Outcome], Outcome],
        agents: Mapping[int, int],
        options: Mapping[int, int],
    ) -> Returned:
        return _in_order(map(outcome, returned))

    def outcomes(self, returned: Returned) -> Mapping[Outcome, Fraction]:
        return dict.fromkeys(returned, Fraction(1, len(returned)))

    def named(self, returned: Returned, problem: Problem, names: Names) -> Any:
        return [named_outcome(outcome, problem, names) for outcome in returned]

    def text(self, returned: Returned, problem: Problem, names: Names) -> str:
        texts = [outcome_text(outcome, problem, names) for outcome in returned]
        return texts[0] if len(texts) == 1 else "a tie of " + " and ".join(texts)


def _in_order(outcomes: Iterable[Outcome]) -> Returned:
    return tuple(sorted(outcomes, key=lambda outcome: (len(repr(outcome)), repr(outcome))))
