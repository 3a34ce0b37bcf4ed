"""A rule that was found, as the text of a Python file. That very text is what `check` proves."""

import json
import os
from pathlib import Path
from typing import Any

from auditor.claims.registry import built_in_name
from auditor.claims.specification import Specification
from auditor.designs.search import Table
from auditor.model.calls import Rankings
from auditor.model.errors import UsageError
from auditor.model.market import Market
from auditor.model.params import as_argument
from auditor.model.problems import is_built_in
from auditor.runtime.loading.references import split
from auditor.runtime.mechanism import Mechanism

FIRST_LINE = "# Written by auditor design.\n"

_TEXT = '''
SIZES = {sizes}
PARAMETERS = {params}


def covered(n, k, **given):
    """The size is {sizes_text}."""
    return (n, k) in SIZES and all(given.get(name) == PARAMETERS[name] for name in PARAMETERS)


@mechanism(PROBLEM, reports="{reports}", requires=covered{claims})
def rule({signature}):
{body}'''

_IMPORT = """\
FOLDER = Path(__file__).resolve().parent / {folder!r}
sys.path.append(str(FOLDER))
{target} = {names}[{name!r}]
"""
_OWN_PROBLEM = 'PROBLEM = NAMED.problem if hasattr(NAMED, "__wrapped__") else NAMED'

_LOOK_UP = '''\
    given = str({key})
    if given not in TABLE:
        raise ValueError(f"the rule is a table of {kind}, and it has no line for {{given}}")
    return json.loads(TABLE[given])


# Each line has {parts}, and then the outcome.
LINES = """\\
{lines}
"""
TABLE = dict(line.split(" -> ") for line in LINES.splitlines())
'''


class RuleFile:
    def __init__(self, wanted: Specification, rule: Table | Mechanism[Any]) -> None:
        """`rule` is a table, or a mechanism of the catalog."""
        market = self._market = wanted.main
        markets = list(wanted.claims)
        if isinstance(rule, Table):
            markets = list(dict.fromkeys([*markets, *map(wanted.market_of, rule.outcomes)]))
            self._imports, body = "import json\n", _look_up(wanted, rule)
        else:
            self._imports, body = "", _call(market, rule)
        # A decorator claims a property at every size of its rule, and for all the agents.
        asked = wanted.claims[market] if len(markets) == len(wanted.claims) else []
        claimed = [c.name for c in asked if built_in_name(c.name) and c.question.liars is None]
        others = [name for name in claimed if name != "truthful"]
        claims = "" if "truthful" in claimed else ", truthful=None"
        claims += ", feasible=FEASIBLE" if market.feasible else ""
        params = {k: v for k, v in market.size.params.items() if k not in market.inputs}
        known = {*market.traits.defaults, *market.kind.defaults, *market.traits.reads}
        takes_defaults = is_built_in(market.problem)  # a user's problem never sees a default
        named = (f"{k}={v!r}" if k in known or takes_defaults else k for k, v in params.items())
        sizes = {(each.n, each.size.k) for each in markets}
        if 2 * (market.traits.implied_k(market.size) or 0) == market.n and market.size.k is None:
            sizes.add((market.n, market.n // 2))
        self._text = _TEXT.format(
            sizes=sorted(sizes, key=str),
            params=dict(market.size.params),
            sizes_text=json.dumps(", or ".join(each.size_text for each in markets))[1:-1],
            reports=market.kind.name,
            claims=claims + (f", properties={json.dumps(others)}" if others else ""),
            signature=", ".join(["prefs", "*", *market.inputs, "k=None", *named]),
            body=body,
        )
        self._imports += "from fractions import Fraction\n" if "Fraction(" in self._text else ""
        self._names = "mechanism" if isinstance(rule, Table) else "mechanism, mechanisms"

    def loaded(self) -> Mechanism[Any]:
        names: dict[str, Any] = {"__name__": "designed", "PROBLEM": self._market.problem}
        names["FEASIBLE"] = self._market.feasible and self._market.feasible.function
        exec(f"{self._imports}from auditor import {self._names}\n{self._text}", names)
        return names["rule"]  # type: ignore[no-any-return]

    def text(self, reference: str, path: Path) -> str:
        """The file, to be put at `path`. `reference` says where a user's own problem is defined."""
        market, problem = self._market, f"PROBLEM = {json.dumps(reference)}"
        taken = [_imported("FEASIBLE", market.feasible.name, path)] if market.feasible else []
        if not is_built_in(market.problem):
            taken, problem = [*taken, _imported("NAMED", reference, path)], _OWN_PROBLEM
        imports = self._imports + "".join(sorted({f"import {library}\n" for library, _ in taken}))
        imports += "import sys\nfrom pathlib import Path\n" if taken else ""
        problem = "".join(lines for _, lines in taken) + problem
        return f"{FIRST_LINE}{imports}\nfrom auditor import {self._names}\n\n{problem}{self._text}"


def _imported(target: str, reference: str, path: Path) -> tuple[str, str]:
    """The library, and the lines, by which a file at `path` sets `target` to `file.py:name`."""
    where, name = split(reference)
    file = Path(where).resolve()
    module, root = file.stem, file.parent
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        module, root = f"{root.name}.{module}", root.parent
    # A lone file is run by its path, since its name may be another module's.
    library, names = "runpy", f"runpy.run_path(str(FOLDER / {file.name!r}))"
    if root != file.parent:
        library, names = "importlib", f"vars(importlib.import_module({module!r}))"
    folder = os.path.relpath(root, path.resolve().parent)
    return library, _IMPORT.format(folder=folder, target=target, names=names, name=name)


def _look_up(wanted: Specification, table: Table) -> str:
    market = wanted.main
    reports = f"map({'sorted' if market.kind.is_set else 'list'}, prefs)"
    orders = market.problem.priority_inputs(market.size)
    inputs = (f"*map(list, {name})" if name in orders else f"*{name}" for name in market.inputs)
    key = f"sorted({reports})" if table.unordered else f"[{', '.join([f'*{reports}', *inputs])}]"

    def given(profile: Rankings) -> list[Any]:
        entries = wanted.market_of(profile).arguments(profile)
        plain = [sorted(each) if isinstance(each, frozenset) else each for each in entries]
        return sorted(plain) if table.unordered else plain

    lines = (
        f"{json.dumps(given(p))} -> {json.dumps(o)}" for p, o in sorted(table.outcomes.items())
    )
    parts = ", the ".join([f"the {'sorted ' if table.unordered else ''}reports", *market.inputs])
    return _LOOK_UP.format(key=key, kind=market.kind.plural, parts=parts, lines="\n".join(lines))


def _call(market: Market, rule: Mechanism[Any]) -> str:
    values = {name: repr(as_argument(value)) for name, value in market.size.stated.items()}
    values |= {name: name for name in market.inputs}
    given = (f"{name}={value}" for name, value in values.items() if name in rule._parameters)
    return f"    return mechanisms.{rule.__name__}({', '.join(['prefs', *given])})\n"


def check_target(path: Path) -> None:
    if path.suffix != ".py":
        raise UsageError(f"cannot write the rule to {path}: end its name in .py")
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if not file.read(100).startswith(FIRST_LINE.strip().encode()):
                raise UsageError(
                    f"{path} was not written by design, so it stays; name another file"
                )
