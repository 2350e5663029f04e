"""Evaluation, search and construction on random models, against Prolog and brute force."""

import math
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest
from support.engines import instance_of, is_tour, operator_of, tsp
from support.generated import CONFIGURATIONS, random_model

from pynoodle._model.errors import InputError
from pynoodle._model.strategies import STRATEGIES
from pynoodle._native import _core
from pynoodle._prolog import PrologEngine, parse_model
from pynoodle._search.budget import Budget
from pynoodle._search.generic_moves import basic_operators
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve
from pynoodle._search.reference import prolog_engine

MODELS = 150
UNLIMITED = _core.BudgetLimits(None, None, None, None)
SEVERAL_AT_ONCE = """
neighbourhood(m) :- variable(x, _, A), variable(x, _, B), variable(y, _, C), constant(level, L),
    swap(A, B), set(C, L), for_each(variable(x, _, D), flip(D, 1, 2)).
"""


@cache
def instances():
    """A model that the native engine refuses, such as for dividing by 0, Prolog refuses too."""
    found = []
    for source in map(random_model, range(MODELS)):
        try:
            found.append(instance_of(source))
        except InputError:
            with pytest.raises(InputError):
                PrologEngine(parse_model(source, "model.pl"), {})
    assert len(found) > 0.8 * MODELS
    return found


def test_evaluation_conflicts_and_arcs_equal_prolog():
    rng = random.Random(0)
    for instance in instances():
        reference, source = prolog_engine(instance), instance.model.source
        for values in rng.sample(CONFIGURATIONS, 12):
            assert instance.evaluate(values) == reference.evaluate(values), (source, values)
            assert instance.native.conflicts(values) == reference.conflicts(values), (
                source,
                values,
            )
        for number, name in enumerate(instance.types):
            assert instance.native.arcs(number) == reference.arcs(name), (source, name)


def test_the_state_of_each_arc_equals_prolog():
    rng = random.Random(1)
    for instance in instances():
        for constraint in (each for each in instance.model.constraints if each.arrays):
            # Each violated arc shows as a neighbour that tells its two ends.
            operator = operator_of(
                instance,
                f"neighbourhood(m) :- constraint({constraint.name}, A, B),"
                f" is_violated({constraint.name}, A, B), (set(A, 1) ; set(B, 1) ; set(A, 2)).",
            )
            values = rng.choice(CONFIGURATIONS)
            assert list(instance.neighbours(operator.body, values)) == list(
                prolog_engine(instance).neighbours(operator, values)
            ), (instance.model.source, constraint.name, values)


@pytest.mark.parametrize("strategy", [s for s in STRATEGIES if not s.startswith(("large", "cp"))])
def test_incremental_evaluation_passes_its_check_in_every_strategy(strategy):
    moves = 0
    for seed, instance in enumerate(instances()):
        operators = [*basic_operators(instance.model), operator_of(instance, SEVERAL_AT_ONCE)]
        start = CONFIGURATIONS[seed]
        plan = Plan(instance, tuple(operators), (0,), strategy, check=True)
        outcome = improve(plan, start, seed, Budget(effort=60_000))
        assert outcome.violation == instance.violation(outcome.values, range(3))
        assert instance.violation(outcome.values, [0]) <= instance.violation(start, [0])
        moves += outcome.moves
    assert moves > 30 * len(instances())


@pytest.mark.parametrize("look_ahead", [False, True])
def test_the_backtracker_finds_what_brute_force_does(look_ahead):
    for seed, instance in enumerate(instances()):
        types = [[0], [1, 2], [0, 1, 2]][seed % 3]
        expected = [values for values in CONFIGURATIONS if not instance.violation(values, types)]
        found, complete = _core.backtrack(
            instance.native, types, seed, UNLIMITED, wanted=1000, look_ahead=look_ahead
        )
        assert (sorted(found), complete) == (expected, True), instance.model.source


@pytest.mark.parametrize(("size", "count"), [(1, 1), (2, 0), (3, 0), (4, 2), (6, 4), (8, 92)])
def test_the_published_counts_of_queens(size, count):
    native = instance_of("queens", n=size).native
    found, complete = _core.backtrack(native, [0, 1, 2], 3, UNLIMITED, wanted=1000)
    assert (len(found), complete) == (count, True)


@pytest.mark.parametrize("size", range(1, 7))
def test_the_backtracker_lists_every_tour(size):
    found, _ = _core.backtrack(tsp(size).native, [0, 1, 2], 0, UNLIMITED, wanted=1000)
    assert len(set(map(tuple, found))) == len(found) == math.factorial(size - 1)
    assert all(map(is_tour, found))


def test_a_construction_satisfies_the_types_that_it_claims():
    claims = 0
    for seed, instance in enumerate(instances()):
        values, built = _core.construct(instance.native, [0, 1, 2], seed)
        assert values in CONFIGURATIONS
        assert instance.violation(values, built) == 0, instance.model.source
        claims += len(built)
    assert claims > 20


@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("all_different(x)", lambda x: len(set(x)) == 6),
        ("circuit(x)", is_tour),
        ("sum(x) = 30", lambda x: sum(x) == 30),
        (
            "cardinality(x, [1, 2], [2, 0], [3, 0])",
            lambda x: 2 <= Counter(x)[1] <= 3 and 2 not in x,
        ),
    ],
)
def test_structure_is_built_directly(constraint, holds):
    instance = instance_of(f"domain d = 1..6. variable x[d] in d. constraint c: {constraint}.")
    draws = [_core.construct(instance.native, [0], seed) for seed in range(30)]
    assert all(built == [0] and holds(values) for values, built in draws)
    assert len({tuple(values) for values, _ in draws}) > 15


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("minimise x[1] * big * big.", "overflow|64"),
        ("minimise sum(I in d, x[I] * 4000000000000000000).", "overflow|64"),
        ("constraint c: x[1] * big > x[2] * x[3] * big * big.", "overflow|64"),
        ("parameter huge = big * big.", "overflow|64"),
        ("minimise w[4].", "w"),
        ("minimise w[x[1] + 1].", "w"),
        ("constraint c: x[x[1] - 1] = 1.", "x"),
        ("minimise x[1] div (big - big).", "0|zero"),
    ],
)
def test_overflow_and_stray_indices_are_refused_at_their_line(line, cause):
    source = f"domain d = 1..3.\nparameter big.\nparameter w[d].\nvariable x[d] in d.\n{line}\n"
    with pytest.raises(InputError, match=cause) as caught:
        instance_of(source, big=2**40, w=np.array([1, 2, 3]))
    assert (caught.value.file, caught.value.line) == ("model.pl", 5)


@pytest.mark.parametrize(
    "data", [{}, {"w": np.array([1, 2])}, {"w": 3}, {"w": np.eye(3, dtype=int)}]
)
def test_data_of_the_wrong_shape_is_refused(data):
    with pytest.raises(InputError, match="w") as caught:
        instance_of("domain d = 1..3.\nparameter w[d].\nvariable x[d] in d.\n", **data)
    assert caught.value.line == 2
