"""A script that runs PonyGE2's search loop, and asks its parent for fitness, in lines of JSON."""

import importlib
import json
import os
import sys
import time
import traceback
from typing import IO, Any
from unittest import mock

import numpy as np


class _Fitness:
    """A fitness function as PonyGE2 knows them."""

    maximise, default_fitness = True, float("nan")

    def __init__(self, parent: IO[str], is_free: bool) -> None:
        self._parent, self._is_free = parent, is_free
        self._known: dict[str, float] = {}

    def __call__(self, individual: Any, **_: object) -> float:
        if self._is_free:
            # It varies without favouring any size of program.
            return hash(individual.phenotype) % 1000 / 1000
        if individual.phenotype not in self._known:
            self.ask([individual], is_generation=False)
        return self._known[individual.phenotype]

    def ask(self, individuals: list[Any], is_generation: bool) -> None:
        valid = [individual for individual in individuals if not individual.invalid]
        if not valid:
            return
        # PonyGE2 reads the bytes of a UTF-8 grammar as Latin-1.
        sentences = [individual.phenotype.encode("latin-1").decode() for individual in valid]
        message = {"sentences": sentences, "is_generation": is_generation}
        print(json.dumps(message), file=self._parent, flush=True)
        for individual, fitness in zip(valid, json.loads(sys.stdin.readline()), strict=True):
            individual.fitness = fitness
        self._known = {individual.phenotype: individual.fitness for individual in valid}


def _ask_by_generation(fitness: _Fitness) -> None:
    """PonyGE2 scores one individual at a time; this has each generation scored in one batch."""
    evaluation: Any = importlib.import_module("fitness.evaluation")
    stats: Any = importlib.import_module("stats.stats")
    evaluate_fitness, get_stats = evaluation.evaluate_fitness, stats.get_stats

    def evaluate_together(individuals: list[Any]) -> Any:
        fitness.ask(individuals, is_generation=False)
        return evaluate_fitness(individuals)

    def tell_of_generation(individuals: list[Any]) -> None:
        fitness.ask(individuals, is_generation=True)
        get_stats(individuals)

    evaluation.evaluate_fitness, stats.get_stats = evaluate_together, tell_of_generation


def _run(order: dict[str, Any], parent: IO[str]) -> None:
    sys.path.insert(0, order["source"])
    vars(np).setdefault("NaN", np.nan)  # NumPy 2 dropped this name
    # No plots are drawn, so Matplotlib and pandas need not be installed.
    sys.modules["utilities.stats.save_plots"] = mock.Mock()
    fitness = _Fitness(parent, order["free"])
    settings = importlib.import_module("algorithm.parameters")
    settings.params.update(order["parameters"], FITNESS_FUNCTION=fitness)
    if not order["free"]:
        _ask_by_generation(fitness)
    settings.set_params([], create_files=False)
    began = time.monotonic()
    settings.params["SEARCH_LOOP"]()
    print(json.dumps({"seconds": time.monotonic() - began}), file=parent, flush=True)


if __name__ == "__main__":
    # What PonyGE2 prints goes to standard error, and leaves the messages alone.
    with os.fdopen(os.dup(1), "w") as _parent:
        os.dup2(2, 1)
        try:
            _run(json.loads(sys.argv[1]), _parent)
        except Exception:
            sys.stdout.flush()
            traceback.print_exc()
