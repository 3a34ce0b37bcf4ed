"""Refutations, long proofs on one core and on two, and the cost of a proof over its floor."""

import random
import time
from pathlib import Path

import idioms
import measure

from auditor import Ranking, mechanisms

STRICT = "--others truthful --no-ties"
REFUTED = [
    *(f"greedy_matching {size}" for size in ("4/1", "6/2")),
    *(f"greedy_subgraph {size}" for size in ("4/2", "6/4")),
    *(f"dictator_subgraph {size}" for size in ("5/4", "6/4")),
    *(f"greedy_tour {n}" for n in (4, 5, 6, 8)),
    *("greedy_clustering 6/2", "serial_subgraph 5/4", "serial_clustering 6/2", "serial_tour 4"),
]
WITH_CYCLES = [
    *(f"greedy_matching {size}" for size in ("3/1", "4/2", "6/3")),
    "greedy_random_mix 4/2",
]
IN_EXPECTATION = ["dictator_subgraph 5/4", "greedy_random_split 6/3", "stitched_tour 6"]
PROOFS = [
    "random_serial_dictatorship 8/4",
    "hybrid_subgraph 8/4",
    "dictator_tour 8",
    f"greedy_matching 6/3 {STRICT}",
    "top_trading_cycles 5",
    "random_priority 5",
]
LONG_PROOFS = [
    "serial_dictatorship 14/7",
    "dictator_tour 9",
    "hybrid_subgraph 11/4",
    "random_priority 6",
    "serial_dictatorship 16/8",
    "random_serial_dictatorship 10/5",
]


def check(question, *more, expect):
    name, size, *options = question.split()
    n, _, k = size.partition("/")
    sizes = ["-n", n, *(["-k", k] if k else [])]
    done = measure.auditor("check", name, *sizes, *options, *more, "--timeout", 900, "--json")
    assert done.document["verdict"] == expect, (question, done.output)
    return done


def floor(function, result):
    """Seconds for as many calls of the bare function as the proof made, on one plain profile."""
    n, runs = result["n"], result["runs"]
    items = function.problem.name == "assignment"
    prefs = [Ranking(j for j in range(n) if items or j != i) for i in range(n)]
    for ranking in prefs:
        random.Random(len(prefs) + sum(ranking)).shuffle(ranking)
    known = {"rng": random.Random(0), **result["params"]}
    arguments = {name: known[name] for name in function._parameters}
    bare, calls = function._function, min(runs, 200_000)
    started = time.perf_counter()
    for _ in range(calls):
        bare(prefs, **arguments)
    return (time.perf_counter() - started) * runs / calls


def proof(question, jobs):
    """A short proof is timed three times, and the middle one counts."""
    times = 1 if question in LONG_PROOFS else 3
    runs = sorted(check(question, "--jobs", jobs, expect="proved") for _ in range(times))
    return runs[times // 2]


def proof_row(label, question, function, both=False):
    one = proof(question, 1)
    [result] = one.document["results"]
    least = sorted(floor(function, result) for _ in range(3))[1]
    two = proof(question, 2) if both else None
    return [
        label,
        f"{result['runs']:,}",
        f"{one.seconds:.1f}",
        f"{two.seconds:.1f} ({one.seconds / two.seconds:.2f}x)" if two else "",
        f"{max(one.megabytes, two.megabytes if two else 0):.0f}",
        f"{least:.2f}",
        f"{result['seconds'] / least:.1f}",
    ]


def proof_rows():
    for question in PROOFS + LONG_PROOFS:
        function = getattr(mechanisms, question.split()[0])
        yield proof_row(f"`{question}`", question, function, both=question in LONG_PROOFS)
    for name in ("with_loop", "with_generator", "with_min"):
        question = f"{Path(idioms.__file__).resolve()}:{name} 8/4"
        yield proof_row(f"random dictators 8/4, `{name}`", question, getattr(idioms, name))


def quick_rows():
    questions = [f"{q} {s}" for q in REFUTED for s in ("", "--others truthful", STRICT)]
    questions += [f"{q} {s}" for q in WITH_CYCLES for s in ("", "--others truthful")]
    questions += [f"{q} --notion expectation {STRICT}" for q in IN_EXPECTATION]
    times = sorted((check(q, expect="refuted").seconds, q.strip()) for q in questions)
    yield f"the median of {len(times)} refutations", f"{times[len(times) // 2][0]:.2f}"
    yield f"the slowest of them, `{times[-1][1]}`", f"{times[-1][0]:.2f}"
    for command in ("check greedy_tour -n 8", "check random_serial_dictatorship", "--help"):
        seconds = sorted(measure.auditor(*command.split()).seconds for _ in range(5))
        yield f"`auditor {command}`", f"{seconds[2]:.2f}"


def main():
    measure.table("Quick answers", ["command", "seconds"], quick_rows())
    header = ["proof", "runs", "1 core, s", "2 cores, s", "peak MB", "floor, s", "times the floor"]
    measure.table("Proofs", header, proof_rows())


if __name__ == "__main__":
    main()
