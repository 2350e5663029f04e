"""Credit, several jobs, and one search for both languages."""

import json
import shutil

import numpy as np
import pytest
from support.engines import EXPERIMENTS, matrix
from support.specs import noodle, write_spec

import pynoodle
from pynoodle._search.members import members_of

TSP = EXPERIMENTS / "tsp.yaml"
CITIES = {"n": 60, "distance": matrix(60)}
QAP = {"n": 12, "flow": matrix(12, 1), "distance": matrix(12, 2)}


def earners(solution):
    return {(row["component"], row["operator"]) for row in solution.credit if row["improvement"]}


def test_a_built_in_component_takes_its_own_credit():
    problem = pynoodle.load(TSP)
    built_in = problem.solve(CITIES, iterations=200)
    chains = problem.solve(CITIES, iterations=200, strategy="operators-only")
    assert earners(built_in) == {("built-in Lin–Kernighan", None)}
    assert earners(chains) == {("chains", "two_opt"), ("chains", "three_opt")}
    for solution in (built_in, chains):
        for share in ("effort", "improvement"):
            assert sum(row[share] for row in solution.credit) == pytest.approx(1)


def test_an_operator_that_gains_nothing_gets_no_credit(tmp_path):
    model = "variable x[1..9] in 0..9. variable y[1..9] in 0..9. minimise sum(x)."
    problem = pynoodle.load(write_spec(tmp_path, model))
    text = "neighbourhood(set_{0}) :- variable({0}, _, T), constant(0..9, D), set(T, D).\n"
    operators = problem.operators(source=text.format("x") + text.format("y"))
    solution = problem.solve({}, operators, iterations=3000, strategy="annealing")
    assert earners(solution) == {("annealing", "set_x")}
    assert all(row["effort"] > 0 for row in solution.credit)


def test_the_summary_and_the_json_give_the_credit():
    command = "solve", EXPERIMENTS / "queens.yaml", 30, "--strategy", "tabu"
    assert "by tabu: 100% of the improvement" in noodle(*command).stdout
    row, *_ = json.loads(noodle(*command, "--json").stdout)["credit"]
    assert set(row) == {"component", "operator", "effort", "improvement"}


def test_jobs_differ_in_kind_and_repeat():
    problem = pynoodle.load(EXPERIMENTS / "qap.yaml")
    one = problem.solve(QAP, iterations=60_000)
    first, second = (problem.solve(QAP, iterations=60_000, jobs=3) for _ in range(2))
    assert (first.solution, first.credit) == (second.solution, second.credit)
    assert first.objective <= one.objective
    assert {row["component"] for row in first.credit} > {row["component"] for row in one.credit}


@pytest.mark.skipif(not shutil.which("minizinc"), reason="no minizinc command")
def test_both_languages_get_the_same_members(tmp_path):
    (tmp_path / "m.mzn").write_text(
        "array [1..9] of var 1..9: c; constraint forall(i in 1..8)(c[i] != c[i + 1]);"
        " solve minimize max(c);"
    )
    model = (
        "variable c[1..9] in 1..9. constraint apart: forall(I in 1..8, c[I] \\= c[I + 1])."
        " minimise max(c)."
    )
    found = []
    for problem in map(pynoodle.load, (tmp_path / "m.mzn", write_spec(tmp_path, model))):
        instance = problem.instance({})
        plan = problem._definition.plan(instance, problem.operators(instance=instance))
        found.append([(m.component, m.share, len(m.operators)) for m in members_of(plan)])
        assert np.max(problem.solve(instance, iterations=2000).solution["c"]) == 2
    assert found[0] == found[1]
