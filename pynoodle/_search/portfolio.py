"""Hands a portfolio to the native core."""

from collections.abc import Callable, Collection, Sequence

from pynoodle._model.layout import Values
from pynoodle._native import _core
from pynoodle._native.instance import Instance, compiled
from pynoodle._search.budget import SEEDS, Budget
from pynoodle._search.circuit import circuit_of
from pynoodle._search.cp_sat import solver_until
from pynoodle._search.member import Member
from pynoodle._search.members import members_of, repairing
from pynoodle._search.plan import Plan


def improve(
    plan: Plan,
    start: Values,
    seed: int,
    budget: Budget,
    *,
    warm: bool = False,
    found: Callable[[Values], None] | None = None,
    exchange: _core.Exchange | None = None,
    job: int = 0,
) -> _core.SearchResult:
    """One search, on this thread. `found` hears of better feasible configurations."""
    task = task_of(plan, members_of(plan, warm, job), start, seed, budget, found)
    return run_task(plan.instance, plan.presolved, task, budget, exchange, job)


def task_of(
    plan: Plan,
    members: Sequence[Member],
    start: Values,
    seed: int,
    budget: Budget,
    found: Callable[[Values], None] | None = None,
    keeps_milestones: bool = False,
) -> _core.Task:
    instance = plan.instance
    circuit = circuit_of(instance) if any(member.patterns for member in members) else None
    kept = {*plan.kept, *(circuit.tour_types if circuit else ())}
    return _core.Task(
        [_native(instance, member) for member in members],
        _roles(instance, kept, range(len(instance.types))),
        start,
        seed % SEEDS,
        budget.limits(),
        check=plan.check,
        target=plan.target,
        circuit=circuit.priced() if circuit else None,
        found=found,
        solver=None if plan.strategy == "native" else solver_until(budget.stop),
        branching=[_core.Branching(*each) for each in instance.branching],
        keeps_milestones=keeps_milestones,
    )


def repair(
    instance: Instance,
    values: Values,
    types: Sequence[int],
    kept: Sequence[int],
    seed: int,
    budget: Budget,
    effort: int,
) -> _core.SearchResult:
    """Tabu search with set and swap to satisfy `types`. The objective plays no part."""
    member = _native(instance, repairing("repair", "tabu", instance))
    roles, limits = _roles(instance, kept, types), budget.attempt(effort)
    task = _core.Task([member], roles, values, seed, limits, optimise=False)
    return run_task(instance, instance.native, task, budget)


def run_task(
    instance: Instance,
    searched: _core.Instance,
    task: _core.Task,
    budget: Budget,
    exchange: _core.Exchange | None = None,
    job: int = 0,
) -> _core.SearchResult:
    with instance.blamed():
        result = _core.search(searched, task, exchange, job)
    budget.moves += result.moves
    budget.spent += result.effort
    return result


def _roles(instance: Instance, kept: Collection[int], counted: Collection[int]) -> list[_core.Role]:
    role = _core.Role
    return [
        role.KEPT if number in kept else role.PENALISED if number in counted else role.IGNORED
        for number in range(len(instance.types))
    ]


def _native(instance: Instance, member: Member) -> _core.Member:
    return _core.Member(
        member.component,
        member.strategy,
        member.neighbourhood,
        [(each.name, compiled(instance.model, each.body)) for each in member.operators],
        [(name, _core.Pattern(*pattern)) for name, pattern in member.patterns],
        member.weighted_share,
        member.share_while_seeking,
        member.options,
        [each.weight for each in member.operators],
    )
