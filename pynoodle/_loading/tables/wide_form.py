"""Pivot tables: several indices run down the rows, and one more across the columns."""

from collections.abc import Sequence
from dataclasses import replace

from pynoodle._formats.sheets.numbers import Cell
from pynoodle._formats.sheets.tables import Table, is_totals
from pynoodle._loading.tables.columns import Columns, family_label, is_text
from pynoodle._model.signature import Declaration


def unpivoted(columns: Columns, parameter: Declaration) -> Table | None:
    """With a row for each element, and a column named after the parameter, if the table fits it."""
    table, depth = columns.table, len(parameter.axes)
    headed = {at for axis in parameter.axes for at in columns.headed(axis)}
    texts = {at for at, cells in enumerate(table.columns) if is_text(cells)}
    labels = headed if parameter.values else headed | texts
    rest = [
        at
        for at, name in enumerate(table.header)
        if at not in labels and not is_totals(name) and not columns.only_counts(at)
    ]
    keys = [at for at in sorted(labels) if rest and (at < rest[0] or at in headed)]
    header = [table.header[at] for at in keys]
    if len(keys) == depth and len(rest) == 1:
        kept = [table.columns[at] for at in (*keys, *rest)]
        return replace(table, header=[*header, parameter.name], columns=kept)
    across = [table.header[at] for at in rest]
    across = [family_label(parameter, name) or name for name in across]
    if len(keys) != depth - 1 or "" in across:
        return None
    cells: list[Sequence[Cell]] = [[c for c in table.columns[at] for _ in rest] for at in keys]
    cells.append(across * len(table.lines))
    cells.append([table.columns[at][row] for row in range(len(table.lines)) for at in rest])
    lines = [line for line in table.lines for _ in rest]
    # With no header, the new column stands for the last index that the others leave.
    return replace(table, header=[*header, "", parameter.name], lines=lines, columns=cells)


def has_groups(columns: Columns) -> bool:
    """Whether the first labels repeat, which those of a plain grid do not."""
    own = (cells for at, cells in enumerate(columns.table.columns) if not columns.only_counts(at))
    cells = next(own, ())
    return "" in cells or len(set(cells)) < len(cells)
