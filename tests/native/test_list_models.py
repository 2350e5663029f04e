"""Lists and recurrences: both engines against plain Python, and the search against brute force."""

import itertools
import random

import numpy as np
import pytest
from support.engines import instance_of, is_tour
from support.ordered_models import Routing, Scheduling, all_routes
from support.specs import write_spec

import pynoodle
from pynoodle._model.errors import InputError
from pynoodle._model.strategies import STRATEGIES
from pynoodle._search.budget import Budget
from pynoodle._search.generic_moves import generic_operators
from pynoodle._search.orders import Pricing, orders_of
from pynoodle._search.plan import Plan
from pynoodle._search.portfolio import improve
from pynoodle._search.reference import prolog_engine
from pynoodle._search.start import start_of

LISTS = "domain d = 1..4. variable r[1..2] in lists(d).\n"


def evaluated(instance, values):
    evaluation = instance.evaluate(values)
    assert evaluation == prolog_engine(instance).evaluate(values), instance.model.source
    return evaluation


def searched(instance, strategy):
    plan = Plan(instance, tuple(generic_operators(instance)), (), strategy, check=True)
    start = start_of(plan, 0, Budget(effort=1_000_000)).values
    return improve(plan, start, 0, Budget(effort=8_000_000))


@pytest.mark.parametrize("seed", range(24))
def test_routes_mean_what_they_say_and_reach_their_optimum(seed):
    case = Routing(seed)
    instance = instance_of(case.source, **case.data)
    for routes in random.Random(seed).sample(list(all_routes(True)), 25):
        found = evaluated(instance, instance.values({"route": routes}))
        assert (found.objective if found.feasible else None) == case.cost(routes), routes
    result = searched(instance, "native")
    assert case.cost(instance.configuration(result.values)["route"]) == case.optimum(), case.source


@pytest.mark.parametrize("seed", range(24))
def test_schedules_mean_what_they_say_and_reach_their_optimum(seed):
    case, rng = Scheduling(seed), random.Random(seed)
    instance = instance_of(case.source, **case.data)

    def cost(values):
        return case.cost(values[:4], [mode - 1 for mode in values[4:]] or [0] * 4)

    for _ in range(25):
        values = rng.sample(range(10), 4) + rng.choices([1, 2], k=instance.size - 4)
        found = evaluated(instance, values)
        assert (found.objective if found.feasible else None) == cost(values), values
    assert [order.is_schedule for order in orders_of(instance, instance.presolved([]))] == [True]
    assert cost(searched(instance, "native").values) == case.optimum(), case.source


def test_a_loop_among_derived_variables_is_a_violation():
    instance = instance_of(
        "domain d = 1..4. variable before[d] in d."
        " derived depth[I in d] = if(I = 1, 0, depth[before[I]] + 1). minimise sum(depth)."
    )
    for before in itertools.product(range(1, 5), repeat=4):
        depth = {1: 0}
        for _ in range(3):
            depth |= {i: depth[before[i - 1]] + 1 for i in range(2, 5) if before[i - 1] in depth}
        found = evaluated(instance, before)
        assert found.violations == {"acyclic_depth": 4 - len(depth)}
        assert found.objective == sum(depth.values())


def test_a_subcircuit_is_one_tour_of_the_stops_that_are_no_loops():
    instance = instance_of("domain d = 1..4. variable s[d] in d. constraint c: subcircuit(s).")
    for values in itertools.product(range(1, 5), repeat=4):
        stops = [stop for stop in range(1, 5) if values[stop - 1] != stop]
        is_closed = all(values[stop - 1] in stops for stop in stops)
        wanted = is_closed and (
            not stops or is_tour([1 + stops.index(values[s - 1]) for s in stops])
        )
        assert evaluated(instance, values).feasible == wanted


@pytest.mark.parametrize(
    "row",
    [
        "max(if(I = 1, 0, done[I - 1, M]), if(M = 1, 0, done[I, M - 1])) + p[order[I], M]",
        # A machine is blocked until its job can move on.
        "max(if(M = 1, if(I = 1, 0, done[I - 1, 1]), done[I, M - 1]) + p[order[I], M],"
        " if(I = 1 or M = 3, 0, done[I - 1, min(3, M + 1)]))",
    ],
)
def test_a_recurrence_over_positions_is_priced_by_heads_and_tails(row):
    instance = instance_of(
        "domain job = 1..7. parameter p[job, 1..3]. variable order[job] in job."
        f" derived done[I in job, M in 1..3] = {row}."
        " constraint once: all_different(order). minimise done[7, 3].",
        p=np.random.default_rng(1).integers(1, 30, (7, 3)),
    )
    assert [order.pricing for order in orders_of(instance, instance.native)] == [Pricing.LADDER]
    least = min(instance.evaluate(each).objective for each in itertools.permutations(range(1, 8)))
    assert instance.evaluate(searched(instance, "native").values).objective == least


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("minimise min(C in r[1], C).", "min has no value on an empty list"),
        ("minimise first(r).", "expected one list"),
        ("minimise next(r[1], 2).", "needs no naming"),
        ("minimise sum(A in pairs(r), A).", "expected A-B in pairs"),
        ("minimise size(r[1, 2]).", "one index for each dimension"),
        ("minimise r[1] + 1.", "list"),
    ],
)
def test_misuse_of_lists_is_refused_at_its_line(line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        instance_of(LISTS + line)
    assert caught.value.line == 2


@pytest.mark.parametrize(
    ("lists", "cause"),
    [
        ([[1, 2], [2]], "2 is listed twice"),
        ([[5], []], r"r\[1\]: expected integers in 1..4"),
        ([[1], [2], [3]], "expected 2 lists"),
        ([1, 2], "expected a list"),
    ],
)
def test_a_configuration_must_hold_lists(lists, cause):
    with pytest.raises(InputError, match=cause):
        instance_of(LISTS).values({"r": lists})


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_strategy_tears_a_list_apart(strategy, tmp_path):
    source = (
        LISTS + "variable used[1..2] in 0..1. constraint p: partition(r)."
        " constraint u: forall(V in 1..2, size(r[V]) =< 3 * used[V]). minimise sum(used)."
    )
    problem = pynoodle.load(write_spec(tmp_path, source))
    if strategy.startswith(("cp-sat", "cds")):
        with pytest.raises(InputError, match="cannot search lists, such as r"):
            problem.solve({}, strategy=strategy)
    else:
        found = problem.solve({}, strategy=strategy, iterations=60)
        again = problem.evaluate({}, found.solution)
        assert (again.objective, again.violations) == (found.objective, found.violations)


def test_the_words_of_lists_are_still_free_as_names():
    instance = instance_of(
        "domain lists = 1..2. parameter first[I in lists] = I. variable next[lists] in lists."
        " derived size[I in lists] = next[I] + first[I]. derived pairs = sum(size). minimise pairs."
    )
    assert evaluated(instance, [2, 2]).objective == 7
