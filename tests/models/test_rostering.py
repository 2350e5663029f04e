"""The rostering model and its reader, against rules that are written again in Python."""

import runpy

import numpy as np
import pytest
from support.engines import EXPERIMENTS
from support.samples import assert_refused, saved

import pynoodle
from pynoodle._formats.instances import read_instance

roster_cost = runpy.run_path(EXPERIMENTS / "benchmarks" / "_rosters.py")["roster_cost"]
RACE = EXPERIMENTS / "instances" / "rostering" / "race-a.txt"


def test_the_model_agrees_with_the_rules_near_a_solution():
    problem, data, rng = (
        pynoodle.load(EXPERIMENTS / "rostering.yaml"),
        read_instance(RACE),
        np.random.default_rng(0),
    )
    instance = problem.instance(RACE)
    solution = problem.solve(instance, strategy="native", iterations=200_000)
    assert roster_cost(data, solution.solution["shift"]) == solution.objective
    verdicts = set()
    for _ in range(400):
        roster = np.array(solution.solution["shift"])
        day = rng.integers(28)
        roster[rng.integers(16), day : day + rng.integers(1, 3)] = rng.integers(3)
        evaluation = problem.evaluate(instance, {"shift": roster})
        assert roster_cost(data, roster) == (evaluation.objective if evaluation.feasible else None)
        verdicts.add(evaluation.feasible)
    assert verdicts == {True, False}


def test_the_published_optimum_of_the_first_instance(shared_data):
    problem = pynoodle.load(EXPERIMENTS / "rostering.yaml")
    solution = problem.solve(
        shared_data / "rostering" / "Instance1.txt", strategy="cp-sat-portfolio", iterations=10**8
    )
    assert (solution.objective, solution.proven_optimal) == (607, True)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("L,480,E", "L,480,N", 5, "there is no shift 'N'"),
        ("L,480,E", "E,480,", 5, "listed twice"),
        ("L,480,E", "L,480", 5, "expected 3 fields"),
        ("P1,E=28", "P1,E", 7, "expected SHIFT=NUMBER"),
        ("\n28\n", "\n99999999999\n", 2, "the number of days"),
        ("SECTION_SHIFTS", "SECTION_SHIFT", 3, "unknown"),
    ],
)
def test_bad_files_are_refused_at_their_line(tmp_path, old, new, line, cause):
    assert_refused(saved(tmp_path, "a.txt", RACE.read_text().replace(old, new, 1)), line, cause)
