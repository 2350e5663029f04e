"""The user's names for what a model numbers."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple, TypeAlias

Label: TypeAlias = str | int
Slot: TypeAlias = tuple[str, int]
"""An array's name, with one of its axes from 0, or with VALUE."""

VALUE = -1


class Labels(NamedTuple):
    """For the numbers from `first` on."""

    first: int
    names: tuple[Label, ...]

    def of(self, number: int) -> Label:
        """A number that has no label stands for itself."""
        at = number - self.first
        return self.names[at] if 0 <= at < len(self.names) else number


NO_LABELS = Labels(0, ())
Labelling: TypeAlias = Mapping[Slot, Labels]


def numbered(name: str, given: object, labels: Labelling, axis: int = 0) -> object:
    """An array that is written with labels, in the numbers that they have now. Raises KeyError."""
    if isinstance(given, Mapping):
        own = labels[name, axis]
        numbers = {str(label): number for number, label in enumerate(own.names, own.first)}
        # A number beyond the labels stands for itself, as a further visit to a depot does.
        beyond = (int(key) for key in map(str, given) if re.fullmatch(r"-?[0-9]{1,18}", key))
        numbers = {str(n): n for n in beyond if not 0 <= n - own.first < len(own.names)} | numbers
        order = sorted(given, key=lambda label: numbers[str(label)])
        if any(numbers[str(b)] - numbers[str(a)] != 1 for a, b in pairwise(order)):
            raise KeyError(name)
        given = [given[label] for label in order]
    if isinstance(given, list):
        return [numbered(name, part, labels, axis + 1) for part in given]
    own = labels.get((name, VALUE), NO_LABELS)
    if isinstance(given, str) and given not in own.names:
        raise KeyError(name)
    return own.first + own.names.index(given) if given in own.names else given
