"""How much a metric's rounding to integers alters the short arcs, which solutions are made of."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.distances import TSPLIB_EARTH_RADIUS, decimal_degrees, unit_vectors
from pynoodle._model.data import Metric

_Numbers = NDArray[np.float64]

# One more than a grid point has beside it, since a rounded diagonal may cost no more than those.
_NEAREST = 5
_MOST_PAIRS, _FEWEST_POINTS, _MOST_POINTS = 10_000_000, 32, 500
# Errors of both signs partly cancel along a tour, so more of them is borne than of a net error.
_MATERIAL_ERROR, _MATERIAL_NET_ERROR = 0.04, 0.02

_IS_UNROUNDED = ContextVar("is_unrounded", default=False)


@contextmanager
def keeping_decimals(is_unrounded: bool) -> Iterator[None]:
    """Says that the metrics which are read within will not be rounded, so they need no warning."""
    token = _IS_UNROUNDED.set(is_unrounded)
    try:
        yield
    finally:
        _IS_UNROUNDED.reset(token)


def rounding_warning(metric: Metric) -> str | None:
    """What to say if the rounded distances make another problem than the exact ones."""
    arcs = [] if _IS_UNROUNDED.get() else [each for each in _short_arcs(metric) if len(each)]
    if not arcs:
        return None
    rounded = [_rounded(metric.kind, each) for each in arcs]
    # Each point counts alike, so that a few remote ones cannot hide what happens to the rest.
    shares = [(new - old) / max(old.sum(), 1e-300) for old, new in zip(arcs, rounded, strict=True)]
    error = float(np.mean([min(1, np.abs(each).sum()) for each in shares]))
    net = float(np.mean([min(1, each.sum()) for each in shares]))
    if error < _MATERIAL_ERROR and abs(net) < _MATERIAL_NET_ERROR:
        return None
    exact, whole = np.concatenate(arcs), np.concatenate(rounded)
    example = np.argsort(np.abs(whole - exact) / np.maximum(exact, 1e-300))[len(exact) * 9 // 10]
    effect = "erases the distances between near points"
    if error < 0.995:
        about = "over" if any(each.sum() > 1 for each in shares) else "about"
        effect = f"alters the distances between near points by {about} {error:.0%}"
    return (
        f"{metric.kind} rounds distances to integers, which {effect}"
        f" ({exact[example]:.3g} becomes {whole[example]:.0f}); --unrounded keeps their decimals"
    )


def _short_arcs(metric: Metric) -> list[_Numbers]:
    """The exact distances from each of a sample of points to the nearest other places."""
    size = len(metric.points)
    if size < 2:
        return []
    count = min(size, _MOST_POINTS, max(_FEWEST_POINTS, _MOST_PAIRS // size))
    # Multiples of the golden ratio spread evenly, and fall in with no grid's period.
    spread = (np.arange(count) * (5**0.5 - 1) / 2 % 1 * size).astype(np.intp)
    points = unit_vectors(decimal_degrees(metric.points)) if metric.kind == "GEO" else metric.points
    axes = np.ascontiguousarray(points.T, np.float64)
    arcs = []
    for point in range(size) if count == size else spread:
        lengths = _lengths(metric.kind, axes - axes[:, point, None])
        lengths = lengths[lengths > 0]
        if len(lengths) > _NEAREST:
            lengths = np.partition(lengths, _NEAREST)[:_NEAREST].copy()
        arcs.append(lengths)
    return arcs


def _lengths(kind: str, gaps: _Numbers) -> _Numbers:
    if kind.startswith("MAN"):
        return np.asarray(np.abs(gaps).sum(axis=0))
    if kind.startswith("MAX"):
        return np.asarray(np.abs(gaps).max(axis=0))
    straight = np.sqrt(np.einsum("ij,ij->j", gaps, gaps) / (10 if kind == "ATT" else 1))
    if kind == "GEO":
        return np.asarray(2 * TSPLIB_EARTH_RADIUS * np.arcsin(np.minimum(1, straight / 2)))
    return np.asarray(straight)


def _rounded(kind: str, lengths: _Numbers) -> _Numbers:
    rounded: _Numbers = np.floor(lengths + (1 if kind == "GEO" else 0.5))
    if kind in ("CEIL_2D", "ATT"):
        rounded = np.ceil(lengths)
    elif kind == "FLOOR_2D":
        rounded = np.floor(lengths)
    return rounded
