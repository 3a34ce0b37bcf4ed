"""A problem at one size, as a graph. This is all that an engine knows of a problem."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from random import Random
from typing import Any

from auditor.model.calls import Outcome, Rankings
from auditor.model.errors import UsageError, described
from auditor.model.measures import MEASURES, WELFARE
from auditor.model.problem import MOST_AGENTS, MOST_VOTERS, Problem, Size, has_ability
from auditor.model.problems import held_under, key_of
from auditor.model.purpose import PREFS, Infeasible, Pinned, Purpose, why_not
from auditor.model.reports import REPORTS
from auditor.model.reports.inputs import input_owners, input_spaces
from auditor.model.reports.space import ReportSpace, below, shuffled
from auditor.model.reports.strict import Strict
from auditor.model.returns import RETURNS
from auditor.model.returns.kind import Returned
from auditor.model.shares import Number, Share
from auditor.model.traits import traits_of

Edge = tuple[int, int]  # two nodes, the lower first. Agents are 0..n-1, and items follow them.

#: In a larger market, outcomes are listed only where the answer needs them.
MOST_LISTED_NODES = 16
_MOST_BLOCS = 4


class Market:
    def __init__(
        self,
        problem: Problem,
        size: Size,
        reports: str | None = None,
        returns: str = "outcome",
        global_random: bool = False,
        measure: str = WELFARE.name,
        purpose: Purpose | None = None,
        unread: tuple[str, ...] = (),
    ) -> None:
        self.traits = traits_of(problem)
        most = MOST_VOTERS if self.traits.may_have_items else MOST_AGENTS
        if size.n > most:
            raise UsageError(f"{size.n:,} agents are more than the limit of {most:,}")
        if not problem.allows(size):
            given = f"n={size.n}" + ("" if size.k is None else f", k={size.k}")
            raise UsageError(f"{given} is not possible: {self.traits.why_not(size)}")
        self.problem = problem
        self.kind = REPORTS[reports or self.traits.reports]
        self.returns = RETURNS[returns]
        #: Whether the mechanism takes its draws from the global generators.
        self.global_random = global_random
        #: What its weights mean. Only a question about a ratio has another than welfare.
        self.measure = MEASURES[measure]
        #: The inputs that the function does not take, such as "priorities".
        self.unread = unread
        self.purpose = purpose
        self.feasible = purpose.feasible if purpose else None
        self.requires = purpose.requires if purpose else ()
        #: Whether the valid outcomes are those that the traits' quicker ways were written for.
        self.is_as_built = self.traits.is_exact and not self.feasible
        self._keys = key_of(problem), purpose and key_of(purpose)
        self.size = size
        self.n = size.n
        self.items = problem.items(size)
        self.nodes = self.n + self.items
        #: Options are numbered below this.
        self.width = self.items or self.n
        #: The node of option 0.
        self.offset = self.n if self.items else 0
        if self.kind.needs_items and not self.items:
            raise UsageError(
                f"{self.kind.plural} need items or candidates; {problem.name} has none"
            )
        self._sizes: dict[tuple[Any, ...], Size] = {}
        if self.feasible:
            orders = [PREFS, *(name for name in self.inputs if name not in self._numbers)]
            self.feasible.check_names(
                [self._outcome_name, *self.facts(size), *self._numbers], orders
            )
        for each in self.requires:
            each.check_names([PREFS, *self.inputs, *self.facts(size), "metric"])

    def __reduce__(self) -> tuple[object, ...]:
        return _arrive, (
            self._keys,
            self.unread,
            self.size,
            self.kind.name,
            self.returns.name,
            self.global_random,
            self.measure.name,
        )

    @property
    def params(self) -> dict[str, Any]:
        """The parameters as results and files state them, `k` first."""
        return self.size.stated

    @cached_property
    def options(self) -> tuple[tuple[int, ...], ...]:
        """What each agent ranks, in rising order."""
        return tuple(tuple(sorted(self.problem.options(a, self.size))) for a in range(self.n))

    @property
    def size_text(self) -> str:
        return self.traits.size_text(self.size)

    @cached_property
    def _inputs(self) -> dict[str, list[ReportSpace]]:
        return input_spaces(self.problem, self.size)

    @cached_property
    def spaces(self) -> tuple[ReportSpace, ...]:
        """What each entry of a profile may be: the agents' reports, then the other inputs."""
        made = cache(lambda options: self.kind(options, self.width, self.size.params))
        inputs = (space for spaces in self._inputs.values() for space in spaces)
        return (*map(made, self.options), *inputs)

    def space_of(self, agent: int) -> ReportSpace:
        """One agent's entry of `spaces`, without the cost of them all."""
        options = sorted(self.problem.options(agent, self.size))
        return self.kind(options, self.width, self.size.params)

    @cached_property
    def inputs(self) -> dict[str, slice]:
        """For each input that is no agent's report, the entries of a profile that hold it."""
        found, start = {}, self.n
        for name, spaces in self._inputs.items():
            found[name] = slice(start, start := start + len(spaces))
        return found

    @cached_property
    def input_owners(self) -> dict[str, set[str]]:
        """For each input, the "agents" or the "items" if it has an entry for each of those."""
        if self.traits.is_exact and self.traits.has_schools:
            return {name: {"items"} for name in self.inputs}
        return input_owners(self.problem, self.size)

    @cached_property
    def input_count(self) -> int:
        return sum(map(len, self._inputs.values()))

    @cached_property
    def rankings_tell_k(self) -> bool:
        """Whether the length of any report is the number of items, which is `k`."""
        is_complete = issubclass(self.kind, Strict) and not self.kind.omits_options
        is_plain = self.traits.ranks_everything and not self.inputs
        return is_complete and is_plain and self.items == self.size.k

    def counts_in(self, profile: Rankings) -> tuple[int, int | None]:
        """The agents in a profile of any size and, if its rankings tell, the items."""
        return len(profile) - self.input_count, len(profile[0]) if self.rankings_tell_k else None

    def k_for(self, n: int, items: int | None = None) -> int | None:
        """What `k` becomes if there are `n` agents, and perhaps other items."""
        k = self.size.k
        if items is None and self.traits.k_is_a_cap and k is not None and n != self.n:
            return n // 2 if k == self.n // 2 else min(k, n // 2)
        return k if items is None else items

    @cached_property
    def _numbers(self) -> dict[str, slice]:
        return {name: self.inputs[name] for name in self.problem.number_inputs(self.size)}

    @cached_property
    def number_slots(self) -> range:
        """The entries of a profile that are numbers, such as capacities. They come last."""
        end = self.n + self.input_count
        return range(min((each.start for each in self._numbers.values()), default=end), end)

    @cached_property
    def unread_slots(self) -> list[int]:
        """The entries that the function does not take, unless a parameter pins them."""
        free = (
            name for name in self.unread if name in self.inputs and name not in self.size.params
        )
        return [
            at for name in free for at in range(self.inputs[name].start, self.inputs[name].stop)
        ]

    @cached_property
    def idle_slots(self) -> frozenset[int]:
        """Those of them that bear on no result: the orders that `requires` does not name."""
        read = self.required_slots if self.requires and self.unread_slots else ()
        return frozenset(self.unread_slots).difference(self.number_slots, read)

    def size_at(self, profile: Sequence[Any]) -> Size:
        """The size with the profile's numbers, such as capacities, among its parameters."""
        if not self._numbers:
            return self.size
        key = tuple([tuple(profile[entries]) for entries in self._numbers.values()])
        if key not in self._sizes:
            # A number comes alone in a mechanism's arguments, and as a tuple of one in a profile.
            plain = (tuple(x if type(x) is int else x[0] for x in entries) for entries in key)
            numbers = dict(zip(self._numbers, plain, strict=True))
            self._sizes[key] = replace(self.size, params={**self.size.params, **numbers})
        return self._sizes[key]

    def arguments(self, profile: Rankings) -> list[Any]:
        """Each entry of the profile as a mechanism receives it."""
        return [space.argument(entry) for space, entry in zip(self.spaces, profile, strict=True)]

    def covers(self, profile: Rankings) -> bool:
        """Whether a proof at this size covers the profile's priorities and numbers."""
        spaces, numbers = self.spaces, self.number_slots
        pinned = (at for at in range(self.n, numbers.start) if not spaces[at].lazy)
        has_orders = all(profile[at] in spaces[at].listed for at in pinned)
        return has_orders and all(profile[at][0] in spaces[at].options for at in numbers)

    def facts(self, size: Size) -> dict[str, Any]:
        """What a user's function may name of the size."""
        k = self.traits.implied_k(size) if size.k is None else size.k
        return {**self.size.params, **size.params, "n": size.n, "k": k}

    @property
    def why_left_out(self) -> str:
        return why_not(self.requires)

    def takes(self, profile: Rankings) -> bool:
        """Whether `requires` accepts the input. Each gets lists of its own, as the rule does."""
        facts = {"metric": True} | self.facts(self.size)
        for each in self.requires:
            for name, where in ({PREFS: slice(self.n)} | self.inputs).items():
                if name in each.parameters:
                    pairs = zip(self.spaces[where], profile[where], strict=True)
                    entries = [space.argument(entry) for space, entry in pairs]
                    facts[name] = Pinned(entries) if name in self.size.params else entries
            if not each.holds(facts):
                return False
        return True

    @cached_property
    def required_slots(self) -> list[int]:
        """The entries of a profile that `takes` looks at."""
        slots, named = range(len(self.spaces)), {n for r in self.requires for n in r.parameters}
        places = {PREFS: slice(self.n)} | self.inputs
        return [slot for name, where in places.items() if name in named for slot in slots[where]]

    def accepts(self, outcome: Outcome, size: Size) -> bool:
        """Whether a valid outcome is feasible. `size` holds any numbers, such as capacities."""
        if self.feasible is None:
            return True
        facts = self.facts(size) | {name: list(size.params[name]) for name in self._numbers}
        return self.feasible.holds(facts | {self._outcome_name: outcome})

    @cached_property
    def _outcome_name(self) -> str:
        """What `feasible` calls the outcome. It may give its first parameter any free name."""
        assert self.feasible is not None
        named, taken = [*self.feasible.parameters], [*self.facts(self.size), *self.inputs, PREFS]
        if "outcome" in named or self.feasible.function is None:
            return "outcome"
        if not named or named[0] in [*taken, *self.feasible.defaults]:
            raise UsageError(f"{self.feasible.name} must take the outcome")
        return named[0]

    def check_feasible(self, returned: Returned, size: Size) -> None:
        """Raises `Infeasible`. A matrix of chances names no outcome to ask about."""
        if self.feasible and self.returns.has_outcomes:
            for outcome in self.returns.outcomes(returned):
                if not self.accepts(outcome, size):
                    raise Infeasible(f"{self.feasible.name} refuses {outcome}")

    @property
    def why_outcomes_may_be_missed(self) -> str | None:
        """A problem may leave out an outcome for one with more edges, which may be infeasible."""
        if not self.feasible or has_ability(self.problem, "election"):
            return None
        if self.traits.every_outcome(self.size) is not None:
            return None
        return (
            f"{self.problem.name} need not list the outcomes with fewer edges, and one of those "
            "may be the best that is feasible; state the limit in its `outcome` and `outcomes`"
        )

    def random_profile(self, stream: Random) -> Rankings:
        return tuple(space.random(stream) for space in self.spaces)

    def profile_of_blocs(self, stream: Random) -> Rankings:
        """Those with the same options share a few reports. Independent ones hardly ever agree."""
        profile, alike = list(self.random_profile(stream)), dict[int, list[int]]()
        for slot in shuffled(stream, range(len(profile))):
            alike.setdefault(id(self.spaces[slot]), []).append(slot)
        for slots in alike.values():
            blocs = 1 + below(stream, _MOST_BLOCS)
            for slot in slots[blocs:]:
                profile[slot] = profile[slots[below(stream, blocs)]]
        return tuple(profile)

    @cached_property
    def has_one_outcome(self) -> bool:
        """Whether a rule has no choice. A large market is taken to leave it one."""
        is_listed = (
            self.nodes <= MOST_LISTED_NODES and self.returns.has_outcomes and not self.inputs
        )
        every = self.traits.every_outcome(self.size) if is_listed else None
        return every is not None and len(list(zip(range(2), every, strict=False))) == 1

    @property
    def is_weighted(self) -> bool:
        """Whether rankings come from weights on the edges, and a call gives one outcome of them."""
        return self.kind.shares_weights and self.returns.is_one_outcome and not self.inputs

    @cached_property
    def of_outcomes(self) -> "Market":
        """The same market for a function that returns one outcome, as the optimum is."""
        kind, measure = self.kind.name, self.measure.name
        return Market(self.problem, self.size, kind, measure=measure, purpose=self.purpose)

    def edge_chances(self, returned: Returned) -> dict[Edge, Number]:
        shares = enumerate(self.shares(returned))
        return {self.edge(agent, o): p for agent, share in shares for o, p in share.terms}

    def shares(self, returned: Returned) -> list[Share]:
        return self.returns.shares(returned, self.problem, self.size)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """Every edge that has a weight, in a fixed order."""
        ranked = {(a, self.offset + o) for a in range(self.n) for o in self.options[a]}
        for a, b in sorted(ranked):
            if a == b or not self.offset <= b < self.nodes:
                raise UsageError(f"in {self.problem.name}, agent {a} cannot rank {b - self.offset}")
            if b < self.n and (b, a) not in ranked:
                raise UsageError(f"in {self.problem.name}, {a} ranks {b} but {b} does not rank {a}")
        return tuple(sorted(edge for edge in ranked if edge[0] < edge[1]))

    @cached_property
    def edge_number(self) -> dict[Edge, int]:
        return {edge: place for place, edge in enumerate(self.edges)}

    @cached_property
    def profiles(self) -> int:
        return math.prod(space.count for space in self.spaces)

    def has_at_most(self, profiles: int) -> bool:
        """Whether there are no more profiles than this. It is quick however many there are."""
        count = 1
        if self.width > 200:
            return False
        for agent in range(min(self.n, 64)):  # `spaces` takes long where all rank all
            if (count := count * self.space_of(agent).count) > profiles:
                return False
        return self.profiles <= profiles

    def edge(self, agent: int, option: int) -> Edge:
        node = self.offset + option
        return (agent, node) if agent < node else (node, agent)

    def chosen(self, outcome: Outcome) -> frozenset[Edge]:
        return frozenset(self.edge(*pair) for pair in self.problem.edges(outcome, self.size))

    def partners(self, outcome: Outcome) -> list[list[int]]:
        """For each agent, the options that the outcome joins it to, in rising order."""
        found: list[list[int]] = [[] for _ in range(self.n)]
        for a, b in sorted(self.chosen(outcome)):
            found[a].append(b - self.offset)
            if b < self.n:
                found[b].append(a)
        return found

    def vet(self, outcome: Outcome) -> None:
        """Raise `UsageError` unless a user's problem has kept its contract for this outcome."""
        who = type(self.problem).__name__
        pending = [outcome]
        for part in pending:
            if type(part) is tuple:
                pending += part
            elif part is not None and not (type(part) is int and 0 <= part < self.width):
                raise UsageError(
                    f"{who}.outcome may hold only tuples, options and None: {part!r:.40}"
                )
        try:
            chosen = [(a, option) for a, option in self.problem.edges(outcome, self.size)]
            wrong = [(a, o) for a, o in chosen if not 0 <= a < self.n or o not in self.options[a]]
        except Exception as error:
            raise UsageError(f"{who}.edges failed on {outcome}: {described(error)}") from None
        if wrong:
            raise UsageError(f"{who}.edges chose {wrong[0]}, which is not an agent and its option")

    @cached_property
    def size_of_optimum(self) -> Size:
        """The rule may have more room than the optimum has, as with a team of beta * k."""
        params = {k: v for k, v in self.size.params.items() if k not in self.traits.reads}
        return replace(self.size, params=params)

    def listed_outcomes(self) -> Iterable[Any]:
        """Those among which the best welfare is found. Some may be infeasible."""
        every = self.traits.every_outcome(self.size_of_optimum) if self.feasible else None
        return self.problem.outcomes(self.size) if every is None else every

    def outcomes(self) -> Iterator[Outcome]:
        """The outcomes that compete for the best welfare."""
        for listed in self.listed_outcomes():
            outcome = self.problem.outcome(listed, self.size)
            if not self.traits.is_exact:
                self.vet(outcome)
            if self.accepts(outcome, self.size):
                yield outcome


class _InTransit:
    """A market in a process that only passes it on, and does not hold its problem."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[object, ...]:
        return _arrive, self._arguments


def _arrive(keys: tuple[str, str | None], unread: Any, *rest: Any) -> Market | _InTransit:
    problem, purpose = held_under(keys[0]), held_under(keys[1] or "")
    if problem is None or (keys[1] and purpose is None):
        return _InTransit(keys, unread, *rest)
    return Market(problem, *(*rest, purpose, unread))
