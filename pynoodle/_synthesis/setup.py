"""What synthesis works out from a spec before any search: its training set, grammar and fitness."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import get_args

import numpy as np

from pynoodle._formats.spec import EnumerationSettings, EvolutionSettings, SelectionSettings, Spec
from pynoodle._loading.definition import (
    MOST_TRAINING_VARIABLES,
    ProblemDefinition,
    Purpose,
)
from pynoodle._model.errors import InputError
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator
from pynoodle._model.results import Score
from pynoodle._model.strategies import Engine
from pynoodle._native.instance import Instance, Stop
from pynoodle._synthesis.distribute.workers import Workers
from pynoodle._synthesis.moves.outline import outline_text
from pynoodle._synthesis.moves.shapes import shapes_of
from pynoodle._synthesis.propose.fitness import MEASURES, FitnessFormula
from pynoodle._synthesis.propose.grammar import grammar_text
from pynoodle._synthesis.propose.introns import ratios_of
from pynoodle._synthesis.propose.scoring import TrainingSet
from pynoodle._synthesis.propose.training import training_instances, training_samples
from pynoodle._synthesis.propose.vocabulary import Vocabulary, vocabulary_of
from pynoodle._synthesis.race.holdout import Baselines
from pynoodle._synthesis.verify.verification import Rigour, StartSet, starts_on

# An operator that a person wrote may take far longer than a candidate is allowed.
_STEPS_BY_HAND = 30_000_000
_STEPS_IN_PROLOG = 3_000_000
_BRIEF = {
    "evolution": EvolutionSettings(population=400, generations=10),
    "enumeration": EnumerationSettings(effort=300_000_000),
    "selection": SelectionSettings(candidates=12, operators=1),
}


class Setup:
    def __init__(self, definition: ProblemDefinition) -> None:
        self.definition = definition
        try:
            self.formula = FitnessFormula(definition.spec.fitness)
        except InputError as error:
            raise definition.document.error(error.cause, ("fitness",)) from None
        self._start_sets: dict[Rigour, list[StartSet]] = {}

    @cached_property
    def spec(self) -> Spec:
        """Where real data are given by name, the small instances get only a little of the time."""
        return self.definition.spec.model_copy(update=_BRIEF if self._is_brief else {})

    @cached_property
    def _is_brief(self) -> bool:
        definition = self.definition
        return bool(definition.files) and any(
            each.size > MOST_TRAINING_VARIABLES for each in definition.real_instances()
        )

    @property
    def model(self) -> Model:
        return self.definition.model

    @cached_property
    def kept(self) -> list[int]:
        return self.definition.kept_in_training

    @cached_property
    def training_set(self) -> TrainingSet:
        return TrainingSet.of(training_samples(self.definition), self.kept)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(training_instances(self.definition))

    @cached_property
    def grammar(self) -> str:
        """Of the stage on small instances; or without any, an outline of the other stage's."""
        if self.definition.has_small_instances:
            return grammar_text(self.vocabulary, self.spec.grammar)
        return outline_text(shapes_of([self.definition.plan(i, []) for i in self.real_instances]))

    @cached_property
    def verification_instances(self) -> list[Instance]:
        is_small = self._is_brief and not self.spec.verification
        listed = self.definition.instances("training" if is_small else "verification")
        return sorted(listed, key=lambda instance: instance.size)

    @cached_property
    def baselines(self) -> list[Baselines]:
        """On each holdout instance that neither trains nor races."""
        definition = self.definition
        if not definition.spec.holdout:
            return []
        used = [purpose for purpose in self._purposes if purpose in ("training", "race")]
        seen = {each.digest for purpose in used for each in definition.instances(purpose)}
        instances = [i for i in definition.instances("holdout") if i.digest not in seen]
        if len(instances) < len(definition.instances("holdout")):
            cause = "holdout instances that also train or race are left out"
            definition.document.error(cause, ("holdout",)).warn()
        return [Baselines.on(definition, instance) for instance in instances]

    @cached_property
    def real_instances(self) -> list[Instance]:
        """With all the tables that operators could read."""
        return [instance.exposing(None) for instance in self.definition.real_instances()]

    @property
    def _purposes(self) -> tuple[Purpose, ...]:
        """A spec may do without small instances."""
        has_training = self.definition.spec.training or self.definition.is_bare
        return get_args(Purpose) if has_training else ("race", "holdout")

    def fits_training(self, operators: str) -> bool:
        """Whether the training instances hold all that this text names."""
        return self.definition.model_exposing(operators) is self.model

    def start_sets(self, rigour: Rigour, workers: Workers, stop: Stop) -> list[StartSet]:
        if rigour not in self._start_sets:
            instances = self.verification_instances
            tasks = [workers.submit(starts_on, i, self.kept, rigour, stop) for i in instances]
            self._start_sets[rigour] = [task.result() for task in tasks]
        return self._start_sets[rigour]

    def identity(self) -> str:
        """Changes with anything that could change the result."""
        parts = [self.definition.spec.model_dump_json(exclude_defaults=True, fallback=repr)]
        for purpose in self._purposes:
            parts += [instance.digest for instance in self.definition.instances(purpose)]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()

    def scores(
        self, operators: Sequence[Operator], formula: FitnessFormula, engine: Engine, by_hand: bool
    ) -> list[Score]:
        training_set = (
            replace(self.training_set, steps=_STEPS_BY_HAND) if by_hand else self.training_set
        )
        figures, behaviours = training_set.fingerprint(
            [operator.body for operator in operators], Stop()
        )
        for operator, rows, behaviour in zip(operators, figures, behaviours, strict=True):
            if by_hand and behaviour.steps > _STEPS_BY_HAND and not rows[:, 0].all():
                cause = (
                    f"{operator.name} takes over {_STEPS_BY_HAND:,} steps on a training instance"
                )
                raise InputError(cause, operator.file, operator.line)
            if engine == "prolog" and behaviour.steps > _STEPS_IN_PROLOG:
                cause = f"{operator.name} takes over {_STEPS_IN_PROLOG:,} steps in training"
                raise InputError(f"{cause}, too many for Prolog", operator.file, operator.line)
        phi = training_set.measures(
            training_set.fingerprint_in_prolog(operators) if engine == "prolog" else figures
        )
        codes = np.array([ratios_of(operator.body).phi_code for operator in operators])
        means = np.column_stack([codes, phi.mean(axis=1)]).tolist()
        return [
            Score(operator.name, fitness, dict(zip(("phi_code", *MEASURES), row, strict=True)))
            for operator, fitness, row in zip(
                operators, formula(codes, phi).tolist(), means, strict=True
            )
        ]
