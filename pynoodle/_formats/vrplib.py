"""VRPLIB instances with time windows, prizes, several depots or a mixed fleet.

Distances follow each collection's own rule: they are cut off at a tenth, or rounded to a
thousandth. Times, prizes and fixed costs are held at those places too, or at more.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.decimals import decimals_of
from pynoodle._formats.keywords import KeywordFile
from pynoodle._formats.passage import MAX_NODES, Passage
from pynoodle._formats.tsplib import DISTANCE_KEYS, LOAD_KEYS, distances, node_table
from pynoodle._model.data import Datum, Decimals, Integers, Metric

_Numbers = NDArray[np.float64]

VARIANT_TYPES = ("VRPTW", "CVRPTW", "PCVRPTW", "MDVRPTW", "MDVRP", "HFVRP")
_COSTS = {
    "VEHICLES_FIXED_COST_SECTION": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "distance_cost",
}
VARIANT_KEYS = (
    "TIME_WINDOW_SECTION",
    "SERVICE_TIME_SECTION",
    "PRIZE_SECTION",
    "CAPACITY_SECTION",
    "VEHICLES_DEPOT_SECTION",
    "VEHICLES_MAX_DURATION",
    *_COSTS,
)
_TENTHS, _THOUSANDTHS = 1, 3


class Sites(NamedTuple):
    points: _Numbers
    windows: _Numbers
    service: _Numbers


def timed_fields(sites: Sites) -> dict[str, Datum]:
    """With distances cut off at a tenth, as is usual with time windows."""
    return {
        "distance": _metric(sites.points, _TENTHS),
        **_times(sites.windows, sites.service, _TENTHS),
    }


def variant_fields(keywords: KeywordFile) -> dict[str, Datum]:
    keywords.expect(
        (*VARIANT_TYPES, "CVRP"), (*LOAD_KEYS, *DISTANCE_KEYS, *VARIANT_KEYS, "SERVICE_TIME")
    )
    n, depots = keywords.dimension(), _depots(keywords)
    is_mixed = any(key in keywords for key in ("CAPACITY_SECTION", *_COSTS))
    places = _THOUSANDTHS if is_mixed or depots > 1 else _TENTHS
    data: dict[str, Datum] = {
        "n": n,
        "demand": _whole_column(keywords["DEMAND_SECTION"], n, "demand"),
    }
    if keywords.says("EDGE_WEIGHT_TYPE", "EUC_2D") and "EDGE_WEIGHT_SECTION" not in keywords:
        data["distance"] = _metric(
            node_table(keywords["NODE_COORD_SECTION"], n, 2, "2 coordinates"), places
        )
    else:
        data["distance"], places = distances(keywords), 0
    data |= _fleet(keywords, depots, places)
    if "TIME_WINDOW_SECTION" in keywords:
        data |= _windows(keywords, depots, places)
    else:
        if any(keywords.says("TYPE", kind) for kind in VARIANT_TYPES if kind.endswith("TW")):
            raise keywords["TYPE"].error("this type needs a TIME_WINDOW_SECTION")
        for key in filter(
            keywords.__contains__, ("SERVICE_TIME", "SERVICE_TIME_SECTION", "VEHICLES_MAX_DURATION")
        ):
            raise keywords[key].error(f"{key} needs a TIME_WINDOW_SECTION")
    if "PRIZE_SECTION" in keywords:
        data["prize"] = _held(_column(keywords["PRIZE_SECTION"], n, "prize"), places)
    return data


def _metric(points: _Numbers, places: int) -> Metric:
    scaled = np.ascontiguousarray(points * 10**places)
    if places == _TENTHS:
        return Metric("FLOOR_2D", scaled, places, "is cut off at a tenth, as such files intend")
    return Metric("EUC_2D", scaled, places, "is rounded to a thousandth, as such files intend")


def _held(numbers: _Numbers, places: int) -> Datum:
    """At `places` or more, so that a domain which they bound has decimals, like the distances."""
    exact = decimals_of(numbers)
    exact = exact if isinstance(exact, Decimals) else Decimals(exact, 0)
    more = max(0, places - exact.places)
    if exact.places + more == 0:
        return exact.cells if exact.cells.ndim else int(exact.cells)
    return Decimals(np.asarray(exact.cells * 10**more), exact.places + more, exact.rounding)


def _times(windows: _Numbers, service: _Numbers, places: int) -> dict[str, Datum]:
    columns = {"ready": windows[:, 0], "due": windows[:, 1], "service": service}
    return {name: _held(column, places) for name, column in columns.items()}


def _column(section: Passage, count: int, what: str) -> _Numbers:
    numbers = node_table(section, count, 1, f"its {what}")[:, 0]
    section.refuse(section.numbers()[1::2] < 0, f"the {what} of {{}} is negative", 2)
    return numbers


def _whole_column(section: Passage, count: int, what: str) -> Integers:
    numbers = _column(section, count, what)
    section.integers()
    return numbers.astype(np.int64)


def _depots(keywords: KeywordFile) -> int:
    """How many there are. They must be the first nodes, as the numbers in a `.sol` file assume."""
    if "DEPOT_SECTION" not in keywords:
        return 1
    depots = keywords["DEPOT_SECTION"].integers().tolist()
    if depots[-1:] == [-1]:
        depots.pop()
    if not depots or depots != list(range(1, min(len(depots), keywords.dimension()) + 1)):
        raise keywords["DEPOT_SECTION"].error(
            "expected the depots to be the first nodes: 1, 2 and so on"
        )
    return len(depots)


def _fleet(keywords: KeywordFile, depots: int, places: int) -> dict[str, Datum]:
    data: dict[str, Datum] = {}
    vehicles = 0
    listed = [
        key for key in ("CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", *_COSTS) if key in keywords
    ]
    if listed or "VEHICLES" in keywords:
        data["vehicles"] = vehicles = keywords["VEHICLES"].integer("VEHICLES", 1, MAX_NODES)
    for key in listed:
        if len(list(keywords[key].lines())) != vehicles:
            raise keywords[key].error(f"expected a line for each of {vehicles} vehicles in {key}")
    if "CAPACITY_SECTION" in keywords and "CAPACITY" in keywords:
        raise keywords["CAPACITY"].error("expected CAPACITY or CAPACITY_SECTION, not both")
    if "CAPACITY_SECTION" in keywords:
        data["capacities"] = _whole_column(keywords["CAPACITY_SECTION"], vehicles, "capacity")
    else:
        data["capacity"] = keywords["CAPACITY"].integer("CAPACITY", 1)
    for key, name in _COSTS.items():
        if key in keywords:
            costs = _column(keywords[key], vehicles, "cost")
            data[name] = _held(costs, places if name == "fixed_cost" else 0)
    if depots > 1 or "VEHICLES_DEPOT_SECTION" in keywords:
        section = keywords["VEHICLES_DEPOT_SECTION"]
        data |= {"depots": depots, "home": _whole_column(section, vehicles, "depot")}
        homes = section.integers()[1::2]
        section.refuse(
            (homes < 1) | (homes > depots), f"the depot of vehicle {{}} is not in 1..{depots}", 2
        )
    return data


def _windows(keywords: KeywordFile, depots: int, places: int) -> dict[str, Datum]:
    n, section = keywords.dimension(), keywords["TIME_WINDOW_SECTION"]
    windows = node_table(section, n, 2, "its window")
    _, opens, closes = section.numbers().reshape(n, 3).T
    section.refuse(opens < 0, "the window of node {} opens before 0", 3)
    section.refuse(opens > closes, "the window of node {} closes before it opens", 3)
    service = np.zeros(n)
    if "SERVICE_TIME_SECTION" in keywords and "SERVICE_TIME" in keywords:
        raise keywords["SERVICE_TIME"].error(
            "expected SERVICE_TIME or SERVICE_TIME_SECTION, not both"
        )
    if "SERVICE_TIME_SECTION" in keywords:
        service = _column(keywords["SERVICE_TIME_SECTION"], n, "service time")
    elif "SERVICE_TIME" in keywords:
        service[depots:] = _amount(keywords["SERVICE_TIME"], "SERVICE_TIME")
    data = _times(windows, service, places)
    if (key := "VEHICLES_MAX_DURATION") in keywords:
        data["longest"] = _held(np.array(_amount(keywords[key], key)), places)
    return data


def _amount(value: Passage, what: str) -> float:
    numbers = value.numbers()
    if len(numbers) != 1 or numbers[0] < 0:
        raise value.error(f"{what} must be one number, and not below 0")
    return float(numbers[0])
