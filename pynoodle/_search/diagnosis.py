"""What a configuration violates, and why a search found nothing feasible."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pynoodle._model.data import in_units
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.layout import Values
from pynoodle._model.model import Model
from pynoodle._model.paths import member_at
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import repair
from pynoodle._search.solve import Answer

_EFFORT = EFFORT_PER_SECOND // 20
_MOST_LISTED, _MOST_NAMED = 100, 20


def with_fewest_violations(plan: Plan, answer: Answer) -> Answer:
    """A proof comes with an arbitrary configuration, which may break innocent types too."""
    instance = plan.instance
    if not instance.size or answer.evaluation.feasible:
        return answer
    kept = [number for number in plan.kept if not instance.violation(answer.values, [number])]
    types = range(len(instance.types))
    values = repair(instance, answer.values, types, kept, 0, Budget(), _EFFORT).values
    return replace(answer, values=values, evaluation=instance.evaluate(values))


def in_users_units(instance: Instance, values: Values, evaluation: Evaluation) -> Evaluation:
    model = instance.model
    violations = dict(evaluation.violations)
    if model.scales.violations and not evaluation.feasible:
        totals = dict.fromkeys(instance.types, Fraction(0))
        for number, path, amount, _ in instance.native.violated(values, 0, False):
            totals[instance.types[number]] += Fraction(amount, _scale(model, number, path))
        violations = {
            name: int(t) if t.denominator == 1 else float(t) for name, t in totals.items()
        }
    return Evaluation(
        model.objective_in_units(evaluation.objective), violations, evaluation.satisfied
    )


def violated_types(instance: Instance, values: Values) -> list[dict[str, Any]]:
    """Each with its first few violated constraints."""
    model, found = instance.model, dict[int, dict[str, Any]]()
    at_fault = instance.loops_at_fault()
    # The cells of a list or a set cannot change one at a time.
    is_plain = not any(block.of_lists or block.of_sets for block in instance.blocks)
    for number, path, amount, blamed in instance.native.violated(values, _MOST_LISTED, is_plain):
        each = model.constraints[number]
        place = {"type": each.name, "file": model.file, "line": each.line or None}
        entry = found.setdefault(number, place | {"count": 0, "constraints": []})
        entry["count"] += 1
        if entry["count"] <= _MOST_LISTED:
            member = member_at(each.body, path, counts_leaves=False)
            entry["constraints"].append(
                {
                    "indices": member.labelled_indices(instance.labels) or at_fault,
                    "variables": _names(instance, blamed),
                    "violation": in_units(amount, _scale(model, number, path)),
                }
            )
    return list(found.values())


def _scale(model: Model, number: int, path: Sequence[int]) -> int:
    each = model.constraints[number]
    scales = model.scales.violations.get(each.name)
    if scales and each.body[0] == "all" and len(scales) == len(each.body[1]):
        return scales[path[0]]  # without counting through what may be a very long list
    return scales[member_at(each.body, path).leaf] if scales else 1


def _names(instance: Instance, places: Sequence[int]) -> list[str]:
    names = (instance.variable_name(place) for place in sorted(places)[: 10 * _MOST_NAMED])
    return list(dict.fromkeys(filter(None, names)))[:_MOST_NAMED]


def suspect_defaults(plan: Plan, answer: Answer) -> list[str]:
    """A proof that no start exists rests on all the kept types, whichever of them is broken."""
    types = [name for name, violation in answer.evaluation.violations.items() if violation]
    if answer.proven_infeasible and not answer.credit:
        types += [plan.instance.types[number] for number in plan.kept]
    return plan.instance.defaults_behind(list(dict.fromkeys(types))) if types else []
