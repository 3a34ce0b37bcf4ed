"""Rounds of local searches. Each round starts from the worst instance of those before it."""

import math
import time
from collections.abc import Sequence

from auditor.model.exact import frozen
from auditor.ratios.ratio.instances import BadInstance
from auditor.ratios.ratio.standing import RatioStanding
from auditor.ratios.ratio.survey import LocalSearch
from auditor.runtime.workers.frontier import Frontier
from auditor.search.runs import InputMode, RunTree

_SEARCHES_IN_A_ROUND = 4
_MOST_ROUNDS_IN_VAIN = 6


class LocalSearches:
    """They only offer instances, and what they offer does not depend on the number of workers."""

    def __init__(self, standing: RatioStanding, mode: InputMode, search: LocalSearch) -> None:
        self._standing, self._mode, self._search = standing, mode, search
        self._rounds = 0

    def begin(self, is_brief: bool) -> None:
        """A claim that holds has no instance of its own, so even a brief start looks for one."""
        if is_brief:
            self._make([-1 if self._standing.claim is None else 0])
        else:
            self._next_round()

    def go_on(self, seconds: float = math.inf) -> None:
        """Until the question is settled, or several rounds have found nothing worse."""
        standing, in_vain, end = self._standing, 0, time.monotonic() + seconds
        while not standing.settled and in_vain < _MOST_ROUNDS_IN_VAIN and time.monotonic() < end:
            before = standing.worst
            self._next_round()
            in_vain = in_vain + 1 if standing.worst is before else 0

    def _next_round(self) -> None:
        first = self._rounds * _SEARCHES_IN_A_ROUND
        self._rounds += 1
        self._make(range(first, first + _SEARCHES_IN_A_ROUND))

    def _make(self, numbers: Sequence[int]) -> None:
        standing, search, mode = self._standing, self._search, self._mode
        rule, edges, claim, before = standing.rule, standing.edges, standing.claim, standing.worst
        market, journal = rule.market, standing.supervisor.journal
        key = f"searches {market.n} {market.params} {mode} {rule.floats} {claim} {numbers[0]}"
        saved = frozen(journal.get(key) or [])
        found = {number: BadInstance.from_json(instance) for number, instance in saved}

        def job(number: int) -> BadInstance:
            start = before.start if before and number % 2 else None
            return search(RunTree(rule, mode), edges, number, claim, start)[0]

        def absorb(number: int, instance: BadInstance) -> list[int] | None:
            standing.offer(found.setdefault(number, instance))
            kept = [[at, each.to_json()] for at, each in found.items() if not each.breaks(claim)]
            journal.put(key, lambda: kept)
            standing.show("a search for a bad instance under way")
            return None if instance.breaks(claim) else []

        for instance in found.values():
            standing.offer(instance)
        frontier = Frontier[int, BadInstance]([at for at in numbers if at not in found], int)
        first = frontier.drain(job, standing.supervisor, absorb, standing.prepare_for_a_timeout)
        in_order = [*filter(None, [before]), *(found[number] for number in sorted(found))]
        standing.worst = first or min(in_order, key=lambda instance: instance.share)
