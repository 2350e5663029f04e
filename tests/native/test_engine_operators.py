"""The native engine's neighbours, against Prolog's."""

import itertools
import random

import numpy as np
import pytest
from support.engines import (
    instance_of,
    matrix,
    neighbours,
    operator_of,
    shipped_operators,
    successors,
    tsp,
)
from support.generated import Programs

from pynoodle._model.errors import InputError
from pynoodle._model.operator import all_atoms
from pynoodle._model.printing import clause_text
from pynoodle._native import _core
from pynoodle._native.instance import Stop, compiled

TWO_ARRAYS = """
domain slot = 0..2. domain level = -1..2.
variable link[slot] in slot. variable height[slot] in level. variable top in level.
constraint apart: all_different(link).
constraint rising: forall(I in 0..1, height[I] < height[I + 1]).
constraint tied: forall(I in slot, height[I] + link[I] =< top + 1).
constraint seen: height[link[0]] \\= 1.
"""
SQUARE = """
domain row = 1..2. domain line = 1..3.
variable cell[row, line] in line.
constraint across: forall(R in row, all_different(C in line, cell[R, C])).
constraint down: forall(C in line, cell[1, C] > cell[2, C]).
constraint corner: cell[1, 1] \\= 2.
constraint window: sliding_sum(cell, 2, 3, 4).
"""
ENDS = np.array([[1, 2], [2, 3], [3, 1], [3, 4], [2, 1], [5, 5]])
INSTANCES = {
    "tsp": lambda: tsp(5),
    "colouring": lambda: instance_of("colouring", n=5, m=6, colours=3, ends=ENDS),
    "queens": lambda: instance_of("queens", n=4),
    "cvrp": lambda: instance_of(
        "cvrp", n=3, vehicles=2, capacity=4, distance=matrix(3), demand=np.array([0, 2, 3])
    ),
    "two arrays": lambda: instance_of(TWO_ARRAYS),
    "two dimensions": lambda: instance_of(SQUARE),
}
PROGRAMS, STEPS = 120, 20_000


def random_values(instance, rng):
    return [rng.choice(block.domain) for block in instance.blocks for _ in range(block.size)]


def generated(instance, seed):
    """Each operator that passes the checker and is quick, with a start."""
    programs, rng = Programs(instance.model, seed), random.Random(seed)
    for number in range(PROGRAMS):
        try:
            operator = operator_of(instance, programs.clause())
        except InputError:
            continue
        built = _core.construct(instance.native, range(len(instance.types)), number)[0]
        values = built if number % 2 else random_values(instance, rng)
        cursor = instance.cursor(operator.body, values, STEPS)
        if len(cursor.take(500)) < 500 and not cursor.out_of_budget():
            yield operator, values


@pytest.mark.parametrize("name", INSTANCES)
def test_generated_programs_mean_the_same_on_both_engines(name):
    instance, kinds, moving = INSTANCES[name](), set(), 0
    for operator, values in generated(instance, name):
        found = neighbours(instance, operator, values)
        cursor = instance.cursor(operator.body, values)
        assert set(map(tuple, cursor.sample(30, 1))) <= set(found), operator.source
        printed = operator_of(instance, clause_text("move", operator.body, instance.model))
        assert list(map(tuple, instance.neighbours(printed.body, values))) == found, printed.source
        moving += bool(found)
        kinds |= {atom.kind for atom in all_atoms(operator.body)}
    assert moving > PROGRAMS / 4
    assert kinds >= {"or", "for_each", "bfs_over", "bfs_over_inverted", "flip", "is_violated", "<"}
    assert name == "colouring" or name == "two dimensions" or "iterate_reversed" in kinds


def test_sampling_reaches_every_neighbour():
    instance, values = tsp(6), successors([1, 4, 2, 6, 3, 5])
    for operator in shipped_operators("tsp").values():
        drawn = instance.cursor(operator.body, values).sample(2000, 7)
        assert set(map(tuple, drawn)) == set(neighbours(instance, operator, values))


def test_neighbours_come_lazily():
    instance = instance_of("queens", n=50_000)
    start = list(range(1, 50_001))
    found = instance.neighbours(shipped_operators("queens")["swap"].body, start)
    assert [each[:3] for each in itertools.islice(found, 2)] == [[2, 1, 3], [3, 2, 1]]


def test_a_step_budget_cuts_a_program_off():
    instance, body = tsp(30), shipped_operators("tsp")["two_opt"].body
    cursor = instance.cursor(body, successors(range(1, 31)), 500)
    assert len(cursor.take(1000)) < 30 * 28
    assert cursor.out_of_budget()


def test_arithmetic_that_overflows_fails_its_branch():
    instance = instance_of("queens", n=4)
    operator = operator_of(
        instance,
        "neighbourhood(m) :- variable(I, Q), B is I * 4611686018427387904, B \\= 1, set(Q, 4).",
    )
    assert neighbours(instance, operator, [1, 1, 1, 1]) == [(4, 1, 1, 1)]


@pytest.mark.parametrize("values", [[1, 2, 3], [1, 2, 3, 5], [0, 1, 2, 3]])
def test_a_configuration_that_does_not_fit_is_refused(values):
    instance = instance_of("queens", n=4)
    with pytest.raises(ValueError):
        instance.evaluate(values)
    with pytest.raises(ValueError):
        instance.cursor(shipped_operators("queens")["swap"].body, values)


@pytest.mark.parametrize("name", INSTANCES)
def test_the_verifier_finds_a_broken_type_exactly_when_there_is_one(name):
    instance = INSTANCES[name]()
    starts, _ = _core.backtrack(instance.native, [0], 0, _core.BudgetLimits(*[None] * 4), wanted=4)
    if name == "colouring":  # its loop leaves no proper colouring
        assert not starts
        return
    for operator, _ in itertools.islice(generated(instance, 1), 40):
        found = [each for start in starts for each in instance.neighbours(operator.body, start)]
        program = compiled(instance.model, operator.body)
        outcome = _core.Starts(instance.native, starts).verify(
            program, [0], False, 10**8, Stop().flag
        )
        assert (outcome.start >= 0) == any(instance.violation(each, [0]) for each in found)
