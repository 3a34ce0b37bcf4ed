"""PrefLib's files of orders and of categories. Each row is `count: first, {tied, tied}, ...`."""

import re
from dataclasses import replace

import numpy

from auditor.data.dataset import Answers
from auditor.data.formats.tallies import Ballot, from_ballots, needs_items, with_unique_names
from auditor.data.intake import Intake, within_places
from auditor.data.numerals import BLANK
from auditor.data.spelling import tidy
from auditor.model.errors import UsageError

_SIGN = re.compile(r"^\s?#\s*(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+)\s*:", re.M | re.I)
# The format before 2022: the number of alternatives, a row for each, and a row of three sums.
_EARLY = re.compile(
    r"([0-9]+) *\n((?:[0-9]+, ?[^0-9\n].*\n|[0-9]+,[^,\n]*\n){2,}+)([0-9]+),\3,[0-9]+ *\n"
)
_ORDER = re.compile(r"([0-9]{1,30}) ?:((?:[^{}]|\{[^{}]*\})*)")
_GROUP = re.compile(r"\{[^{}]*\}|[^,{} ]+")


def is_preflib(text: str) -> bool:
    return bool(_SIGN.search(text, 0, 2**14) or _EARLY.match(text, 0, 2**18))


def read_preflib(text: str, intake: Intake) -> Answers:
    needs_items("PrefLib", intake)
    text = _modern(text)
    lines = [(at, tidy(line)) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    parts = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    stated = {key.strip().upper(): value.strip() for key, _, value in parts}
    kind = stated.get("DATA TYPE", "cat" if "NUMBER CATEGORIES" in stated else "toi").lower()
    if kind not in ("soc", "soi", "toc", "toi", "cat"):
        raise UsageError(f"its DATA TYPE is {kind!r:.20}, which holds no orders or categories")
    rows, counts, orders = [], [], []
    for at, line in lines:
        if order := _ORDER.fullmatch(line):
            rows.append(at)
            counts.append(int(order[1]))
            orders.append([re.findall(r"[^,{} ]+", group) for group in _GROUP.findall(order[2])])
        elif not line.startswith("#"):
            intake.mistake(at, f"{line[:60]!r} is not a count, a colon and an order")
    items = _alternatives(stated, {cell for order in orders for tier in order for cell in tier})
    intake.within_limits(sum(counts), len(items))
    for key, found in (("NUMBER VOTERS", sum(counts)), ("NUMBER ALTERNATIVES", len(items))):
        if stated.get(key, str(found)) != str(found):
            intake.mistake(0, f"its {key} is {stated[key][:20]}, but it has {found}")
    named = ([[items.get(c, f"alternative {c}") for c in tier] for tier in o] for o in orders)
    ballots = list(map(Ballot, rows, map(str, counts), named))
    answers = from_ballots("preflib", ballots, list(items.values()), intake)
    if kind != "cat" or intake.mistakes:
        return answers
    # A category keeps its worth where a better one is empty, which the order alone does not show.
    within_places(len(orders), len(items))
    worths = numpy.full((len(orders), len(items)), BLANK)
    column = {n: o for o, n in enumerate(items)}
    best = max(2, *map(len, orders), 0) - 1
    for row, categories in zip(worths, orders, strict=True):
        for place, tier in enumerate(categories):
            row[[column[cell] for cell in tier]] = best - place
    return replace(answers, values=worths)


def _modern(text: str) -> str:
    """A file of the early format in today's, row for row."""
    if not (early := _EARLY.match(text, 0, 2**18)):
        return text
    names = re.sub(r"(?m)^([0-9]+),", r"# ALTERNATIVE NAME \1:", early[2])
    orders = re.sub(r"(?m)^([0-9]+),", r"\1:", text[early.end() :])
    return f"# NUMBER ALTERNATIVES: {early[1]}\n{names}# NUMBER VOTERS: {early[3]}\n{orders}"


def _alternatives(stated: dict[str, str], listed: set[str]) -> dict[str, str]:
    keys = (re.fullmatch(r"ALTERNATIVE NAME ([0-9]{1,9})", key) for key in stated)
    named = {key[1]: stated[key[0]] or key[1] for key in keys if key}
    return with_unique_names(named or {c: c for c in listed if re.fullmatch(r"[0-9]{1,9}", c)})
