import random

import numpy as np
import pytest
from support.tour_operators import successors_of

from pynoodle._model.data import Metric
from pynoodle._native import _core
from pynoodle._search.tours import TourProblem


def native_problem(size):
    return TourProblem(Metric("EUC_2D", np.random.default_rng(0).random((size, 2)))).native


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 60, 300, 1500])
def test_the_tour_agrees_with_a_list(size):
    rng = random.Random(size)
    cities = rng.sample(range(size), size)
    tour = _core.Tour(native_problem(size), successors_of(cities))
    for _ in range(600):
        shift = rng.randrange(size)
        cities = cities[shift:] + cities[:shift]
        length = rng.randint(1, rng.choice([min(size, 3), min(size, 60), size]))
        for _ in range(rng.choice([1, 1, 2])):
            tour.reverse(cities[0], cities[length - 1])
            cities[:length] = cities[:length][::-1]
        a, b = rng.randrange(size), rng.randrange(size)
        assert tour.steps(cities[a], cities[b]) == (b - a) % size
        assert tour.successors() == successors_of(cities)


@pytest.mark.parametrize("start", [[1, 0, 3, 2], [1, 2, 3, 1], [1, 2, 3, 4], [1, 2, 0], [-1] * 4])
def test_a_start_must_be_a_tour(start):
    with pytest.raises(ValueError, match="tour"):
        _core.Tour(native_problem(4), start)


FREE = (1, None, False)


@pytest.mark.parametrize(
    "pattern",
    [
        ([], []),
        ([FREE, FREE], [0, 0]),
        ([FREE, FREE], [1, 0]),
        ([FREE, (0, None, True)], [0, 1]),
        ([FREE, (3, 2, True)], [0, 1]),
        ([(1, 2, False), (1, 2, True)], [0, 1]),
        ([FREE] * 7, list(range(7))),
    ],
)
def test_a_pattern_must_be_well_formed(pattern):
    with pytest.raises(ValueError, match="not a pattern"):
        _core.Pattern(*pattern)
