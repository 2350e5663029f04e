"""What operators race on: an instance with a start, and what a run from there is worth."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pynoodle._model.errors import InfeasibleError
from pynoodle._model.operator import Body, Operator, all_atoms
from pynoodle._native.instance import Instance, Stop
from pynoodle._search.budget import EFFORT_PER_SECOND, SEEDS, Budget
from pynoodle._search.generic_moves import generic_operators
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve
from pynoodle._search.start import find_start, start_of

_BRIEF = EFFORT_PER_SECOND // 100
_DESCENTS = 12
_WORTH_OF_HALF_THE_EFFORT = 0.005


def relative_gain(first: int, last: int) -> float:
    """Between -2 and 2, and the greater the lower `last` is, on whichever side of 0 it lies."""
    if first * last > 0 or last == 0:
        return (first - last) / max(abs(first), abs(last), 1)
    return math.copysign(1 + abs(last) / (abs(last) + max(abs(first), 1)), -last)


@dataclass(frozen=True)
class RaceInstance:
    """An instance, a start on it, and the seed of every run from there."""

    plan: Plan
    start: list[int]
    seed: int

    @classmethod
    def on(cls, instance: Instance, kept: Sequence[int], seed: int, stop: Stop) -> "RaceInstance":
        # A built-in component would favour the entrants that switch it on, or hide them all.
        plan = Plan(instance, (), tuple(kept), built_ins=False)
        start = start_of(plan, seed, Budget(None, 10 * EFFORT_PER_SECOND, stop=stop)).values
        if instance.violation(start, kept):
            # Some starts, such as a schedule's, are only completed by the default search.
            usual = Plan(instance, tuple(generic_operators(instance, kept)), tuple(kept))
            start = improve(usual, start, seed % SEEDS, Budget(None, _BRIEF, stop=stop)).values
        if instance.violation(start, kept) and not stop:
            raise InfeasibleError(
                f"{instance.name}: no start that satisfies the kept types was found"
            )
        return cls(plan, start, seed % SEEDS)

    def plan_with(self, bodies: Sequence[Body]) -> Plan:
        operators = (Operator(str(number), body, "") for number, body in enumerate(bodies))
        return replace(self.plan, operators=tuple(operators))

    def improvement(self, bodies: Sequence[Body], effort: int, stop: Stop) -> float:
        """The objective's relative gain on the start, or the effort saved where there is none.

        An infeasible result is below any feasible one, and speed breaks ties.
        """
        result = improve(
            self.plan_with(bodies), self.start, self.seed, Budget(None, effort, stop=stop)
        )
        return self.worth(result.values, min(1, result.effort_at_best / effort))

    def worth(self, values: list[int], lateness: float) -> float:
        violation, objective = self.plan.standing(values)
        first_violation, first_objective = self.plan.standing(self.start)
        if violation:
            return -2 - violation / (1 + first_violation)
        if self.plan.instance.model.objective is None:
            return 1 - lateness
        gain = relative_gain(first_objective, objective)
        return gain - 1e-4 * lateness if gain else 0

    def idle(self) -> float:
        """The worth of making no move."""
        return self.worth(self.start, 0)

    def can_weigh(self, partner: Body) -> bool:
        """Whether what a partner adds here says what it would add on larger instances."""
        return True


@dataclass(frozen=True)
class Descents(RaceInstance):
    """For an instance so small that a full search solves it with almost any operator.

    What still tells operators apart there is how good their local optima are, and at what cost.
    """

    others: tuple[list[int], ...] = ()

    @classmethod
    def on(cls, instance: Instance, kept: Sequence[int], seed: int, stop: Stop) -> "Descents":
        budget = Budget(None, 10 * EFFORT_PER_SECOND, stop=stop)
        drawn = (
            find_start(instance, kept, (seed * _DESCENTS + n) % SEEDS, budget)
            for n in range(_DESCENTS)
        )
        starts = [start for start in drawn if not instance.violation(start, kept)]
        race_instance = RaceInstance.on(instance, kept, seed, stop)
        first, *others = starts or [race_instance.start]
        return cls(
            replace(race_instance.plan, strategy="descent"),
            first,
            race_instance.seed,
            tuple(others),
        )

    def improvement(self, bodies: Sequence[Body], effort: int, stop: Stop) -> float:
        plan, worths = self.plan_with(bodies), []
        for start in (self.start, *self.others):
            budget = Budget(None, effort // _DESCENTS, stop=stop)
            values = improve(plan, start, self.seed, budget).values
            doublings = math.log2(1 + budget.spent / plan.instance.size**2)
            worth = RaceInstance(plan, start, self.seed).worth(values, 0)
            worths.append(worth - _WORTH_OF_HALF_THE_EFFORT * doublings)
        return statistics.fmean(worths)

    def idle(self) -> float:
        starts = (self.start, *self.others)
        return statistics.fmean(
            RaceInstance(self.plan, start, self.seed).idle() for start in starts
        )

    def can_weigh(self, partner: Body) -> bool:
        """Here a loop is a cheap restart; what it costs on large data does not show."""
        loops = any(atom.bodies and atom.kind != "or" for atom in all_atoms(partner))
        return not loops or any(self.plan_with([partner]).liftings())
