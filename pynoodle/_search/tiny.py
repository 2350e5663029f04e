"""Settles a tiny instance by listing its solutions, which takes less time than loading CP-SAT."""

import math

from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget

_MOST_VARIABLES, _MOST_CONFIGURATIONS, _MOST_NODES, _MOST_SOLUTIONS = 30, 10**7, 2000, 1025


def listed_optimum(instance: Instance) -> int | None:
    """None unless there is one, and all the solutions can be listed at once."""
    native, sign = instance.native, instance.model.sign
    if not (instance.model.objective and instance.exact and 0 < instance.size <= _MOST_VARIABLES):
        return None
    configurations = math.prod(high - low + 1 for low, high in native.decision_bounds())
    is_small = configurations <= _MOST_CONFIGURATIONS and native.size() <= _MOST_NODES
    if not is_small or any(block.of_lists for block in instance.blocks):
        return None
    limits, types = Budget().attempt(EFFORT_PER_SECOND // 50), range(len(instance.types))
    with instance.blamed():
        found, is_complete = _core.backtrack(
            native, types, 0, limits, _MOST_SOLUTIONS, look_ahead=True
        )
        costs = (sign * native.evaluate(values)[0] for values in found)
        return sign * min(costs) if is_complete and found else None
