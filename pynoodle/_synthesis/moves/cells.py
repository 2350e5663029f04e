"""The grammar's ways to choose a cell, an index or a value, and to restrict the choice."""

import math
from typing import NamedTuple

from pynoodle._model.model import Expression
from pynoodle._model.operator import Argument, Atom
from pynoodle._synthesis.moves.choices import DeadEndError
from pynoodle._synthesis.moves.shapes import Kind, Table, Variables
from pynoodle._synthesis.moves.sketch import Sketch, entry, formula, gap, of


class Cell(NamedTuple):
    array: Variables
    indices: tuple[str, ...]
    variable: str
    value: str


def pick_array(sketch: Sketch) -> Variables:
    """One with more to decide is likelier; the compiler's own tend to follow from the user's."""
    arrays = {array.name: array for array in sketch.shapes.arrays}
    odds = {
        name: math.sqrt(a.free * a.values.size.bit_length()) * (0.1 if a.is_auxiliary else 1)
        for name, a in arrays.items()
    }
    return arrays[sketch.pick("array", odds)]


def pick_cell(
    sketch: Sketch, role: str, array: Variables, given: dict[int, str] | None = None
) -> Cell:
    """Each index is `given`, free, or found from an earlier name."""
    indices = tuple(
        (given or {}).get(axis) or _pick_index(sketch, f"{role}.{axis}", kind)
        for axis, kind in enumerate(array.axes)
    )
    sketch.add("cell", array.name, *indices, variable := sketch.name("cell"))
    return offered(sketch, role, array, indices, variable)


def any_cell(sketch: Sketch, array: Variables) -> Atom:
    indices = (sketch.name("index") for _ in array.axes)
    return Atom("cell", array.name, (*indices, sketch.name("cell")))


def offered(
    sketch: Sketch, role: str, array: Variables, indices: tuple[str, ...], variable: str
) -> Cell:
    held = {bound.name for bound in sketch.scope.values()}
    for axis, (name, kind) in enumerate(zip(indices, array.axes, strict=True)):
        if name not in held:
            sketch.offer(f"{role}.{axis}", name, kind)
    value = sketch.name("value")
    if not array.of_sets:
        sketch.add(
            "value", array.name, variable, sketch.offer(f"{role}.value", value, array.values)
        )
    return Cell(array, indices, variable, value)


def pick_value(sketch: Sketch, label: str, cell: Cell) -> Argument:
    """A new value for the cell."""
    kind = cell.array.values
    others = [role for role in sketch.alike(kind) if sketch.scope[role].name != cell.value]
    how = sketch.pick_among(
        label,
        [
            (["any"], 3 if kind.size <= 200 else 0.3),
            (["least"], kind.low is not None and kind.size > 2),
            (["step"], 1.5 * (kind.size > 3)),
            (["held"], 1.5 * (kind.size > 3)),
            ([f"at {role}" for role in others], 4),
            ([f"near {name}" for name in _distances(sketch, kind)], 1.5),
        ],
    )
    how, _, which = how.partition(" ")
    if how == "least":
        return kind.low or 0
    if how == "at":
        return sketch.scope[which].name
    name = sketch.name("value")
    if how == "any":
        sketch.add("constant", cell.array.domain, name)
    elif how == "held":
        indices = (sketch.name("index") for _ in cell.indices)
        sketch.add("cell", cell.array.name, *indices, holder := sketch.name("cell"))
        sketch.add("value", cell.array.name, holder, name)
    elif how == "step":
        sketch.add("+", "", name, cell.value, pick_step(sketch, label, kind))
    else:
        sketch.add("nearest", which, cell.value, name)
    return sketch.offer(label, name, kind)


def pick_step(sketch: Sketch, label: str, kind: Kind) -> str:
    reach = pick_reach(sketch, f"{label}.reach", kind)
    return sketch.number("step", -reach, reach)


def pick_reach(sketch: Sketch, label: str, kind: Kind) -> int:
    """Up to half of the range, by factors of about two."""
    reaches = [1, 2, 3, *(6 * 2**power for power in range(40))]
    return sketch.pick_number(label, [r for r in reaches if r == 1 or 2 * r <= kind.size])


def restrict(sketch: Sketch, label: str, cell: Cell, other: Cell | None = None) -> None:
    """Perhaps a test that the cells chosen so far must pass."""
    array = cell.array
    has_values = not array.of_sets
    how = sketch.pick(
        label,
        {
            "none": 9,
            "critical": 0.7 * has_values,
            "used": has_values and array.values.low is not None,
            "equal": 0.4 * (has_values and other is not None),
            "close": 1.2 * (has_values and other is not None and array.values.size > 6),
            "data": 2.5 * bool(readable_tables(sketch)),
        },
    )
    if how == "critical":
        sketch.add("critical", array.name, cell.variable)
    elif how == "used":
        sketch.add("\\=", "", cell.value, array.values.low or 0)
    elif how == "equal" and other:
        sketch.add("=", "", cell.value, other.value)
    elif how == "close" and other:
        reach = pick_reach(sketch, f"{label}.reach", array.values)
        sketch.atoms.append(formula(["=<", gap(of(cell.value), of(other.value)), reach]))
    elif how == "data":
        compare_data(sketch, label)


def readable_tables(sketch: Sketch) -> dict[str, Table]:
    """Those for which every index has a name at hand."""
    return {t.name: t for t in sketch.shapes.tables if all(map(sketch.alike, t.axes))}


def compare_data(sketch: Sketch, label: str) -> None:
    """An entry of a table or a derived array, against another of its entries or against 0."""
    tables = readable_tables(sketch)
    table = tables[sketch.pick(f"{label}.table", dict.fromkeys(tables, 1))]
    left, right = (pick_entry(sketch, f"{label}.{side}", table) for side in ("left", "right"))
    if left == right:
        right = 0
    test = sketch.pick(f"{label}.test", {"=": 1, ">": 1.5, "=<": 1.5 * (right != 0)})
    sketch.atoms.append(formula([test, left, right]))


def pick_entry(
    sketch: Sketch, label: str, table: Table, given: dict[int, str] | None = None
) -> Expression:
    def index(axis: int, kind: Kind) -> str:
        return sketch.scope[
            sketch.pick(f"{label}.{axis}", dict.fromkeys(sketch.alike(kind), 1))
        ].name

    indices = [(given or {}).get(axis) or index(axis, k) for axis, k in enumerate(table.axes)]
    if len(set(indices)) < len(indices):
        raise DeadEndError
    return entry(table, *indices)


def _pick_index(sketch: Sketch, label: str, kind: Kind) -> str:
    roles, tables = sketch.alike(kind), _distances(sketch, kind)
    is_long = kind.size > 3
    how, *words = sketch.pick_among(
        label,
        [
            (["any"], 3 if sketch.part == 1 else 1),
            ([f"at {role}" for role in roles], 3),
            ([f"step {role}" for role in roles], 0.8 * is_long),
            ([f"next {role}" for role in roles], 0.5 * is_long),
            ([f"near {role} {table}" for role in roles for table in tables], 1.2),
        ],
    ).split()
    origin = sketch.scope[words[0]].name if words else ""
    if how == "at":
        return origin
    name = sketch.name("index")
    if how == "near":
        sketch.add("nearest", words[1], origin, name)
    elif how != "any":
        sketch.add("+", "", name, origin, 1 if how == "next" else pick_step(sketch, label, kind))
    return name


def _distances(sketch: Sketch, kind: Kind) -> list[str]:
    return [t.name for t in sketch.tables_on(kind, kind).values() if t.form == "parameter"]
