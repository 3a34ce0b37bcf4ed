"""Rules that elect `size` of k candidates from approval ballots. Ties go to the lowest numbers."""

from fractions import Fraction

from auditor import mechanism

Ballots = list[frozenset[int]]


@mechanism("committee", properties=["efficient"], reports=["approval", "short"])
def most_approved(prefs: Ballots, k: int, size: int) -> list[int]:
    """Approval voting: the candidates with the most approvals win."""
    return sorted(range(k), key=lambda candidate: -sum(candidate in ballot for ballot in prefs))[
        :size
    ]


@mechanism(
    "committee", truthful=False, properties=["efficient", "represented"], reports=["approval"]
)
def proportional_approval(prefs: Ballots, k: int, size: int) -> list[int]:
    """A voter with m approved members scores 1 + 1/2 + ... + 1/m, and the best total wins."""
    harmonic = [sum(Fraction(1, at) for at in range(1, count + 1)) for count in range(size + 1)]
    committees: list[list[int]] = [[]]
    for _ in range(size):
        committees = [
            [*some, new] for some in committees for new in range(max(some, default=-1) + 1, k)
        ]
    return max(
        committees, key=lambda members: sum(harmonic[len(b.intersection(members))] for b in prefs)
    )
