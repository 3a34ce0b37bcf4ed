"""Which profiles a question needs in its table, and getting that table by the fewest calls."""

import math

from auditor.claims.claim import Claim
from auditor.claims.lies.base import LieClaim
from auditor.engines.assumptions.symmetry import Assumption
from auditor.engines.assumptions.trials import FIRST_CALLS, LATER_CALLS, try_on_pairs
from auditor.model.errors import NotSearched
from auditor.model.market import Market
from auditor.question import Question
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles, Multisets
from auditor.search.runs import InputMode
from auditor.search.table import Table, table_key, table_of
from auditor.search.tuning import TUNING

_MOST_COUNTED = 20  # a larger group's size is of no interest, since no table is that large
_MOST_TO_ASK_REQUIRES = 2_000_000


def profiles_for(question: Question, market: Market, reads_orders: bool = False) -> AllProfiles:
    """With `reads_orders`, also those that differ only in priorities which the rule never takes."""
    whole = AllProfiles(market, lists_unread=reads_orders)
    if not question.assume:
        return whole
    agents = market.traits.sides(market.size) or [range(market.n)]
    counts = [*(map(len, agents) if question.assumes("anonymous") else ())]
    items = math.factorial(min(market.items, _MOST_COUNTED)) if question.assumes("neutral") else 1
    orbit = items * math.prod(math.factorial(min(count, _MOST_COUNTED)) for count in counts)
    # Trying the assumption must not cost more than it saves. The whole table then proves it.
    trial = FIRST_CALLS + LATER_CALLS if TUNING.tries_random_inputs else 0
    if orbit == 1 or whole.without_unread().has_at_most(trial * orbit // (orbit - 1)):
        return whole
    is_plain = market.traits.is_public and market.traits.ranks_everything and not market.inputs
    # Only a table of every order of the ballots holds exactly those that a `requires` takes.
    keeps_orders = market.requires and whole.has_at_most(_MOST_TO_ASK_REQUIRES)
    if is_plain and counts and question.liars is None and not keeps_orders:
        return Multisets(market, orbit=items)
    return AllProfiles(market, lists_unread=reads_orders, orbit=orbit)


def profiles_of(claim: Claim) -> AllProfiles:
    return profiles_for(claim.question, claim.market, claim.reads_orders)


def assumption_text(question: Question, market: Market, what: str = "the rule is") -> str:
    if (profiles := profiles_for(question, market)).rests_on_symmetry:
        too = (
            ", as is its `requires`" if market.requires and isinstance(profiles, Multisets) else ""
        )
        return f"It assumes that {what} {question.assume}{too}, which was only tried at random."
    return f"The profiles are few, so it was also proved that the rule is {question.assume}."


def is_by_draws(claim: Claim, rule: Rule, mode: InputMode) -> bool:
    """Only a lie pairs two runs by their draws. Sampled seeds make no lottery."""
    pairs_runs = isinstance(claim, LieClaim) and claim.is_fixed
    return (rule.takes_rng or rule.uses_seed) and (pairs_runs or bool(mode.sampled))


def try_assumption(
    question: Question, rule: Rule, mode: InputMode, by_draws: bool, supervisor: Supervisor
) -> None:
    """Raise `NotSearched` if it soon fails. A small table is made now, since that decides it."""
    assumption, profiles = (
        Assumption.of(question, rule.market, by_draws),
        profiles_for(question, rule.market),
    )
    if not profiles.rests_on_symmetry:
        table_for(question, rule, mode, profiles, by_draws, supervisor)
    elif (key := ("tried", by_draws, table_key(rule, mode, profiles))) not in rule.tables:
        isolated(lambda: try_on_pairs(assumption, rule, mode, FIRST_CALLS), supervisor)
        rule.tables[key] = True


def table_for(
    question: Question,
    rule: Rule,
    mode: InputMode,
    profiles: AllProfiles,
    by_draws: bool,
    supervisor: Supervisor,
) -> Table:
    """Raises `NotSearched` if the assumption fails. The rule keeps the table, or that reason."""
    fewer = profiles.without_unread()
    if not (question.assume or fewer.unread_numbers):
        return table_of(rule, mode, fewer, supervisor).over(profiles)
    from auditor.engines.assumptions.tables import Orbits  # numpy loads slowly

    key = "filled", question.assume, by_draws, table_key(rule, mode, fewer)
    if key not in rule.tables:
        assumption = Assumption.of(question, rule.market, by_draws) if question.assume else None
        try:
            table = Orbits(rule, mode, fewer, assumption).table(supervisor)
            rule.tables[key] = table, list(supervisor.samples)
        except NotSearched as why:
            rule.tables[key] = why, []
    found, samples = rule.tables[key]
    if isinstance(found, NotSearched):
        raise found
    supervisor.keep([each for each in samples if each not in supervisor.samples])
    return found.over(profiles)  # type: ignore[no-any-return]
