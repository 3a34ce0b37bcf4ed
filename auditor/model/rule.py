"""A mechanism at one size, and the only place that calls it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from auditor.model.calls import Call, Outcome
from auditor.model.draws import Draws, FixedDraws, draws_of, numbers_used
from auditor.model.errors import Fault
from auditor.model.home import Home
from auditor.model.lines import line_that_changes, raising_line
from auditor.model.market import Market
from auditor.model.params import as_argument
from auditor.model.problems import PROBLEMS
from auditor.model.rankings import Ranking
from auditor.model.subject import Subject
from auditor.model.watch import WATCH


class Rule:
    def __init__(self, subject: Subject, market: Market) -> None:
        self.subject = subject
        self.market = market
        self.reference = subject.reference
        self.source = subject.source
        self.takes_rng = subject.takes_rng
        self.uses_seed = subject.uses_seed
        self._function = subject.mechanism._function
        self._home = subject.home
        self._own_problem = market.problem is not PROBLEMS.get(market.problem.name)
        named = subject.mechanism._parameters
        self._arguments: dict[str, Any] = dict(market.size.params)
        self._has_lists = tuple in map(type, self._arguments.values())
        if "k" in named and market.size.k is not None:
            self._arguments["k"] = market.size.k
        if "seed" in named:
            self._arguments["seed"] = 0
        # An undecorated function that looks at types was written for exact lists.
        bare = (
            not subject.decorated
            and self.source.inspects_types
            and not {"top", "prefers"} & self.source.names
        )
        self.ranking: type[list[int]] = list if bare else Ranking

    def invoke(
        self, prefs: list[Any], rng: Draws | None, seed: int | None, describe: Callable[[], Call]
    ) -> Outcome:
        """Call the function on prepared arguments. `describe` gives the input, for a fault."""
        arguments = self._arguments
        if self._has_lists:
            arguments = {name: as_argument(value) for name, value in arguments.items()}
        if self.takes_rng:
            arguments = {**arguments, "rng": rng}
        if self.uses_seed:
            arguments = {**arguments, "seed": seed or 0}
        if self._home is not Home.active and self._home is not None:
            self._home.move_in()
        if self.source.generators and WATCH.entropy:
            WATCH.entropy.watch(self.source.generators)
        WATCH.current = self, describe
        if WATCH.announce:
            WATCH.announce()
        ticks = WATCH.ticks
        ticks[0] += 1
        returned = False
        try:
            value = self._function(prefs, **arguments)
            returned = True
            # A generator runs only now, so reading the outcome is part of the call.
            outcome = self.market.problem.outcome(value, self.market.size)
        except BaseException as error:
            raise self._fault(error, returned, describe()) from None
        finally:
            ticks[0] += 1
            WATCH.current = None
        if self._own_problem:
            self.market.vet(outcome)
        return outcome

    def _fault(self, error: BaseException, returned: bool, call: Call) -> Fault:
        where = raising_line(self.source, error)
        text = " ".join(str(error).split())[:300]
        if returned and (where is None or _raised_by_problem(error, self.market)):
            return Fault("invalid", f"it returned an invalid outcome: {text}", self.reference, call)
        if isinstance(error, SystemExit):
            message = f"it called sys.exit({text})"
        elif isinstance(error, RecursionError):
            message = "it recursed too deeply (RecursionError)"
        elif isinstance(error, AttributeError) and isinstance(error.obj, Draws):
            message = (
                f"it uses rng.{error.name}, but `rng` is a random.Random; numpy takes a `seed`"
            )
        else:
            text += "; parameters are exact, so use float() on them" * ("Fraction" in text)
            message = f"it raised {type(error).__name__}: {text}".removesuffix(": ")
        return Fault("crash", message, self.reference, call, where)

    def lists(self, call: Call) -> list[list[int]]:
        return [self.ranking(ranking) for ranking in call.profile]

    def _plainly(self, call: Call, rng: FixedDraws | None = None) -> Outcome:
        return self.invoke(self.lists(call), rng or draws_of(call), call.seed, lambda: call)

    def call(self, call: Call) -> Outcome:
        """The outcome on plain lists. Raises `Fault`."""
        try:
            outcome = self._plainly(call)
        except Fault as fault:
            if fault.cause == "invalid":
                fault.where = line_that_changes(self.source, lambda: self._plainly(call))
            self.vet_entropy(lambda: call)
            raise
        self.vet_entropy(lambda: call)
        WATCH.offer(self.reference, call, outcome)
        return outcome

    def spelled_out(self, *calls: Call) -> Call:
        """The first call, listing exactly the draws that the longest of these runs makes."""
        draws = []
        for call in calls:
            self._plainly(call, rng := draws_of(call))
            draws.append(numbers_used(rng))
        return replace(calls[0], draws=max(draws, key=len))

    def vet_entropy(self, describe: Callable[[], Call]) -> None:
        """Raise `Fault` if the call just made drew on randomness that it was not given."""
        entropy = WATCH.entropy
        if entropy is None or not entropy.touched():
            return
        call = describe()

        def again() -> Outcome:
            try:
                return self._plainly(call)
            except Fault as fault:
                return fault.message

        if used := entropy.source_used_by(again):
            where = line_that_changes(self.source, again, lambda: entropy.state()[used])
            entropy.reset()
            name, _ = entropy.state()[used]
            message = f"it is not deterministic: it draws from {name}; take an `rng` parameter"
            raise Fault("entropy", message, self.reference, call, where) from None


def _raised_by_problem(error: BaseException, market: Market) -> bool:
    """Whether a user's own problem raised this, rather than a generator that it was reading."""
    step = error.__traceback__
    while step and step.tb_next:
        step = step.tb_next
    return step is not None and step.tb_frame.f_locals.get("self") is market.problem
