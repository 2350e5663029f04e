import numpy as np
import pytest
from support.distances import distance_between
from support.tour_search import search_tour, solved, tour_instance

from pynoodle._model.data import Metric
from pynoodle._search.tours import Routes, TourProblem

SQUARE = np.ones((3, 3), dtype=np.int64)


def solve(*problem):
    return solved(tour_instance(*problem), iterations=20, check=True)


@pytest.mark.parametrize("size", [30, 450])
@pytest.mark.parametrize(
    "kind", ["EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAN_3D", "MAX_2D", "ATT", "GEO"]
)
def test_each_metric_is_priced_as_tsplib_says(kind, size):
    metric = Metric(kind, np.random.default_rng(0).random((size, 2 + ("3D" in kind))) * 80)
    result = search_tour(tour_instance(metric), "two_opt", iterations=20)
    assert result.trace[-1][1] == distance_between(metric, np.arange(size), result.values).sum()


def test_the_diagonal_counts_only_where_a_tour_can_use_it():
    assert solve(np.array([[7]])) == (0, 7)
    assert solve(np.array([[2**59, 1], [2, 2**59]])) == (0, 3)
    assert solve(np.array([[7]]), [0, 0, 0]) == (0, 21)


def test_negative_costs():
    table = np.zeros((8, 8), dtype=np.int64)
    ring = np.array([0, 3, 6, 1, 4, 7, 2, 5])
    table[ring, np.roll(ring, 1)] = table[np.roll(ring, 1), ring] = -5
    assert solve(table) == (0, -40)


@pytest.mark.parametrize("distance", [SQUARE, Metric("MAN_2D", np.array([[0.0, 0], [1, 0]]))])
def test_routes_with_depots_alone(distance):
    assert solve(distance, [0, 1, 0, 1], Routes(range(4), [9] * 4, 1))[0] == 0


def test_too_few_vehicles_leave_the_least_excess():
    assert solve(SQUARE, [0, 1, 2, 1, 0], Routes([0, 4], [0, 4, 4, 4, 0], 5))[0] == 3


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((np.ones((2, 3), dtype=np.int64),), ValueError, "square"),
        ((SQUARE, [0, 3]), ValueError, "each stop a row"),
        ((SQUARE, []), ValueError, "needs a stop"),
        ((SQUARE, None, Routes([3], [1, 1, 1], 2)), ValueError, "depots"),
        ((SQUARE, None, Routes([0], [1, 1], 2)), ValueError, "one demand"),
        ((SQUARE * 2**62,), OverflowError, "too large"),
        ((SQUARE, None, Routes([0], [0, 2**62, 2**62], 2)), OverflowError, "too large"),
    ],
)
def test_bad_data_is_refused(arguments, error, cause):
    with pytest.raises(error, match=cause):
        TourProblem(*arguments)


def test_a_huge_capacity_is_no_limit():
    assert solve(SQUARE, None, Routes([0, 1], [0, 0, 5], 2**59))[0] == 0
