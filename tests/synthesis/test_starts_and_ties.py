"""Where learning begins its runs on an instance, and when it sets that instance aside."""

from types import SimpleNamespace

import pytest

from pynoodle._synthesis.learn.cases import Case, block_on
from pynoodle._synthesis.learn.runs import Run


def run_to(objective):
    curve, states = ([], []) if objective is None else ([(1, objective)], [(0, objective, [7])])
    return Run(int(objective is None), objective or 0, 2, 1, curve, {}, {}, states, 0, False)


def case_with(**fields):
    plan = SimpleNamespace(instance=SimpleNamespace(model=SimpleNamespace(objective="cost")))
    return Case(None, (), plan, 0, runs=(run_to(9),), **fields)


def test_one_entrant_that_finds_no_solution_is_not_given_a_start():
    case = case_with()
    case.note_race(None, [run_to(5), run_to(6), run_to(None)])
    assert block_on(case, 1, 0).start is None
    case.note_race(None, [run_to(5), run_to(None), run_to(None)])
    assert block_on(case, 1, 0).start == [7]
    assert block_on(case, 1, 0, "from nothing").start is None


def test_a_later_start_is_given_up_once_every_entrant_ties_there():
    case = case_with(later_starts=([3],))
    case.note_race([3], [run_to(5), run_to(6)])
    assert block_on(case, 1, 0, "going on").start == [3]
    case.note_race([3], [run_to(5), run_to(5)])
    assert block_on(case, 1, 0, "going on").start is None


@pytest.mark.parametrize(("ends", "ties"), [("7 7 7 7 7 9", True), ("7 8 8 8 8 8", False)])
def test_an_instance_on_which_most_runs_reach_one_best_is_all_ties(ends, ties):
    case = case_with()
    case.note_race(None, [run_to(int(each)) for each in ends.split()])
    assert case.is_all_ties == ties
