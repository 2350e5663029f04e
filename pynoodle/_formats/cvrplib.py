"""CVRPLIB instances of capacitated vehicle routing."""

from dataclasses import replace

import numpy as np

from pynoodle._formats.keywords import KeywordFile
from pynoodle._formats.passage import MAX_NODES, Passage
from pynoodle._formats.tsplib import (
    DISTANCE_KEYS,
    LOAD_KEYS,
    TOUR_TYPES,
    distances,
    node_table,
    tour_fields,
)
from pynoodle._formats.vrplib import VARIANT_KEYS, VARIANT_TYPES, variant_fields
from pynoodle._model.data import Datum, Decimals, Integers, Metric

_Distances = Integers | Decimals | Metric

_ROUTE_TYPES = ("CVRP", "ACVRP")
_UNSUPPORTED = {"DISTANCE": "a limit on the length of a route", "SERVICE_TIME": "a service time"}


def parse_tour_or_routes(source: Passage) -> dict[str, Datum]:
    """CVRPLIB extends TSPLIB, so the keywords alone tell which of the two a file is."""
    keywords = KeywordFile(source)
    if any(keywords.says("TYPE", name) for name in VARIANT_TYPES) or any(
        map(keywords.__contains__, VARIANT_KEYS)
    ):
        return variant_fields(keywords)
    loads = ["CAPACITY" in keywords, "DEMAND_SECTION" in keywords]
    if "TYPE" in keywords:
        stated = keywords.choice("TYPE", (*TOUR_TYPES, *_ROUTE_TYPES))
        has_routes = stated in _ROUTE_TYPES or all(loads)
    else:
        has_routes = any(loads)
    return _route_fields(keywords) if has_routes else tour_fields(keywords)


def _route_fields(keywords: KeywordFile) -> dict[str, Datum]:
    """Give `n`, `distance`, `demand`, `capacity`, and `vehicles` if the file limits the fleet."""
    keywords.expect((*_ROUTE_TYPES, *TOUR_TYPES), (*LOAD_KEYS, *DISTANCE_KEYS, *_UNSUPPORTED))
    for key, meaning in _UNSUPPORTED.items():
        if key in keywords and keywords[key].numbers().any():
            raise keywords[key].error(f"{key}, {meaning}, is not supported")
    n = keywords.dimension()
    depot = _depot(keywords["DEPOT_SECTION"], n) if "DEPOT_SECTION" in keywords else 1
    capacity = keywords["CAPACITY"].integer("CAPACITY", 1)
    distance = distances(keywords)
    demand = _demands(keywords["DEMAND_SECTION"], n, capacity, depot)
    if depot != 1:
        keywords["DEPOT_SECTION"].warn(
            f"the depot, node {depot}, becomes site 1; customer c is the c-th of the other nodes"
        )
        order = np.insert(np.delete(np.arange(n), depot - 1), 0, depot - 1)
        distance, demand = _reordered(distance, order), demand[order]
    data: dict[str, Datum] = {"n": n, "distance": distance, "demand": demand, "capacity": capacity}
    if "VEHICLES" in keywords:
        data["vehicles"] = keywords["VEHICLES"].integer("VEHICLES", 1, MAX_NODES)
    return data


def _depot(section: Passage, n: int) -> int:
    """TSPLIB95 lists alternative depots here, and other collections several at once."""
    depots = section.integers().tolist()
    if depots[-1:] == [-1]:
        depots.pop()
    if len(depots) != 1:
        raise section.error(f"only one depot is supported, and the file lists {len(depots)}")
    if not 1 <= depots[0] <= n:
        raise section.error(f"the depot {depots[0]} is not in 1..{n}", 0)
    return int(depots[0])


def _reordered(distance: _Distances, order: Integers) -> _Distances:
    if isinstance(distance, Metric):
        return Metric(distance.kind, distance.points[order])
    if isinstance(distance, Decimals):
        return replace(distance, cells=distance.cells[np.ix_(order, order)])
    return distance[np.ix_(order, order)]


def _demands(section: Passage, n: int, capacity: int, depot: int) -> Integers:
    demands = node_table(section, n, 1, "its demand")[:, 0]
    nodes, listed = section.integers().reshape(n, 2).T
    loaded = (nodes == depot) & (listed != 0)
    section.refuse(loaded, "node {} is the depot, so its demand must be 0", 2)
    section.refuse(listed < 0, "the demand of node {} is negative", 2)
    section.refuse(listed > capacity, f"the demand of node {{}} exceeds CAPACITY {capacity}", 2)
    return demands.astype(np.int64)
