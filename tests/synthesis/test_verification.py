import math

import pytest
from support.engines import ANY_SWAP, EVEN_SWAP, EXPERIMENTS, is_tour, shipped_operators
from support.specs import cities, setup_of, tsp_spec, write_spec

import pynoodle
from pynoodle._prolog import parse_operators
from pynoodle._synthesis.verify.known import Catalogue

ENGINES = ["native", "prolog"]
PERMUTATION = "domain d = 1..4. variable x[d] in d. constraint c: all_different(x)."


def verdict(spec, source, engine):
    problem = pynoodle.load(spec)
    return problem.verify(problem.operators(source=source), engine=engine)[0]


@pytest.mark.parametrize("engine", ENGINES)
def test_even_swap_first_breaks_a_tour_of_five(tmp_path, engine):
    found = verdict(tsp_spec(tmp_path, verification=cities([9, 7, 4, 5])), EVEN_SWAP, engine)
    assert (found.verified, found.counterexample.broken) == (False, "all_diff_order")
    start, neighbour = found.counterexample.start["next"], found.counterexample.neighbour["next"]
    assert (len(start), is_tour(start), is_tour(neighbour)) == (5, True, False)
    assert verdict(tsp_spec(tmp_path, verification=cities([4, 12])), EVEN_SWAP, engine).verified


@pytest.mark.parametrize("engine", ENGINES)
def test_what_was_checked_is_stated_exactly(tmp_path, engine):
    spec = tsp_spec(tmp_path, verification=cities([4, 5, 12]))
    found = verdict(spec, shipped_operators("tsp")["two_opt"].source, engine)
    assert (found.verified, found.counterexample) == (True, None)
    for n, check in zip([4, 5], found.checks, strict=False):
        tours = math.factorial(n - 1)
        assert (check.exhaustive, check.connected) == (True, True)
        assert (check.configurations, check.neighbours) == (tours, tours * n * (n - 2))
    assert (found.checks[2].exhaustive, found.checks[2].connected) == (False, None)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("body", "connected"),
    [
        ("constraint(c, A, B), swap(A, B)", True),
        # Even permutations only.
        ("constraint(c, A, B), constraint(c, B, C), A \\= C, swap(A, B), swap(B, C)", False),
        # It sorts, and never leads back.
        ("constraint(c, A, B), A < B, value(A, U), value(B, V), U > V, swap(A, B)", False),
    ],
)
def test_connectivity(tmp_path, engine, body, connected):
    spec = write_spec(tmp_path, PERMUTATION, training=[{}])
    (check,) = verdict(spec, f"neighbourhood(m) :- {body}.", engine).checks
    assert (check.configurations, check.connected) == (24, connected)


def test_penalised_types_may_break(tmp_path):
    assert not verdict(tsp_spec(tmp_path), ANY_SWAP, "native").verified
    spec = tsp_spec(tmp_path, keep="all_diff_next", verification=cities(4))
    assert verdict(spec, ANY_SWAP, "native").verified


def test_nothing_is_verified_on_no_configuration(tmp_path):
    sizes = {"training": {"sizes": {"n": 4}}, "verification": {"sizes": {"n": 3}}}
    spec = write_spec(tmp_path, "queens", penalise=[], **sizes)
    assert not verdict(spec, ANY_SWAP, "native").verified


@pytest.mark.parametrize(
    ("problem", "names"),
    [
        ("tsp", {"two_opt": "2-opt", "three_opt": "or-opt"}),
        ("qap", {"swap": "swap", "three_cycle": "3-cycle"}),
        ("queens", {"set": "set", "swap": "swap"}),
        ("colouring", {"kempe": "kempe-chain", "recolour": "safe-set"}),
    ],
)
def test_textbook_moves_are_named_by_behaviour(problem, names):
    setup = setup_of(EXPERIMENTS / f"{problem}.yaml")
    catalogue, operators = (
        Catalogue(setup.training_set.samples, setup.kept),
        shipped_operators(problem),
    )
    assert {name: catalogue.name_of(operators[name].body) for name in names} == names
    idle = "neighbourhood(two_opt) :- value(T, D), set(T, D)."
    partial = "neighbourhood(swap) :- variable(1, A), variable(2, B), swap(A, B)."
    for operator in parse_operators(setup.model, idle + "\n" + partial):
        assert catalogue.name_of(operator.body) is None
