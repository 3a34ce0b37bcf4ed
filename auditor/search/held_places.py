"""Which of a function's variables may hold a lazy place, as in `place = ranking.index(x)`."""

import ast
from collections.abc import Callable, Iterator

from auditor.search.loop_tests import Scope, names_in, uses_reflection

_INNER = Scope | ast.ClassDef | ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp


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


def place_variables(scope: Scope, is_place: Callable[[ast.expr], bool]) -> set[str]:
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
