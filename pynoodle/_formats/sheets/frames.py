"""pandas objects, which are known by their protocols so that pandas need not be imported."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Protocol, TypeGuard

import numpy as np

from pynoodle._formats.sheets.numbers import Cell, looks_numeric
from pynoodle._formats.sheets.sheet import MAX_CELLS, Row, Sheet, tidied, too_many_cells

_MIDNIGHT = re.compile(r"[ T]00:00:00(\.0+)?$")
_MISSING = ("<NA>", "NaT")


class Frame(Protocol):
    """A DataFrame or a Series."""

    @property
    def iloc(self) -> Any: ...


def is_frame(value: object) -> TypeGuard[Frame]:
    return all(hasattr(value, name) for name in ("index", "to_numpy", "iloc"))


def sheets_of(frames: Sequence[tuple[str, Any]]) -> list[Sheet]:
    """Each with the name that it was given for. As in pandas, their indices line them up."""
    own = [frame.index for _, frame in frames if not _only_counts(frame.index)]
    numbered = [index for index in own if index.dtype.kind in "iu"]
    across = [frame.columns for _, frame in frames if frame.ndim == 2]
    numbered += [each for each in across if _counts_out_of_order(each)]
    return [_sheet_of(frame, name, numbered) for name, frame in frames]


def _only_counts(index: Any) -> bool:
    is_plain = index.dtype.kind in "iu" and not any(index.names)
    return is_plain and np.array_equal(index, np.arange(len(index)))


def _counts_out_of_order(index: Any) -> bool:
    is_count = index.dtype.kind in "iu" and set(index) == set(range(len(index)))
    return is_count and not index.is_monotonic_increasing


def _sheet_of(frame: Any, name: str, numbered: Sequence[Any]) -> Sheet:
    """An axis that only counts is shown if it is as long as one of the `numbered` indices."""
    place = name or type(frame).__name__
    if frame.ndim == 1:
        frame = frame.to_frame(name or frame.name or "")
    if frame.size > MAX_CELLS:
        raise too_many_cells(None)
    columns = [_cells(frame.iloc[:, at].to_numpy()) for at in range(frame.shape[1])]
    header = [cell_of(" ".join(map(str, h)) if isinstance(h, tuple) else h) for h in frame.columns]
    index, has_header = frame.index, header != list(range(len(header)))
    has_header = has_header or any(1 < len(header) == len(other) for other in numbered)
    alike = [other for other in numbered if len(other) == len(index)]
    if alike or not _only_counts(index):
        # Under no header, the count serves as labels only where it fits.
        is_loose = _only_counts(index) and all(other.name for other in alike)
        columns[:0] = [_cells(index.get_level_values(at).to_numpy()) for at in range(index.nlevels)]
        header[:0] = [""] if is_loose else [cell_of(each) or "index" for each in index.names]
        has_header = True
    rows = [Row(line, list(cells)) for line, cells in enumerate(zip(*columns, strict=True), 1)]
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not has_header and rows and not _has_numbers(rows[0]) and any(map(_has_numbers, rows)):
        return Sheet(name, rows, None, place)  # read with header=None, so its header is a row
    return Sheet(name, [Row(0, header)] * has_header + rows, None, place, has_header=has_header)


def _has_numbers(row: Row) -> bool:
    return any(map(looks_numeric, row.cells))


def cell_of(value: object) -> Cell:
    if isinstance(value, np.timedelta64):  # which NumPy counts among the integers
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, np.floating):
        value = float(str(value))  # so that a float32's 36.6 stays 36.6
    if isinstance(value, np.integer | np.bool_ | bool):
        return int(value)
    if isinstance(value, int | float | Decimal):
        return "" if value != value else float(value) if isinstance(value, Decimal) else value
    text = "" if value is None else tidied(str(value))
    text = text if isinstance(value, str) else _MIDNIGHT.sub("", text)
    return "" if text in _MISSING and not isinstance(value, str) else text


def _cells(column: np.ndarray[Any, Any]) -> list[Cell]:
    is_plain = column.dtype.kind in "iu" or (column.dtype == float and not np.isnan(column).any())
    return column.tolist() if is_plain else [cell_of(each) for each in column]
