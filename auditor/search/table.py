"""Every profile of a size, run on real lists. No stand-in takes part.

The table is filled in parts, on any workers, and a checkpoint keeps the parts that are done.
"""

import base64
import zlib
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any

from auditor.model.calls import Call, Outcome, Rankings
from auditor.model.exact import frozen
from auditor.model.reports.space import below
from auditor.model.weights import Lottery, surely
from auditor.runtime.draws.branching import Spans, numbers_in
from auditor.runtime.draws.lotteries import Branch, branches
from auditor.runtime.rule import Rule
from auditor.runtime.watch import Sample
from auditor.runtime.workers.frontier import Frontier
from auditor.runtime.workers.supervisor import Supervisor
from auditor.search.profiles import AllProfiles, SomeProfiles, count_text
from auditor.search.runs import InputMode
from auditor.search.tuning import TUNING

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_PROFILES = 200_000_000
#: A table is cut into about this many parts, each of a size between these two.
PARTS, PART_SIZES = 64, (200, 100_000)

_PROFILES_AT_ONCE = 1_000
_SAMPLES = 100
_SURE = Fraction(1)

#: All that a rule does on one profile: a branch for each way in which its draws can fall.
#: It is empty for an input that `requires` leaves out.
Behaviour = tuple[Branch, ...]
#: Some profiles' behaviours, each once, and the compressed number of each profile's among them.
_Part = tuple[list[Behaviour], bytes]


@dataclass(frozen=True, eq=False)
class Table:
    profiles: AllProfiles
    behaviours: list[Behaviour]
    #: For each profile, the number of its behaviour.
    numbers: "NDArray[Any]"
    #: Where it was filled in by a symmetry, the profiles on which the rule was called.
    firsts: SomeProfiles | None = None

    def over(self, profiles: AllProfiles) -> "Table":
        """The same results on a list that also has the entries which bear on none."""
        if profiles.key == self.profiles.key:
            return self
        numbers = profiles.spread(self.numbers, list(map(len, self.profiles.lists)))
        return Table(profiles, self.behaviours, numbers)

    def number_of(self, profile: Rankings) -> int:
        return int(self.numbers[self.profiles.index(profile)])

    def outcome_on(self, profile: Rankings) -> Outcome:
        """For a rule that makes no draws. Raises `LookupError` if the table does not hold it."""
        return self.behaviours[self.number_of(profile)][0].outcome

    @property
    def valid_count(self) -> int:
        """How many of the profiles `requires` takes."""
        if not self.profiles.market.requires:
            return self.profiles.market.profiles
        return self.profiles.total(self.mapped([*map(bool, self.behaviours)]).nonzero()[0])

    def mapped(self, values: Sequence[int]) -> "NDArray[Any]":
        """From a number for each behaviour, that of each profile."""
        import numpy as np

        return np.array(values, np.min_scalar_type(max(values)))[self.numbers]  # type: ignore[no-any-return]


def behaviour(rule: Rule, mode: InputMode, profile: Rankings) -> Behaviour:
    """With sampled seeds, the seed is the one draw."""
    if not rule.takes(profile):
        return ()
    if not mode.sampled and (known := rule.memory.get(profile)):
        return (Branch(*known, _SURE),)
    if not mode.sampled:
        return tuple(branches(rule, profile))
    chance, seeds = Fraction(1, mode.seeds), mode.seeds
    return tuple(
        Branch(rule.call(Call(profile, (), seed)), chance, ((0, (seed, seed + 1, seeds)),))
        for seed in range(seeds)
    )


def results_in(behaviour: Behaviour, is_fixed: bool) -> list[tuple[Lottery, Branch]]:
    """The result of each branch, or else the one lottery, with the draws that give it."""
    if is_fixed or not behaviour:
        return [(surely(branch.outcome), branch) for branch in behaviour]
    return [(chances_of(behaviour), Branch(None, Fraction(1)))]


def chances_of(listed: Iterable[Branch]) -> Lottery:
    chances: dict[Outcome, Fraction] = defaultdict(Fraction)
    for branch in listed:
        chances[branch.outcome] += branch.chance
    return dict(chances)


def call_within(profile: Rankings, spans: Spans, draws: int, mode: InputMode) -> Call:
    """The profile with draws inside these spans of a behaviour."""
    if mode.sampled:
        return Call(profile, (), spans[0][0])
    return Call(profile, numbers_in(spans, draws))


class Numbering(dict[Any, int]):
    """Gives each key the next number when it is first looked up."""

    def __missing__(self, value: Any) -> int:
        return self.setdefault(value, len(self))


def _outcomes(rule: Rule, profiles: Sequence[Rankings]) -> list[Outcome]:
    if not rule.memory:
        return rule.call_all(profiles)
    known = list(map(rule.memory.get, profiles))
    new = iter(rule.call_all([p for p, each in zip(profiles, known, strict=True) if not each]))
    return [each[0] if each else next(new) for each in known]


def run_part(rule: Rule, mode: InputMode, profiles: AllProfiles, part: range) -> _Part:
    is_plain = not (rule.takes_rng or rule.uses_seed or rule.market.requires)
    number_of, numbers = Numbering(), array("I")
    for start in part[::_PROFILES_AT_ONCE]:
        some = profiles.between(start, min(start + _PROFILES_AT_ONCE, part.stop))
        results = _outcomes(rule, some) if is_plain else (behaviour(rule, mode, p) for p in some)
        numbers.extend(map(number_of.__getitem__, results))
    listed = [(Branch(each, Fraction(1)),) for each in number_of] if is_plain else [*number_of]
    return listed, zlib.compress(numbers, 1)


def parts_of(count: int) -> list[range]:
    size = min(max(-(-count // PARTS), PART_SIZES[0]), PART_SIZES[1])
    if TUNING.task_size:
        size = -(-count // (2 + TUNING.task_size))
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def table_key(rule: Rule, mode: InputMode, profiles: AllProfiles) -> str:
    size = f"{rule.market.n} {rule.market.params} {profiles.key} {TUNING.task_size}"
    return f"table {size} {mode.sampled and mode.seeds} {rule.floats}"


def finished_tables(rule: Rule) -> int:
    return sum(type(kept) is tuple and isinstance(kept[0], Table) for kept in rule.tables.values())


def has_table(rule: Rule, mode: InputMode, profiles: AllProfiles) -> bool:
    key = table_key(rule, mode, profiles.without_unread())
    return any(key == each or (each[0] == "filled" and key == each[-1]) for each in rule.tables)


def table_of(rule: Rule, mode: InputMode, profiles: AllProfiles, supervisor: Supervisor) -> Table:
    """The rule keeps it, or the parts that are done, so that no question repeats a call."""
    key, parts = table_key(rule, mode, profiles), parts_of(profiles.count)
    if key in rule.tables:
        table, samples = rule.tables[key]
        supervisor.keep(samples)
        return table  # type: ignore[no-any-return]
    done, earlier = rule.tables.setdefault(("parts", key), ({}, []))
    done |= {start: _from_json(*part) for start, *part in frozen(supervisor.journal.get(key) or [])}
    supervisor.keep(earlier)

    def absorb(number: int, filled: _Part) -> list[int]:
        done[number] = filled
        return []

    def record() -> None:
        count = sum(len(parts[number]) for number in done)
        supervisor.progress = f"{count:,} of {count_text(profiles)} profiles run"
        earlier[:] = supervisor.samples
        supervisor.journal.put(key, lambda: [[at, *_to_json(*part)] for at, part in done.items()])

    record()
    frontier = Frontier[int, _Part]([at for at in range(len(parts)) if at not in done], int)
    frontier.drain(lambda at: run_part(rule, mode, profiles, parts[at]), supervisor, absorb, record)
    table = _joined(profiles, [done[number] for number in range(len(parts))])
    supervisor.samples += _samples(rule, mode, table)
    rule.tables[key] = table, list(supervisor.samples)
    del rule.tables["parts", key]
    if type(profiles) is AllProfiles:
        rule.memory.whole = table.outcome_on
    return table


def _samples(rule: Rule, mode: InputMode, table: Table) -> Iterator[Sample]:
    """Random entries, to be run again in a fresh process.

    The table is filled in one order, in which a rule that keeps state can look steady.
    """
    stream = Random("entries")
    for _ in range(min(_SAMPLES, table.profiles.count)):
        index = below(stream, table.profiles.count)
        if not (listed := table.behaviours[table.numbers[index]]):
            continue
        branch = listed[below(stream, len(listed))]
        call = call_within(table.profiles.profile(index), dict(branch.spans), branch.draws, mode)
        yield rule.reference, call, branch.outcome


def _joined(profiles: AllProfiles, parts: Sequence[_Part]) -> Table:
    import numpy as np

    number_of = Numbering()
    renumberings = [list(map(number_of.__getitem__, listed)) for listed, _ in parts]
    kind = np.min_scalar_type(len(number_of))
    pieces = [
        np.array(renumbering, kind)[np.frombuffer(zlib.decompress(numbers), np.uintc)]
        for renumbering, (_, numbers) in zip(renumberings, parts, strict=True)
    ]
    return Table(profiles, list(number_of), np.concatenate(pieces))


def _to_json(listed: list[Behaviour], numbers: bytes) -> tuple[Any, str]:
    rows = [[[b.outcome, str(b.chance), b.spans, b.draws] for b in each] for each in listed]
    return rows, base64.b64encode(numbers).decode()


def _from_json(rows: Any, numbers: str) -> _Part:
    listed = [tuple(Branch(o, Fraction(p), *rest) for o, p, *rest in each) for each in rows]
    return listed, base64.b64decode(numbers)
