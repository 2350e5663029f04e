import pytest
from support.distances import tour_length
from support.samples import VRP, assert_edit_refused, read_as

from pynoodle._formats.instances import read_instance
from pynoodle._formats.solutions import read_routes
from pynoodle._model.errors import InputWarning


def test_published_solutions_are_feasible_at_their_cost(shared_data):
    solutions = list(shared_data.glob("cvrplib/*.sol"))
    assert solutions
    for path in solutions:
        data, routes = read_instance(path.with_suffix(".vrp")), read_routes(path)
        assert sorted(c for route in routes for c in route) == list(range(1, data["n"]))
        assert max(data["demand"][route].sum() for route in routes) <= data["capacity"]
        sites = [customer + 1 for route in routes for customer in [0, *route]]
        assert tour_length(data["distance"], sites) == int(path.read_text().split()[-1])


def test_fields(tmp_path):
    points = ("EUC_2D", [[0, 0], [3, 4], [6, 8]])
    expected = {"n": 3, "distance": points, "demand": [0, 4, 7], "capacity": 10}
    assert read_as("cvrplib", tmp_path, VRP) == expected
    assert read_as("cvrplib", tmp_path, "DISTANCE: 0.0\n" + VRP) == expected
    assert read_as("cvrplib", tmp_path, "VEHICLES: 2\n" + VRP) == {**expected, "vehicles": 2}


@pytest.mark.parametrize(
    ("weights", "distance"),
    [
        ("EUC_2D\nNODE_COORD_SECTION\n1 1 1\n2 2 2\n3 3 3", ("EUC_2D", [[3, 3], [1, 1], [2, 2]])),
        (
            "EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
            " 0 12 13 21 0 23 31 32 0",
            [[0, 31, 32], [13, 0, 12], [23, 21, 0]],
        ),
    ],
    ids=["points", "matrix"],
)
@pytest.mark.filterwarnings("ignore:.*rounds distances")
def test_any_node_may_be_the_depot(tmp_path, weights, distance):
    text = "DIMENSION: 3\nCAPACITY: 9\nDEMAND_SECTION\n1 5\n2 6\n3 0\nDEPOT_SECTION\n3\n-1\n"
    with pytest.warns(InputWarning, match=":7: the depot, node 3, becomes site 1"):
        data = read_as("cvrplib", tmp_path, f"{text}EDGE_WEIGHT_TYPE: {weights}")
    assert (data["demand"], data["distance"]) == ([0, 5, 6], distance)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("CAPACITY", "DISTANCE : 200\nCAPACITY", 5, "limit on the length of a route"),
        ("CAPACITY", "SERVICE_TIME : 10\nCAPACITY", 5, "service time"),
        ("EOF", "TIME_WINDOW_SECTION\n1 0 9", 18, "expected 3 nodes"),
        (": CVRP", ": VRPTW", 2, "needs a TIME_WINDOW_SECTION"),
        ("1\n-1", "2\n-1", 13, "node 2 is the depot"),
        ("1\n-1", "4\n-1", 15, "not in 1..3"),
        ("1\n-1", "1\n2\n-1", 14, "only one depot"),
        ("CAPACITY : 10\n", "", None, "CAPACITY is missing"),
        ("1 0\n3", "1 5\n3", 11, "demand must be 0"),
        ("3 7", "3 11", 12, "node 3 exceeds CAPACITY 10"),
        ("3 7", "3 -7", 12, "negative"),
        ("3 7", "3 7.5", 12, "expected an integer"),
        ("3 7\n", "", 12, "expected 3 nodes"),
    ],
)
def test_refusals(tmp_path, old, new, line, cause):
    assert_edit_refused("cvrplib", tmp_path, old, new, line, cause)
