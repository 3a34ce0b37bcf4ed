"""Random mechanisms, written as source so that they use rankings the way people do."""

import linecache
from typing import NamedTuple

from hypothesis import strategies as st

# Each picks one of the list `free` for the ranking `r`. The first ones pick the best.
HONEST_PICKS = [
    "y = r.top(free)",
    "y = min(free, key=r.index)",
    "y = min(free, key=lambda j: r.index(j))",
    "y = r[min(r.index(j) for j in free)]",
    "y = next(j for j in r if j in free)",
    "y = [j for j in r if j in free][0]",
    "y = sorted(free, key=r.index)[0]",
    "for y in r:\n    if y in free:\n        break",
    "gone = set(ALL) - set(free)\nfor y in r:\n    if y in gone or y < 0:\n        continue\n    break",
    "c = r[:]\nwhile c[0] not in free:\n    c.pop(0)\ny = c[0]",
    "y = free[0]\nfor j in free:\n    if r.prefers(j, y):\n        y = j",
]
OTHER_PICKS = [
    "y = max(free, key=r.index)",
    "y = next(j for j in reversed(r) if j in free)",
    "y = [j for j in r if j in free][:2][-1]",
    "y = r[0] if r[0] in free else free[0]",
    "y = r[-1] if r[-1] in free else r.top(free)",
    "y = free[0] if r.index(free[0]) < 2 else free[-1]",
    "y = free[0]",
    "for j in r:\n    if j in free:\n        y = j\ny = y if j in free else free[0]",
    "ok = [free[0]]\nfor j in r:\n    if j in ok:\n        y = j\n        ok = free",
]
FIXED_PLACES = ["0", "len(waiting) - 1"]
READ_PLACES = ["prefs[0][0] % len(waiting)", "prefs[waiting[-1]][-1] % len(waiting)"]
DRAWN_PLACES = [
    "rng.randrange(len(waiting))",
    "0 if rng.random() < 1 / 3 else len(waiting) - 1",
    "rng.choices([0, len(waiting) - 1], [3, 1])[0]",
    # How many options this draw has depends on a report.
    "rng.randrange(1 + prefs[0][0]) % len(waiting)",
]

# `turn` takes an agent from a list, and `pick` lets it choose.
BODIES = {
    "matching": """
        free, pairs = list(range(n)), []
        for step in range(k):
            x = turn(free, step)
            pairs.append((x, pick(x, free, step)))
        return pairs""",
    "subgraph": """
        free, team = list(range(n)), []
        for step in range(k // 2):
            x = turn(free, step)
            team += [x, pick(x, free, step)]
        return team + ([pick(team[-1], free, 1)] if k % 2 else [])""",
    "clustering": """
        free = list(range(n))
        x = turn(free, 0)
        return [[x, pick(x, free, 0)], free]""",
    "tour": """
        free = list(range(n))
        path = [turn(free, 0), turn(free, 1)]
        while free:
            path.append(pick(path[-1], free, len(path)))
        return path""",
    "two-sided": """
        sides = [list(range(n // 2)), list(range(n // 2, n))]
        side, pairs = turn([0, 1], 0), []
        for step in range(n // 2):
            x = turn(sides[side], step + 1)
            pairs.append((x, pick(x, sides[1 - side], step)))
        return pairs""",
    "assignment": """
        waiting, free, given = list(range(n)), list(range(k)), {}
        for step in range(min(n, k)):
            x = turn(waiting, step)
            given[x] = pick(x, free, step)
        return given""",
    "voting": """
        waiting, free = list(range(n)), list(range(k))
        if not turn([0, 1], 0):
            return pick(turn(waiting, 1), free, 0)
        finalists = [pick(turn(waiting, 0), free, 0), free[0]]
        return pick(turn(waiting, 1), finalists, 1)""",
}
SIZES = {
    "matching": [(3, 1), (4, 1), (4, 2)],
    "subgraph": [(3, 2), (4, 2), (4, 3)],
    "clustering": [(4, 2)],
    "tour": [(4, None)],
    "two-sided": [(4, None)],
    "assignment": [(2, 3), (3, 2), (3, 3)],
    "voting": [(2, 3), (3, 3)],
}


class Generated(NamedTuple):
    problem: str
    n: int
    k: int | None
    source: str

    def function(self):
        name = f"<generated {hash(self.source)}>"
        linecache.cache[name] = (0, None, self.source.splitlines(keepends=True), name)
        namespace = {}
        exec(compile(self.source, name, "exec"), namespace)
        return namespace["rule"]

    def __repr__(self):
        return f"{self.problem} {self.n}/{self.k}\n{self.source}"


def _indented(text, depth):
    return "\n".join(" " * depth + line for line in text.strip("\n").splitlines())


def build(problem, n, k, picks, places):
    source = ["ALL = range(8)"]
    for number, text in enumerate(picks):
        source += [f"def pick{number}(r, free):", _indented(text, 4), "    return y"]
    draws = any("rng" in place for place in places)
    source += [
        f"def rule(prefs{', rng' * draws}{', k' * (k is not None)}):",
        "    n = len(prefs)",
        "    def pick(x, free, step):",
        "        y = (pick0, pick1)[step % 2](prefs[x], free)",
        "        free.remove(y)",
        "        return y",
        "    def turn(waiting, step):",
        f"        return waiting.pop(({places[0]}) if step % 2 == 0 else ({places[1]}))",
        *(line[4:] for line in BODIES[problem].strip("\n").splitlines()),
    ]
    return Generated(problem, n, k, "\n".join(source) + "\n")


@st.composite
def mechanisms(draw, problem):
    n, k = draw(st.sampled_from(SIZES[problem]))
    honest = draw(st.booleans())
    picks = st.sampled_from(HONEST_PICKS + ([] if honest else OTHER_PICKS))
    places = FIXED_PLACES + ([] if honest else READ_PLACES)
    first = places + (DRAWN_PLACES[:3] if honest else DRAWN_PLACES) * draw(st.integers(0, 2))
    chosen = [draw(st.sampled_from(first)), draw(st.sampled_from([*places, DRAWN_PLACES[1]]))]
    return build(problem, n, k, [draw(picks), draw(picks)], chosen)
