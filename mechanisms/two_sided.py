"""Rules that match the first half of the agents to the second."""

from auditor import Profile, mechanism


@mechanism("two-sided", truthful=False)
def deferred_acceptance(prefs: Profile) -> dict[int, int]:
    """The first side proposes in order of preference; each receiver holds its best offer."""
    proposals = [iter(ranking) for ranking in prefs[: len(prefs) // 2]]
    held: dict[int, int] = {}
    for proposer in range(len(proposals)):
        while (receiver := next(proposals[proposer])) in held:
            if prefs[receiver].prefers(proposer, held[receiver]):
                proposer, held[receiver] = held[receiver], proposer
        held[receiver] = proposer
    return held
