"""pref_voting's methods and its own tests of two axioms, beside auditor's on the same profiles."""

from itertools import permutations, product

from pref_voting import c1_methods, iterative_methods, margin_based_methods, scoring_methods
from pref_voting.monotonicity_axioms import has_monotonicity_violation
from pref_voting.profiles import Profile
from pref_voting.variable_voter_axioms import has_participation_violation

import auditor

METHODS = {
    "borda": scoring_methods.borda,
    "copeland": c1_methods.copeland,
    "coombs": iterative_methods.coombs,
    "instant_runoff": iterative_methods.instant_runoff,
    "minimax": margin_based_methods.minimax,
    "strict_nanson": iterative_methods.strict_nanson,
    "top_cycle": c1_methods.top_cycle,
}

#: The questions whose definitions agree: auditor's options, and the library's test of a profile.
QUESTIONS = {
    "monotone": (
        {"property": "monotone"},
        lambda profile, method: has_monotonicity_violation(
            profile, method, one_rank_monotonicity=True
        ),
    ),
    **{
        f"participation, {ours}": (
            {"property": "participation", "sets": ours},
            lambda profile, method, theirs=theirs: has_participation_violation(
                profile, method, violation_type="Removal", set_preference=theirs
            ),
        )
        for ours, theirs in {
            "kelly": "weak-dominance",
            "optimist": "optimist",
            "pessimist": "pessimist",
        }.items()
    },
}


def winners(prefs, method):
    return METHODS[method](Profile([list(ranking) for ranking in prefs]))


def our_count(method, question, n, jobs=None):
    calling = {"problem": "voting", "returns": "set", "params": {"method": method}, "jobs": jobs}
    [result] = auditor.check(
        winners, n, 3, count=True, timeout=900, **calling, **QUESTIONS[question][0]
    ).results
    return result.failing


def their_count(method, question, n):
    profiles = (
        Profile(list(map(list, each))) for each in product(permutations(range(3)), repeat=n)
    )
    return sum(bool(QUESTIONS[question][1](profile, METHODS[method])) for profile in profiles)
