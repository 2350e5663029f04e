"""The grammar of list edits on a plain array, whose order lies in its indices or in its values."""

from pynoodle._model.operator import Atom
from pynoodle._synthesis.moves.cells import Cell, any_cell, pick_reach, restrict
from pynoodle._synthesis.moves.sketch import Sketch, ascending, either, for_each, formula, of


def slide(sketch: Sketch, first: Cell) -> None:
    """The values in a window of one axis move up or down, and those pushed out come round."""
    array = first.array
    axis = sketch.pick_number("axis", (n for n, kind in enumerate(array.axes) if kind.size > 3))
    restrict(sketch, "only", first)
    start = first.indices[axis]
    if sketch.pick("span", {"window": 2, "stretch": 1}) == "window":
        reach = pick_reach(sketch, "span.reach", array.axes[axis])
        sketch.add("+", "", end := sketch.name("last"), start, sketch.number("after", 0, reach))
    else:
        sketch.atoms.append(other := any_cell(sketch, array))
        sketch.add("=<", "", start, end := str(other.arguments[axis]))
    widest = sketch.pick_number("width", (1, 2, 3))
    width = sketch.number("width", 1, widest) if widest > 1 else 1
    across = _across(sketch, first, axis)

    def swaps(is_down: bool) -> list[Atom]:
        indices = [each or sketch.name("index") for each in across]
        own, beyond = indices[axis], sketch.name("index")
        pair = sketch.name("cell"), sketch.name("cell")
        selector = [
            Atom("between", "", (start, end, own)),
            Atom("cell", array.name, (*indices, pair[0])),
        ]
        body = [
            Atom("+", "", (beyond, own, width)),
            Atom("cell", array.name, (*indices[:axis], beyond, *indices[axis + 1 :], pair[1])),
            Atom("swap", "", pair),
        ]
        return for_each(
            [ascending(sketch, ["-", 0, of(own)], selector)] if is_down else selector, body
        )

    sketch.atoms.append(either(swaps(False), swaps(True)))


def rearrange_values(sketch: Sketch, first: Cell) -> None:
    """The values in a window change places, by a rotation or a reflection, wherever they stand."""
    array, low = first.array, first.value
    restrict(sketch, "only", first)
    how = sketch.pick("how", {"rotate": 3, "reflect": 1})
    reach = pick_reach(sketch, "span.reach", array.values)
    count, end = sketch.number("count", 2, 2 * reach + 1), sketch.name("end")
    sketch.add("+", "", end, low, count)
    cell, old, new = sketch.name("cell"), sketch.name("value"), sketch.name("value")
    offset = ["-", of(old), of(low)]
    if how == "rotate":
        most = sketch.pick_number("by", (r for r in (1, 2, 4, 8, 16) if r <= reach))
        moved = ["mod", ["+", offset, of(sketch.number("step", -most, most))], of(count)]
        change = formula(["+", of(low), moved], new)
    else:
        change = formula(["-", ["-", of(end), 1], offset], new)
    indices = [each or sketch.name("index") for each in _across(sketch, first, None)]
    selector = [
        Atom("cell", array.name, (*indices, cell)),
        Atom("value", array.name, (cell, old)),
        Atom("=<", "", (low, old)),
        Atom("<", "", (old, end)),
    ]
    # A window that passed the last value would lose some.
    sketch.atoms.append(formula(["-", of(end), 1], last := sketch.name("last")))
    sketch.add("constant", array.domain, last)
    sketch.atoms += for_each(selector, [change, Atom("set", "", (cell, new))])


def _across(sketch: Sketch, first: Cell, along: int | None) -> list[str | None]:
    """For each axis, the first cell's index if the change keeps to that, or else None."""
    has_choice = len(first.indices) > 1

    def keeps(axis: int) -> bool:
        return sketch.pick(f"extent.{axis}", {"one": has_choice, "all": 1}) == "one"

    return [i if axis != along and keeps(axis) else None for axis, i in enumerate(first.indices)]
