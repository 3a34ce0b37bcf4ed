"""A depth-first walk that can stop anywhere, and hand the rest to other workers in parts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.nodes import Fork, Leaf, Node, path_of
from auditor.search.tree import Tree

T = TypeVar("T")

#: A part's share of the tree is a whole number of these, so a checkpoint holds it exactly.
WHOLE_TREE = 10**15
_MOST_SPLIT = 64


class Part(NamedTuple):
    """The subtrees of the node at `path` whose answer is `first` or higher."""

    path: tuple[int, ...] = ()
    first: int = 0
    #: Only a guide to progress: it takes each fork to split its own share evenly.
    share: int = WHOLE_TREE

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

    def rest(self, split: bool = False) -> list[Part]:
        """The parts not yet walked. This ends the walk.

        With `split`, the largest is cut up, so that many workers have something to do.
        """
        firsts = [(fork, next(answers, None)) for fork, answers in reversed(self._stack)]
        left = [(fork, first) for fork, first in firsts if first is not None]
        parts = [(path_of(fork), first, self._share(fork, first)) for fork, first in left]
        if split and left and len(left[-1][0].answers) <= _MOST_SPLIT:
            answers, (path, _, share) = _answers_from(*left[-1]), parts.pop()
            parts += [((*path, answer), 0, share / len(answers)) for answer in answers]
        return [Part(path, first, round(share * WHOLE_TREE)) for path, first, share in parts]

    def _share(self, node: Fork, first: int) -> float:
        share, path = 1.0, path_of(node)
        above = self._tree.root()
        for answer in path:
            assert isinstance(above, Fork)
            share /= len(above.answers)
            above = self._tree.child(above, answer)
        return share * len(_answers_from(node, first)) / len(node.answers)


#: What was found in a part, and what is left of that part.
Walked = tuple[T | None, list[Part]]


def first_found(
    parts: list[Part],
    job: Callable[[Part], Walked[T]],
    supervisor: Supervisor,
    record: Callable[[list[Part]], None],
) -> T | None:
    """The first find in the order of the tree. After each task, `record` gets the parts left."""
    frontier = Frontier[Part, Walked[T]](parts, lambda part: part.start)
    last = frontier.drain(
        job,
        supervisor,
        lambda _, walked: walked[1] if walked[0] is None else None,
        lambda: record(frontier.unfinished()),
    )
    return None if last is None else last[0]


def covered_share(left: Iterable[Part]) -> int:
    return WHOLE_TREE - sum(part.share for part in left)


def percent_text(share: int) -> str:
    if share * 1000 < WHOLE_TREE:
        return "under 0.1%"
    return f"about {min(share / WHOLE_TREE, 0.999):.1%}"


def covered_text(left: Iterable[Part]) -> str:
    if (share := covered_share(left)) <= 0:
        return "only the first cases covered"
    return f"{percent_text(share)} of the cases covered"
