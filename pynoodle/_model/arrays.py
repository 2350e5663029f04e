"""An array of a solution as the user knows it: by name, by index and by label."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pynoodle._model.labels import NO_LABELS, VALUE, Labelling


@dataclass(frozen=True)
class NamedArray:
    """`values` nests a list for each of `indices`, which `titles` name.

    The elements of sets and lists are called `member_title`.
    """

    name: str
    titles: tuple[str, ...]
    indices: tuple[range, ...]
    values: Any
    role: Literal["decision", "derived", "parameter"]
    of_lists: bool = False
    member_title: str = ""

    def cells(self) -> Iterator[tuple[tuple[int, ...], Any]]:
        flat = [self.values]
        for _ in self.indices:
            flat = [cell for row in flat for cell in row]
        return zip(itertools.product(*self.indices), flat, strict=True)

    def shown(self, value: Any, labels: Labelling) -> Any:
        """One cell, with labels for the numbers that have them."""
        if isinstance(value, list):
            return [self.shown(member, labels) for member in value]
        own = labels.get((self.name, VALUE), NO_LABELS)
        return own.of(value) if type(value) is int else value

    def labelled(self, labels: Labelling) -> Any:
        """An axis with labels becomes a mapping from them."""

        def nested(values: Any, axis: int) -> Any:
            if axis == len(self.indices):
                return self.shown(values, labels)
            parts = [nested(part, axis + 1) for part in values]
            own = labels.get((self.name, axis))
            return dict(zip(map(own.of, self.indices[axis]), parts, strict=True)) if own else parts

        return nested(self.values, 0)
