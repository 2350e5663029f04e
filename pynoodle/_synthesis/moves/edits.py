"""The grammar of small moves on arrays: one change, made to a cell or to a region around it."""

from typing import NamedTuple

from pynoodle._model.operator import Argument, Atom
from pynoodle._synthesis.moves.cells import (
    Cell,
    any_cell,
    offered,
    pick_array,
    pick_cell,
    pick_reach,
    pick_step,
    pick_value,
    restrict,
)
from pynoodle._synthesis.moves.choices import DeadEndError
from pynoodle._synthesis.moves.sketch import Sketch, ascending, for_each, formula, of
from pynoodle._synthesis.moves.slides import rearrange_values, slide


class _Region(NamedTuple):
    """`cell` is each one that the selector gives. With no selector, it is the first cell itself."""

    selector: list[Atom]
    cell: Cell


def edit(sketch: Sketch) -> None:
    array = pick_array(sketch)
    first = pick_cell(sketch, "first", array)
    if array.of_sets:
        return _edit_sets(sketch, first)
    has_others, is_wide = bool(array.axes), array.values.size > 2
    odds = {"swap": 5 * has_others, "set": 2.5, "flip": 1.5, "shift": 1.5 * is_wide}
    odds |= {"copy": 0.5 * has_others, "slide": 0.8 * any(kind.size > 3 for kind in array.axes)}
    odds |= {"rearrange": 0.9 * (has_others and array.values.size > 3)}
    change = sketch.pick("change", odds)
    sketch.title = sketch.title or f"{change}_{array.name}"
    if change in ("slide", "rearrange"):
        return slide(sketch, first) if change == "slide" else rearrange_values(sketch, first)
    if change in ("swap", "copy"):
        return _pair(sketch, first, change)
    return _shift(sketch, first) if change == "shift" else _assign(sketch, first, change)


def _assign(sketch: Sketch, first: Cell, change: str) -> None:
    new = pick_value(sketch, "new", first)
    restrict(sketch, "only", first)

    def changing(variable: str) -> Atom:
        return Atom(
            change, "", (variable, new) if change == "set" else (variable, first.value, new)
        )

    if change == "flip" and (through := _pick_type(sketch)):
        pair = sketch.name("cell"), sketch.name("cell")
        loop = Atom("bfs_over", through, (first.variable, *pair), ((changing(pair[1]),),))
        sketch.atoms += [changing(first.variable), loop]
        return
    region = _region(sketch, first, _extents(sketch, first), change == "set")
    sketch.atoms += for_each(region.selector, [changing(region.cell.variable)])


def _pick_type(sketch: Sketch) -> str | None:
    """Perhaps a constraint type, along which the change spreads."""
    through = sketch.pick_among("through", [(["no"], 2), (sketch.shapes.types, 1)])
    return None if through == "no" else through


def _shift(sketch: Sketch, first: Cell) -> None:
    is_opposed = sketch.pick("against", {"no": 3, "another": bool(first.indices)}) != "no"
    second = _partner(sketch, first, {}) if is_opposed else None
    step = pick_step(sketch, "by", first.array.values)
    restrict(sketch, "only", first, second)
    region = _region(sketch, first, _extents(sketch, first), True)

    def shifting(cell: Cell, sign: str) -> list[Atom]:
        new = sketch.name("value")
        return [Atom(sign, "", (new, cell.value, step)), Atom("set", "", (cell.variable, new))]

    sketch.atoms += for_each(region.selector, shifting(region.cell, "+"))
    sketch.atoms += shifting(second, "-") if second else []


def _pair(sketch: Sketch, first: Cell, change: str) -> None:
    """Each cell of the region pairs with the one that lies likewise from a second cell."""
    array, extents = first.array, _extents(sketch, first)
    whole = {axis: first.indices[axis] for axis, each in enumerate(extents) if each == "all"}
    second = _partner(sketch, first, whole, is_single=set(extents) <= {"one"})
    restrict(sketch, "only", first, second)
    moved = [axis for axis, name in enumerate(second.indices) if name != first.indices[axis]]
    if not moved:
        raise DeadEndError
    if change == "swap" and len(moved) == 1 and _swaps_throughout(sketch, first, second, moved[0]):
        return
    is_mirrored = any(extents[axis] != "one" for axis in moved) and (
        sketch.pick("mirrored", {"no": 3, "yes": change == "swap"}) == "yes"
    )
    region = _region(sketch, first, extents, False, second if is_mirrored else None)
    body, twin = [], second.variable
    if region.selector:
        indices = []
        for own, start, other in zip(
            region.cell.indices, first.indices, second.indices, strict=True
        ):
            if start in (own, other):
                indices.append(other if own == start else own)
                continue
            offset = ["-", of(own), of(start)]
            indices.append(sketch.name("index"))
            body.append(formula(["-" if is_mirrored else "+", of(other), offset], indices[-1]))
            body += [Atom("<", "", (own, indices[-1]))] * is_mirrored
        body.append(Atom("cell", array.name, (*indices, twin := sketch.name("cell"))))
    if change == "swap":
        body.append(Atom("swap", "", (region.cell.variable, twin)))
    else:
        body.append(Atom("value", array.name, (twin, value := sketch.name("value"))))
        body.append(Atom("set", "", (region.cell.variable, value)))
    sketch.atoms += for_each(region.selector, body)


def _partner(sketch: Sketch, first: Cell, given: dict[int, str], is_single: bool = True) -> Cell:
    array, types = first.array, sketch.shapes.types
    groups = [(["index"], 8.0), (["value"], 0.7), ([f"arc {name}" for name in types], 1.0)]
    how, _, which = (sketch.pick_among("by way of", groups) if is_single else "index").partition(
        " "
    )
    if how == "index" or array.of_sets:
        return pick_cell(sketch, "second", array, given)
    variable = sketch.name("cell")
    if how == "arc":
        sketch.add("constraint", which, first.variable, variable)
    else:
        sketch.add("value", array.name, variable, pick_value(sketch, "holder", first))
    indices = tuple(sketch.name("index") for _ in array.axes)
    sketch.add("cell", array.name, *indices, variable)
    return offered(sketch, "second", array, indices, variable)


def _swaps_throughout(sketch: Sketch, first: Cell, second: Cell, axis: int) -> bool:
    """Two members of an index set may change places in every array that has it."""
    kind, pair = first.array.axes[axis], (first.indices[axis], second.indices[axis])
    arrays = [array for array in sketch.shapes.arrays if not (array.of_sets or array.is_auxiliary)]
    axes = [(a, i) for a in arrays for i, each in enumerate(a.axes) if each.fits(kind)]
    pointing = [array for array in arrays if array.values.fits(kind)]
    odds = {"no": 2, "indices": len(axes) > 1, "values too": 0.5 * bool(pointing)}
    if (how := sketch.pick("throughout", odds)) == "no":
        return False
    for array, at in axes:
        if sketch.pick(f"throughout.{array.name}.{at}", {"yes": 5, "no": 1}) == "yes":
            indices = [sketch.name("index") for _ in array.axes]
            names = sketch.name("cell"), sketch.name("cell")
            ends = [
                Atom("cell", array.name, (*indices[:at], index, *indices[at + 1 :], name))
                for index, name in zip(pair, names, strict=True)
            ]
            sketch.atoms += for_each(ends, [Atom("swap", "", names)])
    for array in pointing if how == "values too" else ():
        each = any_cell(sketch, array)
        sketch.atoms += for_each([each], [Atom("flip", "", (each.arguments[-1], *pair))])
    return True


def _extents(sketch: Sketch, first: Cell) -> list[str]:
    """How far the region reaches along each axis."""

    def extent(axis: int, is_long: bool) -> str:
        runs = {"window": 1.2, "around": 0.8, "stretch": 0.4, "stretch down": 0.2, "onward": 0.3}
        odds = {"one": 3.5 if sketch.part == 1 else 6, "all": 1.5} | (runs if is_long else {})
        return sketch.pick(f"extent.{axis}", odds)

    axes = first.array.axes
    odds = {"by axis": 6.0, "one": 2.5, "all": 1}
    if len(axes) > 1 and (alike := sketch.pick("extent", odds)) != "by axis":
        return [alike] * len(axes)
    return [extent(axis, kind.size > 3) for axis, kind in enumerate(first.array.axes)]


def _region(
    sketch: Sketch, first: Cell, extents: list[str], by_value: bool, end: Cell | None = None
) -> _Region:
    """With an `end`, it runs up to that cell on each axis where the two differ."""
    if set(extents) <= {"one"}:
        return _Region([], first)
    array, selector, tests, indices, descending = first.array, [], [], [], None
    for axis, (extent, start) in enumerate(zip(extents, first.indices, strict=True)):
        index = start if extent == "one" else sketch.name("index")
        indices.append(index)
        if end and extent != "one" and end.indices[axis] != start:
            selector.append(Atom("between", "", (start, end.indices[axis], index)))
        elif extent == "onward":
            tests.append(Atom("=<", "", (start, index)))
        elif extent not in ("one", "all"):
            selector.append(Atom("between", "", (*_ends(sketch, first, axis, extent), index)))
            descending = index if extent == "stretch down" else descending
    cell = Cell(array, tuple(indices), sketch.name("cell"), sketch.name("value"))
    selector += [Atom("cell", array.name, (*indices, cell.variable)), *tests]
    selector.append(Atom("value", array.name, (cell.variable, cell.value)))
    is_wide = array.values.size > 3
    odds = {"any": 1.5, "=": 1.5, "=<": 0.6 * is_wide} if by_value else {"any": 1}
    if (test := sketch.pick("of value", odds)) != "any":
        selector.append(Atom(test, "", (first.value, cell.value)))
    if descending:
        selector = [ascending(sketch, ["-", 0, of(descending)], selector)]
    return _Region(selector, cell)


def _ends(sketch: Sketch, first: Cell, axis: int, extent: str) -> tuple[Argument, Argument]:
    start, kind = first.indices[axis], first.array.axes[axis]
    if extent.startswith("stretch"):
        other = any_cell(sketch, first.array)
        sketch.atoms += [other, Atom("<", "", (start, other.arguments[axis]))]
        return start, other.arguments[axis]
    reach = pick_reach(sketch, f"extent.{axis}.reach", kind)
    low, high = start, sketch.name("last")
    sketch.add("+", "", high, start, sketch.number("after", int(extent == "window"), reach))
    if extent == "around":
        sketch.add("-", "", low := sketch.name("first"), start, sketch.number("before", 0, reach))
    return low, high


def _edit_sets(sketch: Sketch, first: Cell) -> None:
    array, has_others = first.array, bool(first.indices)
    odds = {"swap_members": 2.0 * has_others, "transfer": 2 * has_others, "flip_member": 1}
    change = sketch.pick("change", odds | {"add": 0.3, "drop": 0.3})
    sketch.title = sketch.title or f"{change.partition('_')[0]}_{array.name}"

    def member(role: str, holder: Cell | None) -> str:
        known = [f"at {each}" for each in sketch.alike(array.values)]
        how, _, which = sketch.pick_among(role, [(["any"], 1), (known, 1)]).partition(" ")
        name = sketch.scope[which].name if which else sketch.name("value")
        if how == "any" and holder:
            sketch.add("member", array.name, name, holder.variable)
        elif how == "any":
            sketch.add("constant", array.domain, name)
        return sketch.offer(role, name, array.values) if how == "any" else name

    arguments = [first.variable, member("member", None if change == "add" else first)]
    second = _partner(sketch, first, {}) if change in ("swap_members", "transfer") else None
    if change in ("swap_members", "flip_member"):
        arguments.append(member("other member", second))
    restrict(sketch, "only", first, second)
    sketch.add(change, "", *arguments, *([second.variable] if second else []))
