"""Decimals in NoodleDL, against Python's exact fractions and against the Prolog engine."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import pynoodle
from pynoodle import InputError, InputWarning
from pynoodle._search.reference import prolog_engine

ROOT = Path(__file__).parents[2]
CASES, SPECS = ROOT / "tests" / "cases", ROOT / "experiments"

DECLARATIONS = """
parameter a[1..3]. parameter b[1..3]. parameter whole[1..3]. parameter rate.
variable x[1..3] in 1..3.
derived paid[I in 1..3] = a[x[I]] + whole[I].
"""


def drawn(rng, depth):
    """An expression as text, and as a function of the data and of x."""
    if depth == 0:
        i, name = rng.randint(1, 3), rng.choice(["a", "b", "whole"])
        literal = rng.choice(["2", "0.5", "1.25", "3.0"])
        return rng.choice(
            [
                (literal, lambda d, x: Fraction(literal)),
                ("rate", lambda d, x: d["rate"]),
                (f"x[{i}]", lambda d, x: x[i - 1]),
                (f"{name}[{i}]", lambda d, x: d[name][i - 1]),
                (f"{name}[x[{i}]]", lambda d, x: d[name][x[i - 1] - 1]),
                (f"paid[{i}]", lambda d, x: d["a"][x[i - 1] - 1] + d["whole"][i - 1]),
                (f"sum({name})", lambda d, x: sum(d[name])),
            ]
        )
    (s, f), (t, g), (u, h) = (drawn(rng, rng.randrange(depth)) for _ in range(3))
    return rng.choice(
        [
            (f"({s} + {t})", lambda d, x: f(d, x) + g(d, x)),
            (f"({s} - {t})", lambda d, x: f(d, x) - g(d, x)),
            (f"({s} * {t})", lambda d, x: f(d, x) * g(d, x)),
            (
                f"({s} div (abs({t}) + 0.5))",
                lambda d, x: f(d, x) // (abs(g(d, x)) + Fraction(1, 2)),
            ),
            (f"({s} mod (abs({t}) + 1))", lambda d, x: f(d, x) % (abs(g(d, x)) + 1)),
            (f"max({s}, {t})", lambda d, x: max(f(d, x), g(d, x))),
            (f"({s} < {t})", lambda d, x: int(f(d, x) < g(d, x))),
            (f"if({s} >= {t}, {u}, {s})", lambda d, x: h(d, x) if f(d, x) >= g(d, x) else f(d, x)),
            (f"count_distinct([{s}, {t}])", lambda d, x: len({f(d, x), g(d, x)})),
            (f"sum(I in 1..2, I * {s})", lambda d, x: 3 * f(d, x)),
        ]
    )


@pytest.mark.filterwarnings("ignore:unused data")
@pytest.mark.parametrize("seed", range(60))
def test_arithmetic_is_exact_in_both_engines(seed):
    rng = random.Random(seed)
    (cost, f), (left, g), (right, h) = (drawn(rng, depth) for depth in (3, 2, 1))
    problem = pynoodle.model(
        f"{DECLARATIONS} constraint c: [{left} =< {right}, x[1] >= 3]. minimise {cost}."
    )
    exact = {
        name: [Fraction(rng.randint(-30, 90), scale) for _ in range(3)]
        for name, scale in (("a", 10), ("b", 100), ("whole", 1))
    }
    exact["rate"] = Fraction(rng.randint(1, 40), 8)
    instance = problem.instance({k: np.array(v, float).tolist() for k, v in exact.items()})
    for x in rng.sample(list(itertools.product((1, 2, 3), repeat=3)), 6):
        found = problem.evaluate(instance, {"x": x})
        assert found.objective == float(f(exact, x))
        assert found.violations["c"] == float(max(0, g(exact, x) - h(exact, x)) + 3 - x[0])
        assert prolog_engine(instance).evaluate(x) == instance.evaluate(x)


KNAPSACK = """
parameter n. parameter capacity. parameter weight[1..n]. parameter price[1..n].
variable take[1..n] in 0..1.
derived load = sum(I in 1..n, weight[I] * take[I]).
constraint fits: load =< capacity.
maximise sum(I in 1..n, price[I] * take[I]).
"""


@pytest.mark.parametrize("kind", [float, np.float32, Decimal, Fraction])
def test_tenths_add_up_as_they_do_on_paper(kind):
    data = {"weight": ["0.1", "0.2", "0.25"], "price": ["36.6", "0.7", "37.25"]}
    data = {name: [kind(each) for each in column] for name, column in data.items()}
    found = pynoodle.model(KNAPSACK).solve(data | {"capacity": kind("0.3")}, iterations=500)
    assert (found.objective, found.derived, found.notes) == (37.3, {"load": 0.3}, [])


def test_rounding_is_stated():
    data = {"weight": [1, 1], "price": [1 / 3, 2 / 3], "capacity": 1}
    with pytest.warns(InputWarning, match="price is rounded to 7 decimal places"):
        found = pynoodle.model(KNAPSACK).solve(data, iterations=100)
    assert found.objective == 0.6666667
    assert "price is rounded" in found.notes[0]


def test_places_give_way_before_a_product_overflows():
    rng = np.random.default_rng(0)
    problem = pynoodle.model(
        "parameter w[1..3]. variable x[1..3] in 1..3."
        " minimise w[x[1]] * w[x[2]] * w[x[3]] * w[x[1]]."
    )
    w = 1 + rng.random(3)
    with pytest.warns(InputWarning, match="is rounded to"):
        found = problem.solve({"w": w}, iterations=200)
    assert found.objective == pytest.approx(w.min() ** 4, rel=1e-3)


def test_a_target_and_a_change_are_in_the_users_units():
    problem = pynoodle.model(KNAPSACK)
    instance = problem.instance({"weight": [1, 2, 3], "price": [1.5, 2.25, 4.1], "capacity": 3})
    assert problem.solve(instance, target=4.1, time_limit=30).seconds < 20
    assert problem.solve(instance, parameters={"capacity": 5.5}, iterations=500).objective == 6.35


def test_a_job_shop_in_hours_is_that_in_minutes(tmp_path):
    rng, problem = np.random.default_rng(1), pynoodle.load(SPECS / "jobshop.yaml")
    machine = [(rng.permutation(4) + 1).tolist() for _ in range(5)]
    quarters = rng.integers(1, 20, (5, 4))
    whole, hours = (
        problem.solve({"machine": machine, "duration": each}, iterations=3000)
        for each in (quarters, quarters / 4)
    )
    assert hours.objective == whole.objective / 4
    assert hours.paths == whole.paths
    assert hours.notes == ["start moves in steps of 0.01"]
    hours.save(tmp_path / "a.json")
    data = {"machine": machine, "duration": quarters / 4}
    assert problem.evaluate(data, tmp_path / "a.json").objective == hours.objective
    with pytest.raises(InputError, match=r"start\[1, 1\]: expected a multiple of 0.01"):
        problem.evaluate(data, {"start": [[0.001] * 4] * 5})


def test_whole_starts_beside_decimal_durations_get_a_warning():
    text = """parameter d[1..2]. variable s[1..2] in {}..9.
        constraint c: disjunctive(s, d). minimise max(I in 1..2, s[I] + d[I])."""
    with pytest.warns(InputWarning, match=":2: s takes whole numbers"):
        assert (
            pynoodle.model(text.format(0)).solve({"d": [1.5, 1.5]}, iterations=999).objective == 3.5
        )
    assert pynoodle.model(text.format(0.0)).solve({"d": [1.5, 1.5]}, iterations=999).objective == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("minimise x[p].", "p has decimals, but an index"),
        ("minimise sum(I in 1..p, x[1]).", "p has decimals"),
        ("parameter t[1..p] = 0. minimise x[1].", "cannot number anything"),
        ("derived y[I in 1..2] = if(I = 1, x[1], y[I - 1] * p). minimise y[2].", "again and again"),
    ],
)
def test_what_must_be_whole_is_refused_at_its_line(text, cause):
    problem = pynoodle.model(f"parameter p.\nvariable x[1..2] in 1..2.\n{text}")
    with pytest.raises(InputError, match=f"<model>:3: .*{cause}"):
        problem.instance({"p": 1.5})


@pytest.mark.parametrize(
    ("spec", "file", "best"), [("tsp", "degrees.tsp", 0.610), ("cvrp", "unrounded.vrp", 5.66)]
)
@pytest.mark.filterwarnings("error")
def test_distances_are_unrounded_on_request(spec, file, best):
    found = pynoodle.load(SPECS / f"{spec}.yaml", unrounded=True).solve(
        CASES / file, iterations=500
    )
    assert found.objective == pytest.approx(best, abs=0.004)
    assert "distance is rounded to the nearest 0.0000" in found.notes[0]


def test_decimal_distances():
    found = pynoodle.load(SPECS / "tsp.yaml").solve(CASES / "decimal-distances.json", iterations=9)
    assert found.objective == 15.0


def test_great_circles_are_those_of_the_haversine_formula():
    places = {"A": (52.52, 13.40), "B": (48.13, 11.58), "C": (50.11, 8.68), "D": (53.55, 9.99)}

    def kilometres(start, end):
        (a, b), (c, d) = np.radians([places[start], places[end]])
        half = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
        return 2 * 6371.0088 * math.asin(math.sqrt(half))

    found = pynoodle.load(SPECS / "tsp.yaml").solve(CASES / "places.csv", iterations=99)
    assert "".join(found.labelled["order"]) in ("ABCD", "ADCB")
    assert found.objective == pytest.approx(sum(map(kilometres, "ABCD", "BCDA")), abs=0.002)
    assert "kilometres" in found.notes[0]


def test_dzn_and_tsplib_files_may_have_decimals(tmp_path):
    tour = pynoodle.load(SPECS / "tsp.yaml")
    (tmp_path / "a.dzn").write_text("distance = [| 0, -1.5 | 2.25, 0 |];")
    head = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    (tmp_path / "a.atsp").write_text(f"{head}EDGE_WEIGHT_SECTION\n0 -1.5 2.25 0")
    for name in ("a.dzn", "a.atsp"):
        assert tour.evaluate(tmp_path / name, {"next": [2, 1]}).objective == 0.75
