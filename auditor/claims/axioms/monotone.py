"""Monotonicity: moving an option up one place never gets an agent less of it."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from auditor.claims.axioms.base import Axiom, Change, Entry, Pair
from auditor.claims.wording import share_text
from auditor.evidence.kinds import Finding
from auditor.model.market import Market
from auditor.model.names import Names
from auditor.model.reports.space import Reported
from auditor.model.reports.strict import Strict
from auditor.model.shares import Share, mixtures
from auditor.model.weights import Lottery


class Monotone(Axiom):
    name = "monotone"
    meaning = "No agent gets less of an option by moving it up one place"
    reads_orders = False

    def why_it_does_not_apply(self) -> str | None:
        if not issubclass(self.market.kind, Strict):
            return f"monotone is for rankings without ties, not {self.market.kind.plural}"
        return None

    def changes(self) -> Iterator[Change]:
        for agent, options in enumerate(self.market.options):
            yield from (Change(agent, (option,)) for option in options)

    def entries(self, change: Change) -> list[Entry]:
        moved = partial(self._moved_up, change)
        slots = range(len(self.market.spaces))
        return [Entry(slot, moved if slot == change.agent else None) for slot in slots]

    def _moved_up(self, change: Change, ranking: Reported) -> Reported:
        at = ranking.index(change.about[0], 1)  # it must be listed, and not first
        moved = (*ranking[: at - 1], ranking[at], ranking[at - 1], *ranking[at + 1 :])
        return self.market.spaces[change.agent or 0].read(moved)

    def stated(self, change: Change, names: Names) -> dict[str, Any]:
        return {
            "agent": names.agents[change.agent or 0],
            "moves_up": names.options[change.about[0]],
        }

    def told(self, change: Change, names: Names) -> str:
        return "after {agent} moves {moves_up} up".format(**self.stated(change, names))

    def view(self, market: Market, result: Lottery) -> Sequence[Share]:
        """Of tied outcomes, only whether any gives the option counts."""
        if not market.returns.is_tied_set:
            return super().view(market, result)  # type: ignore[no-any-return]
        possible = ([Share.of(own.options) for own in market.shares(tied)] for tied in result)
        return list(map(self.judged, mixtures(possible, result.values())))

    def failures(self, pair: Pair) -> Iterator[Finding]:
        names, agent, [option] = pair.names, pair.change.agent or 0, pair.change.about
        before, after = pair.before[agent], pair.after[agent]
        if after.less(before).worth({option: 1}) < 0:
            who, what, text = (
                names.agents[agent],
                names.options[option],
                self.market.spaces[agent].text,
            )
            old, new = (
                text(r, names.options)
                for r in (pair.report, self._moved_up(pair.change, pair.report))
            )
            gets = "the rule elects" if self.market.traits.is_public else f"{who} gets"
            sentence = (
                f"If {who} moves {what} up, from {old} to {new}, then {gets} "
                f"{share_text(after, names)} in place of {share_text(before, names)}."
            )
            yield Finding((sentence,), {})
