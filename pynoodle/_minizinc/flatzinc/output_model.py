"""What the compiler's output model (`.ozn`) knows of the user's variables, and FlatZinc does not.

From MiniZinc 2.7.8 on, a flat array has neither the name nor the index sets that it was given.
"""

import re
from dataclasses import replace
from itertools import product

from pynoodle._minizinc.flatzinc.flat import Output

_OUTPUT_ITEM = re.compile(r"^output\b.*", re.MULTILINE)
_SHOWN_NAME = re.compile(r'\\"((?:[^"\\]|\\[^"])+)\\" : ')
_DEFINITION = re.compile(r"^(?!output|function)[^:\n]*: (\w+|'[^'\n]*') = (.*);$", re.MULTILINE)
_RESHAPED = re.compile(r"(?:array\dd\(((?:-?\d+\.\.-?\d+,)+))?(X_INTRODUCED_\d+_)\)?")
_INTRODUCED = re.compile(r"X_INTRODUCED_\d+_")
_LISTED = re.compile(r"(?:array\dd\(((?:-?\d+\.\.-?\d+,)+))?\[([^][]*)\]\)?")
_ELEMENT = re.compile(r"(?:\{[^}]*\}|\([^)]*\)|[^,])+")


def shown_names(output_model: str) -> list[str]:
    item = _OUTPUT_ITEM.search(output_model)
    return [name.strip("'") for name in _SHOWN_NAME.findall(item[0])] if item else []


def showing(output_model: str, names: list[str]) -> str:
    """The model, printing those variables alone as a JSON list, with enums as numbers."""
    shown = ', ",", '.join(f"showJSON('{name}')" for name in names)
    return _OUTPUT_ITEM.sub(lambda _: f'output ["[", {shown}, "]"];', output_model, count=1)


def as_declared(outputs: list[Output], output_model: str) -> list[Output]:
    """With the user's names and index sets; or else with the variable that each helps to encode."""
    definitions, found = _definitions(output_model), {output.name: output for output in outputs}
    for name in shown_names(output_model):
        reshaped = _RESHAPED.fullmatch(definitions.get(name, ""))
        if reshaped and (output := found.get(reshaped[2])) and output.is_introduced:
            indices = _index_sets(reshaped[1]) or output.indices
            found[reshaped[2]] = replace(output, name=name, indices=indices)
            continue
        for part in _parts(name, definitions):
            if (output := found.get(part)) and output.is_introduced and not output.part_of:
                found[part] = replace(output, part_of=name)
    return list(found.values())


def elements_encoded(output_model: str, name: str) -> dict[str, tuple[int, ...]]:
    """Of an array of sets or options: the index of the element that each flat variable encodes."""
    definitions = _definitions(output_model)
    if not (listed := _LISTED.fullmatch(definitions.get(name, ""))):
        return {}
    elements = _ELEMENT.findall(listed[2])
    indices = product(*_index_sets(listed[1]) or [range(1, len(elements) + 1)])
    return {
        part: index
        for index, element in zip(indices, elements, strict=False)
        for each in _INTRODUCED.findall(element)
        for part in _parts(each, definitions)
    }


def _definitions(output_model: str) -> dict[str, str]:
    return {name.strip("'"): value for name, value in _DEFINITION.findall(output_model)}


def _index_sets(text: str | None) -> tuple[range, ...]:
    ends = [map(int, run.split("..")) for run in (text or "").split(",")[:-1]]
    return tuple(range(low, high + 1) for low, high in ends)


def _parts(name: str, definitions: dict[str, str]) -> list[str]:
    """With all that its definition mentions. It uses those definitions up."""
    parts = [name]
    for part in parts:
        parts += _INTRODUCED.findall(definitions.pop(part, ""))
    return parts
