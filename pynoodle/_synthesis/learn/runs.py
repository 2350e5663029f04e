"""A whole search as a task, and what is learnt from one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pynoodle._model.layout import Values
from pynoodle._native import _core
from pynoodle._native.instance import Stop
from pynoodle._search.budget import EFFORT_PER_SECOND
from pynoodle._search.credit import credit_of
from pynoodle._search.members import members_of
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import run_task, task_of
from pynoodle._search.start import start_of
from pynoodle._synthesis.learn.allowance import Length

_SPANS = 60  # of a run, in each of which its curve keeps one point
_EARLIER_MOMENTS = (0.25, 0.5, 0.75)
_STRESS_ON_THE_END = 0.7


class Run(NamedTuple):
    """Objectives are signed so that less is better. `curve` has the seconds of each solution.

    `earned` and `efforts` hold each operator's shares of the improvement and the effort, and
    `states` the best configurations on the way, with their violations and objectives. `freed` is
    the usual size of a large move.
    """

    violation: int
    objective: int
    seconds: float
    settled_at: float
    curve: list[tuple[float, int]]
    earned: dict[str, float]
    efforts: dict[str, float]
    states: list[tuple[int, int, list[int]]]
    freed: float
    is_optimal: bool

    def objective_at(self, seconds: float) -> int | None:
        return min((value for at, value in self.curve if at <= seconds), default=None)


def solved(
    plan: Plan, start: Values | None, seed: int, length: Length, keeps_states: bool, stop: Stop
) -> tuple[float, Any]:
    """As `noodle solve` does it, on one thread."""
    budget = length.budget(stop)
    start = start or start_of(plan, seed, budget).values
    before = length.used(budget)
    task = task_of(plan, members_of(plan), start, seed, budget, keeps_milestones=keeps_states)
    result = run_task(plan.instance, plan.presolved, task, budget)
    curve = [(round(before + at, 5), value) for at, value in curve_of(plan, result, length)]
    last_of_spans = {int(_SPANS * point[0] / length.seconds): point for point in curve[1:]}
    curve = [*curve[:1], *last_of_spans.values()]
    every = [*(values for _, _, values in result.milestones), result.values] * keeps_states
    by_standing = {plan.standing(values): values for values in every}
    states = [(*standing, values) for standing, values in by_standing.items()]
    settled_at = curve[-1][0] if curve else length.seconds
    run = Run(
        *plan.standing(result.values),
        length.seconds,
        settled_at,
        curve,
        *_shares(result),
        states,
        round(result.freed, 1),
        result.optimal,
    )
    return length.used(budget), list(run)


def curve_of(plan: Plan, result: _core.SearchResult, length: Length) -> list[tuple[float, int]]:
    sign = plan.instance.model.sign
    return [
        (seconds if length.is_timed else effort / EFFORT_PER_SECOND, sign * objective)
        for (seconds, objective), effort in zip(result.trace, result.trace_efforts, strict=True)
    ]


def _shares(result: _core.SearchResult) -> tuple[dict[str, float], dict[str, float]]:
    """By operator, over all the components that ran it. The start has no part in it."""
    earned, efforts = defaultdict[str, float](float), defaultdict[str, float](float)
    for row in credit_of("", result, [result]):
        if row["component"]:
            earned[row["operator"] or ""] += row["improvement"]
            efforts[row["operator"] or ""] += row["effort"]
    return {name: share for name, share in earned.items() if share}, dict(efforts)


def mean_shares(rows: Sequence[Mapping[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: sum(row.get(name, 0) for row in rows) / len(rows) for name in names}


def standings(runs: Sequence[Run], seconds: float) -> list[tuple[float, ...]]:
    """To compare runs of one length. The end counts most; the way there steadies the verdict."""
    worst = max((run.curve[0][1] for run in runs if run.curve), default=0)

    def standing(run: Run) -> tuple[float, ...]:
        earlier = (run.objective_at(moment * seconds) for moment in _EARLIER_MOMENTS)
        lag = sum((worst if each is None else each) - run.objective for each in earlier)
        blend = run.objective + (1 - _STRESS_ON_THE_END) * lag / len(_EARLIER_MOMENTS)
        return (run.violation, 0, 0) if run.violation else (0, blend, run.settled_at)

    return list(map(standing, runs))
