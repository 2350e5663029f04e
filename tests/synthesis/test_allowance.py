"""How learning divides its time."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from pynoodle._synthesis.learn.allowance import Allowance, Task

JOB = SimpleNamespace(workers=SimpleNamespace(count=2))


def test_a_part_of_a_stage_ends_before_the_stage_does():
    allowance = Allowance(JOB, 100, math.inf, is_timed=False)
    stage = allowance.part(0.5)
    part = stage.part(0.2)
    allowance._charge(12, 12, 1000)
    assert (allowance.left(), stage.left(), part.left()) == pytest.approx((88, 38, -2))


def test_a_stage_keeps_its_share_when_the_clock_takes_over():
    allowance = Allowance(JOB, 10_000, time.monotonic() + 1000, is_timed=False)
    stage = allowance.part(0.6)
    allowance._charge(2000, 2000, 2000)
    assert allowance.is_timed
    assert stage.left() / allowance.left() == pytest.approx(0.5, abs=0.02)


def test_a_timed_allowance_resumes_with_the_time_that_was_left():
    calls = []

    def work(_stop):
        calls.append(1)
        return 1, "done"

    with ThreadPoolExecutor(1) as pool:
        job = SimpleNamespace(
            workers=SimpleNamespace(count=1, submit=pool.submit),
            state=SimpleNamespace(solved={}),
            save=lambda: None,
            tell=lambda *_: None,
        )
        first, again = (Allowance(job, 1000, time.monotonic() + s, True) for s in (400, 1000))
        assert first.run([Task("a", work, ())]) == again.run([Task("a", work, ())]) == ["done"]
    assert len(calls) == 1
    assert again.left() == first.left() <= 400
    assert again.deadline <= time.monotonic() + 400
