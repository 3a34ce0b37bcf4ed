"""A short search at one size, which gives a result only if it finds something."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from auditor.model.errors import Fault, NeedsSeeds, ReadsFloats, Undecided
from auditor.runtime.rule import Rule
from auditor.runtime.workers.pool import isolated, learning
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles
from auditor.search.runs import InputMode
from auditor.verdicts.results import Result, Verdict
from auditor.verdicts.settle import settle

R = TypeVar("R", bound=Result)
T = TypeVar("T")


def searched_shortly(
    blank: R,
    rules: Sequence[Rule],
    supervisor: Supervisor,
    seconds: float,
    look: Callable[[], T | None],
    conclude: Callable[[T, InputMode], R],
) -> R | None:
    """A refutation or a fault. `look` runs in a worker, on real lists, for about `seconds`.

    Whatever it finds is found again under `settle`, and so gets all the usual checks.
    """
    market = rules[0].market
    supervisor.question = f"{blank.mechanism} ({market.size_text})"
    supervisor.progress, supervisor.subjects = "a first look", [rule.subject for rule in rules]
    patience = 2 * seconds + min(supervisor.timeout / 30, 1)  # it can only stop between calls
    try:
        if (
            learning(
                look, rules[0].memory, supervisor, grace=min(patience - supervisor.remaining, 0)
            )
            is None
        ):
            return None
    except (Undecided, NeedsSeeds):
        return None
    except (Fault, ReadsFloats):
        pass

    def attempt(mode: InputMode) -> R:
        found = isolated(look, supervisor)
        return blank if found is None else conclude(found, mode)

    result = settle(blank, rules, supervisor, attempt, profiles=AllProfiles(market), plain=True)
    return None if result.verdict is Verdict.UNDECIDED else result
