"""The data that turns a model into one instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.int64]
MetricKind: TypeAlias = Literal[
    "EUC_2D", "EUC_3D", "CEIL_2D", "FLOOR_2D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO"
]


@dataclass(frozen=True, eq=False)
class Metric:
    """An n × n table of distances, computed from points when asked and never stored.

    `kind` is the TSPLIB95 rounding rule. `points` has one row of two or three coordinates for
    each point; under GEO they are degrees.minutes as in the file. The diagonal is zero.
    """

    kind: MetricKind
    points: NDArray[np.float64]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.points), len(self.points)


Value: TypeAlias = int | Integers | Metric
Data: TypeAlias = Mapping[str, Value]
