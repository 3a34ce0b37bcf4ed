"""Planting each bug of `planted` in a copy of the source, to see that the soak catches it."""

import ast
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from soak.planted import BUGS
from soak.programs import generate
from soak.trial import Disagreement, trial

ROOT = Path(__file__).parents[2]
_MOST_PROGRAMS = 1_000

# The copy must win over an installed auditor, however that was installed.
_SCRIPT = """
import importlib.machinery, sys
sys.meta_path.insert(0, importlib.machinery.PathFinder)
sys.path[:0] = sys.argv[1:3]
import auditor, soak.bugs
assert auditor.__file__.startswith(sys.argv[1])
soak.bugs.print_first_disagreement(sys.argv[3])
"""


@cache
def _expressions(file):
    return [node for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, ast.expr)]


def with_bug(bug):
    """The file that the bug belongs in, and its content with the bug.

    The place is found in the syntax trees of a whole folder. So the code may be formatted afresh,
    moved to another function or file, or edited in all but that one expression.
    """
    right = ast.parse(bug.right, mode="eval").body
    places = [
        (file, node)
        for file in sorted((ROOT / "auditor" / bug.folder).glob("*.py"))
        for node in _expressions(file)
        if type(node) is type(right) and ast.dump(node) == ast.dump(right)
    ]
    assert len(places) == 1, f"{bug.folder} has {bug.right!r} {len(places)} times; see planted.py"
    [(file, node)] = places
    lines = file.read_bytes().splitlines(keepends=True)
    before = [*lines[: node.lineno - 1], lines[node.lineno - 1][: node.col_offset]]
    after = [lines[node.end_lineno - 1][node.end_col_offset :], *lines[node.end_lineno :]]
    wrong = bug.wrong.replace("...", f"({bug.right})")
    return file.relative_to(ROOT), b"".join([*before, f"({wrong})".encode(), *after])


def print_first_disagreement(name):
    """This runs on the copy with the bug."""
    [bug] = [bug for bug in BUGS if bug.name == name]
    seeds = (seed for seed in range(bug.seed, 10**9) if bug.suits(generate(seed)))
    for _, seed in zip(range(_MOST_PROGRAMS), seeds, strict=False):
        try:
            trial(seed, bug.verb, bug.route)
        except Disagreement as error:
            print(seed, error)
            return
        except Exception:  # no catch: it shows a bug that is crude, and not a soak that is keen
            continue


def _output_with(bug):
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT / "auditor", Path(folder, "auditor"))
        shutil.copytree(ROOT / "mechanisms", copy / "mechanisms")
        file, content = with_bug(bug)
        Path(folder, file).write_bytes(content)
        command = [sys.executable, "-c", _SCRIPT, folder, str(ROOT / "tests"), bug.name]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.strip()


def catch_all(names, jobs):
    """The exit status: 0 if each bug is caught. `names` picks some of them."""
    if unknown := set(names) - {bug.name for bug in BUGS}:
        sys.exit(f"no planted bug is named {min(unknown)}")
    bugs, missed = [bug for bug in BUGS if not names or bug.name in names], 0
    with ThreadPoolExecutor(jobs) as pool:
        for bug, output in zip(bugs, pool.map(_output_with, bugs), strict=True):
            seed, _, error = output.partition(" ")
            if error:
                trial(
                    int(seed), bug.verb, bug.route
                )  # without the bug, the same program must agree
            missed += not error
            print(f"caught  {bug.name}: {error}" if error else f"MISSED  {bug.name}", flush=True)
    print(f"{len(bugs) - missed} of {len(bugs)} planted bugs were caught")
    return int(missed > 0)
