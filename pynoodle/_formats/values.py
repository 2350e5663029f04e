"""Plain Python and NumPy objects, checked and turned into a model's data."""

import math
import reprlib
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, cast, get_args

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.decimals import decimals_of
from pynoodle._formats.passage import MAX_MAGNITUDE
from pynoodle._formats.rounding import rounding_warning
from pynoodle._formats.sheets.frames import is_frame
from pynoodle._model.data import Datum, Decimals, Metric, MetricKind
from pynoodle._model.errors import Blame, Location, unplaced

MAX_DIMENSIONS = 16
MAX_ENTRIES = 100_000_000
MAX_INTEGER = 2**63 - 1

_SEQUENCES = (list, tuple, range, np.ndarray)


class _BadValueError(Exception):
    """Positions in the cause count from 1, as in a model."""

    def __init__(self, location: Location, cause: str) -> None:
        name = ".".join(reprlib.repr(key)[1:-1] for key in location if isinstance(key, str))
        positions = [key + 1 for key in location if isinstance(key, int)]
        super().__init__(f"{name}{positions or ''}: {cause}", location)


class _FractionError(Exception):
    """A table that was read as integers has decimals."""


def data_from(mapping: Mapping[str, object], blame: Blame = unplaced) -> dict[str, Datum]:
    """Convert numbers, booleans, nested lists, arrays and metrics."""
    data = {}
    for name, value in mapping.items():
        try:
            if not isinstance(name, str):
                raise _BadValueError((str(name),), "a name must be text")
            data[name] = converted = _value(value, (name,))
        except _BadValueError as error:
            raise blame(*error.args) from None
        for doubt in metric_warnings(converted) if isinstance(converted, Metric) else []:
            blame(f"{name}: {doubt}", (name,)).warn()
    return data


def coordinate_count(kind: str) -> int:
    return 3 if kind.endswith("3D") else 2


def metric_warnings(metric: Metric) -> list[str]:
    """What to say of points whose distances are unlikely to be those that their author meant."""
    if metric.places:
        return []
    return [doubt for doubt in (_degrees_warning(metric), rounding_warning(metric)) if doubt]


def _degrees_warning(metric: Metric) -> str | None:
    points = metric.points
    # Four in ten decimal degrees look like this. A few stray ones prove nothing.
    if metric.kind == "GEO" and 5 * np.count_nonzero(np.abs(points) % 1 > 0.605) > points.size:
        return (
            "GEO reads 48.30 as 48 degrees and 30 minutes, but many coordinates have over"
            " 60 minutes; if they are decimal degrees, convert them"
        )
    return None


def _value(value: object, location: Location) -> Datum:
    if isinstance(value, Decimals) or (isinstance(value, Metric) and value.places):
        return value
    if isinstance(value, Metric):
        value = {"metric": value.kind, "points": value.points}
    if isinstance(value, Mapping):
        return _metric(value, location)
    try:
        table: NDArray[np.int64] | Decimals = _table(value, location, whole=True)
    except _FractionError:
        table = decimals_of(_table(value, location, whole=False))
    return table if isinstance(table, Decimals) or table.ndim else int(table)


def _metric(fields: Mapping[Any, object], location: Location) -> Metric:
    keys = {str(key).lower(): key for key in fields}
    if len(fields) != 2 or set(keys) != {"metric", "points"}:
        raise _BadValueError(location, 'an object must have exactly the keys "metric" and "points"')
    kind, kinds = fields[keys["metric"]], get_args(MetricKind)
    if not isinstance(kind, str) or kind.upper() not in kinds:
        cause = f"expected one of {', '.join(kinds)}, found {reprlib.repr(kind)}"
        raise _BadValueError((*location, keys["metric"]), cause)
    kind = kind.upper()
    location = (*location, keys["points"])
    points = _table(fields[keys["points"]], location, whole=False)
    count = coordinate_count(kind)
    if points.shape[1:] != (count,):
        raise _BadValueError(location, f"{kind} needs a list of points of {count} coordinates")
    return Metric(cast(MetricKind, kind), points)


def _table(value: object, location: Location, whole: bool) -> NDArray[Any]:
    """A fresh array of integers if `whole`, and else of floats."""
    dtype = np.int64 if whole else np.float64
    value = np.asarray(value) if is_frame(value) else value
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "f" and value.itemsize < 8:
            value = value.astype(str).astype(np.float64)  # 36.6 stays 36.6
        if value.dtype.kind in "biuf" and _all_fit(value, whole):
            return np.array(value, dtype, order="C")
        value = _without_nanoseconds(value).tolist()
    table = np.empty(_shape(value, location), dtype)

    def fill(index: tuple[int, ...], part: Any) -> None:
        here = (*location, *index)
        if len(index) == table.ndim:
            table[index] = _number(part, here, whole)
            return
        length = table.shape[len(index)]
        if not _is_list(part) or len(part) != length:
            found = f"a list of {len(part)}" if _is_list(part) else _shown(part)
            raise _BadValueError(
                here, f"expected a list of {length}, like the first, found {found}"
            )
        if len(index) == table.ndim - 1 and _is_plain_row(part, whole):
            table[index] = part
        else:
            for position, item in enumerate(part):
                fill((*index, position), item)

    fill((), value)
    return table


def _without_nanoseconds(value: NDArray[Any] | np.generic) -> NDArray[Any] | np.generic:
    """NumPy would hand over such times as plain integers."""
    return value.astype(f"{value.dtype.kind}8[us]") if value.dtype.kind in "mM" else value


def _shape(value: Any, location: Location) -> list[int]:
    """The shape that the first element at each depth implies."""
    shape: list[int] = []
    entries = 1
    while _is_list(value):
        shape.append(len(value))
        entries *= max(1, len(value))
        if len(shape) > MAX_DIMENSIONS:
            raise _BadValueError(location, f"lists nest deeper than the limit of {MAX_DIMENSIONS}")
        if entries > MAX_ENTRIES:
            raise _BadValueError(
                location, f"the table has more than the limit of {MAX_ENTRIES} entries"
            )
        value = value[0] if len(value) else None
    return shape


def _is_list(value: object) -> bool:
    return isinstance(value, _SEQUENCES) and getattr(value, "ndim", 1) > 0


def _is_plain_row(row: Any, whole: bool) -> bool:
    """A quick test that passes usual rows, and leaves the rest to be checked one by one."""
    return set(map(type, row)) <= {int, bool, float} and all(
        abs(x) <= MAX_MAGNITUDE and not (whole and x % 1) for x in row
    )


def _all_fit(array: NDArray[Any], whole: bool) -> bool:
    numbers = array.astype(np.float64)
    fit = np.abs(numbers) <= MAX_MAGNITUDE
    return bool(np.all(fit & (numbers == np.trunc(numbers)) if whole else fit))


def _number(value: object, location: Location, whole: bool) -> int | float:
    if isinstance(value, np.generic):
        value = (
            float(str(value))
            if isinstance(value, np.floating)
            else _without_nanoseconds(value).item()
        )
    if isinstance(value, Decimal | Fraction):
        value = math.nan if isinstance(value, Decimal) and value.is_nan() else float(value)
    if not isinstance(value, int | float) or value != value:
        raise _BadValueError(location, f"expected a number, found {_shown(value)}")
    if whole and isinstance(value, float) and value % 1 > 0:
        raise _FractionError
    if whole and isinstance(value, int):
        if abs(value) > MAX_INTEGER:
            raise _BadValueError(location, "the integer does not fit in 64 bits")
    elif abs(value) > MAX_MAGNITUDE:
        raise _BadValueError(location, "the number is beyond the limit of ±10^15")
    return value


def _shown(value: object) -> str:
    if isinstance(value, str):
        return f"the text {reprlib.repr(value)}"
    return "null" if value is None else "a list" if _is_list(value) else reprlib.repr(value)
