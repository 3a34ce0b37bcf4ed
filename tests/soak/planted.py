"""Small bugs that could each give a wrong proof or count, and that the soak must catch."""

import re
from collections.abc import Callable
from typing import NamedTuple

from soak import floats
from soak.routes import Route


def _any(program):
    return True


def _lazy(program):
    return program.market.kind in ("strict", "short") and not program.can_tell


def _weighted(program):
    """One liar has a search of its own here, and there is a ratio."""
    market = program.market
    is_plain = market.kind == "strict" and program.returns == "outcome"
    return is_plain and market.problem != "school-choice" and not program.can_tell


def _shared(program):
    """Two agents share the weight of the edge between them."""
    return _weighted(program) and not program.market.definition.has_items


def _drawn(program):
    return _weighted(program) and program.draws


def _with_chores(program):
    return program.market.kind == "short" and program.market.problem in ("allocation", "assignment")


def _using(pattern):
    return lambda program: _lazy(program) and re.search(pattern, program.sources["rule"])


class Bug(NamedTuple):
    name: str
    #: An expression that occurs once in the folder, and what replaces it. `...` is the first again.
    folder: str
    right: str
    wrong: str
    #: What is asked, of which programs, and by which route. Leaving out the rest saves time.
    verb: str = "check"
    suits: Callable = _any
    route: Route = Route("lazy")
    #: Where to start. This program was seen to catch it, and later ones are tried if it does not.
    seed: int = 0


ONE_LIAR, LIES, PROPERTIES = "engines/one_liar", "claims/lies", "claims/properties"
TREE, RATIO, DIFFERENCE, INSPECTION = "engines/tree", "ratios/ratio", "diffs", "instances"

PIECES, TABLE = Route("lazy", in_pieces=True), Route("plain", in_pieces=True)

BUGS = [
    # Pruning, for one liar.
    Bug("scope-cleared", ONE_LIAR, "any(tempting(order, share, reachable) for order, share in seen)", "all(tempting(order, share, reachable) for order, share in seen)", "check", _weighted, seed=7),
    Bug("scope-left-open", ONE_LIAR, "pairs and a in pairer.liars", "... and a > 0", "check", _weighted, PIECES, seed=7),
    Bug("scope-not-merged", ONE_LIAR, "self._open.get(scope, frozenset()) | seen", "seen", "check", _weighted, PIECES, seed=7),
    Bug("scope-closed-early", ONE_LIAR, "s.path not in above", "True", "check", _weighted, PIECES, seed=409),
    Bug("scope-not-saved", ONE_LIAR, "[[scope, _listed(seen)] for scope, seen in self._open.items()]", "[]", "check", _weighted, PIECES, seed=51),
    Bug("pairing-cut-short", ONE_LIAR, "[task._replace(part=part) for part in walk.rest()]", "[]", "check", _weighted, PIECES, seed=141),
    Bug("shares-below", ONE_LIAR, "frozenset().union(*below)", "below[0]", "check", _weighted, seed=7),
    Bug("small-gain-ignored", ONE_LIAR, "sum(t for option, t in terms.items() if mask >> option & 1) > 0", "sum(t for option, t in terms.items() if mask >> option & 1) > 1", "check", _weighted, seed=7),
    Bug("cycles-with-ties", ONE_LIAR, "SharedWeights(self.market, model.ties)", "SharedWeights(self.market, False)", "check", _shared, seed=57),
    Bug("cycles-imagined", ONE_LIAR, "len(still) == len(left)", "len(still) >= len(left) - 1", "check", _shared, seed=21),
    Bug("implied-order", ONE_LIAR, "reached >> other & 1", "... or other < edge", "check", _weighted, seed=80),
    Bug("liar-not-forgotten", ONE_LIAR, "self.tree.blank[liar]", "orders[liar]", "check", _weighted, seed=7),
    Bug("part-skipped", "search", "answer >= first", "answer > first or not first", "check", _lazy, PIECES, seed=19),
    # Pruning, for groups, other kinds of report and properties.
    Bug("content-too-soon", LIES, "all(x == got or order.above[x] >> got & 1 for x in space.symbols)", "any(order.above[x] >> got & 1 for x in space.symbols)", "check", _lazy, seed=10),
    Bug("order-left-unsettled", LIES, "set(after[member].less(before[member]).options)", "set()", "check", _using(r"y = free\[0\]\n *(return y|else)"), seed=3543),
    Bug("start-too-deep", TREE, "path_of(leaf)[:depth]", "path_of(leaf)[: depth + 1]", "check", _lazy, seed=1),
    Bug("group-needs-all-asked", TREE, "step[0] in group", "step[0] == group[-1]", "check", _lazy, seed=100),
    Bug("property-first-answers", TREE, "list(fork.answers)[1:]", "list(fork.answers)[2:]", "check", _lazy, seed=13),
    Bug("leaves-dropped", TREE, "walk.rest(split=True)", "...[1:]", "check", _lazy, PIECES, seed=36),
    # Axioms.
    Bug("last-change-only", "engines/table", "self._claim.changes()", "list(...)[-1:]", "axiom", route=Route("plain")),
    Bug("part-read-from-its-start", "engines/table", "valid + part.start", "valid", "axiom", route=TABLE),
    Bug("absent-voters-ballot-unread", "engines/table", "places[valid, change.agent]", "valid * 0", "axiom", lambda program: program.market.problem == "voting" and program.market.n > 2, Route("plain")),
    Bug("inputs-stay-in-place", "claims/axioms", "self._own_inputs", "[]", "axiom", lambda program: program.market.problem == "school-choice", Route("plain")),
    # Pruning, for ratios and differences.
    Bug("floor-too-high", RATIO, "min(form.get(v, 0) for form in forms)", "max(form.get(v, 0) for form in forms)", "ratio", _drawn, seed=45),
    Bug("region-dropped", RATIO, "share >= goal", "share >= goal * Fraction(9, 10)", "ratio", _weighted, seed=45),
    Bug("renamed-with-another-lottery", RATIO, "numbers[image] == np.array(renamed)[numbers]", "True", "measure", route=Route("plain")),
    Bug("alike-agents-count-once", "ratios", "[count * term for (_, row, _), count in kinds.items() for term in row]", "[term for (_, row, _), count in kinds.items() for term in row]", "measure", route=Route("plain")),
    Bug("last-profile-of-a-part-left-out", RATIO, "slice(part.first, part.first + most)", "slice(part.first, part.first + most - 1)", "measure", route=TABLE),
    Bug("symmetry-unchecked", RATIO, "renaming.arc(self._diagram, arc) == arc", "True", "ratio", _weighted, seed=194),
    Bug("both-mirror-images", "ratios", "latest < answer", "latest != answer", "ratio", lambda program: _drawn(program) and "len(waiting))" in program.sources["rule"], seed=71),
    Bug("orbits-joined", RATIO, "one_per_orbit(self._market, classes, self._outcomes)", "one_per_orbit(self._market, self._classes, self._outcomes)", "ratio", _weighted, seed=3),
    Bug("last-part-unseen", DIFFERENCE, "walk.rest()", "...[:-1]", "diff", _lazy, PIECES, seed=7),
    Bug("sums-dropped", DIFFERENCE, "basis.extend(rest)", "... and not kept", "diff", _drawn, seed=149),
    # Pruning, on one instance.
    Bug("first-lie-is-best", INSPECTION, "self._to_beat >= ceiling", "self._to_beat > 0", "inspect", _using(r"y = max\(free, key=r.index|y = next\(j for j in reversed"), TABLE, seed=964),
    Bug("ideal-too-modest", INSPECTION, "self.report[:most]", "self.report[1 : most + 1]", "inspect", _lazy, seed=7),
    Bug("turn-drops-a-part", INSPECTION, "(*rest, *search.parts)", "...[1:]", "inspect", _lazy, PIECES, seed=17),
    # Lazy rankings.
    Bug("answers-left-out", "model", "[x for x in members(among) if not above[x] & among]", "...[:2]", "check", _lazy, seed=29),
    Bug("index-forgets-head", "search", "len(self._head) + place_among(self._run, self._agent, self._rest, int(value))", "... - len(self._head)", "check", _lazy, seed=28),
    Bug("copy-shares-head", "search", "self._head[skip:]", "... if skip else self._head", "reading", seed=2),
    Bug("last-is-first", "search", "~rest", "rest", "check", _lazy, seed=1),
    Bug("short-list-holds-all", "search", "self._best_of(bit) is not None", "True", "check", _lazy, seed=9),
    Bug("iterator-is-generator", "search", "Forwards(self, 0)", "(option for option in ...)", "check", _lazy, seed=4),
    # Rewritten idioms.
    Bug("loop-goes-back", "search", "last is not None", "False", "reading", seed=43),
    Bug("loop-misses-a-change", "search", "items._members() == among", "True", "reading", seed=94),
    Bug("loop-variable-lost", "search", "outlives and items and items[-1] != last", "False", "reading", seed=20),
    Bug("test-with-effects", "search", "_is_plain(value, 2)", "True", "check", _lazy, seed=31),
    Bug("max-is-min", "search", "~left if function is max else left", "left", "reading", seed=6),
    Bug("else-ignored", "search", "(first.body, first.orelse)", "(first.body, [])", "reading", seed=0),
    Bug("places-of-two-lists", "search", "self[:3] == other[:3]", "True", "check", _using("at == c.index"), seed=16),
    Bug("first-place-is-none", "search", "0 <= other < value.among.bit_count()", "0 < other < value.among.bit_count()", "reading", seed=6),
    # The table.
    Bug("parts-not-renumbered", "search", "list(map(number_of.__getitem__, listed))", "sorted(...)", route=TABLE, seed=2),
    Bug("menu-cut-short", "engines/table", "menus.T", "menus.T[:2]", route=TABLE, seed=19),
    Bug("lines-confused", "engines/table", "np.searchsorted(distinct, keys)", "np.arange(len(keys)) % len(distinct)", route=TABLE, seed=7),
    Bug("draws-not-shared", "engines/table", "first == second", "len(first) == len(second)", "check", lambda program: program.draws, TABLE, seed=55),
    # An assumed symmetry.
    Bug("orbit-counts-once", "search", "np.unique(least if is_valid is None else least[is_valid], return_counts=True)", "...[0], ...[1] * 0 + 1", "assume", route=TABLE, seed=83),
    Bug("result-not-renamed", "engines/assumptions", "swap.returned(branch.outcome)", "branch.outcome", "assume", route=TABLE, seed=15),
    # What a property means.
    Bug("weights-ignored", PROPERTIES, "self.known.preferences()", "self.market.spaces", "inspect", route=TABLE, seed=69),
    Bug("own-chore-kept", PROPERTIES, "own.less(Share.of([worst]))", "own", "check", _with_chores, TABLE, seed=168),
    Bug("lotteries-not-rivals", PROPERTIES, "self.is_averaged and ex_post is None and (found := self._by_chances(case))", "False", "check", lambda program: program.draws, TABLE, seed=58),
    # Floats.
    Bug("rounding-is-a-gain", "model", "Fraction(1, 10**6)", "Fraction(1, 10**30)", "floats", floats.suits, TABLE, seed=84),
    Bug("small-loss-hidden", "model", "total < self._margin_under(values)", "total < -self._margin_under(values)", "floats", floats.suits, TABLE, seed=6596),
    Bug("floats-prove", "verdicts", "mode.margin > 0 and is_covered", "False", "floats", floats.suits, TABLE, seed=312),
    # The query for weights.
    Bug("ties-forbidden", "solvers", "0 if self.model.ties else 1", "1", "check", _shared, seed=57),
    Bug("others-always-honest", "solvers", "a in liars or self.model.others == 'truthful'", "True", "check", _shared, seed=184),
    Bug("rows-made-strict", "solvers", "f'(assert (>= {_sum(form)} {_number(bound)}))'", "....replace('>=', '>')", "check", _shared, seed=57),
    Bug("triangle-too-tight", "solvers", "-1 if e == longest else 1", "-2 if e == longest else 1", "check", _shared, seed=28),
    Bug("ratio-without-a-triangle", "solvers", "[({e: -1 if e == longest else 1 for e in sides}, 0) for longest in sides]", "...[1:]", "ratio", _weighted, seed=7),
]  # fmt: skip
