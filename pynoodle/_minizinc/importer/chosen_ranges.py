"""The ranges that Noodle chooses for decisions that have no bounds, and when they may matter."""

import math
from collections.abc import Iterable, Iterator

from pynoodle._minizinc.importer.arrays import Group
from pynoodle._minizinc.importer.formulas import Formula
from pynoodle._minizinc.importer.importing import Imported
from pynoodle._minizinc.neighbourhoods.terms import needed
from pynoodle._model.layout import Values


def ranges_behind(imported: Imported, formulas: Iterable[Formula]) -> list[str]:
    """A phrase for each array with an unbounded decision that the formulas depend on."""
    reached = needed(formulas, imported.structure.definitions)
    return [
        f"{_searched(group)}; declare its bounds"
        for group in imported.groups
        if any(variable.domain is None and variable in reached for variable in group.variables)
    ]


def edges_reached(imported: Imported, values: Values) -> Iterator[str]:
    """A phrase for each array in which a decision lies at an end that is not the model's."""
    numbers = iter(values)
    for group in imported.groups:
        ends = group.domain[0], group.domain[-1]
        reached = [
            number
            for variable, number in zip(group.variables, numbers, strict=False)
            if variable.domain is None
            for end, own in zip(ends, imported.structure.span(variable), strict=True)
            if number == end and abs(own) == math.inf
        ]
        if reached:
            yield f"{_searched(group)}, and ends at {reached[0]}"


def _searched(group: Group) -> str:
    name = group.name if group.shown else f"_{group.name}"
    return f"{name} is unbounded, so it is searched in {group.domain[0]}..{group.domain[-1]} only"
