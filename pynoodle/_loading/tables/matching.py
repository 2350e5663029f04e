"""Decides which parameter each part of each table fills."""

from collections.abc import Collection, Iterator, Sequence

from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._formats.sheets.tables import Names, key_of, label_of, tables_in
from pynoodle._loading.tables.columns import (
    COORDINATE_KEYS,
    Columns,
    family_label,
    keys_of,
    takes_coordinates,
)
from pynoodle._loading.tables.grids import fits, grid_piece, named_by, with_counts_as_labels
from pynoodle._loading.tables.piece import Piece
from pynoodle._loading.tables.wide_form import has_groups, unpivoted
from pynoodle._loading.unused_data import joined
from pynoodle._model.errors import InputError
from pynoodle._model.labels import Label
from pynoodle._model.signature import Declaration, IndexSet, Signature


class Matching:
    """`given` names the parameters that have their values from elsewhere.

    Once the pieces are found, `listed` has the index sets whose members a table just lists.
    """

    def __init__(
        self, sheets: Sequence[Sheet], signature: Signature, given: Collection[str]
    ) -> None:
        self._signature, self._given = signature, given
        self._pieces: dict[str, Piece] = {}
        self.listed: dict[IndexSet, list[Label]] = {}
        arrays = {key_of(each.name) for each in signature.parameters if each.axes}
        numbers = {key_of(each.name) for each in signature.parameters if not each.axes}
        arrays |= COORDINATE_KEYS if takes_coordinates(signature) else set()
        sets = {key for each in signature.index_sets for key in keys_of(each)}
        firsts = [{label_of(row.cells[0]) for row in each.rows} for each in sheets]
        self._tables = [
            Columns(table, signature)
            for at, each in enumerate(sheets)
            for table in tables_in(
                each, Names(arrays, numbers, sets, firsts[:at] + firsts[at + 1 :])
            )
        ]
        if not self._tables:
            raise sheets[0].error("expected a table of numbers, and found none")

    def pieces(self) -> list[Piece]:
        """In the order of their tables."""
        # Whatever is named comes first, so that the rest has the fewest parameters left to fit.
        for columns in self._tables:
            for piece in columns.pieces():
                self._add(piece)
        for choices_for in (self._named_pivots, self._unnamed_pivots):
            self._tables = [
                each if each.is_matched else self._takes_pivot(each, choices_for(each))
                for each in self._tables
            ]
        waiting = sorted((each for each in self._tables if each.spare), key=lambda c: c.is_matched)
        waiting = [each for each in waiting if each.is_matched or not self._takes_named(each)]
        for columns in self._tables:
            if columns.has_coordinates and (parameter := self._distances(columns)):
                self._add(columns.points(parameter))
        unused = [each for each in waiting if not self._takes_spare(each)]
        for columns in self._tables:
            is_free = columns in unused or not columns.spare
            is_taken = is_free and (self._takes_names(columns) or self._takes_ids(columns))
            if columns in unused and (not is_taken or (columns.is_matched and columns.spare[1:])):
                self._warn_of_spare(columns, columns.spare[is_taken:])
        places = {id(columns.table): at for at, columns in enumerate(self._tables)}
        found = sorted(self._pieces.values(), key=lambda piece: places[id(piece.table)])
        return [with_counts_as_labels(piece, found) for piece in found]

    def _add(self, piece: Piece) -> None:
        name = piece.parameter.name
        if (earlier := self._pieces.setdefault(name, piece)) is not piece:
            place = str(earlier.error("")).rstrip(": ")
            raise piece.error(f"{name} is given twice, here and at {place}")

    def _unfilled(self) -> Iterator[Declaration]:
        taken = {*self._given, *self._pieces}
        return (each for each in self._signature.parameters if each.axes and each.name not in taken)

    def _unfilled_deep(self) -> list[Declaration]:
        return [each for each in self._unfilled() if len(each.axes) > 2]

    def _named_pivots(self, columns: Columns) -> list[Declaration]:
        return [
            each
            for each in self._unfilled_deep()
            if each == self._array_named_by(columns)
            or any(family_label(each, name) for name in columns.table.header)
        ]

    def _unnamed_pivots(self, columns: Columns) -> list[Declaration]:
        required = [each for each in self._unfilled_deep() if each.is_required]
        is_free = required and has_groups(columns) and not self._array_named_by(columns)
        return required if is_free else []

    def _array_named_by(self, columns: Columns) -> Declaration | None:
        return named_by(columns, [each for each in self._signature.parameters if each.axes])

    def _takes_pivot(self, columns: Columns, choices: Sequence[Declaration]) -> Columns:
        """Its table with a row for each element, if it fills one with three or more indices."""
        tables = {each: unpivoted(columns, each) for each in choices}
        fitting = {each: table for each, table in tables.items() if table}
        if len(fitting) > 1:
            raise self._ambiguous(columns, list(fitting))
        for table in fitting.values():
            columns = Columns(table, self._signature)
            for piece in columns.pieces():
                self._add(piece)
        return columns

    def _takes_named(self, columns: Columns) -> bool:
        fitting = [each for each in self._signature.parameters if fits(columns, each)]
        if parameter := named_by(
            columns, [each for each in fitting if each.name not in self._pieces]
        ):
            self._add(grid_piece(columns, parameter))
        return parameter is not None

    def _distances(self, columns: Columns) -> Declaration | None:
        square = [
            each for each in self._unfilled() if len(each.axes) == 2 and len(set(each.axes)) == 1
        ]
        named = [each for each in square if "dist" in each.name.lower()]
        choices = named or [each for each in square if each.is_required]
        if len(choices) > 1:
            names = joined([each.name for each in choices], "or")
            raise self._error(
                columns, f"the coordinates could fill {names}; give all but one as grids"
            )
        if not choices and not any(key_of(name) in COORDINATE_KEYS for name in self._pieces):
            self._error(columns, "unused data: no table of distances needs the coordinates").warn()
        return next(iter(choices), None)

    def _takes_spare(self, columns: Columns) -> bool:
        fitting = [each for each in self._unfilled() if fits(columns, each)]
        choices = [each for each in fitting if each.is_required]
        if not columns.is_matched:
            choices = choices or fitting
        elif len(columns.spare) < 2:
            choices = []
        if len(columns.spare) == 1 or len(columns.table.lines) == 1:
            choices = [each for each in choices if len(each.axes) == 1] or choices
        parameter = choices[0] if len(choices) == 1 else named_by(columns, choices)
        if parameter:
            self._add(grid_piece(columns, parameter))
        elif choices and not columns.is_matched:
            raise self._ambiguous(columns, choices)
        return parameter is not None

    def _takes_names(self, columns: Columns) -> bool:
        members, names = columns.listing() or (None, [])
        known = {
            *self.listed,
            *(a for piece in self._pieces.values() for a in piece.parameter.axes),
        }
        # A table of notes may well leave some members out.
        if members is None or members in (known if columns.table.columns[1:] else self.listed):
            return False
        self.listed[members] = names
        return True

    def _takes_ids(self, columns: Columns) -> bool:
        """Whatever its header, a first column holds labels if another table has the same ones."""
        ids, pieces = list(map(label_of, columns.table.columns[0])), self._pieces
        own = [each for each in pieces.values() if each.table is columns.table and each.labels]
        known = [set(labels) for each in pieces.values() for labels in each.labels if labels]
        is_plain = all(each.labels[0] is None and len(each.cells) == len(set(ids)) for each in own)
        if not (own and is_plain and columns.spare[:1] == [0] and set(ids) in known):
            return False
        pieces |= {each.parameter.name: each.relabelled(0, ids) for each in own}
        return True

    def _warn_of_spare(self, columns: Columns, spare: Sequence[int]) -> None:
        names = [repr(name) for at in spare if (name := columns.table.header[at]) != ""]
        known = ", ".join(each.name for each in self._signature.parameters) or "none"
        what = f"is named {joined(names, 'or')}" if names else "takes these numbers"
        self._error(columns, f"unused data: no parameter {what}; the model has {known}").warn()

    def _ambiguous(self, columns: Columns, choices: Sequence[Declaration]) -> InputError:
        either = joined([each.name for each in choices], "or")
        cause = f"these numbers could be {either}; name the file, sheet or key after one"
        return self._error(columns, cause)

    def _error(self, columns: Columns, cause: str) -> InputError:
        table = columns.table
        return table.sheet.error(cause, table.header_line or table.lines[0])
