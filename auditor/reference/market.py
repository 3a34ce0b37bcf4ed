"""A problem at one size with one kind of report: its profiles, and each agent's share."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from auditor.model.problem import Problem, Size
from auditor.reference.listing import orders, product
from auditor.reference.problems import Definition, Outcome, define
from auditor.reference.reports import Report, all_reports, argument

#: An agent's chance of each option, by the option's number; or a difference of two such.
Share = tuple[Fraction | int, ...]


class Profile(NamedTuple):
    reports: tuple[Report, ...]
    priorities: tuple[tuple[int, ...], ...] = ()
    capacities: tuple[int, ...] = ()


class Market:
    def __init__(
        self,
        problem: str | Problem,
        n: int,
        k: int | None = None,
        reports: str | None = None,
        params: Mapping[str, Any] | None = None,
    ) -> None:
        self.problem, self.n, self.k, self.params = problem, n, k, dict(params or {})
        self.kind = reports or ("short" if problem == "school-choice" else "strict")
        if isinstance(problem, str):
            self.definition = define(problem, n, k, self.params)
        else:
            self.definition = _users_own(problem, Size(n, k, self.params))
        self.options = self.definition.options
        self.width = 1 + max(map(max, self.options))
        top = self.params.get("top", 2)
        self.reports = [all_reports(self.kind, options, top) for options in self.options]

    def profiles(self) -> Iterator[Profile]:
        priorities: Any = [()]
        capacities: Any = [()]
        if self.problem == "school-choice":
            priorities = product([orders(range(self.n))] * self.width)
            capacities = product([range(1, self.params.get("seats", 2) + 1)] * self.width)
            if "priorities" in self.params:
                priorities = [tuple(map(tuple, self.params["priorities"]))]
            if "capacities" in self.params:
                capacities = [tuple(self.params["capacities"])]
        return map(Profile._make, product([product(self.reports), priorities, capacities]))

    def prefs(self, profile: Profile) -> list[Any]:
        return [argument(self.kind, report) for report in profile.reports]

    def keywords(self, profile: Profile) -> dict[str, Any]:
        """Fresh copies of all else that a function may name."""
        found = self.params | {"k": self.k}
        if self.problem == "committee":
            found.setdefault("size", 2)
        if self.kind == "scores":
            found.setdefault("top", 2)
        if self.problem == "school-choice":
            found["priorities"] = [argument("strict", order) for order in profile.priorities]
            found["capacities"] = list(profile.capacities)
        return found

    def outcomes(self, profile: Profile) -> list[Outcome]:
        """All that are valid. A user's own problem may list fewer."""
        return [each for each in self.definition.outcomes if _seated(each, profile)]

    def read(self, returned: Any, profile: Profile) -> Outcome:
        outcome = self.definition.read(returned)
        listed = not isinstance(self.problem, str) or outcome in self.definition.outcomes
        if not listed or not _seated(outcome, profile):
            raise ValueError(f"{returned!r} is not a valid outcome on {profile}")
        return outcome

    def shares(self, outcome: Outcome) -> tuple[Share, ...]:
        edges = set(self.definition.edges(outcome))
        if not self.definition.has_items:
            edges |= {(b, a) for a, b in edges}
        everything = range(self.width)
        return tuple(tuple(int((a, o) in edges) for o in everything) for a in range(self.n))


def minus(new: Share, old: Share) -> Share:
    return tuple(a - b for a, b in zip(new, old, strict=True))


def _seated(outcome: Outcome, profile: Profile) -> bool:
    return all(outcome.count(school) <= seats for school, seats in enumerate(profile.capacities))


def _users_own(problem: Problem, size: Size) -> Definition:
    return Definition(
        [sorted(problem.options(agent, size)) for agent in range(size.n)],
        problem.items(size) > 0,
        lambda returned: problem.outcome(returned, size),
        [problem.outcome(outcome, size) for outcome in problem.outcomes(size)],
        lambda outcome: problem.edges(outcome, size),
    )
