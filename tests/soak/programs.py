"""Programs as source text, each fixed by its seed.

Most are a rule that is often truthful, with a twist that only a rare profile brings out. The
condition of the twist is made by reading one random profile, so that some profile does meet it.
"""

import inspect
import random
import re
import textwrap
from dataclasses import dataclass
from functools import cache

from auditor.reference.market import Market
from soak import idioms
from soak.scripts import script
from soak.skeletons import ORDERS, SIZES, SKELETONS

# Only these two kinds of report are read lazily, so most can go wrong with them.
_SHARES = {"strict": 5, "short": 4}
_MANY_PROFILES = 130
#: The chances with which a rule that returns a lottery mixes three outcomes.
PARTS = "[Fraction(i, 6) for i in (3, 1, 2)]"
_GAP = re.compile(r"^( *)PICK(\??) (.*?), (.*)$", re.M)


@dataclass(frozen=True)
class Program:
    """Three files, named for their functions: `rule`, its rewritten `twin`, and a property."""

    market: Market
    returns: str
    draws: bool
    #: Whether it may tell a lazy ranking from a list.
    can_tell: bool
    #: Whether `rng` is the `random` module, and no parameter.
    global_random: bool
    sources: dict[str, str]

    @property
    def cost(self):
        """Roughly, in calls of a rule that has one outcome."""
        return len(_profiles(self.market)) * (5 if self.draws or self.returns != "outcome" else 1)

    def function(self, name):
        """As the reference calls it, which is always with its own `rng`."""
        exec(self.sources[name], names := {})
        function = names[name]
        if not self.global_random or name == "holds":
            return function

        def drawing(prefs, rng, **named):
            names["rng"] = rng
            return function(prefs, **named)

        own = inspect.signature(function).parameters.values()
        rng = inspect.Parameter("rng", inspect.Parameter.KEYWORD_ONLY)
        drawing.__signature__ = inspect.Signature([*own, rng])
        return drawing


@cache
def _markets():
    """Each market, and its weight. A large one is rarer, so that a program is cheap on average."""
    markets = [
        Market(problem, n, k, kind, *params)
        for problem, kinds in SIZES.items()
        for kind, sizes in kinds.items()
        for n, k, *params in sizes
    ]
    return markets, [_SHARES.get(m.kind, 1) / (30 + len(_profiles(m))) for m in markets]


def indented(text, depth=4):
    return textwrap.indent(text, " " * depth)


def with_options(probe, chance, options):
    """The probe, with two of the options for its `A` and `B`."""
    for letter, option in zip("AB", chance.sample(options, 2), strict=True):
        probe = re.sub(rf"\b{letter}\b", str(option), probe)
    return probe


def with_prelude(source, **more):
    """The source, below the definitions of those names that it uses."""
    words = set(re.findall(r"\w+", source))
    used = [text for name, text in (idioms.PRELUDE | more).items() if name in words]
    return "\n\n".join([*used, source]) + "\n"


def generate(seed):
    chance = random.Random(seed)
    [market] = chance.choices(*_markets())
    problem = market.problem
    kinds = ["outcome"] * (30 if len(_profiles(market)) > _MANY_PROFILES else 6)
    kinds += ["lottery"] + ["set"] * 3 * (problem == "voting")
    kinds += ["chances"] * (problem in ("assignment", "voting"))
    returns = chance.choice(kinds)
    return _Writer(chance, market, returns).program()


class _Writer:
    def __init__(self, chance, market, returns):
        self.chance, self.market, self.returns = chance, market, returns
        self.helpers = []
        self.can_tell = chance.random() < 0.1
        self.has_methods = market.kind not in ORDERS
        self.order = chance.choice(ORDERS.get(market.kind, ["p"]))
        self.target = chance.choice(_profiles(market))
        self.is_large = len(_profiles(market)) > _MANY_PROFILES
        self.draws = returns == "outcome" and chance.random() < (0.1 if self.is_large else 0.3)
        self.global_random = self.draws and chance.random() < 0.15

    def program(self):
        chance = self.chance
        skeletons = SKELETONS[self.market.problem]
        skeleton = textwrap.dedent(chance.choice([skeletons[0], *skeletons])).strip()
        honest = chance.random() < 0.8
        places = idioms.FIXED_PLACES + ([] if honest else idioms.READ_PLACES)
        drawn = idioms.DRAWN_PLACES + idioms.READ_DRAWN_PLACES * chance.randrange(2)
        turns = [chance.choice(drawn if self.draws else places), chance.choice(places)]
        if self.draws and not self.is_large and chance.random() < 0.25:
            turns[1] = chance.choice(drawn)
        gaps = len(_GAP.findall(skeleton))
        picks = [
            None if honest or chance.random() < 0.5 else self._one(idioms.NOT_BEST)
            for _ in range(gaps)
        ]
        twists = [chance.random() < 0.65, chance.random() < 0.3]
        redrawn = [idioms.REDRAWN_PLACES.get(turn, turn) for turn in turns]
        sources = {
            "rule": self._file(self._function("rule", skeleton, turns, picks, twists[0])),
            "twin": self._file(self._function("twin", skeleton, redrawn, picks, twists[1])),
            "holds": self._file(self._property()),
        }
        traits = self.draws, self.can_tell, self.global_random
        return Program(self.market, self.returns, *traits, sources)

    def _file(self, function):
        """The function, below the helpers that were written for it."""
        own, self.helpers = "\n\n\n".join([*self.helpers, function]), []
        more = {"OPTIONS": f"OPTIONS = {list(map(list, self.market.options))}"}
        more |= {"rng": "import random as rng"} if self.global_random else {}
        return with_prelude(own, **more)

    def _one(self, snippets):
        suited = [s for s in snippets if self.has_methods or not re.search(r"\.top|\.prefers", s)]
        return self.chance.choice(suited)

    def _named(self):
        named = ["k"] * (self.market.k is not None)
        return named + ["priorities", "capacities"] * (self.market.problem == "school-choice")

    def _opening(self):
        """The lines with which every function starts."""
        return f"n = len(prefs)\ndef order(x):\n    p = prefs[x]\n    return {self.order}"

    def _function(self, name, skeleton, turns, picks, twisted):
        chance, picks = self.chance, iter(picks)
        twist = chance.choice(["pick"] * 9 + ["turn"] * 8 + ["crash"]) if twisted else None
        body = [self._opening(), "taken = itertools.count()"]
        if twist:
            body.append(self._rare())
        if twist == "crash":
            body.append("if rare():\n    raise NotImplementedError")
        shift = " - rare()" * (twist == "turn")
        later = f"({turns[1]}) if next(taken) else (({turns[0]}) + start) % len(waiting)"
        body.append(f"def turn(waiting):\n    return waiting.pop(({later}){shift})")
        body.append(_GAP.sub(lambda gap: self._gap(gap, next(picks), twist == "pick"), skeleton))
        named = ", ".join(["prefs", *self._named(), *["rng"] * (self.draws > self.global_random)])
        text = indented("\n".join(body))
        if self.returns == "outcome":
            return f"def {name}({named}):\n{text.replace(' + start)', ')')}"
        return f"def one_{name}({named}, start):\n{text}\n\n\n" + self._mixed(name, named)

    def _mixed(self, name, named):
        """A function that returns the outcomes for several first agents, in the stated form."""
        parts = "[0.5, 1 / 6, 1 / 3]" if name == "twin" else PARTS
        lines = [f"runs = [one_{name}({named}, start) for start in range(3)]"]
        if self.returns == "set":
            lines.append("return set(runs)")
        elif self.returns == "lottery":
            lines.append(f"return list(zip(runs, {parts}))")
        else:
            got = (
                "run"
                if self.market.problem == "voting"
                else "(run.get(x) if isinstance(run, dict) else run[x])"
            )
            total = f"sum(p for run, p in zip(runs, {parts}) if {got} == j)"
            lines.append(f"return [[{total} for j in range(k)] for x in range(len(prefs))]")
        return f"def {name}({named}):\n" + indented("\n".join(lines))

    def _gap(self, gap, pick, twisted):
        depth, optional, agent, pool = gap.groups()
        lines = [f"who, source = {agent}, {pool}", "r, free = order(who), source[:]"]
        chosen = self._picking(pick)
        if twisted:
            when = self.chance.choice(
                [
                    "rare()",
                    f"who == {self.chance.randrange(self.market.n)} and rare()",
                    "len(free) == 2 and rare()",
                ]
            )
            other = self._picking(self._one(idioms.NOT_BEST))
            chosen = f"if {when}:\n{indented(other)}\nelse:\n{indented(chosen)}"
        lines.append(chosen)
        if self.market.kind != "short":
            lines.append("source.remove(y)")
        elif optional and self.chance.random() < 0.9:
            lines.append("if y is not None:\n    source.remove(y)")
        else:
            lines.append("y = source[0] if y is None else y\nsource.remove(y)")
        return indented("\n".join(lines), len(depth))

    def _picking(self, pick):
        if self.market.kind != "short":
            return self._housed(pick or self._one(idioms.BEST), "y")
        if pick is None and self.chance.random() < 0.7:
            return self._housed(self._one(idioms.BEST_IF_ANY), "y")
        listed = indented(self._housed(pick or self._one(idioms.BEST), "y"))
        return f"y, free = None, [j for j in free if j in r]\nif free:\n{listed}"

    def _housed(self, snippet, result):
        """The snippet as it is, or moved into a helper, a closure or a method."""
        style, name = self.chance.randrange(6), f"step{len(self.helpers)}"
        # A name that it shadows, or that it shares with a skeleton, needs a scope of its own.
        if style < 2 and not re.search(r"min =|def |held|owner|seen|flags", snippet):
            return snippet
        body = indented(f"{snippet}\nreturn {result}")
        if style == 2:
            return f"def inner():\n{body}\n{result} = inner()"
        if style == 3:
            method = indented(f"def read(self, free):\n    r = self.r\n{body}")
            self.helpers.append(
                f"class {name.title()}:\n    def __init__(self, r):\n        self.r = r\n\n{method}"
            )
            return f"{result} = {name.title()}(r).read(free)"
        self.helpers.append(f"def {name}(r, free):\n{body}")
        return f"{result} = {name}(r, free)"

    def _rare(self):
        """A function `rare`, which is true on the target profile and on few others."""
        chance, market, lines = self.chance, self.market, []
        # A needle reads each agent until no other report of that agent would pass.
        needle = chance.random() < 0.6
        for agent in chance.sample(range(market.n), market.n if needle else chance.randint(1, 2)):
            passing = market.reports[agent]
            for _ in range(5 if needle else 1):
                read = self._probe(f"order({agent})", market.options[agent], market.kind != "short")
                wanted = read(self.target)
                changed = [(r, _with_report(self.target, agent, r)) for r in passing]
                passing = [report for report, profile in changed if read(profile) == wanted]
                lines += [read.text(), f"if v != {wanted!r}:\n    return False"]
                if len(passing) == 1:
                    break
        if self.target.priorities and chance.random() < 0.5:
            read = self._probe(f"priorities[{chance.randrange(market.k)}]", range(market.n), True)
            lines += [read.text(), f"if v != {read(self.target)!r}:\n    return False"]
        if self.draws and chance.random() < 0.3:
            lines.append("if rng.random() > 1 / 50:\n    return False")
        body = indented("\n".join([*lines, "return True"]))
        return f"def unusual():\n{body}\nanswer = []\ndef rare():\n    answer[:] = answer or [unusual()]\n    return answer[0]"

    def _probe(self, ranking, options, complete):
        """A function of a profile, whose `text()` is source that sets `v` to the same value."""
        chance, market = self.chance, self.market
        probe = self._one(
            idioms.PROBES
            + idioms.FULL_PROBES * 2 * complete
            + idioms.TELLING_PROBES * 6 * self.can_tell
        )
        probe = with_options(script(chance) if chance.random() < 0.15 else probe, chance, options)
        given = f"r, free = {ranking}, {chance.sample(options, chance.randint(1, len(options)))}"
        names = {"OPTIONS": market.options, **_prelude()}
        body = indented(f"{self._opening()}\n{given}\n{probe}\nreturn v")
        exec(f"def probe(prefs, priorities):\n{body}", names)

        def read(profile):
            return names["probe"](market.prefs(profile), market.keywords(profile).get("priorities"))

        read.text = lambda: f"{given}\n{self._housed(probe, 'v')}"
        return read

    def _property(self):
        """It fails on rare profiles, for one kind of outcome."""
        self.draws, draws = False, self.draws
        outcome = self.chance.choice(self.market.outcomes(self.target))
        body = f"{self._opening()}\n{self._rare()}\nreturn outcome != {outcome!r} or not rare()"
        self.draws = draws
        return f"def holds({', '.join(['prefs', 'outcome', *self._named()])}):\n{indented(body)}"


def _with_report(profile, agent, report):
    reports = profile.reports
    return profile._replace(reports=(*reports[:agent], report, *reports[agent + 1 :]))


@cache
def _profiles(market):
    return list(market.profiles())


@cache
def _prelude():
    names = {}
    exec("\n".join(idioms.PRELUDE.values()), names)
    return names
