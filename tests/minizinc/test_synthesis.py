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
    assert answer["paths"] == {"two_opt": "lifted: A B -> A B'"}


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
