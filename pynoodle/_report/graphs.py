"""Pictures of one array under sparse binary constraints: a vertex for each variable."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from pynoodle._model.layout import Values
from pynoodle._model.model import Expression
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.svg import Points

_MOST_VERTICES, _MOST_EDGES, _MOST_LABELLED = 1000, 20_000, 150
_DENSEST = 0.8

Edge = tuple[int, int]


def sparse_edges(instance: Instance) -> list[Edge] | None:
    """The pairs that the model's binary constraints link, if they are worth drawing."""
    blocks, count = instance.blocks, instance.size
    if any(block.of_sets or block.of_lists for block in blocks):
        return None
    if len(blocks) != 1 or len(blocks[0].indices) != 1 or count > _MOST_VERTICES:
        return None
    edges = {
        (a, b)
        for number, constraint in enumerate(instance.model.constraints)
        if _width(constraint.body) == 2
        for a, b in instance.native.arcs(number)
        if a < b
    }
    fits = 0 < len(edges) <= min(_MOST_EDGES, _DENSEST * count * (count - 1) / 2)
    return sorted(edges) if fits else None


def _width(expression: Expression) -> float:
    """The most variables that one constraint mentions; unbounded where it ranges over a list."""
    match expression:
        case ["all", list(parts)]:
            return max(map(_width, parts), default=0)
        case ["variable", _, indices]:
            return 1 + _width(indices)
        case ["for" | "circuit" | "subcircuit" | "route_capacity", *_]:
            return float("inf")
        case list():
            return sum({repr(part): _width(part) for part in expression}.values())
    return 0


class Graph:
    kind = "graph"

    def __init__(self, edges: list[Edge], start: Values) -> None:
        self._edges, self._start, count = edges, start, len(start)
        side = 260 if count <= 16 else 1000
        self._radius = min(13, 60 / count**0.5) * side / 260 / (1 if count <= 16 else 1.5)
        layout = _spring_layout(count, edges)
        self._points, self.width, self.height = svg.fitted(layout, side, self._radius + 6)

    def backdrop(self) -> Markup:
        path = "".join(svg.line(self._points[list(edge)]) for edge in self._edges)
        opacity = f"{min(1, 25 / len(self._edges) ** 0.5):.2f}"
        edges = svg.stroke(path, svg.FAINT, 1.3, opacity=opacity)
        return edges + self._vertices(range(len(self._start)), self._start)

    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        changed = np.flatnonzero(np.not_equal(self._start, neighbour)).tolist()
        before, after = (
            svg.dots(self._points[changed], colour, 2 * self._radius + 8)
            + self._vertices(changed, values)
            for colour, values in ((svg.OLD, self._start), (svg.NEW, neighbour))
        )
        return before, after

    def _vertices(self, vertices: Iterable[int], values: Values) -> Markup:
        by_value: dict[int, list[int]] = {}
        for vertex in vertices:
            by_value.setdefault(values[vertex], []).append(vertex)
        labelled = len(values) <= _MOST_LABELLED
        drawn = Markup().join(
            svg.dots(self._points[group], svg.hue(v, 0.8 if labelled else 0.5), 2 * self._radius)
            for v, group in by_value.items()
        )
        texts = (
            (x, y, value)
            for value, group in by_value.items()
            for x, y in self._points[group].tolist()
        )
        return drawn + svg.labels(texts, self._radius) if labelled else drawn


def _spring_layout(count: int, edges: list[Edge]) -> Points:
    """Fruchterman and Reingold (1991), with a pull to the centre that holds loose parts near."""
    linked = np.zeros((count, count), np.float32)
    linked[tuple(np.transpose(edges))] = count / len(edges) / 2
    linked += linked.T
    points = (svg.ring(count) @ [1, 1j]).astype(np.complex64)
    spacing = 2 / count**0.5
    for heat in np.linspace(0.3, 0.005, 60).tolist():
        apart = points[:, None] - points
        distance = np.maximum(np.abs(apart), 0.01)
        force = (apart * (spacing**2 / distance**2 - linked * distance / spacing)).sum(1) - points
        points += force / np.maximum(np.abs(force), heat) * heat
    return np.column_stack([points.real, points.imag]).astype(np.float64)
