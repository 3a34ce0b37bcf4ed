"""Giving each variable of a comprehension a name that nothing else has.

A rewritten loop reads variables from a lambda. Since 3.12, Python can confuse a comprehension's
variable that a lambda reads with another variable of the same name.
"""

import ast
from collections.abc import Iterator

Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def rename_variables(node: Comprehension, suffix: str) -> None:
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
