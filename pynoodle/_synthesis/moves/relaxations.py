"""The grammar of large moves on arrays: which variables to free, and which of them first."""

from collections.abc import Iterator

from pynoodle._model.model import Expression
from pynoodle._model.operator import Atom
from pynoodle._synthesis.moves.cells import (
    Cell,
    any_cell,
    pick_array,
    pick_cell,
    pick_entry,
    restrict,
)
from pynoodle._synthesis.moves.shapes import Kind, Table, Variables
from pynoodle._synthesis.moves.sketch import (
    Sketch,
    ascending,
    either,
    entry,
    for_each,
    formula,
    gap,
    of,
)

_MOST_COMPANIONS = 8


def relaxation(sketch: Sketch) -> None:
    array = pick_array(sketch)
    sketch.title = sketch.title or f"free_{array.name}"
    centre = pick_cell(sketch, "first", array)
    _favour(sketch, centre)
    restrict(sketch, "only", centre)
    others = sorted((a for a in sketch.shapes.arrays if a is not array), key=lambda a: -a.free)
    others = sorted(others, key=lambda a: a.is_auxiliary)[:_MOST_COMPANIONS]
    style = sketch.pick("others", {"none": 1, "alike": 3 * bool(others), "some": 2 * bool(others)})
    groups = [(["no"], 12.0), ([f"arcs {t}" for t in sketch.shapes.types], 1.0)]
    how, _, through = sketch.pick_among("through", groups).partition(" ")
    if how == "arcs":
        pair = sketch.name("cell"), sketch.name("cell")
        loop = Atom("bfs_over", through, (centre.variable, *pair), ((_relax(pair[1]),),))
        sketch.atoms += [_relax(centre.variable), loop]
        return
    selector, cell = _around(sketch, centre)
    body = [_relax(cell.variable)]
    for other in others if style != "none" else ():
        body += _companion(sketch, cell, other, style == "some")
    sketch.atoms += for_each(selector, body)


def nearness(sketch: Sketch, label: str, kind: Kind, centre: str, each: str) -> Expression:
    """A key by the data or by derived values, which is least for what lies nearest."""
    tables = {f"{name} {axis}": (t, axis) for name, t, axis in keys_on(sketch, kind)}
    table, axis = tables[sketch.pick(f"{label}.table", dict.fromkeys(tables, 1))]
    if len(table.axes) == 1:
        return gap(entry(table, each), entry(table, centre))
    key = pick_entry(sketch, f"{label}.entry", table, {axis: each})
    return key if sketch.pick(f"{label}.end", {"least": 2, "most": 1}) == "least" else ["-", 0, key]


def keys_on(sketch: Sketch, kind: Kind) -> list[tuple[str, Table, int]]:
    """Each table with an axis of this kind, where names are at hand for its other axes."""
    return [
        (table.name, table, axis)
        for table in sketch.shapes.tables
        for axis, own in enumerate(table.axes)
        if own.fits(kind) and all(map(sketch.alike, table.axes))
    ]


def _relax(variable: str) -> Atom:
    return Atom("relax", "", (variable,))


def _favour(sketch: Sketch, centre: Cell) -> None:
    """Of two random cells, the centre may have to be the higher or the lower by some measure."""
    array = centre.array
    tables = {
        f"{name} {axis}": (table, axis)
        for axis, kind in enumerate(array.axes)
        for name, table in sketch.tables_on(kind).items()
    }
    groups = [(["no"], 8.0), (["value"], 0.7 * (not array.of_sets)), (list(tables), 1.3)]
    if (how := sketch.pick_among("favour", groups)) == "no":
        return
    sketch.atoms.append(other := any_cell(sketch, array))
    *indices, rival = map(str, other.arguments)
    if how == "value":
        sketch.add("value", array.name, rival, value := sketch.name("value"))
        sides = [of(centre.value), of(value)]
    else:
        table, axis = tables[how]
        sides = [entry(table, centre.indices[axis]), entry(table, indices[axis])]
    sketch.atoms.append(formula([sketch.pick("favour.end", {">=": 2, "=<": 1}), *sides]))


def _around(sketch: Sketch, centre: Cell) -> tuple[list[Atom], Cell]:
    """The cells whose every index, and whose value, stand in some relation to the centre's."""
    array = centre.array
    coordinates = list(zip(centre.indices, array.axes, strict=True))
    coordinates += [] if array.of_sets else [(centre.value, array.values)]
    before: list[Atom] = []
    tests: list[Atom] = []
    keys, names, relations = [], [], []
    for number, (own, kind) in enumerate(coordinates):
        is_value, label = number == len(array.axes), f"relation.{number}"
        relations.append(relation := _relation(sketch, label, kind, is_value, len(array.axes)))
        name = own if relation == "same" else sketch.name("value" if is_value else "index")
        names.append(name)
        if relation == "among":
            few = [own, *(_another(sketch, array, number) for _ in _count(sketch, label))]
            if is_value:
                tests.append(either(*([Atom("=", "", (name, each))] for each in few)))
            else:
                before.append(either(*([formula(of(each), name)] for each in few)))
        elif relation == "data":
            keys.append(nearness(sketch, label, kind, own, name))
        elif relation in ("near", "from", "up to"):
            keys.append(gap(of(name), of(own)))
            pair = (own, name) if relation == "from" else (name, own)
            tests += [Atom("=<", "", pair)] * (relation != "near")
    if set(relations) == {"any"} or set(relations[: len(array.axes)]) <= {"same"}:
        return [], centre
    cell = Cell(array, tuple(names[: len(array.axes)]), sketch.name("cell"), names[-1])
    selector = [*before, Atom("cell", array.name, (*cell.indices, cell.variable))]
    selector += [Atom("value", array.name, (cell.variable, cell.value))] * (not array.of_sets)
    selector += tests
    return [ascending(sketch, _combined(sketch, keys), selector)] if keys else selector, cell


def _relation(sketch: Sketch, label: str, kind: Kind, is_value: bool, dimensions: int) -> str:
    is_long = kind.size > 3
    odds = {
        "any": (7 if dimensions > 1 else 3) if is_value else 3.5,
        "same": 1.5 if is_value else 2,
        "near": 2.5 * is_long,
        "from": 0.3 * is_long,
        "up to": 0.2 * is_long,
        "among": 0.9 * is_long * (dimensions > 1 or is_value),
        "data": (1 if is_value else 2) * bool(keys_on(sketch, kind)),
    }
    return sketch.pick(label, odds)


def _count(sketch: Sketch, label: str) -> range:
    return range(sketch.pick_number(f"{label}.more", (1, 2, 3, 5)))


def _another(sketch: Sketch, array: Variables, coordinate: int) -> str:
    """An index or the value of a random cell."""
    sketch.atoms.append(cell := any_cell(sketch, array))
    *indices, variable = map(str, cell.arguments)
    sketch.add("value", array.name, variable, value := sketch.name("value"))
    return [*indices, value][coordinate]


def _combined(sketch: Sketch, keys: list[Expression]) -> Expression:
    if len(keys) == 1:
        return keys[0]
    stressed = sketch.pick_number("stress", range(len(keys)))
    if (factor := sketch.pick_number("stress.by", (1, 2, 4, 10))) > 1:
        keys[stressed] = ["*", factor, keys[stressed]]
    return [sketch.pick("shape", {"max": 1, "sum": 1}), ["list", keys]]


def _companion(sketch: Sketch, cell: Cell, other: Variables, is_chosen: bool) -> Iterator[Atom]:
    """The cells of another array that go with a freed one. A whole array is freed beforehand."""
    label, known = f"others.{other.name}", list(zip(cell.indices, cell.array.axes, strict=True))
    values = [] if cell.array.of_sets else [(cell.value, cell.array.values)]
    indices: list[str] = []
    for axis, kind in enumerate(other.axes):
        fitting = {
            str(number): name
            for number, (name, own) in enumerate(known + values)
            if own.fits(kind) and name not in indices
        }
        odds = {number: 3.0 if number == str(axis) else 1 for number in fitting}
        indices.append(fitting.get(sketch.pick(f"{label}.{axis}", odds | {"any": 0.15}), ""))
    pointed = [name for name, kind in known if kind.fits(other.values) and not other.of_sets]
    is_matched = any(indices) and not other.is_auxiliary
    odds = {"alike": 3.0 * is_matched, "pointing": bool(pointed), "whole": 1, "none": 1.5}
    if not is_chosen:
        odds = (
            {"alike": 1} if is_matched else odds | {"whole": 3.0 * (other.free <= cell.array.free)}
        )
    how, variable = sketch.pick(label, odds), sketch.name("cell")
    indices = [name if name and how == "alike" else sketch.name("index") for name in indices]
    selector = [Atom("cell", other.name, (*indices, variable))]
    if how == "pointing":
        selector.append(Atom("value", other.name, (variable, pointed[0])))
    if how == "whole":
        sketch.atoms += for_each(selector, [_relax(variable)])
    elif how != "none":
        yield from for_each(selector, [_relax(variable)])
