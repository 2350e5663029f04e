"""Pictures of a circuit: on a ring to show a move, and on a map to show a solution."""

import itertools
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from pynoodle._model.data import Metric
from pynoodle._model.labels import NO_LABELS
from pynoodle._model.layout import Values
from pynoodle._report import svg
from pynoodle._report.maps import metric_points, route_map
from pynoodle._report.svg import Points
from pynoodle._search.circuit import Circuit

_SIDE = 260
_MOST_SCALED = 1500

Arc = tuple[int, int]


class Ring:
    """The stops stand in the order of the start, so that a move shows as a few chords."""

    kind = "tour"

    def __init__(self, circuit: Circuit, start: Values) -> None:
        self._circuit, self._start, count = circuit, start, circuit.block.size
        order = list(dict.fromkeys([*circuit.order(start), *range(count)]))
        self.width = self.height = float(_SIDE)
        self._radius = min(12.0, 200 / count)
        self._points = np.empty((count, 2))
        self._points[order] = _SIDE / 2 + svg.ring(count) * (_SIDE / 2 - 18)

    def backdrop(self) -> Markup:
        circuit, size = self._circuit, 2 * self._radius
        depots = self._points[circuit.loads.depots if circuit.loads else []]
        names = zip(self._points.tolist(), circuit.block.domain, strict=True)
        return (
            svg.dots(self._points, "#e5e9ef", size)
            + svg.dots(depots, "#c7d2fe", size, "square")
            + svg.labels(((x, y, name) for (x, y), name in names), self._radius)
        )

    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        old, new = (set(enumerate(self._circuit.successors(v))) for v in (self._start, neighbour))
        turned = {(a, b) for a, b in new - old if (b, a) in old - new}
        cut = old - new - {(b, a) for a, b in turned}
        return (
            self._arrows(old - cut, svg.FAINT, 1.5) + self._arrows(cut, svg.OLD, 3),
            self._arrows(old & new, svg.FAINT, 1.5)
            + self._arrows(turned, svg.TURNED, 2)
            + self._arrows(new - old - turned, svg.NEW, 3),
        )

    def _arrows(self, arcs: Iterable[Arc], colour: str, width: float) -> Markup:
        return svg.stroke("".join(map(self._arrow, sorted(arcs))), colour, width)

    def _arrow(self, arc: Arc) -> str:
        tail, head = (complex(*self._points[stop]) for stop in arc)
        if tail == head:
            return f"M{tail.real:.0f} {tail.imag - self._radius - 3:.0f}a15 15 0 1 0 1 0"
        unit = (head - tail) / abs(head - tail)
        tail, head = tail + unit * (self._radius + 2), head - unit * (self._radius + 4)
        corners = tail, head, head - unit * (7 + 4j), head, head - unit * (7 - 4j)
        return "M{}L{}M{}L{} {}".format(*(f"{p.real:.0f} {p.imag:.0f}" for p in corners))


def tour_map(circuit: Circuit, values: Values) -> tuple[Markup, str]:
    """The picture, and what its positions mean."""
    places, meaning = _places(circuit)
    depots = circuit.loads.depots if circuit.loads else []
    order = circuit.order(values, min(depots, default=0))
    order.append(order[0])
    ends = sorted({0, len(order) - 1, *np.flatnonzero(np.isin(order, depots)).tolist()})
    routes = [order[a : b + 1] for a, b in itertools.pairwise(ends) if b > a + 1 or not depots]
    labels = circuit.instance.labels.get((circuit.block.name, 0), NO_LABELS)
    return route_map(places, routes, depots, labels.names), meaning


def _places(circuit: Circuit) -> tuple[Points, str]:
    instance, count = circuit.instance, circuit.block.size
    name, numbers, *_ = instance.native.arc_costs() or (None, None)
    metrics = [v for v in instance.data.values() if isinstance(v, Metric) and v.shape[0] == count]
    metric = instance.data[name] if name else next(iter(metrics), None)
    if isinstance(metric, Metric):
        points = metric_points(metric)
        return (points[numbers] if name else points), "Stops stand at their coordinates."
    if numbers is not None and 3 <= count <= _MOST_SCALED:
        meaning = "The data has no coordinates, so positions are fitted to the distances."
        return _scaled(numbers.reshape(count, count).astype(np.float64)), meaning
    return svg.ring(count), "The data has no coordinates, so stops stand in a ring, by number."


def _scaled(distances: Points) -> Points:
    """Classical multidimensional scaling (Torgerson 1952)."""
    squares = ((distances + distances.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    centred = squares - squares.mean(axis=0)
    sizes, axes = np.linalg.eigh(centred.mean(axis=1, keepdims=True) - centred)
    return np.asarray(axes[:, :-3:-1] * np.sqrt(np.abs(sizes[:-3:-1])))
