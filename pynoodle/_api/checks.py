"""Checks of arguments."""

from collections.abc import Sequence

from pynoodle._model.errors import InputError
from pynoodle._model.layout import Values
from pynoodle._model.operator import Operator
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._search.plan import Plan

MAX_JOBS = 1024
_MOST_IN_A_DESCENT = {"native": 10**9, "prolog": 10**7}


def check_choice(what: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{what}: expected one of {', '.join(choices)}, found {value!r}")


def check_range(what: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{what}: expected a number from {low:g} to {high:g}, found {value}")


def check_strategy_fits(instance: Instance, strategy: str) -> None:
    """Some strategies change each variable by itself, which would tear a list apart."""
    model = instance.model
    if strategy.startswith(("cp-sat", "cds")):
        for array in (each for each in model.decisions if each.of_lists):
            cause = f"the strategy {strategy} cannot search lists, such as {array.name}"
            raise InputError(cause, model.file, array.line)
    if strategy.startswith("cp-sat"):
        for each in (each for each in model.constraints if each.body[0] == "acyclic"):
            cause = f"CP-SAT cannot take {each.body[1]}, as it reads itself at indices that vary"
            raise InputError(cause, model.file, each.line)


def check_descent_ends(plan: Plan, engine: str) -> None:
    """A descent that no clock stops must get through every neighbour of a local optimum.

    A large instance has many neighbours by right, so as many as there are ways to change three
    variables always pass.
    """
    instance = plan.instance
    changes = sum(block.size * len(block.domain) for block in instance.blocks)
    values = _core.construct(instance.native, plan.kept, 0)[0]
    most = max(_MOST_IN_A_DESCENT[engine], changes**3)
    check_breadth(instance, plan.operators, values, most, "give a time limit")


def check_breadth(
    instance: Instance, operators: Sequence[Operator], values: Values, most: int, advice: str
) -> None:
    """Refuse an operator with an estimated number of neighbours above `most`."""
    for each in operators:
        estimate = instance.estimate(each.body, values)
        if estimate > most:
            cause = f"{each.name} has about {estimate:.0e} neighbours; {advice}"
            raise InputError(cause, each.file, each.line)
