"""The reference engine: operators as backtracking clauses, and evaluation from scratch."""

import weakref
from collections.abc import Iterable, Iterator
from typing import Any

from pynoodle._model.data import Data
from pynoodle._model.errors import InputError
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator, blamed_on
from pynoodle._prolog.encoding import plain_data, plain_values
from pynoodle._prolog.server import ask, interrupt, release

_LARGEST_BATCH = 256


class PrologEngine:
    """One instance of a model. Configurations are flat lists of the decision variables' values."""

    def __init__(self, model: Model, data: Data) -> None:
        self._model = model
        self._handle: int = self._ask(
            "instance", model.source, model.scales.given, plain_data(model, data)
        )
        weakref.finalize(self, release, self._handle).atexit = False

    def neighbours(self, operator: Operator, values: Iterable[int]) -> Iterator[list[int]]:
        """Each result that differs from `values`, in order and with repeats, found when needed."""
        stream = self._run(operator, "stream", plain_values(values))
        try:
            size = 1
            while True:
                with blamed_on(operator):
                    batch = self._ask("next", stream, size)
                yield from batch
                if len(batch) < size:
                    return
                size = min(4 * size, _LARGEST_BATCH)
        except KeyboardInterrupt:
            interrupt(stream)
            raise
        finally:
            release(stream)

    def fingerprint(
        self, operator: Operator, values: Iterable[int], inference_limit: int
    ) -> list[tuple[list[int], Evaluation]] | None:
        """Every neighbour with its evaluation, or None if the two together pass the limit."""
        limit = max(1, int(inference_limit))
        rows = self._run(operator, "evaluated_neighbours", plain_values(values), limit)
        if rows is None:
            return None
        return [(neighbour, self._evaluation(*result)) for neighbour, result in rows]

    def evaluate(self, values: Iterable[int]) -> Evaluation:
        return self._evaluation(*self._ask("evaluate", self._handle, plain_values(values)))

    def conflicts(self, values: Iterable[int]) -> list[int]:
        """The conflict of each decision variable."""
        return list(self._ask("conflicts", self._handle, plain_values(values)))

    def arcs(self, constraint_type: str) -> list[tuple[int, int]]:
        """The arcs of one type between decision variables, numbered from 0, in ascending order."""
        if all(each.name != constraint_type for each in self._model.constraints):
            raise InputError(f"there is no constraint type {constraint_type!r}", self._model.file)
        return [(a - 1, b - 1) for a, b in self._ask("arcs", self._handle, constraint_type)]

    def _ask(self, command: str, *arguments: object) -> Any:
        return ask(command, *arguments, files={"model": self._model.file})

    def _run(self, operator: Operator, task: str, *arguments: object) -> Any:
        job = [task, self._handle, *arguments]
        return self._ask("run", self._model.source, operator.source, job)

    def _evaluation(self, objective: int, tallies: list[list[int]]) -> Evaluation:
        violations, satisfied = {}, {}
        for each, (violation, holding, count) in zip(self._model.constraints, tallies, strict=True):
            violations[each.name] = violation
            satisfied[each.name] = holding / count if count else 1.0
        return Evaluation(objective, violations, satisfied)
