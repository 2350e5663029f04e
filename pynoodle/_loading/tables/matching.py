"""Decides which parameter each part of each table fills."""

from collections.abc import Collection, Iterator, Sequence

from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._formats.sheets.tables import Names, key_of, tables_in
from pynoodle._loading.tables.columns import COORDINATE_KEYS, Columns, keys_of, takes_coordinates
from pynoodle._loading.tables.grids import fits, grid_piece, named_by
from pynoodle._loading.tables.piece import Piece
from pynoodle._loading.unused_data import joined
from pynoodle._model.errors import InputError
from pynoodle._model.signature import Declaration, Signature


def pieces_of(sheets: Sequence[Sheet], signature: Signature, given: Collection[str]) -> list[Piece]:
    """`given` names the parameters that have their values from elsewhere."""
    return _Matching(sheets, signature, given).pieces()


class _Matching:
    def __init__(
        self, sheets: Sequence[Sheet], signature: Signature, given: Collection[str]
    ) -> None:
        self._signature, self._given = signature, given
        self._pieces: dict[str, Piece] = {}
        arrays = {key_of(each.name) for each in signature.parameters if each.axes}
        numbers = {key_of(each.name) for each in signature.parameters if not each.axes}
        arrays |= COORDINATE_KEYS if takes_coordinates(signature) else set()
        axes = (axis for each in signature.declarations.values() for axis in each.axes)
        names = Names(arrays, numbers, {key for axis in axes for key in keys_of(axis)})
        self._tables = [
            Columns(table, signature) for each in sheets for table in tables_in(each, names)
        ]
        if not self._tables:
            raise sheets[0].error("expected a table of numbers, and found none")

    def pieces(self) -> list[Piece]:
        """Whatever is named comes first, so that the rest has the fewest parameters left to fit."""
        for columns in self._tables:
            for piece in columns.pieces():
                self._add(piece)
        waiting = sorted((each for each in self._tables if each.spare), key=lambda c: c.is_matched)
        waiting = [each for each in waiting if each.is_matched or not self._takes_named(each)]
        for columns in self._tables:
            if columns.has_coordinates and (parameter := self._distances(columns)):
                self._add(columns.points(parameter))
        for columns in waiting:
            self._take_spare(columns)
        return list(self._pieces.values())

    def _add(self, piece: Piece) -> None:
        name = piece.parameter.name
        if (earlier := self._pieces.setdefault(name, piece)) is not piece:
            place = str(earlier.error("")).rstrip(": ")
            raise piece.error(f"{name} is given twice, here and at {place}")

    def _unfilled(self) -> Iterator[Declaration]:
        taken = {*self._given, *self._pieces}
        return (each for each in self._signature.parameters if each.axes and each.name not in taken)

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

    def _take_spare(self, columns: Columns) -> None:
        fitting = [each for each in self._unfilled() if fits(columns, each)]
        choices = [each for each in fitting if each.is_required]
        if not columns.is_matched:
            choices = choices or fitting
        elif len(columns.spare) < 2:
            choices = []
        if len(columns.spare) == 1 or len(columns.table.lines) == 1:
            choices = [each for each in choices if len(each.axes) == 1] or choices
        parameter = choices[0] if len(choices) == 1 else named_by(columns, choices)
        names = [repr(name) for at in columns.spare if (name := columns.table.header[at]) != ""]
        if parameter:
            self._add(grid_piece(columns, parameter))
        elif choices and not columns.is_matched:
            either = joined([each.name for each in choices], "or")
            raise self._error(
                columns, f"these numbers could be {either}; name the file, sheet or key after one"
            )
        else:
            known = ", ".join(each.name for each in self._signature.parameters) or "none"
            what = (
                f"no parameter is named {joined(names, 'or')}"
                if names
                else "no parameter takes these numbers"
            )
            self._error(columns, f"unused data: {what}; the model has {known}").warn()

    def _error(self, columns: Columns, cause: str) -> InputError:
        table = columns.table
        return table.sheet.error(cause, table.header_line or table.lines[0])
