"""Solving one instance: jobs side by side, and a final answer evaluated from scratch."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import NamedTuple, get_args

from pynoodle._model.errors import InfeasibleError
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.layout import Values
from pynoodle._model.operator import relaxes
from pynoodle._model.progress import Progress, Watcher
from pynoodle._model.strategies import Directed
from pynoodle._native import _core
from pynoodle._native.instance import Instance, Stop
from pynoodle._search.budget import SEEDS, Budget
from pynoodle._search.circuit import path_text
from pynoodle._search.credit import Credit, credit_of
from pynoodle._search.members import members_of
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve
from pynoodle._search.start import Start, start_of
from pynoodle._search.tiny import listed_optimum

DEFAULT_SECONDS = 10.0
# However slow the loading was, the search gets this much of a time limit.
_LEAST_SECONDS = 0.2


@dataclass(frozen=True)
class StoppingRule:
    """`began`, on `time.monotonic`'s clock, is when the seconds started to count."""

    seconds: float | None
    iterations: int | None
    began: float

    def budget(self, stop: Stop, report: Callable[[int, int], None] | None = None) -> Budget:
        deadline = None
        if self.seconds is not None:
            least = time.monotonic() + min(self.seconds, _LEAST_SECONDS)
            deadline = max(self.began + self.seconds, least)
        return Budget(deadline, None, self.iterations, stop, report, self.began)


@dataclass(frozen=True)
class Answer:
    values: list[int]
    evaluation: Evaluation
    initial_objective: int
    moves: int
    trace: list[tuple[float, int]]
    strategy: str
    paths: dict[str, str]
    interrupted: bool = False
    proven_infeasible: bool = False
    credit: list[Credit] = field(default_factory=list)
    proven_optimal: bool = False


class _Job(NamedTuple):
    start: Start
    result: _core.SearchResult
    evaluation: Evaluation
    began: float  # its search, in seconds of the whole
    moves: int


def solve(
    plan: Plan,
    rule: StoppingRule,
    seed: int,
    jobs: int,
    start: Values | None,
    watcher: Watcher | None,
    found: Callable[[Values], None] | None = None,
) -> Answer:
    """The jobs differ in kind, and share their best. Ctrl-C ends them, and gives the best so far.

    `found` hears of starts and of better feasible configurations, on the jobs' threads.
    """
    instance, stop, liftings = plan.instance, Stop(), plan.liftings()
    optimum = (
        listed_optimum(instance) if plan.strategy == "auto" and rule.iterations is None else None
    )
    if optimum is not None and (
        plan.target is None or instance.model.sign * (plan.target - optimum) < 0
    ):
        plan = replace(plan, target=optimum)
    latest: dict[int, tuple[int, int]] = {}
    _ = plan.presolved  # once, for all the jobs
    exchange = _core.Exchange(jobs, rule.iterations is not None)

    def search(job: int) -> _Job:
        budget = rule.budget(stop, lambda *best: latest.__setitem__(job, best))
        own_seed = (seed + job * 0x9E3779B97F4A7C15) % SEEDS
        try:
            first = Start(list(start), "given start") if start else start_of(plan, own_seed, budget)
            if found:
                found(first.values)
            began, warm, shared = budget.elapsed(), bool(start), exchange if jobs > 1 else None
            result = improve(
                plan,
                first.values,
                own_seed,
                budget,
                warm=warm,
                found=found,
                exchange=shared,
                job=job,
            )
        except BaseException:
            stop.set()
            raise
        finally:
            exchange.leave(job)
        evaluation = instance.evaluate(result.values)
        if rule.iterations is None and (
            result.ruled_out or result.optimal or _ends_all(plan, evaluation)
        ):
            stop.set()
        return _Job(first, result, evaluation, began, budget.moves)

    interrupted = False
    with ThreadPoolExecutor(jobs) as pool:
        runs = [pool.submit(search, job) for job in range(jobs)]
        try:
            while wait(runs, timeout=0.2).not_done:
                if watcher:
                    watcher(_progress(plan, rule, list(latest.values())))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            stop.set()
    pairs = zip(plan.operators, liftings, strict=True)
    paths = {
        operator.name: "large move" if relaxes(operator.body) else path_text(lifting)
        for operator, lifting in pairs
    }
    if plan.strategy in get_args(Directed):
        paths = dict.fromkeys(paths, "unused")
    strategy = _strategy_used(plan, any(liftings))
    try:
        done = [run.result() for run in runs]
    except InfeasibleError:
        values = _core.construct(instance.native, plan.kept, seed % SEEDS)[0]
        evaluation = instance.evaluate(values)
        return Answer(
            values, evaluation, evaluation.objective, 0, [], strategy, paths, False, instance.exact
        )
    best = min(
        done, key=lambda job: (job.result.violation, instance.model.sign * job.evaluation.objective)
    )
    return Answer(
        best.result.values,
        best.evaluation,
        instance.evaluate(best.start.values).objective,
        sum(job.moves for job in done),
        [(best.began + at, objective) for at, objective in best.result.trace],
        strategy,
        paths,
        interrupted,
        instance.exact and any(job.result.ruled_out for job in done),
        credit_of(best.start.method, best.result, [job.result for job in done]),
        instance.exact
        and bool(instance.model.objective)
        and (
            any(job.result.optimal for job in done)
            or (best.evaluation.feasible and best.evaluation.objective == optimum)
        ),
    )


def _ends_all(plan: Plan, evaluation: Evaluation) -> bool:
    """Whether one job's answer leaves the others nothing to find."""
    model = plan.instance.model
    if model.objective and plan.target is None:
        return False
    return evaluation.feasible and model.sign * (evaluation.objective - (plan.target or 0)) <= 0


def _strategy_used(plan: Plan, lifted: bool) -> str:
    if lifted:
        return "descent" if plan.strategy == "descent" else "iterated"
    if plan.strategy not in ("auto", "native", "operators-only"):
        return plan.strategy
    names = (member.strategy for member in members_of(plan) if member.strategy != "backtracking")
    return ", ".join(dict.fromkeys(names))


def _progress(plan: Plan, rule: StoppingRule, bests: list[tuple[int, int]]) -> Progress:
    note = _best_text(plan.instance, bests) if bests else "finding a start"
    return Progress("search", time.monotonic() - rule.began, rule.seconds, note)


def _best_text(instance: Instance, bests: list[tuple[int, int]]) -> str:
    sign = instance.model.sign
    objective, violation = min(bests, key=lambda best: (best[1], sign * best[0]))
    if not violation:
        return f"objective {instance.model.objective_in_units(objective)}"
    # The search adds up constraints whose decimals are scaled by different factors.
    return f"{'scaled ' if instance.model.scales.violations else ''}violation {violation}"
