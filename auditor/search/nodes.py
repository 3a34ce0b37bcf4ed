"""The nodes of a decision tree, and the run that grows it."""

from collections.abc import Callable, Collection
from typing import Any

from auditor.model.calls import Outcome
from auditor.model.orders import Orders
from auditor.runtime.draws.branching import Draw, Span, spans_of
from auditor.runtime.rule import Rule
from auditor.runtime.watch import WATCH

DRAW = -1  # stands in the place of the agent when a step is a draw

Step = tuple[int, Any, int]  # the agent or DRAW; the question or the `Draw`; the answer
Trail = tuple[Step, ...]


class Leaf:
    """A finished run. It stands for every profile that fits `orders`, with draws on `trail`."""

    __slots__ = ("draws", "orders", "outcome", "summary", "trail")

    def __init__(self, trail: Trail, orders: Orders, outcome: Outcome, draws: int) -> None:
        self.trail = trail
        self.orders = orders
        self.outcome = outcome
        #: How many draws the run made.
        self.draws = draws
        #: Free for whoever walks the tree.
        self.summary: Any = None

    def spans(self) -> dict[int, Span]:
        return trail_spans(self.trail)


class Fork:
    """A question to an agent, or a draw, with more than one possible answer."""

    __slots__ = ("agent", "answers", "children", "opens", "question", "summary", "trail")

    def __init__(
        self, trail: Trail, agent: int, question: Any, answers: Collection[int], opens: bool
    ) -> None:
        self.trail = trail
        self.agent = agent
        self.question = question
        #: For a question, a dict from each answer to the agent's order after it.
        self.answers = answers
        #: Whether this is the first question to its agent on the way from the root.
        self.opens = opens
        self.children: dict[int, Node] = {}
        #: Free for whoever walks the tree.
        self.summary: Any = None


Node = Fork | Leaf
#: Picks the answer with which a run goes on past a new fork.
Guide = Callable[[Fork], int]


def trail_spans(trail: Trail) -> dict[int, Span]:
    return spans_of((draw, option) for agent, draw, option in trail if agent == DRAW)


def path_of(node: Node) -> tuple[int, ...]:
    return tuple(step[2] for step in node.trail)


class Run:
    """One pass that repeats `script`, then adds a fork for each new question that it meets."""

    __slots__ = ("at", "diverged", "forks", "guide", "orders", "rule", "script", "trail")

    def __init__(self, orders: Orders, script: Trail, guide: Guide | None) -> None:
        self.orders = list(orders)
        self.script = self.trail = script
        self.guide = guide
        self.forks: list[Fork] = []
        self.at = 0
        #: Once the run is finished, the rule that was given its rankings.
        self.rule: Rule | None = None
        #: Whether the function did not repeat what it asked before, or saw through a stand-in.
        self.diverged = False

    def ask(self, agent: int, question: int) -> int:
        order = self.orders[agent]
        branches = order.asked.get(question) or order.branches(question)
        if len(branches) == 1:
            [answer] = branches
            return answer
        at = self.at
        if at < len(self.script):
            who, asked, answer = self.script[at]
            self.at = at + 1
            if who != agent or asked != question or answer not in branches:
                self.diverged = True
                answer = next(iter(branches))
        else:
            answer = self._fork(agent, question, branches, order.blank)
        self.orders[agent] = branches[answer]
        if WATCH.announce:
            WATCH.announce()
        return answer

    def draw(self, _: int, draw: Draw) -> int:
        at = self.at
        if at < len(self.script):
            _, made, option = self.script[at]
            self.at = at + 1
            if made is draw or draw == made:
                return option
            self.diverged = True
            return 0
        option = self._fork(DRAW, draw, range(draw.count), False)
        if WATCH.announce:
            WATCH.announce()
        return option

    def _fork(self, agent: int, question: Any, answers: Collection[int], opens: bool) -> int:
        if self.rule is not None:
            # A kept ranking answers for this old run, so no leaf of its reader records the answer.
            self.rule.met_a_kept_ranking = True
            if WATCH.current is not None and isinstance(reader := WATCH.current[0], Rule):
                reader.met_a_kept_ranking = True
        fork = Fork(self.trail, agent, question, answers, opens)
        answer = self.guide(fork) if self.guide else next(iter(answers))
        self.forks.append(fork)
        self.trail += ((agent, question, answer),)
        return answer

    def finish(self, rule: Rule, outcome: Outcome, draws: int) -> Leaf:
        self.rule = rule
        self.diverged = self.diverged or self.at < len(self.script)
        return Leaf(self.trail, tuple(self.orders), outcome, draws)

    def link(self, leaf: Leaf) -> Node:
        """Join the new forks to one another, and return the topmost new node."""
        node: Node = leaf
        for fork in reversed(self.forks):
            fork.children[node.trail[-1][2]] = node
            node = fork
        return node
