"""Sets the chosen operators against what `noodle solve` does without them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from pynoodle._loading.definition import ProblemDefinition
from pynoodle._model.errors import InputError
from pynoodle._model.operator import Operator
from pynoodle._model.results import HoldoutRun, Reached
from pynoodle._native.instance import Instance, Stop
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.generic_moves import basic_operators
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve
from pynoodle._search.start import start_of
from pynoodle._synthesis.distribute.workers import Workers

_TIMES_A_RACE = 16


@dataclass(frozen=True)
class Baselines:
    """The plans of `solve` on one instance: with no operators yet, with its default ones, and with
    the generic moves where those are not the default.
    """

    bare: Plan
    default: Plan
    generic: Plan | None

    @classmethod
    def on(cls, definition: ProblemDefinition, instance: Instance) -> "Baselines":
        plan = partial(portable_plan, definition, instance)
        generic = plan(definition.built_in_operators(instance))
        if definition.spec.operators:
            try:
                return cls(plan([]), plan(definition.default_operators(instance)), generic)
            except InputError as error:  # the spec may name the file that this run will write
                error.warn()
        return cls(plan([]), generic, None)


def portable_plan(
    definition: ProblemDefinition, instance: Instance, operators: Sequence[Operator]
) -> Plan:
    """The plan of `solve`. A declared start is made now, as a worker may lack the compiler."""
    plan = replace(definition.plan(instance, operators), target=instance.bound)
    if plan.initially and "declared start" not in instance.notes:
        instance.notes["declared start"] = plan.initially(0, Budget())
    declared = plan.initially and instance.notes["declared start"]
    return replace(plan, initially=_Given(declared) if declared else None)


@dataclass(frozen=True)
class _Given:
    values: list[int]

    def __call__(self, seed: int, budget: Budget) -> list[int]:
        return self.values


def seconds_to_hold_out(every: Sequence[Baselines], race_effort: int) -> float:
    """Of one core, roughly."""
    return 4 * len(every) * race_effort * _TIMES_A_RACE / EFFORT_PER_SECOND


def hold_out(
    baselines: Baselines,
    ours: Plan,
    seed: int,
    race_effort: int,
    workers: Workers,
    stop: Stop,
) -> HoldoutRun:
    """Each side is a whole `solve`, built-in components included, with the same seed and effort."""
    bare, effort = baselines.bare, race_effort * _TIMES_A_RACE
    instance = bare.instance
    plans = (
        ours,
        replace(bare, operators=tuple(basic_operators(instance.model))),
        baselines.default,
        baselines.generic,
    )
    tasks = [workers.submit(_solved, plan, seed, effort, stop) for plan in plans if plan]
    (start, reached), *others = (task.result() for task in tasks)
    return HoldoutRun(instance.name, effort, start, reached, *(end for _, end in others))


def _solved(plan: Plan, seed: int, effort: int, stop: Stop) -> tuple[Reached, Reached]:
    start = start_of(plan, seed, Budget(None, 10 * EFFORT_PER_SECOND, stop=stop)).values
    end = improve(plan, start, seed, Budget(None, effort, stop=stop)).values
    in_units = plan.instance.model.objective_in_units
    first, last = (plan.instance.evaluate(values) for values in (start, end))
    return (
        Reached(in_units(first.objective), sum(first.violations.values())),
        Reached(in_units(last.objective), sum(last.violations.values())),
    )
