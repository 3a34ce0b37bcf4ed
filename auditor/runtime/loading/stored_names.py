"""Which code a stored file may have loaded. The file may come from anyone, and is only data."""

import ast
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

from auditor.model.errors import UsageError
from auditor.runtime.loading.project import vouched_for
from auditor.runtime.loading.references import catalog, mixed_parts, resolve, split
from auditor.runtime.loading.roots import project_roots
from auditor.runtime.source import is_library, place
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import announce

_INSTALLED = {"site-packages", "dist-packages", "node_modules", "__pypackages__"}
_IN_AN_ENVIRONMENT = ("pyvenv.cfg", "conda-meta")
_SCRIPT_TESTS = ("__name__ == '__main__'", "'__main__' == __name__")


def named_in_file(
    reference: str, problem: str, option: str = "--mechanism", seconds: float = 60
) -> Subject:
    """The mechanism, if it is `permitted` or the gate's settings have a check of it."""
    where, _ = split(reference)
    elsewhere = _objection(reference) or (where.endswith(".py") and not os.path.isfile(where))
    if elsewhere and (subject := vouched_for(reference, seconds)) is not None:
        return subject
    return resolve(permitted(reference, option), seconds=seconds, assumed=problem)


def permitted(reference: str, option: str | None) -> str:
    """The reference, once the user has been told that it will be loaded. `option` replaces it."""
    refuse_unsafe([reference], option)
    if reference not in catalog() and os.path.isfile(split(reference)[0]):
        announce(f"loading {reference}, which the stored file names")
    return reference


def refuse_unsafe(references: Iterable[str], option: str | None) -> None:
    for reference in references:
        if why := _objection(reference):
            advice = f"; say what to run with {option}" if option else ""
            raise UsageError(f"it names {reference!r:.80}, {why}{advice}")


def rules_in(reference: str) -> list[str]:
    return [part for _, part in mixed_parts(reference)] or [reference]


def is_safe(reference: str) -> bool:
    return not any(map(_objection, rules_in(reference)))


def _objection(reference: str) -> str | None:
    where, name = split(reference)
    if reference in catalog():
        return None
    is_file = where.endswith(".py") and where.isprintable() and not mixed_parts(reference)
    if not (is_file and (real := Path(os.path.realpath(where))).is_relative_to(Path.cwd())):
        return "which is not in the catalog, a .py file under this folder or in the gate's settings"
    below = real.relative_to(Path.cwd())
    if any(part.startswith(".") and part != ".." for part in (*below.parts, *Path(where).parts)):
        return "which is hidden, or in a hidden folder"
    marks = (folder / mark for folder in below.parents[:-1] for mark in _IN_AN_ENVIRONMENT)
    if _INSTALLED & set(below.parts) or is_library(str(real)) or any(map(os.path.exists, marks)):
        return "which is part of a Python environment"
    if name is None:
        return "and no name in that file"
    try:
        if os.path.isfile(real) and not _binds(real, name, set()):
            return f"but the source of {where} defines no {name.partition('.')[0]!r:.40}"
    except SyntaxError as error:
        at = place(error.filename or where, error.lineno)
        return f"but {at}: the file does not load: {type(error).__name__}: {error.msg}"
    except (OSError, ValueError, RecursionError, MemoryError):
        return "whose source cannot be read"
    return None


def _binds(file: Path, dotted: str, seen: set[Path]) -> bool:
    """Whether an import of the file would define the name, to judge by its source alone."""
    name, dot, _ = dotted.partition(".")
    seen.add(file)
    with warnings.catch_warnings(action="ignore"):
        tree = ast.parse(file.read_bytes(), str(file))
    for node in _run_on_import(tree.body):
        match node:
            case ast.FunctionDef() | ast.ClassDef() if node.name == name:
                return True
            case ast.Name(ctx=ast.Store()) if node.id == name:
                return True
            case ast.ImportFrom(names=[ast.alias(name="*")]):
                sources = (each for each in _sources(node, file) if each not in seen)
                if any(each.is_file() and _binds(each, dotted, seen) for each in sources):
                    return True
            # A module is no function, though it may hold one.
            case ast.ImportFrom() | ast.Import() if dot or isinstance(node, ast.ImportFrom):
                if any(name == (each.asname or each.name).split(".")[0] for each in node.names):
                    return True
    return False


def _run_on_import(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    for node in nodes:
        yield node
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                pass
            case ast.Lambda() | ast.comprehension():
                pass
            case ast.If() if ast.unparse(node.test) in _SCRIPT_TESTS:
                yield from _run_on_import(node.orelse)
            case _:
                yield from _run_on_import(ast.iter_child_nodes(node))


def _sources(imported: ast.ImportFrom, file: Path) -> Iterator[Path]:
    """Where in the project the module of an import may be."""
    level, parts = imported.level, (imported.module or "").split(".")
    anywhere = [*file.parents[: len(parts) + 1], *map(Path, project_roots(file.parent))]
    for folder in file.parents[level - 1 : level] if level else anywhere:
        yield from (Path(f"{folder.joinpath(*parts)}.py"), folder.joinpath(*parts, "__init__.py"))
