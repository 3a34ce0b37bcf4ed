"""Prove that a mechanism cannot be gamed, or get a counterexample that replays."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from auditor.api.audits import audit
    from auditor.api.bounds import bound
    from auditor.api.checks import check
    from auditor.api.designs import design
    from auditor.api.diffs import diff
    from auditor.api.inspections import inspect
    from auditor.api.mixes import mix
    from auditor.api.ratios import ratio
    from auditor.api.reads import read
    from auditor.api.replays import replay
    from auditor.api.runs import run
    from auditor.api.shows import show
    from auditor.ci.gates import gate
    from auditor.ci.paper import reproduce
    from auditor.model.errors import UsageError
    from auditor.model.problem import Problem, Size, abilities
    from auditor.model.rankings import Profile, Ranking
    from auditor.runtime.mechanism import mechanism
    from auditor.verdicts.results import Report, Result, Verdict

__version__ = "0.3.0"

__all__ = [
    "Problem",
    "Profile",
    "Ranking",
    "Report",
    "Result",
    "Size",
    "UsageError",
    "Verdict",
    "abilities",
    "audit",
    "bound",
    "check",
    "design",
    "diff",
    "gate",
    "inspect",
    "mechanism",
    "mix",
    "ratio",
    "read",
    "replay",
    "reproduce",
    "run",
    "show",
]

# Each name is imported on first use, which keeps `auditor --help` and a rule's own file quick.
_HOMES = {
    "Problem": "model.problem",
    "Profile": "model.rankings",
    "Ranking": "model.rankings",
    "Report": "verdicts.results",
    "Result": "verdicts.results",
    "Size": "model.problem",
    "Verdict": "verdicts.results",
    "UsageError": "model.errors",
    "abilities": "model.problem",
    "audit": "api.audits",
    "bound": "api.bounds",
    "check": "api.checks",
    "design": "api.designs",
    "diff": "api.diffs",
    "gate": "ci.gates",
    "inspect": "api.inspections",
    "mechanism": "runtime.mechanism",
    "mix": "api.mixes",
    "ratio": "api.ratios",
    "read": "api.reads",
    "replay": "api.replays",
    "reproduce": "ci.paper",
    "run": "api.runs",
    "show": "api.shows",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("mechanisms", "strategies", "testing"):
            return import_module(f"auditor.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'auditor' has no attribute {name!r}")
        found = getattr(import_module(f"auditor.{_HOMES[name]}"), name)
        if _HOMES[name].startswith(("api.", "ci.")) and _is_in_kernel():
            return import_module("auditor.api.watching").in_notebook(found)
        return found


def _is_in_kernel() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def __dir__() -> list[str]:
    return __all__
