"""A user's own property: a function `name(prefs, outcome)` that must be true.

It may also take `rule`, and ask what the rule gives on other profiles.
"""

import copy
from collections.abc import Callable, Iterator
from pathlib import Path

from auditor.claims.properties.base import Property
from auditor.claims.properties.calling import Calling
from auditor.claims.properties.case import Case
from auditor.evidence.kinds import Finding
from auditor.model.errors import UsageError, described
from auditor.model.market import Market
from auditor.model.problem import Problem
from auditor.model.purpose import is_no_answer
from auditor.question import Question
from auditor.runtime.lines import raising_line
from auditor.runtime.loading.references import resolve
from auditor.runtime.subject import Subject


class Predicate:
    """It is loaded as a mechanism is, since it too takes the profile first."""

    def __init__(
        self, named: str | Callable[..., object], problem: Problem, seconds: float, folder: Path
    ) -> None:
        self.subject = resolve(named, problem, folder=folder, seconds=seconds)
        self.name = self.subject.reference
        if not self.subject.mechanism._parameters:
            raise UsageError(f"the property {self.name} must take the profile and the outcome")


class UserPredicate(Property):
    compares_values = False
    needs_equality = False
    subject: Subject

    def __init__(
        self, predicate: Predicate, question: Question, market: Market, has_draws: bool
    ) -> None:
        self.name, self.subject = predicate.name, predicate.subject
        self.holds, self.breaks = f"satisfies {self.name}", f"does not satisfy {self.name}"
        self.meaning = f"{self.name} is true of every outcome"
        _, *self._named = self.subject.mechanism._parameters
        takes_it = "rule" in self._named and self.subject.mechanism._lacks_default("rule")
        self.calls_the_rule = takes_it and "rule" not in market.size.params
        self.reads_orders = not set(market.inputs).isdisjoint(self._named)
        super().__init__(question, market, has_draws)

    def why_it_does_not_apply(self) -> str | None:
        if self.calls_the_rule and self.is_random:
            why = "makes draws" if self.has_draws else f"returns {self.market.returns.noun}"
            return f"{self.name} takes `rule`, which must give one outcome, but this rule {why}"
        known = ["k", "rule", *self.market.inputs, *self.market.size.params]
        for name in self._named:
            if name not in known and self.subject.mechanism._lacks_default(name):
                return f"the property {self.name} takes {name}; it may name {', '.join(known)}"
        return super().why_it_does_not_apply()

    def failures(self, case: Case) -> Iterator[Finding]:
        # It may change what it is given, and the same entries serve the next outcome.
        market, entries = self.market, copy.deepcopy(list(case.entries))
        given = {name: fact for name, fact in market.facts(market.size).items() if name != "n"}
        given |= {name: entries[where] for name, where in market.inputs.items()}
        rule = Calling(self, case) if self.calls_the_rule else None
        given |= {"rule": rule} if rule else {}
        arguments = {name: given[name] for name in self._named if name in given}
        try:
            answer = self.subject.mechanism._function(
                entries[: market.n], case.outcome, **arguments
            )
            holds = None if is_no_answer(answer) else bool(answer)
        except (Exception, SystemExit) as error:
            where = raising_line(self.subject.source, error) or self.name
            raise UsageError(f"{where}: the property raised {described(error)}") from None
        finally:  # what went wrong in the rule is the rule's, even if the property catches it
            if rule and rule.trouble:
                raise rule.trouble
        if holds is None:
            raise UsageError(
                f"the property {self.name} must return True or False, not {answer!r:.40}"
            )
        if not holds:
            sentence = f"{self.name} is false of this outcome: {case.outcome_text(case.outcome)}."
            yield Finding(
                (sentence,),
                {"outcome": case.named(case.outcome)},
                compared=rule.compared() if rule else (),
            )
