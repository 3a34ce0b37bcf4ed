"""The `@mechanism` decorator."""

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, Generic, TypeVar

from auditor.model.errors import UsageError, described, one_of
from auditor.model.exact import exact
from auditor.model.problem import Problem, Size
from auditor.model.problems import find_problem
from auditor.model.reports import REPORTS
from auditor.model.signatures import parameters_of
from auditor.model.traits import traits_of
from auditor.question import asked
from auditor.runtime.draws.rng import FixedDraws
from auditor.runtime.source import innermost

R = TypeVar("R", covariant=True)
StatedNumber = int | float | Fraction | str
TruthfulClaim = bool | Callable[..., bool | None] | None
RatioClaim = StatedNumber | Callable[..., StatedNumber | None] | None

_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class Mechanism(Generic[R]):
    """A function with its problem and its author's claims. Call it to run it."""

    __name__: str
    # An instance holds these only if they are given, so that a checkpoint of a rule that calls
    # this one is tied to the same values in every release.
    reports: str | None = None
    returns: str = "outcome"
    global_random: bool = False
    measure: str = "welfare"
    properties: tuple[str | Callable[..., object], ...] = ()
    feasible: Callable[..., object] | None = None
    #: The only kinds of report that it takes, if it says so.
    kinds: tuple[str, ...] = ()

    def __init__(
        self,
        function: Callable[..., R],
        problem: Problem,
        truthful: TruthfulClaim = None,
        ratio: RatioClaim = None,
        requires: Callable[..., bool] | None = None,
    ) -> None:
        self.__name__ = type(function).__name__
        functools.update_wrapper(self, function, updated=())
        self.problem = problem
        self.truthful = truthful
        self.ratio = ratio
        self.requires = requires
        self._function = function
        #: Every parameter after the profile, with its default or `inspect.Parameter.empty`.
        self._parameters, self._takes_any = _parameters(function, self.__name__)

    def __repr__(self) -> str:
        return f"<{self.problem.name} mechanism {self.__name__}>"

    def __call__(self, prefs: Iterable[Iterable[Any]], /, *args: Any, **params: Any) -> R:
        """Run on plain lists. The same `seed` gives the same outcome."""
        profile = list(map(REPORTS[self.reports or traits_of(self.problem).reports].accept, prefs))
        left = list(self._parameters)[len(args) :]
        seed = params.get("seed") if "seed" in self._parameters else params.pop("seed", None)
        if "rng" in left and "rng" not in params:
            params["rng"] = FixedDraws(seed=seed)
        if "seed" in left and self._lacks_default("seed"):
            params.setdefault("seed", None)
        if "k" in left and self._lacks_default("k") and traits_of(self.problem).k_is_a_cap:
            params.setdefault("k", len(profile) // 2)
        if traits_of(self.problem).has_schools:
            given = dict(zip(self._parameters, args, strict=False))
            for each in (each for each in (given, params) if type(each.get("priorities")) is list):
                each["priorities"] = list(map(REPORTS["strict"].accept, each["priorities"]))
            args = (*given.values(), *args[len(given) :])
        return self._function(profile, *args, **params)

    def _lacks_default(self, name: str) -> bool:
        return self._parameters[name] is inspect.Parameter.empty

    @property
    def _defaults(self) -> dict[str, Any]:
        return {k: v for k, v in self._parameters.items() if not self._lacks_default(k)}

    def _evaluate(self, what: str, size: Size, metric: bool = True) -> Any:
        """The attribute `what`, called with whichever facts it names if it is a function."""
        claim = getattr(self, what)
        if not callable(claim):
            return claim
        facts = self._defaults | dict(size.params) | {"n": size.n, "k": size.k, "metric": metric}
        try:
            named = parameters_of(claim)
            if any(p.kind is p.VAR_KEYWORD for p in named.values()):
                return claim(**facts)
            return claim(**{name: facts[name] for name in named if name in facts})
        except Exception as error:
            raise UsageError(
                f"`{what}` of {self.__name__} failed at n={size.n}: {described(error)}"
            ) from error


def declared_truthful(mech: Mechanism[Any], size: Size, metric: bool = True) -> bool | None:
    claim = mech._evaluate("truthful", size, metric)
    return None if claim is None else bool(claim)


def declared_ratio(mech: Mechanism[Any], size: Size, metric: bool = True) -> Fraction | None:
    claim = mech._evaluate("ratio", size, metric)
    return None if claim is None else exact(claim, f"the ratio of {mech.__name__}")


def _parameters(function: Callable[..., Any], name: str) -> tuple[dict[str, Any], bool]:
    try:
        listed = list(parameters_of(function).values())
    except (TypeError, ValueError):
        raise UsageError(f"{function!r:.60} is not a function that can be audited") from None
    if not listed or listed[0].kind in (listed[0].KEYWORD_ONLY, listed[0].VAR_KEYWORD):
        raise UsageError(f"{name} must take the profile as its first argument")
    for parameter in listed[1:]:
        if parameter.kind is parameter.POSITIONAL_ONLY:
            raise UsageError(f"{name} must accept {parameter.name} by keyword")
    named = {p.name: p.default for p in listed[1:] if p.kind in _NAMED}
    if any(p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL) for p in listed):
        for hidden in sorted({"k", "rng", "seed"} & _mentioned(function) - named.keys()):
            # It would run with its default, and the verdict would claim more than that.
            raise UsageError(
                f"{name} hides its parameter {hidden} behind * or **; name it in the signature, "
                "or give the wrapper functools.wraps"
            )
    return named, any(p.kind is p.VAR_KEYWORD for p in listed)


def _mentioned(function: Callable[..., Any]) -> set[object]:
    """The function's constants, and the parameters of any function that it wraps."""
    inner = innermost(function)
    if inner is None:
        return set()
    found: set[object] = {text for text in inner.__code__.co_consts if isinstance(text, str)}
    for cell in inner.__closure__ or ():
        with contextlib.suppress(TypeError, ValueError):
            found |= parameters_of(cell.cell_contents).keys()
    return found


def mechanism(
    problem: str | Problem,
    *,
    truthful: TruthfulClaim = True,
    ratio: RatioClaim = None,
    measure: str | None = None,
    requires: Callable[..., bool] | None = None,
    feasible: Callable[..., object] | None = None,
    properties: Iterable[str | Callable[..., object]] = (),
    reports: str | Sequence[str] | None = None,
    returns: str | None = None,
    global_random: bool = False,
) -> Callable[[Callable[..., R]], Mechanism[R]]:
    """Declare which problem a function solves, and what its author claims of it.

    `truthful` and `ratio` are values, or functions of whichever they name of `n`, `metric` and
    the parameters; `None` is no claim. `measure` says what `ratio` is about: "welfare", "cost" or
    "unit-sum". `properties` are further claims, such as "stable". `requires` is such a function for
    the valid sizes, and for the valid inputs if it names `prefs`, `priorities` or `capacities`.
    `feasible` is one of `outcome`, for limits that the problem lacks, such as minimum quotas.
    `reports`, `returns` and `global_random` say how the function is called, as the options of
    `check` do. If `reports` is a list, the first is the default, and any other kind is refused.
    """
    if inspect.isfunction(problem):
        raise UsageError('@mechanism needs the problem, as in @mechanism("matching")')
    found = find_problem(problem)
    if not (truthful is None or isinstance(truthful, bool) or callable(truthful)):
        raise UsageError(f"truthful must be True, False, None or a function, not {truthful!r}")
    if ratio is not None and not callable(ratio):
        exact(ratio, "ratio")
    for name, given in (("requires", requires), ("feasible", feasible)):
        if given is not None and not callable(given):
            raise UsageError(f"{name} must be a function, not {given!r}")
    if isinstance(properties, str) or not isinstance(properties, Iterable):
        raise UsageError(f'properties must be a list such as ["stable"], not {properties!r:.40}')
    kinds = tuple(reports) if isinstance(reports, list | tuple) else ()
    for kind in kinds:
        one_of("kind of report", kind, REPORTS)
    stated = asked(
        reports=kinds[0] if kinds else reports,
        returns=returns,
        global_random=global_random,
        measure=measure,
    )
    options = stated.given("reports", "returns", "global_random", "measure")
    options |= {"properties": tuple(properties), "feasible": feasible, "kinds": kinds}

    def decorate(function: Callable[..., R]) -> Mechanism[R]:
        made = Mechanism(function, found, truthful, ratio, requires)
        vars(made).update({name: value for name, value in options.items() if value})
        return made

    return decorate
