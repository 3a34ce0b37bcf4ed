"""One rule on profiles of any size, for the claims that compare it with itself."""

from collections.abc import Callable

from auditor.model.calls import Call, Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.weights import Lottery
from auditor.runtime.draws.lotteries import recalled
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for

_MOST_KEPT = 200_000


def resized(rule: Rule, n: int, items: int | None = None) -> Rule:
    """The rule for `n` agents, and perhaps other items. Raises `UsageError` if it takes none."""
    market, k = rule.market, rule.market.k_for(n, items)
    if (n, k) == (market.n, market.size.k):
        return rule
    if (n, k) not in rule.other_sizes:
        rule.other_sizes[n, k] = next(rules_for(rule.subject, n, k, market.size.params))
    other = rule.other_sizes[n, k]
    if other.market.input_count != market.input_count:
        raise UsageError(f"with {n} agents, {market.problem.name} has another number of inputs")
    other.floats, other.floats_seen = rule.floats, rule.floats_seen
    return other


def rule_for(rule: Rule, profile: Rankings) -> Rule:
    """The rule at the size of this profile."""
    return resized(rule, *rule.market.counts_in(profile))


class Results:
    """What a rule gives on any profile. A claim that compares profiles is handed one of these."""

    def __init__(self, rule: Rule, known: Callable[[Rankings], Lottery] | None = None) -> None:
        """`known` answers for the rule's own size, as a table does. Others are then kept too."""
        self._rule, self._known, self._kept = rule, known, dict[Rankings, Lottery]()

    def market(self, n: int, items: int | None = None) -> Market:
        """Raises `UsageError` if the rule does not take that size."""
        return resized(self._rule, n, items).market

    def on(self, profile: Rankings) -> Lottery:
        rule = rule_for(self._rule, profile)
        if self._known and rule is self._rule:
            return self._known(profile)
        if (result := self._kept.get(profile)) is None:
            result = recalled(rule, Call(profile), is_fixed=False)
            self._rule.calls += rule is not self._rule
            if self._known and len(self._kept) < _MOST_KEPT:
                self._kept[profile] = result
        return result
