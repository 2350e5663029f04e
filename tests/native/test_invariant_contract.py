"""What every invariant owes: deltas equal evaluation afresh, rollback restores, blame is sound.

A new kind needs only a model in `support.contract_models` that uses it.
"""

import itertools
import random

import pytest
from support.contract_models import contract_instances, domains_of, random_values

from pynoodle._native import _core

KINDS = _core.invariant_names()


def afresh(instance, values):
    return _core.State(instance.native, values).node_values()


def kinds_in(instance):
    state = _core.State(instance.native, random_values(instance, random.Random(0)))
    return {name for name, _, _ in state.nodes()}


def instances_with(kind):
    found = (each for each in contract_instances() if kind in kinds_in(each))
    found = list(itertools.islice(found, 12))
    assert found, f"no model in contract_models.py uses {kind}"
    return found


def write_some(state, instance, values, rng):
    values, domains = list(values), domains_of(instance)
    for variable in rng.choices(range(len(values)), k=rng.choice([1, 1, 2, 5])):
        values[variable] = rng.choice(domains[variable])
        state.write(variable, values[variable])
    return values


@pytest.mark.parametrize("kind", KINDS)
def test_deltas_equal_evaluation_afresh_and_rollback_restores(kind):
    rng = random.Random(kind)
    for instance in instances_with(kind):
        committed = random_values(instance, rng)
        state = _core.State(instance.native, committed)
        bounds = [range(low, high + 1) for _, low, high in state.nodes()]
        for _ in range(40):
            outer = write_some(state, instance, committed, rng)
            checkpoint = state.checkpoint()
            inner = write_some(state, instance, outer, rng)
            assert state.node_values() == afresh(instance, inner)
            state.rollback(checkpoint)
            # A move may be committed with or without having been evaluated.
            if rng.random() < 0.7:
                assert state.node_values() == afresh(instance, outer)
            if rng.random() < 0.5:
                state.commit()
                committed = outer
            else:
                state.undo()
            values = state.node_values()
            assert values == afresh(instance, committed)
            if kind != "hull":
                named = zip(state.nodes(), values, bounds, strict=True)
                assert all(value in bound for (name, *_), value, bound in named if name == kind)


@pytest.mark.parametrize("kind", KINDS)
def test_no_variable_that_could_lower_the_violation_escapes_blame(kind):
    rng = random.Random(kind)
    for instance in instances_with(kind):
        types, domains = range(len(instance.types)), domains_of(instance)
        owners = [
            block.first + (place - place % len(block.domain) if block.of_sets else place)
            for block in instance.blocks
            for place in range(block.size)
        ]
        for seed in range(4):
            values = random_values(instance, rng)
            blamed, drawn = _core.State(instance.native, values).blamed(20, seed)
            assert all(-1 <= variable < len(values) for variable in drawn)
            violation = instance.violation(values, types)
            for variable in (v for v in range(len(values)) if owners[v] not in blamed):
                for value in domains[variable][:8]:
                    changed = [*values[:variable], value, *values[variable + 1 :]]
                    assert instance.violation(changed, types) >= violation, instance.model.source
