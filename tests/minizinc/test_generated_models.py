"""Generated models have the solutions and the optimum that brute force and Gecode find."""

import random

import pytest
from support.brute_force import ROUNDS, Part, check_batch, model_of
from support.drawn_arguments import Draw
from support.drawn_expressions import UndefinedError, condition, number, with_free_variables
from support.gecode import gecode, needs_gecode, needs_minizinc
from support.samples import saved

from pynoodle import load

pytestmark = needs_minizinc


def generated(seed, prefix="v"):
    """A part of a model, an objective, and the objective's value in each solution."""
    draw = Draw(random.Random(seed), 1, prefix)
    constraints = [with_free_variables(draw), condition(draw, 2)]
    objective = number(draw, 1)
    values = {}
    for assignment in draw.assignments():
        if all(constraint.value(assignment) for constraint in constraints):
            try:
                values[draw.seen(assignment)] = objective.value(assignment)
            except UndefinedError:
                continue
    items = [*draw.declarations(), *(f"constraint {each.text};" for each in constraints)]
    items.append(f"var int: {prefix}_goal = {objective.text};")
    return Part(items, draw.shown(), set(values)), f"{prefix}_goal", values


@pytest.mark.parametrize("batch", range(1 + ROUNDS))
def test_the_solutions_are_those_of_brute_force(tmp_path, batch):
    parts = [generated(f"{batch} {i}", f"v{i}_")[0] for i in range(20)]
    check_batch(tmp_path, parts)


@needs_gecode
@pytest.mark.parametrize("seed", range(4 + 10 * ROUNDS))
def test_the_optimum_is_that_of_brute_force_and_of_gecode(tmp_path, seed):
    part, goal, values = generated(seed)
    sense, best = [("minimize", min), ("maximize", max)][seed % 2]
    model = saved(tmp_path, "m.mzn", f"{model_of([part])}solve {sense} {goal};")
    problem = load(model)
    instance = problem.instance([])
    found, theirs = problem.solve(instance, iterations=20_000), gecode(model)
    assert (found.feasible, found.proven_infeasible) == (bool(values), not values)
    assert bool(theirs) == bool(values)
    if values:
        optimum = best(values.values())
        assert found.objective == values[tuple(found.solution["seen"][:-1])] == optimum
        assert theirs[-1]["_objective"] == optimum
        assert instance.bound is None or best(instance.bound, optimum) == instance.bound
