"""Noodle as a FlatZinc solver: what it prints, and what it claims."""

import os
import re
import subprocess
import time

import pytest
from support.gecode import COMPLETE, SOLUTION, UNKNOWN, UNSATISFIABLE, needs_minizinc
from support.samples import saved
from support.specs import noodle

from pynoodle._api.flatzinc_solver import Request, solve_flatzinc

PAIR = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);"
PAIRS = {"x = 1;\ny = 2;\n", "x = 1;\ny = 3;\n", "x = 2;\ny = 3;\n"}


def printed(folder, text, wanted=1, intermediate=False, seconds=0.3):
    """The solutions, and what follows them."""
    parts = []
    request = Request(time.monotonic(), seconds, wanted, intermediate, 0, 1, False)
    solve_flatzinc(saved(folder, "a.fzn", text), request, parts.append)
    *solutions, status = "".join(parts).split(SOLUTION)
    return solutions, status


def pigeons(count):
    """One more than there are holes, with nothing that counts them."""
    lines = [f"var 1..{count - 1}: p{i} :: output_var;" for i in range(count)]
    lines += [f"constraint int_ne(p{i}, p{j});" for i in range(count) for j in range(i)]
    return "\n".join([*lines, "solve satisfy;"])


@pytest.mark.parametrize(("wanted", "count"), [(1, 1), (2, 2), (9, 3), (None, 3)])
def test_as_many_solutions_as_are_asked_for(tmp_path, wanted, count):
    solutions, status = printed(tmp_path, PAIR + "solve satisfy;", wanted, seconds=60)
    assert len(solutions) == len(PAIRS & set(solutions)) == count
    assert status == (COMPLETE if count == 3 else "")


def test_a_list_that_the_time_limit_cuts_short_is_not_called_complete(tmp_path):
    text = "array [1..4] of var 0..9: xs :: output_array([1..4]); solve satisfy;"
    parts = []

    def write_slowly(part):
        parts.append(part)
        time.sleep(0.01)

    request = Request(time.monotonic(), 0.3, None, False, 0, 1, False)
    solve_flatzinc(saved(tmp_path, "a.fzn", text), request, write_slowly)
    assert 0 < "".join(parts).count(SOLUTION) < 100
    assert COMPLETE not in parts


def test_an_optimum_is_claimed_once_it_is_proven(tmp_path):
    (best,), status = printed(tmp_path, PAIR + "solve minimize x;", seconds=60)
    assert (best[:6], status) == ("x = 1;", COMPLETE)
    assert printed(tmp_path, PAIR + "constraint int_ne(y, 3); solve maximize x;")[1] == COMPLETE


def test_unsatisfiability_is_claimed_only_once_shown(tmp_path):
    assert printed(tmp_path, pigeons(4), seconds=60) == ([], UNSATISFIABLE)
    assert printed(tmp_path, pigeons(4), None, seconds=60) == ([], UNSATISFIABLE)
    assert printed(tmp_path, pigeons(120)) == ([], UNKNOWN)


def test_nothing_is_claimed_beyond_where_an_unbounded_variable_was_taken(tmp_path):
    far = """var int: x :: output_var; var int: y;
    constraint int_div(x, 30, y); constraint int_div(y, 30, 30); solve satisfy;"""
    for wanted in (1, None):
        assert printed(tmp_path, far, wanted)[1] in ("", UNKNOWN)
    endless = "var int: x :: output_var; constraint int_le(0, x); solve maximize x;"
    assert printed(tmp_path, endless)[1] == ""


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    """Runs the stock driver in a home of its own, where Noodle is registered."""
    home = tmp_path_factory.mktemp("home")
    environment = os.environ | {"HOME": str(home)}
    noodle("minizinc", "register", env=environment)
    saved(home, "random.py", "raise SystemExit('a file beside the model was run')")

    def run(text, *flags):
        command = ["minizinc", "--solver", "noodle", *flags, saved(home, "a.mzn", text)]
        return subprocess.run(
            command, cwd=home, env=environment, capture_output=True, text=True, timeout=120
        )

    return run


@needs_minizinc
def test_the_driver_lists_all_solutions_through_the_output_item(driver):
    text = r"""include "globals.mzn"; enum Seat = {left, right}; array [0..1] of var Seat: seat;
    constraint all_different(seat); output ["\(seat[0]) \(seat[1])\n"];"""
    *solutions, status = driver(text, "-a").stdout.split(SOLUTION)
    assert (sorted(solutions), status) == (["left right\n", "right left\n"], COMPLETE)


@needs_minizinc
def test_the_driver_passes_the_standard_flags(driver):
    text = r"""array [1..40] of var 0..9: x; var int: total = sum(x);
    solve maximize total; output ["total \(total)\n"];"""
    shown = driver(text, "-a", "-t", "100000", "-r", "7", "-p", "2", "-s").stdout
    totals = list(map(int, re.findall(r"^total (\d+)$", shown, re.MULTILINE)))
    assert len(totals) > 1
    assert totals == sorted(set(totals))
    assert f"total 360\n{SOLUTION}{COMPLETE}" in shown
    assert "%%%mzn-stat: objective=360\n" in shown


def test_the_time_limit_ends_a_search_that_has_no_other_end(tmp_path):
    shown = noodle("minizinc", "run", "-t", 1, "-s", saved(tmp_path, "a.fzn", pigeons(30))).stdout
    assert shown.startswith(UNKNOWN)
    assert float(re.search("solveTime=(.*)", shown)[1]) < 5  # the default limit is 10


@needs_minizinc
def test_the_driver_refuses_a_float_variable_by_name(driver):
    done = driver("var 1..3: x;\nvar 0.0..1.0: share;\nconstraint 3 * share >= x;\n")
    assert done.returncode
    assert "Noodle has no float variables" in done.stderr
    assert "make share an integer" in done.stderr
