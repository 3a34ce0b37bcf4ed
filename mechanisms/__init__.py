"""The catalog. It uses only auditor's public interface, as a user's code would.

The rules for matching, subgraphs, clustering and tours, and the claims made for them, are from
Anshelevich and Sekar, "Truthful Mechanisms for Matching and Clustering in an Ordinal World".
"""

from .allocation import round_robin
from .assignment import boston, probabilistic_serial, random_priority, top_trading_cycles
from .clustering import greedy_clustering, random_clustering, serial_clustering
from .committee import most_approved, proportional_approval
from .matching import (
    greedy_matching,
    greedy_random_mix,
    greedy_random_split,
    random_matching,
    random_serial_dictatorship,
    serial_dictatorship,
)
from .school_choice import (
    immediate_acceptance,
    school_proposing,
    school_trading_cycles,
    student_proposing,
)
from .subgraph import (
    dictator_subgraph,
    greedy_subgraph,
    hybrid_subgraph,
    random_subgraph,
    serial_subgraph,
)
from .tour import dictator_tour, greedy_tour, serial_tour, stitched_tour
from .two_sided import deferred_acceptance
from .voting import (
    borda,
    copeland,
    instant_runoff,
    median_peak,
    plurality,
    plurality_veto,
    random_dictator,
    range_voting,
    top_cycle,
)

__all__ = [  # noqa: RUF022 - `auditor list` shows them in this order
    "greedy_matching",
    "serial_dictatorship",
    "random_serial_dictatorship",
    "random_matching",
    "greedy_random_mix",
    "greedy_random_split",
    "hybrid_subgraph",
    "random_subgraph",
    "dictator_subgraph",
    "serial_subgraph",
    "greedy_subgraph",
    "random_clustering",
    "greedy_clustering",
    "serial_clustering",
    "dictator_tour",
    "serial_tour",
    "greedy_tour",
    "stitched_tour",
    "deferred_acceptance",
    "boston",
    "top_trading_cycles",
    "random_priority",
    "plurality",
    "borda",
    "random_dictator",
    "range_voting",
    "median_peak",
    "top_cycle",
    "instant_runoff",
    "most_approved",
    "proportional_approval",
    "student_proposing",
    "school_proposing",
    "immediate_acceptance",
    "school_trading_cycles",
    "probabilistic_serial",
    "round_robin",
    "copeland",
    "plurality_veto",
]
