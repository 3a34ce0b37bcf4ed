"""The claims that `--property` can name. A new one needs its file, and a line here."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from auditor.claims.axioms.anonymous import Anonymous
from auditor.claims.axioms.monotone import Monotone
from auditor.claims.axioms.neutral import Neutral
from auditor.claims.axioms.participation import Participation
from auditor.claims.claim import Claim
from auditor.claims.lies.non_bossy import NonBossy
from auditor.claims.lies.truthful import Truthful
from auditor.claims.properties.condorcet import Condorcet
from auditor.claims.properties.efficient import Efficient
from auditor.claims.properties.envy import EnvyFree, EnvyFreeUpToOne
from auditor.claims.properties.predicate import Predicate, UserPredicate
from auditor.claims.properties.rational import Rational
from auditor.claims.properties.represented import Represented
from auditor.claims.properties.stable import Stable
from auditor.model.errors import unknown
from auditor.model.market import Market
from auditor.model.problem import Problem
from auditor.question import Question

CLAIMS: dict[str, type[Claim]] = {
    claim.name: claim
    for claim in (
        Truthful,
        NonBossy,
        Rational,
        Stable,
        Efficient,
        EnvyFree,
        EnvyFreeUpToOne,
        Condorcet,
        Represented,
        Monotone,
        Participation,
        Anonymous,
        Neutral,
    )
}
_OTHER_NAMES = {"strategyproof": Truthful.name}

#: Makes a claim for a question, a market and whether the rule has draws.
Maker = Callable[[Question, Market, bool], Claim]


def built_in_name(named: object) -> str | None:
    name = _OTHER_NAMES.get(named, named) if isinstance(named, str) else None
    return name if name in CLAIMS else None


def find_claim(
    named: str | Callable[..., object], problem: Problem, seconds: float, folder: Path = Path()
) -> tuple[str, Maker]:
    """The claim's name, and its maker. A user's own predicate is loaded here, once."""
    if name := built_in_name(named):
        return name, CLAIMS[name]
    if isinstance(named, str) and ":" not in named and not named.endswith(".py"):
        raise unknown("property", named, [*CLAIMS, *_OTHER_NAMES, "file.py:name"])
    predicate = Predicate(named, problem, seconds, folder)
    return predicate.name, partial(UserPredicate, predicate)


def fewest_agents(make: Maker) -> int:
    return make.fewest_agents if isinstance(make, type) and issubclass(make, Claim) else 2
