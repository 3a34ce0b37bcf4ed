"""`run` and `inspect` on large files."""

import tempfile
from pathlib import Path

import measure
import numpy

from auditor import mechanisms

AGENTS = 1002  # 6 divides it, which some rules need
K = {"subgraph": ["-k", 500], "clustering": ["-k", 3]}


def distances(n):
    """A row at a time, because a child's peak memory starts from that of this process."""
    points = numpy.random.default_rng(n).random((n, 2)) * 1000
    return (numpy.hypot(*(points - point).T).round(2) for point in points)


def rows(layout, n):
    names, table = [f"p{agent}" for agent in range(n)], distances(n)
    if layout == "weights":
        yield ["", *names]
    for agent, (name, row) in enumerate(zip(names, table, strict=True)):
        order = numpy.argsort(-row, kind="stable").tolist()
        if layout == "weights":
            yield [name, *row.tolist()]
        elif layout == "edges":
            yield from ([name, names[other], row[other]] for other in range(agent + 1, n))
        elif layout == "items":
            yield [name, *(names[item] for item in order)]
        elif layout == "sides":
            yield [name, *(names[o] for o in order if (2 * o < n) != (2 * agent < n))]
        else:
            yield [name, *(names[other] for other in order if other != agent)]


def file(folder, layout, n):
    path = Path(folder) / f"{layout}-{n}.csv"
    if not path.exists():
        with path.open("w") as stream:
            stream.writelines(",".join(map(str, row)) + "\n" for row in rows(layout, n))
    return path


def timed(*arguments):
    done = measure.auditor(*arguments, "--seed", 7, "--json")
    assert done.code == 0, (arguments, done.output[:500])
    return done


def catalog(folder):
    layouts = {"two-sided": "sides", "assignment": "items", "voting": "items"}
    for name in mechanisms.__all__:
        problem = getattr(mechanisms, name).problem.name
        data = file(folder, layouts.get(problem, "rankings"), AGENTS)
        done = timed("run", name, data, *K.get(problem, []))
        yield f"`{name}`", f"{done.seconds:.2f}", f"{done.megabytes:.0f}"


def growth(folder):
    for layout in ("rankings", "weights", "edges"):
        for n in (300, 1000, 3000):
            data = file(folder, layout, n)
            done, size = timed("run", "random_serial_dictatorship", data), data.stat().st_size / 1e6
            cost = done.seconds, done.megabytes
            each = (f"{figure / size:.2f}" for figure in cost)
            yield layout, n, f"{size:.1f}", f"{cost[0]:.2f}", f"{cost[1]:.0f}", *each


def audits(folder):
    for name in ("serial_dictatorship", "random_serial_dictatorship", "dictator_tour"):
        for layout in ("rankings", "weights"):
            done = timed("inspect", name, file(folder, layout, 100))
            [result] = done.document["results"]
            decided = sum(gain["verdict"] != "undecided" for gain in result["gains"])
            exact = "-" if layout == "rankings" else result["optimum"] is not None
            yield f"`{name}`", layout, decided, exact, f"{result['runs']:,}", f"{done.seconds:.2f}"


def main():
    with tempfile.TemporaryDirectory() as folder:
        header = ["mechanism", "seconds", "MB"]
        measure.table(f"`run` on {AGENTS:,} agents", header, catalog(folder))
        header = ["layout", "agents", "file MB", "seconds", "MB", "s per file MB", "MB per file MB"]
        measure.table("`run random_serial_dictatorship` as the file grows", header, growth(folder))
        header = ["mechanism", "layout", "agents decided", "exact optimum", "runs", "seconds"]
        measure.table("`inspect` on 100 agents with a fixed seed", header, audits(folder))


if __name__ == "__main__":
    main()
