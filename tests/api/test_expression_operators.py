"""Hand-written operators with expressions, through all that takes an operator."""

import numpy as np
import pytest
from support.small_specs import small_spec

import pynoodle
from pynoodle._report.steps import Stage
from pynoodle._synthesis import checkpoint
from pynoodle._synthesis.propose.scoring import Behaviour
from pynoodle._synthesis.verify.known import Catalogue

SOURCE = """
neighbourhood(checked) :-
    variable(_, A), variable(_, B), variable(_, C), A < B, B < C,
    value(A, OfA), value(B, OfB), value(C, OfC),
    (parallel([set(A, OfB), set(B, OfC), set(C, OfA)]) ;
     parallel([set(A, OfC), set(B, OfA), set(C, OfB)])),
    ensuring(satisfied(all_diff_order)), ensuring(next[order[n]] = 1).
neighbourhood(relocate) :-
    variable(I, A), variable(_, C), J is next[I], variable(J, B), holds(n > 2), C \\= A, C \\= B,
    K is next[J], value(C, L), parallel([set(A, K), set(C, J), set(B, L)]).
neighbourhood(at_once) :-
    variable(_, A), value(A, J), variable(J, B), variable(_, C), C \\= A, C \\= B,
    value(B, K), value(C, L), parallel([set(A, K), set(C, J), set(B, L)]).
neighbourhood(reckless) :- constant(1..2, I), variable(I, A), D is n div 2, set(A, D).
"""


@pytest.fixture(scope="module")
def tsp(tmp_path_factory):
    return pynoodle.load(small_spec("tsp", tmp_path_factory.mktemp("tsp")))


@pytest.fixture(scope="module")
def operators(tsp):
    return tsp.operators(source=SOURCE)


def test_they_are_scored_alike_on_both_engines_and_verified(tsp, operators):
    native, prolog = (tsp.score(operators, engine=engine) for engine in ("native", "prolog"))
    assert [s.fitness for s in native] == pytest.approx([s.fitness for s in prolog])
    assert native[1].fitness == pytest.approx(native[2].fitness)
    assert [bool(v.counterexample) for v in tsp.verify(operators)] == [False, False, False, True]


def test_only_an_operator_without_expressions_is_lifted(tsp, operators):
    distances = np.random.default_rng(1).integers(1, 100, (12, 12))
    data = {"n": 12, "distance": distances + distances.T}
    solution = tsp.solve(data, operators[:3], iterations=300, check=True)
    assert solution.feasible
    paths = {name: path.partition(":")[0] for name, path in solution.paths.items()}
    assert paths == {"checked": "general", "relocate": "general", "at_once": "lifted"}


def test_they_are_named_drawn_and_stored(tsp, operators, tmp_path):
    setup, state = tsp._setup, checkpoint.State("identity", 0)
    catalogue = Catalogue(setup.training_set.samples, setup.kept)
    # Among seven cities, one of any three segments has at most two.
    assert [catalogue.name_of(o.body) for o in operators[:2]] == ["or-opt-1-2", "or-opt"]
    for number, operator in enumerate(operators, 1):
        assert Stage(setup).steps(operator.body, 2).frames
        state.archive.add(operator.body, Behaviour(number, 1, True), "evolution")
    checkpoint.save(state, tmp_path / "checkpoint")
    stored = checkpoint.load(tmp_path / "checkpoint").archive.programs()
    assert [body for body, _, _ in stored] == [operator.body for operator in operators]
