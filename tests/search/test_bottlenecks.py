"""Objectives that are the worst of many terms, however they are spelt."""

import itertools

import numpy as np
import pytest
from support.gecode import needs_minizinc

import pynoodle

MEMBER = "weights on the worst terms"
LAYOUT = """
    parameter n. parameter m. parameter ends[1..m, 1..2]. variable place[1..n] in 1..n.
    constraint apart: all_different(place)."""
LAYOUT_IN_MINIZINC = """
    include "all_different.mzn"; int: n; int: m; array[1..m, 1..2] of int: ends;
    array[1..n] of var 1..n: place; constraint all_different(place);
    function var int: span(int: k) = abs(place[ends[k, 1]] - place[ends[k, 2]]);"""
SPAN = "abs(place[ends[K, 1]] - place[ends[K, 2]])"
SIDE = 8


def shuffled_grid():
    """Its bandwidth is the length of its side (Chvátalová, 1975)."""
    names = np.random.default_rng(0).permutation(SIDE**2).reshape(SIDE, SIDE) + 1
    ends = [pair for line in [*names, *names.T] for pair in itertools.pairwise(line)]
    return {"n": SIDE**2, "m": len(ends), "ends": np.array(ends)}


def in_minizinc(goal):
    return pytest.param(LAYOUT_IN_MINIZINC + goal, marks=needs_minizinc)


@pytest.mark.parametrize(
    "model",
    [
        f"{LAYOUT} minimise max(K in 1..m, {SPAN}).",
        f"{LAYOUT} maximise 5 + 2 * min(K in 1..m, n - {SPAN}).",
        f"{LAYOUT} minimise 10000 * max(K in 1..m, {SPAN}) + place[1].",
        in_minizinc("solve maximize n - max(k in 1..m)(span(k));"),
        in_minizinc("var 0..n: z; constraint forall(k in 1..m)(span(k) <= z); solve minimize z;"),
    ],
    ids=["greatest", "least", "with a second aim", "negated", "bounded"],
)
def test_the_bandwidth_of_a_grid_is_found(model):
    data = shuffled_grid()
    solution = pynoodle.model(model).solve(data, strategy="native", iterations=600_000)
    places = np.array(solution.solution["place"])[data["ends"] - 1]
    assert abs(places[:, 0] - places[:, 1]).max() == SIDE
    assert MEMBER in {row["component"] for row in solution.credit}


@pytest.mark.parametrize("seed", range(4))
def test_spread_sites_within_a_budget_match_brute_force(seed):
    problem = pynoodle.model("""
        parameter distance[1..22, 1..22]. parameter rent[1..22]. variable site[1..5] in 1..22.
        constraint budget: sum(K in 1..5, rent[site[K]]) =< 20.
        maximise min((I in 1..5, J in I + 1..5), distance[site[I], site[J]]).""")
    numbers = np.random.default_rng(seed)
    points, rent = numbers.integers(0, 99, (22, 2)), numbers.integers(1, 10, 22)
    distance = abs(points[:, None] - points).sum(axis=2)
    best = max(
        min(distance[pair] for pair in itertools.combinations(sites, 2))
        for sites in itertools.combinations(range(22), 5)
        if sum(rent[site] for site in sites) <= 20
    )
    data = {"distance": distance, "rent": rent}
    assert problem.solve(data, strategy="native", iterations=50_000, check=True).objective == best


def test_a_worst_term_that_counts_for_little_gets_no_member():
    problem = pynoodle.model(
        f"{LAYOUT} minimise max(K in 1..m, {SPAN}) + sum(K in 1..m, K * {SPAN})."
    )
    solution = problem.solve(shuffled_grid(), strategy="native", iterations=50_000)
    assert MEMBER not in {row["component"] for row in solution.credit}
