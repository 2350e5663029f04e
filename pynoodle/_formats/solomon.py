"""Routing with time windows, in Solomon's table."""

import re

import numpy as np

from pynoodle._formats.passage import MAX_NODES, Passage, quoted
from pynoodle._formats.rows import Row
from pynoodle._formats.vrplib import Sites, timed_fields
from pynoodle._model.data import Datum

_COLUMNS = "a number, x, y, demand, ready time, due date and service time"


def parse_solomon(source: Passage) -> dict[str, Datum]:
    """The first row is the depot's."""
    lines = list(source.lines())
    heading = next(
        (i for i, line in enumerate(lines) if re.search("(?i)capacity", line.text)), None
    )
    if heading is None or heading + 1 == len(lines):
        raise source.error("expected the heading NUMBER CAPACITY, and those two numbers below it")
    fleet, rest = Row(lines[heading + 1]), lines[heading + 2 :]
    vehicles = fleet.take("the number of vehicles", 1, MAX_NODES)
    capacity = fleet.take("the capacity", 1)
    fleet.finish()
    while rest and re.match("(?i)cust", rest[0].text):
        del rest[0]
    if not rest:
        raise lines[-1].error("expected a row for the depot, and one for each customer")
    rows = []
    for number, line in enumerate(rest):
        rows.append(line.numbers())
        if len(rows[-1]) != 7:
            raise line.error(f"expected {_COLUMNS}, found {quoted(line.text)}")
        if rows[-1][0] != number:
            raise line.error(f"expected customer {number}, found {quoted(next(line.words()))}")
        if min(rows[-1][3:]) < 0 or rows[-1][3] % 1 or rows[-1][3] > capacity:
            raise line.error(f"expected a whole demand in 0..{capacity}, and no time below 0")
        if rows[-1][4] > rows[-1][5]:
            raise line.error("the window closes before it opens")
    table = np.array(rows)
    sites = Sites(table[:, 1:3], table[:, 4:6], table[:, 6])
    fleet_fields = {"n": len(rows), "vehicles": vehicles, "capacity": capacity}
    return {**fleet_fields, "demand": table[:, 3].astype(np.int64), **timed_fields(sites)}
