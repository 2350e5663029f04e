"""Columns that are named after parameters, or after coordinates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import numpy as np

from pynoodle._formats.passage import quoted
from pynoodle._formats.sheets.numbers import TICKS, TRUTHS, Cell, looks_numeric
from pynoodle._formats.sheets.tables import Table, is_blank, is_totals, key_of, label_of
from pynoodle._loading.tables.long_form import pivoted
from pynoodle._loading.tables.piece import Piece, piece_of
from pynoodle._loading.tables.subranges import is_part
from pynoodle._model.labels import Label
from pynoodle._model.signature import Declaration, IndexSet, Signature

_AXES: dict[str, list[tuple[str, ...]]] = {
    "plane": [(axis, f"{axis}coord", f"{axis}coordinate", f"{axis}pos") for axis in "xyz"],
    "globe": [("lat", "latitude"), ("lon", "lng", "long", "longitude")],
}
COORDINATE_KEYS = frozenset(key for axes in _AXES.values() for keys in axes for key in keys)
_LABEL_KEYS = ("name", "label")
_ID_KEYS = ("", "id", "no", "nr", "number", "index", "code", "sku", "key", "ref")
_SOURCE = re.compile(r"(?:from|origin|source|pred(?:ecessor)?)s?(?:id|name)?")
_TARGET = re.compile(r"(?:to|dest(?:ination)?|target|succ(?:essor)?)s?(?:id|name)?")


def is_backwards(headers: Sequence[Cell]) -> bool:
    """Whether two headers name the end of an arc before its start."""
    first, second = map(key_of, headers)
    return bool(_TARGET.fullmatch(first) or _SOURCE.fullmatch(second))


def family_label(parameter: Declaration, header: Cell) -> str | None:
    """What follows the parameter's name, as "crane" does in "demand crane"."""
    start = rf"{re.escape(parameter.name)}(?:[\s_:.-]+|(?=[0-9]))(.+)"
    match = re.fullmatch(start, str(header), re.IGNORECASE)
    return match[1] if match else None


def takes_coordinates(signature: Signature) -> bool:
    return any(len(each.axes) == 2 and len(set(each.axes)) == 1 for each in signature.parameters)


def keys_of(axis: IndexSet) -> set[str]:
    """What a header may call it, in the singular."""
    return {key_of(name).removesuffix("s") for name in (axis.name, axis.size) if name}


class Columns:
    """Each use takes its columns, and `spare` has the rest."""

    def __init__(self, table: Table, signature: Signature) -> None:
        self.table, self._signature = table, signature
        self._keys = [] if table.is_square else [key_of(name) for name in table.header]
        self._taken: set[int] = set()
        self._named = dict(self._named_columns())
        self._coordinates = self._coordinate_columns()
        self._taken = {*self._named, *self._coordinates[1]}
        self._families = dict(self._column_families())
        self._taken.update(at for family in self._families.values() for at in family)

    @property
    def is_matched(self) -> bool:
        return bool(self._named or self._families or self._coordinates[1])

    @property
    def has_coordinates(self) -> bool:
        return bool(self._coordinates[1])

    @property
    def is_all_text(self) -> bool:
        """Its cells can then only be labels that stand for numbers."""
        return not self.is_matched and all(map(is_text, self.table.columns))

    @property
    def spare(self) -> list[int]:
        """Beside those of labels, and of totals."""
        skipped = {*self._label_columns, *self._taken}
        return [
            at
            for at, name in enumerate(self.table.header)
            if at not in skipped and not is_totals(name)
        ]

    def listing(self) -> tuple[IndexSet, list[Label]] | None:
        """If the table has an index set's members under its name, and beside them only text."""
        columns = self.table.columns
        if not self._keys or self.is_matched or not all(map(is_text, columns[1:])):
            return None
        named = [each for each in self._sets_named(0) if not each.members]
        labels = [label_of(cell) for cell in columns[0]]
        if len(named) != 1 or len({*labels} - {""}) < len(labels):
            return None
        numbers: list[Label] = list(range(named[0].first, named[0].first + len(labels)))
        return named[0], numbers if set(labels) == set(numbers) else labels

    def pieces(self) -> Iterator[Piece]:
        table = self.table
        deep = [each for each in self._named.values() if len(each.axes) > 1]
        keys = self._key_columns(deep[0]) if deep else {}
        lengths = {at: _length(table.columns[at]) for at, each in self._named.items() if each.axes}
        longest = self._named[max(lengths, key=lengths.__getitem__)].axes if lengths else ()
        for at, parameter in self._named.items():
            cells = table.columns[at]
            if not parameter.axes:
                yield self._single(parameter, cells)
            elif deep:
                yield pivoted(parameter, table, at, deep[0].axes, keys)
            elif lengths[at] < len(cells) and not _shares_rows(parameter.axes[0], longest[0]):
                own = self.headed(parameter.axes[0])
                self._taken.update(own)
                labels = (
                    [label_of(cell) for cell in table.columns[own[0]][: lengths[at]]]
                    if own
                    else None
                )
                yield piece_of(parameter, table, [cells[: lengths[at]]], [labels])
            else:
                yield self.piece(parameter, [at], None)
        for name, family in self._families.items():
            yield self.piece(
                self._signature.declarations[name], list(family), list(family.values())
            )

    def piece(
        self, parameter: Declaration, columns: Sequence[int], across: list[Label] | None
    ) -> Piece:
        cells = [self.table.columns[at] for at in columns]
        labels = [[label_of(cell) for cell in self.table.columns[at]] for at in self._label_columns]
        piece = piece_of(
            parameter, self.table, cells, [next(iter(labels), None), across][: len(parameter.axes)]
        )
        piece = replace(piece, counted_axes=(0,) * (0 not in columns and self.only_counts(0)))
        return replace(piece, ids=labels[1]) if labels[1:] else piece

    def points(self, parameter: Declaration) -> Piece:
        kind, columns = self._coordinates
        return replace(self.piece(parameter, columns, None), coordinates=kind)

    def _named_columns(self) -> Iterator[tuple[int, Declaration]]:
        seen = set()
        found = {at: each for at in range(len(self._keys)) if (each := self._parameter_named(at))}
        for at, parameter in found.items():
            if self._names_rows(at, parameter) or self._lists_other_things(at, found):
                continue
            if parameter.name in seen:
                cause = f"two columns are named {parameter.name}; rename or remove one"
                raise self.table.sheet.error(cause, self.table.header_line)
            seen.add(parameter.name)
            yield at, parameter

    def _parameter_named(self, at: int) -> Declaration | None:
        """The array `teacher` comes before the enum `Teacher`; else the exact spelling decides."""
        header, sets = str(self.table.header[at]), {each.name for each in self._sets_named(at)}
        alike = [each for each in self._signature.parameters if key_of(each.name) == self._keys[at]]
        return min(alike, key=lambda each: (each.name in sets, each.name != header), default=None)

    def _sets_named(self, at: int) -> list[IndexSet]:
        key = self._keys[at].removesuffix("s")
        return [each for each in self._signature.index_sets if key and key in keys_of(each)]

    def _lists_other_things(self, at: int, named: Mapping[int, Declaration]) -> bool:
        """As "teacher" does in the table of teachers, though each course has a `teacher` too."""
        axes, sets = set(named[at].axes), set(self._sets_named(at))
        if not axes or not sets or sets & axes or len(self._keys) == 1:
            return False
        beside = {axis for other, each in named.items() if other != at for axis in each.axes}
        headed = {each for other in range(len(self._keys)) for each in self._sets_named(other)}
        return not axes & (beside | headed) and (at == 0 or bool(sets & beside))

    def _names_rows(self, at: int, parameter: Declaration) -> bool:
        """As a column "jobs" does where that is their number, or a grid's corner "distance"."""
        cells = [cell for cell in self.table.columns[at] if cell != ""]
        if not parameter.axes:
            names = {name for each in self._signature.index_sets for name in (each.name, each.size)}
            is_a_label = len(parameter.name) == 1 and parameter.name != self.table.header[at]
            is_varied = len(set(cells)) > 1 or is_text(cells)
            return is_varied and (parameter.name in names or is_a_label)
        return (
            at == 0
            and len(parameter.axes) == 2
            and len(self._keys) > 2
            and not any(map(looks_numeric, cells))
        )

    def _column_families(self) -> Iterator[tuple[str, dict[int, Label]]]:
        """Columns such as "demand 1" and "demand crane" make up a table with two axes."""
        for each in self._signature.parameters if self._keys else ():
            found = ((at, family_label(each, name)) for at, name in enumerate(self.table.header))
            family = {at: label_of(text) for at, text in found if text and at not in self._taken}
            if family and len(each.axes) == 2 and each not in self._named.values():
                yield each.name, family

    def _coordinate_columns(self) -> tuple[str, list[int]]:
        found = {}
        for kind, axes in _AXES.items() if takes_coordinates(self._signature) else ():
            columns = [
                next((at for at, k in enumerate(self._keys) if k in keys), None) for keys in axes
            ]
            if None not in columns[:2]:
                found[kind] = [at for at in columns if at is not None]
        if len(found) > 1:
            cause = "both x, y and lat, lon could give the distances; remove one pair"
            raise self.table.sheet.error(cause, self.table.header_line)
        return next(iter(found.items()), ("", []))

    def _single(self, parameter: Declaration, cells: Sequence[Cell]) -> Piece:
        filled = [
            (cell, line) for cell, line in zip(cells, self.table.lines, strict=True) if cell != ""
        ]
        cell, line = filled[0] if filled else ("", self.table.lines[0])
        for other, at in filled:
            if other != cell:
                cause = (
                    f"{parameter.name} is one number, but is {other} here and {cell} on line {line}"
                )
                raise self.table.sheet.error(cause, at)
        return Piece(parameter, self.table, np.array(cell, object), np.array(line), [])

    def headed(self, axis: IndexSet) -> list[int]:
        """The free columns that are named after an axis."""
        names = keys_of(axis)
        keys = (re.sub(r"s?(name|id|no|number)?$", "", key, count=1) for key in self._keys)
        found = [
            at for at, key in enumerate(keys) if key and key in names and at not in self._taken
        ]
        initial = (
            key_of(axis.size)
            if axis.size and len(axis.size) == 1 and axis.size != axis.name
            else None
        )
        # Past the first column, "M" is a label such as a shirt's size, and not the size `m`.
        return [at for at in found if not at or self._keys[at] != initial]

    def _key_columns(self, parameter: Declaration) -> dict[int, int]:
        """For each axis, the column that says where along it a row belongs."""
        keys = {}
        for axis, members in enumerate(parameter.axes):
            for at in self.headed(members)[:1]:
                keys[axis] = at
                self._taken.add(at)
        left = [
            at
            for at in range(min(self._named))
            if at not in self._taken and not self.only_counts(at) and self._keys[at] != "index"
        ]
        keys |= dict(
            zip((a for a in range(len(parameter.axes)) if a not in keys), left, strict=False)
        )
        self._taken.update(keys.values())
        for first, second in combinations(sorted(keys), 2):
            headers = [self.table.header[keys[axis]] for axis in (first, second)]
            if parameter.axes[first] == parameter.axes[second] and is_backwards(headers):
                keys[first], keys[second] = keys[second], keys[first]
        return keys

    def only_counts(self, at: int) -> bool:
        """As the index that pandas saves does."""
        cells = self.table.columns[at]
        return self.table.header[at] == "" and list(map(label_of, cells)) == list(range(len(cells)))

    @cached_property
    def _label_columns(self) -> list[int]:
        """One of names, and one of numbers, as far as there are such."""
        table = self.table
        if table.is_square:
            return [0]
        axes = {axis for each in self._signature.declarations.values() for axis in each.axes}
        headed = {at for axis in axes for at in self.headed(axis)}
        worded = [at for at, each in self._named.items() if each.is_text]
        free = [at for at in range(len(table.header)) if at not in self._taken or at in worded]
        texts = [at for at in free if is_text(table.columns[at])]
        if self.is_all_text:
            texts = texts[:1] if len(texts) > 2 else []
        texts.sort(key=lambda at: at not in headed and self._keys[at] not in _LABEL_KEYS)
        has_header = any(name != "" for name in table.header)
        ids = [
            at
            for at in free
            if not is_text(table.columns[at])
            and has_header
            and (at in headed or self._keys[at] in (*_ID_KEYS, *_LABEL_KEYS))
        ]
        self._taken.update(texts, ids[:1])
        chosen = [*texts[:1], *(at for at in ids[:1] if not self.only_counts(at))]
        return [at for at in chosen if self._is_distinct(at, at == 0 or at in headed)]

    def _is_distinct(self, at: int, is_meant: bool) -> bool:
        seen = {""}
        for cell, line in zip(self.table.columns[at], self.table.lines, strict=True):
            if str(cell) in seen and not is_meant:
                return False
            if str(cell) in seen:
                fault = (
                    f"the label {quoted(str(cell))} is used twice"
                    if cell != ""
                    else "a label is blank"
                )
                self.table.sheet.error(f"{fault}, so the rows go by their numbers", line).warn()
                return False
            seen.add(str(cell))
        return True


def _shares_rows(axis: IndexSet, longest: IndexSet) -> bool:
    """If not, a column that ends early is a table of its own."""
    return axis == longest or is_part(axis, longest)


def _length(cells: Sequence[Cell]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1] != ""), 0)


def is_text(cells: Sequence[Cell]) -> bool:
    """Mostly, so that one slip in a column of numbers is still an error."""
    filled = [cell for cell in cells[:200] if not is_blank(cell)]
    is_truth = {str(cell).lower() for cell in filled} <= {*TRUTHS, *TICKS}
    return not is_truth and 2 * sum(map(looks_numeric, filled)) < len(filled)
