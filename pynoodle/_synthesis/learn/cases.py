"""The instances that learning works on, and how long a run on each should be."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pynoodle._model.layout import Values
from pynoodle._model.operator import Operator
from pynoodle._search.plan import Plan
from pynoodle._synthesis.learn.allowance import Allowance, Task
from pynoodle._synthesis.learn.portfolios import DEFAULT, Portfolio
from pynoodle._synthesis.learn.runs import Run, solved

_RUNS_TO_KNOW_A_CASE = 2
_SHARE_THAT_IS_AT_ONCE = 0.04
_SHARE_THAT_IS_A_SLOW_START = 0.3
_ANY_OBJECTIVE, _SHORTEST_RUN = 2**61, 0.1
_MOST_RETRIED, _TIMES_AS_LONG = 2, 3


@dataclass(eq=False)
class Case:
    """An instance with its default moves.

    By `settles_in` seconds most runs have reached all that they will. Where a first solution takes
    long, runs begin at one of `starts`.
    """

    plan_of: Callable[[Sequence[Operator]], Plan]
    defaults: tuple[Operator, ...]
    plan: Plan
    number: int
    settles_in: float = float("inf")
    starts: tuple[list[int], ...] = ()
    runs: tuple[Run, ...] = ()

    def task(
        self,
        allowance: Allowance,
        portfolio: Portfolio,
        seed: int,
        seconds: float,
        start: Values | None = None,
        keeps_states: bool = False,
    ) -> Task:
        plan, length = self.plan_of(portfolio.operators(self.defaults)), allowance.length(seconds)
        key = repr((self.number, portfolio.key, seed, length, start, keeps_states))
        return Task(key, solved, (plan, start, seed, length, keeps_states))

    def first_solution(self, allowance: Allowance, seed: int, seconds: float) -> Task:
        plan = replace(self.plan, target=self.plan.instance.model.sign * _ANY_OBJECTIVE)
        length = allowance.length(seconds)
        key = f"{self.number} first {seed} {length}"
        return Task(key, solved, (plan, None, seed, length, True))

    def note_ends(self, runs: Sequence[Run]) -> None:
        """If nearly all reach one end, only how soon they do can tell them apart."""
        best = min(run[:2] for run in runs)
        times = [run.settled_at for run in runs if run[:2] == best and not run.violation]
        if len(times) >= max(3, 0.75 * len(runs)):
            self.settles_in = min(self.settles_in, max(_SHORTEST_RUN, statistics.median(times)))


class Block(NamedTuple):
    """What every portfolio in a comparison gets alike."""

    case: Case
    seed: int
    seconds: float
    start: Values | None


def surveyed(
    cases: Sequence[Case], allowance: Allowance, seconds: float, seeds: Callable[[], int]
) -> list[Case]:
    """With the default's runs on each. A few that it does not solve get longer for a start."""

    def runs_from(starts: Sequence[tuple[Case, Values | None]]) -> dict[Case, list[Run]]:
        turns = [pair for pair in starts for _ in range(_RUNS_TO_KNOW_A_CASE)]
        tasks = [c.task(allowance, DEFAULT, seeds(), seconds, start, True) for c, start in turns]
        rows = list(zip(turns, allowance.run(tasks), strict=True))
        return {case: [Run(*row) for (c, _), row in rows if c is case] for case, _ in starts}

    runs = runs_from([(case, None) for case in cases])
    known = {case: _known(case, runs[case], seconds) for case in cases}
    unsolved = [case for case in cases if not any(run.curve for run in runs[case])]
    unsolved.sort(key=lambda case: min(run.violation for run in runs[case]))
    retried = unsolved[:_MOST_RETRIED] if cases[0].plan.instance.model.objective else []
    tasks = [case.first_solution(allowance, seeds(), _TIMES_AS_LONG * seconds) for case in retried]
    ends = zip(retried, (Run(*row) for row in allowance.run(tasks)), strict=True)
    starts = [(case, run.states[-1][2]) for case, run in ends if run.curve]
    for (case, start), own in zip(starts, runs_from(starts).values(), strict=True):
        known[case] = replace(_known(case, own, seconds), starts=(start,))
    return list(known.values())


def worth_learning(known: Sequence[Case], seconds: float) -> list[Case]:
    """Those that the default does not settle at once; and if it solves any of them, only those."""
    open_ = [case for case in known if case.settles_in > _SHARE_THAT_IS_AT_ONCE * seconds]
    return [case for case in open_ if any(run.curve for run in case.runs)] or open_


def _known(case: Case, runs: Sequence[Run], seconds: float) -> Case:
    last = max(run.settled_at for run in runs)
    is_settled = len({run[:2] for run in runs}) == 1 and not runs[0].violation
    firsts = [run.curve[0][0] if run.curve else seconds for run in runs]
    is_slow = statistics.fmean(firsts) > _SHARE_THAT_IS_A_SLOW_START * seconds
    has_objective = case.plan.instance.model.objective is not None
    return replace(
        case,
        settles_in=last if is_settled and last < seconds / 2 else float("inf"),
        starts=tuple(
            _first_solution(run) for run in runs if run.curve and is_slow and has_objective
        ),
        runs=tuple(runs),
    )


def _first_solution(run: Run) -> list[int]:
    return next(values for violation, _, values in run.states if not violation)


def block_on(case: Case, seconds: float, seed: int) -> Block:
    start = case.starts[seed % len(case.starts)] if case.starts else None
    return Block(case, seed, min(seconds, case.settles_in), start)


def runs_of(
    portfolios: Sequence[Portfolio], blocks: Sequence[Block], allowance: Allowance
) -> list[list[Run]]:
    """For each block, a run of each portfolio."""
    tasks = [
        block.case.task(allowance, portfolio, block.seed, block.seconds, block.start)
        for block in blocks
        for portfolio in portfolios
    ]
    runs, width = [Run(*row) for row in allowance.run(tasks)], len(portfolios)
    return [runs[at : at + width] for at in range(0, len(runs), width)]
