"""`inspect` on large markets and elections. Each file is random, from a fixed seed."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import measure


def roommates(folder, n):
    stream, path = Random(n), Path(folder, f"roommates-{n}.csv")
    with path.open("w") as file:
        for agent in range(n):
            others = [f"p{other}" for other in range(n) if other != agent]
            print(f"p{agent}", *stream.sample(others, n - 1), sep=",", file=file)
    return path


def election(folder, voters, candidates):
    """The first two candidates tie for first places, so that some voters can gain."""
    stream, names = Random(candidates), "ABCDEFGH"[:candidates]
    half = [stream.sample(names, candidates) for _ in range(voters // 2)]
    half = [["A", *(c for c in b if c != "A")] if at % 2 else b for at, b in enumerate(half)]
    mirrored = [[{"A": "B", "B": "A"}.get(c, c) for c in ballot] for ballot in half]
    path = Path(folder, f"election-{candidates}.csv")
    rows = (f"v{voter},{','.join(ballot)}\n" for voter, ballot in enumerate(half + mirrored))
    path.write_text("".join(rows))
    return path


def district(folder, students, schools):
    stream, path = Random(students), Path(folder, f"district-{students}.json")
    pupils, names = [f"p{s}" for s in range(students)], [f"S{s}" for s in range(schools)]
    parts = {
        "students": {pupil: stream.sample(names, min(12, schools)) for pupil in pupils},
        "priorities": {name: stream.sample(pupils, students) for name in names},
        "capacities": dict.fromkeys(names, students // schools),
    }
    path.write_text(json.dumps(parts))
    return path


def row(mechanism, data, file, *options):
    done = measure.auditor("inspect", mechanism, file, *options, "--timeout", 300, "--json")
    [result] = done.document["results"]
    counts = Counter(gain["verdict"] for gain in result["gains"])
    agents = ", ".join(f"{count:,} {verdict}" for verdict, count in sorted(counts.items()))
    command = f"`{' '.join([mechanism, *options])}`"
    figures = f"{result['runs']:,}", f"{done.seconds:.1f}", f"{done.megabytes:.0f}"
    return command, data, result["verdict"], agents or "-", *figures


def rows(folder):
    for n in (300, 1000):
        yield row("serial_dictatorship", f"{n:,} agents", roommates(folder, n))
    for rule, candidates in (("plurality", 5), ("borda", 4)):
        file, data = election(folder, 100_000, candidates), f"100,000 ballots on {candidates}"
        yield row(rule, data, file, "--assume", "anonymous")
    file, data = district(folder, 10_000, 100), "10,000 students, 100 schools"
    for name in ("stable", "efficient"):
        yield row("student_proposing", data, file, "--property", name)


def main():
    with tempfile.TemporaryDirectory() as folder:
        header = ["inspect", "data", "verdict", "agents", "runs", "seconds", "MB"]
        measure.table("`inspect` on large files", header, rows(folder))


if __name__ == "__main__":
    main()
