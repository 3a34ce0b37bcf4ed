"""Swapping two agents or two items throughout an input must swap them in the result."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

from auditor.claims.axioms.base import Axiom, Change, Entry, Pair
from auditor.claims.wording import share_text
from auditor.evidence.kinds import Finding
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import ReportSpace
from auditor.model.shares import Share
from auditor.model.weights import Lottery


class Swaps(Axiom):
    #: Whether it swaps agents. If not, it swaps items.
    of_agents: bool
    reads_orders = False

    @abstractmethod
    def are_alike(self, a: int, b: int) -> bool:
        """Whether the problem gives the two the same part."""

    @property
    def _count(self) -> int:
        return self.market.n if self.of_agents else self.market.items

    def changes(self) -> Iterator[Change]:
        pairs = ((a, b) for a in range(self._count) for b in range(a + 1, self._count))
        return (Change(None, pair) for pair in pairs if self.are_alike(*pair))

    def why_it_does_not_apply(self) -> str | None:
        if self.question.assumes(self.name):
            assumed = self.question.assume
            return f"--assume {assumed} takes for granted what --property {self.name} asks"
        for name in (name for name, owners in self.market.input_owners.items() if len(owners) > 1):
            return (
                f"{self.name} cannot tell whether {name} has an entry for each agent or for each "
                f"item, since {self.market.problem.name} always has as many of one as of the other"
            )
        return None

    def provisos(self) -> list[str]:
        """Two outcomes of a user's problem may differ in more than their edges."""
        return super().provisos() + ([] if self.market.traits.is_exact else ["in what agents get"])

    def why_it_cannot_fail(self) -> str | None:
        if next(self.changes(), None) is None:
            return f"no two {self.market.traits.words[not self.of_agents]}s can be swapped"
        if self.market.inputs.keys() & self.market.params and not any(
            map(self._keeps_pins, self.changes())
        ):
            return "every swap leaves the valid inputs"
        return super().why_it_cannot_fail()

    def _keeps_pins(self, change: Change) -> bool:
        market, entries = self.market, self.entries(change)
        slots = range(len(entries))
        pinned = (
            at for name in market.inputs.keys() & market.params for at in slots[market.inputs[name]]
        )
        return all(
            (entries[at].convert or tuple)(*market.spaces[entries[at].source].listed)
            in market.spaces[at].listed
            for at in pinned
        )

    def covers(self) -> list[str]:
        is_narrow = self.market.kind.needs_items or self.market.inputs.keys() & self.market.params
        return super().covers() + (
            ["A swap that leaves the valid inputs is skipped."] if is_narrow else []
        )

    def stated(self, change: Change, names: Names) -> dict[str, Any]:
        return {
            "swaps": [(names.agents if self.of_agents else names.items)[x] for x in change.about]
        }

    def told(self, change: Change, names: Names) -> str:
        return f"with {' and '.join(self.stated(change, names)['swaps'])} swapped"

    def numbers(self, change: Change) -> tuple[dict[int, int], dict[int, int]]:
        """The agents, and the options, that get another number."""
        swap = dict(zip(change.about, change.about[::-1], strict=True))
        return swap if self.of_agents else {}, {} if self.of_agents and self.market.items else swap

    @cached_property
    def _own_inputs(self) -> list[str]:
        """The inputs with an entry for each of those that are swapped."""
        swapped = "agents" if self.of_agents else "items"
        return [name for name, owners in self.market.input_owners.items() if swapped in owners]

    def entries(self, change: Change) -> list[Entry]:
        market, (agents, options) = self.market, self.numbers(change)
        sources = dict(agents)
        for start in (market.inputs[name].start for name in self._own_inputs):
            sources |= {start + a: start + b for a, b in (change.about, change.about[::-1])}
        renaming = cache(
            lambda old, new, is_report: _renaming(old, new, options if is_report else agents)
        )
        spaces, slots = market.spaces, (sources.get(at, at) for at in range(len(market.spaces)))
        return [
            Entry(s, renaming(spaces[s], spaces[at], at < market.n)) for at, s in enumerate(slots)
        ]

    def view(self, market: Market, result: Lottery) -> list[Sequence[Share]]:
        """The agents' shares: for each of the tied outcomes, or else just once."""
        if market.returns.is_tied_set and self.is_fixed:
            return [market.of_outcomes.shares(each) for tied in result for each in tied]
        return [super().view(market, result)]

    def failures(self, pair: Pair) -> Iterator[Finding]:
        names, (agents, options) = pair.names, self.numbers(pair.change)
        due = [
            [_renamed(shares[agents.get(agent, agent)], options) for agent in range(len(shares))]
            for shares in pair.before
        ]
        if len(due) == len(pair.after) == 1:
            wrong = [
                a
                for a, both in enumerate(zip(*due, *pair.after, strict=True))
                if Share.differs(*both)
            ]
        elif sorted(due) != sorted(map(list, pair.after)):
            own = range(self.market.n)
            wrong = [a for a in own if {s[a] for s in due} != {s[a] for s in pair.after}] or [0]
        else:
            wrong = []
        for agent in wrong[:1]:
            a, b = self.stated(pair.change, names)["swaps"]
            should, does = (
                " or ".join(
                    share_text(s, names) for s in sorted({shares[agent] for shares in each})
                )
                for each in (due, pair.after)
            )
            is_public = self.market.traits.is_public
            who, verb = ("the rule", "elect") if is_public else (names.agents[agent], "get")
            due_text = f"If {a} and {b} change places, {who} should {verb} {should}"
            sentence = f"{due_text}, but it {verb}s {does}."
            yield Finding((sentence,), {})


def _renaming(old: ReportSpace, new: ReportSpace, numbers: dict[int, int]) -> Any:
    if old is new and not numbers:
        return None
    names = [str(numbers.get(option, option)) for option in range(old.width)]
    return cache(lambda report: new.numbered(old.named(report, names), lambda name: int(str(name))))


def _renamed(share: Share, options: dict[int, int]) -> Share:
    return share._replace(terms=tuple(sorted((options.get(o, o), p) for o, p in share.terms)))
