"""Gantt charts and pictures of lists."""

import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from support.engines import EXPERIMENTS, instance_of

import pynoodle
from pynoodle._report.pictures import picture_of, solution_picture

TASKS = """
domain task = 1..3. parameter d[T in task] = T + 1. variable start[task] in 0..20.
minimise max(T in task, start[T] + d[T]).
"""
LISTS = "domain site = 1..4. variable r[1..2] in lists(2..4). parameter x[site]. parameter y[site]."


def drawn(instance, values):
    return ElementTree.fromstring(solution_picture(instance, values)[0])


@pytest.mark.parametrize(
    "rule",
    [
        "disjunctive(start, d)",
        "cumulative(start, d, [2, 2, 2], 3)",
        "forall((A in task, B in task where A < B),"
        " start[A] + d[A] =< start[B] or start[B] + d[B] =< start[A])",
    ],
)
def test_each_task_is_a_bar_and_the_critical_path_is_marked(rule):
    picture = drawn(instance_of(TASKS + f"constraint c: {rule}."), [0, 7, 3])
    assert sorted(title.text for title in picture.iter("title")) == [
        "start[1]: 0 to 2",
        "start[2]: 7 to 10 (critical)",
        "start[3]: 3 to 7 (critical)",
    ]


def test_tasks_on_a_shared_resource_do_not_cover_one_another():
    instance = instance_of(TASKS + "constraint c: cumulative(start, d, [1, 1, 2], 3).")
    boxes = [
        [float(bar.get(side)) for side in ("x", "y", "width", "height")]
        for bar in drawn(instance, [0, 1, 2]).iter("rect")
    ]
    assert len(boxes) == 4  # the third task takes what is free above and below the second
    for i, (x, y, width, height) in enumerate(boxes):
        for u, v, across, down in boxes[:i]:
            assert min(x + width - u, u + across - x, y + height - v, v + down - y) < 0.2


@pytest.mark.parametrize("name", ["jobshop", "flexible-jobshop", "flowshop", "rcpsp", "vrptw"])
def test_the_shipped_problems_get_their_picture(name, tmp_path):
    problem = pynoodle.load(EXPERIMENTS / f"{name}.yaml")
    (file,) = (EXPERIMENTS / "instances" / name).glob("small.*")
    problem.solve(file, iterations=100).plot(tmp_path / "a.html")
    assert ("The routes" if name == "vrptw" else "(critical)") in (tmp_path / "a.html").read_text()


def test_lists_stand_on_a_map_only_if_there_are_coordinates():
    mapped = instance_of(LISTS, x=np.array([0, 4, 4, 9]), y=np.array([0, 0, 3, 9]))
    values = mapped.values({"r": [[2, 3], []]})
    assert "1 are in no list" in solution_picture(mapped, values)[1]
    plain = instance_of(LISTS.partition(" parameter")[0])
    assert [text.text for text in drawn(plain, values).iter("text")] == [
        *("r[1]", "2", "3"),
        *("in none", "4"),
    ]
    before, after = picture_of(plain, values).move(plain.values({"r": [[2], [3]]}))
    assert before != after
