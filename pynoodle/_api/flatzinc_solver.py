"""Solving FlatZinc by the protocol of the MiniZinc Handbook's "Interfacing Solvers to Flatzinc"."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from pynoodle._loading.minizinc import MiniZincDefinition
from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._model.layout import Values
from pynoodle._native.instance import Stop
from pynoodle._search.solve import DEFAULT_SECONDS, StoppingRule, solve
from pynoodle._search.start import all_solutions

_SOLUTION, _COMPLETE = "----------\n", "==========\n"
_UNSATISFIABLE, _UNKNOWN = "=====UNSATISFIABLE=====\n", "=====UNKNOWN=====\n"
_MOST_LISTED, _MOST_VALUES_LISTED = 100_000, 10_000_000


@dataclass(frozen=True)
class Request:
    """`wanted` counts solutions where there is no objective; None asks for all."""

    began: float
    seconds: float | None
    wanted: int | None
    intermediate: bool
    seed: int
    jobs: int
    statistics: bool


def solve_flatzinc(file: Path, request: Request, write: Callable[[str], None]) -> None:
    definition = MiniZincDefinition.of(file, [])
    instance = definition.instance([])
    assert isinstance(instance, ImportedInstance)
    solving = _Solving(definition, instance, request, write)
    began = time.monotonic()
    status = solving.optimise() if instance.model.objective else solving.satisfy()
    write(status or ("" if solving.shown else _UNKNOWN))
    if request.statistics:
        figures = {
            "initTime": f"{began - request.began:.3f}",
            "solveTime": f"{time.monotonic() - began:.3f}",
            "variables": instance.size,
            "nSolutions": len(solving.shown),
            "moves": solving.moves,
            **(
                {}
                if solving.best is None
                else {"objective": instance.model.objective_in_units(solving.best)}
            ),
        }
        lines = (f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items())
        write("".join(lines) + "%%%mzn-stat-end\n")


class _Solving:
    def __init__(
        self,
        definition: MiniZincDefinition,
        instance: ImportedInstance,
        request: Request,
        write: Callable[[str], None],
    ) -> None:
        self._instance, self._request, self._write = instance, request, write
        operators = definition.built_in_operators(instance)
        self._plan = replace(definition.plan(instance, operators), target=instance.bound)
        self._rule = StoppingRule(request.seconds or DEFAULT_SECONDS, None, request.began)
        self._lock = threading.Lock()
        self.shown: set[str] = set()
        self.best: int | None = None
        self.moves = 0

    def optimise(self) -> str:
        request = self._request
        found = self._show if request.intermediate else None
        answer = solve(self._plan, self._rule, request.seed, request.jobs, None, None, found)
        self.moves = answer.moves
        self._show(answer.values)
        self._instance.warn_of_edges(answer.values)
        if answer.proven_infeasible:
            return _UNSATISFIABLE
        return (
            _COMPLETE
            if self.shown and (answer.proven_optimal or self.best == self._instance.bound)
            else ""
        )

    def satisfy(self) -> str:
        request, instance = self._request, self._instance
        wanted = request.wanted or _MOST_LISTED
        if wanted > 1:
            budget = self._rule.budget(Stop())
            most = min(wanted, 1 + _MOST_VALUES_LISTED // instance.size)
            listed, complete = all_solutions(instance, most, budget)
            for values in listed:
                if self.shown and budget.exhausted:  # printing takes longer than finding
                    return ""
                self._show(values)
            if complete:
                return _COMPLETE if listed else _UNSATISFIABLE
        for seed in range(request.seed, request.seed + 2**62):
            answer = solve(self._plan, self._rule, seed, request.jobs, None, None)
            self.moves += answer.moves
            if answer.proven_infeasible:
                return _UNSATISFIABLE
            if len(self.shown) < wanted:
                self._show(answer.values)
            late = time.monotonic() >= request.began + (self._rule.seconds or 0)
            if late or answer.interrupted or len(self.shown) >= wanted:
                break
        return ""

    def _show(self, values: Values) -> None:
        """Only what is feasible when evaluated afresh, and new or better."""
        evaluation, model = self._instance.evaluate(values), self._instance.model
        text = self._instance.assignments(values)
        with self._lock:
            if model.objective:
                new = self.best is None or model.sign * (evaluation.objective - self.best) < 0
            else:
                new = text not in self.shown
            if evaluation.feasible and new:
                self.best = evaluation.objective if model.objective else None
                self.shown.add(text)
                self._write(text + _SOLUTION)
