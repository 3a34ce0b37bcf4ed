"""Rules that give each agent at most one of k items."""

from collections import Counter
from fractions import Fraction
from random import Random

from auditor import Profile, mechanism

from .steps import LISTS, greedy_step


@mechanism("assignment", truthful=False, reports=LISTS)
def boston(prefs: Profile, k: int) -> dict[int, int]:
    """In round r each agent without an item asks for its r-th choice; the lowest asker keeps it."""
    holder: dict[int, int] = {}
    waiting = list(range(len(prefs)))
    for round_ in range(k):
        if len(holder) < k:
            waiting = [a for a in waiting if round_ < len(prefs[a])]
            waiting = [a for a in waiting if holder.setdefault(prefs[a][round_], a) != a]
    return {agent: item for item, agent in holder.items()}


def _one_item_each(n: int, k: int) -> bool:
    """K = n."""
    return k == n


@mechanism("assignment", requires=_one_item_each, reports=LISTS)
def top_trading_cycles(prefs: Profile) -> dict[int, int]:
    """Agent i owns item i. Agents point at their favourite item left, and each cycle trades.

    One who lists no item that is left goes without, and its own item goes to nobody.
    """
    left = set(range(len(prefs)))
    given: dict[int, int] = {}

    def favourite(agent: int) -> int:
        return prefs[agent].top(left, agent)

    while left:
        agent, _ = greedy_step(min(left), favourite)
        while agent not in given:
            given[agent] = favourite(agent)
            agent = given[agent]
        left.difference_update(given)
    return {agent: item for agent, item in given.items() if item in prefs[agent]}


@mechanism("assignment", reports=LISTS)
def random_priority(prefs: Profile, rng: Random, k: int) -> dict[int, int]:
    """In a uniform order, each agent takes its favourite item left, if it lists one."""
    left = set(range(k))
    given = {}
    turns = rng.sample(range(len(prefs)), min(len(prefs), k))
    for agent in turns:
        if (item := prefs[agent].top(left, None)) is not None:
            given[agent] = item
            left.remove(item)
        elif len(turns) < len(prefs):  # one more gets a turn
            turns.append(rng.choice([a for a in range(len(prefs)) if a not in turns]))
    return given


@mechanism("assignment", truthful=False, returns="chances", properties=["envy-free"], reports=LISTS)
def probabilistic_serial(prefs: Profile, k: int) -> list[list[Fraction]]:
    """All eat their favourite item left, at one speed. What each has eaten is its chance."""
    chances = [[Fraction(0)] * k for _ in prefs]
    left, time_left = dict.fromkeys(range(k), Fraction(1)), Fraction(1)
    while left and time_left:
        eating = [ranking.top(left, None) for ranking in prefs]
        eaters = Counter(item for item in eating if item is not None)
        step = min([time_left, *(left[item] / count for item, count in eaters.items())])
        for agent, item in enumerate(eating):
            if item is not None:
                chances[agent][item] += step
                left[item] -= step
        left = {item: amount for item, amount in left.items() if amount}
        time_left -= step
    return chances
