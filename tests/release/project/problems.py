"""A user's own problems. Three have names that auditor has since given to problems of its own."""

from auditor import Problem, mechanism


class Desks(Problem):
    """Each agent takes one of k desks, and agents may share a desk."""

    name = "desks"
    needs = "at least 2 desks"

    def ks(self, n):
        return [3]

    def allows(self, size):
        return size.n >= 2 and size.k >= 2

    def items(self, size):
        return size.k

    def options(self, agent, size):
        return range(size.k)

    def outcome(self, returned, size):
        if len(returned) != size.n:
            raise ValueError("each agent needs a desk")
        return tuple(returned)

    def edges(self, outcome, size):
        return list(enumerate(outcome))

    def outcomes(self, size):
        for number in range(size.k**size.n):
            yield [number // size.k**agent % size.k for agent in range(size.n)]


class Allocation(Desks):
    name = "allocation"


class SchoolChoice(Desks):
    name = "school-choice"


class Committee(Desks):
    name = "committee"


@mechanism(Desks())
def favourites(prefs):
    return [ranking[0] for ranking in prefs]


@mechanism(Desks())
def seconds(prefs):
    return [ranking[1] for ranking in prefs]


@mechanism(Allocation())
def allocate(prefs):
    return [ranking[1] for ranking in prefs]


@mechanism(SchoolChoice())
def admit(prefs, priorities=1, capacities=0, seats=0):
    return [ranking[priorities + capacities + seats] for ranking in prefs]


@mechanism(Committee())
def elect(prefs, size=1, top=0):
    return [ranking[size + top] for ranking in prefs]
