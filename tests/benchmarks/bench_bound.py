"""How long `auditor bound` takes, on the paper's clusters and over every profile of a size."""

import tempfile
from pathlib import Path

import measure

CLUSTERS = [(4, 2), (6, 2), (6, 3), (8, 2), (8, 4), (12, 3)]
QUESTIONS = [
    "matching -n 4",
    "matching -n 4 --truthful",
    "matching -n 4 --truthful --non-metric",
    "tour -n 4 --truthful",
    "assignment -n 3 --truthful",
    "voting -n 5 --truthful",
    "two-sided -n 6",
    "matching -n 5",
]
HEADER = ["verdict", "at least", "at most", "seconds", "MB"]


def figures(*arguments):
    done = measure.auditor("bound", *arguments, "--timeout", 600, "--json")
    [result] = done.document["results"]
    ends = result["verdict"], result["at_least"], result["at_most"]
    return *ends, f"{done.seconds:.1f}", f"{done.megabytes:.0f}"


def clusters(n, k):
    rows = []
    for a in range(n):
        others = sorted((b // k != a // k, b) for b in range(n) if b != a)
        rows.append(",".join([f"v{a}", *(f"v{b}" for _, b in others)]))
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "clusters.csv")).write_text("\n".join(rows))
        return f"{n}/{k}", *figures("subgraph", file, "-k", k)


def main():
    rows = (clusters(n, k) for n, k in CLUSTERS)
    measure.table("The bound on clusters, for densest subgraph", ["n/k", *HEADER], rows)
    rows = ((f"`{question}`", *figures(*question.split())) for question in QUESTIONS)
    measure.table("The bound over every profile", ["auditor bound", *HEADER], rows)


if __name__ == "__main__":
    main()
