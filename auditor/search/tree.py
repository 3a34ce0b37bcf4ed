"""A decision tree that grows as it is walked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from random import Random

from auditor.model.calls import Rankings
from auditor.model.market import Market
from auditor.model.orders import Orders
from auditor.runtime.draws.branching import WHOLE, Spans, overlap
from auditor.search.nodes import DRAW, Fork, Guide, Leaf, Node, Run, Trail

_MOST_LEAVES = 300_000

#: A node, with what is known on reaching it.
Visit = tuple[Node, Orders, Spans]


class Tree:
    """The leaves split all profiles and draws into disjoint parts, each with one outcome.

    Growing calls the mechanism, so use a tree inside a worker. It raises `Fault`,
    `NeedsPlainLists` or `NeedsSeeds`, after which the tree is of no more use.
    """

    def __init__(self, market: Market, blank: Orders) -> None:
        self.market = market
        self.blank = blank
        #: A measure of the effort spent, in runs, that does not depend on timing.
        self.work = 0
        #: How many leaves were looked at again, by whoever compares them.
        self.visits = 0
        self._root: Node | None = None
        self._grown: list[Fork] = []

    def leaf_of(self, run: Run) -> Leaf:
        """Make the run, and finish it."""
        raise NotImplementedError

    def _grow(self, script: Trail, guide: Guide | None) -> Node:
        run = Run(self.blank, script, guide)
        self.work += 1
        return run.link(self.leaf_of(run))

    def root(self, guide: Guide | None = None) -> Node:
        if self._root is None:
            self._root = self._grow((), guide)
        return self._root

    def child(self, fork: Fork, answer: int, guide: Guide | None = None) -> Node:
        node = fork.children.get(answer)
        if node is None:
            if len(self._grown) == _MOST_LEAVES:
                # Each node knows its own trail, so whatever is dropped can be grown again.
                for old in self._grown:
                    old.children.clear()
                self._grown.clear()
            node = self._grow((*fork.trail, (fork.agent, fork.question, answer)), guide)
            fork.children[answer] = node
            self._grown.append(fork)
        return node

    def forget(self, fork: Fork) -> None:
        """Free what lies below a finished fork. It is grown again if anyone returns to it."""
        fork.children.clear()
        while self._grown and self._grown[-1] is fork:
            self._grown.pop()

    def at(self, path: Iterable[int]) -> Node:
        """The node that these answers lead to."""
        answers = list(path)

        def guide(fork: Fork) -> int:
            wanted = answers[len(fork.trail) :][:1]
            return wanted[0] if wanted and wanted[0] in fork.answers else next(iter(fork.answers))

        node = self.root(guide)
        for answer in answers:
            if not isinstance(node, Fork) or answer not in node.answers:
                raise self.divergence()
            node = self.child(node, answer, guide)
        return node

    def divergence(self) -> Exception:
        """What to raise when a run does not ask what it asked before."""
        raise NotImplementedError

    def follow(self, profile: Rankings, draw: Callable[[int], Fraction | float]) -> Leaf:
        """The leaf of one whole profile. `draw(d)` is the uniform number of draw d."""

        def guide(fork: Fork) -> int:
            if fork.agent == DRAW:
                top, bottom = draw(fork.question.number).as_integer_ratio()
                cell = top * fork.question.scale // bottom
                return int(fork.question.within((cell, cell + 1, fork.question.scale))[0])
            ranking: Sequence[int] = profile[fork.agent]
            return next(x for x in ranking[:: 1 if fork.question > 0 else -1] if x in fork.answers)

        node = self.root(guide)
        while isinstance(node, Fork):
            node = self.child(node, guide(node), guide)
        return node

    def leaves(
        self,
        start: Node | None = None,
        orders: Orders | None = None,
        spans: Spans | None = None,
        keep: Callable[[Node, Orders], bool] | None = None,
    ) -> Iterator[tuple[Leaf, Orders, Spans]]:
        """The leaves below `start` that can occur together with `orders` and `spans`.

        Each comes with those two narrowed by its own answers. They must already hold the answers
        on the way to `start`. Nothing below a node is visited unless `keep` accepts it.
        """
        orders, spans = orders or self.blank, spans or {}
        first = start or self.root(guide_within(orders, spans))
        stack: list[Iterator[Visit]] = [iter([(first, orders, spans)])]
        while stack:
            for node, orders, spans in stack[-1]:
                if keep is not None and not keep(node, orders):
                    continue
                if isinstance(node, Leaf):
                    yield node, orders, spans
                else:
                    stack.append(self._below(node, orders, spans))
                    break
            else:
                stack.pop()

    def _below(self, fork: Fork, orders: Orders, spans: Spans) -> Iterator[Visit]:
        agent, question, known = fork.agent, fork.question, fork.children.get
        if agent == DRAW:
            span = spans.get(question.number, WHOLE)
            for option in question.within(span):
                inner = {**spans, question.number: overlap(span, question.span(option)) or span}
                node = known(option) or self.child(fork, option, guide_within(orders, inner))
                yield node, orders, inner
            return
        for answer, order in orders[agent].branches(question).items():
            same = order is orders[agent]
            after = orders if same else (*orders[:agent], order, *orders[agent + 1 :])
            yield (
                known(answer) or self.child(fork, answer, guide_within(after, spans)),
                after,
                spans,
            )


def guide_within(orders: Orders, spans: Spans) -> Guide:
    """Prefers answers that fit `orders` and `spans`, so that fewer runs are wasted."""

    def guide(fork: Fork) -> int:
        if fork.agent == DRAW:
            fitting = fork.question.within(spans.get(fork.question.number, WHOLE))
        else:
            fitting = orders[fork.agent].branches(fork.question)
        return next((x for x in fitting if x in fork.answers), next(iter(fork.answers)))

    return guide


class Numbers(dict[int, float]):
    """A uniform number for each draw, for `Tree.follow`. Each is made when it is first needed."""

    def __init__(self, stream: Random) -> None:
        self._stream = Random(stream.random())

    def __missing__(self, number: int) -> float:
        while len(self) <= number:
            self[len(self)] = self._stream.random()
        return self[number]
