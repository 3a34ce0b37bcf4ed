"""What this process is doing with a mechanism right now, for a supervisor to read."""

from collections.abc import Callable, MutableSequence
from typing import Protocol

from auditor.model.calls import Call, Outcome
from auditor.runtime.determinism.entropy import Entropy
from auditor.runtime.source import Source

Sample = tuple[str, Call, Outcome]  # the mechanism's reference, an input, and what it gave

_MOST_SAMPLES = 48
_MOST_SAMPLED_AGENTS = 100


class Called(Protocol):
    """What is needed of a rule to report a fault in it."""

    @property
    def reference(self) -> str: ...

    @property
    def source(self) -> Source: ...


class Watch:
    def __init__(self) -> None:
        #: `ticks[0]` rises as a call starts and as it ends, so it is odd during one.
        self.ticks: MutableSequence[int] = [0]
        #: The rule being called, and a way to get the input as far as it is decided.
        self.current: tuple[Called, Callable[[], Call]] | None = None
        #: If set, told whenever `current` changes or more of its input is decided.
        self.announce: Callable[[], None] | None = None
        self.entropy: Entropy | None = None
        self._samples: list[Sample] = []
        self._latest: list[Sample] = []
        self._offered = 0
        self._stride = 1

    def start(
        self, ticks: MutableSequence[int], entropy: Entropy, announce: Callable[[], None] | None
    ) -> None:
        """Begin a worker's job, with nothing left of the parent's or of an earlier one."""
        Watch.__init__(self)
        self.ticks, self.entropy, self.announce = ticks, entropy, announce

    def offer(self, reference: str, call: Call, outcome: Outcome) -> None:
        """Keep an even spread of calls, to be repeated later in a fresh process."""
        if len(call.profile) > _MOST_SAMPLED_AGENTS:
            return
        self._latest = [(reference, call, outcome)]
        if self._offered % self._stride == 0:
            self._samples.append(self._latest.pop())
            if len(self._samples) > _MOST_SAMPLES:
                del self._samples[1::2]
                self._stride *= 2
        self._offered += 1

    def take_samples(self) -> list[Sample]:
        taken = self._samples + self._latest
        self._samples, self._latest, self._offered, self._stride = [], [], 0, 1
        return taken


WATCH = Watch()
