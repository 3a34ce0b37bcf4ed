"""The shapes of rules, as source text with gaps.

`turn(waiting)` takes an agent from a list. A line `PICK x, pool` lets agent x choose `y` from the
list `pool`, and takes it out. After `PICK?`, `y` is `None` if x lists nothing in the pool.
"""

SKELETONS = {
    "matching": [
        """
        left, pairs = list(range(n)), []
        while len(left) > 1 and len(pairs) < k:
            x = turn(left)
            PICK? x, left
            if y is not None:
                pairs.append((x, y))
        return pairs""",
        # Follow first choices until they come round.
        """
        left, pairs = list(range(n)), []
        for _ in range(k):
            path = [turn(left[:])]
            while path[-1] not in path[:-1]:
                rest = [other for other in left if other != path[-1]]
                PICK path[-1], rest
                path.append(y)
            pairs.append(path[-2:])
            left = [other for other in left if other not in path[-2:]]
        return pairs""",
    ],
    "subgraph": [
        """
        left, team = list(range(n)), []
        while len(team) < k:
            if len(team) != k - 1:
                team.append(turn(left))
            PICK team[-1], left
            team.append(y)
        return team""",
        """
        left = list(range(n))
        team = [turn(left)]
        while len(team) < k:
            PICK team[0], left
            team.append(y)
        return set(team)""",
    ],
    "clustering": [
        """
        left = list(range(n))
        x = turn(left)
        PICK x, left
        return [[x, y], left]""",
    ],
    "tour": [
        """
        left = list(range(n))
        path = [turn(left), turn(left)]
        while left:
            PICK path[-1], left
            path.append(y)
        return path""",
        """
        left = list(range(n))
        path = [turn(left)]
        while left:
            PICK path[-1], left
            path.append(y)
        return path""",
    ],
    "two-sided": [
        """
        sides, pairs = [list(range(k)), list(range(k, n))], []
        mine = turn(sides)
        while mine and sides[0]:
            x = turn(mine)
            PICK? x, sides[0]
            if y is not None:
                pairs.append((x, y))
        return pairs""",
        # Deferred acceptance.
        """
        untried, held, single = [list(range(k, n)) for _ in range(k)], {}, list(range(k))
        while single:
            x = single.pop()
            if untried[x]:
                PICK? x, untried[x]
                if y is not None:
                    asked, suitors = y, [x, *held.get(y, [])]
                    PICK? asked, suitors
                    held[asked] = [] if y is None else [y]
                    single += suitors
        return [(asked, x) for asked in held for x in held[asked]]""",
    ],
    "assignment": [
        """
        agents, left, given = list(range(n)), list(range(k)), {}
        while agents and left:
            x = turn(agents)
            PICK? x, left
            given[x] = y
        return given""",
        # Everyone asks at once, and the lowest number wins.
        """
        given = [None] * n
        for _ in range(k):
            left = [item for item in range(k) if item not in given]
            for x in range(n):
                if left and given[x] is None:
                    PICK? x, left[:]
                    given[x] = None if y in given else y
        return given""",
    ],
    "voting": [
        """
        x = turn(list(range(n)))
        PICK x, list(range(k))
        return y""",
        """
        voters, left = list(range(n)), list(range(k))
        PICK turn(voters), left
        finalists = [y, left[0]]
        PICK turn(voters), finalists
        return y""",
        # A majority between two candidates, or plurality among all.
        """
        votes, standing = Counter(), list(range(k))[: turn([2, 2, k])]
        for x in range(n):
            PICK x, standing[:]
            votes[y] += 1
        return max(standing, key=votes.__getitem__)""",
    ],
    "allocation": [
        """
        agents, left, bundles = list(range(n)), list(range(k)), [[] for _ in range(n)]
        while agents:
            x = turn(agents)
            for _ in range(min(len(left), 2 if agents else 1)):
                PICK? x, left
                bundles[x] += [] if y is None else [y]
        return bundles""",
        """
        left, bundles, start = list(range(k)), {x: set() for x in range(n)}, turn(list(range(n)))
        for step in range(k):
            PICK? (start + step) % n, left
            bundles[(start + step) % n] |= {y} - {None}
        return bundles""",
    ],
    "committee": [
        """
        x, left, members = turn(list(range(n))), list(range(k)), []
        while len(members) < 2:
            PICK x, left
            members.append(y)
        return members""",
        """
        voters, left, members = list(range(n)), list(range(k)), []
        while len(members) < 2:
            PICK turn(voters), left
            members.append(y)
        return members""",
        # The two with the most first places.
        """
        votes = Counter()
        for x in range(n):
            PICK x, list(range(k))
            votes[y] += 1
        return sorted(range(k), key=lambda candidate: -votes[candidate])[:2]""",
    ],
    "school-choice": [
        # Students choose in the order of one school's priorities.
        """
        seats, given = list(capacities), {}
        for x in priorities[turn(list(range(k)))]:
            left = [school for school in range(k) if seats[school]]
            if left:
                PICK? x, left
                if y is not None:
                    given[x] = y
                    seats[y] -= 1
        return given""",
        # Deferred acceptance.
        """
        untried, held = [list(range(k)) for _ in range(n)], [[] for _ in range(k)]
        single = list(range(n))
        while single:
            x = single.pop()
            if untried[x]:
                PICK? x, untried[x]
                if y is not None:
                    held[y].append(x)
                    if len(held[y]) > capacities[y]:
                        single.append(max(held[y], key=priorities[y].index))
                        held[y].remove(single[-1])
        return {x: school for school in range(k) for x in held[school]}""",
        # Immediate acceptance.
        """
        untried, given = [list(range(k)) for _ in range(n)], [None] * n
        for _ in range(k):
            asking = {}
            for x in range(n):
                if given[x] is None:
                    PICK? x, untried[x]
                    asking[x] = y
            for school in range(k):
                for x in priorities[school]:
                    if asking.get(x) == school and given.count(school) < capacities[school]:
                        given[x] = school
        return given""",
    ],
}

#: How a report `p` of each kind becomes a list of options, best first.
ORDERS = {
    "tied": ["[j for tier in p for j in tier]", "sum((tier[::-1] for tier in p), [])"],
    "approval": ["sorted(OPTIONS[x], key=lambda j: j not in p)"],
    "scores": ["sorted(OPTIONS[x], key=lambda j: -p[j])"],
}

_ONE_SEAT = {"seats": 1}
_PRIORITIES = {"priorities": ((1, 0, 2), (2, 1, 0))}

#: For each problem and kind of report, sizes at which brute force is quick: n, k and parameters.
SIZES = {
    "matching": {"strict": [(3, 1), (4, 1), (4, 2)], "short": [(3, 1)], "tied": [(3, 1)], "approval": [(3, 1)]},
    "subgraph": {"strict": [(3, 2), (4, 2), (4, 3)], "short": [(3, 2)], "tied": [(3, 2)], "approval": [(3, 2)]},
    "clustering": {"strict": [(4, 2)] * 2},
    "tour": {"strict": [(4, None)] * 2},
    "two-sided": {"strict": [(4, 2), (5, 2), (5, 3)], "short": [(4, 2)], "tied": [(4, 2)], "approval": [(4, 2)]},
    "assignment": {"strict": [(2, 3), (3, 2), (3, 3), (2, 4)], "short": [(2, 2), (2, 3), (3, 2)], "tied": [(3, 2), (2, 3)], "approval": [(3, 2), (2, 3)], "scores": [(2, 2)], "single-peaked": [(3, 3), (2, 4)]},
    "voting": {"strict": [(2, 3), (3, 3), (2, 4)], "short": [(2, 2), (2, 3), (3, 2)], "tied": [(3, 2), (2, 3)], "approval": [(2, 3), (3, 3)], "scores": [(2, 2), (2, 3, {"top": 1}), (2, 3)], "single-peaked": [(2, 3), (3, 3), (2, 4)]},
    "allocation": {"strict": [(2, 3), (3, 3), (2, 4)], "short": [(2, 2), (2, 3)], "tied": [(2, 3)], "approval": [(2, 3)], "scores": [(2, 2)], "single-peaked": [(2, 4)]},
    "committee": {"strict": [(2, 3), (3, 3), (2, 4)], "short": [(2, 3)], "tied": [(2, 3)], "approval": [(2, 3), (2, 4), (3, 3)], "scores": [(2, 3, {"top": 1}), (2, 3)], "single-peaked": [(2, 4)]},
    "school-choice": {
        "strict": [(2, 2), (3, 2, _PRIORITIES), (3, 2, _ONE_SEAT), (3, 2, {"capacities": (2, 1)}), (2, 3, _ONE_SEAT), (3, 2)],
        "short": [(2, 2, _ONE_SEAT), (2, 2), (3, 2, _PRIORITIES)],
        "tied": [(2, 2, _ONE_SEAT), (2, 2)],
        "approval": [(2, 2, _ONE_SEAT), (2, 2)],
    },
}  # fmt: skip
