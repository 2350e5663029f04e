"""What a search is asked to do."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from pynoodle._model.layout import Values
from pynoodle._model.operator import Operator
from pynoodle._model.strategies import Directed, Strategy
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._search.budget import Budget
from pynoodle._search.circuit import circuit_of

if TYPE_CHECKING:
    from pynoodle._search.tours import Lifting

_LIFTING = ("auto", "native", "operators-only", "iterated", "descent")


def presolved(instance: Instance, kept: Iterable[int]) -> _core.Instance:
    """Moves on a circuit always keep it one."""
    circuit = circuit_of(instance)
    return instance.presolved({*kept, *(circuit.tour_types if circuit else ())})


@dataclass(frozen=True)
class Plan:
    """`built_ins` lets components that run no operator join the search.

    `initially` makes the start from a seed, where the operators need one of their own, if it can.
    """

    instance: Instance
    operators: tuple[Operator, ...]
    kept: tuple[int, ...]
    strategy: Strategy = "auto"
    target: int | None = None
    check: bool = False
    built_ins: bool = True
    initially: Callable[[int, Budget], list[int] | None] | None = None
    presolves: bool = True

    @property
    def uses_built_ins(self) -> bool:
        return self.built_ins and self.strategy != "operators-only"

    @property
    def is_portfolio(self) -> bool:
        """Whether built-in members join the operators' own."""
        return self.strategy in ("auto", "native") and self.built_ins

    @property
    def presolved(self) -> _core.Instance:
        """Constraint-directed search reads the constraints as they are written."""
        if self.strategy in get_args(Directed) or not self.presolves:
            return self.instance.native
        return presolved(self.instance, self.kept)

    @property
    def min_max_variables(self) -> list[int] | None:
        """Where the objective is to lower a greatest value: the decisions under it.

        Empty if it is of derived values, as a makespan is.
        """
        return self.presolved.min_max()

    def liftings(self) -> "list[Lifting | None]":
        """For each operator; None where it runs only as it is written."""
        circuit = circuit_of(self.instance)
        if circuit is None or self.strategy not in _LIFTING:
            return [None] * len(self.operators)
        return [circuit.lifting(operator.body) for operator in self.operators]

    def standing(self, values: Values) -> tuple[int, int]:
        """Smaller is better: the violation, and then the objective to minimise."""
        evaluation = self.instance.evaluate(values)
        return sum(evaluation.violations.values()), self.instance.model.sign * evaluation.objective
