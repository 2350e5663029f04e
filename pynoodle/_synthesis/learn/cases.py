"""The instances that learning works on, and how long a run on each should be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pynoodle._model.layout import Values
from pynoodle._model.operator import Operator
from pynoodle._search.plan import Plan
from pynoodle._synthesis.learn.allowance import Allowance, Task
from pynoodle._synthesis.learn.portfolios import DEFAULT, Portfolio
from pynoodle._synthesis.learn.runs import Run, solved

_RUNS_TO_KNOW_A_CASE = 2
_SHARE_THAT_IS_AT_ONCE, _SHARE_THAT_IS_A_SLOW_START = 0.08, 0.25
# Of a run's whole gain, in its second half; a lone step there is luck.
_SHARE_THAT_IS_STEEP, _FEWEST_STEPS = 0.05, 3
_ANY_OBJECTIVE = 2**61
_MOST_RETRIED, _TIMES_AS_LONG = 2, 3
_FEWEST_ENDS, _SHARE_OF_TIES = 5, 0.7

Way = Literal["usual", "going on", "from nothing"]
"""Where a run begins, if the case offers a choice. Going on stands for a longer search's end."""


@dataclass(eq=False)
class Case:
    """An instance with its default moves.

    By `settles_in` seconds the default's runs have all reached one end. Runs stop at the `optimum`,
    once one has proved it. `later_starts` are the ends of runs that were still gaining fast, from
    which a longer search would go on.
    """

    plan_of: Callable[[Sequence[Operator]], Plan]
    defaults: tuple[Operator, ...]
    plan: Plan
    number: int
    settles_in: float = float("inf")
    optimum: int | None = None
    first_solution_is: Literal["quick", "slow", "beyond a run"] = "quick"
    later_starts: tuple[list[int], ...] = ()
    runs: tuple[Run, ...] = ()
    race_ends: tuple[int, ...] = ()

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
        if self.optimum is not None and plan.instance.model.objective:
            plan = replace(plan, target=plan.instance.model.sign * self.optimum)
        key = repr((self.number, portfolio.key, seed, length, start, keeps_states, plan.target))
        return Task(key, solved, (plan, start, seed, length, keeps_states))

    def first_solution(self, allowance: Allowance, seed: int, seconds: float) -> Task:
        plan = replace(self.plan, target=self.plan.instance.model.sign * _ANY_OBJECTIVE)
        length = allowance.length(seconds)
        key = f"{self.number} first {seed} {length}"
        return Task(key, solved, (plan, None, seed, length, True))

    def note_proofs(self, runs: Sequence[Run]) -> None:
        self.optimum = next((run.objective for run in runs if run.is_optimal), self.optimum)

    def note_race(self, start: Values | None, runs: Sequence[Run]) -> None:
        """Runs that find no solution, or that all stand still, cannot tell portfolios apart."""
        self.note_proofs(runs)
        if self.first_solution_is == "quick" and 2 * sum(not r.curve for r in runs) >= len(runs):
            self.first_solution_is = "slow"
        if start not in self.later_starts:
            self.race_ends += tuple(run.objective for run in runs if run.curve)
        if self.optimum is not None or len({run.objective for run in runs}) == 1:
            self.later_starts = tuple(each for each in self.later_starts if each != start)

    @property
    def is_all_ties(self) -> bool:
        """Whether most runs end at one best objective, and then spend their time on nothing."""
        ends = self.race_ends
        if len(ends) < _FEWEST_ENDS or not self.plan.instance.model.objective:
            return False
        return self.optimum is None and ends.count(min(ends)) >= _SHARE_OF_TIES * len(ends)

    @property
    def starts(self) -> list[list[int]]:
        """Where a first solution takes long, runs begin at one."""
        has_objective = self.plan.instance.model.objective is not None
        runs = self.runs if self.first_solution_is != "quick" and has_objective else ()
        return [_first_solution(run) for run in runs if run.curve]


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
    for case, own in runs_from(starts).items():
        known[case] = replace(_known(case, own, seconds), first_solution_is="beyond a run")
    return list(known.values())


def worth_learning(known: Sequence[Case], seconds: float) -> list[Case]:
    """Those that the default does not settle at once; and if it solves any of them, only those."""
    open_ = [case for case in known if case.settles_in > _SHARE_THAT_IS_AT_ONCE * seconds]
    open_ = [case for case in open_ if any(run.curve for run in case.runs)] or open_
    unproved = unproved_of(open_)
    return unproved if len(unproved) > 1 else open_


def unproved_of(cases: Sequence[Case]) -> list[Case]:
    return [case for case in cases if case.optimum is None]


def _known(case: Case, runs: Sequence[Run], seconds: float) -> Case:
    last = max(run.settled_at for run in runs)
    is_settled = len({run[:2] for run in runs}) == 1 and not runs[0].violation
    firsts = [run.curve[0][0] if run.curve else seconds for run in runs]
    is_slow = max(firsts) > _SHARE_THAT_IS_A_SLOW_START * seconds
    known = replace(
        case,
        settles_in=last if is_settled and last < seconds / 2 else float("inf"),
        first_solution_is="slow" if is_slow else "quick",
        later_starts=tuple(run.states[-1][2] for run in runs if _is_steep(run)),
        runs=tuple(runs),
    )
    known.note_proofs(runs)
    return known


def _is_steep(run: Run) -> bool:
    steps = len({objective for at, objective in run.curve if at > run.seconds / 2})
    if steps < _FEWEST_STEPS or run.settled_at < 0.7 * run.seconds or run.is_optimal:
        return False
    first, halfway = run.curve[0][1], run.objective_at(run.seconds / 2)
    lately = (first if halfway is None else halfway) - run.objective
    return lately > _SHARE_THAT_IS_STEEP * (first - run.objective)


def _first_solution(run: Run) -> list[int]:
    return next(values for violation, _, values in run.states if not violation)


def block_on(case: Case, seconds: float, seed: int, way: Way = "usual") -> Block:
    starts = (way == "going on" and case.later_starts) or case.starts
    starts = [] if way == "from nothing" and case.first_solution_is != "beyond a run" else starts
    return Block(case, seed, seconds, starts[seed % len(starts)] if starts else None)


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
