import itertools
import subprocess
import sys
import warnings
from typing import get_args

import numpy as np
import pytest
from support.distances import distance_between
from support.engines import EXPERIMENTS

from pynoodle._formats.distances import unrounded
from pynoodle._formats.instances import read_instance
from pynoodle._formats.rounding import rounding_warning
from pynoodle._formats.values import coordinate_count, data_from
from pynoodle._model.data import Metric, MetricKind
from pynoodle._model.errors import InputWarning

FLAT = [kind for kind in get_args(MetricKind) if kind != "GEO"]


def scattered(kind, side, count=60):
    return np.random.default_rng(0).uniform(0, side, (count, coordinate_count(kind)))


@pytest.mark.parametrize("offset", [0, -70, 10**6])
@pytest.mark.parametrize("kind", FLAT)
def test_near_points_get_a_warning_wherever_they_lie_and_its_advice_ends_it(kind, offset):
    points = offset + scattered(kind, 8)
    with pytest.warns(InputWarning, match=f"d: {kind} rounds.*--unrounded"):
        data_from({"d": {"metric": kind, "points": points}})
    every = np.arange(len(points))
    exact = distance_between(Metric(kind, (points - offset) * 1e6), every[:, None], every) / 1e6
    finer = unrounded(Metric(kind, points))
    found = distance_between(finer, every[:, None], every) / 10**finer.places
    assert found == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("kind", FLAT)
def test_the_stated_error_is_that_of_the_five_nearest_points(kind):
    points, every = scattered(kind, 40 if kind == "ATT" else 12), np.arange(60)
    whole = distance_between(Metric(kind, points), every[:, None], every)
    exact = distance_between(Metric(kind, points * 1e6), every[:, None], every) / 1e6
    near = every[:, None], np.argsort(exact, axis=1)[:, 1:6]
    error = (np.abs(whole - exact)[near].sum(axis=1) / exact[near].sum(axis=1)).mean()
    assert f"by about {error:.0%}" in rounding_warning(Metric(kind, points))


def test_places_in_one_town_are_too_near_for_kilometres():
    assert "GEO rounds" in rounding_warning(Metric("GEO", 48 + scattered("GEO", 0.05)))
    assert rounding_warning(Metric("GEO", scattered("GEO", 40).round())) is None


@pytest.mark.parametrize("side", [16, 300])
@pytest.mark.parametrize("step", [1, 2], ids=["every square", "black squares"])
def test_a_grid_loses_its_diagonals_however_large(side, step):
    cells = itertools.product(range(side), repeat=2)
    points = np.array([cell for cell in cells if sum(cell) % step == 0], float)
    assert "1.41 becomes 1" in rounding_warning(Metric("EUC_2D", points))
    assert rounding_warning(Metric("MAN_2D", points)) is None


def test_remote_and_repeated_points_hide_nothing():
    points = np.vstack([np.repeat(scattered("EUC_2D", 3), 8, axis=0), [[1e7, 1e7]]])
    assert "rounds" in rounding_warning(Metric("EUC_2D", points))


@pytest.mark.parametrize("points", [[[0, 0]], [[2, 2], [2, 2]], [[0, 0], [0, 1]]])
def test_exact_distances_are_quiet_however_short(points):
    assert rounding_warning(Metric("EUC_2D", np.array(points, float))) is None


def test_the_shipped_instances_are_quiet():
    paths = [path for path in EXPERIMENTS.rglob("*") if path.suffix in (".tsp", ".vrp")]
    with warnings.catch_warnings(action="error"):
        assert min(read_instance(path)["n"] for path in paths) > 1


def test_reading_points_needs_no_scipy():
    script = (
        "import sys; from pynoodle._formats.instances import read_instance;"
        "read_instance(sys.argv[1]); print('scipy' in sys.modules)"
    )
    command = [sys.executable, "-c", script, EXPERIMENTS / "instances/tsp/race-b.tsp"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "False\n"
