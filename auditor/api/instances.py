"""What `run` and `inspect` share: from a user's data to the rule and the call that it makes."""

from collections.abc import Mapping
from numbers import Integral

from auditor.data.instance import Instance
from auditor.data.reading import Data, read_instance
from auditor.loading.problems import blaming_problem
from auditor.model.calls import Call
from auditor.model.errors import UsageError
from auditor.model.params import read_params
from auditor.model.rule import Rule
from auditor.model.sizes import rules_for, whole
from auditor.model.subject import Subject
from auditor.workers.supervisor import Supervisor


def prepare(
    subject: Subject,
    data: Data,
    k: int | None,
    params: Mapping[str, object] | None,
    seed: int | None,
    layout: str | None,
    complete: bool,
    encoding: str | None,
    supervisor: Supervisor,
) -> tuple[Rule, Instance, Call]:
    """A counterexample file brings its own `k`, parameters and draws, unless others are given."""
    if seed is not None and (isinstance(seed, bool) or not isinstance(seed, Integral)):
        raise UsageError(f"seed must be a whole number, not {seed!r:.40}")
    k, given = None if k is None else whole(k, "k"), read_params(params)
    problem = subject.mechanism.problem
    with blaming_problem(problem):
        instance = read_instance(
            data,
            problem,
            layout=layout,
            complete=complete,
            encoding=encoding,
            k=k,
            params=given,
            supervisor=supervisor,
        )
    rule, profile = _rule(subject, instance, k, given), instance.profile
    if not (rule.takes_rng or rule.uses_seed):
        return rule, instance, Call(profile)
    if seed is not None:
        return rule, instance, Call(profile, (), int(seed))
    return rule, instance, Call(profile, instance.draws, instance.seed)


def _rule(subject: Subject, instance: Instance, k: int | None, given: dict[str, object]) -> Rule:
    mech, n, items = subject.mechanism, len(instance.names.agents), len(instance.names.items)
    own = mech._parameters.keys() - {"k"}
    params = {name: value for name, value in instance.params.items() if name in own} | given
    if k is None:
        k = instance.params.get("k", n // 2 if mech.problem._k_is_a_cap else None)
    rules = [rule for rule in rules_for(subject, n, k, params) if rule.market.items == items]
    if not rules:
        raise UsageError(f"the data has {items} items, which does not fit k={k}")
    if len(rules) > 1:
        ks = [str(rule.market.size.k) for rule in rules]
        listed = ", ".join(ks if len(ks) <= 8 else [*ks[:3], "...", ks[-1]])
        raise UsageError(f"{subject.reference} needs -k; with {n} agents it can be {listed}")
    return rules[0]
