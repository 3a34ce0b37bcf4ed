"""Rules that give each agent at most one of k items."""

from fractions import Fraction
from random import Random

from auditor import Profile, mechanism

from .steps import greedy_step


@mechanism("assignment", truthful=False)
def boston(prefs: Profile, k: int) -> dict[int, int]:
    """In round r each agent without an item asks for its r-th choice; the lowest asker keeps it."""
    holder: dict[int, int] = {}
    waiting = list(range(len(prefs)))
    for round_ in range(k):
        if len(holder) < k:
            waiting = [a for a in waiting if holder.setdefault(prefs[a][round_], a) != a]
    return {agent: item for item, agent in holder.items()}


def _one_item_each(n: int, k: int) -> bool:
    """K = n."""
    return k == n


@mechanism("assignment", requires=_one_item_each)
def top_trading_cycles(prefs: Profile) -> dict[int, int]:
    """Agent i owns item i. Agents point at their favourite item left, and each cycle trades."""
    left = set(range(len(prefs)))
    given: dict[int, int] = {}
    while left:
        agent, _ = greedy_step(min(left), lambda agent: prefs[agent].top(left))
        while agent not in given:
            given[agent] = prefs[agent].top(left)
            agent = given[agent]
        left.difference_update(given)
    return given


@mechanism("assignment")
def random_priority(prefs: Profile, rng: Random, k: int) -> dict[int, int]:
    """In a uniform order, each agent takes its favourite item left."""
    left = set(range(k))
    given = {}
    for agent in rng.sample(range(len(prefs)), min(len(prefs), k)):
        given[agent] = prefs[agent].top(left)
        left.remove(given[agent])
    return given


@mechanism("assignment", truthful=False, returns="chances", properties=["envy-free"])
def probabilistic_serial(prefs: Profile, k: int) -> list[list[Fraction]]:
    """All eat their favourite item left, at one speed. What each has eaten is its chance."""
    chances = [[Fraction(0)] * k for _ in prefs]
    left, time_left = dict.fromkeys(range(k), Fraction(1)), Fraction(1)
    while left and time_left:
        eating = [ranking.top(left) for ranking in prefs]
        step = min(time_left, *(left[item] / eating.count(item) for item in set(eating)))
        for agent, item in enumerate(eating):
            chances[agent][item] += step
            left[item] -= step
        left = {item: amount for item, amount in left.items() if amount}
        time_left -= step
    return chances
