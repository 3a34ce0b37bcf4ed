"""Rules that divide k items into a bundle for each agent."""

from auditor import Profile, mechanism

from .steps import LISTS


@mechanism("allocation", truthful=False, properties=["ef1"], reports=LISTS)
def round_robin(prefs: Profile, k: int) -> list[list[int]]:
    """The agents take turns, and each takes its favourite item that is left, if it lists one."""
    bundles: list[list[int]] = [[] for _ in prefs]
    left = set(range(k))
    for turn in range(k * len(prefs)):
        agent = turn % len(prefs)
        if not left:
            break
        if (item := prefs[agent].top(left, None)) is not None:
            bundles[agent].append(item)
            left.remove(item)
    return bundles
