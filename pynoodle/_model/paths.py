"""Follows the path that the engine keeps for each constraint through its type's body."""

from collections.abc import Sequence
from typing import NamedTuple

from pynoodle._model.labels import NO_LABELS, Label, Labelling
from pynoodle._model.model import Expression
from pynoodle._model.slots import slot_indexed


class Member(NamedTuple):
    """One constraint of a type. `leaf` counts the constraints as they are written, from 0."""

    leaf: int
    form: Expression
    indices: dict[str, int]

    def labelled_indices(self, labels: Labelling) -> dict[str, Label]:
        """Under the user's names for them; a loop that the user did not write has a plain word."""
        slots = {name: slot_indexed(self.form, name) if labels else None for name in self.indices}
        return {
            name.lstrip("#"): (labels.get(slot, NO_LABELS) if slot else NO_LABELS).of(
                self.indices[name]
            )
            for name, slot in slots.items()
        }


def member_at(body: Expression, path: Sequence[int], counts_leaves: bool = True) -> Member:
    steps, leaf, indices, form = iter(path), 0, dict[str, int](), body
    while body[0] in ("each", "all"):
        if body[0] == "each":
            indices |= {each[1]: next(steps) for each in body[1] if each[0] == "in"}
            body = body[2]
        else:
            part = next(steps)
            leaf += sum(map(_leaves, body[1][:part])) if counts_leaves else 0
            form = body = body[1][part]
    return Member(leaf, form, indices)


def _leaves(body: Expression) -> int:
    if body[0] == "each":
        return _leaves(body[2])
    return sum(map(_leaves, body[1])) if body[0] == "all" else 1
