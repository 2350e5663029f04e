"""What a Gantt chart calls its resources and its tasks, and the unit of its times."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pynoodle._model.labels import VALUE
from pynoodle._model.layout import Values, variable_at
from pynoodle._model.paths import member_at
from pynoodle._native.instance import Instance


class Resource(NamedTuple):
    """`type` is its constraint's, or -1, and `path` leads to that constraint if it is known."""

    type: int
    limit: int
    path: list[int]


def resource_names(instance: Instance, resources: Sequence[Resource]) -> list[str]:
    types = [instance.types[each.type] if each.type >= 0 else "resource" for each in resources]
    counts, seen, names = Counter(types), Counter[str](), []
    for name, resource in zip(types, resources, strict=True):
        seen[name] += 1
        names.append(
            _label(instance, resource) or (f"{name} {seen[name]}" if counts[name] > 1 else name)
        )
    if all(each.type < 0 for each in resources):  # the machines of a flow shop
        fitting = {
            labels.names
            for (name, axis), labels in instance.labels.items()
            if axis == 1 and len(labels.names) == len(resources) and name in instance.data
        }
        return list(map(str, fitting.pop())) if len(fitting) == 1 else names
    return names


def _label(instance: Instance, resource: Resource) -> str:
    if not (resource.path and instance.labels):
        return ""
    member = member_at(instance.model.constraints[resource.type].body, resource.path, False)
    labels = list(member.labelled_indices(instance.labels).values())
    return ", ".join(map(str, labels)) if labels != list(member.indices.values()) else ""


def task_caption(instance: Instance, values: Values, variable: int, is_placed: bool) -> str:
    """By its variable's first index; or if that `is_placed` in an order, by its value."""
    name, indices = instance.labelled_variable(variable)
    if is_placed:
        labels = instance.labels.get((name, VALUE))
        return str(labels.of(values[variable]) if labels else values[variable])
    return str(indices[0]) if indices else name


def time_scale(instance: Instance, resources: Sequence[Resource], variable: int) -> int:
    scales = instance.model.scales
    if resources[0].type >= 0:
        return scales.times.get(instance.types[resources[0].type], 1)
    own = variable_at(instance.blocks, variable)[0].scale if 0 <= variable < instance.size else 1
    return max(
        [own, *(scales.of(each.name) for each in instance.model.arrays if len(each.indices) == 2)]
    )
