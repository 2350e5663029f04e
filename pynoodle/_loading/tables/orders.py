"""Tables may order their labels as they like, unless the order looks as if it means something."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pynoodle._formats.passage import quoted
from pynoodle._loading.tables.piece import Piece
from pynoodle._model.labels import Label

_CALENDARS = "jan feb mar apr may jun jul aug sep oct nov dec", "mon tue wed thu fri sat sun"
_YEAR_OR_DATE = re.compile(r"(?:19|20)[0-9]{2}(?:-[0-9]{2}){0,2}")


def warn_of_another_order(piece: Piece, axis: int, order: Sequence[Label]) -> None:
    """`order` is the one that an earlier table has given these labels."""
    axes, own = piece.parameter.axes, piece.labels[axis] or order
    at = next((at for at in range(len(own)) if own[at] != order[at]), None)
    if at is None:
        return
    theirs = (
        f"another table has made {quoted(str(order[at]))} {axes[axis].name} {axes[axis].first + at}"
    )
    # A table of distances mostly starts with the depot, which a model knows by its number.
    if at == axis == 0 and len(axes) == 2 and axes[0] == axes[1]:
        piece.error(
            f"{quoted(str(own[0]))} comes first here, but {theirs}; if that number means"
            " something, such as the depot, start both tables with the same row"
        ).warn()
    elif _runs_in_time(own) and not _runs_in_time(order):
        piece.error(f"the labels run in time here, but {theirs}; sort both tables alike").warn()


def _runs_in_time(labels: Sequence[Label]) -> bool:
    texts = list(map(str, labels))
    if all(map(_YEAR_OR_DATE.fullmatch, texts)):
        return texts == sorted(texts)
    steps = set(pairwise(text[:3].lower() for text in texts))
    return any(steps <= set(pairwise(each.split() * 2)) for each in _CALENDARS)
