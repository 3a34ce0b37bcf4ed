"""How many calls the random search needs to find a rare failure."""

from random import Random
from unittest.mock import patch

import measure
from rare_failures import FAILURES

from auditor.api.checks import claims_at
from auditor.api.reports import load
from auditor.claims.registry import CLAIMS
from auditor.engines.sampling import profiles
from auditor.model.market import Market
from auditor.question import asked
from auditor.runtime.other_sizes import Results
from auditor.runtime.sizes import rules_for

SEEDS, MOST_CALLS = 20, 20_000


def calls_for_a_failure(function, name, n, k, params):
    """All calls, divided by the failures that they found."""
    question, found = asked(n=n, k=k, params=params), 0
    [(claim, rule)] = claims_at(
        rules_for(load(function, question), n, k, params), question, CLAIMS[name]
    )
    claim = claim.asking(Results(rule))
    for seed in range(SEEDS):
        with patch.object(profiles, "Random", lambda _, seed=seed: Random(seed)):
            found += profiles.first_look(claim, rule, MOST_CALLS) is not None
    return f"{rule.calls // found:,}" if found else f"none in {SEEDS * MOST_CALLS:,}"


def rows():
    for function, name, n, k, params in FAILURES:
        with patch.object(Market, "profile_of_blocs", Market.random_profile):
            independent = calls_for_a_failure(function, name, n, k, params)
        mixed = calls_for_a_failure(function, name, n, k, params)
        yield f"`{function.__name__}` {n}/{k}", f"`{name}`", mixed, independent


def main():
    measure.table("Rare failures", ["rule", "claim", "calls", "without blocs"], rows())


if __name__ == "__main__":
    main()
