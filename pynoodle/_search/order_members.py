"""The members that run operators on an order itself, where it prices their edits."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pynoodle._model.operator import Operator, all_atoms, relaxes
from pynoodle._native.instance import order_number
from pynoodle._search.circuit import circuit_of
from pynoodle._search.member import Member
from pynoodle._search.orders import Order, Pricing, edited_order, order_named
from pynoodle._search.plan import Plan

_STRATEGIES = ("auto", "native", "operators-only", "large-neighbourhood")
# Temperatures are in typical rises, and a cooling's length is in moves for each pair of elements.
_COOLINGS = {
    Pricing.ROUTES: {"hot": 1.5, "warm": 0.1, "cold": 0.02, "length": 70.0},
    Pricing.LADDER: {"hot": 1.0, "warm": 0.3, "cold": 0.08, "length": 1000.0},
    Pricing.GRAPH: {"hot": 0.3, "warm": 0.15, "cold": 0.01, "length": 1000.0},
    Pricing.SERIAL: {"hot": 0.3, "warm": 0.15, "cold": 0.1, "length": 1000.0},
}
_TABU = {"tenure": 0.1, "patience": 9000.0}
_HEAT_OF_JOBS = (1, 0.4, 2)


class OnOrders(NamedTuple):
    members: list[Member]
    others: tuple[Operator, ...]  # the operators that need the variables
    orders: list[Order]


def on_orders(plan: Plan, job: int) -> OnOrders:
    groups: defaultdict[int, list[Operator]] = defaultdict(list)
    orders: dict[int, Order] = {}
    others, blocks = [], plan.instance.blocks
    mixed_lists = {block.name for block in blocks if block.of_lists and len(blocks) > 1}
    for operator in plan.operators:
        name = edited_order(operator.body) if plan.strategy in _STRATEGIES else None
        order = order_named(plan.instance, plan.presolved, name) if name else None
        if order and (plan.strategy != "large-neighbourhood" or relaxes(operator.body)):
            # Any of a schedule's types names it.
            key = max(-1, order_number(plan.instance.model, order.name))
            orders.setdefault(key, order)
            groups[key].append(operator)
            # Other variables may have to change with a list, which only the other members can do.
            if order.has_residual and order.name in mixed_lists and not relaxes(operator.body):
                others.append(operator)
        else:
            others.append(operator)
    if not orders:
        return OnOrders([], plan.operators, [])
    members = [m for key in orders for m in _members(plan, orders[key], groups[key], job)]
    return OnOrders(members, tuple(others), list(orders.values()))


def with_followers(plan: Plan, members: list[Member]) -> list[Member]:
    """Where moves change only a circuit, the times and loads that are linked along it follow."""
    circuit = circuit_of(plan.instance)
    if circuit is None or sum(plan.presolved.free_counts()) <= circuit.block.size:
        return members
    name = circuit.block.name
    order = order_named(plan.instance, plan.presolved, name)
    if order is None or order.decided <= circuit.block.size:
        return members
    others = {block.name for block in plan.instance.blocks} - {name}

    def is_on_circuit(member: Member) -> bool:
        atoms = [atom for each in member.operators for atom in all_atoms(each.body)]
        is_written = bool(atoms) and member.neighbourhood == "operators"
        return bool(member.patterns) or (is_written and not others & {a.target for a in atoms})

    follows = {"follows": float(order_number(plan.instance.model, name))}
    return [replace(m, options=m.options | follows) if is_on_circuit(m) else m for m in members]


def _members(plan: Plan, order: Order, operators: list[Operator], job: int) -> Iterator[Member]:
    named = {"order": float(order_number(plan.instance.model, order.name))}
    small = tuple(operator for operator in operators if not relaxes(operator.body))
    has_tabu = order.pricing == Pricing.GRAPH and order.has_estimates and bool(small)
    if has_tabu:
        yield Member("tabu on the order", "order-tabu", "order-moves", small, options=_TABU | named)
    if not has_tabu or len(small) < len(operators):
        cooling = dict(_COOLINGS[order.pricing])
        # Small moves get more of the effort where a refill must ask the residual about each place.
        is_clumsy = order.pricing == Pricing.ROUTES and order.has_residual_objective
        cooling["small"] = (0.7 if order.lists == 1 else 0.3) if is_clumsy else 0.2
        cooling["hot"] *= _HEAT_OF_JOBS[job % len(_HEAT_OF_JOBS)]
        yield Member(
            "annealing on the order",
            "order-annealing",
            "order-moves",
            tuple(operators),
            share=0.15 if has_tabu and not order.has_setups else 1,
            options=cooling | named,
        )
