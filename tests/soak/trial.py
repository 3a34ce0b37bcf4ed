"""One program, put to the library and to the reference."""

import math
import random
import tempfile
from collections import Counter
from fractions import Fraction
from itertools import islice
from pathlib import Path

import auditor
from auditor.reference.axioms import with_one_voter_fewer
from auditor.reference.lies import Lies, Options
from auditor.reference.properties import fails
from auditor.reference.ratios import worst_ratio
from auditor.reference.table import Table, differences
from soak import floats, instances, questions, routes
from soak.in_process import limited
from soak.programs import generate
from soak.readings import first_misread, reading
from soak.routes import AS_USERS_HAVE_IT, Route

_SECONDS = 10**6  # no verdict may turn on the load of the machine
_MOST_CPU_SECONDS = 120
_LAZY_KINDS = ("strict", "short")
#: One program in so many is also put to the library with its workers, guesses and safeguards.
_UNTOUCHED = 100
_MOST_COST_TO_COUNT = 330


class Disagreement(AssertionError):
    pass


def trial(seed, verb=None, route=None):
    """What was asked of this seed's program and how it came out, counted. Raises on a mismatch.

    Without `verb`, that is `check`, and for some seeds one of the other verbs. Without `route`,
    each question takes the table and the tree.
    """
    with tempfile.TemporaryDirectory() as folder, limited(_MOST_CPU_SECONDS):
        return _Trial(seed, Path(folder), route).run(verb)


class _Trial:
    def __init__(self, seed, folder, route):
        self.route = route
        self.seed, self.folder, self.chance = seed, folder, random.Random(f"questions {seed}")
        self.program = program = generate(seed)
        self.market = market = program.market
        self.rule = self._saved("rule")
        self.table = Table(program.function("rule"), market, program.returns)
        self.calling = {
            "problem": market.problem,
            "k": market.k,
            "params": market.params,
            "reports": market.kind,
            "returns": program.returns,
            "global_random": program.global_random,
        }
        self.seen = Counter(
            f"{key} {self.calling[key]}" for key in ("problem", "reports", "returns")
        )
        self.seen["global_random True"] += program.global_random

    def _saved(self, name):
        (file := self.folder / f"{name}.py").write_text(self.program.sources[name])
        return f"{file}:{name}"

    def run(self, verb):
        if verb == "reading" or (verb is None and self.seed % 2):
            self._reading()
        if verb == "reading":
            return self.seen
        if self._crashes(self.table):
            asked = questions.any_question(self.program, self.chance)
            for route in self._routes():
                self._check(asked, route, ("fault", "refuted"))
            return self.seen
        weighted = self.market.kind == "strict" and self.market.problem != "school-choice"
        others = [
            "diff",
            "inspect",
            *["ratio"] * 2 * (weighted and self.program.returns == "outcome"),
        ]
        verbs = {"check": self._questions, "ratio": self._ratio, "diff": self._diff}
        verbs |= {"inspect": self._inspect, "floats": self._floats, "measure": self._measure}
        verbs |= {"axiom": self._axiom, "assume": self._assumed}
        names = ["check", self.chance.choice([*others, None, None]), "floats"]
        names += ["measure" if self.seed % 3 == 0 else "axiom", "assume"]
        others += ["floats"] * floats.suits(self.program) + ["measure"] * weighted
        for name in [verb] if verb else names:
            # Each verb asks the same whether or not the others are asked.
            self.chance = random.Random(f"{name} {self.seed}")
            if name in ("check", "axiom", "assume", *others):
                verbs[name]()
        return self.seen

    def _crashes(self, table):
        try:
            for profile in table.profiles:
                table.at(profile)
        except NotImplementedError:
            return True
        return False

    def _routes(self, lazy=True):
        """The table, and the tree if the kind of report has one."""
        has_tree = lazy and self.market.kind in _LAZY_KINDS
        if self.route:
            return [self.route] * (has_tree or self.route.basis == "plain")
        found = [Route("plain", self.chance.random() < 0.1)]
        found += [Route("lazy", self.chance.random() < 0.4)] * has_tree
        return found + [AS_USERS_HAVE_IT] * (self.seed % _UNTOUCHED == 0)

    def _expect(self, what, got, allowed):
        if got not in allowed:
            asked = {key: value for key, value in self.calling.items() if value}
            raise Disagreement(
                f"seed {self.seed}, n={self.market.n} {asked}: {what} gave {got}, "
                f"in place of {' or '.join(map(str, allowed))}"
            )

    def _ask(self, route, verb, *arguments, **options):
        """The result, and the words for it in a disagreement."""
        given = self.calling | {"timeout": _SECONDS, "jobs": 1} | options
        if options.get("property") == "holds":
            given["property"] = self._saved("holds")
        result, why_plain, resumed = routes.ask(
            route, self.folder, self.chance, verb, *arguments, **given
        )
        what = f"{verb.__name__} {arguments[1:]} {options} ({route}; {result.reason})"
        # Confirming each leaf hides a wrong stand-in from the verdict, so look for it here.
        if route.basis == "lazy" and not self.program.can_tell:
            self._expect(f"the cause for real lists in {what}", why_plain, [None])
        # `inspect` chooses agent by agent, and needs no tree for one who has its favourite.
        taken = result.basis if verb is auditor.inspect else "plain" if why_plain else "lazy"
        if route.basis == "plain" and result.verdict != "fault":
            self._expect(f"the route of {what}", taken, ["plain"])
        if result.verdict == "proved":
            self._expect(f"the basis of {what}", result.basis, [taken])
        self.seen[f"{verb.__name__} {result.verdict}, {taken}"] += 1
        self.seen[f"{verb.__name__} resumed, {taken}"] += resumed
        self.seen[f"route {route}"] += 1
        return result, what

    def _check(self, asked, route, verdicts):
        result, what = self._ask(route, auditor.check, self.rule, self.market.n, **asked)
        self._expect(what, result.verdict, verdicts)
        return result, what

    def _reading(self):
        if misread := first_misread(*reading(self.seed), self.folder):
            report, lazily, plainly = misread
            self._expect(f"read({list(report)}) on a lazy ranking", lazily, [plainly])
        self.seen["reading"] += 1

    def _questions(self):
        """Of a few questions, ask one that holds and the one that fails on the fewest profiles."""
        program, answers = self.program, []
        is_cheap = program.cost <= _MOST_COST_TO_COUNT or self.chance.random() < 0.1
        for _ in range(3 if is_cheap else 2):
            asked = questions.any_question(program, self.chance)
            failing = questions.failures(self.table, asked, program)
            answers.append((len(list(islice(failing, None if is_cheap else 1))), asked))
        holding = [answer for answer in answers if not answer[0]]
        rarest = sorted((answer for answer in answers if answer[0]), key=lambda answer: answer[0])
        for count, asked in holding[:1] + rarest[:1]:
            self.seen.update(questions.labels(asked))
            verdicts = ("refuted",) if count else ("proved",)
            for route in self._routes():
                if count and is_cheap and route.basis == "plain" and self.chance.random() < 0.7:
                    self._count(asked, route, count)
                else:
                    self._check(asked, route, verdicts)
            if count and asked.get("coalition", 1) > 1:
                self._whole_groups(asked)
            may_assume = "liars" not in asked and asked.get("property") not in (
                "holds",
                "non-bossy",
            )
            if may_assume and not self.route and questions.is_anonymous(self.table):
                self.seen["assume anonymous"] += 1
                self._check(asked | {"assume": "anonymous"}, Route("plain"), verdicts)

    def _assumed(self):
        """A count under a symmetry that the reference finds in the program."""
        table, program = self.table, self.program
        axioms = ["anonymous", *["neutral"] * self.market.definition.has_items]
        held = [a for a in axioms if not any(questions.failures(table, {"property": a}, program))]
        if not held or program.cost > _MOST_COST_TO_COUNT:
            return
        asked = questions.any_question(program, self.chance)
        if questions.assumes_more_than_the_axiom(program, asked):
            return
        count = sum(1 for _ in questions.failures(table, asked, program))
        assume = self.chance.choice([*held, *["symmetric"] * 2 * (len(held) - 1)])
        asked |= {"assume": assume, "count": True}
        route = self.route or Route("plain", self.chance.random() < 0.2)
        result, what = self._ask(route, auditor.check, self.rule, self.market.n, **asked)
        self.seen[f"assume {assume}"] += 1
        self._expect(what, (result.failing, result.profiles), [(count, len(table.profiles))])

    def _axiom(self):
        """Its count on the table, and its verdict on one profile, and if it may, on multisets."""
        asked, table = questions.an_axiom(self.program, self.table, self.chance), self.table
        failing = list(questions.failures(table, asked, self.program))
        self.seen.update(questions.labels(asked))
        route = self.route or Route("plain", self.chance.random() < 0.1)
        if route.basis != "plain":
            return
        if failing:
            self._count(asked, route, len(failing))
        else:
            self._check(asked, route, ["proved"])
        is_absence = asked["property"] == "participation"
        compared = [table, with_one_voter_fewer(table)] if is_absence else [table]
        if asked["property"] != "anonymous" and all(map(questions.is_anonymous, compared)):
            self.seen["assume anonymous"] += 1
            verdict = "refuted" if failing else "proved"
            self._check(asked | {"assume": "anonymous"}, route, [verdict])
        if self.market.params.keys() & {"priorities", "capacities"}:
            return  # data pins nothing, so its swaps are not skipped
        profile = self.chance.choice(
            self.chance.choice([failing or table.profiles, table.profiles])
        )
        stated = self.market.kind in ("approval", "scores")
        values = instances.values_for(self.market, profile, self.chance)[1] if stated else None
        data, reading = instances.data_for(self.market, profile, values)
        result, what = self._ask(
            Route("plain"), auditor.inspect, self.rule, data, **asked, **reading
        )
        self._expect(what, result.verdict, ["refuted" if profile in failing else "proved"])

    def _whole_groups(self, asked):
        lies = Lies(self.table, Options(**asked))
        lies.groups = [group for group in lies.groups if len(group) == len(lies.groups[-1])]
        verdict = "refuted" if any(map(lies.gainers, self.table.profiles)) else "proved"
        for route in self._routes():
            if route.basis == "lazy" and not self.program.can_tell:
                self._check(asked, route._replace(whole_groups=True), [verdict])

    def _count(self, asked, route, count):
        result, what = self._check(asked | {"count": True}, route, ("refuted",))
        self.seen["count True"] += 1
        self._expect(what, (result.failing, result.profiles), [(count, len(self.table.profiles))])

    def _measure(self):
        """Cost and unit-sum values, or welfare by the search that those two have."""
        market, table = self.market, self.table
        asked = [{"measure": "cost"}] * 2 * (market.params.get("beta", 1) == 1)
        asked += [{"measure": "unit-sum"}] * market.definition.has_items
        if questions.is_anonymous(table):
            asked += [
                {"measure": m, "assume": "anonymous"} for m in ("welfare", "cost", "unit-sum")
            ]
        if not asked:
            return
        options = self.chance.choice(asked)
        self.seen[f"measure {options['measure']}"] += 1
        if options["measure"] != "cost" or questions.is_complete(table):
            return self._ratio(**options)
        for route in self._routes():
            result, what = self._ask(route, auditor.ratio, self.rule, market.n, **options)
            # An unbounded ratio may be found before the outcome that is not complete.
            self._expect(what, result.verdict == "fault" or result.at_least == math.inf, [True])

    def _ratio(self, **options):
        """The worst ratio, or a claim that is just that or only just too low."""
        chance = self.chance
        model = {"ties": chance.random() < 0.5, "metric": chance.random() < 0.7}
        worst = worst_ratio(self.table, **model, measure=options.get("measure", "welfare"))
        model |= options
        claim = chance.choice([None, None, None, worst, worst - Fraction(1, 1000)])
        if isinstance(claim, Fraction):
            model["claim"] = claim
        for route in self._routes(lazy="assume" not in options):
            result, what = self._ask(route, auditor.ratio, self.rule, self.market.n, **model)
            if "claim" in model:
                self._expect(what, result.verdict, ["proved" if claim == worst else "refuted"])
            else:
                got = result.verdict, result.at_least, result.at_most
                self._expect(what, got, [("proved", worst, worst)])

    def _diff(self):
        twin = Table(self.program.function("twin"), self.market, self.program.returns)
        if self._crashes(twin):
            verdicts = ("fault", "refuted")
        else:
            verdicts = ("refuted",) if differences(self.table, twin) else ("proved",)
        # Only a table compares what a function returns as a lottery.
        for route in self._routes(lazy=self.program.returns == "outcome"):
            versions = self.rule, self._saved("twin")
            result, what = self._ask(route, auditor.diff, *versions, self.market.n)
            self._expect(what, result.verdict, verdicts)

    def _inspect(self):
        """One profile on which a claim fails, if there is one, and one at random."""
        chance, table, market = self.chance, self.table, self.market
        asked = questions.any_question(self.program, chance)
        asked = {key: asked[key] for key in asked if key not in ("ties", "others", "metric")}
        failing = list(questions.failures(table, asked, self.program))
        # `weak` and `kelly` are about all the values that fit, and a user's property sees none.
        is_usual = asked.keys() <= {"notion", "liars"} and asked.get("notion") != "weak"
        options = dict(asked)
        claim = options.pop("property", None)
        for profile in (*chance.sample(failing, bool(failing)), chance.choice(table.profiles)):
            weighed, values = instances.values_for(market, profile, chance)
            if is_usual or claim or market.kind in ("approval", "scores"):
                profile = weighed
            else:
                values = None
            data, reading = instances.data_for(market, profile, values)
            for route in self._routes(lazy=not claim):
                result, what = self._ask(
                    route, auditor.inspect, self.rule, data, **asked, **reading
                )
                if not claim:
                    self._gains(result, what, profile, asked, values if is_usual else None)
                    continue
                is_false = profile in failing
                if values and claim != "holds":
                    self.seen["inspect a property by weights"] += 1
                    is_false = fails(table, profile, values, claim, **options)
                self._expect(
                    f"{what} on {data}", result.verdict, ["refuted" if is_false else "proved"]
                )

    def _floats(self):
        """With rounded chances it may be undecided, but it must not contradict the exact rule."""
        exact, rounded = floats.versions(self.program, self.chance)
        table = Table(exact.function("rule"), self.market, exact.returns)
        if self._crashes(table):
            return
        (file := self.folder / "rounded.py").write_text(rounded.sources["rule"])
        for _ in range(3):
            asked = questions.any_question(rounded, self.chance)
            is_false = any(questions.failures(table, asked, exact))
            options = asked | {"returns": exact.returns}
            result, what = self._ask(
                Route("plain"), auditor.check, f"{file}:rule", self.market.n, **options
            )
            self.seen[f"floats {result.verdict}"] += 1
            self._expect(what, result.verdict, ["refuted" if is_false else "proved", "undecided"])

    def _gains(self, result, what, profile, asked, values):
        lies = Lies(self.table, Options(**asked), values)
        if values and all(len(row) == len(self.market.options[0]) for row in values):
            gains = [lies.best_gain(profile, agent, values[agent]) for agent in lies.liars]
            self._expect(what, [gain.gain for gain in result.gains], [gains])
        else:
            gains = [any(a in group for group in lies.gainers(profile)) for a in lies.liars]
        verdicts = ["refuted" if gain else "proved" for gain in gains]
        self._expect(what, [gain.verdict for gain in result.gains], [verdicts])
