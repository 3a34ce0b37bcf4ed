"""Rules that match the first side of the agents to the second."""

from auditor import Profile, mechanism


@mechanism("two-sided", truthful=False, properties=["stable"], reports=["strict", "short"])
def deferred_acceptance(prefs: Profile, k: int | None = None) -> dict[int, int]:
    """The first side proposes in order of preference; each receiver holds its best offer."""
    proposals = [iter(ranking) for ranking in prefs[: k or len(prefs) // 2]]
    held: dict[int, int] = {}
    for proposer in range(len(proposals)):
        while (receiver := next(proposals[proposer], None)) is not None:
            if proposer not in prefs[receiver]:
                continue
            if receiver not in held:
                held[receiver] = proposer
                break
            if prefs[receiver].prefers(proposer, held[receiver]):
                proposer, held[receiver] = held[receiver], proposer
    return held
