"""Products that could pass the engine's limit, though no solution needs them to."""

import itertools
import math
import operator
import random

import pytest
from support.brute_force import ROUNDS
from support.gecode import needs_minizinc
from support.samples import saved

from pynoodle import InputError, load

DIGITS = "array [1..30] of var {}..9: d;\nconstraint {};"
SOLVABLE = {
    "with zeros": (
        0,
        "sum(d) = product(d) /\\ forall(i in 2..30)(d[i - 1] <= d[i])",
        lambda d: sum(d) == math.prod(d),
    ),
    "at least": (
        0,
        "product(d) >= 1000000000000000 /\\ sum(d) < 130",
        lambda d: math.prod(d) >= 10**15,
    ),
    "signed": (
        -9,
        "product(d) < -1000 \\/ sum(d) = 270",
        lambda d: math.prod(d) < -1000 or sum(d) == 270,
    ),
    "powers": (
        1,
        "pow(d[1], 4 * d[2]) = 6561 /\\ pow(d[3], 30) > 5",
        lambda d: d[0] ** (4 * d[1]) == 6561 and d[2] > 1,
    ),
}


@needs_minizinc
@pytest.mark.parametrize("name", SOLVABLE)
def test_a_long_product_is_solved(tmp_path, name):
    least, constraint, holds = SOLVABLE[name]
    model = saved(tmp_path, "m.mzn", DIGITS.format(least, constraint))
    found = load(model).solve([], iterations=100_000)
    assert found.feasible
    assert holds(found.solution["d"])


@needs_minizinc
@pytest.mark.parametrize(
    "text",
    [
        "constraint d[1] < 9;\nconstraint product(d) mod 1000 = 7;",
        "constraint d[1] < 9;\nvar int: all = product(d);\nsolve maximize all;",
        "constraint d[1] < 9;\nsolve maximize product(d);",
    ],
)
def test_a_true_overflow_is_refused_at_its_line(tmp_path, text):
    model = saved(tmp_path, "m.mzn", f"array [1..30] of var 7..9: d;\n{text}")
    with pytest.raises(InputError, match=r"m\.mzn:3: .*overflow"):
        load(model).solve([], iterations=1000)


STEPS = {"int_times": operator.mul, "int_max": max, "int_min": min, "int_plus": operator.add}
TESTS = {"int_le": operator.le, "int_eq": operator.eq, "int_ne": operator.ne}


@pytest.mark.parametrize("seed", range(30 + 200 * ROUNDS))
def test_capping_changes_no_solution(tmp_path, seed):
    """A chain of steps, mostly products, on three variables with small values and huge ones."""
    seeds = random.Random(seed)
    huge = seeds.choice([9, 10**4, 10**9])
    domain = [-huge, -1, 0, 1, 2, huge // 3, huge]
    lines = [f"var {-huge}..{huge}: x{i} :: output_var;" for i in range(3)]
    steps = [(seeds.choice(["int_times"] * 9 + list(STEPS)), seeds.randrange(3)) for _ in range(24)]
    lines += [f"var int: p{at};" for at in range(len(steps))]
    for at, (name, i) in enumerate(steps):
        before = f"p{at - 1}" if at else "x0"
        lines.append(f"constraint {name}({before}, x{i}, p{at}) :: defines_var(p{at});")
    test, bound = seeds.choice(list(TESTS)), seeds.choice([0, 2, -huge, 2**20, -(10**12)])
    lines += [f"constraint {test}(p{len(steps) - 1}, {bound});", "solve satisfy;"]
    problem = load(saved(tmp_path, "a.fzn", "\n".join(lines)))
    instance = problem.instance([])
    for x in itertools.product(domain, repeat=3):
        value = x[0]
        for name, i in steps:
            value = STEPS[name](value, x[i])
        given = {f"x{i}": each for i, each in enumerate(x)}
        assert problem.evaluate(instance, given).feasible == TESTS[test](value, bound), x
