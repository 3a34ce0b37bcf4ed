"""Lists of profiles that can be cut into parts, and laid out by what some agents report."""

import math
from collections.abc import Sequence
from functools import cached_property
from operator import getitem
from typing import TYPE_CHECKING, Any

from auditor.model.calls import Group, Rankings
from auditor.model.enumeration import combinations
from auditor.model.market import Market
from auditor.model.reports.space import Reported

if TYPE_CHECKING:
    from numpy.typing import NDArray


_MOST_ENDINGS = 5_000
# Filling in and judging this many entries takes about as long as one quick call.
_ENTRIES_FOR_A_CALL = 20

#: For each entry of a changed profile: its source, and the new place of each report there, or -1.
Conversions = list[tuple[int, "NDArray[Any]"]]


class AllProfiles:
    """Every profile of a market. The last entry changes fastest.

    Unless it `lists_unread`, one value stands for all those of an entry that bears on no result.
    """

    def __init__(self, market: Market, lists_unread: bool = True, orbit: int = 1) -> None:
        self.market = market
        #: About how many of them one call serves, by an assumed symmetry.
        self.orbit = orbit
        self._idle = frozenset() if lists_unread else market.idle_slots

    @property
    def key(self) -> str:
        """Tells it from the other lists of the same market."""
        return f"{type(self).__name__} {bool(self._idle)} {self.orbit}"

    @property
    def rests_on_symmetry(self) -> bool:
        return self.orbit > 1

    def without_unread(self) -> "AllProfiles":
        is_same = self._idle == self.market.idle_slots
        return self if is_same else AllProfiles(self.market, False, self.orbit)

    @property
    def unread_numbers(self) -> list[int]:
        """The entries that the function does not take, but that say which outcomes are valid."""
        market = self.market
        slots = (slot for slot in market.unread_slots if slot in market.number_slots)
        return [slot for slot in slots if market.spaces[slot].count > 1]

    @cached_property
    def _weight(self) -> int:
        """How many of the market's profiles each one stands for."""
        return math.prod(self.market.spaces[slot].count for slot in self._idle)

    def has_at_most(self, count: int) -> bool:
        is_vast = self._idle and self.market.n > 64
        return not is_vast and self.market.has_at_most(count * self._weight)

    def is_within(self, calls: int) -> bool:
        """Whether it costs no more than a table of so many calls."""
        return self.has_at_most(calls * min(self.orbit, _ENTRIES_FOR_A_CALL))

    @property
    def count(self) -> int:
        return self.market.profiles // self._weight

    def total(self, indices: "NDArray[Any]") -> int:
        """How many of the market's profiles these stand for."""
        return len(indices) * self._weight

    @property
    def digits(self) -> float:
        """The logarithm of `count`, from the first few agents if there are many."""
        market = self.market
        first = market.spaces if market.n <= 50 else [market.space_of(a) for a in range(50)]
        counts = (space.count for slot, space in enumerate(first) if slot not in self._idle)
        return sum(map(math.log10, counts)) * max(market.n / 50, 1)

    @property
    def digits_of_calls(self) -> float:
        """The logarithm of the number on which the rule is called, roughly."""
        fewer = self.without_unread()
        spared = math.prod(self.market.spaces[slot].count for slot in fewer.unread_numbers)
        return fewer.digits - math.log10(self.orbit * spared)

    @cached_property
    def lists(self) -> list[list[Reported]]:
        spaces = enumerate(self.market.spaces)
        return [
            [next(each.every())] if slot in self._idle else each.listed for slot, each in spaces
        ]

    @cached_property
    def _endings(self) -> list[Rankings]:
        first = len(self.lists) - 1
        while first and math.prod(map(len, self.lists[first - 1 :])) <= _MOST_ENDINGS:
            first -= 1
        return list(combinations(self.lists[first:]))

    def profile(self, index: int) -> Rankings:
        return decoded(index, self.lists)

    @cached_property
    def _places(self) -> list[dict[Reported, int]]:
        numbered = ({report: at for at, report in enumerate(each)} for each in self.lists)
        return [_Any() if slot in self._idle else each for slot, each in enumerate(numbered)]

    def index(self, profile: Rankings) -> int:
        index = 0
        for reports, places, report in zip(self.lists, self._places, profile, strict=True):
            index = index * len(reports) + places[report]
        return index

    def between(self, start: int, stop: int) -> list[Rankings]:
        endings, found = self._endings, list[Rankings]()
        for first in range(start - start % len(endings), stop, len(endings)):
            head = self.profile(first)[: -len(endings[0])]
            found += [head + ending for ending in endings[max(start - first, 0) : stop - first]]
        return found

    def places(self, part: "range | NDArray[Any]") -> "NDArray[Any]":
        """For each of these profiles, a row with the place of each entry in its list."""
        import numpy as np

        left, columns = np.arange(part.start, part.stop) if isinstance(part, range) else part, []
        for reports in reversed(self.lists):
            left, place = np.divmod(left, len(reports))
            columns.append(place)
        return np.stack(columns[::-1], axis=1)

    def indices(self, places: "NDArray[Any]") -> "NDArray[Any]":
        """The reverse of `places`."""
        slots = range(len(self.lists))
        return places @ [math.prod(map(len, self.lists[slot + 1 :])) for slot in slots]  # type: ignore[no-any-return]

    def conversions(self, entries: Sequence[Any], new: "AllProfiles") -> "Conversions":
        """`entries` has a source, and a function or `None`, for each entry of a `new` profile."""
        import numpy as np

        def place(slot: int, convert: Any, report: Reported) -> int:
            try:
                return new._places[slot][convert(report) if convert else report]
            except (KeyError, ValueError):
                return -1

        made: dict[tuple[int, int, Any], NDArray[Any]] = {}
        found = []
        for slot, (source, convert) in enumerate(entries):
            if (key := (id(self.lists[source]), id(new.lists[slot]), convert)) not in made:
                made[key] = np.array([place(slot, convert, each) for each in self.lists[source]])
            found.append((source, made[key]))
        return found

    def spread(self, values: "NDArray[Any]", counts: Sequence[int]) -> "NDArray[Any]":
        """A value for each profile, from those for lists in which some entries count only one."""
        import numpy as np

        runs = [(1, 1)]  # neighbours of one kind are merged, as numpy allows only a few axes
        for own, whole in zip(counts, map(len, self.lists), strict=True):
            is_alike = (own == whole) == (runs[-1][0] == runs[-1][1])
            runs[-1:] = (
                [(runs[-1][0] * own, runs[-1][1] * whole)] if is_alike else [runs[-1], (own, whole)]
            )
        shape, wanted = zip(*runs, strict=True)
        return np.broadcast_to(values.reshape(shape), wanted).ravel()

    def image(self, agents: Sequence[int], options: Sequence[int]) -> "NDArray[Any]":
        """For each profile of rankings, the index that it gets when all have these new numbers."""
        import numpy as np

        image = np.zeros(1, np.int32)
        for agent, to in enumerate(agents):
            stride = math.prod(map(len, self.lists[to + 1 :]))
            moved = np.array(self._renamed(agent, to, options), np.int32) * stride
            image = np.add.outer(image, moved).ravel()
        return image

    def _renamed(self, agent: int, to: int, options: Sequence[int]) -> list[int]:
        return [self._places[to][tuple(options[o] for o in each)] for each in self.lists[agent]]

    def distinct(self, groups: Sequence[Group]) -> Sequence[Group]:
        """Those of the groups of agents that stand for all of them."""
        return groups

    def liars(self, group: Group, columns: Any) -> Sequence[Any]:
        """For `by_agent`: what each member is known by, where these are its columns of `lines`."""
        return group

    def by_agent(self, gains: "dict[int, NDArray[Any]]") -> tuple[int, ...]:
        """On how many profiles each agent gains, from the flags of each of the `liars`."""
        agents = range(self.market.n)
        return tuple(self.total(gains[a].nonzero()[0]) if a in gains else 0 for a in agents)

    def lines(self, values: "NDArray[Any]", group: Group) -> "NDArray[Any]":
        """From a value for each profile, a matrix with a column for each joint report of `group`.

        A row holds the profiles in which all the other entries are the same.
        """
        # The axes before, between and after the members are merged, as numpy allows only a few.
        cuts = [0, *(cut for agent in group for cut in (agent, agent + 1)), len(self.lists)]
        shape = [math.prod(map(len, self.lists[a:b])) for a, b in zip(cuts, cuts[1:], strict=False)]
        axes = [*range(0, len(shape), 2), *range(1, len(shape), 2)]
        return values.reshape(shape).transpose(axes).reshape(-1, math.prod(shape[1::2]))

    def reports(self, group: Group, column: int) -> Rankings:
        return decoded(column, [self.lists[agent] for agent in group])

    def at(self, group: Group, row: int, column: int) -> Rankings:
        others = [reports for slot, reports in enumerate(self.lists) if slot not in group]
        profile = list(decoded(row, others))
        for agent, report in zip(group, self.reports(group, column), strict=True):
            profile.insert(agent, report)
        return tuple(profile)


class Multisets(AllProfiles):
    """One profile for each multiset of reports, where all agents have the same ones to choose from.

    Its reports are in the order in which they are listed, and the profiles in colex order.
    """

    @property
    def rests_on_symmetry(self) -> bool:
        return True

    def _orders(self, indices: "NDArray[Any]") -> "NDArray[Any]":
        """In how many orders the reports of each of these profiles can come, as Python's ints."""
        import numpy as np

        places, orders = (
            self.places(indices),
            np.full(len(indices), math.factorial(self.market.n), object),
        )
        factorials = np.array([*map(math.factorial, range(self.market.n + 1))], object)
        for report in range(len(self.lists[0])):
            orders //= factorials[(places == report).sum(axis=1)]
        return orders

    def total(self, indices: "NDArray[Any]") -> int:
        return int(self._orders(indices).sum())

    def liars(self, group: Group, columns: Any) -> Sequence[Any]:
        """A voter is known by its report."""
        count = len(self.lists[0])
        return [columns // count**place % count for place in range(len(group))]

    def by_agent(self, gains: "dict[int, NDArray[Any]]") -> tuple[int, ...]:
        """Over all the orders, each voter has each ballot of a profile equally often."""
        voters = 0
        for report, flags in gains.items():
            counts = (self.places(indices := flags.nonzero()[0]) == report).sum(axis=1)
            voters += int((self._orders(indices) * counts.astype(object)).sum())
        return (voters // self.market.n,) * self.market.n

    def has_at_most(self, count: int) -> bool:
        return self.market.width <= 20 and self.count <= count

    @property
    def count(self) -> int:
        return math.comb(self.market.space_of(0).count + self.market.n - 1, self.market.n)

    @property
    def digits(self) -> float:
        return math.log10(self.count)

    def _decode(self, indices: Any, size: int) -> "NDArray[Any]":
        """For each index of a multiset of `size` reports, a row with their numbers."""
        import numpy as np

        left, rows = np.array(indices, np.int64), np.empty((len(indices), size), np.int32)
        for place in reversed(range(size)):
            rows[:, place] = np.searchsorted(self._offsets[place], left, side="right") - 1
            left -= self._offsets[place][rows[:, place]]
        return rows

    @cached_property
    def _offsets(self) -> "NDArray[Any]":
        """What each report adds to a profile's index at each place."""
        import numpy as np

        reports = range(len(self.lists[0]))
        return np.array(
            [[math.comb(r + at, at + 1) for r in reports] for at in range(self.market.n)]
        )

    def _profiles(self, indices: Sequence[int], size: int) -> list[Rankings]:
        report = self.lists[0].__getitem__
        return [tuple(map(report, row)) for row in self._decode(indices, size).tolist()]

    def profile(self, index: int) -> Rankings:
        return self._profiles([index], self.market.n)[0]

    def index(self, profile: Rankings) -> int:
        places = sorted(self._places[0][report] for report in profile)
        return sum(math.comb(place + at, at + 1) for at, place in enumerate(places))

    def between(self, start: int, stop: int) -> list[Rankings]:
        return self._profiles(range(start, stop), self.market.n)

    def places(self, part: "range | NDArray[Any]") -> "NDArray[Any]":
        return self._decode(part, self.market.n)

    def indices(self, places: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        return self._offsets[np.arange(self.market.n), np.sort(places)].sum(axis=1)  # type: ignore[no-any-return]

    def image(self, agents: Sequence[int], options: Sequence[int]) -> "NDArray[Any]":
        import numpy as np

        renamed = np.array(self._renamed(0, 0, options), np.int32)
        return self.indices(renamed[self.places(range(self.count))])

    def distinct(self, groups: Sequence[Group]) -> Sequence[Group]:
        return [tuple(range(size)) for size in sorted(set(map(len, groups)))]

    def lines(self, values: "NDArray[Any]", group: Group) -> "NDArray[Any]":
        import numpy as np

        rest, reports = self.market.n - len(group), len(self.lists[0])
        others = self._decode(range(math.comb(reports + rest - 1, rest)), rest)
        columns = []
        for joint in combinations([range(reports)] * len(group)):
            rows = np.hstack([others, np.tile(np.array(joint, np.int32), (len(others), 1))])
            columns.append(values[self.indices(rows)])
        return np.stack(columns, axis=1)

    def at(self, group: Group, row: int, column: int) -> Rankings:
        return self.reports(group, column) + self._profiles([row], self.market.n - len(group))[0]


class SomeProfiles(AllProfiles):
    """The first profile of each orbit, among `whole`. They can be called and judged one by one."""

    def __init__(self, whole: AllProfiles, indices: "NDArray[Any]", sizes: "NDArray[Any]") -> None:
        super().__init__(whole.market)
        self._whole, self.indices_in_all, self._sizes = whole, indices, sizes

    @property
    def key(self) -> str:
        return f"firsts of {self._whole.key}"

    @property
    def count(self) -> int:
        return len(self.indices_in_all)

    @property
    def digits(self) -> float:
        return math.log10(self.count)

    def total(self, indices: "NDArray[Any]") -> int:
        own, sizes = self.indices_in_all[indices], self._sizes[indices]
        return sum(size * self._whole.total(own[sizes == size]) for size in set(sizes.tolist()))

    def profile(self, index: int) -> Rankings:
        return self._whole.profile(int(self.indices_in_all[index]))

    def between(self, start: int, stop: int) -> list[Rankings]:
        rows = self._whole.places(self.indices_in_all[start:stop]).tolist()
        return [tuple(map(getitem, self._whole.lists, row)) for row in rows]


class _Any(dict[Reported, int]):
    """The places of an entry for which one value stands."""

    def __missing__(self, report: Reported) -> int:
        return 0


def decoded(index: int, lists: Sequence[Sequence[Reported]]) -> Rankings:
    found = []
    for reports in reversed(lists):
        index, place = divmod(index, len(reports))
        found.append(reports[place])
    return tuple(reversed(found))


def count_text(profiles: AllProfiles) -> str:
    return f"{profiles.count:,}" if profiles.digits < 30 else f"about 10^{profiles.digits:.0f}"
