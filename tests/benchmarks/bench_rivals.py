"""The search engine beside plain brute force and CrossHair, on one rule and one question."""

import sys
import tempfile
from pathlib import Path

import measure

LIMIT = 60

RULE = """
def dictators(prefs, k):
    free, pairs = list(range(len(prefs))), []
    for _ in range(k):
        x = free.pop(0)
        y = next(j for j in prefs[x] if j in free)
        free.remove(y)
        pairs.append((x, y))
    return pairs

def gains(prefs, liar, lie):
    def place(reports):
        pairs = dictators(reports, len(prefs) // 2)
        mates = [a + b - liar for a, b in pairs if liar in (a, b)]
        return prefs[liar].index(mates[0]) if mates else len(prefs)
    return place([lie if i == liar else r for i, r in enumerate(prefs)]) < place(prefs)
"""

BRUTE_FORCE = """
import sys, time
from itertools import permutations, product
from rule import gains
n, end = int(sys.argv[1]), time.time() + float(sys.argv[2])
rankings = [list(permutations(j for j in range(n) if j != i)) for i in range(n)]
runs = 0
for prefs in product(*rankings):
    for liar in range(n):
        assert not any(gains(prefs, liar, lie) for lie in rankings[liar])
        runs += 2 * len(rankings[liar])
    if time.time() > end:
        print("undecided", runs)
        break
else:
    print("proved", runs)
"""

# Each ranking is a tuple of symbolic integers.
CONTRACT = '''
from typing import Tuple
from rule import gains
Ranking = Tuple[{ints}]

def is_ranking(r, i):
    return all([(0 <= x) & (x < {n}) & (x != i) for x in r] + [a != b for p, a in enumerate(r) for b in r[:p]])

def truthful(prefs: Tuple[{rankings}], liar: int, lie: Ranking) -> bool:
    """
    pre: 0 <= liar < {n} and is_ranking(lie, liar)
    pre: all([is_ranking(r, i) for i, r in enumerate(prefs)])
    post: __return__
    """
    return not gains(prefs, liar, lie)
'''


def row(n, tool, done, verdict, runs):
    return (
        n,
        tool,
        verdict,
        f"{done.seconds:.1f}",
        f"{runs:,}" if runs else "",
        f"{done.megabytes:.0f}",
    )


def rows(folder):
    Path(folder, "rule.py").write_text(RULE)
    Path(folder, "brute.py").write_text(BRUTE_FORCE)
    for n in (4, 5, 14):
        options = ["-n", n, "-k", n // 2, "--jobs", 1, "--timeout", LIMIT, "--problem", "matching"]
        done = measure.auditor("check", "rule.py:dictators", *options, "--json", cwd=folder)
        [result] = done.document["results"]
        yield row(n, "auditor", done, result["verdict"], result["runs"])
        if n > 5:
            continue
        done = measure.process([sys.executable, "brute.py", n, LIMIT], folder)
        verdict, runs = done.output.split()
        yield row(n, "brute force", done, verdict, int(runs))
        shape = {"ints": ", ".join(["int"] * (n - 1)), "rankings": ", ".join(["Ranking"] * n)}
        Path(folder, "contract.py").write_text(CONTRACT.format(n=n, **shape))
        limits = [f"--per_condition_timeout={LIMIT}", f"--per_path_timeout={LIMIT}"]
        command = ["-m", "crosshair", "check", "contract.truthful", "--report_all", *limits]
        done = measure.process([sys.executable, *command], folder)
        assert done.code == 0, done.output
        confirmed = "Confirmed over all paths" in done.output
        yield row(n, "CrossHair", done, "proved" if confirmed else "undecided", None)


def main():
    with tempfile.TemporaryDirectory() as folder:
        header = ["agents", "tool", "verdict", "seconds", "runs", "peak MB"]
        measure.table(f"Serial dictatorship, {LIMIT} s on one core", header, rows(folder))


if __name__ == "__main__":
    main()
