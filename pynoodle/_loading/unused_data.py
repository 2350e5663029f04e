"""Warnings of data that plays no part in the problem that is solved."""

from collections.abc import Collection, Iterable, Sequence

from pynoodle._model.dependence import parameters_behind
from pynoodle._model.errors import Blame
from pynoodle._model.model import Model


def no_such_parameter(model: Model, names: Sequence[str]) -> str:
    known = ", ".join(parameter.name for parameter in model.parameters) or "none"
    are = "is no parameter" if len(names) == 1 else "are no parameters"
    return f"{joined(names)} {are}; the model has {known}"


def warn_of_strangers(model: Model, names: Iterable[str], blame: Blame) -> None:
    """Of those that are not the model's parameters."""
    declared = {parameter.name for parameter in model.parameters}
    if strangers := [name for name in names if name not in declared]:
        fate = "it is ignored" if len(strangers) == 1 else "they are ignored"
        cause = f"unused data: {no_such_parameter(model, strangers)}; {fate}"
        blame(cause, (strangers[0],)).warn()


def warn_of_unread(
    model: Model, names: Iterable[str], given: Collection[str], blame: Blame
) -> None:
    """Of those that the model declares and never reads, when the `given` ones take no default."""
    forms = [constraint.body for constraint in model.constraints]
    forms += [model.objective.expression] if model.objective else []
    forms += [[domain.low, domain.high] for domain in model.domains]
    read = parameters_behind(model, forms, given)
    idle = {parameter.name for parameter in model.parameters} - read
    if unread := [name for name in names if name in idle]:
        cause = f"unused data: no constraint, objective or domain reads {joined(unread, 'or')}"
        blame(cause, (unread[0],)).warn()


def joined(names: Sequence[str], last: str = "and") -> str:
    shown = [name[:40] for name in names[:20]]
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown)} more")
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if shown[1:] else shown[0]
