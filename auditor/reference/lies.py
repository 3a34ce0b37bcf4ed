"""Who can gain by lying: every group, every lie, and every way in which the draws can fall."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from auditor.reference.draws import overlap
from auditor.reference.listing import all_subsets, product
from auditor.reference.market import Market, Profile, minus
from auditor.reference.reports import Report
from auditor.reference.table import Entry, Lottery, Table
from auditor.reference.values import Gains, Known, KnownValues, Truths, values_of, worth

Group = tuple[int, ...]


@dataclass(frozen=True)
class Options:
    """The options of `auditor.check`, with the same meanings and defaults."""

    notion: str = "universal"
    others: str = "any"
    ties: bool = True
    metric: bool = True
    sets: str = "uniform"
    liars: Sequence[int] | str | None = None
    coalition: int = 1


def _agents(market: Market, named: Sequence[int] | str | None) -> Sequence[int]:
    if not isinstance(named, str):
        return range(market.n) if named is None else named
    first = market.k or market.n // 2
    return {"first": range(first), "second": range(first, market.n)}[named]


class Lies:
    def __init__(self, table: Table, options: Options, known: Known | None = None) -> None:
        self.table, self.options, market = table, options, table.market
        self.shared = market.kind == "strict"
        self.own = KnownValues(market, known) if known else values_of(market)
        self.values = (
            self.own if known else values_of(market, self.shared, options.ties, options.metric)
        )
        #: Whether the values must fit all the reports at once.
        self.all_truthful = self.shared and options.others == "truthful"
        self.liars = _agents(market, options.liars)
        self.groups = [g for g in all_subsets(self.liars) if 1 <= len(g) <= options.coalition]
        self.averaged = options.notion != "universal" or table.returns in ("lottery", "chances")
        self._menu = cache(self._new_menu)
        self._hopes = cache(self._new_hopes)

    def gainers(self, profile: Profile) -> list[Group]:
        """The groups that can report so that each member gains, if `profile` holds their truths."""
        return [group for group in self.groups if self._can_gain(profile, group)]

    def best_gain(self, profile: Profile, agent: int, values: Mapping[int, Fraction]) -> Fraction:
        """The most that an agent with these values can gain by a lie; 0 if none pays."""
        return max(
            worth(minus(new.shares[agent], old.shares[agent]), values)
            for lying in self.menu(profile, (agent,))
            for old, new in self.compared(self.table.at(profile), lying)
        )

    def menu(self, profile: Profile, group: Group) -> set[Entry]:
        """All that `group` can bring about while the others' reports stay."""
        rest = tuple(() if a in group else report for a, report in enumerate(profile.reports))
        return self._menu(profile._replace(reports=rest), group)

    def _new_menu(self, rest: Profile, group: Group) -> set[Entry]:
        everything = self.table.market.reports
        choices = [everything[a] if a in group else [r] for a, r in enumerate(rest.reports)]
        return {self.table.at(rest._replace(reports=reports)) for reports in product(choices)}

    def compared(self, truthful: Entry, lying: Entry) -> list[tuple[Lottery, Lottery]]:
        """The two lotteries, or else each two runs that the same draws can give."""
        if self.averaged:
            return [(truthful.lottery, lying.lottery)]
        return [(old, new) for a, old in truthful.runs for b, new in lying.runs if overlap(a, b)]

    def _can_gain(self, profile: Profile, group: Group) -> bool:
        members = tuple((agent, profile.reports[agent]) for agent in group)
        truths = tuple(enumerate(profile.reports)) if self.all_truthful else members
        return any(
            self.values.possible(truths, gains)
            for lying in self.menu(profile, group)
            for gains in self._hopes(members, self.table.at(profile), lying)
        )

    def _new_hopes(self, members: Truths, truthful: Entry, lying: Entry) -> set[Gains]:
        """Each way for all members to gain. It remains to find one weighting that gives it."""
        return {
            sum(ways, ())
            for old, new in self.compared(truthful, lying)
            for ways in product(
                [gains for gains in self.ways(*each, old, new) if self.own.possible((each,), gains)]
                for each in members
            )
        }

    def ways(self, agent: int, report: Report, old: Lottery, new: Lottery) -> Iterator[Gains]:
        """What it means that `agent` gains: one of these holds."""
        olds, news = ([shares[agent] for shares in each.possible] for each in (old, new))
        match self.options.sets:
            case "uniform":
                before, after = old.shares[agent], new.shares[agent]
                if self.options.notion != "weak" or not self.own.better(
                    agent, report, before, after
                ):
                    yield ((agent, minus(after, before)),)
            case "kelly":
                if not any(self.own.better(agent, report, a, b) for a in olds for b in news):
                    yield from (((agent, minus(b, a)),) for a in olds for b in news)
            case "optimist":  # some new winner is better than every old one
                yield from (tuple((agent, minus(b, a)) for a in olds) for b in news)
            case "pessimist":  # some old winner is worse than every new one
                yield from (tuple((agent, minus(b, a)) for b in news) for a in olds)
            case other:
                raise ValueError(f"unknown way to compare sets: {other}")
