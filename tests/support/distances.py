"""The distance functions of TSPLIB95, written from its definitions and apart from the engines."""

import numpy as np

from pynoodle._model.data import Metric


def distance_between(table, i, j):
    """The distances from points `i` to points `j`, counted from 0, in a metric or a matrix."""
    i, j = np.broadcast_arrays(i, j)
    if not isinstance(table, Metric):
        return np.asarray(table)[i, j]
    a, b = table.points[i], table.points[j]
    gaps = np.abs(a - b)
    squared = (gaps**2).sum(axis=-1)
    match table.kind[:3]:
        case "EUC":
            result = _nearest(np.sqrt(squared))
        case "CEI":
            result = np.ceil(np.sqrt(squared))
        case "FLO":
            result = np.floor(np.sqrt(squared))
        case "MAN":
            result = _nearest(gaps.sum(axis=-1))
        case "MAX":
            result = _nearest(gaps).max(axis=-1)
        case "ATT":
            exact = np.sqrt(squared / 10)
            result = _nearest(exact) + (_nearest(exact) < exact)
        case "GEO":
            result = np.where(i == j, 0, _geographical(a, b))
    return result.astype(np.int64)


def tour_length(table, cities):
    """The length of the closed tour through `cities`, counted from 1."""
    order = np.asarray(cities) - 1
    return int(distance_between(table, order, np.roll(order, -1)).sum())


def _nearest(x):
    return np.floor(x + 0.5)


def _geographical(a, b):
    def radians(x):
        minutes, degrees = np.modf(x)
        return 3.141592 * (degrees + 5 * minutes / 3) / 180

    a, b = radians(a), radians(b)
    q1 = np.cos(a[..., 1] - b[..., 1])
    q2 = np.cos(a[..., 0] - b[..., 0])
    q3 = np.cos(a[..., 0] + b[..., 0])
    angle = np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    return np.floor(6378.388 * angle + 1)
