"""A block of numbers that fills one parameter, though its columns do not name it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pynoodle._formats.sheets.tables import is_blank, key_of, label_of
from pynoodle._loading.tables.columns import Columns, is_backwards
from pynoodle._loading.tables.piece import Piece
from pynoodle._model.labels import Label
from pynoodle._model.signature import Declaration


def named_by(columns: Columns, parameters: Sequence[Declaration]) -> Declaration | None:
    """The one whose name is the sheet's or the file's, or is in the grid's corner or its title."""
    table = columns.table
    for text in (table.sheet.name, str(table.header[0]), *table.titles):
        words = {
            key_of(word).removesuffix("s") for word in (text, *re.split(r"[\W_]+", text[:200]))
        }
        named = [each for each in parameters if key_of(each.name).removesuffix("s") in words]
        if len(named) == 1:
            return named[0]
    return None


def fits(columns: Columns, parameter: Declaration) -> bool:
    if columns.is_all_text and not parameter.values:
        return False
    is_line = len(columns.spare) == 1 or len(columns.table.lines) == 1
    return len(parameter.axes) == 2 or (
        len(parameter.axes) == 1 and is_line and not columns.is_matched
    )


def grid_piece(columns: Columns, parameter: Declaration) -> Piece:
    table, spare = columns.table, columns.spare
    across = [label_of(table.header[at]) for at in spare]
    is_counted = across == list(range(len(across)))
    is_labelled = "" not in across and len(set(across)) == len(across) and not is_counted
    if len(parameter.axes) == 1 and len(spare) > 1:
        cells = np.array([table.columns[at][0] for at in spare], object)
        lines = np.full(len(spare), table.lines[0])
        return Piece(parameter, table, cells, lines, [across if is_labelled else None])
    piece = columns.piece(parameter, spare, across if is_labelled else None)
    if len(parameter.axes) == 1:
        return piece
    first, second = parameter.axes
    piece = replace(piece, counted_axes=piece.counted_axes + (1,) * is_counted)
    if first == second:
        return _square(_with_both_counts(piece))
    if key_of(table.header[0]) == key_of(second.name) and not columns.is_matched:
        return transposed(piece)
    if table.header_line is None and len(spare) > 3 and _first_row_rises(piece):
        cause = "the first row counts up, but is read as data; if it is a header, write words in it"
        piece.error(cause).warn()
    if len(spare) == 2 and is_backwards(across):
        cause = (
            f"the columns count from the left, so {across[0]!r} is {parameter.name}[_, 1] and"
            f" {across[1]!r} is {parameter.name}[_, 2]; swap them if the model means the reverse"
        )
        piece.error(cause).warn()
    return piece


def transposed(piece: Piece) -> Piece:
    counted = tuple(1 - axis for axis in piece.counted_axes)
    piece = replace(piece, labels=piece.labels[::-1], ids=(), counted_axes=counted)
    return replace(piece, cells=piece.cells.T, lines=piece.lines.T)


def with_counts_as_labels(piece: Piece, pieces: Sequence[Piece]) -> Piece:
    """0, 1, 2 are labels if another table has those; or if none has any, but the other axis has."""
    for axis in (each for each in piece.counted_axes if not piece.labels[each]):
        counts: list[Label] = list(range(piece.cells.shape[axis]))
        known = [
            set(labels)
            for other in pieces
            for members, labels in zip(other.parameter.axes, other.labels, strict=True)
            if labels and members == piece.parameter.axes[axis]
        ]
        if set(counts) in known if known else any(0 in own for own in piece.labels if own):
            piece = piece.relabelled(axis, counts)
    return piece


def _with_both_counts(piece: Piece) -> Piece:
    """Where one side of a square has 0, 1, 2 in another order, the other's count is labels too."""
    for axis in piece.counted_axes:
        counts: list[Label] = list(range(piece.cells.shape[axis]))
        if not piece.labels[axis] and set(piece.labels[1 - axis] or ()) == set(counts):
            return piece.relabelled(axis, counts)
    return piece


def _square(piece: Piece) -> Piece:
    height, width = piece.cells.shape
    if height == width + 1 and piece.table.header_line is None and _first_row_counts(piece):
        return replace(piece, cells=piece.cells[1:], lines=piece.lines[1:], labels=[None, None])
    if width == height + 1 and _first_row_counts(transposed(piece)):
        return replace(
            piece, cells=piece.cells[:, 1:], lines=piece.lines[:, 1:], labels=[None, None]
        )
    if height != width:
        names = ", ".join(repr(name) for name in piece.table.header[:8] if name != "")
        cause = (
            f"{piece.parameter.name} needs a square grid, or columns x, y or lat, lon;"
            f" found {height} rows of {width} numbers" + f" under {names}" * bool(names)
        )
        raise piece.error(cause)
    down, across = piece.labels
    return replace(piece, labels=[down or across, across or down])


def completed(piece: Piece) -> Piece:
    """A square table's blank diagonal is 0, and a blank half mirrors the other."""
    axes = piece.parameter.axes
    if piece.coordinates or len(axes) != 2 or axes[0] != axes[1] or len(set(piece.cells.shape)) > 1:
        return piece
    cells, size = piece.cells.copy(), len(piece.cells)
    halves = np.triu_indices(size, 1), np.tril_indices(size, -1)
    blank = [half for half in halves if all(map(is_blank, cells[half]))]
    if piece.is_ticks:  # where a blank says no
        if len(blank) == 1:
            piece.error("one half has no ticks; if they hold both ways, tick both halves").warn()
        return piece
    for at in range(size):
        cells[at, at] = 0 if is_blank(cells[at, at]) else cells[at, at]
    for half in blank:
        cells[half] = cells.T[half]
    return replace(piece, cells=cells)


def _first_row_rises(piece: Piece) -> bool:
    row = [label_of(cell) for cell in piece.cells[0]]
    return isinstance(row[0], int) and row == list(range(row[0], row[0] + len(row)))


def _first_row_counts(piece: Piece) -> bool:
    row = [label_of(cell) for cell in piece.cells[0]]
    return any(row == list(range(low, low + len(row))) for low in (0, 1))
