"""Where a search begins: a configuration that satisfies some types, from the model's structure."""

import itertools
import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from pynoodle._model.errors import InfeasibleError
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND, SEEDS, Budget
from pynoodle._search.circuit import circuit_of
from pynoodle._search.order_members import on_orders
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import repair

_FIRST_EFFORT = EFFORT_PER_SECOND // 100
_BRIEF_EFFORT = EFFORT_PER_SECOND // 2
_GREEDY_EFFORT = 3 * EFFORT_PER_SECOND
# Where no clock or effort limit would end a search for something that may not exist.
_MOST_EFFORT = 30 * EFFORT_PER_SECOND


class Start(NamedTuple):
    """`method` is the name that its credit goes under."""

    values: list[int]
    method: str


def start_of(plan: Plan, seed: int, budget: Budget) -> Start:
    instance, seed = plan.instance, seed % SEEDS
    if plan.initially and (values := plan.initially(seed, budget)):
        return Start(values, "declared start")
    orders = on_orders(plan, 0).orders
    if all(order.lists == 1 for order in orders) and (values := _greedy_tour(plan, seed)):
        return Start(values, "greedy tour")
    if orders:
        return Start(_core.construct(instance.native, plan.kept, seed)[0], "constructed start")
    is_min_max = plan.uses_built_ins and plan.min_max_variables is not None
    if is_min_max and (values := _least_values(instance, seed, budget)):
        return Start(values, "greedy start")
    low = bool(plan.min_max_variables)
    # The portfolio has stronger ways to satisfy what is left.
    most = _BRIEF_EFFORT if plan.is_portfolio else None
    return Start(find_start(instance, plan.kept, seed, budget, low, most), "constructed start")


def find_start(
    instance: Instance,
    types: Sequence[int],
    seed: int,
    budget: Budget,
    low: bool = False,
    most_effort: int | None = None,
) -> list[int]:
    """The nearest that it comes within the budget. `low` prefers small values.

    What structure cannot build, backtracking and repair try in turns, with growing budgets.
    Raises InfeasibleError once backtracking has shown that there is no such configuration.
    """
    seeds = random.Random(seed)
    endless = budget.deadline is None and budget.effort is None
    most = most_effort or (_MOST_EFFORT if endless else math.inf)
    best, built = _core.construct(instance.native, types, seeds.getrandbits(64))
    least = 0 if len(built) == len(types) else instance.violation(best, types)
    for attempt in itertools.count():
        effort = int((_FIRST_EFFORT + 1000 * instance.size) * 1.3**attempt)
        if least == 0 or budget.exhausted or budget.spent > most:
            break
        for look_ahead in (False, True):
            greedy = low and attempt == 0 and not look_ahead
            with instance.blamed():
                found, complete = _core.backtrack(
                    instance.native,
                    types,
                    seeds.getrandbits(64),
                    budget.attempt(
                        most_effort or _MOST_EFFORT if greedy else effort * (4 if look_ahead else 1)
                    ),
                    failures=0 if greedy else int(200 * 1.3**attempt),
                    look_ahead=look_ahead,
                    ascending=greedy,
                )
            if found:
                return found[0]
            if complete:
                names = ", ".join(instance.types[number] for number in types)
                raise InfeasibleError(f"{instance.name}: no configuration satisfies {names}")
            budget.spent += effort
        fresh = _core.construct(instance.native, types, seeds.getrandbits(64))[0]
        kept = built if attempt % 2 == 0 else []
        repaired = repair(instance, fresh, types, kept, seeds.getrandbits(64), budget, 4 * effort)
        if repaired.violation < least:
            best, least = repaired.values, repaired.violation
    return best


def _greedy_tour(plan: Plan, seed: int) -> list[int] | None:
    instance, circuit = plan.instance, circuit_of(plan.instance)
    if circuit is None or circuit.problem is None:
        return None
    values = _core.construct(instance.native, plan.kept, seed)[0]
    block = circuit.block
    values[block.first : block.first + block.size] = circuit.values(circuit.problem.greedy(seed))
    others = [number for number in plan.kept if number not in circuit.priced_types]
    return None if others and instance.violation(values, others) else values


def _least_values(instance: Instance, seed: int, budget: Budget) -> list[int] | None:
    """Each variable in turn takes its least value that fits, as in building a schedule."""
    types, limits = range(len(instance.types)), budget.attempt(_GREEDY_EFFORT, share=0.1)
    with instance.blamed():
        found, _ = _core.backtrack(instance.native, types, seed, limits, failures=0, ascending=True)
    return found[0] if found else None


def all_solutions(instance: Instance, wanted: int, budget: Budget) -> tuple[list[list[int]], bool]:
    """What backtracking lists in half the budget, and whether the model has no others."""
    limits = _core.BudgetLimits(budget.seconds(0.5), None, None, None)
    with instance.blamed():
        found, complete = _core.backtrack(
            instance.native, range(len(instance.types)), 0, limits, wanted, look_ahead=True
        )
    return found, complete and instance.exact
