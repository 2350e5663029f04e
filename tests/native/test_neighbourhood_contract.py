"""What every neighbourhood owes: a true score, a move that can be undone and made again, and
the kept types no worse. A new kind needs only an entry in CASES.
"""

import random

import numpy as np
import pytest
from support.contract_models import random_values
from support.engines import instance_of, matrix
from support.ordered_models import Routing, Scheduling
from support.tour_operators import lifted, successors_of
from support.tour_search import tour_instance

from pynoodle._model.operator import relaxes
from pynoodle._native import _core
from pynoodle._search.budget import Budget
from pynoodle._search.generic_moves import generic_operators
from pynoodle._search.members import Member
from pynoodle._search.order_members import on_orders
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import task_of
from pynoodle._search.tours import Routes

RING = """
domain node = 0..8. domain colour = 1..3. variable c[node] in colour.
constraint apart: forall(I in node, [c[I] \\= c[(I + 1) mod 9], c[I] \\= c[(I + 3) mod 9]]).
"""
SETS = """
domain item = 1..6. domain slot = 1..3. variable s[slot] in subsets(item).
constraint all: partition([s[I] for I in slot], item).
constraint even: forall(I in slot, cardinality(s[I], 2)).
constraint light: forall(I in slot, max_weighted_sum(s[I], [1, 2, 3, 4, 5, 6], 6)).
"""
SIDE = "constraint side: next[next[1]] \\= 4 and next[2] < 9."
ROUTES = Routes([0, 10, 11], np.array([0, 3, 1, 4, 1, 5, 2, 6, 5, 3, 0, 0]), 11)


def of_model(source, kept=(), large=False):
    instance = instance_of(source)
    start = _core.construct(instance.native, kept, 0)[0]
    if not kept:
        start = random_values(instance, random.Random(0))
    return (
        instance,
        kept,
        start,
        {
            "operators": tuple(
                each for each in generic_operators(instance) if relaxes(each.body) == large
            )
        },
    )


def of_tour(routes=None, more="", symmetric=True):
    instance = tour_instance(matrix(12, 3, symmetric), None, routes, more)
    patterns = tuple(("move", each) for each in lifted("two_opt_and_one_city").patterns)
    return instance, (0,), successors_of(range(12)), {"patterns": patterns}


def of_order(case):
    instance = instance_of(case.source, **case.data)
    operators = tuple(generic_operators(instance))
    member = on_orders(Plan(instance, operators, (), "native"), 0).members[-1]
    start = _core.construct(instance.native, (), 0)[0]
    return instance, (), start, {"operators": member.operators, "options": member.options}


CASES = {
    "operators": [
        lambda: of_model(RING + "maximise sum(I in node, I * c[I])."),
        lambda: of_model(SETS, (0,)),
    ],
    "conflict-table": [
        lambda: of_model(RING),
        lambda: of_model(RING + "constraint e: sum(c) = 15."),
    ],
    "mended": [lambda: of_model(RING + "maximise sum(I in node, I * c[I]).")],
    "large-moves": [
        lambda: of_model(RING + "maximise sum(I in node, I * c[I]).", large=True),
        lambda: of_model(SETS, large=True),
    ],
    "cds": [lambda: of_model(SETS)],
    "cds-preserving": [lambda: of_model(SETS, (0,))],
    "cds-preserving-full": [lambda: of_model(SETS, (0,))],
    "chains": [
        of_tour,
        lambda: of_tour(symmetric=False),
        lambda: of_tour(ROUTES),
        lambda: of_tour(more=SIDE),
    ],
    "lin-kernighan": [of_tour, lambda: of_tour(more=SIDE)],
    "ruin-and-recreate": [lambda: of_tour(ROUTES), lambda: of_tour(ROUTES, SIDE)],
}


def standing(instance, values):
    evaluation = instance.evaluate(values)
    return sum(evaluation.violations.values()), instance.model.sign * evaluation.objective


def listed(probe, rng):
    probe.open()
    return all(probe.next() for _ in range(rng.randint(1, 3)))


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.parametrize("kind", [Routing, Scheduling])
def test_an_order_knows_which_moves_are_feasible_and_what_those_cost(kind, seed):
    """It measures violation in its own way, so that need not equal the model's."""
    instance, kept, start, fields = of_order(kind(seed))
    member, rng = Member("probe", "order-annealing", "order-moves", **fields), random.Random(seed)
    task = task_of(Plan(instance, (), kept, "native"), [member], start, 0, Budget())
    probe, moves = _core.NeighbourhoodProbe(instance.native, task), 0
    committed = probe.committed()
    for _ in range(150):
        if probe.sample() and probe.judge():
            (violation, objective), pending = probe.judged(), probe.pending()
            moves += 1
            assert violation > 0 or standing(instance, pending) == (0, objective)
            if rng.random() < 0.5:
                probe.accept()
                committed = pending
        assert probe.committed() == committed
    assert moves > 10 or standing(instance, probe.best()) == (0, kind(seed).optimum())


@pytest.mark.parametrize("name", sorted(set(_core.neighbourhood_names()) - {"order-moves"}))
def test_moves_are_scored_truly_and_can_be_undone(name):
    for case in CASES[name]:
        instance, kept, committed, fields = case()
        member, rng = Member("probe", "tabu", name, **fields), random.Random(name)
        task = task_of(Plan(instance, (), kept, "native"), [member], committed, 0, Budget())
        probe, moves = _core.NeighbourhoodProbe(instance.native, task), 0
        best = standing(instance, committed)
        for _ in range(200 if name != "large-moves" else 80):
            way = rng.choice(["sample", "sample", "list", "choose"])
            if way == "choose":
                found = probe.choose()
            else:
                found = (
                    probe.sample() if way == "sample" else listed(probe, rng)
                ) and probe.judge()
            if found:
                moves += 1
                pending, judged = probe.pending(), probe.judged()
                assert judged == standing(instance, pending)
                assert instance.violation(pending, kept) == 0
                probe.replay()
                assert probe.pending() == pending
                if rng.random() < 0.5:
                    probe.accept()
                    committed, best = pending, min(best, judged)
            assert probe.committed() == committed
        assert standing(instance, probe.best()) == best
        assert moves > 10
