"""From what a file says to the kind of report that a mechanism takes."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from auditor.data.dataset import Answers, Dataset, StatedOrder, WeightTable, flat, order_of, tiers
from auditor.data.intake import Intake, some, within_places
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import Reported


def dataset_of(answers: Answers, intake: Intake) -> Dataset:
    """Raises `UsageError` with all the mistakes, also those that the layout found."""
    market = intake.market(answers.names, answers.n, answers.first_side)
    alike = bool(market.items) and market.traits.ranks_everything
    if answers.counts is not None and not alike:
        intake.mistake(0, f"in {market.problem.name} each agent needs a row of its own")
        raise intake.refusal()
    if intake.reports and not intake.kind.omits_options:
        within_places(market.n, market.width)
    names = Names(_agents(answers), answers.names.items)
    maker = _ReportMaker(answers, market, intake)
    made: dict[StatedOrder, tuple[StatedOrder, Reported, bool]] = {}
    stated, profile, completed = list[StatedOrder](), list[Reported](), list[str]()
    for row, order in enumerate(answers.orders):
        agent, count = len(stated), 1 if answers.counts is None else answers.counts[row]
        if not count:
            continue
        if (entry := made.get(order) if alike else None) is None:
            entry = maker.entry(row, names.agents[agent], 0 if alike else agent)
            if alike and answers.values is None and not intake.mistakes:
                made[order] = entry
        said, report, is_completed = entry
        stated += [said] * count
        profile += [report] * count
        if is_completed:
            completed += names.agents[agent : agent + count]
    intake.raise_if_mistakes()
    weights = None
    if answers.layout in ("weights", "edges", "tsplib") and not completed:
        whole = answers.values
        whole = whole if answers.counts is None else whole.repeat(answers.counts, axis=0)
        weights = WeightTable(market, whole, answers.scale)
    fixed = market.size.k == market.items or answers.first_side is not None
    params = {"k": market.size.k} if fixed and market.size.k else {}
    reports = (*profile, *_other_inputs(market, intake)) if intake.reports else ()
    parts = weights, answers.layout, tuple(completed), intake.notes, params
    return Dataset(names, reports, tuple(stated), *parts)


def _other_inputs(market: Market, intake: Intake) -> list[Reported]:
    """The inputs that a user's problem declares, which parameters must give."""
    if intake.has_schools or not market.inputs:
        return []
    if missing := [name for name in market.inputs if name not in intake.params]:
        name = market.problem.name
        raise UsageError(f"{name} also takes {missing[0]}; give --param '{missing[0]}=[...]'")
    return [next(space.every()) for space in market.spaces[market.n :]]


def _agents(answers: Answers) -> tuple[str, ...]:
    """A row with a count gives that many agents, who are numbered."""
    if answers.counts is None:
        return answers.names.agents
    agents, last = list[str](), dict[str, int]()
    for name, count in zip(answers.names.agents, answers.counts, strict=True):
        start = last.get(name, 0)
        agents += [f"{name} {number}" for number in range(start + 1, start + count + 1)]
        last[name] = start + count
    return tuple(agents)


class _ReportMaker:
    """Gives each row in turn to the kind of report, as a `FileRow`, and records its mistakes."""

    def __init__(self, answers: Answers, market: Market, intake: Intake) -> None:
        self._answers, self._market, self._intake = answers, market, intake
        self._options_for: Callable[[int], frozenset[int]] = (
            cache(self._options_of) if market.items else self._options_of
        )
        self._row, self._who, self._options = 0, "", frozenset[int]()
        self._order: StatedOrder = ()
        self._is_completed = False
        # Rows of names may be sets, but not if every row names every option.
        whole = (len(order) >= market.width - (not market.items) for order in answers.orders)
        self._all_rank = answers.layout != "rankings" or all(whole)
        if intake.kind.is_set and answers.values is None:
            intake.note("an option that a row lists is approved, unless it is in a last tie")

    def _options_of(self, agent: int) -> frozenset[int]:
        return frozenset(self._market.problem.options(agent, self._market.size))

    def entry(self, row: int, who: str, agent: int) -> tuple[StatedOrder, Reported, bool]:
        """What the agent stated, its report, and whether that says more than it did."""
        self._row, self._who, self._options = row, who, self._options_for(agent)
        self._order, self._is_completed = self._answers.orders[row], False
        if not self._options.issuperset(flat(self._order)):
            self._order = self._without_others(agent)
        if self._answers.layout == "approvals" and self._answers.values is not None:
            self._order = order_of([(self._answers.values[row] > 0).nonzero()[0].tolist()])
        report = self._market.kind.from_file(self) if self._intake.reports else ()
        return self._order, report, self._is_completed

    @property
    def has_mistakes(self) -> bool:
        return bool(self._intake.mistakes)

    def ranking(self, complete: bool = True) -> Reported:
        listed = flat(self._order)
        if listed is not self._order:
            tie = self._named(next(tier for tier in tiers(self._order) if len(tier) > 1))
            fault = f"{self._who} has a tie ({tie}), and rankings must be strict"
            self._complete(fault, "breaks it in file order", "tied")
        if complete and (left := self._left_out(listed)):
            self._complete(self._leaves_out(left), "fills it in file order", "short")
            return (*listed, *left)
        return listed

    def tiers(self) -> Sequence[Sequence[int]]:
        if not (left := self._left_out(flat(self._order))):
            return tiers(self._order)
        if self._answers.layout != "approvals":
            self._complete(self._leaves_out(left), "puts those last, in a tie")
        return [*tiers(self._order), left]

    def approved(self) -> Reported:
        approved = tuple(sorted(self._approved()))
        self._order = order_of([approved])
        return approved

    def scores(self, top: int) -> list[int]:
        values, scale = self._answers.values, self._answers.scale
        if values is None and self._answers.layout == "approvals":
            return [int(option in flat(self._order)) for option in range(self._market.width)]
        if values is None:
            self._intake.mistake(0, "it holds rankings, and the mechanism takes scores")
            raise self._intake.refusal()
        scores, top = values[self._row].clip(0).tolist(), self._market.size.params.get("top", top)
        if any(score % scale for score in scores):
            self._mistake(f"the scores of {self._who} are not all whole numbers")
        elif type(top) is int and (high := max(scores) // scale) > top:
            fix = f"give --param top={values.max() // scale}"
            self._mistake(f"{self._who} gives a score of {high}, and the highest is {top}; {fix}")
            raise self._intake.refusal()
        else:
            return [score // scale for score in scores]
        return [0] * len(scores)

    def checked(self, argument: Any, advice: str = "") -> Reported:
        market, options = self._market, sorted(self._options)
        try:
            return market.kind(options, market.width, market.size.params).read(argument)
        except ValueError as error:
            self._mistake(f"the report of {self._who} is not valid: {error}")
            if advice:
                self._intake.advise(advice.format(options=self._named(options)))
            return ()

    def _mistake(self, text: str) -> None:
        self._intake.mistake(self._answers.lines[self._row], text)

    def _named(self, options: Sequence[int]) -> str:
        return some([self._answers.names.options[option] for option in options])

    def _without_others(self, agent: int) -> StatedOrder:
        for option in (option for option in flat(self._order) if option not in self._options):
            why = "is on the same side" if self._intake.has_sides else "is not an option for them"
            own = option == agent and not self._market.items
            ranked = "themselves" if own else f"{self._named([option])}, who {why}"
            self._mistake(f"{self._who} ranks {ranked}")
        return order_of(self._options.intersection(tier) for tier in tiers(self._order))

    def _left_out(self, listed: Sequence[int]) -> list[int]:
        return sorted(self._options.difference(listed)) if len(listed) < len(self._options) else []

    def _leaves_out(self, left: Sequence[int]) -> str:
        fault = f"is incomplete: it leaves out {self._named(left)}" if self._order else "is empty"
        return f"the list of {self._who} {fault}"

    def _complete(self, fault: str, remedy: str, kind: str = "") -> None:
        """A report of another kind is a mistake, unless it may be completed."""
        self._is_completed = True
        if not self._intake.hints.complete:
            self._mistake(f"{fault} (--complete {remedy})")
            if kind:
                self._intake.advise(
                    f"if the mechanism takes such reports as they are, give --reports {kind}"
                )

    def _approved(self) -> Sequence[int]:
        order, options = self._order, self._options
        values, scale = self._answers.values, self._answers.scale
        if values is not None:
            if ((row := values[self._row]) > scale).any() or ((row > 0) & (row < scale)).any():
                self._mistake(f"{self._who} grades the options, and an approval is 1 or 0")
            return list((row > 0).nonzero()[0].tolist())
        whole, groups = len(flat(order)) == len(options), tiers(order)
        if whole and len(groups) == 2 < len(options):
            return groups[0]
        ranked = self._all_rank or len(flat(order)) > len(groups)
        if len(groups) > 1 and ranked:
            self._mistake(f"{self._who} ranks the options, which does not say which are approved")
            self._intake.advise(
                "if each row lists just those that are approved, give --as approvals"
            )
        return flat(order)
