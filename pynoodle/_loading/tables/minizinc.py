"""What sheets give a MiniZinc model, as MiniZinc text."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.distances import table_of
from pynoodle._formats.sheets.sheet import MAX_CELLS, Sheet, too_many_cells
from pynoodle._loading.scaling import roundings
from pynoodle._loading.tables.filling import Filled, filled
from pynoodle._minizinc.flatzinc.declarations import Declarations, Declared, typed_value
from pynoodle._minizinc.flatzinc.given_data import Written
from pynoodle._model.data import Decimals, Metric
from pynoodle._model.labels import Labelling, Labels

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


class Assignments(NamedTuple):
    values: dict[str, Written]
    labels: Labelling
    remarks: list[str]


def assignments(
    sheets: Sequence[Sheet], declarations: Declarations, given: Collection[str]
) -> Assignments:
    signature, every = declarations.signature(), declarations.by_name
    found = filled(sheets, signature, dict.fromkeys(given))
    values, remarks = {}, roundings(found.data, found.blame)
    unclaimed = declarations.undeclared_words()
    for name, value in found.data.items():
        declared = every[name]
        if name not in found.pieces and (
            name in given or (declared.has_value and declared.type != "int")
        ):
            continue
        if declared.type in ("enum", "set of int") and not declared.indices:
            labels = signature.labels_of(name, found.labels)
            members = _members(name, value, labels, unclaimed) if declared.type == "enum" else None
            values[name] = Written(members or f"1..{value}")
            continue
        numbers = _numbers(found, declared, remarks)
        texts = [_text(number, declared) for number in numbers.ravel().tolist()]
        values[name] = Written(typed_value(declared, every, texts, numbers.shape))
    for name, cells in found.texts.items():
        texts = [f'"{str(cell).translate(_ESCAPES)}"' for cell in cells.ravel().tolist()]
        values[name] = Written(typed_value(every[name], every, texts, cells.shape))
    return Assignments(values, found.labels, remarks)


def _members(name: str, count: object, labels: Labels, unclaimed: set[str]) -> str:
    """Only a label that the model mentions becomes a name, since others might clash."""
    named = unclaimed.intersection(labels.names)
    if not named or count != len(labels.names):
        return f"anon_enum({count})"
    unclaimed -= named
    members = (each if each in named else f"{name} #{at}" for at, each in enumerate(labels.names))
    return "{" + ", ".join(f"'{each}'" for each in members) + "}"


def _is_float(declared: Declared) -> bool:
    return declared.type == "float" or "." in declared.type.replace("..", "")


def _numbers(found: Filled, declared: Declared, remarks: list[str]) -> NDArray[Any]:
    name, value = declared.name, found.data[declared.name]
    if "set" in declared.type.split():
        raise found.blame(f"{name} holds sets, which a table cannot give; use a .dzn file", (name,))
    if isinstance(value, Metric):
        if value.shape[0] ** 2 > MAX_CELLS:
            raise too_many_cells(found.pieces[name].table.sheet.file)
        distances: NDArray[np.float64] = table_of(value) / 10**value.places
        if _is_float(declared):
            return distances
        if (distances != np.rint(distances)).any():
            remarks.append(f"{name} is then rounded to whole numbers, as it is not declared float")
            found.blame(remarks[-1], (name,)).warn()
        return np.rint(distances).astype(np.int64)
    if not isinstance(value, Decimals):
        return np.asarray(value)
    if not _is_float(declared):
        at = int(np.argmax(value.cells % 10**value.places != 0))
        cause = f"{name} has decimals, so declare it as float, not as {declared.type}"
        raise found.pieces[name].error(cause, int(found.pieces[name].lines.flat[at]))
    return np.asarray(value.cells / 10**value.places)


def _text(number: float, declared: Declared) -> str:
    if declared.type == "bool":
        return "true" if number else "false"
    return (
        np.format_float_positional(float(number), trim="0") if _is_float(declared) else str(number)
    )
