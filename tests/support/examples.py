"""Counterexamples of every kind, as auditor writes them, and ways to read what it shows."""

import json
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import auditor

ROOT = Path(__file__).parents[2]
TOUR = next((ROOT / "counterexamples").glob("greedy_tour-manipulation-n11-*"))
NAMES = [
    *(r"$x^2$", r"\input{x}", "a\nb\x1b[2J", "<b>&amp;</b>", "'''\"\"\"", "名前", "محمد"),
    *("[1]*%#_~|", "Zoë--Łódź", "", "<script>" + "long " * 9),
]

RULES = """
from auditor import Problem, mechanism

@mechanism("assignment", reports="tied")
def tiers(prefs):
    taken = []
    for report in prefs:
        taken.append(next(item for tier in report for item in tier if item not in taken))
    return taken

@mechanism("school-choice")
def first_choices(prefs):
    return [ranking[0] if ranking else None for ranking in prefs]

@mechanism("assignment")
def last_choices(prefs):
    return {0: prefs[0][-1]}

@mechanism("school-choice")
def only_b(prefs):
    return {1: 0}

@mechanism("school-choice", returns="lottery")
def maybe_b(prefs):
    return {(None, 0): 0.5, (None, None): 0.5}

def serves_b(prefs, outcome):
    return not prefs[1] or outcome[1] is not None

@mechanism("voting", returns="lottery")
def softmax(prefs, k):
    scores = [2.7 ** sum((k - 1 - p.index(c)) ** 2.1 for p in prefs) for c in range(k)]
    return {c: score / sum(scores) for c, score in enumerate(scores)}

@mechanism("voting")
def weighted_draw(prefs, rng, k):
    return rng.choices(range(k), [sum(p[0] == c for p in prefs) for c in range(k)])[0]

@mechanism("voting", reports="approval")
def weighted_approval(prefs, rng, k):
    return rng.choices(range(k), [1 + sum(c in p for p in prefs) for c in range(k)])[0]

@mechanism("allocation")
def all_to_a(prefs, k):
    return {0: range(k)}

@mechanism("assignment", returns="chances")
def even_odds(prefs, k):
    return [[1 / k] * k for _ in prefs]

@mechanism("voting")
def any_winner(prefs, rng, k):
    return rng.randrange(k)

class Queue(Problem):
    name = "queue"
    items = lambda self, size: 2
    priority_inputs = lambda self, size: {"seniority": [range(size.n)]}
    number_inputs = lambda self, size: {"floors": [range(1, 3)]}
    outcome = lambda self, returned, size: tuple(returned)
    edges = lambda self, outcome, size: [(0, outcome[0])]
    outcomes = lambda self, size: [(0, 1), (1, 0)]

@mechanism(Queue())
def backwards(prefs):
    return prefs[0][::-1]
"""

WEIGHTS = {"Ann": {"A": 10, "B": 9, "C": 8, "D": 7}, "Bo": {"A": 100, "B": 3, "C": 2, "D": 1}}

#: For each name: the verb, its arguments, and its options.
ASKED = {
    "matching": ("check", "greedy_matching", 4, 1, {}),
    "assignment": ("check", "boston", 3, 3, {}),
    "voting": ("check", "borda", 2, {}),
    "condorcet": ("check", "rules.py:weighted_approval", 2, {"property": "condorcet"}),
    "in expectation": ("check", "greedy_random_mix", 4, 2, {"notion": "expectation"}),
    "fixed draws": ("check", "rules.py:weighted_draw", 2, {}),
    "crash": ("check", "rules.py:serves_b", 2, {"problem": "voting", "params": {"outcome": 1}}),
    "ratio": ("ratio", "random_matching", 4, 2, {"claim": 1}),
    "unbounded": ("ratio", "serial_dictatorship", 4, 1, {"metric": False}),
    "difference": ("diff", "serial_dictatorship", "random_serial_dictatorship", 4, 2, {}),
    "school lie": ("check", "immediate_acceptance", 3, {}),
    "stable": ("check", "immediate_acceptance", 3, {"property": "stable"}),
    "efficient": ("check", "student_proposing", 3, {"property": "efficient"}),
    "bossy": ("check", "student_proposing", 3, {"property": "non-bossy"}),
    "one of several": ("check", "rules.py:maybe_b", 2, {"property": "rational"}),
    "own property": ("check", "student_proposing", 2, {"property": "rules.py:serves_b"}),
    "overbooked": ("check", "rules.py:first_choices", 2, {}),
    "schools differ": ("diff", "student_proposing", "school_proposing", 2, {}),
    "committees differ": ("diff", "most_approved", "proportional_approval", 3, 3, {}),
    "unequal sides": ("check", "deferred_acceptance", 5, 3, {}),
    "chances": ("check", "probabilistic_serial", 3, {}),
    "envy": ("check", "random_priority", 3, {"property": "envy-free", "notion": "expectation"}),
    "coalition": ("check", "random_priority", 3, {"coalition": 2, "notion": "expectation"}),
    "bundles": ("check", "round_robin", 2, 3, {}),
    "bundles' ratio": ("ratio", "round_robin", 2, 2, {"claim": 1}),
    "ef1": ("check", "rules.py:all_to_a", 2, 3, {"property": "ef1"}),
    "committee": ("check", "proportional_approval", 3, 3, {}),
    "scores": ("check", "range_voting", 2, 3, {}),
    "set": ("check", "top_cycle", 3, 3, {"sets": "optimist"}),
    "tied": ("check", "rules.py:tiers", 3, 3, {"property": "efficient"}),
    "single-peaked": ("check", "borda", 2, 3, {"reports": "single-peaked"}),
    "floats": ("check", "rules.py:softmax", 2, 3, {}),
    "approval draws": ("check", "rules.py:weighted_approval", 2, 3, {}),
    "better chances": ("check", "rules.py:even_odds", 2, {"property": "efficient"}),
    "better lottery": (
        "check",
        "rules.py:any_winner",
        2,
        {"property": "efficient", "notion": "expectation"},
    ),
    "chores": ("check", "rules.py:all_to_a", 2, 2, {"property": "ef1", "reports": "short"}),
    "all truthful": (
        "check",
        "serial_dictatorship",
        4,
        2,
        {"property": "stable", "others": "truthful"},
    ),
    "by weights": ("inspect", "round_robin", WEIGHTS, {"property": "efficient"}),
    "by own values": (
        "inspect",
        "rules.py:all_to_a",
        WEIGHTS,
        {"property": "ef1", "reports": "tied"},
    ),
    "monotone": ("check", "rules.py:last_choices", 2, {"property": "monotone"}),
    "no show": ("check", "top_cycle", 3, {"property": "participation"}),
    "anonymous": ("check", "rules.py:only_b", 2, {"property": "anonymous"}),
    "neutral": ("check", "plurality", 2, {"property": "neutral"}),
    "represented": ("check", "most_approved", 2, {"property": "represented"}),
    "own problem": ("check", "rules.py:backwards", 2, {}),
}


def find_all(out):
    """The file for each of `ASKED`. The current folder must hold `RULES` as rules.py."""
    files = {}
    for name, (verb, *arguments, options) in ASKED.items():
        report = getattr(auditor, verb)(*arguments, out=out, jobs=1, timeout=300, **options)
        files[name] = report.results[-1].counterexample
        assert files[name], (name, report)
    return files | {"tour": TOUR}


def renamed(value, names):
    if isinstance(value, dict):
        return {renamed(key, names): renamed(each, names) for key, each in value.items()}
    if isinstance(value, list):
        return [renamed(each, names) for each in value]
    return names.get(value, value)


def crowd():
    """The largest instance that has whole tables, with wide names and large weights."""
    agents = [f"Wilhelm M{number}" for number in range(16)]
    weight = {(a, b): (a + 1) * (b + 1) * 1234567 for a in range(16) for b in range(a + 1, 16)}
    poor, good = [(a, 15 - a) for a in range(8)], [(a, a + 1) for a in range(0, 16, 2)]
    ratio = Fraction(*(sum(map(weight.get, pairs)) for pairs in (good, poor)))
    poor, good = ([[agents[a], agents[b]] for a, b in pairs] for pairs in (poor, good))
    document = {
        **{"format": "auditor-counterexample", "version": 1, "kind": "ratio", "agents": agents},
        **{"mechanism": "folder/" * 12 + "rule.py:rule", "problem": "matching", "better": good},
        "model": {"notion": "expectation", "others": "truthful", "ties": True, "metric": False},
        "weights": {
            agents[a]: {agents[b]: weight[a, b] for b in range(a + 1, 16)} for a in range(15)
        },
        "rankings": {a: [b for b in reversed(agents) if b != a] for a in agents},
        **{"ratio": str(ratio), "lottery": [{"chance": 1, "outcome": poor}]},
    }
    return json.dumps(document)


def district():
    """300 students and 20 schools. H19 turns s289 away, and admits s299 of lower priority."""
    students, schools = [f"s{at}" for at in range(300)], [f"H{at}" for at in range(20)]
    lists = {student: [schools[at // 15]] for at, student in enumerate(students)}
    outcome = {student: listed[0] for student, listed in lists.items()} | {"s289": None}
    outcome |= dict.fromkeys(students[290:299])
    lists |= {student: [] for student in students[290:299]} | {"s299": schools[::-1]}
    document = {
        **{"format": "auditor-counterexample", "version": 2, "kind": "property", "claim": "stable"},
        **{"mechanism": "rule.py:admit", "problem": "school-choice", "params": {"k": 20}},
        **{"report_kind": "short", "returns": "outcome", "agents": students, "items": schools},
        "model": {"notion": "universal", "sets": "uniform", "others": "any", "ties": True, "metric": True},
        **{"reports": lists, "priorities": dict.fromkeys(schools, students), "fixed_draws": True},
        **{"capacities": dict.fromkeys(schools, 15) | {"H19": 5}, "result": {"outcome": outcome}},
        "failure": {"blocking_pair": ["s289", "H19"]},
    }  # fmt: skip
    return json.dumps(document)


def words(shown):
    """The texts in the picture of a file or a report."""
    root = ElementTree.fromstring(auditor.show(shown, "svg").content)
    assert not any(element.tag.endswith(("script", "}b")) for element in root.iter())
    return [element.text for element in root.iter() if element.tag.endswith("}text")]


class Page(HTMLParser):
    """The tags of some HTML, their attributes and its text. Each tag must be closed in turn."""

    def __init__(self, source):
        super().__init__()
        self.elements, self.text, self._open = [], "", []
        self.feed(source)
        assert self._open == []
        self.tags = {tag for tag, _ in self.elements}

    def count(self, tag):
        return sum(name == tag for name, _ in self.elements)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._open += [tag] * (tag not in ("meta", "link", "br"))

    def handle_endtag(self, tag):
        assert self._open.pop() == tag
        self.text += "\n" if tag == "code" else ""

    def handle_data(self, data):
        if "style" not in self._open:
            self.text += data if "code" in self._open else f"{data}\n"
