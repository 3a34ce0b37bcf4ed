"""Lists of profiles that can be cut into parts, and laid out by what some agents report."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from auditor.model.calls import Group, Rankings
from auditor.model.enumeration import combinations
from auditor.model.market import Market
from auditor.model.reports.space import Reported

if TYPE_CHECKING:
    from numpy.typing import NDArray


_MOST_ENDINGS = 5_000


class AllProfiles:
    """Every profile of a market. The last entry changes fastest."""

    def __init__(self, market: Market) -> None:
        self.market = market

    def has_at_most(self, count: int) -> bool:
        return self.market.has_at_most(count)

    @property
    def count(self) -> int:
        return self.market.profiles

    @property
    def digits(self) -> float:
        """The logarithm of `count`, from the first few agents if there are many."""
        market = self.market
        first = market.spaces if market.n <= 50 else [market.space_of(a) for a in range(50)]
        return sum(math.log10(space.count) for space in first) * max(market.n / 50, 1)

    @cached_property
    def _lists(self) -> list[list[Reported]]:
        return [space.listed for space in self.market.spaces]

    @cached_property
    def _endings(self) -> list[Rankings]:
        first = len(self._lists) - 1
        while first and math.prod(map(len, self._lists[first - 1 :])) <= _MOST_ENDINGS:
            first -= 1
        return list(combinations(self._lists[first:]))

    def profile(self, index: int) -> Rankings:
        return decoded(index, self._lists)

    @cached_property
    def _places(self) -> list[dict[Reported, int]]:
        return [{report: at for at, report in enumerate(reports)} for reports in self._lists]

    def index(self, profile: Rankings) -> int:
        index = 0
        for places, report in zip(self._places, profile, strict=True):
            index = index * len(places) + places[report]
        return index

    def between(self, start: int, stop: int) -> list[Rankings]:
        endings, found = self._endings, list[Rankings]()
        for first in range(start - start % len(endings), stop, len(endings)):
            head = self.profile(first)[: -len(endings[0])]
            found += [head + ending for ending in endings[max(start - first, 0) : stop - first]]
        return found

    def places(self, part: range) -> "NDArray[Any]":
        """For each of these profiles, a row with the place of each entry in its list."""
        import numpy as np

        left, columns = np.arange(part.start, part.stop), []
        for reports in reversed(self._lists):
            left, place = np.divmod(left, len(reports))
            columns.append(place)
        return np.stack(columns[::-1], axis=1)

    def indices(self, places: "NDArray[Any]") -> "NDArray[Any]":
        """The reverse of `places`."""
        slots = range(len(self._lists))
        return places @ [math.prod(map(len, self._lists[slot + 1 :])) for slot in slots]  # type: ignore[no-any-return]

    def image(self, agents: Sequence[int], options: Sequence[int]) -> "NDArray[Any]":
        """For each profile of rankings, the index that it gets when all have these new numbers."""
        import numpy as np

        image = np.zeros(1, np.int32)
        for agent, to in enumerate(agents):
            stride = math.prod(map(len, self._lists[to + 1 :]))
            moved = np.array(self._renamed(agent, to, options), np.int32) * stride
            image = np.add.outer(image, moved).ravel()
        return image

    def _renamed(self, agent: int, to: int, options: Sequence[int]) -> list[int]:
        return [self._places[to][tuple(options[o] for o in each)] for each in self._lists[agent]]

    def distinct(self, groups: Sequence[Group]) -> Sequence[Group]:
        """Those of the groups of agents that stand for all of them."""
        return groups

    def lines(self, values: "NDArray[Any]", group: Group) -> "NDArray[Any]":
        """From a value for each profile, a matrix with a column for each joint report of `group`.

        A row holds the profiles in which all the other entries are the same.
        """
        # The axes before, between and after the members are merged, as numpy allows only a few.
        cuts = [0, *(cut for agent in group for cut in (agent, agent + 1)), len(self._lists)]
        shape = [
            math.prod(map(len, self._lists[a:b])) for a, b in zip(cuts, cuts[1:], strict=False)
        ]
        axes = [*range(0, len(shape), 2), *range(1, len(shape), 2)]
        return values.reshape(shape).transpose(axes).reshape(-1, math.prod(shape[1::2]))

    def reports(self, group: Group, column: int) -> Rankings:
        return decoded(column, [self._lists[agent] for agent in group])

    def at(self, group: Group, row: int, column: int) -> Rankings:
        others = [reports for slot, reports in enumerate(self._lists) if slot not in group]
        profile = list(decoded(row, others))
        for agent, report in zip(group, self.reports(group, column), strict=True):
            profile.insert(agent, report)
        return tuple(profile)


class Multisets(AllProfiles):
    """One profile for each multiset of reports, where all agents have the same ones to choose from.

    Its reports are in the order in which they are listed, and the profiles in colex order.
    """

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

        reports = range(len(self._lists[0]))
        return np.array(
            [[math.comb(r + at, at + 1) for r in reports] for at in range(self.market.n)]
        )

    def _profiles(self, indices: Sequence[int], size: int) -> list[Rankings]:
        report = self._lists[0].__getitem__
        return [tuple(map(report, row)) for row in self._decode(indices, size).tolist()]

    def profile(self, index: int) -> Rankings:
        return self._profiles([index], self.market.n)[0]

    def index(self, profile: Rankings) -> int:
        places = sorted(self._places[0][report] for report in profile)
        return sum(math.comb(place + at, at + 1) for at, place in enumerate(places))

    def between(self, start: int, stop: int) -> list[Rankings]:
        return self._profiles(range(start, stop), self.market.n)

    def places(self, part: range) -> "NDArray[Any]":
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

        rest, reports = self.market.n - len(group), len(self._lists[0])
        others = self._decode(range(math.comb(reports + rest - 1, rest)), rest)
        columns = []
        for joint in combinations([range(reports)] * len(group)):
            rows = np.hstack([others, np.tile(np.array(joint, np.int32), (len(others), 1))])
            columns.append(values[self.indices(rows)])
        return np.stack(columns, axis=1)

    def at(self, group: Group, row: int, column: int) -> Rankings:
        return self.reports(group, column) + self._profiles([row], self.market.n - len(group))[0]


def decoded(index: int, lists: Sequence[Sequence[Reported]]) -> Rankings:
    found = []
    for reports in reversed(lists):
        index, place = divmod(index, len(reports))
        found.append(reports[place])
    return tuple(reversed(found))


def count_text(profiles: AllProfiles) -> str:
    return f"{profiles.count:,}" if profiles.digits < 30 else f"about 10^{profiles.digits:.0f}"
