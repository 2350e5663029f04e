"""The chosen operators against a baseline, in words."""

from typing import NamedTuple

from pynoodle._model.model import Model
from pynoodle._model.results import HoldoutRun, Reached


class Comparison(NamedTuple):
    headline: str
    rest: str
    is_good: bool


def comparisons(run: HoldoutRun, model: Model) -> list[Comparison]:
    """With what `solve` does by default first."""
    return [_comparison(run.chosen, theirs, name, model) for name, theirs in run._baselines]


def _comparison(ours: Reached, theirs: Reached, name: str, model: Model) -> Comparison:
    if ours.violation and theirs.violation:
        return Comparison("Infeasible", f"as with {name}", False)
    if ours.violation:
        return Comparison("A loss: infeasible", f"where {name} found a solution", False)
    if theirs.violation:
        return Comparison("Feasible", f"where {name} found no solution", True)
    if not model.objective:
        return Comparison("Solved", f"as with {name}", False)
    if ours.objective == theirs.objective:
        return Comparison("The same", f"as {name}", False)
    gain = model.sign * (theirs.objective - ours.objective)
    share = abs(gain / theirs.objective) if theirs.objective else 0
    amount = f"{share:.1%}" if share >= 0.001 else f"{round(abs(gain), 12):,}"
    return Comparison(
        f"{amount} better" if gain > 0 else f"A loss: {amount} worse", f"than {name}", gain > 0
    )
