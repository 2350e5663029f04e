"""Each flat constraint belongs to the type of the item that it comes from."""

import pytest
from support.gecode import needs_minizinc
from support.samples import saved

from pynoodle import InputError, load

pytestmark = needs_minizinc

MODEL = """include "all_different.mzn"; include "other.mzn";
array [1..3] of var 1..4: x; array [1..4] of var bool: b; var 1..4: y;
constraint :: "lookup"
  b[y];
constraint b[1] \\/ all_different(x); constraint symmetry_breaking_constraint(x[1] <= x[2]);
solve minimize x[1] * y + late;
var 0..8: late = x[2] * x[3];
constraint ::
  "product" x[1] * x[2] != x[3] + 1 % no semicolon"""
FEASIBLE = {"x": [1, 2, 2], "b": [True, True, False, False], "y": 1}
BREAKING = {
    "lookup": {"y": 3},
    "all_different": {"b": [False, True, False, False], "y": 2},
    "line_5": {"x": [2, 1, 2]},
    "product": {"x": [1, 3, 2]},
    "line_2": {"x": [1, 1, 4]},
    "domains": {"x": [2, 3, 3]},
}


def test_each_item_is_blamed_for_its_own_constraints(tmp_path):
    saved(tmp_path, "other.mzn", "\nconstraint x[3] - x[2] != 3;")
    problem = load(saved(tmp_path, "m.mzn", MODEL))
    instance = problem.instance([])
    assert instance.types == list(BREAKING)
    assert [each.line for each in instance.model.constraints] == [3, 5, 5, 8, 2, 0]
    assert problem.evaluate(instance, FEASIBLE).feasible
    for name, change in BREAKING.items():
        violations = problem.evaluate(instance, FEASIBLE | change).violations
        assert [each for each, amount in violations.items() if amount] == [name]


def test_a_model_of_very_many_items(tmp_path):
    lines = [f"constraint x + {i} != y;" for i in range(1, 601)]
    problem = load(saved(tmp_path, "m.mzn", "var 0..999: x; var 0..999: y;\n" + "\n".join(lines)))
    violations = problem.evaluate([], {"x": 0, "y": 555}).violations
    assert [each for each, amount in violations.items() if amount] == ["line_556"]


def test_an_inconsistency_is_blamed_on_the_item_that_shows_it(tmp_path):
    text = """var 1..3: x; predicate above(var int: v, int: n) = v > n;
    constraint :: "a" x > 1; constraint :: "b" above(x, 3); constraint :: "c" x != 2;"""
    found = load(saved(tmp_path, "m.mzn", text)).solve([], iterations=10)
    assert found.proven_infeasible
    assert [each for each, amount in found.violations.items() if amount] == ["b"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("var 1..2: x;\nconstraint x > 1;\nvar 0.0..1.0: f;", "no float variables"),
        (
            "var 2..3: x;\nvar 1..99: y;\n"
            "var int: z = pow(x - 2, y - 1) + pow(x - 3, y);\nsolve maximize z;",
            "exponent",
        ),
        ("var 1..2: x;\npredicate mine(var int: v);\nconstraint mine(x);", "does not know"),
        ("var 1..2: x;\nconstraint x > 1;\nconstraint (x > 0", "unexpected end of file"),
    ],
)
def test_errors_keep_their_line(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"m\.mzn:3: .*{cause}"):
        load(saved(tmp_path, "m.mzn", text)).instance([])
