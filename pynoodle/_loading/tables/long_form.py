"""Tables with a row for each element, such as a row for each step of each job."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from pynoodle._formats.sheets.sheet import MAX_CELLS, too_many_cells
from pynoodle._formats.sheets.tables import Table, label_of, respelled
from pynoodle._loading.tables.piece import Piece
from pynoodle._model.labels import Label
from pynoodle._model.signature import Declaration, IndexSet


def pivoted(
    parameter: Declaration,
    table: Table,
    column: int,
    axes: Sequence[IndexSet],
    keys: Mapping[int, int],
) -> Piece:
    """`keys` has the column for each of `axes`. The last may lack one, and then counts the rows."""
    error, name = table.sheet.error, parameter.name
    missing = [axis for axis in parameter.axes if axis not in axes]
    missing += [axis for at, axis in enumerate(axes[:-1]) if at not in keys]
    if missing:
        cause = f"{name} has a number for each {missing[0].name}; add a column that says which"
        raise error(cause, table.header_line)
    every = _keys_of(table, axes, keys)
    own = every if parameter.axes == tuple(axes) else [every[axes.index(a)] for a in parameter.axes]
    labels = [_in_order(each) for each in own]
    is_square = len(own) == 2 and parameter.axes[0] == parameter.axes[1] and len(keys) == 2
    if is_square := is_square and bool(set(labels[0]) & set(labels[1])):
        sites = list(dict.fromkeys(label for pair in zip(*own, strict=True) for label in pair))
        # Ids with gaps are names, and the first to come may be a depot.
        is_numbered = set(sites) <= set(range(len(sites) + 1))
        labels = [sorted(sites) if is_numbered else sites] * 2
    shape = tuple(map(len, labels))
    if math.prod(shape) > MAX_CELLS:
        raise too_many_cells(table.sheet.file)
    cells, lines = np.full(shape, "", object), np.zeros(shape, np.int64)
    places = [{label: at for at, label in enumerate(each)} for each in labels]
    for cell, line, *key in zip(table.columns[column], table.lines, *own, strict=True):
        at = tuple(place[label] for place, label in zip(places, key, strict=True))
        if cells[at] != "" and cell not in ("", cells[at]):
            cause = f"{name}{key} is {cell} here, and {cells[at]} on line {lines[at]}"
            raise error(cause, line)
        if cells[at] == "":
            cells[at], lines[at] = cell, line
    if is_square:
        lines[np.diag(lines.diagonal() == 0)] = table.lines[0]
        if not np.triu((lines > 0) & (lines.T > 0), 1).any():  # each pair is given one way
            cells, lines = np.where(lines > 0, cells, cells.T), np.maximum(lines, lines.T)
    for at in itertools.islice(zip(*np.nonzero(lines == 0), strict=True), 1):
        key = [each[i] for each, i in zip(labels, at, strict=True)]
        raise error(f"no row gives {name}{key}; every one is needed", table.header_line)
    return Piece(parameter, table, cells, lines, labels)


def _keys_of(table: Table, axes: Sequence[IndexSet], keys: Mapping[int, int]) -> list[list[Label]]:
    """For each axis, each row's label. A blank repeats the one above, as a merged cell does."""
    found: list[list[Label]] = []
    for axis in sorted(keys):
        cells = table.columns[keys[axis]]
        if cells[0] == "":
            raise table.sheet.error(f"the {axes[axis].name} is blank", table.lines[0])
        found.append([])
        for cell in cells:
            found[-1].append(found[-1][-1] if cell == "" else label_of(cell))
        found[-1] = respelled(found[-1])
    if len(found) < len(axes):
        seen: Counter[tuple[Label, ...]] = Counter()
        counted: list[Label] = []
        for key in zip(*found, strict=True):
            counted.append(axes[-1].first + seen[key])
            seen[key] += 1
        found.append(counted)
    return found


def _in_order(labels: Sequence[Label]) -> list[Label]:
    """Numbers ascend, and names keep the order in which they first come."""
    distinct = list(dict.fromkeys(labels))
    return sorted(distinct) if all(isinstance(each, int) for each in distinct) else distinct
