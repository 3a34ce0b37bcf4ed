"""A depth-first walk that can stop anywhere and hand the rest over in parts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from auditor.search.nodes import Fork, Leaf, Node, path_of
from auditor.search.tree import Tree

_MOST_SPLIT = 64


class Part(NamedTuple):
    """The subtrees of the node at `path` whose answer is `first` or higher."""

    path: tuple[int, ...] = ()
    first: int = 0

    @property
    def start(self) -> tuple[int, ...]:
        """Sorts disjoint parts as one walk would meet them."""
        return (*self.path, self.first)


def _answers_from(fork: Fork, first: int) -> Sequence[int]:
    if isinstance(fork.answers, range):
        return fork.answers[first:]
    return [answer for answer in fork.answers if answer >= first]


class Walk:
    """Yields each leaf of a part, and each fork once all that is below it has been yielded."""

    def __init__(self, tree: Tree, part: Part) -> None:
        self._tree = tree
        self._part = part
        self._stack: list[tuple[Fork, Iterator[int]]] = []
        self._top = tree.at(part.path)

    def __iter__(self) -> Iterator[Node]:
        top, first, stack, child = self._top, self._part.first, self._stack, self._tree.child
        if isinstance(top, Leaf):
            yield top
            return
        stack.append((top, iter(_answers_from(top, first))))
        while stack:
            fork, answers = stack[-1]
            for answer in answers:
                node = child(fork, answer)
                if isinstance(node, Fork):
                    stack.append((node, iter(node.answers)))
                    break
                yield node
            else:
                stack.pop()
                if stack or not first:
                    yield fork

    def rest(self) -> list[tuple[Part, float]]:
        """The parts not yet walked, with their shares of the tree. This ends the walk.

        A share is only a guide to progress: it takes each fork to split its own share evenly.
        """
        firsts = [(fork, next(answers, None)) for fork, answers in reversed(self._stack)]
        return [
            (Part(path_of(fork), first), self._share(fork, first))
            for fork, first in firsts
            if first is not None
        ]

    def split_rest(self) -> list[tuple[Part, float]]:
        """As `rest`, with the largest part cut up, so that many workers have something to do."""
        if not (rest := self.rest()):
            return rest
        part, share = rest[-1]
        [fork] = [fork for fork, _ in self._stack if len(fork.trail) == len(part.path)]
        if len(fork.answers) <= _MOST_SPLIT:
            answers = _answers_from(fork, part.first)
            rest[-1:] = [(Part((*part.path, x)), share / len(answers)) for x in answers]
        return rest

    def _share(self, node: Fork, first: int) -> float:
        share, path = 1.0, path_of(node)
        above = self._tree.root()
        for answer in path:
            assert isinstance(above, Fork)
            share /= len(above.answers)
            above = self._tree.child(above, answer)
        return share * len(_answers_from(node, first)) / len(node.answers)
