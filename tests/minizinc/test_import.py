"""What a MiniZinc model becomes, and what Gecode says of its solutions."""

import json
import random
import subprocess
import sys
from functools import cache

import pytest
from support.engines import EXPERIMENTS
from support.gecode import gecode, judged, needs_gecode, needs_minizinc
from support.samples import assert_refused, saved
from support.specs import SMALL_TSP

from pynoodle import load
from pynoodle._search.reference import prolog_engine

pytestmark = needs_minizinc

ROSTER = """include "all_different.mzn"; include "table.mzn"; include "nvalue.mzn";
array [0..1, 1..3] of var 1..3: shift;
array [1..3] of var -2..2: bonus;
array [1..3] of var int: pay;
var bool: strict;
constraint :: "rows" forall(day in 0..1)(all_different(shift[day, ..]));
constraint forall(w in 1..3)(pay[w] = [10, 25, 15][shift[0, w]] + bonus[shift[1, w]] div 2);
constraint all_different(shift[.., 1]);
constraint strict -> pay[1] < pay[2] \\/ nvalue(3, bonus);
constraint table(bonus[1..2], [| -2, 1 | 0, 0 | 2, -1 |]);
solve maximize min(pay) + 3 * strict - abs(bonus[3]);
"""


@cache
def shipped(name):
    return load(EXPERIMENTS / "minizinc" / f"{name}.mzn")


@pytest.fixture(scope="module")
def roster(tmp_path_factory):
    path = saved(tmp_path_factory.mktemp("roster"), "roster.mzn", ROSTER)
    problem = load(path)
    return path, problem, problem.instance([])


def solved(folder, text, **options):
    return load(saved(folder, "a.mzn", text)).solve([], **({"iterations": 5000} | options))


@needs_gecode
@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize("name", ["steelmill", "gbac", "cars", "community", "tsp"])
def test_gecode_accepts_solutions_of_the_shipped_models(tmp_path, name, size):
    data = EXPERIMENTS / "instances" / name / f"small-{size}.dzn"
    found = shipped(name).solve(data, iterations=5000)
    assert found.feasible
    model = EXPERIMENTS / "minizinc" / f"{name}.mzn"
    assert judged(tmp_path, found.solution, model, data) == found.objective


def test_arrays_become_variable_types_unless_they_are_defined(roster):
    _, _, instance = roster
    assert {block.name: (block.indices, block.domain) for block in instance.blocks} == {
        "shift": ((range(2), range(1, 4)), range(1, 4)),
        "bonus": ((range(1, 4),), range(-2, 3)),
        "strict": ((), range(2)),
    }


def test_items_become_constraint_types_and_those_that_moves_keep_are_kept(roster):
    _, problem, instance = roster
    assert [(each.name, each.line) for each in instance.model.constraints] == [
        ("rows", 6),
        ("line_7", 7),
        ("all_different", 8),
        ("nvalue", 9),
        ("table_", 10),
        ("domains", 0),
    ]
    assert [instance.types[number] for number in problem._definition.kept(instance)] == ["rows"]


def test_definitions_always_hold_and_the_rest_is_soft(roster):
    _, problem, instance = roster
    given = {"shift": [[2, 1, 3], [2, 3, 1]], "bonus": [2, 1, -2], "strict": False}
    evaluation = problem.evaluate(instance, given)
    assert instance.configuration(instance.values(given))["pay"] == [25, 9, 16]
    assert evaluation.objective == 9 - 2
    assert {name: n for name, n in evaluation.violations.items() if n} == {
        "all_different": 1,
        "table_": 1,
    }


@needs_gecode
def test_the_search_finds_the_optimum(roster, tmp_path):
    path, problem, instance = roster
    found = problem.solve(instance, iterations=20_000, check=True)
    best = gecode(path)[-1]["_objective"]
    assert found.objective == judged(tmp_path, found.solution, path) == best


def test_the_prolog_engine_agrees(roster):
    _, problem, instance = roster
    chance, reference = random.Random(1), prolog_engine(instance)
    for _ in range(20):
        values = [chance.choice(b.domain) for b in instance.blocks for _ in range(b.size)]
        assert reference.evaluate(values) == instance.evaluate(values)
    for operator in problem.operators(instance=instance):
        native = list(instance.neighbours(operator.body, values))
        assert list(reference.neighbours(operator, values)) == native


def test_a_permutation_with_a_fixed_end_is_kept(tmp_path):
    text = 'include "all_different.mzn"; array [1..5] of var 1..5: x;'
    problem = load(saved(tmp_path, "a.mzn", text + "constraint all_different(x) /\\ x[1] = 1;"))
    instance = problem.instance([])
    assert (instance.blocks[0].domain, problem._definition.kept(instance)) == (range(2, 6), [0])


def test_a_schedule_starts_with_each_task_as_early_as_it_fits(tmp_path):
    text = """include "cumulative.mzn"; array [1..4] of var 0..999: start; var 0..2000: end;
    array [1..4] of int: takes = [3, 2, 4, 1];
    constraint cumulative(start, takes, [2, 2, 1, 1], 3);
    constraint forall(i in 1..4)(start[i] + takes[i] <= end); solve minimize end;"""
    found = solved(tmp_path, text, iterations=0)
    assert found.solution == {"start": [0, 3, 0, 4], "end": 5}


def test_a_tour_is_lifted_though_its_costs_have_bounds(tmp_path):
    """The model has the name of the library's file, which it includes."""
    text = """include "circuit.mzn";
    array [1..9, 1..9] of int: d = array2d(1..9, 1..9, [abs(i - j) | i, j in 1..9]);
    array [1..9] of var 1..9: next; array [1..9] of var 1..8: leg;
    constraint circuit(next) /\\ forall(i in 1..9)(leg[i] = d[i, next[i]]);
    solve minimize sum(leg);"""
    found = load(saved(tmp_path, "circuit.mzn", text)).solve([], iterations=200)
    assert all(path.startswith("lifted") for path in found.paths.values())
    assert found.objective == sum(found.solution["leg"]) == 2 * 8


def test_sets_options_enums_and_what_the_compiler_fixed_are_shown(tmp_path):
    text = """enum Tool = {saw, axe, file}; var set of Tool: taken; var Tool: spare;
    array [1..2] of var opt 1..3: slot; var 1..3: fixed; var 1..3: 'same one';
    constraint card(taken) = 2 /\\ not (spare in taken) /\\ fixed > 2 /\\ 'same one' = spare;
    constraint absent(slot[1]) /\\ occurs(slot[2]);
    solve maximize 10 * spare + deopt(slot[2]);"""
    problem = load(saved(tmp_path, "a.mzn", text))
    instance = problem.instance([])
    found = problem.solve(instance, iterations=5000)
    shown = {name: value for name, value in found.solution.items() if name[0] != "_"}
    assert shown == {"taken": [1, 2], "spare": 3, "slot": [None, 3], "fixed": 3, "same one": 3}
    assert problem.evaluate(instance, json.loads(json.dumps(found.solution))).objective == 33


def test_a_solution_is_a_start_though_the_model_shows_less(tmp_path):
    text = "array [1..3] of var 1..3: x; var int: t :: add_to_output = sum(x); solve maximize t;"
    problem = load(saved(tmp_path, "a.mzn", text))
    instance = problem.instance([])
    assert problem.evaluate(instance, problem.solve(instance, iterations=2000)).objective == 9


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("constraint a >= 0 /\\ b >= 0 /\\ 2 * a + 3 * b <= 13; solve maximize 4 * a + 7 * b;", 29),
        ("constraint a * (17 - a) = b + 3; solve maximize b;", 69),
        ("constraint a >= 5000000000 /\\ b = 1; solve minimize a;", 5_000_000_000),
    ],
)
def test_variables_without_bounds(tmp_path, text, best):
    found = solved(tmp_path, f"var int: a; var int: b; {text}", iterations=20_000)
    assert (found.feasible, found.objective) == (True, best)


def test_a_chain_of_products_that_its_domains_keep_small(tmp_path):
    text = """array [1..25] of var 1..9: x; array [0..25] of var 1..1000: p;
    constraint p[0] = 1 /\\ forall(i in 1..25)(p[i] = p[i - 1] * x[i]) /\\ p[25] > 100;"""
    found = solved(tmp_path, text)
    x, p = found.solution["x"], found.solution["p"]
    assert found.feasible
    assert [a * b for a, b in zip(p[:-1], x, strict=True)] == p[1:]


def test_a_model_that_the_compiler_finds_inconsistent(tmp_path):
    found = solved(tmp_path, "var 1..3: x; constraint x > 3; solve maximize x;")
    assert (found.feasible, found.proven_infeasible) == (False, True)


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("var 0.0..1.0: share;", "no float variables"),
        ("constraint sqrt(x) >= 0.5 * y;", "no float variables"),
        ("solve minimize x / y;", "no float variables"),
        ("var 1..3 z;", "syntax error"),
        ("constraint z > 2;", "undefined identifier `z'"),
        ("int: n; constraint x < n;", "`n' must be defined"),
        ('constraint assert(1 > 2, "too small");', "too small"),
        ("predicate odd(var int: a); constraint odd(x);", "does not know the constraint odd"),
    ],
)
def test_errors_point_at_the_users_line(tmp_path, item, cause):
    part = saved(tmp_path, "part.mzn", f"var 1..3: x;\nvar 1..3: y;\n{item}\n")
    model = saved(tmp_path, "a.mzn", 'include "part.mzn";')
    assert_refused(part, 3, cause, lambda _: load(model).instance([]))


def test_only_minizinc_models_need_the_compiler(tmp_path):
    program = f"""
import shutil
found = shutil.which
shutil.which = lambda name, *rest: None if name == "minizinc" else found(name, *rest)
import pynoodle
print(pynoodle.load({str(EXPERIMENTS / "tsp.yaml")!r}).solve({SMALL_TSP!r}, iterations=1).feasible)
print(pynoodle.load("a.fzn").solve([], iterations=100).objective)
pynoodle.load("a.mzn").solve([])
"""
    saved(tmp_path, "a.fzn", "var 2..3: x :: output_var;\nsolve maximize x;\n")
    saved(tmp_path, "a.mzn", "var 2..3: x;")
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.split() == ["True", "3"]
    assert "need the minizinc command; install the package minizinc" in done.stderr


@pytest.mark.parametrize("declared", ["var 1..3: a; var 1..3: b;", "array [1..1] of var 1..3: p;"])
def test_an_all_different_over_several_declarations_does_not_freeze_the_search(tmp_path, declared):
    if "p" in declared:
        declared += "array [1..1] of var 1..3: q; var int: a = p[1]; var int: b = q[1];"
    text = f"""include "all_different.mzn"; {declared} var 1..3: c;
        constraint all_different([a, b, c]); solve maximize 100 * a - 10 * b + c;"""
    assert {solved(tmp_path, text, seed=seed).objective for seed in range(3)} == {292}
