"""Why a search found nothing feasible."""

from dataclasses import replace
from typing import Any

from pynoodle._model.evaluation import Evaluation
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import repair
from pynoodle._search.solve import Answer

_EFFORT = EFFORT_PER_SECOND // 20


def with_fewest_violations(plan: Plan, answer: Answer) -> Answer:
    """A proof comes with an arbitrary configuration, which may break innocent types too."""
    instance = plan.instance
    if not instance.size or answer.evaluation.feasible:
        return answer
    kept = [number for number in plan.kept if not instance.violation(answer.values, [number])]
    types = range(len(instance.types))
    values = repair(instance, answer.values, types, kept, 0, Budget(), _EFFORT).values
    return replace(answer, values=values, evaluation=instance.evaluate(values))


def violated_types(instance: Instance, evaluation: Evaluation) -> list[dict[str, Any]]:
    return [
        {"type": each.name, "file": instance.model.file, "line": each.line or None}
        for each in instance.model.constraints
        if evaluation.violations[each.name]
    ]


def suspect_defaults(plan: Plan, answer: Answer) -> list[str]:
    """A proof that no start exists rests on all the kept types, whichever of them is broken."""
    types = [name for name, violation in answer.evaluation.violations.items() if violation]
    if answer.proven_infeasible and not answer.credit:
        types += [plan.instance.types[number] for number in plan.kept]
    return plan.instance.defaults_behind(list(dict.fromkeys(types))) if types else []
