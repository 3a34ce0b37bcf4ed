"""The exhaustive engine: plain lists, and Z3 for each profile and optimum. It has no tree."""

from dataclasses import dataclass
from fractions import Fraction

from auditor.model.errors import NotSearched, Undecided
from auditor.ratios.edges import NumberedEdges
from auditor.ratios.ratio.exactly import Sums, Weigher, ordered
from auditor.ratios.ratio.instances import BadInstance
from auditor.ratios.ratio.standing import RatioStanding
from auditor.runtime.draws.lotteries import lottery
from auditor.runtime.rule import Rule
from auditor.runtime.workers.frontier import Frontier
from auditor.search.profiles import AllProfiles
from auditor.search.table import MOST_PROFILES

_PROFILES_PER_TASK = 324


@dataclass(frozen=True)
class _Worst:
    instance: BadInstance
    #: Whether its weights have ties that the model bars.
    limit: bool
    number: int

    @property
    def key(self) -> tuple[Fraction, bool, int]:
        return self.instance.share, self.limit, self.number


def exhaust(standing: RatioStanding, profiles: AllProfiles) -> None:
    rule, edges, claim = standing.rule, standing.edges, standing.claim
    if (total := profiles.count) > MOST_PROFILES:
        raise NotSearched("there are too many profiles to try one by one; use the search engine")
    step = max(_PROFILES_PER_TASK, total // 20_000)
    found: list[_Worst] = []
    tried = 0

    def job(start: int) -> _Worst | None:
        return _worst(rule, edges, claim, profiles, range(start, min(start + step, total)))

    def absorb(start: int, worst: _Worst | None) -> list[int] | None:
        nonlocal tried
        tried += min(step, total - start)
        if worst is not None:
            found[:] = [min([worst, *found], key=lambda each: each.key)]
            standing.worst = found[0].instance
        standing.show(f"{tried:,} of {total:,} profiles tried")
        return None if worst and worst.instance.breaks(claim) else []

    frontier = Frontier[int, _Worst | None](range(0, total, step), int)
    if first := frontier.drain(job, standing.supervisor, absorb, standing.prepare_for_a_timeout):
        standing.worst = first.instance
    elif found:
        standing.share, standing.untied = found[0].instance.share, not found[0].limit
    else:
        raise Undecided(f"no outcome of {rule.market.problem.name} chooses an edge")


def _worst(
    rule: Rule, edges: NumberedEdges, claim: Fraction | None, profiles: AllProfiles, numbers: range
) -> _Worst | None:
    """The first of the worst instances on these profiles, or the first that breaks the claim."""
    weigher, ties = Weigher(edges), edges.model.ties
    optima = edges.optima()
    worst: _Worst | None = None
    for number in numbers:
        if not rule.takes(profile := profiles.profile(number)):
            continue
        drawn, pairs = lottery(rule, profile), edges.profile_pairs(profile)
        if not ties and not weigher.reals.feasible(ordered(pairs, 1)):
            continue
        (chances, scale), true = edges.chances(drawn), ordered(pairs)
        for optimum, outcome in optima.items():
            sums = Sums.of(edges, chances, scale, optimum)
            share = worst.instance.share if worst else None
            if share is None or weigher.reals.feasible(true + sums.within(share, 1)):
                share, lower = weigher.least_share(true, sums), True
            elif worst and worst.limit:
                lower = False
            else:
                continue
            rows = sums.within(share)
            untied = not ties and weigher.reals.feasible(strict := rows + ordered(pairs, 1))
            if lower or untied:
                weights = weigher.weights(strict if untied else rows + true)
                if share > 1 and ties and not edges.measure.is_unit_sum:  # 0/0 counts as 1
                    weights, share = (0,) * edges.count, Fraction(1)
                instance = BadInstance(profile, weights, drawn, outcome, share)
                worst = _Worst(instance, not (ties or untied), number)
                if instance.breaks(claim):
                    return worst
    return worst
