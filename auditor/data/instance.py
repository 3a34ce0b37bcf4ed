"""What a user's data comes to, whatever its layout."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from auditor.evidence.names import Names
from auditor.model.calls import Rankings
from auditor.model.market import Edge, Market
from auditor.model.weights import Weights


@dataclass(frozen=True, eq=False)
class Instance:
    names: Names
    profile: Rankings
    weights: Weights | None = None
    #: The name of the layout, as `--as` takes it.
    layout: str = "rankings"
    #: The agents whose lists were filled in.
    completed: tuple[str, ...] = ()
    #: What the reader skipped or assumed.
    notes: tuple[str, ...] = ()
    #: `k` and the other parameters, as far as the data fixes them.
    params: Mapping[str, Any] = field(default_factory=dict)
    #: The randomness of a counterexample file.
    draws: tuple[Fraction, ...] = ()
    seed: int | None = None


class WeightTable(Mapping[Edge, Fraction]):
    """Weights as whole numbers over one denominator. A `Fraction` is made only on demand.

    `whole` is a numpy array with a row for each agent and a column for each option.
    """

    def __init__(self, market: Market, whole: Any, scale: int) -> None:
        self._market = market
        self.whole = whole
        self.scale = scale

    def __getitem__(self, edge: Edge) -> Fraction:
        agent, option = edge[0], edge[1] - self._market.offset
        known = 0 <= agent < min(edge[1], self._market.n) and 0 <= option < self._market.width
        if not known or (value := int(self.whole[agent, option])) < 0:
            raise KeyError(edge)
        return Fraction(value, self.scale)

    def __iter__(self) -> Iterator[Edge]:
        return (edge for edge, _ in self.whole_items())

    def whole_items(self) -> Iterator[tuple[Edge, int]]:
        """Each edge with its weight times `scale`."""
        nodes = list(range(self._market.offset, self._market.nodes))
        for agent, row in enumerate(self.whole):
            pairs = zip(nodes, row.tolist(), strict=True)
            yield from (((agent, node), w) for node, w in pairs if node > agent and w >= 0)

    def __len__(self) -> int:
        return int((self.whole >= 0).sum()) // (1 if self._market.items else 2)
