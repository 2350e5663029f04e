"""Small models that once got a wrong answer or none."""

from pathlib import Path

import pytest
from support.brute_force import needs_version
from support.gecode import needs_minizinc
from support.samples import saved

from pynoodle import load

pytestmark = needs_minizinc

CASES = Path(__file__).parents[1] / "cases"
RIGHT = {
    "repeated-data.mzn": {"total": 7},
    "regular-expression.mzn": {"x": [0, 1, 2]},
    "reified-window.mzn": {"x": [1, 1, 1], "ok": False},
    "repeated-cover.mzn": {"x": [2, 2], "p": 2, "q": 2},
    "digit-product.mzn": {"d": [1] * 17 + [2, 2, 7]},
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_right_answer(run, name):
    found = run("solve", CASES / name, "--iterations", 200_000, "--json").json
    assert found["feasible"]
    assert {name: v for name, v in found["solution"].items() if name[0] != "_"} == RIGHT[name]


def test_an_empty_domain():
    found = load(CASES / "empty-domain.fzn").solve([], iterations=10)
    assert not found.feasible
    assert found.proven_infeasible


@needs_version(2, 7)
def test_a_set_in_a_record():
    found = load(CASES / "set-in-record.mzn").solve([], iterations=1000)
    assert found.solution["r"] == {"a": 3, "s": [1, 2]}


@needs_version(2, 7)
def test_sets_options_and_enums_at_any_depth(tmp_path):
    text = """enum Colour = {Red, Green, Blue};
    array [0..1] of var record(Colour: c, tuple(set of Colour, opt 1..2, bool): t): r;
    var tuple(record(set of 1..5: s, opt Colour: o), 1..2): u;
    constraint r[0].c = Blue /\\ r[0].t.1 = {Red, Blue} /\\ absent(r[0].t.2) /\\ r[0].t.3;
    constraint r[1].c < Green /\\ card(r[1].t.1) = 0 /\\ r[1].t.2 = 2 /\\ not r[1].t.3;
    constraint card(u.1.s) = 4 /\\ not (3 in u.1.s) /\\ u.1.o = Green /\\ u.2 > 1;"""
    problem = load(saved(tmp_path, "m.mzn", text))
    instance = problem.instance([])
    found = problem.solve(instance, iterations=1000)
    assert found.solution["r"] == [
        {"c": 3, "t": [[1, 3], None, True]},
        {"c": 1, "t": [[], 2, False]},
    ]
    assert found.solution["u"] == [{"s": [1, 2, 4, 5], "o": 2}, 2]
    assert problem.evaluate(instance, found.solution).feasible


def test_the_moves_on_a_circuit_are_what_prolog_makes_of_their_text():
    problem = load(CASES / "plain-circuit.mzn")
    instance = problem.instance([])
    moves = problem.operators(instance=instance)
    parsed = problem.operators(source="\n".join(m.source for m in moves), instance=instance)
    assert {"reverse_x", "relocate_x", "free_near_x"} <= {move.name for move in moves}
    assert [m.name for m in moves] == [p.name for p in parsed]
    assert [(m.body, m.source) for m in moves[:2]] == [(p.body, p.source) for p in parsed[:2]]
