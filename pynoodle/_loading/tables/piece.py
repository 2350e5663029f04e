"""What one table gives one parameter."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.passage import MAX_MAGNITUDE, quoted
from pynoodle._formats.sheets.numbers import TICKS, Cell
from pynoodle._formats.sheets.tables import Table
from pynoodle._model.errors import InputError
from pynoodle._model.labels import Label
from pynoodle._model.signature import Declaration

_NOT_PLAIN = re.compile(r"[^-0-9. ]")


@dataclass(frozen=True, eq=False)
class Piece:
    """`lines` has the line of each of `cells`, and `labels` those of each axis, if it has any.

    With `coordinates`, which is "plane" or "globe", the rows are points for a table of distances.
    `ids` are the numbers that the table gives its rows beside their labels. Along the
    `counted_axes` it says 0, 1, 2, which may be labels, or just how pandas saves an array.
    """

    parameter: Declaration
    table: Table
    cells: NDArray[Any]
    lines: NDArray[np.int64]
    labels: Sequence[list[Label] | None]
    coordinates: str = ""
    ids: Sequence[Label] = ()
    counted_axes: tuple[int, ...] = ()

    def error(self, cause: str, line: int | None = None) -> InputError:
        return self.table.sheet.error(cause, line or self.table.header_line or self.table.lines[0])

    @property
    def is_ticks(self) -> bool:
        cells = self.cells.ravel().tolist()
        return not TICKS.isdisjoint(cells) and set(cells) <= {*TICKS, ""}

    def numbers(self) -> NDArray[np.float64]:
        sheet, cells = self.table.sheet, self.cells.ravel().tolist()
        if self.is_ticks:
            return np.asarray(self.cells != "", np.float64)
        try:
            texts = " ".join(cell for cell in cells if isinstance(cell, str))
            if not _NOT_PLAIN.search(texts) and ("." not in texts or sheet.style.mark == "."):
                numbers = np.array(cells, np.float64)
                if (np.abs(numbers) <= MAX_MAGNITUDE).all():
                    return numbers.reshape(self.cells.shape)
        except (ValueError, OverflowError):
            pass
        what = "coordinates" if self.coordinates else self.parameter.name
        # A line is enough, unless it holds several cells.
        is_grid = self.cells.ndim == 2 and len(set(self.lines[:1].flat)) == 1 < self.lines.shape[1]
        across = self.labels[1] if is_grid else None
        names = [f"{what} for {quoted(str(label))}" for label in across] if across else [what]
        pairs = zip(cells, self.lines.ravel().tolist(), itertools.cycle(names), strict=False)
        found = [sheet.number(cell, name, line) for cell, line, name in pairs]
        return np.array(found, np.float64).reshape(self.cells.shape)

    def reordered(self, axis: int, labels: list[Label]) -> "Piece":
        """With this axis in the order of `labels`, which are its own."""
        places = {label: at for at, label in enumerate(self.labels[axis] or ())}
        return self.taken(axis, [places[label] for label in labels])

    def relabelled(self, axis: int, labels: list[Label] | None) -> "Piece":
        return replace(self, labels=[*self.labels[:axis], labels, *self.labels[axis + 1 :]])

    def taken(self, axis: int, places: Sequence[int]) -> "Piece":
        """With just these places along an axis."""
        labels = self.labels[axis]
        return replace(
            self.relabelled(axis, labels and [labels[at] for at in places]),
            cells=self.cells.take(places, axis),
            lines=self.lines.take(places, axis),
            ids=[self.ids[at] for at in places] if self.ids and axis == 0 else self.ids,
        )

    def line_of(self, axis: int, at: int) -> int | None:
        """Of a place along an axis, unless that is a column."""
        lines = self.lines.take([at], axis)
        is_column = (self.lines.take([0], axis) == self.lines).all() and self.lines.shape[axis] > 1
        return None if is_column else int(lines.min())


def piece_of(
    parameter: Declaration,
    table: Table,
    columns: Sequence[Sequence[Cell]],
    labels: Sequence[list[Label] | None],
) -> Piece:
    """The columns side by side; or for a parameter with one axis, the one column."""
    cells = np.empty((len(columns[0]), len(columns)), object)
    for at, column in enumerate(columns):
        cells[:, at] = column
    lines = np.broadcast_to(np.array(table.lines[: len(cells)])[:, None], cells.shape)
    if len(parameter.axes) == 1:
        cells, lines = cells[:, 0], lines[:, 0]
    return Piece(parameter, table, cells, lines, labels)
