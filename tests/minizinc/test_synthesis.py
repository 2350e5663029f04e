"""Operators found on a MiniZinc model's small data, and used on larger data."""

import itertools
import json
import math
import random
from pathlib import Path

import pytest
from support.engines import EXPERIMENTS
from support.gecode import needs_minizinc

import pynoodle
from pynoodle._synthesis.race.instances import relative_gain

pytestmark = needs_minizinc


def small_data(family):
    return sorted((EXPERIMENTS / "instances" / family).glob("small-*.dzn"))


def test_two_opt_is_found_on_a_circuit_and_lifted(run):
    model = EXPERIMENTS / "minizinc" / "tsp.mzn"
    run("synth", model, *small_data("tsp"), "--jobs", 2)
    found = json.loads(Path("noodle-out/result.json").read_text())["operators"]
    assert [each["known_as"] for each in found if each["selected"]] == ["2-opt"]

    # The shortest tour of points on a circle goes round it.
    places = random.Random(1).sample(range(60), 60)
    points = [
        (1e4 * math.cos(p * math.tau / 60), 1e4 * math.sin(p * math.tau / 60)) for p in places
    ]
    distance = [[round(math.dist(a, b)) for b in points] for a in points]
    Path("circle.json").write_text(json.dumps({"n": 60, "distance": distance}))
    operators = ["--operators", "noodle-out/operators.pl"]
    answer = run("solve", model, "circle.json", *operators, "--iterations", 500, "--json").json
    assert answer["objective"] == 60 * round(2e4 * math.sin(math.pi / 60))
    assert answer["paths"]["two_opt"] == "lifted: A B -> A B'"


def test_a_spec_may_name_a_minizinc_model_and_its_moves_keep_the_counts(tmp_path):
    spec = {
        "model": str(EXPERIMENTS / "minizinc" / "cars.mzn"),
        "training": list(map(str, small_data("cars"))),
        "evolution": {"generations": 0},
        "enumeration": {"size": 3},
        "selection": {"candidates": 6, "operators": 1, "effort": 300_000},
    }
    (tmp_path / "cars.yaml").write_text(json.dumps(spec))
    problem = pynoodle.load(tmp_path / "cars.yaml")
    result = problem.synthesise()
    larger = EXPERIMENTS / "instances" / "cars" / "race.dzn"
    assert problem.solve(larger, result, strategy="annealing", iterations=30_000_000).feasible


def test_operators_that_have_no_arcs_to_follow_get_a_warning(tmp_path):
    (tmp_path / "m.mzn").write_text(
        """int: pairs; array [1..3] of var 1..9: x;
        constraint :: "near" forall(i in 1..pairs)(x[i] - x[i + 1] <= 2);
        solve maximize x[1] * x[2] - x[3] * x[3] - x[1] * x[3];"""
    )
    problem = pynoodle.load(tmp_path / "m.mzn")
    (tmp_path / "o.pl").write_text("neighbourhood(n) :- constraint(near, A, B), swap(A, B).")
    with pytest.warns(pynoodle.InputWarning, match="give no neighbour"):
        problem.solve({"pairs": 0}, tmp_path / "o.pl", iterations=100)


def test_a_lower_objective_is_always_a_greater_gain():
    objectives = [-5000, -70, -1, 0, 1, 70, 5000]
    for first in objectives:
        gains = [relative_gain(first, last) for last in objectives]
        assert all(a > b for a, b in itertools.pairwise(gains)), first
        assert relative_gain(first, first) == 0
        assert max(map(abs, gains)) < 2


TABLES = """
enum Site = {north, south, east, west};
array [Site] of int: Weight = [3, 2, 6, 2];
array [Site, 0..1] of bool: allowed = array2d(Site, 0..1, [i mod 3 = 0 | i in 1..8]);
array [Site] of float: price = [0.5, 1.5, 2.5, 3.5];
array [Site] of var 0..3: x;
array [Site] of var 0..12: load;
constraint forall(s in Site)(load[s] = Weight[s] * x[s]);
solve maximize sum(load) - 9 * max(load);
"""


@pytest.mark.parametrize("engine", ["native", "prolog"])
@pytest.mark.parametrize(
    ("test", "sites"),
    [("weight[I] > 2", [0, 2]), ("allowed[I, 0]", [1]), ("load[I] = 6", [1, 2])],
)
def test_operators_read_the_users_tables_and_defined_arrays(tmp_path, engine, test, sites):
    (tmp_path / "m.mzn").write_text(TABLES)
    problem, start = pynoodle.load(tmp_path / "m.mzn"), {"x": [1, 3, 1, 1]}
    source = f"neighbourhood(n) :- cell(x, I, X), holds({test}), set(X, 0)."
    found = problem.neighbours([], start, problem.operators(source=source), engine=engine)
    assert [each["x"].index(0) for each in found] == sites


def test_a_portfolio_serves_data_on_which_an_array_vanishes(tmp_path):
    (tmp_path / "m.mzn").write_text(
        """int: top; array [1..3] of var 1..9: x; array [1..3] of var 1..top: y;
        solve maximize sum(i in 1..3)(x[i] * (7 - x[i]) + y[i] * (5 - y[i]));"""
    )
    clause = "neighbourhood(on_y) :- cell(y, _, Y), set(Y, 2).\n"
    problem, file = pynoodle.load(tmp_path / "m.mzn"), tmp_path / "o.pl"
    file.write_text(clause + "default_weight(1).")
    with pytest.warns(pynoodle.InputWarning, match="o.pl:1: left out, .* lacks: on_y"):
        assert problem.solve({"top": 1}, file, iterations=2000).objective == 3 * 12 + 3 * 4
    file.write_text(clause)
    with pytest.raises(pynoodle.InputError, match="found y"):
        problem.solve({"top": 1}, file, iterations=10)
