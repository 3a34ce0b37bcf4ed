"""Random questions that fit a program, and the reference's answers to them."""

from auditor.reference.axioms import with_one_voter_fewer
from auditor.reference.properties import failing
from auditor.reference.ratios import complete

_MOST_COMPARISONS = 8_000
_PAIRING = ("matching", "two-sided", "school-choice")
_SHARED_OUTCOME = ("voting", "committee")
_AVERAGED = ("envy-free", "non-bossy", "efficient", "rational", "condorcet")
_SIDES = ("first", "second")


def _properties(program):
    market = program.market
    names = ["non-bossy", "holds"] if program.returns != "chances" else ["non-bossy"]
    names += ["efficient"]
    names += ["rational"] * (
        market.kind in ("short", "approval") and market.problem not in _SHARED_OUTCOME
    )
    names += ["stable"] * 2 * (market.problem in _PAIRING)
    if market.problem in ("assignment", "allocation"):
        names += ["envy-free"] + ["ef1"] * (program.returns != "chances") * (
            1 + 2 * (market.kind == "short")
        )
    return names + ["condorcet"] * (market.problem == "voting")


def _ties(market, chance):
    return {} if market.kind in ("approval", "scores") else {"ties": chance.random() < 0.5}


def truthfulness(program, chance):
    """Options of `check` for one liar."""
    market, asked = program.market, {}
    if program.returns == "set":
        asked["sets"] = chance.choice(["uniform", "kelly", "optimist", "pessimist"])
    if (program.draws or program.returns != "outcome") and asked.get(
        "sets", "uniform"
    ) == "uniform":
        asked["notion"] = chance.choice(["universal", "expectation", "expectation", "weak"])
    asked |= _ties(market, chance)
    if market.kind == "strict":
        asked |= {"others": chance.choice(["any", "truthful"]), "metric": chance.random() < 0.6}
    if chance.random() < 0.3:
        some = sorted(chance.sample(range(market.n), chance.randint(1, 2)))
        asked["liars"] = chance.choice([some, *_SIDES]) if market.problem == "two-sided" else some
    return asked


def any_question(program, chance):
    """Options of `check`. The property `holds` is the one in the program's file."""
    kind = chance.random()
    if kind < 0.5:
        return truthfulness(program, chance)
    if kind < 0.65:
        # Each profile is held against each joint report, so large ones are seldom asked.
        reports = max(map(len, program.market.reports))
        most = _MOST_COMPARISONS / program.cost * chance.choice([1] * 19 + [20])
        sizes = [size for size in (2, 2, 3) if reports**size <= most] or [1]
        return truthfulness(program, chance) | {"coalition": chance.choice(sizes)}
    asked = {"property": chance.choice(_properties(program))}
    is_random = program.draws or program.returns != "outcome"
    if asked["property"] in _AVERAGED and (is_random or asked["property"] == "efficient"):
        asked["notion"] = chance.choice(["universal", "expectation"])
    if asked["property"] in ("stable", "efficient") and chance.random() < 0.5:
        asked |= {"others": "truthful"} | _ties(program.market, chance)
    if asked["property"] == "non-bossy" and chance.random() < 0.3:
        asked["liars"] = [chance.randrange(program.market.n)]
    return asked


def _takes_one_voter_fewer(table):
    """A program is written for one size, and may name a voter who is then not there."""
    smaller = with_one_voter_fewer(table)
    try:
        return all(map(smaller.at, smaller.profiles))
    except (IndexError, KeyError, ValueError, NotImplementedError):
        return False


def an_axiom(program, table, chance):
    """Options of `check` for a claim that compares profiles, or for `represented`."""
    market, names = program.market, ["anonymous"]
    names += ["monotone"] * 2 * (market.kind in ("strict", "short", "single-peaked"))
    names += ["neutral"] * market.definition.has_items
    if market.problem in _SHARED_OUTCOME and market.n > 2 and _takes_one_voter_fewer(table):
        names += ["participation"] * 6
    if (market.problem, market.kind) == ("committee", "approval") and program.returns != "chances":
        names += ["represented"] * 3
    asked = {"property": chance.choice(names)}
    if asked["property"] == "participation":
        by_sets = [{"sets": how} for how in ("kelly", "optimist", "pessimist")]
        has_sets = program.returns == "set" and not table.has_draws
        asked |= chance.choice([{}, {"notion": "weak"}, *by_sets * has_sets])
    return asked


def labels(asked):
    """What a question counts as, in the account of a soak."""
    stated = {"property": "truthful"} | asked
    return [f"{key} {'some' if key == 'liars' else value}" for key, value in stated.items()]


def failures(table, asked, program):
    """The profiles on which the answer is no."""
    options = dict(asked)
    claim = options.pop("property", "truthful")
    return failing(table, program.function(claim) if claim == "holds" else claim, **options)


def is_anonymous(table):
    """Whether the order of the voters changes nothing, whatever is drawn."""
    return table.market.problem in _SHARED_OUTCOME and all(
        table.at(profile) is table.at(profile._replace(reports=tuple(sorted(profile.reports))))
        for profile in table.profiles
    )


def assumes_more_than_the_axiom(program, asked):
    """The axioms compare expected shares, which fix a lottery only where one candidate wins."""
    problem, claim = program.market.problem, asked.get("property", "truthful")
    if claim == "holds" and problem in _SHARED_OUTCOME:
        return True
    if program.draws and claim in ("truthful", "non-bossy"):
        return asked.get("notion", "universal") == "universal" or problem != "voting"
    is_lottery = program.returns == "lottery" or (program.draws and program.returns != "chances")
    return is_lottery and problem != "voting"


def is_complete(table):
    """Whether the function gives only outcomes to which nothing can be added."""
    wanted, lotteries = complete(table.market), [table.at(p).lottery for p in table.profiles]
    if table.returns == "chances":
        return all(sum(map(sum, each.shares)) == sum(map(sum, wanted[0])) for each in lotteries)
    return all(shares in wanted for each in lotteries for shares in each.possible)
