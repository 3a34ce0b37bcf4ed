"""A user's own problem, with further inputs."""

from auditor import Problem, mechanism


class Rooms(Problem):
    """Each agent gets one of two rooms, which have a number of beds."""

    name = "rooms"

    def items(self, size):
        return 2

    def priority_inputs(self, size):
        return {"queues": [range(size.n)]}

    def number_inputs(self, size):
        return {"beds": [range(1, 3), [size.n]]}

    def outcome(self, returned, size):
        if any(list(returned).count(room) > beds for room, beds in enumerate(size.params["beds"])):
            raise ValueError("a room has too few beds")
        return tuple(returned)

    def edges(self, outcome, size):
        return list(enumerate(outcome))

    def outcomes(self, size):
        for number in range(2**size.n):
            rooms = [number >> agent & 1 for agent in range(size.n)]
            if rooms.count(0) <= size.params["beds"][0]:
                yield rooms


def fill(prefs, queue, beds, place):
    rooms = [1] * len(prefs)
    for agent in queue:
        if prefs[agent][place] == 0 and rooms.count(0) < beds[0]:
            rooms[agent] = 0
    return rooms


@mechanism(Rooms())
def firsts(prefs, queues, beds):
    return fill(prefs, queues[0], beds, 0)


@mechanism(Rooms())
def seconds(prefs, queues, beds):
    return fill(prefs, queues[0], beds, 1)
