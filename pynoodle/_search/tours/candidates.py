"""For each stop, the few stops worth joining it to. Rows may hold repeats and the stop itself."""

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.distances import decimal_degrees, unit_vectors
from pynoodle._model.data import Metric

# Comparing all pairs of so few points takes less time than importing SciPy.
_FEW_POINTS = 400
_MINKOWSKI_POWERS = {"MAN": 1.0, "MAX": np.inf}


def nearest_in_table(
    table: NDArray[np.int64], eligible: NDArray[np.intp], count: int
) -> NDArray[np.int32]:
    """The `count` cheapest of the `eligible` columns in each row, the diagonal aside."""
    count = min(count, len(eligible))
    rows = np.empty((len(table), count), dtype=np.int32)
    if count == 0:
        return rows
    for stop, costs in enumerate(table):
        # Ties go to the stops that follow, so that equal rows do not all choose the same few.
        others = np.roll(eligible, -int(np.searchsorted(eligible, stop, side="right")))
        keys = np.where(others == stop, np.iinfo(np.int64).max, costs[others])
        cheap = np.flatnonzero(keys <= np.partition(keys, count - 1)[count - 1])
        rows[stop] = others[cheap[np.argsort(keys[cheap], kind="stable")[:count]]]
    return rows


def nearest_points(metric: Metric, eligible: NDArray[np.intp], count: int) -> NDArray[np.int32]:
    """The `count` nearest of the `eligible` points to each point, and the point itself."""
    count = min(count + 1, len(eligible))
    if count == 0:
        return np.empty((len(metric.points), 0), dtype=np.int32)
    points = _in_space(metric)
    power = _MINKOWSKI_POWERS.get(metric.kind[:3], 2.0)
    if len(points) <= _FEW_POINTS:
        gaps = np.linalg.norm(points[:, None] - points[eligible], power, axis=2)
        return eligible[np.argsort(gaps, axis=1, kind="stable")[:, :count]].astype(np.int32)
    from scipy.spatial import KDTree

    _, found = KDTree(points[eligible]).query(points, count, p=power)
    return eligible[np.reshape(found, (len(points), count))].astype(np.int32)


def surrounding_points(metric: Metric, count: int) -> NDArray[np.int32]:
    """The `count` nearest points and the nearest in each quadrant, which link clusters."""
    size = len(metric.points)
    pool = nearest_points(metric, np.arange(size), max(count + 4, min(100, 1_500_000 // size)))
    x, y = metric.points[:, 0], metric.points[:, 1]
    dx, dy = x[pool] - x[:, None], y[pool] - y[:, None]
    quadrants = (
        (dx > 0) & (dy >= 0),
        (dx <= 0) & (dy > 0),
        (dx < 0) & (dy <= 0),
        (dx >= 0) & (dy < 0),
    )
    firsts = [pool[np.arange(size), inside.argmax(axis=1)] for inside in quadrants]
    return np.column_stack([pool[:, : count + 1], *firsts])


def _in_space(metric: Metric) -> NDArray[np.float64]:
    points = unit_vectors(decimal_degrees(metric.points)) if metric.kind == "GEO" else metric.points
    # A k-d tree is slow on equal points and gives them all the same neighbours, so part them.
    spread = 1e-9 * max(float(np.abs(points).max()), 1.0)
    return points + spread * np.random.default_rng(0).random(points.shape)
