"""MiniZinc's float parameters times integer variables, against brute force on exact fractions."""

import itertools
from fractions import Fraction
from pathlib import Path

import pytest
from support.gecode import needs_minizinc

import pynoodle
from pynoodle import InputError, InputWarning

pytestmark = needs_minizinc

W = [Fraction(each) for each in ("1.5", "2.25", "0.7")]
HEAD = "array[1..3] of float: w = [1.5, 2.25, 0.7]; array[1..3] of var 1..3: x;\n"


def total(x):
    return sum(w * each for w, each in zip(W, x, strict=True))


F = Fraction
MODELS = {
    "constraint t <= 8.1; solve maximize t;": (lambda x: total(x) <= F("8.1"), total),
    "constraint t < 8.1; solve maximize t;": (lambda x: total(x) < F("8.1"), total),
    "constraint t = 8.1; solve maximize x[3];": (lambda x: total(x) == F("8.1"), lambda x: x[2]),
    "constraint x[1] / 3 >= 1; solve maximize -t;": (lambda x: x[0] == 3, lambda x: -total(x)),
    "constraint t > 9.0 -> x[2] = 1; solve maximize t;": (
        lambda x: total(x) <= 9 or x[1] == 1,
        total,
    ),
    "var 0.0..7.0: c; constraint c = t - 0.3; solve maximize c;": (
        lambda x: total(x) <= F("7.3"),
        lambda x: total(x) - F("0.3"),
    ),
    "solve maximize w[x[1]] * w[x[2]] - abs(t - 9.05) / 3;": (
        None,
        lambda x: W[x[0] - 1] * W[x[1] - 1] - abs(total(x) - F("9.05")) / 3,
    ),
    "solve maximize min(i in 1..3)(w[i] * x[i] - i) - max(0.0, t - 7.0);": (
        None,
        lambda x: min(W[i] * x[i] - i - 1 for i in range(3)) - max(0, total(x) - 7),
    ),
    "solve maximize (if x[1] > 2 then 4.125 else w[x[2]] endif) - t;": (
        None,
        lambda x: (F("4.125") if x[0] > 2 else W[x[1] - 1]) - total(x),
    ),
    "solve maximize -pow(t - 8.0, 2);": (None, lambda x: -((total(x) - 8) ** 2)),
}


@pytest.mark.parametrize("items", MODELS)
def test_the_optimum_is_that_of_exact_arithmetic(items):
    is_allowed, value = MODELS[items]
    model = f"{HEAD}var float: t = sum(i in 1..3)(w[i] * x[i]);\n{items}"
    allowed = filter(is_allowed, itertools.product((1, 2, 3), repeat=3))
    found = pynoodle.model(model).solve(iterations=3000)
    assert found.feasible
    assert found.objective == float(max(map(value, allowed))) == float(value(found.solution["x"]))
    assert found.derived["t"] == float(total(found.solution["x"]))
    assert found.notes == []


def test_violations_are_in_the_users_units():
    items = "constraint sum(i in 1..3)(w[i] * x[i]) >= 9.1;\nconstraint x[1] + x[2] + x[3] <= 3;"
    problem = pynoodle.model(HEAD + items)
    assert sum(problem.evaluate([], {"x": [1, 1, 1]}).violations.values()) == 4.65


def test_decimal_weights():
    path = Path(__file__).parents[1] / "cases" / "decimal-weights.mzn"
    assert pynoodle.load(path).solve(iterations=500).objective == 2


def test_rounding_is_stated_and_proves_nothing():
    problem = pynoodle.model(
        "var 1..9: x; constraint sqrt(2.0) * x <= 10.0; solve maximize x * sqrt(3.0);"
    )
    with pytest.warns(InputWarning, match="floats are rounded"):
        found = problem.solve(iterations=500)
    assert found.objective == pytest.approx(7 * 3**0.5)
    assert found.notes


def test_a_solution_with_floats_is_a_start():
    problem = pynoodle.model(f"{HEAD}var float: c; constraint c = w[x[1]] + 0.5; solve maximize c;")
    found = problem.solve(iterations=200)
    assert found.solution["c"] == 2.75
    assert problem.solve(start=found, iterations=0).objective == 2.75


@pytest.mark.parametrize(
    "item", ["var 0.0..1.0: f; constraint f * 3 >= x[1];", "solve maximize sqrt(x[1]);"]
)
def test_true_float_variables_are_refused_at_their_line(item):
    with pytest.raises(InputError, match="<model>:2: Noodle has no float variables"):
        pynoodle.model(HEAD + item).solve(iterations=1)
