"""A mechanism at one size, and the only place that calls it."""

import marshal
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.errors import Fault, LeftOut, ReadsFloats
from auditor.model.market import Market
from auditor.model.params import as_argument
from auditor.model.rankings import Ranking
from auditor.model.returns.floats import Floats
from auditor.model.returns.kind import Returned
from auditor.runtime.determinism.entropy import complaint
from auditor.runtime.draws.global_random import drawing_from
from auditor.runtime.draws.rng import Draws, FixedDraws, draws_of, numbers_used
from auditor.runtime.failures import NOT_RETURNED, fault_of
from auditor.runtime.lines import line_that_changes
from auditor.runtime.memory import Memory
from auditor.runtime.returned import ReturnReader
from auditor.runtime.subject import Subject
from auditor.runtime.user_modules import UserModules
from auditor.runtime.watch import WATCH, Sample

_MOST_KEPT_ENTRIES = 100_000


class Rule:
    def __init__(self, subject: Subject, market: Market) -> None:
        self.subject = subject
        self.market = market
        self.reference = subject.reference
        self.source = subject.source
        self.takes_rng = subject.takes_rng
        self.uses_seed = subject.uses_seed
        #: The calls that this process has made, by which a search measures its effort.
        self.calls = 0
        #: If set, floats that are less exact than this raise `ReadsFloats`.
        self.floats: Floats | None = None
        #: The kinds of float that this process has met.
        self.floats_seen: set[Floats] = set()
        #: Set when a lazy ranking from a finished call is asked something new, if this rule
        #: either was given that ranking or is the one that asks.
        self.met_a_kept_ranking = False
        #: Free for the search, which keeps here what several questions can share.
        self.tables: dict[Any, Any] = {}
        self.memory = Memory(market, self.takes_rng or self.uses_seed)
        #: The calls that have been repeated in a fresh process, and gave the same.
        self.repeated: set[Sample] = set()
        #: The same mechanism at the other sizes that a claim has compared this one with.
        self.other_sizes: dict[tuple[int, int | None], Rule] = {}
        #: Where `requires` leaves some inputs out, one that it takes, once that is known.
        self.valid_input: Rankings | None = None
        #: Whether `requires` must see what a lazy run would leave open.
        self.needs_whole_inputs = bool(market.requires)
        self._taken: dict[Rankings, bool] = {}
        self._user_modules = subject.user_modules
        self._reader = ReturnReader(market)
        mech, arguments = subject.mechanism, _fixed_arguments(subject, market)
        self._bound = partial(mech._function, **arguments)
        self._names_rng = "rng" in mech._parameters
        self._list_names = [name for name, value in arguments.items() if type(value) is tuple]
        self._inputs = [each for each in market.inputs.items() if subject.takes(each[0])]
        self._varies = bool(market.inputs or self._list_names)
        #: Whether a call needs no more than new lists and an rng.
        self._is_simple = (
            not (self._varies or self.uses_seed or market.global_random or market.returns.is_random)
            and not market.requires
        )
        # An undecorated function that looks at types was written for exact lists.
        self._exact_lists = (
            not subject.decorated
            and self.source.inspects_types
            and not {"top", "prefers"} & self.source.names
        )

    @cached_property
    def makers(self) -> list[Callable[[Any], Any]]:
        """For each entry of a profile, what turns it into the function's argument."""
        market, makers = self.market, list[Any]()
        if isinstance(shared := market.kind.argument, type) and not market.inputs:
            makers = [shared] * market.n  # the spaces of a large market take long to make
        makers = makers or [space.argument for space in market.spaces]
        return [list if make is Ranking and self._exact_lists else make for make in makers]

    def lists(self, profile: Rankings) -> list[Any]:
        return list(map(operator.call, self.makers, profile))

    def takes(self, profile: Rankings) -> bool:
        """Whether its `requires` accepts the input."""
        if not self.market.requires:
            return True
        key = tuple([profile[slot] for slot in self.market.required_slots])
        if (answer := self._taken.get(key)) is None:
            if len(self._taken) * len(key) > _MOST_KEPT_ENTRIES:
                self._taken.clear()
            self.activate()
            answer = self._taken[key] = self.market.takes(profile)
        return answer

    def check_input(self, describe: Callable[[], Call]) -> None:
        """Raises `LeftOut`. That counts as a call, so that no budget of calls lasts for ever."""
        if self.market.requires and not self.takes(describe().profile):
            self.calls += 1
            raise LeftOut(f"an input is left out, since {self.market.why_left_out}")

    def invoke(
        self, entries: list[Any], rng: Draws | None, seed: int | None, describe: Callable[[], Call]
    ) -> Returned:
        """Call the function on a prepared profile. `describe` gives the input, for a fault."""
        function, size, reader = self._bound, self.market.size, self._reader
        if self.market.requires:
            self.check_input(describe)
        if self._varies:
            size, function = self.market.size_at(entries), self._bound_to(entries)
            entries = entries[: self.market.n]
        if self.uses_seed:
            function = partial(function, seed=seed or 0)
        self._begin(describe)
        value: Any = NOT_RETURNED
        try:
            # A generator runs only as it is read, so reading the outcome is part of the call.
            if self.market.global_random and rng is not None:
                with drawing_from(rng, self.source):
                    value = function(entries, rng=rng) if self._names_rng else function(entries)
                    returned = reader.read(value, size)
            else:
                value = function(entries, rng=rng) if self._names_rng else function(entries)
                returned = reader.read(value, size)
        except BaseException as error:
            raise fault_of(error, value, self.subject, self.market, describe()) from None
        finally:
            WATCH.ticks[0] += 1
            WATCH.current = None
        if reader.unvetted:
            self._note_floats(reader.vet())
        if rng is not None and rng._used_floats:
            self._note_floats([Floats.DRAWN])
        return returned

    def _note_floats(self, floats: list[Floats]) -> None:
        self.floats_seen.update(floats)
        if floats and self.floats is not None and max(floats) > self.floats:
            raise ReadsFloats(max(floats))

    def _bound_to(self, entries: list[Any]) -> "partial[Any]":
        """The function with fresh copies of its list parameters, and the profile's other inputs."""
        arguments = {name: as_argument(self._bound.keywords[name]) for name in self._list_names}
        for name, where in self._inputs:
            arguments[name] = entries[where]
        return partial(self._bound, **arguments)

    def activate(self) -> None:
        if self._user_modules is not UserModules.active and self._user_modules is not None:
            self._user_modules.activate()

    def _begin(self, describe: Callable[[], Call]) -> None:
        self.activate()
        if self.source.generators and WATCH.entropy:
            WATCH.entropy.watch(self.source.generators)
        WATCH.current = self, describe
        self.calls += 1
        if WATCH.announce:
            WATCH.announce()
        WATCH.ticks[0] += 1

    def call_all(self, profiles: Sequence[Rankings]) -> list[Returned]:
        """`call` on each profile, at little more than its own cost. The rule must draw nothing."""
        if len(profiles) < 3 or WATCH.announce:
            return [self.call(Call(profile)) for profile in profiles]
        # The calls at both ends are made in full, so that they are repeated in a fresh process.
        first, inner = self.call(Call(profiles[0])), profiles[1:-1]
        try:
            found = self.invoke_all(inner, lambda at: Call(inner[at]))
        except Fault as fault:
            self.call(fault.call)
            raise
        return [first, *found, self.call(Call(profiles[-1]))]

    def invoke_all(
        self,
        profiles: Sequence[Rankings],
        call_at: Callable[[int], Call],
        rngs: Sequence[Draws] = (),
        seeds: Sequence[int | None] = (),
    ) -> list[Returned]:
        """`invoke` on real lists for each profile, with its rng and its seed if there are any."""
        found: list[Returned] = []

        def describe() -> Call:
            return call_at(len(found))

        if self._is_simple and not WATCH.announce:
            self._invoke_quickly(profiles, rngs, found.append, describe)
        else:
            for at, profile in enumerate(profiles):
                rng, seed = rngs[at] if rngs else None, seeds[at] if seeds else None
                found.append(self.invoke(self.lists(profile), rng, seed, describe))
        if WATCH.entropy is not None and WATCH.entropy.touched():
            WATCH.entropy.reset()
            for at in range(len(profiles)):  # to find the call that drew on other randomness
                self.call(call_at(at))
        return found

    def _invoke_quickly(
        self,
        profiles: Sequence[Rankings],
        rngs: Sequence[Draws],
        keep: Callable[[Returned], None],
        describe: Callable[[], Call],
    ) -> None:
        """`invoke` on each, with all that can be done once taken out of the loop."""
        function = self._bound if self._bound.keywords else self.subject.mechanism._function
        makers, size, ticks, dumps = self.makers, self.market.size, WATCH.ticks, marshal.dumps
        known, value, next_rng = self._reader.known(size), NOT_RETURNED, iter(rngs).__next__
        self._begin(describe)
        try:
            for profile in profiles:
                value, lists = NOT_RETURNED, [*map(operator.call, makers, profile)]
                value = function(lists, rng=next_rng()) if rngs else function(lists)
                try:
                    keep(known[dumps(value, 2)])
                except (KeyError, ValueError):
                    keep(self._reader.read(value, size))
                ticks[0] += 2
        except BaseException as error:
            raise fault_of(error, value, self.subject, self.market, describe()) from None
        else:
            ticks[0] -= 2  # `_begin` has counted the first call
            self.calls += len(profiles) - 1
        finally:
            ticks[0] += 1
            WATCH.current = None
        self._reader.vet()

    def _plainly(self, call: Call, rng: FixedDraws | None = None) -> Outcome:
        rng = rng or (draws_of(call) if self.takes_rng else None)
        return self.invoke(self.lists(call.profile), rng, call.seed, lambda: call)

    def call(self, call: Call) -> Outcome:
        """The outcome on plain lists. Raises `Fault`."""
        try:
            outcome = self._plainly(call)
        except Fault as fault:
            if fault.cause == "invalid" and not fault.where:
                fault.where = line_that_changes(self.source, lambda: self._plainly(call))
            self.vet_entropy(lambda: call)
            raise
        self.vet_entropy(lambda: call)
        WATCH.offer(self.reference, call, outcome)
        return outcome

    def recall(self, call: Call) -> Outcome:
        """`call`, unless the outcome is known. It counts as a call all the same."""
        if known := self.memory.get(call.profile):
            self.calls += 1
            return known[0]
        self.memory.add(call.profile, outcome := self.call(call))
        return outcome

    def spelled_out(self, *calls: Call) -> Call:
        """The first call, listing exactly the draws that the longest of these runs makes."""
        runs = [draws_of(call) for call in calls]
        for call, rng in zip(calls, runs, strict=True):
            self._plainly(call, rng)
        return replace(calls[0], draws=numbers_used(*runs))

    def vet_entropy(self, describe: Callable[[], Call]) -> None:
        """Raise `Fault` if the call just made drew on randomness that it was not given."""
        entropy = WATCH.entropy
        if entropy is None or not entropy.touched():
            return
        call = describe()

        def again() -> Outcome:
            try:
                return self._plainly(call)
            except Fault as fault:
                return fault.message

        if used := entropy.source_used_by(again):
            where = line_that_changes(self.source, again, lambda: entropy.state()[used])
            entropy.reset()
            name, _ = entropy.state()[used]
            raise Fault("entropy", complaint(name), self.reference, call, where) from None


def _fixed_arguments(subject: Subject, market: Market) -> dict[str, Any]:
    """The keywords that are the same in every call at this size."""
    mech, size = subject.mechanism, market.size
    named, for_the_problem = mech._parameters, {*market.traits.defaults, *market.kind.defaults}
    for_the_problem |= set() if mech._takes_any else subject.names_of_limits
    arguments = {
        name: value
        for name, value in size.params.items()
        if name not in market.inputs and (name in named or name not in for_the_problem)
    }
    if "k" in named and (size.k is not None or mech._lacks_default("k")):
        arguments["k"] = market.traits.implied_k(size) if size.k is None else size.k
    if "seed" in named:
        arguments["seed"] = 0
    return arguments
