"""Each number stays with its labels, in any layout, order of rows and order of files."""

import itertools
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from support.gecode import needs_minizinc

import pynoodle

MODELS = {
    "NoodleDL": """
        parameter m. parameter n. domain plant = 1..m. domain customer = 1..n.
        parameter fee[plant]. parameter demand[customer]. parameter cost[plant, customer].
        variable source[customer] in plant.
        minimise sum(C in customer, demand[C] * cost[source[C], C] + fee[source[C]]).""",
    "MiniZinc": """
        int: m; int: n; set of int: Plant = 1..m; set of int: Customer = 1..n;
        array[Plant] of int: fee; array[Customer] of int: demand;
        array[Plant, Customer] of int: cost; array[Customer] of var Plant: source;
        solve minimize sum(c in Customer)(demand[c] * cost[source[c], c] + fee[source[c]]);""",
}
ROUTES = """
    parameter n. domain site = {0}..n. domain customer = {0} + 1..n.
    parameter distance[site, site]. parameter prize[{1}]. variable trip in lists(customer).
    maximise sum(C in trip, prize[C]) - sum(A-B in pairs(trip, {0}, {0}), distance[A, B])."""
STYLES = {
    "names": (["Lyon", "Metz", "Nice", "Pau"], ["Ash", "Elm", "Oak", "Yew"]),
    "letters": (["N", "E", "W", "C"], ["S", "M", "L", "N"]),
    "from 0": ([0, 1, 2, 3],) * 2,
    "from 1": ([1, 2, 3, 4],) * 2,
    "ids": ([900, 101, 205, 150], [7001, 7002, 7005, 7003]),
}


def mixed(chance, frame, first=0):
    """Half of the time, with the rows from `first` on in another order."""
    rest = chance.sample(range(first, len(frame)), len(frame) - first)
    return frame.iloc[[*range(first), *rest]] if chance.random() < 0.5 else frame


def laid_out(chance, grid, name):
    layout = chance.choice(["grid", "blank corner", "long"])
    if layout == "long":
        return grid.stack().rename(name).to_frame()
    return grid if layout == "grid" else grid.rename_axis(index=None, columns=None)


def given_as(chance, folder, frames):
    if chance.random() < 0.3:
        return frames
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv")
    return [folder / f"{name}.csv" for name in frames]


def check_plants(problem, chance, style, folder):
    plants, customers = (labels[: chance.choice([3, 4])] for labels in STYLES[style])
    plants, customers = pd.Index(plants, name="plant"), pd.Index(customers, name="customer")
    numbers = np.random.default_rng(chance.getrandbits(32))
    fee = pd.Series(numbers.integers(20, 60, len(plants)), plants, name="fee")
    demand = pd.Series(numbers.integers(1, 9, len(customers)), customers, name="demand")
    cost = pd.DataFrame(numbers.integers(10, 99, (len(plants), len(customers))), plants, customers)
    frames = [
        ("plants", mixed(chance, fee.to_frame())),
        ("customers", mixed(chance, demand.to_frame())),
        ("cost", laid_out(chance, mixed(chance, mixed(chance, cost.T).T), "cost")),
    ]
    source = given_as(chance, folder, dict(chance.sample(frames, 3)))
    solution, totals = problem.solve(source, iterations=1000), (cost * demand).add(fee, axis=0)
    assert solution.objective == totals.min().sum()
    found = solution.labelled["source"]
    found = found if isinstance(found, dict) else dict(enumerate(found, 1))
    assert sum(totals.loc[plant, c] for c, plant in found.items()) == solution.objective


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("language", "runs"), [("NoodleDL", 30), pytest.param("MiniZinc", 4, marks=needs_minizinc)]
)
def test_plants_and_customers(tmp_path, language, runs, style):
    problem = pynoodle.model(MODELS[language])
    # An index that counts from 0 may be labels or none, so it has the most cases.
    for seed in range(runs * (3 if style == "from 0" else 1)):
        check_plants(problem, random.Random(seed), style, tmp_path)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("axis", ["site", "customer"])
def test_a_depot_that_comes_first_stays_the_depot(tmp_path, style, first, axis):
    problem = pynoodle.model(ROUTES.replace("{0} + 1", str(first + 1)).format(first, axis))
    sites = STYLES[style][0]
    for seed in range(12):
        chance, numbers = random.Random(seed), np.random.default_rng(seed)
        ends = (pd.Index(sites, name=name) for name in ("from", "to"))
        distance = pd.DataFrame(
            numbers.integers(10, 99, (4, 4)) * (1 - np.eye(4, dtype=int)), *ends
        )
        prize = pd.Series(
            [0, *numbers.integers(40, 99, 3)], pd.Index(sites, name="id"), name="prize"
        )
        own = prize.to_frame().iloc[chance.randint(0, axis == "customer") :]
        grid = mixed(chance, mixed(chance, distance.T, 1).T, 1)
        frames = {"prizes": mixed(chance, own, 1), "distance": laid_out(chance, grid, "distance")}
        trips = (trip for size in range(4) for trip in itertools.permutations(sites[1:], size))
        best = max(
            prize[list(trip)].sum()
            - sum(distance.loc[arc] for arc in itertools.pairwise([sites[0], *trip, sites[0]]))
            for trip in trips
        )
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            solution = problem.solve(given_as(chance, tmp_path, frames), iterations=200)
        assert solution.objective == best, seed
