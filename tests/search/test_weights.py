"""Weights in a file of operators."""

import pytest
from support.specs import write_spec

import pynoodle

MODEL = """
variable x[1..30] in 0..30.
constraint apart: all_different(x).
minimise sum(I in 2..30, abs(x[I] - x[I - 1]) * (x[I] * I mod 7 + 1)).
"""
TWINS = """
neighbourhood(a) :- variable(_, X), variable(_, Y), swap(X, Y).
neighbourhood(b) :- variable(_, X), variable(_, Y), swap(X, Y).
"""


@pytest.fixture
def problem(tmp_path):
    return pynoodle.load(write_spec(tmp_path, MODEL, training={"data": {}}))


def test_twins_share_the_effort_by_their_weights(problem):
    operators = problem.operators(source=TWINS + "weight(a, 9).")
    credit = problem.solve({}, operators, iterations=100_000, strategy="annealing").credit
    efforts = {row["operator"]: row["effort"] for row in credit}
    assert efforts["a"] > 5 * efforts["b"] > 0


def test_a_default_weight_lets_in_the_default_moves_that_the_file_does_not_name(problem):
    source = TWINS + "weight(b, 0). weight(swap_x, 0). weight(free_x, 3). default_weight(0.5)."
    expected = {each.name: 0.5 for each in problem.operators(instance={}) if each.name != "swap_x"}
    listed = problem.operators(source=source, instance={})
    assert {each.name: each.weight for each in listed} == expected | {"a": 1, "free_x": 3}


def test_a_portfolio_can_be_listed_and_verified_though_its_default_moves_could_not(problem):
    source = "\n".join(each.source for each in problem.operators(instance={}))
    operators = problem.operators(source=source + "default_weight(1).")
    count = sum(1 for _ in problem.neighbours({}, {"x": list(range(30))}, operators))
    assert count == 30 * 30 + 30 * 29
    assert all(each.verified for each in problem.verify(operators))
    assert not problem.verify(operators[0])[0].verified


@pytest.mark.parametrize(
    ("fact", "cause"),
    [
        ("weight(c, 2).", "no operator c"),
        ("weight(a, -1).", "expected a weight"),
        ("weight(a, 1.0Inf).", "expected a weight"),
        ("weight(a, heavy).", "expected a weight"),
        ("weight(X, 1).", "expected an operator's name"),
        ("weight(a, 1). weight(a, 2).", "given this weight already"),
    ],
)
def test_a_bad_weight_is_refused_at_its_line(problem, fact, cause):
    with pytest.raises(pynoodle.InputError, match=cause) as error:
        problem.operators(source=TWINS + fact)
    assert error.value.line == 4
