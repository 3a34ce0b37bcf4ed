"""What is known of one rule's worst ratio so far."""

import math
import time
from dataclasses import dataclass, field
from fractions import Fraction

from auditor.evidence.kinds import Shortfall
from auditor.model.errors import NeedsPlainLists
from auditor.model.exact import simplest_between, to_json
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.instances import BadInstance, ratio_of, shortfall
from auditor.runtime.rule import Rule
from auditor.runtime.workers.supervisor import GRACE, Supervisor
from auditor.verdicts.settle import mismatch_of

_PLACES = 10**4


@dataclass
class RatioStanding:
    """An engine keeps this up to date, so that it is the answer whenever time runs out."""

    rule: Rule
    edges: NumberedEdges
    claim: Fraction | None
    supervisor: Supervisor
    #: The instance with the least share.
    worst: BadInstance | None = None
    #: It is proved that no instance has a lower share.
    share: Fraction = Fraction(0)
    #: Whether the least share is reached without ties, once that is known.
    untied: bool | None = None
    #: The worst instance that has been replayed ahead of the verdict, and its counterexample.
    replayed: tuple[BadInstance, Shortfall] | None = None
    _started: float = field(default_factory=time.monotonic)

    def offer(self, instance: BadInstance | None) -> bool:
        """Whether the instance is the worst yet."""
        if instance is None or (self.worst and self.worst.share <= instance.share):
            return False
        self.worst = instance
        return True

    def replay(self) -> None:
        """Take the worst instance through its file and a fresh process. Raises if it fails."""
        if self.worst and not (self.replayed and self.replayed[0] is self.worst):
            example = shortfall(self.rule, self.edges, self.worst, None)
            if mismatch := mismatch_of(example, [self.rule], self.supervisor):
                raise NeedsPlainLists(f"a counterexample did not replay: {mismatch}")
            self.replayed = self.worst, example

    def prepare_for_a_timeout(self) -> None:
        """When time runs out there may be none left for a replay, so a slow search does it now."""
        if not self.settled and time.monotonic() > self._started + GRACE:
            self.replay()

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
            low, high = with_decimals(ratio_of(self.worst.share)), with_decimals(self.at_most)
            known = f"at least {low}" if high == "inf" else f"between {low} and {high}"
            doing += f" and the ratio {known}"
        self.supervisor.progress = doing


def with_decimals(value: Fraction | float) -> str:
    """The exact number, and its decimals if it is not whole."""
    text = str(to_json(value))
    if "/" not in text:
        return text
    whole, part = divmod(round(value * _PLACES), _PLACES)
    decimals = f"{whole}.{part:04}".rstrip("0") if part else f"about {whole}"
    return f"{text} ({decimals})"
