"""The searches that the benchmark times do real work, and the same work on every structure."""

import numpy as np
import pytest
from support.distances import distance_between, tour_length

from pynoodle._model.data import Metric
from pynoodle._native import _core


def instance(n):
    metric = Metric("EUC_2D", np.random.default_rng(n).uniform(0, 3000, (n, 2)))
    matrix = distance_between(metric, np.arange(n)[:, None], np.arange(n))
    order = np.argsort(matrix, axis=1).tolist()
    return metric.points, matrix, [[b for b in row if b != a][:20] for a, row in enumerate(order)]


def test_routing_visits_every_node_at_the_stated_distance():
    points, matrix, neighbours = instance(200)
    first, *others = (_core.benchmark_routing(points, neighbours, 9, r) for r in (0, 0.04, 1))
    assert sorted(first.nodes) == list(range(200))
    nodes = np.array(first.nodes)
    routes = np.split(nodes, np.flatnonzero(nodes < 9)[1:])
    assert [route[0] for route in routes] == list(range(9))
    assert first.distance == sum(tour_length(matrix, route + 1) for route in routes)
    assert first.moves > 200
    assert all((o.nodes, o.evaluations) == (first.nodes, first.evaluations) for o in others)


@pytest.mark.parametrize("n", [4, 5, 150])
def test_two_opt_is_the_same_search_on_both_structures(n):
    points, matrix, neighbours = instance(n)
    array, *stores = (_core.benchmark_two_opt(points, neighbours, 300, r) for r in (None, 0, 1))
    assert sorted(array.nodes) == list(range(n))
    assert array.distance == tour_length(matrix, np.array(array.nodes) + 1)
    assert array.distance <= tour_length(matrix, range(1, n + 1))
    assert all((o.nodes, o.evaluations) == (array.nodes, array.evaluations) for o in stores)
