"""Gecode as the oracle for imported models."""

import json
import os
import shutil
import subprocess

import pytest

from pynoodle._native import _core

# The compiler would inherit ASan, whose shadow memory does not fit in the compiler's memory limit.
needs_minizinc = pytest.mark.skipif(
    not shutil.which("minizinc") or "libasan" in os.environ.get("LD_PRELOAD", ""),
    reason="no minizinc command, or ASan is preloaded",
)
needs_gecode = pytest.mark.skipif(
    not (shutil.which("minizinc") and shutil.which("fzn-gecode")), reason="no MiniZinc with Gecode"
)

SOLUTION, COMPLETE = "----------\n", "==========\n"
UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====\n", "=====UNKNOWN=====\n"


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def gecode(*arguments):
    """Its solutions. Debian 12's library for Gecode does not compile, so this uses the standard."""
    options = "--solver", "gecode", "-G", "std", "--output-mode", "json", "--output-objective"
    *solutions, status = run("minizinc", *options, *arguments).split(SOLUTION)
    assert status in (COMPLETE, UNSATISFIABLE) or "-a" not in arguments
    return list(map(json.loads, solutions))


def judged(folder, solution, *files):
    """The objective that Gecode finds with the solution as data: 0 if there is none."""
    given = folder / "solution.json"
    given.write_text(json.dumps({name: v for name, v in solution.items() if name[0] != "_"}))
    found = gecode(*files, given)
    assert found, f"Gecode refuses {solution}"
    return found[-1].get("_objective", 0)


def feasible_values(instance, look_ahead=False):
    """Every configuration that violates nothing."""
    limits, types = _core.BudgetLimits(None, None, None, None), range(len(instance.types))
    found, complete = _core.backtrack(
        instance.native, types, 0, limits, 10**6, look_ahead=look_ahead
    )
    assert complete
    assert all(instance.evaluate(values).feasible for values in found)
    return found
