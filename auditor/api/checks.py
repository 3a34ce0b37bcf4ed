"""`auditor.check`."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from auditor.api.reports import (
    is_quick,
    lies_first,
    load,
    rules_asked,
    stored,
    supervisor_for,
    unloadable,
    with_unreached,
)
from auditor.claims.claim import Claim
from auditor.claims.registry import Maker, built_in_name, fewest_agents, find_claim
from auditor.engines.checkpoints import checkpointing
from auditor.engines.choice import decide, short_search
from auditor.engines.table.building import profiles_of
from auditor.evidence.kinds import is_basic_lie
from auditor.model.errors import LoadError, UsageError
from auditor.model.purpose import PREFS
from auditor.model.sizes import Sizes, read_sizes
from auditor.model.traits import traits_of
from auditor.question import ASKING, Question, asked, takes_options
from auditor.runtime.fingerprints import code_fingerprint
from auditor.runtime.loading.references import Target
from auditor.runtime.rule import Rule
from auditor.runtime.sizes import rules_for
from auditor.runtime.subject import Subject
from auditor.runtime.workers.supervisor import Supervisor
from auditor.verdicts.results import Report, Result

#: Without -n, a question is proved up to this many profiles, and only searched above that.
MOST_PROFILES_BY_DEFAULT = 100_000

# The options that version 1 of the checkpoint format does not name. It holds them only if given.
_LATER_OPTIONS = ("reports", "returns", "global_random", "liars", "coalition", "sets", "assume")

Sized = tuple[Claim, Rule]


@takes_options
def check(mech: Target, n: Sizes = None, k: int | None = None, **options: Any) -> Report[Result]:
    """Prove that no agent can gain by lying at each size, or find a lie that pays.

    `mech` is a function, a catalog name, `file.py:function` or `module:function`. `n` is a size,
    `"4-8"` or a list; by default the small sizes. `property` names another claim to decide, such
    as `"stable"`. Raises `UsageError` for a bad option.
    """
    question = asked(n=n, k=k, **options)
    supervisor = supervisor_for(question)
    try:
        subject = load(mech, question)
    except LoadError as error:
        return unloadable(Result, mech, built_in_name(question.property) or "property", error)
    return check_subject(subject, question, supervisor)


def check_subject(
    subject: Subject,
    question: Question,
    supervisor: Supervisor,
    folder: Path = Path(),
    is_asked: Callable[[Rule], bool] = lambda _: True,
) -> Report[Result]:
    """`check`, for a mechanism that is already loaded, at those sizes of which it `is_asked`.

    A user's property is read from `folder`.
    """
    is_search = question.engine == "search"
    if question.checkpoint and (question.engine == "sample" or question.sketch):
        raise UsageError(
            "--checkpoint needs a search that can finish: no sample engine or --sketch"
        )
    name, make = find_claim(question.property, subject.mechanism.problem, question.timeout, folder)
    if question.sketch is not None:
        if question.count or not is_search:
            other = "--count" if question.count else f"--engine {question.engine}"
            raise UsageError(f"--sketch cannot be used with {other}")
        return _from_sketch(subject, question, name, supervisor)
    rules, unreached = rules_asked(subject, question, supervisor)
    rules = list(filter(is_asked, rules))
    sizes, beyond = _planned(subject, question, name, make, claims_at(rules, question, make))
    beyond = [size for size in beyond if is_asked(size[1])]
    predicate: Subject | None = getattr(sizes[0][0], "subject", None)
    with checkpointing(supervisor, subject, lambda: _saved_as(question, name, predicate)):
        return with_unreached(decide_sizes(sizes, beyond, supervisor, question.out), unreached)


def decide_sizes(
    sizes: Sequence[Sized], beyond: Sequence[Sized], supervisor: Supervisor, out: Path | None
) -> Report[Result]:
    def goes_first(size: Sized) -> bool:
        # One size alone has nothing to hide, unless its single liars could hide a group.
        claim = size[0]
        is_alone = len(sizes) == 1 and len(claim.stages()) == 1
        return is_alone or bool(claim.question.count) or is_quick(profiles_of(claim))

    return lies_first(
        sizes,
        lambda size, hurried: decide(*size, supervisor, hurried),
        lambda size, seconds: short_search(*size, supervisor, seconds),
        goes_first,
        supervisor,
        out,
        beyond,
    )


def claims_at(rules: Sequence[Rule], question: Question, make: Maker) -> list[Sized]:
    """The claim at each size. One that has none of the agents in `--liars` is left out."""
    first = question.liars[0] if isinstance(question.liars, tuple) else 0
    sizes = [
        (make(question, r.market, r.takes_rng or r.uses_seed), r)
        for r in large_enough(rules, make)
        if r.market.n > first
    ]
    if not sizes:
        raise UsageError(
            f"--liars names agent {first}, and the agents are numbered from 0 to n - 1"
        )
    return sizes


def large_enough(rules: Sequence[Rule], make: Maker) -> Sequence[Rule]:
    """Those at which the claim has a meaning. If there is none, making the claim says why."""
    return [rule for rule in rules if rule.market.n >= fewest_agents(make)] or rules


def _planned(
    subject: Subject, question: Question, name: str, make: Maker, sizes: list[Sized]
) -> tuple[list[Sized], list[Sized]]:
    """The sizes to decide, and those beyond them that get only a short search."""
    market = sizes[0][1].market
    is_usual = is_basic_lie(market, question.coalition, question.notion != "weak")
    if question.n is not None or (name == "truthful" and is_usual):
        return sizes, []
    small = [s for s in sizes if profiles_of(s[0]).is_within(MOST_PROFILES_BY_DEFAULT)] or sizes[:1]
    beyond = [size for size in sizes if size not in small]
    if wider := wider_rules(subject, question, [rule for _, rule in sizes]):
        with contextlib.suppress(UsageError):
            beyond += claims_at(wider, question, make)
    return small, sorted(beyond, key=lambda size: size[1].market.nodes)


def wider_rules(subject: Subject, question: Question, rules: Sequence[Rule]) -> list[Rule]:
    """Where the default sizes keep the items few, the first of them with one item more."""
    market, wider = rules[0].market, list[Rule]()
    if question.n is None and question.k is None and market.items and market.traits.version > 1:
        for rule in rules[:3]:
            with contextlib.suppress(UsageError):
                wider += rules_for(subject, rule.market.n, rule.market.items + 1, question.params)
    return wider


def _saved_as(question: Question, name: str, predicate: Subject | None) -> dict[str, object]:
    """Each option that bears on the answer, for a checkpoint."""
    saved = {
        "claim": name,
        "n": read_sizes(question.n),
        "k": question.k,
        "params": question.params or {},
    }
    saved |= {"seeds": question.seeds, **asdict(question.model), "notion": question.notion}
    code = {} if predicate is None else {"the property's code": code_fingerprint(predicate)}
    return saved | question.given(*_LATER_OPTIONS) | code


def _from_sketch(
    subject: Subject, question: Question, name: str, supervisor: Supervisor
) -> Report[Result]:
    from auditor.sketches.completion import decide_sketch

    unusual = question.flags(*(set(ASKING) - {"property", "notion", "others", "ties", "metric"}))
    is_strict = (
        subject.interface == ("strict", "outcome", False)
        and traits_of(subject.mechanism.problem).version == 1
    )
    if unusual or name != "truthful" or question.notion == "weak" or not is_strict:
        raise UsageError(
            "--sketch is for one liar among complete rankings, in the problems that have weights"
        )
    if subject.requires and PREFS in subject.requires.parameters:
        raise UsageError("--sketch cannot be used where `requires` names prefs")
    assert question.sketch is not None
    sizes = question.n, question.k, question.params
    result = decide_sketch(
        subject, question.sketch, *sizes, question.model, supervisor, question.seeds
    )
    return Report((stored(result, question.out),))
