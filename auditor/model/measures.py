"""What a ratio compares. For one profile, each measure is a cone of weights and two sums."""

from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Measure:
    name: str
    #: What the sum of the chosen edges is called, what its optimum is, and what one weight is.
    quantity: str
    optimum: str
    weight: str
    #: Whether agents rank the lighter edge first. Only complete outcomes are then valid.
    is_cost: bool = False
    #: Whether each agent's weights add up to 1. They then need be no metric.
    is_unit_sum: bool = False

    @property
    def sign(self) -> int:
        """Times a weight, it gives a number of which more is better."""
        return -1 if self.is_cost else 1

    @property
    def title(self) -> str:
        return f"unit-sum {self.quantity}" if self.is_unit_sum else self.quantity

    def oriented(self, own: T, best: T) -> tuple[T, T]:
        """From the rule's sum and the optimum's, the bottom and the top of the ratio."""
        return (best, own) if self.is_cost else (own, best)


WELFARE = Measure("welfare", "welfare", "the best welfare", "weight")
COST = Measure("cost", "cost", "the least cost", "distance", is_cost=True)
UNIT_SUM = Measure("unit-sum", "welfare", "the best unit-sum welfare", "value", is_unit_sum=True)

MEASURES = {measure.name: measure for measure in (WELFARE, COST, UNIT_SUM)}
