"""Prove that an ordinal mechanism cannot be gamed, or get a counterexample that replays."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from auditor.api.bounds import bound
    from auditor.api.checks import check
    from auditor.api.diffs import diff
    from auditor.api.inspections import inspect
    from auditor.api.ratios import ratio
    from auditor.api.replays import replay
    from auditor.api.runs import run
    from auditor.api.shows import show
    from auditor.gating.gates import gate
    from auditor.gating.paper import reproduce
    from auditor.model.errors import UsageError
    from auditor.model.mechanism import mechanism
    from auditor.model.problem import Problem, Size
    from auditor.model.rankings import Profile, Ranking

__version__ = "0.1.0"

__all__ = [
    "Problem",
    "Profile",
    "Ranking",
    "Size",
    "UsageError",
    "bound",
    "check",
    "diff",
    "gate",
    "inspect",
    "mechanism",
    "ratio",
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
    "Size": "model.problem",
    "UsageError": "model.errors",
    "bound": "api.bounds",
    "check": "api.checks",
    "diff": "api.diffs",
    "gate": "gating.gates",
    "inspect": "api.inspections",
    "mechanism": "model.mechanism",
    "ratio": "api.ratios",
    "replay": "api.replays",
    "reproduce": "gating.paper",
    "run": "api.runs",
    "show": "api.shows",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("mechanisms", "strategies", "testing"):
            return import_module(f"auditor.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'auditor' has no attribute {name!r}")
        return getattr(import_module(f"auditor.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
