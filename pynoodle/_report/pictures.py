"""Chooses a picture by an instance's structure: a tour, lists, a schedule, a graph or a grid."""

from typing import Protocol

from markupsafe import Markup

from pynoodle._model.layout import Values
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.gantt import Gantt, gantt_of
from pynoodle._report.graphs import Graph, sparse_edges
from pynoodle._report.grids import Grid
from pynoodle._report.lists import Rows, list_map
from pynoodle._report.tours import Ring, tour_map
from pynoodle._search.circuit import sole_circuit

_MEANINGS = {
    "schedule": "Each band is a resource, and each bar a task, coloured by its job."
    " The tasks with a red outline are critical: the objective depends on them.",
    "lists": "Each row is a list, in its order.",
    "graph": "Each vertex is a variable, coloured by its value; each edge is a constraint.",
    "grid": "Each array shows its values: as a dot in each index's row, or as coloured cells.",
}


class Picture(Protocol):
    """Of one configuration, the start."""

    kind: str
    width: float
    height: float

    def backdrop(self) -> Markup: ...
    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        """What to draw over the backdrop, before the move and after it."""


def picture_of(instance: Instance, start: Values) -> Picture:
    if circuit := sole_circuit(instance):
        return Ring(circuit, start)
    return _plain_picture(instance, start)


def solution_picture(instance: Instance, values: Values) -> tuple[Markup, str]:
    """The picture, and how to read it."""
    circuit = sole_circuit(instance)
    if circuit and len(set(circuit.order(values))) == instance.size:
        return tour_map(circuit, values)
    for block in instance.blocks:
        if block.of_lists and (mapped := list_map(instance, block, values)):
            return mapped
    picture = _plain_picture(instance, values)
    whole = picture.whole() if isinstance(picture, Gantt | Rows) else picture.backdrop()
    drawn = svg.image(picture.width, picture.height, "The solution", [whole])
    return drawn, _MEANINGS[picture.kind]


def _plain_picture(instance: Instance, values: Values) -> Picture:
    if gantt := gantt_of(instance, values):
        return gantt
    if block := next((block for block in instance.blocks if block.of_lists), None):
        return Rows(block, values, instance.labels)
    edges = sparse_edges(instance)
    return Graph(edges, values) if edges else Grid(instance.blocks, values, instance.labels)
