"""Runs programs on the training set, on either engine, and gives their measures."""

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pynoodle._model.operator import Body, Operator
from pynoodle._model.printing import clause_text
from pynoodle._model.strategies import Engine
from pynoodle._native import _core
from pynoodle._native.instance import Stop, compiled
from pynoodle._search.reference import prolog_engine
from pynoodle._synthesis.distribute.workers import Pending, Workers, in_parts
from pynoodle._synthesis.propose.fitness import Floats, measures
from pynoodle._synthesis.propose.training import Sample

_INFERENCES_PER_STEP = 1000


class Behaviour(NamedTuple):
    """`fingerprint` stands for the sets of neighbours in training, and is 0 if all are empty."""

    fingerprint: int
    steps: int
    keeps: bool


Scored = tuple[Floats, list[Behaviour]]
"""Measures by program, configuration and kind, and each program's behaviour."""


@dataclass(frozen=True)
class TrainingSet:
    """Configurations to run programs on, with what they must keep and their budget on each."""

    samples: tuple[Sample, ...]
    kept: tuple[int, ...]
    steps: int

    @classmethod
    def of(cls, samples: Sequence[Sample], kept: Sequence[int]) -> "TrainingSet":
        largest = max(sample.instance.size for sample in samples)
        return cls(tuple(samples), tuple(kept), 10_000 + 1500 * largest)

    def native_samples(self) -> list[tuple[_core.Instance, list[int]]]:
        return [(sample.instance.native, sample.values) for sample in self.samples]

    def fingerprint(self, bodies: Sequence[Body], stop: Stop) -> tuple[Floats, list[Behaviour]]:
        operators = [compiled(self.samples[0].instance.model, body) for body in bodies]
        samples = self.native_samples()
        figures, rows = _core.fingerprint(operators, samples, self.kept, self.steps, stop.flag)
        return figures, [Behaviour(*row) for row in rows]

    def fingerprint_in_prolog(self, operators: Sequence[Operator]) -> Floats:
        """The same figures as `fingerprint`."""
        types = len(self.samples[0].instance.types)
        figures = np.zeros((len(operators), len(self.samples), 4 + 2 * types))
        for rows, operator in zip(figures, operators, strict=True):
            for row, (instance, values) in zip(rows, self.samples, strict=True):
                limit = self.steps * _INFERENCES_PER_STEP
                if found := prolog_engine(instance).fingerprint(operator, values, limit):
                    neighbours = np.array([neighbour for neighbour, _ in found])
                    changed = (neighbours != values).mean(axis=1)
                    shares = np.array([list(result.satisfied.values()) for _, result in found])
                    sizes = len(found), len(np.unique(neighbours, axis=0))
                    row[:] = *sizes, changed.mean(), changed.std(), *shares.min(0), *shares.max(0)
        return figures

    def measures(self, figures: Floats) -> Floats:
        return measures(figures, np.array([s.instance.size for s in self.samples], np.float64))


class Scorer:
    """Spreads programs over the workers. Prolog runs one goal at a time, so it gets processes."""

    def __init__(self, workers: Workers, engine: Engine, stop: Stop) -> None:
        self._workers, self._core, self._stop = workers, engine, stop
        self._processes: ProcessPoolExecutor | None = None

    @property
    def parts(self) -> int:
        """Into how many a generation is best split, so that workers start early on enough."""
        return min(max(8, self._workers.count), 16)

    def start(self, training_set: TrainingSet, bodies: Sequence[Body]) -> Callable[[], Scored]:
        """Calling the result waits for it."""
        task = self._workers.submit(training_set.fingerprint, bodies, self._stop)

        def finish() -> Scored:
            figures, behaviours = task.result()
            if self._core == "prolog":
                self._rescore_in_prolog(training_set, bodies, figures)
            return training_set.measures(figures), behaviours

        return finish

    def close(self) -> None:
        if self._processes:
            self._processes.shutdown(wait=False, cancel_futures=True)

    def _rescore_in_prolog(
        self, training_set: TrainingSet, bodies: Sequence[Body], figures: Floats
    ) -> None:
        """The step budget is the native engine's, so that both cut off the same programs."""
        if self._processes is None:
            spawn = multiprocessing.get_context("spawn")
            self._processes = ProcessPoolExecutor(
                self._workers.count, spawn, _leave_ctrl_c_to_parent
            )
        model, within = training_set.samples[0].instance.model, figures[:, :, :1] > 0
        numbers = np.flatnonzero(within.any(axis=(1, 2))).tolist()
        operators = [
            Operator("move", bodies[i], clause_text("move", bodies[i], model)) for i in numbers
        ]
        parts = in_parts(operators, 1 + len(operators) // 8)
        tasks: list[Pending[Floats]] = [
            self._processes.submit(training_set.fingerprint_in_prolog, p) for p in parts
        ]
        if tasks:
            figures[numbers] = np.concatenate([task.result() for task in tasks]) * within[numbers]


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
