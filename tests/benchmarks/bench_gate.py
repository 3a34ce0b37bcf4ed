"""The catalog's gate, the sample engine and diff."""

import tempfile
from pathlib import Path

import measure

SETTINGS = Path(__file__).parents[2] / "auditor.toml"

SAMPLED = [
    "check greedy_tour -n 20",
    "check greedy_tour -n 50",
    "check deferred_acceptance -n 50",
    "check serial_dictatorship -n 20 -k 10",
    "ratio greedy_matching -n 20 -k 10 --claim 7/4",
]

SHUFFLED = """
def rule(prefs, rng, k):
    order = list(range(len(prefs)))
    rng.shuffle(order)
    free, pairs = set(order), []
    for x in order:
        if x in free and len(pairs) < k:
            free.remove(x)
            free.remove(y := prefs[x].top(free))
            pairs.append((x, y))
    return pairs
"""


def gates():
    with tempfile.TemporaryDirectory() as out:
        for label in ("nothing stored", "known failures stored"):
            done = measure.auditor("gate", "--config", SETTINGS, "--out", out, "--json")
            document = done.document
            yield label, len(document["checks"]), document["verdict"], f"{done.seconds:.1f}"


def timed(command, *more, cwd=None):
    done = measure.auditor(*command.split(), *more, "--json", cwd=cwd)
    [result] = done.document["results"]
    return f"`{command}`", result["verdict"], f"{result['runs']:,}", f"{done.seconds:.1f}"


def diffs():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shuffled.py").write_text(SHUFFLED)
        for new, size in (
            ("random_serial_dictatorship", "-n 8 -k 4"),
            ("shuffled.py", "-n 6 -k 3"),
            ("random_matching", "-n 8 -k 4"),
        ):
            yield timed(f"diff random_serial_dictatorship {new} {size}", cwd=folder)


def main():
    header = ["command", "verdict", "runs", "seconds"]
    measure.table("The catalog's gate", ["start", "checks", "verdict", "seconds"], gates())
    measure.table("`--engine sample`", header, (timed(c, "--engine", "sample") for c in SAMPLED))
    measure.table("Comparing two versions", header, diffs())


if __name__ == "__main__":
    main()
