"""Rules that divide k items into a bundle for each agent."""

from auditor import Profile, mechanism


@mechanism("allocation", truthful=False, properties=["ef1"])
def round_robin(prefs: Profile, k: int) -> list[list[int]]:
    """The agents take turns, and each takes its favourite item that is left."""
    bundles: list[list[int]] = [[] for _ in prefs]
    left = set(range(k))
    for turn in range(k):
        agent = turn % len(prefs)
        item = prefs[agent].top(left)
        bundles[agent].append(item)
        left.remove(item)
    return bundles
