"""Finds the user's line for an overflow, which the engine knows only by a derived array."""

import math
from collections.abc import Iterator

from pynoodle._minizinc.flatzinc.compiler import Flattened
from pynoodle._minizinc.flatzinc.flat import Constraint, Variable
from pynoodle._minizinc.importer.formulas import Node, Span, span
from pynoodle._minizinc.importer.importing import Imported, import_flat, place_of

_LIMIT = 2**61


def overflow_place(flattened: Flattened) -> tuple[str, int | None]:
    """Of the first expression that can pass the limit, or else of the one that comes nearest."""
    flat = flattened.traced() if flattened.traced else flattened.flat
    sizes = list(_sizes(import_flat(flat, flattened.places, flat.file)))
    if not sizes:
        return flat.file, None
    _, origin = max(sizes, key=lambda each: min(each[0], _LIMIT))
    return place_of(origin, flat, flattened.places)


def _sizes(imported: Imported) -> Iterator[tuple[float, Constraint]]:
    structure = imported.structure
    spans: dict[Variable, Span] = {
        variable: (group.domain[0], group.domain[-1])
        for group in imported.groups
        for variable in group.variables
    }

    def known(variable: Variable) -> Span:
        return spans.get(variable, (0, 0))

    def size(ends: Span) -> float:
        return max((abs(end) for end in ends if abs(end) != math.inf), default=0)

    for variable, definition in structure.definitions.items():
        spans[variable] = span(definition, known)
        if variable in structure.origins:
            yield size(spans[variable]), structure.origins[variable]
    for formula, origin in structure.requirements:
        if origin and isinstance(formula, Node):
            yield from ((size(span(part, known)), origin) for part in formula.parts)
