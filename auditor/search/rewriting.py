"""Finding the idioms of plain lists in a function's syntax tree, and calling `Idioms` for them.

`for j in ranking: if j in free: ...` would decide the order of options that are not free, and
`min(free, key=ranking.index)` the place of each that is. Neither needs that. The syntax tree is
the same on every Python, and a function without source is simply read more slowly.
"""

import ast
from collections.abc import Iterator
from typing import Any

from auditor.search.syntax import (
    FunctionNode,
    assignments,
    loop_test,
    names_in,
    outlives,
    place_variables,
    uses_reflection,
)

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

#: Stands for the class `Idioms` until the code is compiled.
MARK = "<auditor's idioms>"
#: The first parameter of each lambda that is added, by which it can be told from the user's.
ADDED = "_auditor_"

_COMPARISONS = {
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.Eq: "eq",
    ast.NotEq: "ne",
}
# What these return is never a ranking.
_NEVER_LAZY = {"range", "enumerate", "zip", "sorted", "reversed", "list", "set", "tuple", "map"}


def _idiom(name: str, *arguments: ast.expr, keywords: list[ast.keyword] | None = None) -> ast.Call:
    function = ast.Attribute(ast.Constant(MARK), name, ast.Load())
    return ast.Call(function, list(arguments), keywords or [])


def _lambda(names: list[str], body: ast.expr) -> ast.Lambda:
    parameters = [ast.arg(name) for name in names]
    return ast.Lambda(ast.arguments([], parameters, ast.arg(ADDED), [], [], None, []), body)


def _is_index(node: ast.expr) -> bool:
    return isinstance(node, ast.Attribute) and node.attr == "index"


def _has_one_argument(call: ast.Call) -> bool:
    return len(call.args) == 1 and not isinstance(call.args[0], ast.Starred)


def _place(node: ast.expr) -> ast.expr | None:
    """For `x.index(y)`, the same as a lazy place."""
    if isinstance(node, ast.Call) and _is_index(node.func) and _has_one_argument(node):
        return None if node.keywords else _idiom("place", node.func, node.args[0])
    return None


class Rewriter(ast.NodeTransformer):
    """Only the bodies of functions are changed. What runs on import has long since run."""

    def __init__(self) -> None:
        self._scope: FunctionNode | None = None
        #: The variables that may hold a lazy place. Only a comparison gets to see one.
        self._places = set[str]()
        self._comprehensions = 0

    def visit(self, node: Any) -> Any:
        if isinstance(node, FunctionNode | ast.ClassDef):
            outer = self._scope, self._places
            self._scope = scope = node if isinstance(node, FunctionNode) else None
            self._places = place_variables(scope, lambda x: bool(_place(x))) if scope else set()
            self.generic_visit(node)
            self._scope, self._places = outer
            return node
        if self._scope is None:
            return self.generic_visit(node)
        return ast.copy_location(super().visit(node), node)

    def _filtered(self, loop: ast.For | ast.comprehension, test: ast.expr, lives: bool) -> ast.expr:
        called = loop.iter.func if isinstance(loop.iter, ast.Call) else None
        if not isinstance(loop.target, ast.Name) or getattr(called, "id", None) in _NEVER_LAZY:
            return loop.iter
        read = sorted(names_in(test) - {loop.target.id})
        values = ast.Tuple([ast.Name(name, ast.Load()) for name in read], ast.Load())
        arguments = _lambda([], values), _lambda([loop.target.id, *read], test), ast.Constant(lives)
        return _idiom("loop", loop.iter, *arguments)

    def visit_For(self, node: ast.For) -> ast.For:
        assert self._scope is not None
        test = loop_test(node.body)
        lives = test is not None and outlives(node, self._scope)
        self.generic_visit(node)
        if test is not None:
            node.iter = self._filtered(node, test, lives)
        return node

    def _comprehension(self, node: Comprehension) -> Any:
        if uses_reflection(node):
            return node
        self._comprehensions += 1
        _rename_variables(node, f"{ADDED}{self._comprehensions}")
        # Only a function that is made inside it can read a comprehension's variable afterwards.
        inner = (each for each in ast.walk(node) if each is not node)
        lives = any(isinstance(each, ast.Lambda | ast.GeneratorExp) for each in inner)
        loops, tests = node.generators, []
        for at, loop in enumerate(loops):
            body: list[ast.stmt] = [ast.Break()]
            for condition in reversed(loop.ifs):
                body = [ast.If(condition, body, [])]
            later = set().union(*(names_in(each.target) for each in loops[at + 1 :]))
            test = None if loop.is_async else loop_test(body)
            tests.append(None if test is None or later & names_in(test) else test)
        self.generic_visit(node)
        for loop, test in zip(loops, tests, strict=True):
            if test is not None:
                loop.iter = self._filtered(loop, test, lives)
        return node

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = _comprehension

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        name, sides = _COMPARISONS.get(type(node.ops[0])), [node.left, *node.comparators]
        places = list(map(self._lazily, sides))
        if not (name and len(sides) == 2 and any(places)):
            return node
        lazy = (place or side for place, side in zip(places, sides, strict=True))
        return _idiom("compare", ast.Constant(name), *lazy)

    def _lazily(self, node: ast.expr) -> ast.expr | None:
        """For an expression that has been visited, the same as a lazy place, if it may be one."""
        match node:
            case ast.Call(ast.Attribute(ast.Constant(mark), "number"), [name]) if mark == MARK:
                return name
        return _place(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        is_place = node.id in self._places and isinstance(node.ctx, ast.Load)
        return _idiom("number", node) if is_place else node

    def visit_Assign(self, node: ast.Assign) -> ast.Assign:
        self.generic_visit(node)
        for name, value in assignments(node):
            if name in self._places and (place := self._lazily(value)):
                if isinstance(node.value, ast.Tuple):
                    node.value.elts[node.value.elts.index(value)] = place
                else:
                    node.value = place
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        key = next((keyword for keyword in node.keywords if keyword.arg == "key"), None)
        if (
            getattr(node.func, "id", None) not in ("min", "max", "sorted")
            or key is None
            or not _has_one_argument(node)
        ):
            return node
        if _is_index(key.value):
            key.value = _idiom("placing", key.value)
        elif isinstance(key.value, ast.Lambda) and (place := _place(key.value.body)):
            key.value.body = place
        else:
            return node
        return _idiom("by_place", node.func, node.args[0], keywords=node.keywords)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        is_slice = isinstance(node.left, ast.Subscript) and isinstance(node.left.slice, ast.Slice)
        is_list = is_slice or isinstance(node.left, ast.List | ast.ListComp)
        return (
            _idiom("add", node.left, node.right)
            if is_list and isinstance(node.op, ast.Add)
            else node
        )


def _rename_variables(node: Comprehension, suffix: str) -> None:
    """Give each variable of a comprehension a name that nothing else has.

    A rewritten loop reads variables from a lambda. Since 3.12, Python can confuse a
    comprehension's variable that a lambda reads with another variable of the same name.
    """
    stored = (each for loop in node.generators for each in ast.walk(loop.target))
    names = {n.id for n in stored if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    # The first iterable is worked out before any of the variables exists.
    for use in list(_uses(node, names, but=node.generators[0].iter)):
        use.id += suffix


def _uses(node: ast.AST, names: set[str], but: ast.AST) -> Iterator[ast.Name]:
    if node is but:
        return
    if isinstance(node, ast.Name) and node.id in names:
        yield node
    elif isinstance(node, ast.Lambda):
        own = {each.arg for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg)}
        yield from _uses(node.args, names, but)
        yield from _uses(node.body, names - own, but)
    else:
        for child in ast.iter_child_nodes(node):
            yield from _uses(child, names, but)
