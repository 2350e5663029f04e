"""Routes and schedules as MiniZinc users spell them: the order is found, and Gecode agrees."""

import json
import subprocess

import pytest

import pynoodle
from pynoodle._search.orders import Pricing, orders_of

POINTS = """
int: n = 7; array [1..n] of int: x = [5, 0, 9, 3, 8, 1, 6];
array [1..n, 1..n] of int: d =
  array2d(1..n, 1..n, [abs(x[i] - x[j]) + (i * j) mod 4 | i, j in 1..n]);
"""
SHOP = """
array [1..3, 1..3] of int: p = [| 3, 2, 4 | 2, 5, 1 | 4, 1, 3 |];
array [1..3, 1..3] of int: m = [| 1, 2, 3 | 2, 1, 3 | 3, 1, 2 |];
array [1..3, 1..3] of var 0..25: s;
constraint forall(j in 1..3, k in 2..3)(s[j, k - 1] + p[j, k - 1] <= s[j, k]);
"""
MODELS = {
    "times along a circuit": (
        Pricing.ROUTES,
        POINTS + "array [1..n] of var 1..n: next; array [1..n] of var 0..60: at;"
        " constraint circuit(next) /\\ forall(i in 1..n)(at[i] >= 2 * x[i] /\\ at[i] <= 30 + i);"
        " constraint forall(i in 1..n)"
        "(at[next[i]] >= (if i = 1 then 0 else at[i] endif) + d[i, next[i]]);"
        " solve minimize sum(i in 1..n)(d[i, next[i]]);",
    ),
    "successors with predecessors": (
        Pricing.ROUTES,
        POINTS + "array [1..n] of var 1..n: next; array [1..n] of var 1..n: back;"
        " constraint circuit(next) /\\ inverse(next, back) /\\ back[2] != 6;"
        " solve minimize sum(i in 1..n)(d[back[i], i]);",
    ),
    "a subcircuit": (
        Pricing.ROUTES,
        POINTS + "array [1..n] of var 1..n: next; constraint subcircuit(next) /\\ next[1] != 1;"
        " constraint sum(i in 1..n)(d[i, next[i]]) <= 22;"
        " solve maximize sum(i in 1..n)(i * (next[i] != i));",
    ),
    "cases along a subcircuit": (
        Pricing.ROUTES,
        POINTS + "array [1..n] of var 1..n: next; array [1..n] of var 0..20: at;"
        " constraint subcircuit(next) /\\ next[1] != 1 /\\ at[1] = 0;"
        " constraint forall(i in 1..n)(next[i] != i -> if next[i] = 1 then at[i] + d[i, 1] <= 20"
        " else at[next[i]] >= at[i] + d[i, next[i]] endif);"
        " solve maximize sum(i in 1..n)(i * (next[i] != i));",
    ),
    "a permutation": (
        Pricing.ROUTES,
        POINTS + "array [1..n] of var 1..n: order; constraint alldifferent(order);"
        " solve minimize sum(i in 2..n)(d[order[i - 1], order[i]]);",
    ),
    "pairwise disjunctions": (
        Pricing.GRAPH,
        SHOP + "constraint forall(i, j, a, b in 1..3 where i < j /\\ m[i, a] = m[j, b])"
        "(s[i, a] + p[i, a] <= s[j, b] \\/ s[j, b] + p[j, b] <= s[i, a]);"
        " solve minimize max(j in 1..3)(s[j, 3] + p[j, 3]);",
    ),
    "alternatives": (
        Pricing.GRAPH,
        SHOP + "array [1..3, 1..3, 1..2] of var opt 0..25: o; array [1..3, 1..3] of var 1..6: t;"
        " constraint forall(j, k in 1..3)"
        "(alternative(s[j, k], t[j, k], o[j, k, ..], [p[j, k], 2]));"
        " constraint forall(q in 1..2)(disjunctive([o[j, k, q] | j, k in 1..3],"
        " [if q = 1 then p[j, k] else 2 endif | j, k in 1..3]));"
        " solve minimize max(j in 1..3)(s[j, 3] + t[j, 3]);",
    ),
    "a shared resource": (
        Pricing.SERIAL,
        SHOP + "constraint cumulative(array1d(s), array1d(p), array1d(m), 4);"
        " solve minimize sum(j in 1..3)(s[j, 3]);",
    ),
}


def optimum_by_gecode(path):
    options = "--solver", "gecode", "-G", "std", "--output-mode", "json", "--output-objective"
    output = subprocess.run(["minizinc", *options, path], capture_output=True, text=True).stdout
    *solutions, end = output.split("----------")
    assert "=====" in end
    return json.loads(solutions[-1])["_objective"]


@pytest.mark.parametrize("name", MODELS)
def test_the_order_is_found_and_searched_to_the_optimum(name, tmp_path):
    pricing, text = MODELS[name]
    (path := tmp_path / "model.mzn").write_text('include "globals.mzn";' + text)
    problem = pynoodle.load(path)
    instance = problem.instance([])
    assert [order.pricing for order in orders_of(instance, instance.presolved([]))] == [pricing]
    found = problem.solve(instance, strategy="native", iterations=20_000)
    assert (found.feasible, found.objective) == (True, optimum_by_gecode(path))
    assert problem.evaluate(instance, found).feasible


@pytest.mark.parametrize("kind", ["circuit", "subcircuit"])
@pytest.mark.parametrize("items", ["s", "[s[i] | i in 1..4]"])
def test_a_circuit_with_a_fixed_arc_keeps_its_array_and_its_solutions(kind, items, tmp_path):
    (path := tmp_path / "model.mzn").write_text(
        'include "globals.mzn"; array [1..5] of var 1..5: s; constraint s[2] = 4;'
        f" constraint {kind}({items}); solve maximize s[1] + s[5];"
    )
    problem = pynoodle.load(path)
    instance = problem.instance([])
    found = problem.solve(instance, iterations=5000)
    assert "s" in [block.name for block in instance.blocks]
    assert problem.evaluate(instance, found).feasible
    assert found.objective == optimum_by_gecode(path)
