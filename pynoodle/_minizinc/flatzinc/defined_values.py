"""The values of the variables that a model defines, such as `var int: total = sum(x)`.

Flattening drops or renames them, so the compiler works them out afresh from a solution.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pynoodle._minizinc.flatzinc.declarations import Declarations, Declared, typed_value
from pynoodle._minizinc.flatzinc.source import items

_SAID = re.compile(r"^noodle_value ([0-9]+) (.*)$", re.MULTILINE)


def defined_names(declarations: Declarations) -> list[str]:
    return [
        each.name for each in declarations.by_name.values() if each.is_variable and each.has_value
    ]


def evaluating(
    texts: Sequence[str], declarations: Declarations, solution: Mapping[str, Any]
) -> list[str]:
    """The model's files without their constraints, with items that print each defined value."""
    every = declarations.by_name
    added = [
        f"'{each.name}' = {_literal(each, every, solution[each.name])};"
        for each in every.values()
        if each.is_variable and not each.has_value and each.name in solution
    ]
    for number, name in enumerate(defined_names(declarations)):
        cells = f"array1d('{name}')" if every[name].indices else f"['{name}']"
        known = f"forall(noodle_cell in {cells})(is_fixed(noodle_cell))"
        said = f'"\\nnoodle_value {number} " ++ showJSON(fix(\'{name}\')) ++ "\\n"'
        added.append(f'constraint trace(if {known} then {said} else "" endif, true);')
    first, *others = ("".join(_definitions(text)) for text in texts)
    return [first + "\n".join(added), *others]


def values_said(output: str, declarations: Declarations) -> dict[str, Any]:
    names, found = defined_names(declarations), {}
    for number, text in _SAID.findall(output):
        try:
            found[names[int(number)]] = json.loads(text, parse_float=_without_noise)
        except ValueError:
            continue
    return found


def _without_noise(text: str) -> float:
    """The compiler adds in floating point, where 0.1 + 0.2 is not 0.3."""
    return float(f"{float(text):.13g}")


def _definitions(text: str) -> Iterator[str]:
    for item in items(text):
        if item[0].text not in ("constraint", "solve", "output"):
            yield text[item[0].start : item[-1].end] + ";\n"


def _literal(declared: Declared, every: Mapping[str, Declared], value: Any) -> str:
    shape, cells = [], [value]
    for _ in declared.indices:
        shape.append(len(cells[0]) if cells else 0)
        cells = [cell for row in cells for cell in row]
    return typed_value(declared, every, list(map(_element, cells)), tuple(shape))


def _element(value: Any) -> str:
    if isinstance(value, list):
        return f"{{{', '.join(map(_element, value))}}}"
    if isinstance(value, float):
        return np.format_float_positional(value, trim="0")
    return "<>" if value is None else json.dumps(value)
