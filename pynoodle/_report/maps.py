"""Routes drawn between points."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from pynoodle._model.data import Metric
from pynoodle._model.labels import Label
from pynoodle._report import svg
from pynoodle._report.svg import Points

_SIDE, _MOST_DOTTED, _MOST_NAMED = 4000, 3000, 60


def route_map(
    places: Points, routes: Sequence[Sequence[int]], depots: list[int], names: Sequence[Label] = ()
) -> Markup:
    is_named = 0 < len(names) <= _MOST_NAMED
    points, width, height = svg.fitted(places, _SIDE, 300 if is_named else 60)
    pen = min(14.0, max(2.5, 260 / len(points) ** 0.5))
    is_tour = len(routes) == 1 and not depots
    parts = [
        svg.stroke(svg.line(points[list(route)]), colour, pen, stroke_linejoin="round")
        for number, route in enumerate(routes)
        for colour in [svg.NEW if is_tour else svg.hue(number, 0.42)]
    ]
    if len(points) <= _MOST_DOTTED:
        is_visited = np.isin(np.arange(len(points)), [stop for route in routes for stop in route])
        parts.append(svg.dots(points[~is_visited], svg.FAINT, 2.2 * pen))
        parts.append(svg.dots(points[is_visited], svg.INK, 2.2 * pen))
    parts.append(svg.dots(points[depots], svg.INK, 70, "square"))
    if is_named:
        pairs = zip(points.tolist(), names, strict=False)
        parts.append(
            svg.labels(((x, y - 90, svg.shortened(name, 20)) for (x, y), name in pairs), 80)
        )
    return svg.image(width, height, "The tour" if is_tour else "The routes", parts)


def metric_points(metric: Metric) -> Points:
    """With north at the top."""
    points = metric.points[:, 1::-1] if metric.kind == "GEO" else metric.points[:, :2]
    if metric.kind == "SPHERE_3D":
        x, y, z = metric.points.T
        latitude, east = np.arctan2(z, np.hypot(x, y)), x + 1j * y
        longitude = np.angle(east * np.conj(east.sum() or 1))
        points = np.column_stack([longitude * np.cos(latitude.mean()), latitude])
    return np.asarray(points * [1, -1])
