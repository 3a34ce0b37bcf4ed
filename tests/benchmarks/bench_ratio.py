"""Ratios: proofs, exact values and refutations."""

import measure

CLAIMS = [
    "greedy_matching -n 6 -k 3 --claim 2",
    "greedy_random_mix -n 6 --claim 1.7638",
    "random_serial_dictatorship -n 6 -k 3 --claim 2",
    "random_serial_dictatorship -n 8 -k 2 --claim 2",
    "hybrid_subgraph -n 8 -k 4 --claim 6",
    "dictator_subgraph -n 6 -k 4 --claim 4",
    "greedy_subgraph -n 6 -k 4 --claim 4",
    "dictator_tour -n 7 --claim 2",
]
MATCHING = [
    "greedy_matching",
    "serial_dictatorship",
    "random_serial_dictatorship",
    "random_matching",
]
SUBGRAPH = ["random_subgraph", "dictator_subgraph", "serial_subgraph", "greedy_subgraph"]
EXACT = [
    *(f"{name} -n 5 -k {k}" for name in MATCHING for k in (1, 2)),
    *(f"{name} -n 5 -k {k}" for name in SUBGRAPH for k in (2, 4)),
    "hybrid_subgraph -n 5 -k 2",
]
SMALL = [
    "greedy_random_mix -n 4",
    "dictator_tour -n 4",
    "deferred_acceptance -n 6",
    "probabilistic_serial -n 3 -k 3",
]
TOURS = [f"{name}_tour -n 6" for name in ("dictator", "greedy", "stitched")]
FALSE = [
    "greedy_matching -n 12 -k 6 --claim 1.99",
    "random_serial_dictatorship -n 8 -k 4 --claim 1.39",
    "dictator_tour -n 12 --claim 1.4",
    "greedy_tour -n 12 --claim 1.5",
    "deferred_acceptance -n 12 --claim 1.9",
]
FRONTIER = [
    "random_serial_dictatorship -n 6 -k 3",
    "hybrid_subgraph -n 6 -k 2",
    "dictator_tour -n 5",
    "greedy_random_split -n 6 --claim declared",
    "stitched_tour -n 6 --claim declared",
    "stitched_tour -n 6",
]


def timed(command, timeout):
    done = measure.auditor("ratio", *command.split(), "--timeout", timeout, "--json")
    [result] = done.document["results"]
    found = [result[key] for key in ("verdict", "at_least", "at_most")]
    return f"`{command}`", *found, f"{result['runs']:,}", f"{done.seconds:.1f}"


def main():
    header = ["`auditor ratio`", "verdict", "at least", "at most", "runs", "seconds"]
    tables = [
        ("Claimed ratios", CLAIMS, 60),
        ("Exact ratios at 5 agents", EXACT, 60),
        ("Exact ratios on real lists", SMALL, 60),
        ("The tours at 6 agents", TOURS, 30),
        ("False claims at sizes that cannot be proved", FALSE, 60),
        ("The hardest ratios", FRONTIER, 300),
    ]
    for title, commands, timeout in tables:
        measure.table(title, header, (timed(command, timeout) for command in commands))


if __name__ == "__main__":
    main()
