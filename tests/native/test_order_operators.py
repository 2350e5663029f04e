"""The atoms on orders: the engines against each other, and against plain Python."""

import itertools
import random

import numpy as np
import pytest
from support.engines import instance_of, matrix, moves_of, operator_of, successors

from pynoodle._model.errors import InputError

SHOP = """
domain task = 1..6. parameter d[T in task] = 1 + T * T mod 4. variable start[task] in 0..40.
constraint jobs: forall(T in task where T mod 2 = 0, start[T - 1] + d[T - 1] =< start[T]).
constraint o: [disjunctive([start[1], start[4], start[5]], [d[1], d[4], d[5]]),
               disjunctive([start[2], start[3], start[6]], [d[2], d[3], d[6]])].
minimise max(T in task, start[T] + d[T]).
"""
ARRAY = (
    "domain d = 1..5. parameter far[d, d]. variable o[d] in d. minimise max(I in d, far[I, o[I]])."
)
ORDERS = {
    "lists": (
        "domain d = 2..7. variable o[1..3] in lists(d)."
        " minimise max(V in 1..3, sum(C in o[V], C)).",
        {"o": [[4, 2, 7], [], [6, 3]]},
    ),
    "one list": ("variable o in lists(0..3).", {"o": [2, 0, 3]}),
    "circuit": (ARRAY + " constraint c: circuit(o).", {"o": successors([1, 4, 2, 5, 3])}),
    "subcircuit": (ARRAY + " constraint c: [subcircuit(o), o[1] \\= 1].", {"o": [4, 2, 1, 5, 3]}),
    "permutation": (ARRAY + " constraint c: all_different(o).", {"o": [3, 1, 5, 2, 4]}),
    "schedule": (SHOP, {"start": [0, 2, 0, 2, 3, 5]}),
}
BODIES = [
    "segment(o, S-T), element(o, E), move(o, S-T, after(E))",
    "element(o, A), near(o, A, E), move(o, A, before(E))",
    "segment(o, S-T), place(o, S, L, P), move(o, S-T, at(L, P))",
    "element(o, A), place(o, A, L, P), insert(o, A, at(L, P))",
    "segment(o, S-T), reverse(o, S-T)",
    "segment(o, A-B), segment(o, C-D), exchange(o, A-B, C-D)",
    "element(o, A), around(o, A, S-T), along(o, S-T, E), exchange(o, S, E)",
    "element(o, A), list_of(o, A, L), first(o, L, S), last(o, L, T), exchange(o, S, T)",
    "element(o, A), previous(o, A, B), next(o, A, C), position(o, A, P), P < 3, exchange(o, B, C)",
    "element(o, A), next(o, A, B), exchange(o, A, B), element(o, C), move(o, C, after(A))",
    "element(o, A), relax(o, A)",
    "element(o, A), next(o, A, B), relax(o, A), relax(o, B)",
    "element(o, A), relax(o, A), element(o, B), intact(o, B), remove(o, B)",
    "segment(o, S-T), remove(o, S-T)",
    "critical(o, A), element(o, B), move(o, A, after(B))",
    "critical_block(o, S-T), reverse(o, S-T)",
]


def order_of(kind):
    source, configuration = ORDERS[kind]
    instance = instance_of(source, far=matrix(5))
    return instance, instance.values(configuration)


@pytest.mark.parametrize("kind", ORDERS)
def test_the_engines_agree(kind):
    instance, values = order_of(kind)
    # On an array of integers, `critical` gives its variables.
    is_array = kind in ("circuit", "subcircuit", "permutation")
    bodies = [
        body.replace("critical(", "critical_element(") if is_array else body for body in BODIES
    ]
    found = [moves_of(instance, body, values) for body in bodies]
    assert sum(map(bool, found)) >= 11
    assert all(instance.evaluate(each).feasible for each in itertools.chain(*found[:12]))


def lists_after(body):
    instance, values = order_of("lists")
    return sorted(
        instance.configuration(each)["o"] for each in set(moves_of(instance, body, values))
    )


def test_each_modifier_does_what_it_says():
    assert lists_after("move(o, 4-2, after(6))") == [[[7], [], [6, 4, 2, 3]]]
    assert lists_after("move(o, 7, before(4))") == [[[7, 4, 2], [], [6, 3]]]
    assert lists_after("move(o, 6-3, at(2, 1))") == [[[4, 2, 7], [6, 3], []]]
    assert lists_after("insert(o, 5, before(3))") == [[[4, 2, 7], [], [6, 5, 3]]]
    assert lists_after("remove(o, 2-7)") == [[[4], [], [6, 3]]]
    assert lists_after("reverse(o, 4-7)") == [[[7, 2, 4], [], [6, 3]]]
    assert lists_after("exchange(o, 2-7, 6)") == [[[4, 6], [], [2, 7, 3]]]
    assert lists_after("exchange(o, 5, 4)") == [[[5, 2, 7], [], [6, 3]]]
    for impossible in ("move(o, 4-7, after(2))", "reverse(o, 7-4)", "exchange(o, 4-2, 2-7)"):
        assert lists_after(impossible) == []


def test_relaxed_elements_take_every_place():
    instance, values = order_of("permutation")
    kept = [
        list(p) for p in itertools.permutations(range(1, 6)) if p.index(3) < p.index(5) < p.index(4)
    ]
    found = moves_of(instance, "relax(o, 1), relax(o, 2)", values)
    assert sorted(map(list, found)) == [each for each in kept if each != values]


def test_an_edit_of_a_schedule_gives_the_earliest_times():
    instance, values = order_of("schedule")
    # The first machine then takes tasks 5, 1 and 4, and the second 3, 2 and 6 as before.
    assert moves_of(instance, "move(o, 2, before(0))", values) == [(2, 4, 0, 4, 0, 5)]


def test_critical_variables_are_those_that_cannot_be_delayed():
    instance, rng = instance_of(SHOP), random.Random(0)
    values, takes = ORDERS["schedule"][1]["start"], [2, 1, 2, 1, 2, 1]
    for _ in range(12):
        values = list(rng.choice(moves_of(instance, BODIES[0], values)))
        machines = [sorted(tasks, key=values.__getitem__) for tasks in ((0, 3, 4), (1, 2, 5))]
        arcs = [(0, 1), (2, 3), (4, 5), *(arc for m in machines for arc in itertools.pairwise(m))]
        tails = list(takes)
        for a, b in arcs * 6:
            tails[a] = max(tails[a], takes[a] + tails[b])
        end = instance.evaluate(values).objective
        marked = moves_of(instance, "critical(start, T), set(T, 40)", values)
        assert [each.index(40) for each in marked] == [
            t for t in range(6) if values[t] + tails[t] == end
        ]


def test_nearest_goes_by_a_row_of_any_table():
    far = np.array([[5, 2, 9, 2, 0]] * 5)
    instance = instance_of(ARRAY, far=far)
    found = moves_of(instance, "nearest(far, 3, To), variable(o, 1, X), set(X, To)", [3] * 5)
    assert [each[0] for each in found] == [5, 2, 4, 1]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("element(far, A), relax(far, A)", "expected an order"),
        ("element(o, A), move(o, A, beside(A))", r"after\(E\)"),
        ("reverse(o, A-B)", "A"),
        ("nearest(o, 1, B), relax(o, B)", "parameter"),
    ],
)
def test_misuse_is_refused(body, cause):
    with pytest.raises(InputError, match=cause):
        operator_of(order_of("circuit")[0], f"neighbourhood(m) :- {body}.")


def test_an_array_that_holds_no_order_is_refused():
    instance = instance_of(ARRAY, far=matrix(5))
    operator = operator_of(instance, "neighbourhood(m) :- element(o, A), relax(o, A).")
    with pytest.raises(InputError, match="an order that the model does not have"):
        list(instance.neighbours(operator.body, [1] * 5))
