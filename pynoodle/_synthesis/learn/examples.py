"""A move that each operator makes on the user's own data, for its picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pynoodle._model.operator import Body, Operator, relaxes
from pynoodle._model.results import Scene
from pynoodle._native.instance import Stop
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import run_task, task_of
from pynoodle._synthesis.learn.allowance import Allowance, Length, Task
from pynoodle._synthesis.learn.cases import Case
from pynoodle._synthesis.learn.probes import probing_member

Changes = list[tuple[int, int]]

_SAMPLES, _STEPS, _LONGEST = 40, 2_000_000, 0.3
_SHARE_OF_THE_ALLOWANCE = 1 / 800


def scene_of(case: Case) -> Scene:
    """Early enough that moves still gain, and a solution if there is one."""
    states = case.runs[0].states
    solutions = [values for violation, _, values in states if not violation]
    return Scene(
        case.plan.instance.name, solutions[len(solutions) // 3] if solutions else states[-1][2]
    )


def examples_of(
    operators: Sequence[Operator], case: Case, allowance: Allowance
) -> dict[str, Changes]:
    length = allowance.length(min(_LONGEST, _SHARE_OF_THE_ALLOWANCE * allowance.total))
    start = scene_of(case).values
    tasks = [
        Task(f"example {each.body} {length}", example, (case.plan, each.body, start, length))
        for each in operators
    ]
    found = zip(operators, allowance.run(tasks), strict=True)
    return {each.name: [(place, value) for place, value in changes] for each, changes in found}


def example(
    plan: Plan, body: Body, start: list[int], length: Length, stop: Stop
) -> tuple[float, Any]:
    """The best of a few random moves; or of a large move, the first repair that gains."""
    instance, budget = plan.instance, length.budget(stop)
    if relaxes(body):
        aiming = replace(plan, target=instance.model.sign * (plan.standing(start)[1] - 1))
        task = task_of(aiming, [probing_member(plan, body)], start, 0, budget)
        end = run_task(instance, plan.presolved, task, budget).values
    else:
        drawn = instance.cursor(body, start, _STEPS).sample(_SAMPLES, 0)
        end = min(drawn, key=plan.standing, default=start)
    changes = [
        [place, new] for place, (old, new) in enumerate(zip(start, end, strict=True)) if old != new
    ]
    return length.used(budget), changes
