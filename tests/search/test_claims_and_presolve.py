"""Presolve, CP-SAT and the claims that rest on them, against brute force on generated models."""

import itertools
from contextlib import suppress
from functools import cache

import pytest
from support.engines import instance_of
from support.generated import CONFIGURATIONS, random_model

from pynoodle._model.errors import InputError
from pynoodle._search.budget import Budget
from pynoodle._search.generic_moves import generic_operators
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve


@cache
def cases():
    """Each instance with its optimum, or None. Few have one unless constraints are left out."""
    found = []
    for seed in range(400):
        lines = random_model(seed).splitlines()
        dropped = [f"constraint c{i}" for i in range(seed % 3)]
        with suppress(InputError):
            instance = instance_of("\n".join(line for line in lines if line[:13] not in dropped))
            standings = map(Plan(instance, (), ()).standing, CONFIGURATIONS)
            found.append((instance, min((o for v, o in standings if not v), default=None)))
    assert 0.2 < sum(best is None for _, best in found) / len(found) < 0.8
    return found


def test_presolve_keeps_the_optimum():
    changed = 0
    for instance, best in cases():
        presolved = instance.presolved([])
        changed += presolved is not instance.native
        domains = (range(low, high + 1) for low, high in presolved.decision_bounds())
        objectives = []
        for values in itertools.product(*domains):
            objective, violations, _ = presolved.evaluate(values)
            evaluation = instance.evaluate(presolved.variables(values)[: instance.size])
            assert evaluation.objective == objective, instance.model.source
            # Only a value in a hole of its domain, which no search takes, may hide a violation.
            assert evaluation.feasible <= (not any(violations)), instance.model.source
            objectives += [instance.model.sign * objective] * evaluation.feasible
        assert min(objectives, default=None) == best, instance.model.source
    assert changed > len(cases()) / 5


def search(instance, strategy, effort):
    plan = Plan(instance, tuple(generic_operators(instance)), (), strategy, check=True)
    result = improve(plan, CONFIGURATIONS[100], 0, Budget(effort=effort))
    violation, objective = plan.standing(result.values)
    assert (violation == 0) == (result.violation == 0), instance.model.source
    return result, None if violation else objective


def test_what_cp_sat_proves_is_true():
    proofs = 0
    for instance, best in cases():
        result, found = search(instance, "cp-sat", 10**9)
        if result.ruled_out or result.optimal:
            assert (found, result.ruled_out) == (best, best is None), instance.model.source
            proofs += 1
        else:  # it has no encoding of the first, nor of boxes of negative size
            assert "route_capacity" in instance.model.source or "diffn" in instance.model.source
    assert proofs > 0.9 * len(cases())


@pytest.mark.parametrize(
    ("strategy", "effort"),
    [("weighting", 100_000), ("large-neighbourhood", 3_000_000), ("native", 300_000)],
)
def test_each_search_reaches_nearly_every_optimum(strategy, effort):
    solvable = [(instance, best) for instance, best in cases() if best is not None][:80]
    reached = 0
    for instance, best in solvable:
        result, found = search(instance, strategy, effort)
        assert not result.ruled_out
        assert found == best or (not result.optimal and (found is None or found > best))
        reached += found == best
    assert reached >= 0.9 * len(solvable)


@pytest.mark.parametrize(
    ("model", "free"),
    [
        ("variable a[i] in i. variable b[i] in i. constraint c: forall(I in i, a[I] = b[I]).", 5),
        ("variable a[i] in i. variable b[i] in i. constraint c: inverse(a, b).", 5),
        ("variable a[i] in i. variable b[i] in i. constraint c: forall(I in i, b[a[I]] = I).", 5),
        (
            "variable a in i. variable b[i] in 0..1."
            " constraint c: forall(I in i, (b[I] = 1) = (a = I)).",
            1,
        ),
        (
            "variable a[i] in i. variable top in 0..99. constraint d: all_different(a)."
            " constraint c: forall(I in i, a[I] + I =< top). minimise top.",
            5,
        ),
        ("variable a[i] in i. constraint c: forall(I in 2..5, a[I - 1] < a[I]).", 0),
    ],
    ids=["equal", "inverse", "inverse spelt out", "channel", "bounded only", "narrowed"],
)
def test_what_presolve_leaves_to_decide(model, free):
    assert sum(instance_of("domain i = 1..5. " + model).presolved([]).free_counts()) == free


@pytest.mark.parametrize(
    ("cases", "free"),
    [
        ("x = 1 implies y = z + 1, x \\= 1 implies y = 20 - z", 0),
        ("x \\= 1 or y = z, x = 1 or y + z = 20", 0),
        ("x = 1 implies y = 3, x = 2 implies y = z, x >= 3 implies y = 2 * z", 0),
        ("x = 1 implies y = 3, x = 2 implies y = z", 1),
        ("x = 1 implies abs(y - z) =< 1, x \\= 1 implies y = 7", 1),
    ],
)
def test_a_decision_is_defined_by_cases_only_if_one_always_applies(cases, free):
    instance = instance_of(
        f"variable x in 1..3. variable z in 0..9. variable y in 0..20. constraint c: [{cases}]."
        " maximise (y * y) mod 7."
    )
    assert instance.presolved([]).free_counts()[2] == free


@pytest.mark.parametrize("costs", ["toll[x] + toll[y]", "toll[y] + toll[x]"])
def test_one_table_may_rise_for_one_decision_and_fall_for_another(costs):
    instance = instance_of(
        "domain i = 1..9. parameter toll[I in i] = abs(I - 5)."
        " variable x in 1..4. variable y in 6..9. variable z in 0..2."
        f" constraint c: [x + z * z =< 5, y - z * z >= 5]. minimise {costs} - 3 * z."
    )
    presolved = instance.presolved([])
    domains = (range(low, high + 1) for low, high in presolved.decision_bounds())
    outcomes = map(presolved.evaluate, itertools.product(*domains))
    assert presolved.free_counts()[:2] == [0, 0]
    assert min(objective for objective, violations, _ in outcomes if not any(violations)) == -1
