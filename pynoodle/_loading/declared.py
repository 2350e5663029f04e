"""What a neighbourhood that a MiniZinc model declares changes in a search."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._minizinc.neighbourhoods.initially import initial_assignment
from pynoodle._minizinc.neighbourhoods.operators import Neighbourhood
from pynoodle._model.operator import Operator
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._search.budget import SEEDS, Budget
from pynoodle._search.generic_moves import generic_moves, generic_operators
from pynoodle._search.plan import Plan

# For `initially`: what the compiler needs to get going, and what it gets if no clock runs.
_LEAST_SECONDS, _UNTIMED_SECONDS = 1.0, 60.0


def with_declared(instance: Instance, kept: Sequence[int]) -> list[Operator]:
    """The declared operators, and the built-in ones of the arrays that those leave alone."""
    if (neighbourhood := _neighbourhood(instance)) is None:
        return generic_operators(instance, kept)
    built_in = generic_moves(instance)
    declared = [each.operator(instance.model) for each in neighbourhood.declared]
    return declared + [op for op in built_in if op.body[0].target not in neighbourhood.arrays]


def declared_plan(plan: Plan, operators: Sequence[Operator], roles_given: bool) -> Plan:
    """A declaration has no say in a search that uses none of its operators."""
    instance = plan.instance
    if (neighbourhood := _neighbourhood(instance)) is None:
        return plan
    sources = {operator.source.strip() for operator in operators}
    used = [
        c for c in neighbourhood.declared if c.operator(instance.model).source.strip() in sources
    ]
    if neighbourhood.declared and not used:
        return plan
    if used or neighbourhood.declaration.initially:  # only the user's moves may change those arrays
        plan = replace(plan, built_ins=False, presolves=False)
    if not roles_given:
        broken = {name for each in used for name in each.breaks}
        plan = replace(plan, kept=tuple(i for i in plan.kept if instance.types[i] not in broken))
    if neighbourhood.declaration.initially:
        plan = replace(plan, initially=partial(_start, plan, neighbourhood))
    return plan


def _neighbourhood(instance: Instance) -> Neighbourhood | None:
    return instance.imported.neighbourhood if isinstance(instance, ImportedInstance) else None


def _start(plan: Plan, neighbourhood: Neighbourhood, seed: int, budget: Budget) -> list[int] | None:
    instance = plan.instance
    assert isinstance(instance, ImportedInstance)
    half = budget.seconds(0.5)
    seconds = _UNTIMED_SECONDS if half is None else max(half, _LEAST_SECONDS)
    kept = [instance.types[number] for number in plan.kept]
    if (found := initial_assignment(neighbourhood, kept, seed, seconds)) is None:
        cause = f"Gecode did not satisfy initially in {seconds:.1f} s; the start may break it"
        neighbourhood.declaration.initially[0][1].error(cause).warn()
        return None
    values = _core.construct(instance.native, plan.kept, seed % SEEDS)[0]
    decisions = (variable for group in instance.imported.groups for variable in group.variables)
    return [found.get(v, value) for v, value in zip(decisions, values, strict=True)]
