"""The configurations that operators are scored on."""

import random
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from pynoodle._loading.definition import ProblemDefinition
from pynoodle._model.errors import InfeasibleError, InputWarning
from pynoodle._native.instance import Instance
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.start import find_start

MAX_VARIABLES = 500
_WIDE_DOMAIN = 100
_EFFORT = 5 * EFFORT_PER_SECOND


class Sample(NamedTuple):
    instance: Instance
    values: list[int]


def training_instances(definition: ProblemDefinition) -> list[Instance]:
    instances = definition.instances("training")
    for instance in instances:
        if not 1 <= instance.size <= MAX_VARIABLES:
            cause = (
                f"the training instance {instance.name} has {instance.size} variables; expected"
                f" 1 to {MAX_VARIABLES}, and 5 to 60 serve best. Larger ones belong under race"
            )
            raise definition.document.error(cause, ("training",))
        if widest := [block for block in instance.blocks if block.domain[_WIDE_DOMAIN:]]:
            cause = (
                f"in {instance.name}, {widest[0].name} has over {_WIDE_DOMAIN} values, so moves"
                " that set it may be too large to find; train on instances with narrower domains"
            )
            warning = InputWarning(str(definition.document.error(cause, ("training",))))
            warnings.warn(warning, stacklevel=1)
    return instances


def training_samples(definition: ProblemDefinition) -> list[Sample]:
    """The instances in turn, and then again. The set belongs to the spec: no seed changes it."""
    each = [
        _samples(instance, definition.kept_in_training, definition.spec.configurations, number)
        for number, instance in enumerate(training_instances(definition))
    ]
    return [sample for turn in zip(*each, strict=True) for sample in turn]


def _samples(instance: Instance, kept: Sequence[int], count: int, seed: int) -> list[Sample]:
    """Feasible where that can be had, and otherwise satisfying the kept types."""
    seeds = random.Random(seed)
    for types in (range(len(instance.types)), kept):
        samples = []
        for _ in range(count):
            try:
                values = find_start(instance, types, seeds.getrandbits(64), Budget(None, _EFFORT))
            except InfeasibleError:
                raise InfeasibleError(
                    f"the training instance {instance.name} has no feasible configuration: all were"
                    " ruled out. Check the model, or list other instances under training"
                ) from None
            if instance.violation(values, types):
                break
            samples.append(Sample(instance, values))
        if samples:
            if types is kept:
                cause = f"no feasible configuration of {instance.name} was found for training"
                warnings.warn(InputWarning(f"{cause}; only the kept types hold"), stacklevel=2)
            return [samples[i % len(samples)] for i in range(count)]
    raise InfeasibleError(
        f"no configuration of the training instance {instance.name} was found that satisfies the"
        " types to keep. List smaller or looser instances under training, or keep fewer types"
    )
