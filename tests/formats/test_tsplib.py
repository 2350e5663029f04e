import csv
import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support.distances import distance_between, tour_length
from support.samples import TSP, assert_edit_refused, assert_refused, read_as, saved

import pynoodle
from pynoodle._formats.instances import read_instance
from pynoodle._formats.solutions import read_tour
from pynoodle._model.errors import InputWarning

ROOT = Path(__file__).parents[2]


def explicit(n, layout, weights):
    header = f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{header}EDGE_WEIGHT_SECTION\n{' '.join(map(str, weights))}\n"


def shortest_tour(matrix):
    """Held and Karp's recursion over sets of cities, from the last city."""
    m = len(matrix) - 1
    sets = np.arange(2**m)
    sizes = sum((sets >> city) & 1 for city in range(m))
    cost = np.full((2**m, m), 10**9)
    cost[1 << np.arange(m), np.arange(m)] = matrix[m, :m]
    for size, last in product(range(2, m + 1), range(m)):
        rows = sets[(sizes == size) & ((sets >> last) & 1 == 1)]
        cost[rows, last] = (cost[rows ^ (1 << last)] + matrix[:m, last]).min(axis=1)
    return (cost[-1] + matrix[:m, m]).min()


@pytest.fixture
def best(shared_data):
    with (shared_data / "best-known.csv").open() as table:
        return {row["instance"]: float(row["best_known"]) for row in csv.DictReader(table)}


@pytest.mark.filterwarnings("error")
def test_every_instance_reads_at_the_size_in_its_name(shared_data, best):
    paths = [path for path in shared_data.glob("tsplib/*") if path.suffix != ".tour"]
    assert {path.suffix for path in paths} == {".tsp", ".atsp"}
    for path in paths:
        data = read_instance(path)
        # The ftv family does not count its depot.
        n = int(re.search(r"\d+", path.stem)[0]) + path.stem.startswith("ftv")
        assert data["n"] == n, path
        cities = np.arange(min(n, 200))
        corner = distance_between(data["distance"], cities[:, None], cities)
        assert np.array_equal(corner, corner.T) == (path.suffix == ".tsp"), path
        assert tour_length(data["distance"], range(1, n + 1)) >= best[path.stem], path


@pytest.mark.parametrize("name", ["burma14.tsp", "gr17.tsp", "br17.atsp"])
def test_small_instances_have_their_published_optimum(shared_data, best, name):
    data = read_instance(shared_data / "tsplib" / name)
    cities = np.arange(data["n"])
    matrix = distance_between(data["distance"], cities[:, None], cities)
    assert shortest_tour(matrix) == best[name.split(".")[0]]


def test_optimal_tours_have_their_published_length(shared_data, best):
    tours = list(shared_data.glob("tsplib/*.opt.tour"))
    assert tours
    for path in tours:
        name = path.name.removesuffix(".opt.tour")
        data, tour = read_instance(path.with_name(f"{name}.tsp")), read_tour(path)
        assert (len(tour), tour_length(data["distance"], tour)) == (data["n"], best[name]), name


@pytest.mark.parametrize(("name", "length"), [("pcb442", 221_440), ("gr666", 423_710)])
def test_the_engine_measures_the_canonical_tours_as_tsplib95_does(shared_data, name, length):
    n, problem = int(name[-3:]), pynoodle.load(ROOT / "experiments" / "tsp.yaml")
    tour = {"next": [*range(2, n + 1), 1]}
    assert problem.evaluate(shared_data / "tsplib" / f"{name}.tsp", tour).objective == length


def test_nodes_come_in_any_order(tmp_path):
    shuffled = TSP.replace("1 0 0\n", "").replace("EOF", "1 0 0")
    expected = {"n": 3, "distance": ("EUC_2D", [[0, 0], [3, 4], [6.5, 10]])}
    assert read_as("tsplib", tmp_path, shuffled) == expected


@pytest.mark.parametrize(
    ("kind", "point", "expected"),
    [
        ("EUC_2D", "10 11", 15),
        ("CEIL_2D", "10 10", 15),
        ("MAN_2D", "3 -4.5", 8),
        ("MAX_2D", "3 -4.4", 4),
        ("ATT", "10 2", 4),
        ("GEO", "0 1.30", 167),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
    ],
)
@pytest.mark.filterwarnings("ignore:.*rounds distances")
def test_weight_types(tmp_path, kind, point, expected):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{origin}\n2 {point}"
    metric = read_instance(saved(tmp_path, "a.tsp", text))["distance"]
    assert distance_between(metric, [0, 1, 1], [1, 0, 1]).tolist() == [expected, expected, 0]


@pytest.mark.parametrize("order", ["ROW", "COL"])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
def test_triangular_layouts(tmp_path, side, diagonal, order):
    def weight(i, j):
        return 9999 if i == j else 10 * min(i, j) + max(i, j)

    cells = [(a, b) if order == "ROW" else (b, a) for a, b in product(range(5), repeat=2)]
    weights = [
        weight(i, j) for i, j in cells if (diagonal if i == j else (i < j) == (side == "UPPER"))
    ]
    data = read_as("tsplib", tmp_path, explicit(5, f"{side}_{diagonal}{order}", weights))
    assert data["distance"] == [[weight(i, j) * (i != j) for j in range(5)] for i in range(5)]


def test_a_full_matrix_keeps_direction_and_loses_its_diagonal(tmp_path):
    data = read_as("tsplib", tmp_path, explicit(2, "FULL_MATRIX", [9999, 1, 2, 9999]))
    assert data["distance"] == [[0, 1], [2, 0]]


def test_a_matrix_of_several_megabytes(tmp_path):
    matrix = np.random.default_rng(0).integers(10**6, size=(600, 600))
    np.fill_diagonal(matrix, 0)
    data = read_as("tsplib", tmp_path, explicit(600, "FULL_MATRIX", matrix.ravel()))
    assert data["distance"] == matrix.tolist()


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (": 3", ": 4", 8, "expected 4 nodes"),
        (": 3", ": 2", 8, "expected 2 nodes"),
        (": 3", ": 2000000000", 3, "DIMENSION must be an integer in 1..10000000"),
        (": 3", ": 3\nDIMENSION : 3", 4, "given twice"),
        ("DIMENSION : 3\n", "", None, "DIMENSION is missing"),
        ("DIMENSION", "DIMENSON", 3, "did you mean DIMENSION"),
        ("2 3 4", "1 3 4", 7, "node 1 is listed twice"),
        ("2 3 4", "0 3 4", 7, "node 0 is not in 1..3"),
        ("2 3 4", "2 NaN 4", 7, "expected a number, found 'NaN'"),
        ("2 3 4", "2 3,5 4", 7, "found '3,5'"),
        ("2 3 4", "2 1e999 4", 7, "beyond the limit"),
        ("2 3 4", "2 3", 7, "a node and 2 coordinates"),
        ("2 3 4", "2 3 4 5", 7, "a node and 2 coordinates"),
        ("EUC_2D", "XRAY1", 4, "'XRAY1' is not supported"),
        (": TSP", ": SOP", 2, "'SOP' is not supported"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", 9, "'FIXED_EDGES_SECTION' is not supported"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1 2 3", 9, "needs EDGE_WEIGHT_TYPE EXPLICIT"),
        ("NODE_COORD_SECTION\n", "", 5, "outside any section"),
    ],
)
def test_damaged_files(tmp_path, old, new, line, cause):
    assert_edit_refused("tsplib", tmp_path, old, new, line, cause)


@pytest.mark.parametrize(
    ("n", "weights", "cause"),
    [(3, [1, 2], "expected 3 weights"), (10**7, [1], "found 1"), (2, ["1.5.1"], "a number")],
)
def test_damaged_matrices(tmp_path, n, weights, cause):
    assert_refused(saved(tmp_path, "a.tsp", explicit(n, "UPPER_ROW", weights)), 5, cause)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (TSP.replace("3 4", ".3 .4").replace("6.5 1e1", "1 1"), ":5: EUC_2D rounds distances"),
        (TSP + TSP, ":9: the text after EOF"),
    ],
)
def test_warnings(tmp_path, text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert read_as("tsplib", tmp_path, text)["n"] == 3


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("TYPE: TSP\n" + explicit(2, "FULL_MATRIX", [0, 1, 2, 0]), ":1: .* 1 to 2 is 1 and back 2"),
        (explicit(3, "UPPER_DIAG_ROW", [0, 5, 0, 6, 7, 0]), "is UPPER_DIAG_ROW the right layout"),
        (TSP.replace("EUC_2D", "GEO").replace("3 4", "48.85 2.75"), ":5: .* decimal degrees"),
    ],
    ids=["asymmetric", "opposite triangle", "decimal degrees"],
)
def test_files_that_contradict_their_keywords_get_a_warning(tmp_path, text, doubt):
    with pytest.warns(InputWarning, match=doubt):
        read_as("tsplib", tmp_path, text)


def test_a_flat_metric_ignores_a_declared_third_coordinate(tmp_path):
    text = TSP.replace("1 0 0\n2 3 4\n3 6.5 1e1", "1 0 0 7\n2 3 4 8\n3 6.5 1e1 9")
    assert_refused(saved(tmp_path, "a.tsp", text), 6, "a node and 2 coordinates")
    declared = "NODE_COORD_TYPE: THREED_COORDS\nEDGE_DATA_FORMAT: EDGE_LIST\n" + text
    with pytest.warns(InputWarning, match="third coordinate"):
        assert read_as("tsplib", tmp_path, declared) == read_as("tsplib", tmp_path, TSP)


def test_a_row_that_starts_with_nan_is_no_keyword(tmp_path):
    text = explicit(2, "FULL_MATRIX", []) + "\n0 1\nNaN 0"
    assert_refused(saved(tmp_path, "a.tsp", text), text.count("\n") + 1, "found 'NaN'")


def test_a_fault_far_into_a_large_matrix_has_its_line(tmp_path):
    text = explicit(800, "FULL_MATRIX", []) + "\n10" * 639_999 + "\n1.5x"
    assert_refused(saved(tmp_path, "a.tsp", text), text.count("\n") + 1, "found '1.5x'")
