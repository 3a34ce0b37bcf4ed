"""What a function's syntax tree shows about it.

That is which passes of a loop do nothing, and which variables may hold a lazy place, as in
`place = ranking.index(x)`.
"""

import ast
import copy
from collections.abc import Callable, Iterator

from auditor.runtime.source import REFLECTION

FunctionNode = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda

_INNER = FunctionNode | ast.ClassDef | ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp
_MOST_BRANCHES = 8
# None of these has an effect when it is applied to numbers, text and built-in containers of them.
_PURE = (
    *(ast.Name, ast.Constant, ast.Tuple, ast.Subscript, ast.Load, ast.Compare, ast.cmpop),
    *(ast.BoolOp, ast.boolop, ast.UnaryOp, ast.unaryop, ast.BinOp, ast.Add, ast.Sub, ast.Mod),
)
_YES, _NO = ast.Constant(True), ast.Constant(False)


def names_in(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def loop_test(body: list[ast.stmt]) -> ast.expr | None:
    """A pure expression that is false only if a pass through `body` would do nothing."""
    test = _acts(body, _MOST_BRANCHES)
    return None if test in (_YES, _NO) else copy.deepcopy(test)


def _acts(body: list[ast.stmt], branches: int) -> ast.expr:
    if not body or isinstance(body[0], ast.Continue):
        return _NO
    first, *rest = body
    if isinstance(first, ast.Pass):
        return _acts(rest, branches)
    if not isinstance(first, ast.If) or not branches:
        return _YES
    yes, no = (_acts([*side, *rest], branches - 1) for side in (first.body, first.orelse))
    return _branch(first.test, yes, no)


def _branch(test: ast.expr, yes: ast.expr, no: ast.expr) -> ast.expr:
    """`yes if test else no`, or true as soon as a part of `test` that is not pure is reached."""
    if yes is _YES and no is _YES:
        return _YES
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        return _branch(test.operand, no, yes)
    if not isinstance(test, ast.BoolOp):
        return ast.IfExp(test, yes, no) if all(map(_is_pure, ast.walk(test))) else _YES
    for part in reversed(test.values):
        if isinstance(test.op, ast.And):
            yes = _branch(part, yes, no)
        else:
            no = _branch(part, yes, no)
    return yes if isinstance(test.op, ast.And) else no


def _is_pure(node: ast.AST) -> bool:
    if isinstance(node, ast.Compare):
        # The test is tried on stand-ins for values that are not plain, which only `is` could tell.
        sides = zip(node.ops, node.comparators, strict=True)
        identical = (right for op, right in sides if isinstance(op, ast.Is | ast.IsNot))
        return all(isinstance(each, ast.Constant) and each.value is None for each in identical)
    return isinstance(node, _PURE)


def uses_reflection(scope: ast.AST) -> bool:
    """Whether it might read its variables without naming them."""
    return any(getattr(n, "id", getattr(n, "attr", None)) in REFLECTION for n in ast.walk(scope))


def outlives(loop: ast.For, scope: FunctionNode) -> bool:
    """Whether anything might read the value that a skipped pass would give the loop's variable."""
    [name, *_] = names_in(loop.target) or [""]
    declared = (node for node in ast.walk(scope) if isinstance(node, ast.Global | ast.Nonlocal))
    if uses_reflection(scope) or any(name in node.names for node in declared):
        return True
    return any(_reads(child, name, loop, bound=False) for child in ast.iter_child_nodes(scope))


def _reads(node: ast.AST, name: str, loop: ast.For, bound: bool) -> bool:
    """Whether `node` uses the variable other than in a loop that has just set it (`bound`)."""
    if isinstance(node, ast.Name):
        return node.id == name and not bound
    if isinstance(node, ast.For) and getattr(node.target, "id", None) == name:
        if node is loop and bound:  # the loop around it goes on with the same variable
            return True
        outside = any(_reads(each, name, loop, bound) for each in (node.iter, *node.orelse))
        return outside or any(_reads(each, name, loop, True) for each in node.body)
    if isinstance(node, FunctionNode | ast.GeneratorExp):  # it may run at any later time
        bound = False
    return any(_reads(child, name, loop, bound) for child in _in_scope(node, name))


def _in_scope(node: ast.AST, name: str) -> Iterator[ast.AST]:
    """The node's children, but for those of a lambda or comprehension that has its own `name`."""
    if isinstance(node, ast.Lambda) and name in (each.arg for each in node.args.args):
        return iter([node.args])
    loops: list[ast.comprehension] = getattr(node, "generators", [])
    if any(name in names_in(loop.target) for loop in loops):
        return iter([loops[0].iter])
    return ast.iter_child_nodes(node)


def assignments(node: ast.Assign) -> Iterator[tuple[str, ast.expr]]:
    """Each name with the expression that gives its value, in `a = x` and in `a, b = x, y`."""
    [target, *others], pairs = node.targets, [(node.targets[0], node.value)]
    if isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple):
        parts = [*target.elts, *node.value.elts]
        is_simple = len(parts) == 2 * len(target.elts) and ast.Starred not in map(type, parts)
        pairs = list(zip(target.elts, node.value.elts, strict=True)) if is_simple else []
    for name, value in pairs:
        if isinstance(name, ast.Name) and not others:
            yield name.id, value


def place_variables(scope: FunctionNode, is_place: Callable[[ast.expr], bool]) -> set[str]:
    """Those that are given a place, and that nothing can read but the function's own code."""
    if uses_reflection(scope):
        return set()
    shared, given = set(), list[tuple[str, ast.expr]]()
    pending = list(ast.iter_child_nodes(scope))
    for node in pending:
        if isinstance(node, _INNER):
            shared |= names_in(node)
        else:
            pending += ast.iter_child_nodes(node)
            given += assignments(node) if isinstance(node, ast.Assign) else ()
    for node in ast.walk(scope):
        if isinstance(node, ast.Global | ast.Nonlocal):
            shared.update(node.names)
        elif isinstance(node, ast.AugAssign):
            shared |= names_in(node.target)
    direct = {name for name, value in given if is_place(value)} - shared
    return (direct | {name for name, value in given if getattr(value, "id", "") in direct}) - shared
