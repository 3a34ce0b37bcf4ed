"""`auditor reproduce` in an empty folder, and the completion of the paper's sketches."""

import tempfile
from importlib.resources import files
from pathlib import Path

import measure

COMMITTED = Path(__file__).parents[2] / "counterexamples"
SKETCHES = {
    "k-matching.json": "greedy_matching",
    "densest-subgraph.json": "greedy_subgraph",
    "tour.json": "greedy_tour",
}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*")}


def reproductions():
    for options in ([], ["--jobs", "1"]):
        with tempfile.TemporaryDirectory() as folder:
            run = measure.auditor("reproduce", *options, "--json", cwd=folder)
            same = contents(Path(folder, "counterexamples")) == contents(COMMITTED)
        checks = run.document["checks"]
        slowest = max(checks, key=lambda check: check["seconds"])
        yield [
            f"`{' '.join(['auditor reproduce', *options])}`",
            len(checks),
            run.code,
            "yes" if same else "no",
            f"{run.seconds:.0f}",
            f"{slowest['seconds']:.1f} ({slowest['name']})",
        ]


def completions():
    for name, mechanism in SKETCHES.items():
        sketch = files("auditor.mechanisms") / "paper" / name
        run = measure.auditor("check", mechanism, "--sketch", sketch, "--json")
        [result] = run.document["results"]
        yield [name, result["n"], result["verdict"], result["runs"], f"{run.seconds:.1f}"]


def main():
    header = ["command", "checks", "exit", "committed bytes", "seconds", "slowest check"]
    measure.table("The paper", header, reproductions())
    measure.table("Sketches", ["sketch", "agents", "verdict", "runs", "seconds"], completions())


if __name__ == "__main__":
    main()
