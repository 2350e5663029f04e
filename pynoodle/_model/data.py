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
    each point; under GEO they are degrees.minutes as in the file. Under SPHERE_3D they lie on a
    sphere round the origin, and distances run along it. The diagonal is zero. With `places`, points
    and distances are in units of 10^-places, and `rounding` says so to the user.
    """

    kind: MetricKind | Literal["SPHERE_3D"]
    points: NDArray[np.float64]
    places: int = 0
    rounding: str = ""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.points), len(self.points)


@dataclass(frozen=True, eq=False)
class Decimals:
    """A number or table in units of 10^-places. `rounding` says if digits were dropped."""

    cells: Integers
    places: int
    rounding: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape


Value: TypeAlias = int | Integers | Metric
Data: TypeAlias = Mapping[str, Value]
Datum: TypeAlias = Value | Decimals
"""As the user gave it. An engine gets a `Value`, and a model that is scaled to fit."""


def in_units(held: int, scale: int) -> float:
    """The number that is held times `scale`. It stays an `int` where there are no decimals."""
    return held if scale == 1 else held / scale


def number_text(number: float) -> str:
    return (
        np.format_float_positional(number, trim="-") if isinstance(number, float) else str(number)
    )
