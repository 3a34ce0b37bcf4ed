"""`run` and `inspect` on large files."""

import random
import tempfile
from itertools import chain
from pathlib import Path

import measure
import numpy

from auditor import mechanisms
from auditor.model.traits import traits_of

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
        write(path, rows(layout, n))
    return path


def timed(*arguments):
    done = measure.auditor(*arguments, "--seed", 7, "--json")
    assert done.code == 0, (arguments, done.output[:500])
    return done


def catalog(folder):
    layouts = {"two-sided": "sides", "assignment": "items", "voting": "items"}
    for name in mechanisms.__all__:
        mech = getattr(mechanisms, name)
        problem = mech.problem.name
        if mech.reports or mech.returns != "outcome" or traits_of(mech.problem).version > 1:
            continue  # these take other data, or give more than an outcome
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


def write(path, rows):
    with path.open("w") as stream:
        stream.writelines(",".join(map(str, row)) + "\n" for row in rows)
    return path


def election(folder, layout, n):
    """Twelve candidates. A cast vote record ranks up to six of them, and the others rank all."""
    stream, names = random.Random(n), [f"Candidate {letter}" for letter in "ABCDEFGHIJKL"]
    orders = (stream.sample(names, 12) for _ in range(n))
    if layout == "cast vote record":
        header = ["Ballot ID", "Precinct", *(f"Rank {place}" for place in range(1, 7))]
        cut = ([*order[: stream.randint(1, 6)], *["undervote"] * 6][:6] for order in orders)
        body = ([f"B{voter}", voter % 90, *order] for voter, order in enumerate(cut))
    elif layout == "a row for each rank":
        header = ["Ballot ID", "Rank", "Candidate"]
        body = ([v, at + 1, order[at]] for v, order in enumerate(orders) for at in range(6))
    elif layout == "grid of ranks":
        header = ["Name", *(f"Rank them [{name}]" for name in names)]
        body = ([f"v{voter}", *stream.sample(range(1, 13), 12)] for voter in range(n))
    else:
        header, body = next(orders), orders
    return write(Path(folder) / "ballots.csv", chain([header], body))


def district(folder, n, schools=100):
    """Each student lists twelve schools, and each school puts its applicants in four classes."""
    stream, path = random.Random(n), Path(folder) / "district"
    path.mkdir(exist_ok=True)
    names, fame = [f"School {s}" for s in range(schools)], range(1, schools + 1)
    lists = [list(dict.fromkeys(stream.choices(names, fame, k=40)))[:12] for _ in range(n)]
    header = ["Student", *(f"Choice {place}" for place in range(1, 13))]
    write(path / "students.csv", [header, *([f"s{s}", *lists[s]] for s in range(n))])
    pairs = ([school, f"s{s}", stream.randint(1, 4)] for s in range(n) for school in lists[s])
    write(path / "priorities.csv", chain([["School", "Student", "Priority"]], pairs))
    write(path / "capacities.csv", [["School", "Seats"], *([s, n // schools] for s in names)])
    return path


def real_sizes(folder):
    def row(name, what, n, data):
        done = timed("run", name, data)
        return f"`{name}`", what, f"{n:,}", f"{done.seconds:.2f}", f"{done.megabytes:.0f}"

    for name, layout, n in [
        ("plurality", "rankings", 100_000),
        ("borda", "rankings", 100_000),
        ("borda", "grid of ranks", 100_000),
        ("instant_runoff", "a row for each rank", 100_000),
        ("instant_runoff", "cast vote record", 100_000),
        ("instant_runoff", "cast vote record", 400_000),
    ]:
        yield row(name, layout, n, election(folder, layout, n))
    data = district(folder, 10_000)
    for name in (name for name in mechanisms.__all__ if is_for_schools(name)):
        yield row(name, "100 schools, lists of 12", 10_000, data)
    yield row("student_proposing", "100 schools, lists of 12", 40_000, district(folder, 40_000))


def is_for_schools(name):
    return getattr(mechanisms, name).problem.name == "school-choice"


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
        header = ["mechanism", "data", "agents", "seconds", "MB"]
        measure.table("`run` on elections and school districts", header, real_sizes(folder))
        header = ["mechanism", "seconds", "MB"]
        measure.table(f"`run` on {AGENTS:,} agents", header, catalog(folder))
        header = ["layout", "agents", "file MB", "seconds", "MB", "s per file MB", "MB per file MB"]
        measure.table("`run random_serial_dictatorship` as the file grows", header, growth(folder))
        header = ["mechanism", "layout", "agents decided", "exact optimum", "runs", "seconds"]
        measure.table("`inspect` on 100 agents with a fixed seed", header, audits(folder))


if __name__ == "__main__":
    main()
