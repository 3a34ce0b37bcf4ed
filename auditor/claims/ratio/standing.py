"""What is known of one rule's worst ratio so far."""

import math
from dataclasses import dataclass
from fractions import Fraction

from auditor.claims.ratio.edges import Edges
from auditor.claims.ratio.instances import Instance, ratio_of
from auditor.model.exact import simplest_between, to_json
from auditor.model.rule import Rule
from auditor.workers.supervisor import Supervisor

_PLACES = 10**4


@dataclass
class Standing:
    """An engine keeps this up to date, so that it is the answer whenever time runs out."""

    rule: Rule
    edges: Edges
    claim: Fraction | None
    supervisor: Supervisor
    #: The instance with the least share.
    worst: Instance | None = None
    #: It is proved that no instance has a lower share.
    share: Fraction = Fraction(0)
    #: Whether the least share is reached without ties, once that is known.
    untied: bool | None = None

    def offer(self, instance: Instance | None) -> bool:
        """Whether the instance is the worst yet."""
        if instance is None or (self.worst and self.worst.share <= instance.share):
            return False
        self.worst = instance
        return True

    @property
    def goal(self) -> Fraction:
        """What is left to show is that no share is lower than this."""
        if self.claim is not None:
            return 1 / self.claim
        assert self.worst is not None
        return self.worst.share

    @property
    def broken(self) -> bool:
        return self.worst is not None and self.worst.breaks(self.claim)

    @property
    def proved(self) -> bool:
        return bool(self.worst and not self.broken and self.share >= self.goal)

    @property
    def settled(self) -> bool:
        return self.broken or self.proved

    @property
    def at_most(self) -> Fraction | float:
        if self.proved:
            return ratio_of(self.goal)
        if not self.share:
            return math.inf
        # A bound from rounded multipliers has a long denominator. Any larger one is proved too.
        return simplest_between(1 / self.share, (1 + Fraction(1, _PLACES)) / self.share)

    def show(self, doing: str) -> None:
        if self.worst is not None:
            low, high = number_told(ratio_of(self.worst.share)), number_told(self.at_most)
            known = f"at least {low}" if high == "inf" else f"between {low} and {high}"
            doing += f" and the ratio {known}"
        self.supervisor.progress = doing


def number_told(value: Fraction | float) -> str:
    """The exact number, and its decimals if it is not whole."""
    text = str(to_json(value))
    if "/" not in text:
        return text
    whole, part = divmod(round(value * _PLACES), _PLACES)
    return f"{text} ({f'{whole}.{part:04}'.rstrip('0').rstrip('.')})"
