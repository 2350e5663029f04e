"""Distances between points, kept to so many decimal places that rounding does not matter."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.passage import MAX_MAGNITUDE
from pynoodle._model.data import Metric, number_text

_Points = NDArray[np.float64]

MEAN_EARTH_RADIUS, TSPLIB_EARTH_RADIUS = 6371.0088, 6378.388
_DIGITS = 6  # of the longest distance
_FEWEST_PLACES, _MOST_PLACES = 2, 12


def straight(points: _Points) -> Metric:
    return _scaled(Metric("EUC_3D" if points.shape[1] == 3 else "EUC_2D", points), "is")


def great_circle(degrees: _Points, radius: float = MEAN_EARTH_RADIUS) -> Metric:
    """From rows of a latitude and a longitude."""
    metric = Metric("SPHERE_3D", radius * unit_vectors(degrees))
    return _scaled(metric, "is in kilometres along great circles,")


def unrounded(metric: Metric) -> Metric:
    """With the decimals that its format's rule would drop."""
    if metric.kind == "SPHERE_3D" or metric.places > 3:
        return metric
    points = metric.points / 10**metric.places
    if metric.kind == "GEO":
        return great_circle(decimal_degrees(points), TSPLIB_EARTH_RADIUS)
    if metric.kind.startswith("MA"):
        return _scaled(Metric(metric.kind, points), "is")
    return straight(points / math.sqrt(10) if metric.kind == "ATT" else points)


def table_of(metric: Metric) -> NDArray[np.int64]:
    """The distances of `straight` or `great_circle`, written out."""
    lengths = np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in metric.points.T))
    if metric.kind == "SPHERE_3D":
        diameter = 2 * np.linalg.norm(metric.points[0])
        lengths = diameter * np.arcsin(np.minimum(1, lengths / diameter))
    return np.asarray(np.floor(lengths + 0.5), np.int64)


def decimal_degrees(points: _Points) -> _Points:
    """From TSPLIB's degrees.minutes."""
    minutes, degrees = np.modf(points[:, :2])
    return np.asarray(degrees + minutes * 5 / 3)


def unit_vectors(degrees: _Points) -> _Points:
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _scaled(metric: Metric, lead: str) -> Metric:
    points = metric.points
    extent = float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else 0
    places = _DIGITS - 1 - math.floor(math.log10(extent or 1))
    places = min(_MOST_PLACES, max(_FEWEST_PLACES, places))
    while places and np.abs(points).max(initial=0) * 10**places > MAX_MAGNITUDE:
        places -= 1
    said = f"{lead} rounded to the nearest {number_text(1 / 10**places)}"
    return replace(metric, points=points * 10**places, places=places, rounding=said)
