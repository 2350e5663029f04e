"""What the grammar knows of a model: its arrays, tables and orders, and which indices are alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pynoodle._model.model import places_name
from pynoodle._native.instance import Instance
from pynoodle._search.orders import Order, orders_of, reach_the_best
from pynoodle._search.plan import Plan

_FEWEST_TO_OVERLOOK_AN_END = 8


@dataclass(frozen=True)
class Kind:
    """What an index or a value counts, such as days. It is known by its range in each instance."""

    ranges: tuple[range, ...]

    @property
    def size(self) -> int:
        return max(each.stop - each.start for each in self.ranges)

    @property
    def low(self) -> int | None:
        """None if it depends on the data."""
        lows = {each.start for each in self.ranges}
        return lows.pop() if len(lows) == 1 else None

    def fits(self, other: "Kind") -> bool:
        """One may have a member more at either end, as for a depot or for nothing."""
        pairs = zip(self.ranges, other.ranges, strict=True)
        gaps = {(a.start - b.start, a.stop - b.stop) for a, b in pairs}
        if len(gaps) > 1 or min(self.size, other.size) < 2:
            return False
        before, after = gaps.pop()
        if after:
            return not before and abs(after) == 1 and self.size >= _FEWEST_TO_OVERLOOK_AN_END
        return not before or (abs(before) == 1 and min(self.size, other.size) > 2)


class Variables(NamedTuple):
    """An array of decisions. `free` counts those that presolve leaves."""

    name: str
    axes: tuple[Kind, ...]
    values: Kind
    domain: str
    free: int
    of_sets: bool
    is_auxiliary: bool


class Table(NamedTuple):
    """`form` is "parameter" for data, and "variable" for derived values."""

    name: str
    axes: tuple[Kind, ...]
    form: str


class Lists(NamedTuple):
    """An order. Its `elements` have no kind if they are only numbered, as tasks are."""

    order: Order
    elements: Kind | None


@dataclass(frozen=True)
class Shapes:
    """`arrays` is empty where the orders decide everything."""

    arrays: tuple[Variables, ...]
    tables: tuple[Table, ...]
    orders: tuple[Lists, ...]
    types: tuple[str, ...]
    times: tuple[Variables, ...] = ()  # the arrays that a schedule may decide


def shapes_of(plans: Sequence[Plan]) -> Shapes:
    """What all the instances have, so that an operator serves them all."""
    instances, first = [plan.instance for plan in plans], plans[0]
    found = [orders_of(plan.instance, plan.presolved) for plan in plans]
    orders = [o for o in found[0] if all(o.name in [p.name for p in each] for each in found)]
    is_whole = bool(orders) and reach_the_best(orders, first.presolved)
    is_whole &= not any(order.has_residual for order in orders)
    arrays = tuple(_arrays(plans))
    return Shapes(
        () if is_whole else arrays,
        tuple(_tables(instances)),
        tuple(Lists(order, _elements(instances, order)) for order in orders),
        tuple(name for n, name in enumerate(first.instance.types) if _has_arcs(first.instance, n)),
        arrays,
    )


def _arrays(plans: Sequence[Plan]) -> Iterator[Variables]:
    instances = [plan.instance for plan in plans]
    counts = [plan.presolved.free_counts() for plan in plans]
    for number, array in enumerate(instances[0].model.decisions):
        blocks = [instance.blocks[number] for instance in instances]
        free = min(each[number] for each in counts)
        if array.of_lists or not free:
            continue
        indices = (i.declared_indices(block) for i, block in zip(instances, blocks, strict=True))
        yield Variables(
            array.name,
            tuple(map(Kind, zip(*indices, strict=True))),
            Kind(tuple(block.domain for block in blocks)),
            str(array.domain),
            free,
            array.of_sets,
            array.name in instances[0].auxiliary,
        )


def _tables(instances: Sequence[Instance]) -> Iterator[Table]:
    each = [dict(_readable(instance)) for instance in instances]
    for (name, form), indices in each[0].items():
        if 1 <= len(indices) <= 3 and all((name, form) in tables for tables in each):
            ranges = zip(*(tables[name, form] for tables in each), strict=True)
            yield Table(name, tuple(map(Kind, ranges)), form)


def _readable(instance: Instance) -> Iterator[tuple[tuple[str, str], list[range]]]:
    """The user's own tables that are not the same throughout, and derived arrays."""
    model = instance.model
    hidden = instance.unnamed | {places_name(block.name) for block in instance.blocks}
    for table in model.parameters:
        cells = instance.data.get(table.name)
        is_flat = isinstance(cells, np.ndarray) and (not cells.size or cells.min() == cells.max())
        if table.name not in hidden and not is_flat:
            yield (table.name, "parameter"), [instance.domains[i] for i in table.indices]
    for array in model.arrays:
        if array.definition is not None and array.name not in hidden and "." not in array.name:
            yield (array.name, "variable"), [instance.domains[i] for i in array.indices]


def _elements(instances: Sequence[Instance], order: Order) -> Kind | None:
    if order.is_schedule:
        return None
    return Kind(tuple(b.domain for i in instances for b in i.blocks if b.name == order.name))


def _has_arcs(instance: Instance, number: int) -> bool:
    constraint = instance.model.constraints[number]
    return bool(constraint.arrays) and constraint.body != ["all", []]
