"""Credit, and several jobs."""

import json

import pytest
from support.engines import EXPERIMENTS, matrix
from support.gecode import needs_minizinc
from support.specs import noodle, write_spec

import pynoodle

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
    model = """variable x[1..9] in 0..9. variable y[1..9] in 0..9.
    minimise sum(I in 1..9, abs(x[I] - 4))."""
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


def test_a_move_that_begins_with_a_cell_is_aimed_at_the_violations(tmp_path):
    model = "variable x[1..20000] in 0..2. constraint c: forall(I in 2..20000, x[I] \\= x[I - 1])."
    problem = pynoodle.load(write_spec(tmp_path, model, keep=[]))
    start = {"x": [(at + at // 2000) % 2 for at in range(20000)]}

    def mends(choice):
        operators = problem.operators(source=f"neighbourhood(third) :- {choice}, set(X, 2).")
        return problem.solve({}, operators, start=start, iterations=300, strategy="annealing")

    assert mends("cell(x, _, X)").feasible
    assert not mends("constant(1..20000, I), cell(x, [I], X)").feasible


@needs_minizinc
def test_first_fit_finds_a_tree_whose_depths_are_variables():
    problem = pynoodle.model("""
        int: n; array[1..n, 1..n] of int: distance;
        array[1..n] of var 1..n: parent; array[1..n] of var 0..n: depth;
        constraint parent[1] = 1 /\\ depth[1] = 0;
        constraint forall(i in 2..n)(depth[i] = depth[parent[i]] + 1);
        solve minimize sum(i in 2..n)(distance[i, parent[i]]);""")
    data = {"n": 150, "distance": matrix(150)}
    found = problem.solve(data, strategy="native", iterations=100_000).solution
    assert found["depth"] == [0] + [found["depth"][above - 1] + 1 for above in found["parent"][1:]]
