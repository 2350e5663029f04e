"""Models that once got poor answers, and the time limit while loading."""

from pathlib import Path

import pytest
from support.engines import moves_of
from support.gecode import needs_minizinc
from support.samples import saved

import pynoodle

pytestmark = needs_minizinc
CASES = Path(__file__).parent.parent / "cases"


@pytest.mark.parametrize(
    ("name", "best"),
    [("price-list", 3_918_500), ("wide-domains", 6_666_679), ("small-job-shop", 440)],
)
@pytest.mark.parametrize("strategy", ["auto", "native"])
def test_the_optimum_is_reached(name, best, strategy):
    solution = pynoodle.load(CASES / f"{name}.mzn").solve(
        [], strategy=strategy, target=best, iterations=3_000_000
    )
    assert (solution.feasible, solution.objective) == (True, best)


def test_a_limit_that_compiling_uses_up_is_named(tmp_path):
    text = "var 0..1: x; constraint x <= sum(i, j, k in 1..3000 where i * j * k = 7)(1);"
    solution = pynoodle.load(saved(tmp_path, "slow.mzn", text)).solve([], time_limit=0.1)
    assert not solution.feasible
    assert "ran out while the MiniZinc compiler ran" in solution.defaults[0]


def test_cell_gives_the_indices_that_the_user_declared(tmp_path):
    text = "array [0..1, 3..4] of var 0..1: x; constraint x[0, 4] = 1; solve satisfy;"
    instance = pynoodle.load(saved(tmp_path, "m.mzn", text)).instance([])
    assert moves_of(instance, "cell(x, [1, _], T), set(T, 1)", [0, 0, 0]) == [(0, 1, 0), (0, 0, 1)]
    assert moves_of(instance, "cell(x, [_, 4], T), set(T, 1)", [0, 0, 0]) == [(0, 0, 1)]
