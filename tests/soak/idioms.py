"""Ways in which people read a ranking `r`, as source text.

A pick sets `y` to one of the list `free`. A probe sets `v` to anything that can be compared; it
may also use `A` and `B`, two options. Neither changes `r` or `free`.
"""

_MODULES = ["copy", "functools", "heapq", "itertools", "json", "operator"]

#: What the idioms may use, besides built-ins, with the source that defines each name.
PRELUDE = {name: f"import {name}" for name in _MODULES} | {
    "Counter": "from collections import Counter",
    "deque": "from collections import deque",
    "Fraction": "from fractions import Fraction",
    "Cursor": """
class Cursor:
    def __init__(self, ranking):
        self.left = iter(ranking)

    def __iter__(self):
        yield from self.left""",
    "Pool": """
class Pool:
    def __init__(self, members):
        self.members, self.asked = set(members), 0

    def __contains__(self, option):
        self.asked += 1
        return option in self.members""",
    "first": """
def first(things, default=None):
    for thing in things:
        return thing
    return default""",
    "wishes": """
def wishes(ranking, pool):
    for option in ranking:
        if option in pool:
            yield option""",
}

BEST = [
    "y = r.top(free)",
    "y = r.top(j for j in free)",
    "y = min(free, key=r.index)",
    "y = min(set(free), key=r.index, default=None)",
    "y = min(free, key=lambda j: r.index(j))",
    "y = max(free, key=lambda j: -r.index(j))",
    "y = min((r.index(j), j) for j in free)[1]",
    "y = r[min(r.index(j) for j in free)]",
    "y = r[min(map(r.index, free))]",
    "y = next(j for j in r if j in free)",
    "y = next(filter(free.__contains__, r))",
    "y = next(itertools.dropwhile(lambda j: j not in free, r))",
    "y = next(j for at, j in enumerate(r) if j in free)",
    "y = first(wishes(r, free))",
    "y = first(j for j in Cursor(r) if j in free)",
    "y = [j for j in r if j in free][0]",
    "y, *_ = (j for j in r if j in free)",
    "y = sorted(free, key=r.index)[0]",
    "y = heapq.nsmallest(1, free, key=r.index)[0]",
    "y = functools.reduce(lambda a, b: a if r.index(a) < r.index(b) else b, free)",
    "rank = {j: at for at, j in enumerate(r)}\ny = min(free, key=rank.get)",
    "for y in r:\n    if y in free:\n        break",
    "for j in r:\n    if j not in free:\n        continue\n    y = j\n    break",
    "for j in reversed(r):\n    if j in free:\n        y = j",
    "for j in r[::-1]:\n    if j in free:\n        y = j",
    "gone = set(range(9)) - set(free)\nfor y in r:\n    if y in gone or y < 0:\n        continue\n    break",
    "held = [j not in free for j in range(9)]\nfor y in r:\n    if not held[y]:\n        break",
    "owner = {j: None if j in free else 0 for j in range(9)}\ny = next(j for j in r if owner[j] is None)",
    "at = 0\nwhile r[at] not in free:\n    at += 1\ny = r[at]",
    "c = r[:]\nwhile c[0] not in free:\n    c.pop(0)\ny = c[0]",
    "c = copy.deepcopy(r)\nfor j in range(9):\n    if j in c and j not in free:\n        c.remove(j)\ny = c[0]",
    "c = deque(r)\nwhile (y := c.popleft()) not in free:\n    pass",
    "it = iter(r)\ny = next(it)\nwhile y not in free:\n    y = next(it)",
    "y = free[0]\nfor j in free:\n    if r.prefers(j, y):\n        y = j",
    "y = free[0]\nfor j in free[1:]:\n    if r.index(j) < r.index(y):\n        y = j",
    "y = free[0]\nfor j in free:\n    y = y if r.index(y) <= r.index(j) else j",
    "best = float('inf')\nfor j in free:\n    at = r.index(j)\n    if at < best:\n        best, y = at, j",
    "y = next(j for j in free if all(r.index(j) <= r.index(i) for i in free))",
    "for y in r:\n    try:\n        free.index(y)\n    except ValueError:\n        continue\n    break",
    "try:\n    y = next(j for j in r if j in free)\nexcept Exception:\n    y = free[-1]",
    "try:\n    y = min(free, key=r.index)\nexcept:\n    y = free[-1]",
]

#: These also suit a list that leaves out some of `free`, and give `None` if it has none of it.
BEST_IF_ANY = [
    "y = next((j for j in r if j in free), None)",
    "y = first(wishes(r, free))",
    "y = min((j for j in free if j in r), key=r.index, default=None)",
    "y = min(set(free) & set(r), key=r.index, default=None)",
    "y = ([j for j in r if j in free] or [None])[0]",
    "for y in r:\n    if y in free:\n        break\nelse:\n    y = None",
    "c = r[:]\nwhile c and c[0] not in free:\n    c.pop(0)\ny = c[0] if c else None",
    "at = 0\nwhile at < len(r) and r[at] not in free:\n    at += 1\ny = r[at] if at < len(r) else None",
    "try:\n    y = next(j for j in r if j in free)\nexcept StopIteration:\n    y = None",
    "try:\n    at = 0\n    while r[at] not in free:\n        at += 1\n    y = r[at]\nexcept IndexError:\n    y = None",
    "y = None\nfor j in free:\n    if j in r and (y is None or r.index(j) < r.index(y)):\n        y = j",
]

NOT_BEST = [
    "y = max(free, key=r.index)",
    "y = min(free, key=lambda j: -r.index(j))",
    "y = min(free, key=lambda j: r.index(j) % 2)",
    "y = next(j for j in reversed(r) if j in free)",
    "y = [j for j in r if j in free][:2][-1]",
    "y = r[0] if r[0] in free else free[0]",
    "y = r[-1] if r[-1] in free else r.top(free)",
    "y = free[0] if r.index(free[0]) < 2 else free[-1]",
    "y = free[0] if r.index(free[0]) >= r.index(free[-1]) else free[-1]",
    "y = free[0]",
    "for j in r:\n    if j in free:\n        y = j",
    "for j in r:\n    if j in free:\n        y = j\ny = y if j in free else free[0]",
    "ok = [free[0]]\nfor j in r:\n    if j in ok:\n        y = j\n        ok = free",
    "it = iter(r)\ny = next(j for j in it if j in free)\ny = next((j for j in it if j in free), y)",
    "it = wishes(r, free)\ny = next(it)\ny = next(it, y)",
    "min = max\ny = min(free, key=r.index)",
]

#: These suit a list of any length.
PROBES = [
    "v = first(r)",
    "v = r[:1]",
    "v = r[1:2]",
    "v = r[-1:]",
    "v = r[::2]",
    "v = tuple(r)",
    "v = len(r), A in r, r.count(B), bool(r)",
    "v = r == sorted(r), r != [A, B], r < [B]",
    "v = (r + [A])[1:3], ([B] + r)[:2], (r * 2)[-1:]",
    "v = str(r)[:3]",
    "v = isinstance(r, list), first(r)",
    "v = first(reversed(r))",
    "v = first(j for j in r if j != A)",
    "v = first(j for j in r if j > A or j == B)",
    "v = [j for j in r if j in free]",
    "v = list(itertools.takewhile(lambda j: j != A, r))",
    "v = list(itertools.islice(r, 1, 2))",
    "v = list(zip(r, r[1:]))[:1]",
    "v = first(at for at, j in enumerate(r) if j in free)",
    "v = sum(1 for j in r if j in free), any(j == A for j in r), first(r)",
    "match r:\n    case [v, _, *_]:\n        pass\n    case _:\n        v = None",
    "try:\n    v = r.index(A)\nexcept ValueError:\n    v = None",
    "try:\n    v = r.index(A, 1)\nexcept ValueError:\n    v = None",
    "try:\n    v = r[2]\nexcept IndexError:\n    v = None",
    "try:\n    v = r.index(A) < r.index(B)\nexcept ValueError as error:\n    v = str(error)",
    "try:\n    v = min([A, B, 9], key=r.index)\nexcept ValueError:\n    v = first(r)",
    # Iterators that are shared, resumed or looked into.
    "it = iter(r)\nv = first(j for j in it if j in free), next(it, None)",
    "it = iter(r)\nfor j in it:\n    if j == A:\n        break\nv = list(it)",
    "it = Cursor(r)\nv = next((j for j in it), None), next((j for j in it), None)",
    "it = iter(r)\nv = list(zip(it, it))",
    "it = iter(r)\nv = A in it, operator.length_hint(it)",
    "it = iter(r)\nnext(it, None)\nv = first(copy.copy(it)), first(it)",
    "it = iter(r)\nv = hasattr(it, 'send'), iter(it) is it, first(it)",
    "it, again = itertools.tee(j for j in r if j in free)\nv = first(it), list(again)[1:]",
    "it = (j for j in r if j in free)\nv = next(it, None), next(it, None)",
    # Names that are shadowed, read late or left over from a loop.
    "pool = set()\nv = [[j for j in r if j in pool] for pool in [{A, B}]], len(pool)",
    "pool = {A}\nv = [first(j for j in r if j in pool) for pool in ({A, B}, {B})]",
    "j = A\nv = first(j for j in r if j != B), j",
    "v = [j for j in r if j in [j for j in free if j != A]][:1]",
    "pool = {A}\nit = (j for j in r if j in pool)\npool = {A, B}\nv = first(it)",
    "v = [test() for test in [lambda: first(j for j in r if j != i) for i in (A, B)]]",
    "j = None\nfor j in r:\n    if j == 9:\n        break\nv = j",
    "j = None\nfor j in r:\n    if j not in free:\n        continue\n    v = j\nv = j",
    "j, v = None, []\ndef last():\n    return j\nfor j in r:\n    if j == A:\n        v.append(j)\nv.append(last())",
    "v = None\nfor j in r:\n    if j == A:\n        break\n    v = j",
    "v = 0\nfor j in r:\n    if j in free:\n        break\n    else:\n        v += 1",
    "v = None\nfor j in r:\n    if j == A and j != A:\n        break\nelse:\n    v = first(r)",
    "seen = None\nv = any((seen := j) == 9 for j in r), seen",
    "def max(things, key):\n    return sum(map(key, things))\nv = max([j for j in free if j in r], key=r.index)",
    # Tests that have effects, and things that change during a loop.
    "pool = Pool(free)\nv = first(j for j in r if j in pool), pool.asked",
    "pool = iter(sorted(free))\nv = [j for j in r if j in pool]",
    "asked = []\nv = first(j for j in r if asked.append(j) or j == A), asked",
    "pool, v = {A}, []\nfor j in r:\n    if j in pool:\n        v.append(j)\n        pool.update(free)",
    "pool, v = {A, B}, []\nfor j in r:\n    if j in pool:\n        v.append(j)\n        pool = set(free)",
    "pool = {A}\nit = (j for j in r if j in pool)\nv = [next(it, None)]\npool.add(B)\nv.append(next(it, None))",
    "pool = [A]\ndef widen():\n    pool.append(B)\nv = [widen() or j for j in r if j in pool]",
    "c, v = r[:], []\nfor j in c:\n    if j in free:\n        c.remove(j)\n        v.append(j)",
    "c, v = r.copy(), []\nfor j in c:\n    if j == A:\n        c.reverse()\n    v.append(j)",
    "c = copy.copy(r)\nit = iter(c)\nc.insert(0, 9)\nv = next(it), next(it, None)",
    "c = r[:]\nc.sort()\nv = c[:1], r[:1]",
    "c = r[:]\ndel c[:1]\nc += [9]\nv = c[0]",
    "table = {A: True, B: False}\ntry:\n    v = first(j for j in r if table[j])\nexcept KeyError as error:\n    v = error.args",
    "try:\n    v = first(j for j in r if 6 // (j - A) and j == B)\nexcept ZeroDivisionError:\n    v = None",
]

#: These need `A` and `B` to be listed.
FULL_PROBES = [
    "v = r[0]",
    "v = r[0]",
    "v = r[-1]",
    "v = r[1]",
    "v = r.prefers(A, B)",
    "v = r.top([A, B, 9]), r.top([A, 9], None)",
    "v = r.index(A)",
    "v = r.index(A) < r.index(B)",
    "v = r.index(A) >= r.index(B), r.index(A) == r.index(A), r.index(A) != r.index(B)",
    "v = r.index(A) < r.index(B) < 2",
    "v = r.index(A) + 1 == r.index(B)",
    "v = r.index(A) is min(map(r.index, free))",
    "v = isinstance(r.index(B), int), r[0]",
    "a, b = r.index(A), r.index(B)\nv = a < b, a == 0, b >= 2, a < 9",
    "c = r[:]\nat = c.index(A)\nc.remove(B)\nv = at == c.index(A), at",
    "v = {0: 'top'}.get(r.index(A)), f'{r.index(B):02}'",
    "v = max(free, key=r.index)",
    "v = min(A, B, key=r.index)",
    "v = min(r.index(A), r.index(B))",
    "v = max(r.index(j) for j in free)",
    "v = min([float(A), B], key=r.index), r.index(True + A - 1)",
    "v = sorted([A, B], key=r.index, reverse=True)",
    "v = min([], key=r.index, default=r[0])",
    "c = r[:]\nv = c.pop(), c.pop(0), len(c)",
    "c = r[:]\nc.remove(A)\nv = c[0], c.index(B)",
    "c = r[:]\nc[0], c[-1] = c[-1], c[0]\nv = min(free, key=c.index)",
    "c = r[:]\nv = c.index(A) < c.index(c.reverse() or B)",
    "c = r[:]\nv = min((c.reverse() or j for j in free), key=c.index)",
    "v, *_ = r",
]

#: These can tell a lazy ranking from a list. That must end in real lists, or else do no harm.
TELLING_PROBES = [
    "v = json.dumps(r)",
    "v = type(r).__name__ in ('list', 'Ranking'), first(r)",
    "v = iter(r).__class__.__name__, first(r)",
    "try:\n    v = json.dumps(r[:])\nexcept TypeError:\n    v = None",
    "v = list.__len__(r), first(r)",
]

#: Each gives a place in the list `waiting`.
FIXED_PLACES = ["0", "0", "len(waiting) - 1"]
READ_PLACES = ["(first(order(0)) or 0) % len(waiting)", "sum(order(n - 1)[-1:]) % len(waiting)"]
DRAWN_PLACES = [
    "rng.randrange(len(waiting))",
    "waiting.index(rng.choice(waiting))",
    "rng.sample(range(len(waiting)), 1)[0]",
    "0 if rng.random() < 1 / 3 else len(waiting) - 1",
    "rng.choices([0, len(waiting) - 1], [3, 1])[0]",
    "rng.getrandbits(1) % len(waiting)",
]
#: For some of those, another way to draw with the same chances.
REDRAWN_PLACES = dict.fromkeys(
    DRAWN_PLACES[:3], "len(waiting) - 1 - rng.randrange(len(waiting))"
) | {
    DRAWN_PLACES[3]: "rng.choices([len(waiting) - 1, 0], [2, 1])[0]",
    DRAWN_PLACES[4]: "len(waiting) - 1 if rng.random() < 0.25 else 0",
}
#: In these, what a draw means depends on a report.
READ_DRAWN_PLACES = [
    "rng.randrange(1 + (first(order(0)) or 0)) % len(waiting)",
    "(rng.randrange(len(waiting)) + (first(order(0)) or 0)) % len(waiting)",
    "0 if rng.random() < (1 + (first(order(n - 1)) or 0)) / 5 else len(waiting) - 1",
]
