"""Gives each label one number, through all the tables."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pynoodle._formats.passage import quoted
from pynoodle._formats.sheets.numbers import TICKS, TRUTHS, Cell, looks_numeric
from pynoodle._formats.sheets.tables import is_blank, label_of, respelled
from pynoodle._loading.tables.grids import transposed
from pynoodle._loading.tables.orders import warn_of_another_order
from pynoodle._loading.tables.piece import Piece
from pynoodle._loading.tables.subranges import cut, is_part, order_within, wholes_of
from pynoodle._model.labels import VALUE, Label, Labels, Slot
from pynoodle._model.signature import Declaration, IndexSet, Signature


class Numbering:
    """An index set may have several lists of labels, as when workers and tasks are both 1..n."""

    def __init__(self, signature: Signature, listed: Mapping[IndexSet, Sequence[Label]]) -> None:
        """`listed` has the members of the index sets that a table does nothing but list."""
        self._signature = signature
        self._lists: dict[IndexSet, list[list[Label]]] = {}
        self._counts = {members: len(names) for members, names in listed.items()}
        self._ids: dict[Hashable, dict[Label, int]] = {}
        self.slots: dict[Slot, Labels] = {}
        for slot, members in self._index_sets():
            if names := members.members or listed.get(members):
                self._lists[members] = [list(names)]
                self.slots[slot] = Labels(members.first, tuple(names))
        self._complete = set(self._lists)

    def aligned(self, pieces: Sequence[Piece]) -> list[Piece]:
        """With each axis in one order: that of the first list of its things, or else of a grid."""

        def turn(piece: Piece) -> tuple[bool, int]:
            axes = piece.parameter.axes[: 1 if piece.coordinates else None]
            return any(wholes_of(each, self._signature) for each in axes), len(axes)

        return [self._aligned(piece) for piece in sorted(pieces, key=turn)]

    def _aligned(self, piece: Piece) -> Piece:
        axes = piece.parameter.axes
        if len(set(axes)) == 2 == len(axes) and self._is_turned(piece):
            piece = transposed(piece)
        given = range(1 if piece.coordinates else len(axes))
        for axis in sorted(given, key=lambda at: bool(wholes_of(axes[at], self._signature))):
            length = piece.cells.shape[axis]
            wholes = (each for each, count in self._counts.items() if count == length)
            whole = next((each for each in wholes if is_part(axes[axis], each)), None)
            if whole:
                piece = cut(self._along(piece, axis, whole), axis, whole)
                self._lists.setdefault(axes[axis], [own] if (own := piece.labels[axis]) else [])
            else:
                piece = self._along(piece, axis, axes[axis])
            self._counts.setdefault(axes[axis], piece.cells.shape[axis])
        return piece

    def _along(self, piece: Piece, axis: int, members: IndexSet) -> Piece:
        if (labels := piece.labels[axis]) is None:
            return piece
        numbers: list[Label] = list(range(members.first, members.first + len(labels)))
        wholes = [
            (whole, known)
            for whole in wholes_of(members, self._signature)
            for known in self._lists.get(whole, [])
        ]
        if set(labels) == set(numbers) and not any({*labels} < {*known} for _, known in wholes):
            return piece.reordered(axis, numbers)
        lists = [*self._lists.get(members, []), *(known for _, known in wholes)]
        spelt = respelled(labels, (name for known in lists for name in known))
        if len(set(spelt)) == len(labels):
            labels, piece = spelt, piece.relabelled(axis, spelt)
        order = self._known(piece, axis, members)
        if order is None:
            order = next(filter(None, (order_within(piece, axis, *each) for each in wholes)), None)
            by_id = dict(zip(piece.ids, labels, strict=False)) if axis == 0 else {}
            if order is None:
                order = [by_id[each] for each in numbers] if set(by_id) == set(numbers) else labels
                self._warn_of_strangers(piece, axis, order)
            self._lists.setdefault(members, []).append(order)
        elif not members.members:
            warn_of_another_order(piece, axis, order)
        piece = piece.reordered(axis, order)
        slot = piece.parameter.name, axis
        self.slots[slot] = Labels(members.first, tuple(order))
        if axis == 0 and piece.ids:
            ids = {label: number for number, label in enumerate(piece.ids, members.first)}
            self._ids[self._signature.kinds.get(slot)] = ids
        return piece

    def decoded(self, piece: Piece) -> Piece:
        """With numbers for any labels among its values."""
        parameter, cells = piece.parameter, piece.cells.ravel().tolist()
        if piece.coordinates or not parameter.axes or parameter.is_text:
            return piece
        slot, own = (parameter.name, VALUE), (parameter.name, 0)
        if not (parameter.values or parameter.is_nominal or len(parameter.axes) == 1):
            return piece
        filled = [label_of(cell) for cell in dict.fromkeys(cells) if not is_blank(cell)]
        is_inward = parameter.values == parameter.axes[0]  # such as each task's predecessor
        if not (parameter.values or parameter.is_nominal):
            names = self.slots[own].names if own in self.slots else ()
            if (
                not filled
                or any(map(_is_value, filled))
                or not set(respelled(filled, names)) <= {*names}
            ):
                return piece
            slot, is_inward = own, True
        numbers = self._numbers(piece, slot, filled)
        none = parameter.axes[0].first - 1
        folded = {str(label).casefold(): number for label, number in numbers.items()}

        def number(cell: Cell, line: int) -> Cell:
            if is_blank(cell) or not numbers:
                return none if is_inward and is_blank(cell) else cell
            found = numbers.get(label_of(cell), folded.get(str(cell).casefold()))
            if found is None and label_of(cell) != 0:
                known = ", ".join(repr(label) for label in list(numbers)[:6])
                cause = (
                    f"{parameter.name}: {quoted(str(cell))} is none of the labels, such as {known}"
                )
                several = "; give each link a row of its own" * any(m in str(cell) for m in ",;")
                raise piece.error(cause + several, line)
            return found or 0

        if not numbers and not is_inward:
            return piece
        found = list(map(number, cells, piece.lines.ravel().tolist()))
        return replace(piece, cells=np.array(found, object).reshape(piece.cells.shape))

    def _numbers(self, piece: Piece, slot: Slot, filled: list[Label]) -> dict[Label, int]:
        """For each label that the values may be. Empty if they are plain numbers."""
        labels, wanted = self.of(slot), set(filled) - {0}
        numbers = {n: at for at, n in enumerate(labels.names, labels.first)} if labels else {}
        if any(map(_is_value, wanted)) and not wanted <= numbers.keys():
            ids = self._ids.get(self._signature.kinds.get(slot), {})
            return ids if wanted <= ids.keys() else {}
        if not wanted or (labels and self._is_closed(slot)):
            return numbers
        values = piece.parameter.values
        names = dict.fromkeys(respelled([*numbers, *(each for each in filled if each != 0)]))
        labels = Labels(values.first if values else 1, tuple(names))
        self.slots |= dict.fromkeys([*self._alike(slot), slot], labels)
        return {label: at for at, label in enumerate(names, labels.first)}

    def _warn_of_strangers(self, piece: Piece, axis: int, labels: list[Label]) -> None:
        for name, other in self._alike((piece.parameter.name, axis)):
            members = self._declaration(name).index_set(other)
            if name != piece.parameter.name and members == piece.parameter.axes[axis]:
                first = self.slots[name, other].names[0]
                cause = f"the labels differ from those of {name}, so they are paired in order"
                piece.error(f"{cause}: {quoted(str(labels[0]))} is {quoted(str(first))}").warn()
                return

    def of(self, slot: Slot) -> Labels | None:
        """Those of the slots that number the same things, unless they disagree."""
        found = sorted(
            {self.slots[other] for other in self._alike(slot)}, key=lambda each: -len(each.names)
        )
        agree = all(
            found[0].of(number) in (label, number)
            for each in found[1:]
            for number, label in enumerate(each.names, each.first)
        )
        return self.slots.get(slot) or (found[0] if found and agree else None)

    def labelling(self) -> dict[Slot, Labels]:
        found = {slot: labels for slot in self._signature.kinds if (labels := self.of(slot))}
        for slot, members in self._index_sets():
            lists = self._lists.get(members, [])
            if len(lists) == 1 and slot[1] != VALUE and slot not in self._signature.positions:
                found.setdefault(slot, Labels(members.first, tuple(lists[0])))
        return found

    def _declaration(self, name: str) -> Declaration:
        return self._signature.declarations[name]

    def _index_sets(self) -> Iterator[tuple[Slot, IndexSet]]:
        for each in self._signature.declarations.values():
            for axis in (*range(len(each.axes)), VALUE):
                if members := each.index_set(axis):
                    yield (each.name, axis), members

    def _alike(self, slot: Slot) -> list[Slot]:
        kinds = self._signature.kinds
        return [other for other in self.slots if kinds.get(other, other) == kinds.get(slot, slot)]

    def _is_closed(self, slot: Slot) -> bool:
        """Whether its labels are all that there are: those of an axis, a list or the model."""
        is_listed = self._declaration(slot[0]).values in self._complete
        return is_listed or any(axis != VALUE for _, axis in self._alike(slot))

    def _is_turned(self, piece: Piece) -> bool:
        def matches(labels: Sequence[list[Label] | None]) -> int:
            pairs = zip(piece.parameter.axes, labels, strict=True)
            return sum(set(own or ()) in map(set, self._lists.get(axis, [])) for axis, own in pairs)

        return not piece.coordinates and matches(piece.labels[::-1]) > matches(piece.labels)

    def _known(self, piece: Piece, axis: int, members: IndexSet) -> list[Label] | None:
        labels = piece.labels[axis] or []
        for known in self._lists.get(members, []):
            if set(known) == set(labels):
                return known
            if set(known) & set(labels):
                odd = set(known) ^ set(labels)
                stray = next(each for each in (*labels, *known) if each in odd)
                where = "here, and nowhere else" if stray in labels else "elsewhere, but not here"
                if stray in labels and (unmatched := [each for each in known if each in odd]):
                    where += f"; another table has {quoted(str(unmatched[0]))}"
                raise piece.error(
                    f"the labels of {members.name} differ: {quoted(str(stray))} comes {where}",
                    piece.line_of(axis, labels.index(stray)) if stray in labels else None,
                )
        return None


def _is_value(label: Label) -> bool:
    return looks_numeric(label) or str(label).lower() in TRUTHS or label in TICKS
