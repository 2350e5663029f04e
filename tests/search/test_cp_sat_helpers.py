"""CP-SAT's processes: a crash, a stop, and a Python that cannot be started."""

import random
import sys

import pytest

from pynoodle._native.instance import Stop
from pynoodle._search import cp_sat

UNKNOWN, OPTIMAL = 0, 4
LEAST_OF_A_RANGE = "variables { domain: [3, 9] } objective { vars: 0 coeffs: 1 }", "", 1, 0


@pytest.fixture
def helpers():
    helpers = cp_sat._Helpers()
    yield helpers
    helpers.close()


def test_a_crash_loses_one_answer_and_no_more(helpers):
    assert helpers.answer(LEAST_OF_A_RANGE, Stop())[:2] == (OPTIMAL, [3])
    (helper,) = helpers.idle
    helper.process.kill()
    assert helpers.answer(LEAST_OF_A_RANGE, Stop())[:2] == (UNKNOWN, [])
    assert helpers.answer(LEAST_OF_A_RANGE, Stop())[:2] == (OPTIMAL, [3])


def test_a_stop_ends_a_hard_run_and_spares_the_next(helpers):
    # Market split (Cornuéjols and Dawande, 1999), far too large to settle.
    chance, stop = random.Random(1), Stop()
    text = "variables { domain: [0, 1] } " * 70
    for row in ([chance.randrange(100) for _ in range(70)] for _ in range(8)):
        sums = f"vars: {list(range(70))} coeffs: {row} domain: {[sum(row) // 2] * 2}"
        text += f"constraints {{ linear {{ {sums} }} }} "
    stop.set()
    assert helpers.answer((text, "num_workers: 1", 1, 0), stop)[0] == UNKNOWN
    (helper,) = helpers.idle
    assert helpers.answer(LEAST_OF_A_RANGE, Stop())[:2] == (OPTIMAL, [3])
    assert helpers.idle == [helper]


@pytest.mark.parametrize("executable", ["swipl", "/no/such/python", ""])
def test_with_no_python_to_start_it_runs_in_this_process(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    helpers = cp_sat._Helpers()
    assert helpers.answer(LEAST_OF_A_RANGE, Stop())[:2] == (OPTIMAL, [3])
    assert not helpers.idle
