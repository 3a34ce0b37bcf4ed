"""The exact finish of a linear program, from bases that are far from optimal."""

import random
from fractions import Fraction

import pytest

from auditor.model.errors import Undecided
from auditor.solvers.pivots import optimum, solution
from auditor.solvers.vertices import ExactProgram


def value(form, point):
    return sum(term * point.get(variable, 0) for variable, term in form.items())


def random_form(rng, count):
    return {v: term for v in range(count) if (term := rng.randint(-3, 3))}


@pytest.mark.parametrize("seed", range(40))
def test_pivoting_from_the_slacks_ends_in_a_proved_optimum(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 5)
    inside = {v: rng.randint(0, 3) for v in range(count)}
    forms = [random_form(rng, count) for _ in range(6)] + [dict.fromkeys(range(count), -1)]
    sides = [value(form, inside) - rng.randint(0, 1) for form in forms]
    cost = random_form(rng, count)

    vertex = optimum(count, forms, sides, cost, range(count, count + len(forms)))

    assert all(number > 0 for number in [*vertex.values.values(), *vertex.prices.values()])
    assert all(value(f, vertex.values) >= side for f, side in zip(forms, sides, strict=True))
    for v in range(count):
        assert sum(y * forms[i].get(v, 0) for i, y in vertex.prices.items()) <= cost.get(v, 0)
    assert value(cost, vertex.values) == sum(y * sides[i] for i, y in vertex.prices.items())


def test_a_difference_that_floats_cannot_see_decides_the_optimum():
    big = 10**30
    program = ExactProgram(2, [({0: 1, 1: 1}, 1)])
    program.aim([1.0, 1.0])
    assert program.estimate() == 1
    assert program.exact({0: big + 1, 1: big}).values == {1: 1}
    assert program.exact({0: big, 1: big + 1}).values == {0: 1}


@pytest.mark.parametrize(("form", "cost"), [({0: -1}, {}), ({0: 1}, {0: -1})])
def test_a_program_without_an_optimum_is_undecided(form, cost):
    with pytest.raises(Undecided, match="no optimum"):
        optimum(1, [form], [1], cost, [1])


def test_elimination_is_exact_and_knows_a_singular_system():
    values, scale = solution([{0: 2, 1: 1}, {0: 1, 1: -3}], [1, 0])
    assert [Fraction(values[v], scale) for v in (0, 1)] == [Fraction(3, 7), Fraction(1, 7)]
    assert solution([{0: 1, 1: 2}, {0: 2, 1: 4}], [1, 2]) is None
