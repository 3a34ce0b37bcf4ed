"""Whatever a sketch states is honoured, and it is completed whenever it can be."""

import itertools
import json
from fractions import Fraction
from random import Random

import pytest

import auditor
from auditor import Problem, mechanism, mechanisms


def complete(folder, mech, sketch, **options):
    """The result, and the counterexample's JSON if there is one."""
    path = folder / "sketch.json"
    path.write_text(json.dumps({"format": "auditor-sketch", **sketch}))
    [result] = auditor.check(mech, sketch=path, out=folder / "out", timeout=300, **options).results
    return result, result.counterexample and json.loads(result.counterexample.read_text())


def honours(stated, found, key=None):
    if key == "lottery":
        return all(any(honours(entry, other) for other in found) for entry in stated)
    if key == "outcome" or not isinstance(stated, dict | list):
        return stated == found
    if isinstance(stated, list):
        return found[: len(stated)] == stated
    return all(honours(value, found[name], name) for name, value in stated.items())


def with_parts_left_out(example, stream):
    keep = stream.choice([0.2, 0.5, 0.9])

    def some(table):
        return {key: value for key, value in table.items() if stream.random() < keep}

    def start(listed):
        return listed[: stream.randint(0, len(listed))]

    sides = {side: some(example[side]) for side in ("truthful", "lying")}
    for side in sides.values():
        if "lottery" in side:
            entries = start(side["lottery"])
            side["lottery"] = [some(entry) | {"outcome": entry["outcome"]} for entry in entries]
    return {
        **{key: example[key] for key in ("agents", "items", "params") if key in example},
        **some({"liar": example["liar"], "lie": start(example["lie"])}),
        "weights": {name: some(row) for name, row in example["weights"].items()},
        "rankings": {name: start(ranking) for name, ranking in example["rankings"].items()},
        "draws": start(example["draws"]),
        **sides,
    }


HONEST = {"others": "truthful", "ties": False}


@pytest.mark.soak
@pytest.mark.parametrize(
    ("name", "n", "k", "options"),
    [
        ("greedy_matching", 4, 2, {}),
        ("greedy_matching", 5, 1, HONEST),
        ("greedy_random_mix", 4, 2, {"notion": "expectation"}),
        ("dictator_subgraph", 5, 4, HONEST),
        ("dictator_subgraph", 5, 4, {"notion": "expectation"}),
        ("serial_clustering", 6, 2, {"others": "truthful"}),
        ("greedy_tour", 5, None, {"metric": False}),
        ("deferred_acceptance", 6, None, {}),
        ("boston", 3, 3, HONEST),
        ("borda", 2, 3, {"notion": "expectation"}),
    ],
)
def test_a_counterexample_with_parts_left_out_is_completed(tmp_path, name, n, k, options):
    [first] = auditor.check(name, n, k, out=tmp_path, timeout=300, **options).results
    example, stream = json.loads(first.counterexample.read_text()), Random(name)
    whole = {key: value for key, value in example.items() if key != "format"}
    assert complete(tmp_path, name, whole, **options)[1] == example
    for _ in range(3):
        sketch = with_parts_left_out(example, stream)
        result, found = complete(tmp_path, name, sketch, **options)
        assert result.verdict == "refuted", (sketch, result.reason)
        assert honours(sketch, found), (sketch, found)


NAMES = "abcd"


def can_be_completed(rule, weights, starts, liar, lie, honest):
    """Brute force, for a matching on 4 agents with every weight stated."""

    def value(agent, other):
        return weights[min(agent, other), max(agent, other)]

    def rankings(agent, start, true):
        for ranking in itertools.permutations(set(range(4)) - {agent}):
            values = [value(agent, other) for other in ranking]
            if list(ranking[: len(start)]) == start and (
                not true or values == sorted(values)[::-1]
            ):
                yield list(ranking)

    def utility(profile):
        return sum(value(*pair) for pair in rule(profile, k=1) if liar in pair)

    choices = [rankings(agent, starts[agent], honest or agent == liar) for agent in range(4)]
    return any(
        utility([*profile[:liar], report, *profile[liar + 1 :]]) > utility(list(profile))
        for profile in itertools.product(*choices)
        for report in rankings(liar, lie, False)
    )


@pytest.mark.soak
def test_the_verdict_agrees_with_brute_force(tmp_path):
    stream, verdicts = Random(1), []
    for _ in range(30):
        weights = {edge: stream.choice([2, 2, 3]) for edge in itertools.combinations(range(4), 2)}
        starts = [stream.sample(sorted(set(range(4)) - {a}), stream.randrange(2)) for a in range(4)]
        liar, honest = stream.randrange(4), stream.random() < 0.5
        lie = stream.sample(sorted(set(range(4)) - {liar}), stream.randrange(2))
        sketch = {
            "weights": {
                NAMES[a]: {NAMES[b]: weights[a, b] for b in range(a + 1, 4)} for a in range(3)
            },
            "rankings": {NAMES[a]: [NAMES[b] for b in starts[a]] for a in range(4)},
            "liar": NAMES[liar],
            "lie": [NAMES[b] for b in lie],
        }
        others = "truthful" if honest else "any"
        result, _ = complete(tmp_path, "greedy_matching", sketch, n=4, k=1, others=others)
        possible = can_be_completed(mechanisms.greedy_matching, weights, starts, liar, lie, honest)
        assert result.verdict == ("refuted" if possible else "undecided"), sketch
        verdicts.append(possible)
    assert 5 <= sum(verdicts) <= 25


def test_a_loose_sketch_of_many_agents_is_completed(tmp_path):
    sketch = {"rankings": {"a": ["k", "j"]}, "weights": {"a": {"k": 100}}, "liar": "g"}
    _, found = complete(tmp_path, "greedy_tour", sketch, n=11, others="truthful")
    assert honours(sketch, found)
    assert found["model"]["others"] == "truthful"


def test_utilities_are_met_exactly(tmp_path):
    sketch = {"truthful": {"utility": "7/2"}, "lying": {"utility": 3.75}}
    _, found = complete(tmp_path, "serial_tour", sketch, n=4)
    assert (found["truthful"]["utility"], found["lying"]["utility"]) == ("7/2", "15/4")


def test_a_draw_on_the_edge_of_an_interval_belongs_to_the_upper_one(tmp_path):
    def verdict(draw):
        return complete(tmp_path, "greedy_random_mix", {"draws": [draw]}, n=4)[0].verdict

    assert verdict(str(Fraction(3, 7) - Fraction(1, 10**9))) == "refuted"
    assert verdict("3/7") == "undecided"


def test_a_k_that_is_left_out_is_searched_for(tmp_path):
    sketch = {"agents": list("abcde"), "liar": "a"}
    assert complete(tmp_path, "serial_subgraph", sketch)[1]["params"] == {"k": 4}


def test_null_counts_as_left_out(tmp_path):
    sketch = {
        "liar": None,
        "rankings": {"a": None},
        "weights": {"a": {"b": None, "c": 9}, "b": None},
    }
    assert complete(tmp_path, "serial_tour", sketch, n=4)[1]["weights"]["a"]["c"] == 9


def test_naming_the_items_gives_k(tmp_path):
    sketch = {"agents": ["ann", "bo"], "items": ["tea", "milk", "beer", "wine"], "lie": ["wine"]}
    _, found = complete(tmp_path, "borda", sketch)
    assert (found["params"], found["lie"][0]) == ({"k": 4}, "wine")


def test_the_model_is_what_the_sketch_and_the_options_both_allow(tmp_path):
    def verdict(model, **options):
        return complete(tmp_path, "greedy_matching", {"model": model}, n=4, k=2, **options)[
            0
        ].verdict

    assert verdict({"others": "truthful"}) == "refuted"
    assert verdict({"others": "truthful"}, ties=False) == "undecided"
    assert verdict({"others": "any", "ties": False}, others="truthful") == "undecided"


def test_a_seed_is_honoured(tmp_path):
    @mechanism("matching")
    def seeded(prefs, seed):
        return mechanisms.greedy_matching(prefs, 1) if seed == 1234 else []

    assert complete(tmp_path, seeded, {"seed": 1234}, n=4)[1]["seed"] == 1234
    result, _ = complete(tmp_path, seeded, {"liar": "a"}, n=4, seeds=3)
    assert result.verdict == "undecided"
    assert "for 3 seeds" in result.reason


def test_draws_that_cannot_be_followed_are_not_ignored(tmp_path):
    @mechanism("matching")
    def noisy(prefs, rng):
        return mechanisms.greedy_matching(prefs, 1) if rng.gauss(0, 1) > 0 else []

    result, _ = complete(tmp_path, noisy, {"draws": ["1/2"]}, n=4)
    assert result.verdict == "undecided"
    assert 'state a "seed"' in result.reason


def test_a_rule_that_needs_plain_lists_is_completed(tmp_path):
    @mechanism("matching")
    def strict(prefs):
        assert all(type(json.loads(json.dumps(ranking))) is list for ranking in prefs)
        return mechanisms.greedy_matching(prefs, 1)

    sketch = {"rankings": {"b": ["c"]}, "liar": "d"}
    assert honours(sketch, complete(tmp_path, strict, sketch, n=4)[1])


def test_a_fault_is_stored_with_the_sketchs_names(tmp_path):
    @mechanism("matching")
    def fragile(prefs):
        return [(0, 1 // (prefs[0][0] - 2))]

    sketch = {"agents": ["x", "y", "z"], "rankings": {"x": ["z"]}}
    result, found = complete(tmp_path, fragile, sketch)
    assert (result.verdict, found["rankings"]["x"]) == ("fault", ["z", "y"])


class Captain(Problem):
    """Agent 0 is joined to one other agent, and the others rank their neighbours in a ring."""

    name = "captain"

    def options(self, agent, size):
        return {(agent - 1) % size.n, (agent + 1) % size.n}

    def outcome(self, returned, size):
        if returned not in self.options(0, size):
            raise ValueError("that is no neighbour")
        return returned

    def edges(self, outcome, size):
        return [(0, outcome)]

    def outcomes(self, size):
        return self.options(0, size)


def test_a_users_own_problem_can_be_sketched(tmp_path):
    @mechanism(Captain())
    def contrary(prefs):
        return prefs[0][-1]

    _, found = complete(tmp_path, contrary, {"lying": {"outcome": "e", "utility": 9}}, n=5)
    assert (found["liar"], found["lie"], found["weights"]["a"]["e"]) == ("a", ["b", "e"], 9)
