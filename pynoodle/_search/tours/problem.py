"""The data of a tour or routing problem, prepared once for any number of searches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pynoodle._model.data import Metric
from pynoodle._native import _core
from pynoodle._search.tours.candidates import nearest_in_table, nearest_points, surrounding_points
from pynoodle._search.tours.patterns import Pattern

Numbers: TypeAlias = Sequence[int] | NDArray[np.int64]

_NEAREST_AMONG_POINTS = 12
_NEAREST_IN_TABLE = 12
_NEAREST_ON_ROUTES = 50


@dataclass(frozen=True, eq=False)
class Routes:
    """Splits one tour into routes at the stops in `depots`. `demands` has one for each stop."""

    depots: Numbers
    demands: Numbers
    capacity: int


class TourProblem:
    """Arc i -> j costs `distance[sites[i], sites[j]]`. Threads may share a problem.

    Raises OverflowError if the length of a tour might not fit 64 bits.
    """

    def __init__(
        self,
        distance: Metric | NDArray[np.int64],
        sites: Numbers | None = None,
        routes: Routes | None = None,
    ) -> None:
        if len(distance.shape) != 2 or distance.shape[0] != distance.shape[1]:
            raise ValueError("the distances must be a square table")
        at = np.arange(distance.shape[0]) if sites is None else np.asarray(sites, dtype=np.intp)
        if len(at) == 0 or at.min() < 0 or at.max() >= distance.shape[0]:
            raise ValueError("a tour needs a stop, and each stop a row of the distances")
        self.size = len(at)
        depots = sorted({int(depot) for depot in routes.depots}) if routes else []
        demands = [int(demand) for demand in routes.demands] if routes else [0] * self.size
        loads = depots, demands, int(routes.capacity) if routes else 0
        customers = np.setdiff1d(np.arange(self.size), depots)
        if isinstance(distance, Metric):
            metric = Metric(distance.kind, np.ascontiguousarray(distance.points[at], np.float64))
            near = (
                nearest_points(metric, customers, _NEAREST_ON_ROUTES)
                if depots
                else surrounding_points(metric, _NEAREST_AMONG_POINTS)
            )
            self.native = _core.TourProblem.from_points(metric.kind, metric.points, near, *loads)
        else:
            table = np.ascontiguousarray(
                distance if sites is None else distance[np.ix_(at, at)], np.int64
            )
            count = _NEAREST_ON_ROUTES if depots else _NEAREST_IN_TABLE
            after, before = (nearest_in_table(t, customers, count) for t in (table, table.T))
            self.native = _core.TourProblem.from_table(table, after, before, *loads)

    def greedy(self, seed: int) -> list[int]:
        """A first tour, within capacity where that comes easily. The seed breaks ties."""
        return self.native.construct(seed)

    def suits_lin_kernighan(self, patterns: Iterable[Pattern]) -> bool:
        """Whether it applies here, and these patterns hold all its moves."""
        return self.native.suits_lin_kernighan([_core.Pattern(*each) for each in patterns])

    def suits_ruin_and_recreate(self, patterns: Iterable[Pattern]) -> bool:
        """Likewise."""
        return self.native.suits_ruin_and_recreate([_core.Pattern(*each) for each in patterns])
