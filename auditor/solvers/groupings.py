"""Teams, clusters and tours as 0/1 programs, each with a quick way to a good outcome."""

import math

import numpy
import rustworkx

from auditor.model.enumeration import subsets
from auditor.model.traits import Optimiser
from auditor.solvers.branching import TOLERANCE, FloatArray, Limit, Program

_MOST_CUTS = 200
_MOST_CLUSTERS = 40_000


def _degrees(program: Program, degree: int) -> list[Limit]:
    return [Limit(program.star(a), [1] * (program.n - 1), degree, True) for a in range(program.n)]


def _scores(program: Program, point: FloatArray) -> FloatArray:
    # The weights only break ties: all of one agent's together count for less than one edge.
    scores: FloatArray = point + program.weights / (4 * program.n)
    return scores


def _swapped(weights: FloatArray, groups: list[list[int]], counted: int) -> list[list[int]]:
    """Swap two agents while that adds weight inside the first `counted` groups."""
    n = len(weights)
    member = numpy.zeros((n, len(groups)))
    for number, group in enumerate(groups):
        member[group, number] = 1
    label, worth = member.argmax(axis=1), 1.0 * (numpy.arange(len(groups)) < counted)
    pull, moved = weights @ member * worth, True
    while moved:
        moved = False
        for a in range(n):
            mine = label[a]
            gain = pull[a, label] - pull[a, mine] + pull[:, mine] - pull[numpy.arange(n), label]
            gain -= weights[a] * (worth[mine] + worth[label])
            if gain[b := int(gain.argmax())] > TOLERANCE:
                pull[:, mine] += (weights[b] - weights[a]) * worth[mine]
                pull[:, label[b]] += (weights[a] - weights[b]) * worth[label[b]]
                label[a], label[b], moved = label[b], mine, True
    return [numpy.flatnonzero(label == number).tolist() for number in range(len(groups))]


class Team(Program):
    """An extra variable for each agent says whether it is in the team."""

    branches_on_extra = True

    @property
    def extra(self) -> int:
        return self.n

    def limits(self) -> list[Limit]:
        first, n, k = len(self.edges), self.n, self.k
        return [
            Limit(range(first, first + n), [1] * n, k, True),
            *(
                Limit([*self.star(a), first + a], [1] * (n - 1) + [1 - k], 0, True)
                for a in range(n)
            ),
            *(Limit([e, first + a], [1, -1], 0) for e, ends in enumerate(self.edges) for a in ends),
        ]

    def rounded(self, point: FloatArray) -> tuple[int, ...]:
        ranked = numpy.argsort(-_scores(self, point).sum(axis=1), kind="stable")
        return tuple(sorted(ranked[: self.k].tolist()))

    def improved(self, outcome: tuple[int, ...]) -> tuple[int, ...]:
        rest = sorted(set(range(self.n)) - set(outcome))
        return tuple(_swapped(self.weights, [list(outcome), rest], 1)[0])


class Clusters(Program):
    """If there are few possible clusters, an extra variable for each makes the bounds tight."""

    @property
    def extra(self) -> int:
        possible = math.comb(self.n, self.n // self.k)
        return possible if possible <= _MOST_CLUSTERS else 0

    def limits(self) -> list[Limit]:
        size = self.n // self.k
        if not self.extra:
            return _degrees(self, size - 1)
        number, within = self.number.tolist(), [[edge] for edge in range(len(self.edges))]
        for variable, cluster in enumerate(subsets(range(self.n), size), len(self.edges)):
            for a, b in subsets(cluster, 2):
                within[number[a][b]].append(variable)
        sums = [Limit(row, [-1] + [1] * (len(row) - 1), 0, True) for row in within]
        return _degrees(self, size - 1) + sums

    def cuts(self, point: FloatArray) -> list[Limit]:
        """Two mates of one agent are mates. With two clusters, so are two of any three agents."""
        broken = []
        for factors, bound in [((1, 1, -1), 1), ((-1, -1, -1), -1)][: 1 + (self.k == 2)]:
            for via in range(self.n):
                excess = factors[0] * (point[via, :, None] + point[via]) - point - bound
                excess[via] = excess[:, via] = 0
                pairs = numpy.argwhere(numpy.triu(excess, 1) > 100 * TOLERANCE).tolist()
                broken += [(-excess[a, b], via, a, b, factors, bound) for a, b in pairs]
        return [
            Limit(self.number[[via, via, a], [a, b, b]].tolist(), factors, bound)
            for _, via, a, b, factors, bound in sorted(broken)[:_MOST_CUTS]
        ]

    def rounded(self, point: FloatArray) -> list[list[int]]:
        scores, free = _scores(self, point), numpy.ones(self.n, bool)
        clusters: list[list[int]] = [[] for _ in range(self.k)]
        for cluster in clusters:
            pull = numpy.zeros(self.n)
            for _ in range(self.n // self.k):
                cluster.append(agent := int(numpy.where(free, pull, -numpy.inf).argmax()))
                free[agent] = False
                pull += scores[agent]
        return clusters

    def improved(self, outcome: list[list[int]]) -> list[list[int]]:
        return _swapped(self.weights, outcome, self.k)


class Cycle(Program):
    def limits(self) -> list[Limit]:
        return _degrees(self, 2)

    def cuts(self, point: FloatArray) -> list[Limit]:
        return self._subtours(point) or self._blossoms(point)

    def _inside(self, agents: list[int]) -> list[int]:
        square = self.number[numpy.ix_(agents, agents)]
        return [int(edge) for edge in square[numpy.triu_indices(len(agents), 1)]]

    def _subtours(self, point: FloatArray) -> list[Limit]:
        """Among only some of the agents, a tour has fewer edges than agents."""
        graph = rustworkx.PyGraph.from_adjacency_matrix(numpy.where(point > TOLERANCE, point, 0))
        parts = [sorted(part) for part in rustworkx.connected_components(graph)]
        if len(parts) == 1:
            cut = rustworkx.stoer_wagner_min_cut(graph, float)
            parts = [sorted(cut[1])] if cut and cut[0] < 2 - 100 * TOLERANCE else []
        found = []
        for part in parts:
            side = part if 2 * len(part) <= self.n else sorted(set(range(self.n)) - set(part))
            if inside := self._inside(side):
                found.append(Limit(inside, [1] * len(inside), len(side) - 1))
        return found

    def _blossoms(self, point: FloatArray) -> list[Limit]:
        """Take a set of agents and some teeth, which are edges that leave it.

        Adding up its degrees and the teeth, and halving, bounds the edges inside it and the teeth
        together. They are a whole number, so with an odd count of teeth the bound rounds down.
        """
        whole = point > 1 - TOLERANCE
        graph = rustworkx.PyGraph.from_adjacency_matrix(
            ((point > TOLERANCE) & ~whole).astype(float)
        )
        found = []
        for part in rustworkx.connected_components(graph):
            teeth = [
                int(self.number[a, b])
                for a in part
                for b in numpy.flatnonzero(whole[a]).tolist()
                if b not in part
            ]
            columns, bound = self._inside(sorted(part)) + teeth, len(part) + len(teeth) // 2
            if point[self.ends][columns].sum() > bound + 100 * TOLERANCE:
                found.append(Limit(columns, [1] * len(columns), bound))
        return found

    def rounded(self, point: FloatArray) -> list[int]:
        """Join paths by the best edge between their ends."""
        scores, path_at = _scores(self, point), {agent: [agent] for agent in range(self.n)}
        path = [0]
        for edge in numpy.argsort(-scores[self.ends], kind="stable").tolist():
            a, b = self.edges[edge]
            if a in path_at and b in path_at and path_at[a] is not path_at[b]:
                left, right = path_at.pop(a), path_at.pop(b)
                path = left[:: 1 if left[-1] == a else -1] + right[:: 1 if right[0] == b else -1]
                path_at[path[0]] = path_at[path[-1]] = path
                if len(path) == self.n:
                    break
        return path

    def improved(self, outcome: list[int]) -> list[int]:
        """Reverse a stretch of the tour while that adds weight."""
        weights, order, moved = self.weights, numpy.array([*outcome, outcome[0]]), True
        while moved:
            moved = False
            for at in range(self.n - 2):
                a, b, c, d = order[at], order[at + 1], order[at + 2 : -1], order[at + 3 :]
                gain = weights[a, c] + weights[b, d] - weights[a, b] - weights[c, d]
                if gain[far := int(gain.argmax())] > TOLERANCE:
                    order[at + 1 : at + far + 3] = order[at + far + 2 : at : -1].copy()
                    moved = True
        return [int(agent) for agent in order[:-1]]


PROGRAMS: dict[Optimiser, type[Program]] = {"team": Team, "clusters": Clusters, "cycle": Cycle}
