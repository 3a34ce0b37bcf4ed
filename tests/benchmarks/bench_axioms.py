"""The axioms that compare profiles, and beside them pref_voting's own functions if it is here."""

import importlib.util
import sys
import time
from pathlib import Path

import measure

COMMANDS = [
    "instant_runoff --reports strict -n 7 --property monotone --count",
    "instant_runoff --reports strict -n 7 --property participation --count",
    "borda -n 25 --property participation --assume anonymous",
    "student_proposing -n 3 --property anonymous",
    "instant_runoff -n 31 -k 5 --property monotone",
]
VOTERS = 6


def timed(command):
    done = measure.auditor("check", *command.split(), "--timeout", 600, "--json")
    [result] = done.document["results"]
    return f"`{command}`", result["verdict"], f"{result['runs']:,}", f"{done.seconds:.1f}"


def beside(both, method, question):
    """Both run in this process, after the library has been imported and compiled."""
    both.their_count(method, question, 3)
    counts, seconds = [], []
    for count, more in ((both.their_count, ()), (both.our_count, (1,)), (both.our_count, (2,))):
        started = time.perf_counter()
        counts.append(count(method, question, VOTERS, *more))
        seconds.append(time.perf_counter() - started)
    assert len(set(counts)) == 1, counts
    times = (f"{each:.1f} ({seconds[0] / each:.1f} times as quick)" for each in seconds[1:])
    return method, question, f"{counts[0]:,}", f"{seconds[0]:.1f}", *times


def main():
    measure.table("Axioms", ["`auditor check`", "verdict", "runs", "seconds"], map(timed, COMMANDS))
    if importlib.util.find_spec("pref_voting") is None:
        print("\npref_voting is in the extra `libraries`, so it is not compared here.")
        return
    sys.path.append(str(Path(__file__).parents[1] / "libraries"))
    import voting_axioms as both

    header = ["method", "axiom", "failing", "pref_voting", "one job", "two jobs"]
    rows = (
        beside(both, method, question)
        for method in ("borda", "copeland", "instant_runoff", "minimax")
        for question in ("monotone", "participation, optimist")
    )
    measure.table(f"Seconds for all profiles of {VOTERS} voters and 3 candidates", header, rows)


if __name__ == "__main__":
    main()
