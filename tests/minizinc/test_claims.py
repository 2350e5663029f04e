"""Unsatisfiability, optimality and completeness are claimed only where brute force agrees."""

import itertools
import operator
import random
import re
import time
import warnings

import pytest
from support.brute_force import ROUNDS
from support.gecode import COMPLETE, SOLUTION, UNKNOWN, UNSATISFIABLE, needs_minizinc
from support.samples import saved

from pynoodle import InputWarning, load
from pynoodle._api.flatzinc_solver import Request, solve_flatzinc

NAMES = "xyz"
WINDOW = range(-25, 26)  # what brute force tries for a variable with no bounds
RELATIONS = {"eq": operator.eq, "le": operator.le, "ne": operator.ne}
FUNCTIONS = {"int_times": operator.mul, "int_max": max, "int_plus": operator.add}


def generated(seeds):
    """FlatZinc with no solve item, and its solutions. z may have no bounds."""
    domains = [sorted(seeds.sample(range(-3, 5), seeds.choice([0] + [2, 3, 5] * 9))) for _ in NAMES]
    types = [f"{{{', '.join(map(str, domain))}}}" for domain in domains]
    if (luck := seeds.random()) < 0.7:
        domains[2], types[2] = (WINDOW, "int") if luck < 0.4 else (range(-6, 9), "-6..8")
    lines = [f"var {kind}: {name} :: output_var;" for kind, name in zip(types, NAMES, strict=True)]
    solutions = list(itertools.product(*domains))
    for _ in range(seeds.randint(1, 3)):
        if seeds.random() < 0.25:
            name, (a, b, c) = seeds.choice(list(FUNCTIONS)), seeds.choices(range(3), k=3)
            lines.append(f"constraint {name}({NAMES[a]}, {NAMES[b]}, {NAMES[c]});")
            solutions = [s for s in solutions if FUNCTIONS[name](s[a], s[b]) == s[c]]
            continue
        name, bound = seeds.choice(["le", "le", "le", "eq", "ne"]), seeds.randint(-3, 3)
        weights = seeds.choices([-2, -1, -1, 0, 1, 1], k=3)
        lines.append(f"constraint int_lin_{name}({weights}, [x, y, z], {bound});")
        solutions = [
            s for s in solutions if RELATIONS[name](sum(map(operator.mul, weights, s)), bound)
        ]
    return "\n".join(lines), set(solutions)


def printed(folder, text):
    parts = []
    request = Request(time.monotonic(), 0.02, None, True, 0, 1, False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        solve_flatzinc(saved(folder, "a.fzn", text), request, parts.append)
    *solutions, status = "".join(parts).split(SOLUTION)
    return [tuple(map(int, re.findall(r"-?\d+", each))) for each in solutions], status


@pytest.mark.parametrize("goal", ["satisfy", "minimize z", "maximize z"])
def test_claims_about_generated_models(tmp_path, goal):
    claims = set()
    for seed in range(40 + 200 * ROUNDS):
        text, right = generated(random.Random(f"{goal} {seed}"))
        found, status = printed(tmp_path, f"{text}\nsolve {goal};")
        assert {each for each in found if each[2] in WINDOW} <= right, text
        if status == UNSATISFIABLE:
            assert not right, text
        elif status == COMPLETE and goal == "satisfy":
            assert {each for each in found if each[2] in WINDOW} == right, text
        elif status == COMPLETE:
            best = min if goal == "minimize z" else max
            assert found[-1][2] == best(z for _, _, z in {*right, found[-1]}), text
        claims.add(status)
    assert {COMPLETE, UNSATISFIABLE} <= claims


def test_nothing_is_claimed_of_what_lies_beyond_the_range_searched(tmp_path):
    """The only solution has y = 10^6 x = 10^12."""
    text = """var int: x :: output_var; var int: y :: output_var;
    constraint int_lin_eq([2, -2000000], [y, x], 0);
    constraint int_lin_eq([3, -2999997], [y, x], 3000000);
    solve satisfy;"""
    assert printed(tmp_path, text) == ([], UNKNOWN)


@pytest.mark.parametrize(
    "declared", ["var 1..0: y", "var {}: y", "var 1..0: y = x", "array [1..2] of var 3..2: y"]
)
def test_an_empty_domain_leaves_no_solution(tmp_path, declared):
    text = f"var 1..3: x :: output_var; {declared}; solve maximize x;"
    assert printed(tmp_path, text) == ([], UNSATISFIABLE)


@needs_minizinc
def test_solve_warns_of_an_answer_at_the_edge_of_a_chosen_range(tmp_path, run):
    model = saved(tmp_path, "m.mzn", "var int: x; constraint x mod 2 = 0; solve maximize x;")
    with pytest.warns(InputWarning, match=r"m\.mzn: x is unbounded.* ends at 500; better"):
        assert load(model).solve([], iterations=2000).objective == 500
    assert "declare its bounds" in run("solve", model, "--iterations", 2000).err


@needs_minizinc
def test_the_range_of_an_unbounded_variable_is_named(tmp_path):
    text = """var int: x; var 1..2: y;
    constraint :: "square" x * x = 2;
    constraint :: "other" y * y != 4;"""
    problem = load(saved(tmp_path, "m.mzn", text))
    instance = problem.instance([])
    found = problem.solve(instance, iterations=100)
    assert not found.feasible
    assert not found.proven_infeasible
    (phrase,) = instance.defaults_behind(["square", "domains"])
    assert "x is unbounded, so it is searched in -500..500 only" in phrase
    assert instance.defaults_behind(["other"]) == []


@pytest.mark.parametrize(("goal", "warns"), [("maximize", True), ("minimize", False)])
def test_an_optimum_at_the_edge_of_a_chosen_range_is_not_taken_silently(tmp_path, goal, warns):
    text = f"""var int: x :: output_var; constraint int_le(3, x); constraint int_ne(x, 3);
    solve {goal} x;"""
    request = Request(time.monotonic(), 0.1, 1, False, 0, 1, False)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solve_flatzinc(saved(tmp_path, "a.fzn", text), request, lambda _: None)
    assert ["ends at 503; better solutions may lie beyond" in str(w.message) for w in caught] == [
        True
    ] * warns
