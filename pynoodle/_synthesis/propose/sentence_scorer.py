"""Gives the sentences of a grammar their fitness, and archives what they do."""

from collections.abc import Callable, Sequence

import numpy as np

from pynoodle._model.operator import Body
from pynoodle._synthesis.distribute.workers import in_parts
from pynoodle._synthesis.propose.archive import Archive, Origin
from pynoodle._synthesis.propose.fitness import MEASURES, FitnessFormula, Floats
from pynoodle._synthesis.propose.introns import analyse
from pynoodle._synthesis.propose.phenotype import PhenotypeReader
from pynoodle._synthesis.propose.scoring import Scorer, TrainingSet
from pynoodle._synthesis.propose.training import Sample

_MOST_REMEMBERED = 300_000


class SentenceScorer:
    """Each pruned program is run once. Counterexamples count in fitness, not in fingerprints."""

    def __init__(
        self,
        training_set: TrainingSet,
        formula: FitnessFormula,
        reader: PhenotypeReader,
        scorer: Scorer,
        archive: Archive,
    ) -> None:
        self._training_set, self._formula, self._reader = training_set, formula, reader
        self._scorer, self._archive = scorer, archive
        self.counterexamples: list[Sample] = []
        self._analysed: dict[str, tuple[Body, float]] = {}
        self._measured: dict[Body, Floats] = {}

    def add_counterexample(self, sample: Sample) -> None:
        self.counterexamples.append(sample)
        self._measured.clear()

    def pruned(self, sentence: str) -> Body:
        return (self._analysed.get(sentence) or self._analyse(sentence))[0]

    def fitness(self, sentences: Sequence[str], origin: Origin) -> Floats:
        if len(self._analysed) > _MOST_REMEMBERED:
            self._analysed.clear()
            self._measured.clear()
        samples = len(self._training_set.samples) + len(self.counterexamples)
        self._measured[()] = np.zeros((samples, len(MEASURES)))
        analysed: list[tuple[Body, float]] = []
        started: set[Body] = set()
        pending = []
        # Workers run one part while the next is analysed.
        for part in in_parts(sentences, self._scorer.parts):
            results = [self._analysed.get(text) or self._analyse(text) for text in part]
            bodies = dict.fromkeys(body for body, _ in results)
            if fresh := [b for b in bodies if b not in self._measured and b not in started]:
                started.update(fresh)
                pending.append(self._start(fresh, origin))
            analysed += results
        for finish in pending:
            finish()
        phi = np.array([self._measured[body] for body, _ in analysed])
        return self._formula(np.array([phi_code for _, phi_code in analysed]), phi)

    def _analyse(self, sentence: str) -> tuple[Body, float]:
        body, ratios = analyse(self._reader.read(sentence))
        result = self._analysed[sentence] = body, ratios.phi_code
        return result

    def _start(self, bodies: list[Body], origin: Origin) -> Callable[[], None]:
        training_sets = [self._training_set]
        if self.counterexamples:
            training_sets.append(TrainingSet.of(self.counterexamples, self._training_set.kept))
        pending = [self._scorer.start(training_set, bodies) for training_set in training_sets]

        def finish() -> None:
            results = [scored() for scored in pending]
            for body, behaviour in zip(bodies, results[0][1], strict=True):
                self._archive.add(body, behaviour, origin)
            phi = np.concatenate([phi for phi, _ in results], axis=1)
            self._measured.update(zip(bodies, phi, strict=True))

        return finish
