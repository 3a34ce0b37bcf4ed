"""Whatever is registered must work with all the rest. A new entry is tried here with no edit.

Claims, problems, kinds of report and kinds of return are combined so that each two that can go
together do. The claim's own statement, asked of every profile, says what the engines must find.
"""

import json
import re
from fractions import Fraction
from functools import cache
from importlib import resources
from itertools import combinations, product
from random import Random

import pytest
from jsonschema import Draft202012Validator
from soak.in_process import without_workers
from support.new_claims import NEW_CLAIMS

import auditor
from auditor.claims.lies.base import LieClaim
from auditor.claims.properties.base import Property
from auditor.claims.registry import CLAIMS
from auditor.evidence.writing import to_text
from auditor.model.abilities import is_able
from auditor.model.calls import Call
from auditor.model.market import Market
from auditor.model.problem import ABILITIES, has_ability
from auditor.model.problems import PROBLEMS
from auditor.model.reports import REPORTS
from auditor.model.returns import RETURNS
from auditor.model.shares import Share
from auditor.model.weights import expected_shares
from auditor.question import Question
from auditor.runtime.loading.references import resolve
from auditor.runtime.other_sizes import Results
from auditor.runtime.sizes import rule_at
from auditor.search.profiles import AllProfiles, Multisets
from auditor.search.tuning import tuned
from auditor.verdicts.stored import open_counterexample

EVERY_CLAIM = CLAIMS | NEW_CLAIMS
SCHEMA = resources.files("auditor.evidence").joinpath("counterexample.schema.json").read_text()
MOST_PROFILES, QUICK_PROFILES, ENOUGH_PROFILES = 1_296, 100, 20


def as_chances(market, outcome):
    shares = market.of_outcomes.shares(outcome)
    return [[int(option in share.options) for option in range(market.width)] for share in shares]


#: How a function says, in each kind of return, that one outcome is certain.
FOR_CERTAIN = {
    "outcome": lambda market, outcome: outcome,
    "lottery": lambda market, outcome: {outcome: 1},
    "set": lambda market, outcome: [outcome],
    "chances": as_chances,
}


@cache
def small_market(problem, reports, returns, fewest=2):
    """One in which a rule has a choice, or `None` if all those are too large."""
    markets = []
    for n, k in product(range(fewest, 5), (None, 1, 2, 3)):
        try:
            market = Market(PROBLEMS[problem], auditor.Size(n, k), reports, returns)
        except auditor.UsageError:
            continue
        if market.has_at_most(MOST_PROFILES) and min(map(len, market.options)) > 1:
            markets += [market] * (len(valid(market, next(profiles(market)))) > 1)
    return min(markets, key=lambda market: abs(market.profiles - ENOUGH_PROFILES), default=None)


def profiles(market):
    return product(*(space.listed for space in market.spaces))


def valid(market, profile):
    size = market.size_at(profile)
    return [market.problem.outcome(each, size) for each in market.problem.outcomes(size)]


def claim_for(name, *setting):
    try:
        market = small_market(*setting, EVERY_CLAIM[name].fewest_agents)
        return market and EVERY_CLAIM[name](Question(property=name), market, False)
    except auditor.UsageError:
        return None


def each_two_together():
    possible = [
        each for each in product(EVERY_CLAIM, PROBLEMS, REPORTS, RETURNS) if claim_for(*each)
    ]
    pairs = {each: set(combinations(enumerate(each), 2)) for each in possible}
    left, chosen = set().union(*pairs.values()), []
    while left:
        chosen.append(max(possible, key=lambda each: len(pairs[each] & left)))
        left -= pairs[chosen[-1]]
    return chosen


CASES = each_two_together()


def is_quick(case):
    """Larger markets are left to the soak, but for the last case of each problem."""
    *_, last = (each for each in CASES if each[1] == case[1])
    return case == last or claim_for(*case).market.profiles <= QUICK_PROFILES


def result_of(market, profile, outcome):
    value = FOR_CERTAIN[market.returns.name](market, outcome)
    return {market.returns.read(value, market.problem, market.size_at(profile)): 1}


def failing(claim, table, rule):
    """The profiles on which the claim fails, by its statement alone."""
    results = {profile: result_of(claim.market, profile, table[profile]) for profile in table}
    claim = claim.asking(Results(rule_at(resolve(rule), claim.market)))
    every = list(claim.lies()) if isinstance(claim, LieClaim) else [{}]

    def fails(profile, changed):
        compared = Call(profile).and_lying(changed)
        return claim.fails(profile, changed, [results[each.profile] for each in compared])

    return [p for p in table if any(fails(p, changed) for changed in every)]


def tables(claim, stream):
    """A rule that keeps the claim if that is easy, and one that breaks it on few profiles."""
    market, good, bad = claim.market, {}, {}
    for profile in profiles(market):
        outcomes = valid(market, profile)
        if isinstance(claim, Property):
            outcomes.sort(
                key=lambda each: claim.fails(profile, {}, [result_of(market, profile, each)])
            )
        good[profile], bad[profile] = outcomes[0], outcomes[-1]
    changes = [profile for profile in good if good[profile] != bad[profile]]
    return good, good | {profile: bad[profile] for profile in stream.sample(changes, 1)}


def rule_of(market, table):
    returned = {
        repr(market.arguments(profile)): FOR_CERTAIN[market.returns.name](market, outcome)
        for profile, outcome in table.items()
    }
    inputs = list(market.inputs)

    def rule(prefs, **given):
        entries = [*prefs, *prefs[-1:] * (market.n - len(prefs))]  # a voter may have stayed away
        value = returned[repr([*entries, *(entry for name in inputs for entry in given[name])])]
        return value[: len(prefs)] if market.returns.name == "chances" else value

    calling = {"reports": market.kind.name, "returns": market.returns.name}
    return auditor.mechanism(market.problem, **calling)(rule)


@pytest.fixture
def quickly(project, monkeypatch):
    without_workers(monkeypatch, Random(0))
    for name, claim in NEW_CLAIMS.items():
        monkeypatch.setitem(CLAIMS, name, claim)


def test_each_entry_is_in_some_case():
    for at, registry in enumerate((EVERY_CLAIM, PROBLEMS, REPORTS, RETURNS)):
        assert {case[at] for case in CASES if is_quick(case)} == set(registry)


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, marks=() if is_quick(case) else pytest.mark.soak) for case in CASES],
    ids="-".join,
)
def test_the_table_and_the_tree_find_what_the_claim_states(quickly, case):
    claim = claim_for(*case)
    market = claim.market
    for table in tables(claim, Random(str(case))):
        rule = rule_of(market, table)
        expected = failing(claim, table, rule)
        asked = {"n": market.n, "k": market.size.k, "property": claim.name, "timeout": 300}
        [counted] = auditor.check(rule, **asked, count=True, out="out").results
        assert (counted.failing, counted.profiles) == (len(expected), len(table)), counted.reason
        with tuned(route="tree", tries_random_inputs=False):
            [searched] = auditor.check(rule, **asked).results
        assert searched.verdict == counted.verdict == ("refuted" if expected else "proved")
        if market.kind.lazy and isinstance(claim, Property | LieClaim):
            assert searched._why_plain is None
        if expected:
            hold_to_its_file(counted.counterexample, rule, claim.name)


def hold_to_its_file(file, rule, name):
    text = file.read_text()
    Draft202012Validator(json.loads(SCHEMA)).validate(json.loads(text))
    assert to_text(open_counterexample(file)) == text
    assert auditor.replay(file, mechanism=rule)
    for form in ("html", "tex", "svg"):
        auditor.show(file, out=file.with_suffix(f".{form}"))
        assert file.with_suffix(f".{form}").stat().st_size
    report = auditor.inspect(rule, file, property=name, out="inspected")
    assert report.verdict == "refuted", report.results[0].reason
    assert report._repr_mimebundle_()["text/plain"].startswith("refuted")


#: Three agents' wishes for three options, in the forms that users bring.
DATA = {
    "rankings": "name,first,second,third\nann,X,Y,Z\nbob,Y,Z,X\ncat,Z,Y,X\n",
    "short lists": "name,first,second\nann,X,Y\nbob,Y,\ncat,Z,Y\n",
    "ticks": "name,X,Y,Z\nann,1,1,0\nbob,0,1,0\ncat,0,0,1\n",
    "scores": "name,X,Y,Z\nann,2,1,0\nbob,0,2,2\ncat,0,0,2\n",
}


@pytest.mark.parametrize("reports", REPORTS)
def test_users_data_gives_valid_reports_or_is_refused(quickly, project, reports):
    space, read = REPORTS[reports](range(3), 3, {}), []
    allowed = [space.argument(report) for report in space.listed]

    def rule(prefs):
        return 0 if all(report in allowed for report in prefs) else 1

    for (form, text), complete in product(DATA.items(), (False, True)):
        asked = {"problem": "voting", "reports": reports, "items": "X,Y,Z", "complete": complete}
        try:
            outcome = auditor.run(rule, project.write("data.csv", text), **asked).outcome
        except auditor.UsageError:
            continue
        assert outcome == "X", form
        read.append(auditor.inspect(rule, "data.csv", **asked).verdict)
    assert set(read) == {"proved"}


def test_help_names_each_entry(project):
    shown = re.sub(r"-\n +", "-", project.run("check", "--help").stdout)
    assert [name for name in (*CLAIMS, *PROBLEMS, *REPORTS, *RETURNS) if name not in shown] == []


def test_a_new_claim_about_lies_is_judged_on_what_the_rule_never_read(quickly):
    def rule(prefs):
        return {0: 1, 1: 1, 2: 2}[prefs[0][0]]

    class OnOneRanking(NEW_CLAIMS["forgiving"]):
        def is_violation(self, group, reports, before, after):
            return reports == ((0, 2, 1),) and before != after

    CLAIMS["forgiving"] = OnOneRanking
    with tuned(route="tree", tries_random_inputs=False):
        [result] = auditor.check(rule, 2, 3, problem="voting", property="forgiving").results
    assert (result.verdict, result._why_plain) == ("refuted", None)


@pytest.mark.parametrize("listing", [AllProfiles, Multisets])
def test_each_profile_is_found_again_in_its_list(listing):
    listed = listing(Market(PROBLEMS["voting"], auditor.Size(3, 3)))
    every = listed.between(0, listed.count)
    assert list(map(listed.index, every)) == list(range(listed.count))
    if listing is Multisets:
        assert [listed.index(profile[::-1]) for profile in every] == list(range(listed.count))


@pytest.mark.parametrize("reports", REPORTS)
def test_a_report_compares_any_two_options_as_its_values_do(reports):
    space = REPORTS[reports](range(3), 3, {})
    for report, (a, b) in product(space.listed, combinations([None, 0, 1, 2], 2)):
        change = Share.of({a} - {None}).less(Share.of([b]))
        order = space.compare(space.argument(report), a, b)
        assert change.signs(space.steps(report)) == (order > 0, order < 0), (report, a, b)


@pytest.mark.parametrize("returns", RETURNS)
def test_a_draw_among_returned_values_has_their_average_shares(returns):
    market = small_market("voting", "strict", returns)
    drawn = {value: Fraction(1, 2) for x in (0, 1) for value in result_of(market, (), x)}
    mixed = market.returns.mixed(drawn)
    assert len(mixed) == (1 if market.returns.is_random else 2)
    assert expected_shares(market, mixed)[0].terms == ((0, 0.5), (1, 0.5))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_problem_has_the_abilities_that_it_states(problem):
    market = small_market(problem, "strict", "outcome")
    unlisted = type("Unlisted", (type(market.problem),), {})()  # a user's class is checked
    for ability in ABILITIES:
        stated = has_ability(market.problem, ability)
        assert is_able(Market(unlisted, market.size), ability) == stated


def test_a_subclass_with_other_outcomes_inherits_no_shortcut(quickly):
    class TwoWinners(type(PROBLEMS["voting"])):
        name = "two-winners"

        def outcome(self, returned, size):
            return tuple(sorted(returned))

        def edges(self, outcome, size):
            return list(product(range(size.n), outcome))

        def outcomes(self, size):
            return combinations(range(size.k), 2)

    rule = auditor.mechanism(TwoWinners())(lambda prefs: [prefs[0][0], prefs[0][2]])
    assert auditor.inspect(rule, [[0, 1, 2], [1, 0, 2]]).verdict == "refuted"
    assert auditor.check(rule, 2, property="efficient").verdict == "refuted"
