"""The four MiniZinc models for OR-Tools CP-SAT, on one thread.

Each gives a row of Booleans for each decision, of which the one for its value holds.
"""

import time
from collections import Counter
from collections.abc import Mapping
from typing import Any

from ortools.sat.python import cp_model

Data = Mapping[str, Any]
Choices = list[list[cp_model.IntVar]]


def choices(model: cp_model.CpModel, decisions: int, values: int) -> Choices:
    rows = [[model.new_bool_var("") for _ in range(values)] for _ in range(decisions)]
    for row in rows:
        model.add_exactly_one(row)
    return rows


def steelmill(model: cp_model.CpModel, data: Data) -> Choices:
    """Each slab takes at most one capacity: the waste is what is bought less what is ordered."""
    size, colour, capacities = data["size"], data["color"], data["capacities"]
    orders = slabs = range(len(size))
    on, bought = choices(model, len(orders), len(slabs)), []
    for s in slabs:
        takes = [model.new_bool_var("") for _ in capacities]
        model.add_at_most_one(takes)
        bought.append(cp_model.LinearExpr.weighted_sum(takes, capacities))
        model.add(sum(size[i] * on[i][s] for i in orders) <= bought[s])
        has = {c: model.new_bool_var("") for c in set(colour)}
        for i in orders:
            model.add_implication(on[i][s], has[colour[i]])
        model.add(sum(has.values()) <= 2)
    model.minimize(sum(bought) - sum(size))
    return on


def gbac(model: cp_model.CpModel, data: Data) -> Choices:
    count, credits = data["n_periods"], data["course_load"]
    held, squares = choices(model, data["n_courses"], count), []
    period = [model.new_int_var(0, count - 1, "") for _ in held]
    for variable, row in zip(period, held, strict=True):
        model.add_map_domain(variable, row)
    for first, second in data["precedes"]:
        model.add(period[first - 1] < period[second - 1])
    for members in data["courses_of"]:
        courses = [i for i, member in enumerate(members) if member]
        total = sum(credits[i] for i in courses)
        for p in range(count):
            taught = sum(held[i][p] for i in courses)
            model.add_linear_constraint(taught, data["min_courses"], data["max_courses"])
            load = sum(credits[i] * held[i][p] for i in courses)
            excess = model.new_int_var(0, total, "")
            model.add_max_equality(excess, [total // count - load, load + -total // count, 0])
            squares.append(model.new_int_var(0, total * total, ""))
            model.add_multiplication_equality(squares[-1], [excess, excess])
    disliked = sum(held[course - 1][p - 1] for course, p in data["undesirable"])
    model.minimize(data["w1"] * sum(squares) + data["w2"] * disliked)
    return held


def cars(model: cp_model.CpModel, data: Data) -> Choices:
    size, demands = data["n_cars"], data["cars_in_class"]
    at = choices(model, size, len(demands))
    for c, demand in enumerate(demands):
        model.add(sum(row[c] for row in at) == demand)
    stations = zip(data["option_max_per_block"], data["option_block_size"], strict=True)
    for option, (most, block) in enumerate(stations):
        needing = [c for c, needs in enumerate(data["class_option_need"]) if needs[option]]
        fitted = [model.new_bool_var("") for _ in at]
        for row, needs in zip(at, fitted, strict=True):
            model.add(needs == sum(row[c] for c in needing))
        for first in range(size - block + 1):
            model.add(sum(fitted[first : first + block]) <= most)
        # Implied: what the last blocks cannot take must come before them.
        total = sum(demands[c] for c in needing)
        for blocks in range(size // block):
            model.add(sum(fitted[: size - blocks * block]) >= total - blocks * most)
    return at


def community(model: cp_model.CpModel, data: Data) -> Choices:
    edges, count = data["E"], data["k"]
    member = choices(model, data["n"], count)
    label = {node: model.new_int_var(0, count - 1, "") for node in range(1, data["n"] + 1)}
    for variable, row in zip(label.values(), member, strict=True):
        model.add_map_domain(variable, row)
    for a, b in data["ML"]:
        model.add(label[a] == label[b])
    for a, b in data["CL"]:
        model.add(label[a] != label[b])
    inside = [model.new_bool_var("") for _ in edges]
    for (a, b), same in zip(edges, inside, strict=True):
        model.add(label[a] == label[b]).only_enforce_if(same)
        model.add(label[a] != label[b]).only_enforce_if(~same)
    degree, squares = Counter(a for a, _ in edges), []
    for c in range(count):
        model.add(sum(row[c] for row in member) <= data["maxsize"])
        volume = model.new_int_var(0, len(edges), "")
        model.add(volume == sum(d * member[node - 1][c] for node, d in degree.items()))
        squares.append(model.new_int_var(0, len(edges) ** 2, ""))
        model.add_multiplication_equality(squares[-1], [volume, volume])
    model.maximize(len(edges) * sum(inside) - sum(squares))
    return member


MODELS = {"steelmill": steelmill, "gbac": gbac, "cars": cars, "community": community}


def solve(family: str, data: Data, seconds: float, seed: int) -> list[int] | None:
    """The decisions' values, from 1. Building the model counts towards the time."""
    deadline = time.monotonic() + seconds
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    rows = MODELS[family](model, data)
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.num_workers = 1
    # Its whole portfolio, with large neighbourhood search, takes turns on the one thread.
    solver.parameters.interleave_search = True
    solver.parameters.random_seed = seed
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [1 + [solver.value(cell) for cell in row].index(1) for row in rows]
