"""Rules that read whole rankings, anonymous rules, and school choice."""

import itertools
import math
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import measure
import whole_readers
from bench_check import check

FILE = Path(whole_readers.__file__).resolve()
CALLS_AT_ONCE = 10_000
PROOFS = [
    f"{FILE}:rank_tables 5",
    f"{FILE}:majority 7/3",
    f"{FILE}:majority 25/3 --assume anonymous",
    f"{FILE}:majority 6/4 --assume anonymous",
    "student_proposing 3/3",
    "student_proposing 3/3 --property stable",
    "student_proposing 4/3",
]


def bare_seconds(function, options, is_done):
    """One call on each profile, with new lists, at the rate that they go until `is_done()`."""
    lists = [list(itertools.permutations(each)) for each in options]
    profiles = itertools.chain.from_iterable(itertools.product(*lists) for _ in itertools.count())
    started, calls = time.perf_counter(), 0
    while not is_done():
        for profile in itertools.islice(profiles, CALLS_AT_ONCE):
            function(list(map(list, profile)))
        calls += CALLS_AT_ONCE
    return (time.perf_counter() - started) * math.prod(map(len, lists)) / calls


def overhead_rows():
    others = [[j for j in range(5) if j != i] for i in range(5)]
    for name, size, options in (("rank_tables", "5", others), ("majority", "8/3", [range(3)] * 8)):
        # The two run at once, each on a core, so that a slow minute slows both.
        with ThreadPoolExecutor() as pool:
            proof = pool.submit(check, f"{FILE}:{name} {size}", "--jobs", 1, expect="proved")
            bare = bare_seconds(getattr(whole_readers, name)._function, options, proof.done)
        done = proof.result()
        yield f"`{name}` {size}", f"{bare:.1f}", f"{done.seconds:.1f}", f"{done.seconds / bare:.2f}"


def proof_rows():
    for question in PROOFS:
        done = check(question, expect="proved")
        [result] = done.document["results"]
        label = f"`{question.removeprefix(f'{FILE}:')}`"
        figures = f"{result['runs']:,}", f"{done.seconds:.1f}", f"{done.megabytes:.0f}"
        yield label, result["basis"], *figures


def main():
    header = ["rule", "bare calls, s", "the proof on 1 core, s", "times the bare calls"]
    measure.table("The table against bare calls", header, overhead_rows())
    measure.table("Everyday code", ["proof", "basis", "runs", "seconds", "peak MB"], proof_rows())


if __name__ == "__main__":
    main()
