"""The experiment of the synthesis paper: evolution alone, under each of its fitness functions.

An operator appears if some program in some generation has its neighbours on the training set.
The paper gives no listing of its fourth operator, 3-swap, so that one cannot be looked for.
"""

import argparse
import contextlib
import csv
import statistics
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path
from unittest import mock

from _tables import EXPERIMENTS, print_table

from pynoodle._loading.load import load_definition
from pynoodle._model.results import Generation
from pynoodle._native.instance import Stop
from pynoodle._prolog import parse_operators
from pynoodle._synthesis.checkpoint import State
from pynoodle._synthesis.distribute.workers import Threads
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.archive import Origin
from pynoodle._synthesis.propose.fitness import PRESETS, Floats
from pynoodle._synthesis.propose.proposal import evolve, propose
from pynoodle._synthesis.propose.sentence_scorer import SentenceScorer
from pynoodle._synthesis.setup import Setup
from pynoodle._synthesis.verify.known import Catalogue

EVEN_SWAP = "neighbourhood(even_swap) :- variable(_, T0), iterate_reversed(T-_, T0, swap(T0, T))."
SOUGHT = {"2-opt": "2-opt", "or-opt": "Basic 3-opt", "even-swap": "Even swap"}
SHOWN_GENERATIONS = (0, 10, 20, 30, 40, 50)


class Experiment:
    def __init__(self, preset: str) -> None:
        definition = load_definition(EXPERIMENTS / "tsp.yaml")
        alone = definition.spec.evolution.model_copy(update={"counterexamples": 0})
        definition.spec = definition.spec.model_copy(update={"fitness": preset, "evolution": alone})
        self.preset, self.setup = preset, Setup(definition)
        self.catalogue = Catalogue(self.setup.training_set.samples, self.setup.kept)
        body = parse_operators(definition.model, EVEN_SWAP)[0].body
        self.even_swap = self.setup.training_set.fingerprint([body], Stop())[1][0].fingerprint
        self.histories: dict[int, list[Generation]] = {}
        self.appeared = dict.fromkeys(SOUGHT, 0)
        self.fittest: list[str | None] = []

    def run(self, seed: int) -> None:
        state = State("", seed, enumerated={})
        with contextlib.closing(Threads(None)) as workers:
            propose(Job(self.setup, state, workers), "native", self._evolve)
        names = {self.catalogue.name_of(e.spellings[0].body) for e in state.archive.keepers()}
        names |= {"even-swap"} if (self.even_swap, False) in state.archive.entries else set()
        for name in names & set(SOUGHT):
            self.appeared[name] += 1
        self.histories[seed] = state.history

    def _evolve(self, job: Job, sentence_scorer: SentenceScorer) -> None:
        """Notes the last generation's fittest program on the way."""
        score, leaders = sentence_scorer.fitness, []

        def watched(sentences: Sequence[str], origin: Origin) -> Floats:
            fitness = score(sentences, origin)
            leaders.append(sentences[fitness.argmax()])
            return fitness

        with mock.patch.object(sentence_scorer, "fitness", watched):
            evolve(job, sentence_scorer)
        self.fittest.append(self.catalogue.name_of(sentence_scorer.pruned(leaders[-1])))

    def summary(self) -> list[object]:
        finals = [history[-1].best_fitness for history in self.histories.values()]
        counts = [f"{self.appeared[name]} ({self.fittest.count(name)})" for name in SOUGHT]
        return [self.preset, *counts, f"{min(finals):.2f} to {max(finals):.2f}"]

    def curve(self) -> list[object]:
        def mean(generation: int, field: str) -> str:
            values = (getattr(history[generation], field) for history in self.histories.values())
            return f"{statistics.fmean(values):.2f}"

        points = (
            f"{mean(g, 'best_fitness')} / {mean(g, 'mean_fitness')}" for g in SHOWN_GENERATIONS
        )
        return [self.preset, *points]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(10))
    parser.add_argument("--presets", nargs="+", choices=PRESETS, default=list(PRESETS))
    parser.add_argument("--curves", type=Path, help="write every run's fitness curve to this CSV")
    given = parser.parse_args()
    experiments = [Experiment(preset) for preset in given.presets]
    for experiment in experiments:
        for seed in given.seeds:
            experiment.run(seed)
    header = ["Runs where it appears (is fittest)", *SOUGHT.values(), "Final best fitness"]
    print_table(header, (experiment.summary() for experiment in experiments))
    header = ["Best / mean fitness at generation", *SHOWN_GENERATIONS]
    print_table(header, (experiment.curve() for experiment in experiments))
    if given.curves:
        with given.curves.open("w", newline="") as file:
            rows = csv.writer(file)
            rows.writerow(["preset", "seed", "generation", "best_fitness", "mean_fitness"])
            for experiment in experiments:
                for seed, history in experiment.histories.items():
                    rows.writerows([experiment.preset, seed, *astuple(g)[:3]] for g in history)


if __name__ == "__main__":
    main()
