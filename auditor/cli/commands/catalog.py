"""The command that lists the catalog."""

import json
from typing import Any

from auditor.cli import options as o
from auditor.cli.output import say


def list_catalog(as_json: o.Json = False) -> None:
    """Show the catalog, with what is claimed of each mechanism."""
    from auditor.report.text import columns
    from auditor.runtime.loading.references import catalog

    entries = [
        {
            "name": name,
            "problem": mech.problem.name,
            "truthful": _claim(mech.truthful),
            "ratio": _claim(mech.ratio),
            "measure": mech.measure,
            "summary": _first_line(mech),
        }
        for name, mech in catalog().items()
    ]
    if as_json:
        say(json.dumps({"mechanisms": entries}, indent=2))
        return
    keys = ["name", "problem", "truthful", "ratio"]
    rows = [[_cell(entry[key]) for key in keys] for entry in entries]
    for row, entry in zip(rows, entries, strict=True):
        row[-1] += "" if entry["measure"] == "welfare" else f", for {entry['measure']}"
    say("\n".join(columns([keys, *rows], gap=2)))
    say("\nThese are the authors' claims. `auditor check NAME` and `auditor ratio NAME` test them.")


def _first_line(described: object) -> str:
    return (described.__doc__ or "").strip().partition("\n")[0]


def _claim(claim: Any) -> bool | int | str | None:
    """A claim that depends on the size is described by its docstring."""
    if callable(claim):
        summary = _first_line(claim).rstrip(".") or "Depends on the size"
        return summary[0].lower() + summary[1:]
    return claim if claim is None or isinstance(claim, int) else str(claim)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else str(value)
