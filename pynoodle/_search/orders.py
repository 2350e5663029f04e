"""The orders in an instance: routes, permutations, and the tasks on its resources."""

from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

from pynoodle._model.operator import ON_ORDERS, ORDER_EDITS, WITH_EXPRESSION, Atom, Body, all_atoms
from pynoodle._native import _core
from pynoodle._native.instance import Instance, order_number

# Unless an expression names a variable, these do not mind whether variables have followed an edit.
_BLIND = (
    *("or", "for_each", "ascending", "constant", "between", "window", "nearest"),
    *("variable", "cell", "constraint", "is", "holds"),
    *("=", "\\=", "<", "=<", "+", "-", "*"),
)
_READERS = ("value", "critical", "most_conflicting", "is_satisfied", "is_violated")


class Pricing(IntEnum):
    """How an order prices its edits; mirrors native/orders/order.hpp."""

    ROUTES = 0  # by summaries along each list
    LADDER = 1  # by heads and tails over the positions of a permutation
    GRAPH = 2  # by longest paths over unary resources
    SERIAL = 3  # by scheduling the tasks one by one


class Order(NamedTuple):
    name: str
    pricing: Pricing
    elements: int
    lists: int
    types: list[int]
    decided: int  # how many decisions it stands for
    is_promising: bool
    has_estimates: bool
    has_choices: bool
    has_residual: bool
    has_residual_objective: bool
    has_windows: bool
    has_setups: bool

    @property
    def is_schedule(self) -> bool:
        return self.pricing >= Pricing.GRAPH


def order_named(instance: Instance, searched: _core.Instance, name: str) -> Order | None:
    """`searched` is the instance as presolve leaves it."""
    with instance.blamed():
        facts = searched.order(order_number(instance.model, name))
    return Order(name, Pricing(facts[0]), *facts[1:]) if facts else None


def orders_of(instance: Instance, searched: _core.Instance) -> list[Order]:
    """Those that are worth searching. All the resources make one schedule."""
    arrays = [block.name for block in instance.blocks]
    found = [order_named(instance, searched, name) for name in arrays]
    types = (name for name in instance.types if name not in arrays)
    if not any(order and order.is_promising and order.pricing == Pricing.ROUTES for order in found):
        found.append(next(filter(None, (order_named(instance, searched, t) for t in types)), None))
    lists = {block.name for block in instance.blocks if block.of_lists}
    return [order for order in found if order and (order.is_promising or order.name in lists)]


def has_its_orders(instance: Instance, searched: _core.Instance, body: Body) -> bool:
    """Whether an order is found under each name that the body gives one; data can hide it."""
    names = {atom.target for atom in all_atoms(body) if atom.kind in ON_ORDERS}
    return all(order_named(instance, searched, name) for name in names)


def reach_the_best(orders: Collection[Order], searched: _core.Instance) -> bool:
    """Whether they stand for every decision, and the earliest times are as good as any."""
    is_regular = not any(order.is_schedule and order.has_residual_objective for order in orders)
    return is_regular and sum(order.decided for order in orders) >= sum(searched.free_counts())


def edited_order(body: Body) -> str | None:
    """The order that a body can run on alone: it edits only that, and then reads no variable."""
    atoms = list(all_atoms(body))
    names = {atom.target for atom in atoms if atom.kind in ON_ORDERS}
    fits = all(atom.kind in (*ON_ORDERS, *_BLIND, *_READERS) for atom in atoms)
    if len(names) != 1 or not fits or not any(atom.kind in ORDER_EDITS for atom in atoms):
        return None
    return None if _reads_after_edit(body, False) else names.pop()


def _edits(atom: Atom) -> bool:
    return atom.kind in ORDER_EDITS and atom.kind != "relax_element"


def _reads_variable(atom: Atom) -> bool:
    if atom.kind in WITH_EXPRESSION:
        return '"variable"' in atom.target
    return atom.kind in _READERS or atom.kind.startswith("critical")


def _reads_after_edit(body: Body, edited: bool) -> bool:
    for atom in body:
        inner = list(all_atoms((atom,)))
        if atom.kind == "or":
            reads = any(_reads_after_edit(branch, edited) for branch in atom.bodies)
        else:
            # A loop's later rounds come after the edits of its first.
            rounds = atom.bodies[-1] if atom.kind == "for_each" else ()
            reads = edited and any(map(_reads_variable, inner))
            reads |= any(map(_edits, inner)) and any(map(_reads_variable, all_atoms(rounds)))
        if reads:
            return True
        edited |= any(map(_edits, inner))
    return False
