"""Runs the portfolio on tours and routes, with the patterns of `tour_operators`."""

from functools import cache

import numpy as np
from support.tour_operators import lifted

from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._prolog import parse_model
from pynoodle._search.budget import Budget
from pynoodle._search.circuit import circuit_of
from pynoodle._search.members import circuit_members
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import task_of

TOUR = """
parameter n. parameter m. domain stop = 0..n - 1. domain place = 0..m - 1.
parameter distance[place, place]. parameter site[stop]. variable next[stop] in stop.
constraint tour: circuit(next).
minimise sum(I in stop, distance[site[I], site[next[I]]]).
"""
LOADS = """
parameter capacity. parameter demand[stop]. parameter is_depot[stop].
constraint load: route_capacity(next, [I for I in stop where is_depot[I] = 1], demand, capacity).
"""


@cache
def _model(source):
    return parse_model(source, "model.pl")


def tour_instance(distance, sites=None, routes=None, more=""):
    sites = np.arange(distance.shape[0]) if sites is None else np.asarray(sites)
    data = {"n": len(sites), "m": distance.shape[0], "distance": distance, "site": sites}
    if routes:
        is_depot = np.isin(np.arange(len(sites)), routes.depots).astype(int)
        data |= {"capacity": routes.capacity, "demand": routes.demands, "is_depot": is_depot}
    return Instance(_model(TOUR + (LOADS if routes else "") + more), data)


def search_tour(instance, name, *, start=None, seed=0, check=False, strategy="auto", **limits):
    """`limits` are those of a Budget."""
    circuit, plan = circuit_of(instance), Plan(instance, (), (0,), strategy, check=check)
    members = circuit_members(plan, circuit, dict.fromkeys(lifted(name).patterns, name))
    start = circuit.problem.greedy(seed) if start is None else start
    task = task_of(plan, list(members), start, seed, Budget(**limits))
    return _core.search(instance.native, task)


def solved(instance, name="two_opt_and_one_city", **options):
    """The violation and the objective."""
    result = search_tour(instance, name, **options)
    return result.violation, instance.evaluate(result.values).objective
