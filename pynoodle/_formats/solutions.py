"""Solutions in the formats of their fields: TSPLIB tours and CVRPLIB routes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pynoodle._formats.keywords import KeywordFile
from pynoodle._formats.passage import MAX_NODES, Passage, quoted
from pynoodle._formats.text import FilePath, read_text
from pynoodle._model.data import number_text
from pynoodle._model.errors import InputError

_ROUTE = re.compile(r"route\s*+#?\s*+([0-9]{0,9}+)\s*+:(.*)", re.IGNORECASE)
# Solvers add figures of their own, such as `Time: 1.5`, beside the cost.
_REMARK = re.compile(r"(?!route)[a-z][a-z_ ]*+[:=]?\s*+\S*+$|#", re.IGNORECASE)


def read_tour(path: FilePath) -> list[int]:
    """The cities of a TSPLIB tour file, from 1, in the order visited."""
    keywords = KeywordFile(Passage(read_text(path), path))
    keywords.expect(("TOUR",), ("TOUR_SECTION",))
    section = keywords["TOUR_SECTION"]
    numbers = section.integers()
    ended = np.maximum.accumulate(numbers == -1)
    section.refuse(ended & (numbers != -1), "a second tour starts at {}; expected only one")
    cities = numbers[~ended]
    if "DIMENSION" in keywords:
        section.require_count(len(cities), keywords.dimension(), "cities, as DIMENSION says")
    elif not (len(cities) and ended.any()):
        raise section.error("with no DIMENSION, the tour must list its cities and end in -1")
    section.require_numbering(cities.astype(np.float64), "city")
    return [int(city) for city in cities]


def format_tour(name: str, cities: Sequence[int], length: float) -> str:
    """The text of a TSPLIB tour file. Cities count from 1."""
    one_line = "".join(letter if letter.isprintable() else " " for letter in name)
    header = [f"NAME : {one_line}", f"COMMENT : Length {number_text(length)}", "TYPE : TOUR"]
    body = [f"DIMENSION : {len(cities)}", "TOUR_SECTION", *map(str, cities), "-1", "EOF"]
    return "\n".join([*header, *body, ""])


def read_routes(path: FilePath, highest: int = MAX_NODES) -> list[list[int]]:
    """The routes of a CVRPLIB solution. Customer c is site c + 1, and the depot is left out."""
    return [route for _, route in read_numbered_routes(path, highest)]


def read_numbered_routes(
    path: FilePath, highest: int, lowest: int = 1
) -> list[tuple[int, list[int]]]:
    """Each with the number that the file gives it, or else 0."""
    routes = []
    visited = set()
    for line in Passage(read_text(path), path).lines():
        if _REMARK.match(line.text):
            continue
        if not (match := _ROUTE.match(line.text)):
            raise line.error(f"expected 'Route #1: 4 2 7' or 'Cost 99', found {quoted(line.text)}")
        route = []
        for word in replace(line, text=match[2]).words():
            customer = replace(line, text=word).integer("a customer", 1, MAX_NODES)
            if not lowest <= customer <= highest:
                raise line.error(f"customer {customer} is not in the instance")
            if customer in visited:
                raise line.error(f"customer {customer} is visited twice")
            visited.add(customer)
            route.append(customer)
        routes.append((int(match[1] or 0), route))
    if not routes:
        raise InputError("expected lines such as 'Route #1: 4 2 7', found none", path)
    return routes


def format_routes(routes: Iterable[Sequence[int]], cost: float, by_vehicle: bool = False) -> str:
    """The text of a CVRPLIB solution. Only `by_vehicle` keeps the routes that visit nobody."""
    used = [route for route in routes if len(route) or by_vehicle] or [[]]
    lines = [" ".join([f"Route #{n}:", *map(str, route)]) for n, route in enumerate(used, 1)]
    return "\n".join([*lines, f"Cost {number_text(cost)}", ""])
