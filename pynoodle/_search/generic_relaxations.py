"""The operators with `relax` that any model has: what to free, by the shapes of its arrays."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pynoodle._model.layout import Block
from pynoodle._model.operator import Atom, Body
from pynoodle._native.instance import Instance

_MOST_ARRAYS, _MOST_INDEX_SETS = 3, 3
_FEWEST_VARIABLES = 6
_RELAX = (Atom("relax", "", ("T",)),)
_GAP = json.dumps(["abs", ["-", ["local", 1], ["local", 2]]])

_Axis = tuple[Block, int]


def generic_relaxations(instance: Instance, blocks: Sequence[Block]) -> dict[str, Body]:
    """`blocks` come in order of importance. Each operator costs tries, so there are only a few."""
    large = [block for block in blocks if block.size >= _FEWEST_VARIABLES]
    bodies: dict[str, Body] = {}
    for block in large[:_MOST_ARRAYS]:
        bodies[f"free_{block.name}"] = (_any(block, "T"), *_RELAX)
        if len(block.domain) > 2 and not block.of_sets:
            first = (_any(block, "A"), Atom("value", block.name, ("A", "From")))
            each = (_any(block, "T"), Atom("value", block.name, ("T", "To")))
            bodies[f"free_{block.name}_of_near_value"] = (*first, _nearest_first(each))
    # Axes that have one range most likely count the same things.
    alike: defaultdict[range, list[_Axis]] = defaultdict(list)
    for block in large:
        for axis, indices in enumerate(instance.declared_indices(block)):
            if len(indices) > 2:
                alike[indices].append((block, axis))
    for axes in list(alike.values())[:_MOST_INDEX_SETS]:
        bodies.update(_along(axes))
    return bodies


def _along(axes: Sequence[_Axis]) -> Iterator[tuple[str, Body]]:
    block, axis = axes[0]
    name = f"{block.name}_index_{axis + 1}" if len(block.indices) > 1 else f"{block.name}_index"
    first = _cell(block, axis, "From", "_")
    if len(axes) > 1 or len(block.indices) > 1:
        yield f"free_same_{name}", (first, Atom("for_each", "", (), (_cells(axes, "From"), _RELAX)))
    yield f"free_near_{name}", (first, _nearest_first(_cells(axes, "To")))


def _any(block: Block, name: str) -> Atom:
    return Atom("variable", block.name, (*(f"_{name}{i}" for i in range(len(block.indices))), name))


def _cell(block: Block, axis: int, index: str, name: str) -> Atom:
    others = (f"_{name}_{block.name}_{axis}_{i}" for i in range(len(block.indices)))
    indices = (index if i == axis else other for i, other in enumerate(others))
    return Atom("cell", block.name, (*indices, name))


def _cells(axes: Sequence[_Axis], index: str) -> Body:
    branches = tuple((_cell(block, axis, index, "T"),) for block, axis in axes)
    return branches[0] if len(branches) == 1 else (Atom("or", "", (), branches),)


def _nearest_first(selector: Body) -> Atom:
    keyed = (*selector, Atom("is", _GAP, ("Gap", "To", "From")))
    return Atom("for_each", "", (), ((Atom("ascending", "", ("Gap",), (keyed,)),), _RELAX))
