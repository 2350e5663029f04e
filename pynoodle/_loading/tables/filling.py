"""A model's data from sheets."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.decimals import decimals_of
from pynoodle._formats.distances import great_circle, straight
from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._loading.tables.grids import completed
from pynoodle._loading.tables.matching import Matching
from pynoodle._loading.tables.numbering import Numbering
from pynoodle._loading.tables.piece import Piece
from pynoodle._loading.tables.sizes import Size, sizes_shown, with_defaults_undone
from pynoodle._loading.unused_data import joined
from pynoodle._model.data import Datum, Decimals
from pynoodle._model.errors import InputError, Location, MissingDataError
from pynoodle._model.labels import NO_LABELS, VALUE, Label, Labelling
from pynoodle._model.signature import IndexSet, Signature


@dataclass(frozen=True)
class Filled:
    """`data` has the sizes too, and `pieces` only what the sheets state."""

    data: dict[str, Datum]
    texts: dict[str, NDArray[Any]]
    labels: Labelling
    pieces: Mapping[str, Piece]

    def blame(self, cause: str, at: Location) -> InputError:
        piece = self.pieces.get(str(at[0]))
        return piece.error(cause) if piece else InputError(cause)


def filled(sheets: Sequence[Sheet], signature: Signature, given: Mapping[str, object]) -> Filled:
    """`given` has the parameters whose values come from elsewhere, with None for any unknown."""
    matching = Matching(sheets, signature, given)
    found = matching.pieces()
    numbering = Numbering(signature, matching.listed)
    found = [completed(piece) for piece in numbering.aligned(found)]
    pieces = {piece.parameter.name: numbering.decoded(piece) for piece in found}
    texts = {name: piece.cells for name, piece in pieces.items() if piece.parameter.is_text}
    data = {name: _datum(piece) for name, piece in pieces.items() if name not in texts}
    sizes = _sizes(signature, pieces, {**data, **texts}, matching.listed)
    _warn_of_values_beyond(pieces, data, numbering, {**sizes, **data, **given})
    sizes = _sizes_of_values(pieces, data, numbering, {*given, *data}, sizes) | sizes
    sizes = with_defaults_undone(signature, sizes, {*given, *data})
    data = {**sizes, **data}
    _check_whole(signature, sheets, {*given, *data, *texts})
    return Filled(data, texts, numbering.labelling(), pieces)


def _datum(piece: Piece) -> Datum:
    numbers = piece.numbers()
    if piece.coordinates == "plane":
        return straight(numbers)
    if piece.coordinates:
        for row, axis in np.argwhere(np.abs(numbers) > [90, 360])[:1]:
            cause = f"{numbers[row, axis]:g} is no {('latitude', 'longitude')[axis]} in degrees"
            raise piece.error(cause, int(piece.lines[row, axis]))
        return great_circle(numbers)
    exact = decimals_of(numbers)
    return exact if isinstance(exact, Decimals) or exact.ndim else int(exact)


def _sizes(
    signature: Signature,
    pieces: Mapping[str, Piece],
    data: Mapping[str, Datum],
    listed: Mapping[IndexSet, Sequence[Label]],
) -> dict[str, int]:
    first = {
        each.size: Size(each.size, len(names) + each.offset, "the list", each, len(names))
        for each, names in listed.items()
        if each.size
    }
    for size in sizes_shown(signature, data):
        earlier = first.setdefault(size.name, size)
        if earlier.value != size.value:
            cause = (
                f"{size.source} has {size.length} of {size.members.name}, but"
                f" {earlier.source} has {earlier.length} of {earlier.members.name},"
                f" so {size.name} would be both {size.value} and {earlier.value}"
            )
            raise pieces[size.source].error(cause)
    return {name: size.value for name, size in first.items()}


def _sizes_of_values(
    pieces: Mapping[str, Piece],
    data: Mapping[str, Datum],
    numbering: Numbering,
    given: Collection[str],
    sizes: Mapping[str, int],
) -> dict[str, int]:
    """As the machines are counted by the highest that any task names."""
    found: dict[str, int] = {}
    for piece, members, cells in _numberings(pieces, data):
        name = piece.parameter.name
        if not members.size or members.size in given or members.size in sizes:
            continue
        if cells.min() < members.first and not numbering.of((name, VALUE)):
            cause = f"{name} holds {cells.min()}, but the model counts from {members.first}"
            piece.error(cause, int(piece.lines.flat[cells.argmin()])).warn()
        count = int(cells.max()) - members.first + 1
        found[members.size] = max(count + members.offset, found.get(members.size, 0))
    return found


def _warn_of_values_beyond(
    pieces: Mapping[str, Piece],
    data: Mapping[str, Datum],
    numbering: Numbering,
    sizes: Mapping[str, object],
) -> None:
    """No constraint would see the tasks of a misspelt machine."""
    for piece, members, cells in _numberings(pieces, data):
        name, size = piece.parameter.name, sizes.get(members.size or "")
        if isinstance(size, int) and piece.parameter.is_nominal:
            highest, labels = int(cells.max()), numbering.of((name, VALUE)) or NO_LABELS
            if highest >= members.first + size - members.offset:
                cause = (
                    f"{name} holds {labels.of(highest)!r}, which would be {members.name}"
                    f" {highest}, but {members.size} is {size}"
                )
                piece.error(cause, int(piece.lines.flat[cells.argmax()])).warn()


def _numberings(
    pieces: Mapping[str, Piece], data: Mapping[str, Datum]
) -> Iterator[tuple[Piece, IndexSet, NDArray[np.int64]]]:
    """The tables whose values are members of an index set."""
    for name, piece in pieces.items():
        members, cells = piece.parameter.values, data.get(name)
        if members and isinstance(cells, np.ndarray) and cells.size:
            yield piece, members, cells


def _check_whole(signature: Signature, sheets: Sequence[Sheet], given: Collection[str]) -> None:
    files = {sheet.file for sheet in sheets}
    file = files.pop() if len(files) == 1 else None  # of several, none is more to blame
    missing = [each for each in signature.parameters if each.is_required and each.name not in given]
    if arrays := [each.name for each in missing if each.axes]:
        cause = f"no column or grid gives {joined(arrays, 'or')}"
        if deep := next((each for each in missing if len(each.axes) > 2), None):
            indices = joined([axis.name for axis in deep.axes], "and")
            cause += f"; {deep.name} needs a column for each of {indices}, or for all but one"
        raise MissingDataError(cause, file)
    if missing:
        name = missing[0].name
        cause = f"nothing gives {name}; add a column of that name, or --set {name}=NUMBER"
        raise MissingDataError(cause, file)
