"""Index sets that are a part of another, as the customers 2..n are of the sites 1..n."""

from collections.abc import Sequence

import numpy as np

from pynoodle._formats.passage import quoted
from pynoodle._formats.sheets.tables import is_blank, label_of
from pynoodle._loading.tables.piece import Piece
from pynoodle._model.labels import Label
from pynoodle._model.signature import IndexSet, Signature


def is_part(inner: IndexSet, outer: IndexSet) -> bool:
    """Whether their bounds show it, whatever the size that both depend on."""
    fewer = inner.offset - outer.offset
    is_within = fewer > 0 and 0 <= inner.first - outer.first <= fewer
    return is_within and inner.size is not None and inner.size == outer.size


def wholes_of(members: IndexSet, signature: Signature) -> list[IndexSet]:
    """Where the bounds do not show it, the model must use the two for the same things."""
    axes = {(p.name, at): axis for p in signature.parameters for at, axis in enumerate(p.axes)}
    kinds = {signature.kinds.get(slot, slot) for slot, axis in axes.items() if axis == members}
    found = (
        axis
        for slot, axis in axes.items()
        if is_part(members, axis)
        or (axis.first < members.first and signature.kinds.get(slot, slot) in kinds)
    )
    return list(dict.fromkeys(found))


def cut(piece: Piece, axis: int, outer: IndexSet) -> Piece:
    """Of a table that has all of `outer` along this axis, the part that the parameter needs."""
    inner, labels = piece.parameter.axes[axis], piece.labels[axis]
    length, start = piece.cells.shape[axis], inner.first - outer.first
    kept = range(start, start + length - (inner.offset - outer.offset))
    for at in (at for at in range(length) if at not in kept):
        cells = np.ravel(piece.cells.take([at], axis))
        if not all(is_blank(cell) or label_of(cell) == 0 for cell in cells):
            name = quoted(str(labels[at])) if labels else f"{outer.name} {outer.first + at}"
            cause = f"{name} is no {inner.name}, so its {piece.parameter.name} is ignored"
            piece.error(cause, piece.line_of(axis, at)).warn()
    return piece.taken(axis, kept)


def order_within(
    piece: Piece, axis: int, outer: IndexSet, known: Sequence[Label]
) -> list[Label] | None:
    """The piece's labels as `known` orders them, or None if they are of other things."""
    inner, labels = piece.parameter.axes[axis], piece.labels[axis] or []
    numbers = {label: number for number, label in enumerate(known, outer.first)}
    if numbers.keys().isdisjoint(labels):
        return None
    for at, label in enumerate(labels):
        if label not in numbers:
            cause = f"{quoted(str(label))} is a {inner.name} here, but no {outer.name} elsewhere"
            raise piece.error(cause, piece.line_of(axis, at))
    order = sorted(labels, key=numbers.__getitem__)
    for number, label in enumerate(order, inner.first):
        if numbers[label] != number and len(order) < len(known):
            cause = (
                f"{quoted(str(label))} would be {inner.name} {number}, but is {outer.name}"
                f" {numbers[label]}; the model counts {inner.name} from {inner.first}, so check"
                f" where each {outer.name} that is no {inner.name} stands in its table"
            )
            error = piece.error(cause, piece.line_of(axis, labels.index(label)))
            if inner.first != outer.first:
                raise error
            error.warn()  # the model may shift one against the other
            break
    return order
