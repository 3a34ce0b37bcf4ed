"""A returned lottery: a dict from outcome to chance, or such pairs."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.names import Names
from auditor.model.problem import Problem, Size
from auditor.model.problems.outcomes import is_keyed, parts
from auditor.model.returns.floats import (
    Floats,
    as_stored,
    chance_from_json,
    chance_text,
    chance_to_json,
    over_one_scale,
    read_chances,
    slack,
)
from auditor.model.returns.kind import Returned, Returns, named_outcome, outcome_text

_PAIRS = "a dict from outcome to chance, or such pairs"


class ReturnedLottery(Returns):
    """It is kept as its `Floats`, a denominator, and each outcome with its numerator."""

    name = "lottery"
    noun = "a lottery"
    is_random = True

    def read(self, value: Any, problem: Problem, size: Size) -> Returned:
        pairs = [
            tuple(parts(p, _PAIRS))
            for p in (value.items() if is_keyed(value) else parts(value, _PAIRS))
        ]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError(f"expected {_PAIRS}")
        chances, floats = read_chances(chance for _, chance in pairs)
        if abs((total := sum(chances, Fraction(0))) - 1) > slack(floats):
            raise ValueError(f"its chances add up to {chance_text(total, floats)}, not 1")
        found: dict[Outcome, Fraction] = defaultdict(Fraction)
        for (outcome, _), chance in zip(pairs, chances, strict=True):
            if chance:
                found[problem.outcome(outcome, size)] += chance
        return _packed(found, floats)

    def floats(self, returned: Returned) -> Floats:
        return Floats(returned[0])

    def outcomes(self, returned: Returned) -> Mapping[Outcome, Fraction]:
        _, scale, entries = returned
        return {outcome: Fraction(part, scale) for outcome, part in entries}

    _parts = outcomes

    def mixed(self, chances: Mapping[Returned, Fraction]) -> Mapping[Returned, Fraction]:
        return {_packed(self._summed(chances), self._floats_among(chances)): Fraction(1)}

    def renamed(
        self,
        returned: Returned,
        outcome: Callable[[Outcome], Outcome],
        agents: Mapping[int, int],
        options: Mapping[int, int],
    ) -> Returned:
        floats, scale, entries = returned
        moved = ((outcome(each), part) for each, part in entries)
        return floats, scale, tuple(sorted(moved, key=lambda entry: repr(entry[0])))

    def named(self, returned: Returned, problem: Problem, names: Names) -> Any:
        return [
            {
                "chance": chance_to_json(chance, self.floats(returned)),
                "outcome": named_outcome(outcome, problem, names),
            }
            for outcome, chance in self.outcomes(returned).items()
        ]

    def numbered(self, named: Any, names: Names) -> Any:
        return [(names.numbered(e["outcome"]), chance_from_json(e["chance"])) for e in named]

    def text(self, returned: Returned, problem: Problem, names: Names) -> str:
        return "; ".join(
            f"{outcome_text(outcome, problem, names)} with chance "
            + chance_text(chance, self.floats(returned))
            for outcome, chance in self.outcomes(returned).items()
        )


def _packed(chances: Mapping[Outcome, Fraction], floats: Floats) -> Returned:
    outcomes = sorted(chances, key=repr)
    scale, numerators = over_one_scale(
        [as_stored(chances[outcome], floats) for outcome in outcomes]
    )
    return int(floats), scale, tuple(zip(outcomes, numerators, strict=True))
