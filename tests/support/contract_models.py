"""Small models that between them use every kind of node."""

import random
from contextlib import suppress
from functools import cache

import numpy as np
from support import set_models
from support.engines import instance_of
from support.generated import HEAD, random_model

from pynoodle._model.data import Metric
from pynoodle._model.errors import InputError

_RARE = [
    "constraint c: increasing([x[1], y[1] + 2, x[2], x[3]]).",
    "parameter cube[I in index, J in index, K in index] = (I + 2 * J + K * K) mod 4."
    " constraint c: cube[x[1], x[2], x[3]] = y[1] + 1.",
    # Intervals double at each step, while the values stay below 4.
    "derived d[I in 1..70] = if(I = 1, x[1], d[I - 1] - d[I - 1] + x[2]). constraint c: d[70] = 2.",
]


@cache
def contract_instances():
    found = [instance_of(HEAD + text) for text in _RARE]
    points = Metric("EUC_2D", np.array([[0.0, 0], [3, 4], [9, 1]]))
    source = HEAD + "parameter far[index, index]. constraint c: far[x[1], x[2]] = 5."
    found.append(instance_of(source, far=points))
    rng = random.Random(0)
    for kind in set_models.KINDS:
        found.append(instance_of(set_models.source_of([set_models.family(rng, kind)])))
    for seed in range(60):
        with suppress(InputError):
            found.append(instance_of(random_model(seed)))
    return found


def domains_of(instance):
    """Of each decision; a set is a row of 0 or 1."""
    return [
        range(2) if block.of_sets else block.domain
        for block in instance.blocks
        for _ in range(block.size)
    ]


def random_values(instance, rng):
    return [rng.choice(domain) for domain in domains_of(instance)]
