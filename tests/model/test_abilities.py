"""Users' own problems that state abilities, truly or falsely, and those that state none."""

from fractions import Fraction
from itertools import combinations, product

import pytest

import auditor
from auditor import Problem, UsageError, abilities, mechanism
from auditor.model.problems.voting import Voting
from auditor.model.traits import Traits


class Sites(Problem):
    """One site is built, or none. `outcomes` may leave out the latter."""

    def items(self, size):
        return 3

    def outcome(self, returned, size):
        return returned

    def edges(self, outcome, size):
        return [] if outcome is None else [(agent, outcome) for agent in range(size.n)]

    def outcomes(self, size):
        return range(3)


class Desks(Problem):
    """Each agent gets a desk or none, and each desk seats two."""

    def items(self, size):
        return 2

    def outcome(self, returned, size):
        return tuple(returned)

    def edges(self, outcome, size):
        return [(agent, desk) for agent, desk in enumerate(outcome) if desk is not None]

    def outcomes(self, size):
        seats = size.params.get("capacities", (2, 2))
        ways = product([None, 0, 1], repeat=size.n)
        return (way for way in ways if all(way.count(d) <= seats[d] for d in (0, 1)))


class Labs(Desks):
    def priority_inputs(self, size):
        return {"priorities": [range(size.n)] * 2}

    def number_inputs(self, size):
        return {"capacities": [[1]] * 2}


class Duo(Problem):
    """Some agents are joined, and `outcomes` lists the groups of this size."""

    members = 2

    def outcome(self, returned, size):
        return tuple(sorted(returned))

    def edges(self, outcome, size):
        return combinations(outcome, 2)

    def outcomes(self, size):
        return combinations(range(size.n), self.members)


def able(ability, base, **members):
    return abilities(ability)(type("Own", (base,), members))()


def last_liked(prefs):
    return prefs[0][-1]


def first_two(prefs):
    return [0, 1]


def own_desks(prefs):
    return [0, 1]


def favourites(prefs):
    return [ranking[0] for ranking in prefs]


def by_priority(prefs, priorities, capacities):
    wanted = favourites(prefs)
    if wanted[0] == wanted[1]:
        wanted[priorities[wanted[0]][1]] = 1 - wanted[0]
    return wanted


def unanimous(prefs):
    return prefs[0][0]


ITEMS = {"x": ["A", "B"], "y": ["A", "B"]}
SCHOOLS = {"priorities": [[1, 0], [1, 0]], "capacities": [1, 1]}


@pytest.mark.parametrize(
    ("problem", "name", "good", "bad", "data", "params"),
    [
        (able("election", Sites), "condorcet", unanimous, last_liked, [[0, 1, 2]] * 2, None),
        (able("pairing", Duo), "stable", first_two, lambda prefs: [], [[1], [0]], None),
        (able("pairing", Labs), "stable", by_priority, own_desks, ITEMS, SCHOOLS),
        (able("division", Desks), "envy-free", favourites, own_desks, ITEMS, None),
        (Desks(), "efficient", favourites, own_desks, ITEMS, None),
        (Sites(), "efficient", unanimous, lambda prefs: None, [[0, 1, 2]] * 2, None),
    ],
)
def test_a_property_is_checked_inspected_and_replayed(
    tmp_path, problem, name, good, bad, data, params
):
    good, bad = mechanism(problem)(good), mechanism(problem)(bad)
    assert auditor.check(good, 2, property=name).verdict == "proved"
    assert auditor.check(bad, 2, property=name, out=tmp_path).verdict == "refuted"
    assert auditor.replay(tmp_path, mechanism=bad).verdict == "reproduced"
    assert auditor.inspect(good, data, property=name, params=params).verdict == "proved"
    assert auditor.inspect(bad, data, property=name, params=params).verdict == "refuted"


def test_ef1_needs_the_same_ability_as_envy_free():
    rule = mechanism(able("division", Desks))(own_desks)
    assert auditor.check(rule, 2, property="ef1").verdict == "proved"


def only_one(self, agent, size):
    return [0]


@pytest.mark.parametrize(
    ("problem", "name", "rule", "told"),
    [
        (able("election", Desks), "condorcet", lambda prefs: [0] * 3, "the same one item"),
        (able("election", Duo), "condorcet", first_two, "it has no items"),
        (able("pairing", Duo, members=3), "stable", first_two, "more than one partner"),
        (able("pairing", Desks), "stable", favourites, "priorities and one of capacities"),
        (able("division", Desks, options=only_one), "ef1", favourites, "does not rank every item"),
        # These outcomes are valid, but are not among those listed.
        (able("election", Sites), "condorcet", lambda prefs: None, "the same one item"),
        (able("pairing", Duo), "stable", lambda prefs: [0, 1, 2], "more than one partner"),
        (able("pairing", Labs), "stable", lambda prefs: [0, 0, 0], "more than its capacity"),
    ],
)
def test_a_false_ability_is_an_error(problem, name, rule, told):
    with pytest.raises(UsageError, match=f"Own states the ability .*{told}"):
        auditor.check(mechanism(problem)(rule), 3, property=name)


def test_a_false_ability_is_an_error_on_data_too_large_to_list():
    rule = mechanism(able("election", Sites))(lambda prefs: None)
    with pytest.raises(UsageError, match="the same one item"):
        auditor.inspect(rule, [[0, 1, 2]] * 40, property="condorcet")


@pytest.mark.parametrize("row", [[0, 0, 0], [Fraction(1, 2), 0, 0]])
def test_an_elections_chances_must_add_up_to_one(row):
    rule = mechanism(able("election", Sites), returns="chances")(lambda prefs: [row] * 2)
    assert auditor.check(rule, 2, property="condorcet").verdict == "fault"


@pytest.mark.parametrize("name", ["condorcet", "stable", "envy-free", "ef1"])
def test_a_problem_that_states_nothing_is_refused(name):
    with pytest.raises(UsageError, match=f"{name} is for .*, not sites"):
        auditor.check(mechanism(Sites())(unanimous), 2, property=name)


def test_a_misused_decorator_is_named():
    with pytest.raises(UsageError, match="did you mean 'election'"):
        abilities("elections")
    with pytest.raises(UsageError, match="subclass of Problem"):
        abilities("election")(Sites())


@pytest.mark.parametrize("base", [Sites, pytest.param(Voting, marks=pytest.mark.soak)])
@pytest.mark.soak
def test_no_attribute_of_a_users_problem_is_taken_for_a_trait(base):
    names = [name for name in dir(Traits) if not name.startswith("_")]
    names += ["abilities", "traits", "election"]
    members = dict.fromkeys([*names, *(f"_{name}" for name in names)], "the user's own")

    def answers(members):
        rule = mechanism(type("Own", (base,), members)())(last_liked)
        verdicts = [result.verdict for result in auditor.audit(rule, 2).results]
        shown = auditor.show(auditor.check(rule, 2)).content
        assert {"proved", "refuted"} == set(verdicts)
        return verdicts, shown

    assert answers(members) == answers({})
