"""What one operator gains, alone and for a fixed effort, from a state of a real search."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from pynoodle._model.errors import InputError
from pynoodle._model.operator import Body, Operator, relaxes
from pynoodle._native import _core
from pynoodle._native.instance import Stop, order_number
from pynoodle._search.budget import Budget
from pynoodle._search.member import Member
from pynoodle._search.order_members import with_followers
from pynoodle._search.orders import edited_order
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import run_task, task_of
from pynoodle._search.start import start_of
from pynoodle._synthesis.learn.allowance import Allowance, Length, Task
from pynoodle._synthesis.learn.cases import Case
from pynoodle._synthesis.learn.runs import Run, curve_of

# Gains come easily early on, and tell most where the search is stuck.
_STRESS = {"early": 0.5, "middle": 1, "late": 1.3, "stuck": 1.6}
_TURNS = ("late", "early", "middle", "stuck", "middle", "late", "stuck")


class Probe(NamedTuple):
    case: Case
    start: list[int]
    seed: int
    stress: float
    freed: float = 0  # the size that large moves begin at
    is_stuck: bool = False


def probe_on(runs: Sequence[tuple[Case, Run]], number: int, seed: int) -> Probe:
    """The probes take the runs, and the phases of a run, in turn."""
    (case, run), phase = runs[number % len(runs)], _TURNS[number % len(_TURNS)]
    states = [state for state in run.states if not state[0]]
    if not states or not case.plan.instance.model.objective:
        states = [state for state in run.states if state[0]] or run.states
    last = len(states) - 1
    at = {"early": last // 4, "middle": last // 2, "late": max(0, last - 1), "stuck": last}[phase]
    at = last if phase == "late" and case.settles_in < math.inf else at
    return Probe(case, states[at][2], seed, _STRESS[phase], run.freed, at == last)


def fresh_probes(probes: Sequence[Probe], allowance: Allowance) -> list[Probe]:
    """From starts that no search has touched, where any sound move gains."""
    tasks = [
        Task(f"start {p.case.number} {p.seed}", _start, (p.case.plan, p.seed, allowance.length(1)))
        for p in probes
    ]
    ends = zip(probes, allowance.run(tasks), strict=True)
    return [Probe(probe.case, start, probe.seed + 1, 1) for probe, start in ends]


def _start(plan: Plan, seed: int, length: Length, stop: Stop) -> tuple[float, Any]:
    budget = length.budget(stop)
    values = start_of(plan, seed, budget).values
    return length.used(budget), values


def gains(
    plan: Plan,
    bodies: Sequence[Body],
    start: list[int],
    seed: int,
    freed: float,
    length: Length,
    stop: Stop,
) -> tuple[float, Any]:
    """By a descent that also takes level moves. A gain counts for more the sooner it comes."""
    violation, objective = plan.standing(start)
    found, seconds = [], 0.0
    for body in bodies:
        budget = length.budget(stop)
        try:
            result = _descend(plan, [body], start, seed, budget, freed)
        except (InputError, ValueError):  # the engine refuses it on this instance
            found.append(0.0)
            continue
        seconds += length.used(budget)
        if violation:
            found.append(float(violation - result.violation))
            continue
        curve = curve_of(plan, result, length)
        falls = (
            (at, before - after) for (_, before), (at, after) in pairwise([(0, objective), *curve])
        )
        found.append(sum(fall * (1 - min(1, at / length.seconds) / 2) for at, fall in falls))
    return seconds, found


def descended(
    probes: Sequence[Probe], operators: Sequence[Operator], allowance: Allowance, seconds: float
) -> list[Probe]:
    """From where these operators, all of one family, have led each."""
    bodies, length = [each.body for each in operators], allowance.length(seconds)
    tasks = [
        Task(
            f"descent {p.seed} {length} {bodies}", _descent, (p.case.plan, bodies, *p[1:3], length)
        )
        for p in probes
    ]
    ends = zip(probes, allowance.run(tasks), strict=True)
    return [probe._replace(start=end, seed=probe.seed + 1) for probe, end in ends]


def _descent(
    plan: Plan, bodies: Sequence[Body], start: list[int], seed: int, length: Length, stop: Stop
) -> tuple[float, Any]:
    budget = length.budget(stop)
    end = _descend(plan, bodies, start, seed, budget).values
    return length.used(budget), end


def _descend(
    plan: Plan,
    bodies: Sequence[Body],
    start: list[int],
    seed: int,
    budget: Budget,
    freed: float = 0,
) -> _core.SearchResult:
    member = probing_member(plan, *bodies)
    member = replace(member, options=member.options | {"size": freed})
    task = task_of(plan, with_followers(plan, [member]), start, seed, budget)
    return run_task(plan.instance, plan.presolved, task, budget)


def probing_member(plan: Plan, body: Body, *others: Body) -> Member:
    """Other bodies join in only if they can run in the same way."""
    name, alike = edited_order(body), (o for o in others if edited_order(o) == edited_order(body))
    operators = tuple(Operator(str(n), each, "") for n, each in enumerate((body, *alike)))
    if name:
        options = {"order": float(order_number(plan.instance.model, name)), "keeps_start": 1}
        return Member("probe", "level-descent", "order-moves", operators, options=options)
    kind = "large-moves" if relaxes(body) else "operators"
    return Member("probe", "level-descent", kind, operators)
