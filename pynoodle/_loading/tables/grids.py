"""A block of numbers that fills one parameter, though its columns do not name it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pynoodle._formats.sheets.tables import is_blank, key_of, label_of
from pynoodle._loading.tables.columns import Columns
from pynoodle._loading.tables.piece import Piece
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
    is_labelled = (
        "" not in across and len(set(across)) == len(across) and across != list(range(len(across)))
    )
    if len(parameter.axes) == 1 and len(spare) > 1:
        cells = np.array([table.columns[at][0] for at in spare], object)
        lines = np.full(len(spare), table.lines[0])
        return Piece(parameter, table, cells, lines, [across if is_labelled else None])
    piece = columns.piece(parameter, spare, across if is_labelled else None)
    if len(parameter.axes) == 1:
        return piece
    first, second = parameter.axes
    if first == second:
        return _square(piece)
    if key_of(table.header[0]) == key_of(second.name) and not columns.is_matched:
        return transposed(piece)
    if table.header_line is None and len(spare) > 3 and _first_row_rises(piece):
        cause = "the first row counts up, but is read as data; if it is a header, write words in it"
        piece.error(cause).warn()
    return piece


def transposed(piece: Piece) -> Piece:
    return replace(
        piece, cells=piece.cells.T, lines=piece.lines.T, labels=piece.labels[::-1], ids=()
    )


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
    for at in range(size):
        cells[at, at] = 0 if is_blank(cells[at, at]) else cells[at, at]
    for half in (np.triu_indices(size, 1), np.tril_indices(size, -1)):
        if all(map(is_blank, cells[half])):
            cells[half] = cells.T[half]
    return replace(piece, cells=cells)


def _first_row_rises(piece: Piece) -> bool:
    row = [label_of(cell) for cell in piece.cells[0]]
    return isinstance(row[0], int) and row == list(range(row[0], row[0] + len(row)))


def _first_row_counts(piece: Piece) -> bool:
    row = [label_of(cell) for cell in piece.cells[0]]
    return any(row == list(range(low, low + len(row))) for low in (0, 1))
