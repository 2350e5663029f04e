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
    "constraint c: subcircuit(x).",
    "parameter gap[I in index, J in index] = (I + J) mod 3."
    " constraint c: disjunctive(x, [1, y[1], 2], setups([3, 1, 2], gap)).",
    "derived t[I in index] = if(I = 1, y[1], t[x[I]] + I). constraint c: t[3] < 4.",
    # Intervals double at each step, while the values stay below 4.
    "derived d[I in 1..70] = if(I = 1, x[1], d[I - 1] - d[I - 1] + x[2]). constraint c: d[70] = 2.",
]

# Only presolve makes some kinds of node.
_DEFINING = [
    "variable f[1..4] in 1..4. variable g[1..4] in 1..4. constraint c: inverse(f, g)."
    " constraint d: g[2] + g[3] = 5.",
    HEAD + "constraint c: table(x, rows). constraint d: x[3] + y[1] = 2.",
]


class _Presolved:
    def __init__(self, instance):
        self.native, self.model = instance.presolved([]), instance.model
        self.blocks, self.types = instance.blocks, instance.types

    def violation(self, values, types):
        return sum(self.native.evaluate(values)[1])


@cache
def contract_instances():
    found = [instance_of(HEAD + text) for text in _RARE]
    found += [_Presolved(instance_of(source)) for source in _DEFINING]
    points = Metric("EUC_2D", np.array([[0.0, 0], [3, 4], [9, 1]]))
    source = HEAD + "parameter far[index, index]. constraint c: far[x[1], x[2]] = 5."
    found.append(instance_of(source, far=points))
    rng = random.Random(0)
    for kind in set_models.KINDS:
        found.append(instance_of(set_models.source_of([set_models.family(rng, kind)])))
    for seed in range(120):
        with suppress(InputError):
            found.append(instance_of(random_model(seed)))
    return found


def domains_of(instance):
    """Of each decision; a set is a row of 0 or 1."""
    return [range(low, high + 1) for low, high in instance.native.decision_bounds()]


def random_values(instance, rng):
    return [rng.choice(domain) for domain in domains_of(instance)]
