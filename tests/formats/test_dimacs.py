from itertools import combinations

import pytest
from support.samples import COL, assert_edit_refused, read_as, saved

from pynoodle._formats.instances import read_instance
from pynoodle._model.errors import InputWarning

GRAPH = {"n": 4, "m": 3, "ends": [[1, 2], [1, 4], [2, 3]]}


def test_the_queen_graph_joins_squares_that_attack(shared_data):
    def attacks(a, b):
        down, across = abs(a // 8 - b // 8), abs(a % 8 - b % 8)
        return down == across or 0 in (down, across)

    expected = [[a + 1, b + 1] for a, b in combinations(range(64), 2) if attacks(a, b)]
    assert read_instance(shared_data / "dimacs/queen8_8.col")["ends"].tolist() == expected


@pytest.mark.parametrize("stated", ["4 3", "4 4"])
def test_each_edge_comes_once(tmp_path, stated):
    assert read_as("dimacs", tmp_path, COL.replace("4 3", stated) + "e 2 1") == GRAPH


def test_a_graph_without_edges(tmp_path):
    assert read_instance(saved(tmp_path, "a.col", "p col 2 0"))["ends"].shape == (0, 2)


@pytest.mark.parametrize(("new", "doubt"), [("4 4\ne 2 2", "to itself"), ("4 6", "from both ends")])
def test_warnings(tmp_path, new, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert read_as("dimacs", tmp_path, COL.replace("4 3", new)) == GRAPH


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (COL.replace("e 3", "n 1 4\n N\t4 0.5\ne 3"), ":4: the weights of vertices"),
        (COL + "d 2 L2\nv 0.5 1\nv 2 3\nv 1 1\nv 0 0\nx MAXLENGTH 2\n", ":6: the geometry"),
        ("p edge 4 3\ne 1 2 9\ne 3 2 -1\ne 4 1 0.5\n", ":2: the weights of edges"),
    ],
)
def test_the_rest_of_the_format_is_read_and_said_to_be_unused(tmp_path, text, doubt):
    with pytest.warns(InputWarning, match=f"{doubt}.* unused") as caught:
        assert read_as("dimacs", tmp_path, text) == GRAPH
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("p edge 4 3\n", "", None, "is missing"),
        ("p edge", "p cnf", 2, "expected 'p edge"),
        ("4 3", "2000000000 3", 2, "number of vertices"),
        ("e 4 1\n", "", 2, "announces 3 edges, but the file lists 2"),
        ("e 3 2", "e 3 5", 4, "vertex 5 is not in 1..4"),
        ("e 3 2", "e 0 2", 4, "vertex 0 is not in 1..4"),
        ("e 3 2", "e 3 2 7", 4, "two ends"),
        ("e 3 2", "e 3 x", 4, "expected a number"),
        ("e 3 2", "e", 4, "expected an edge"),
        ("e 3 2", "f 3 2", 4, "expected an edge"),
        ("e 3 2", "e 3 2\nn 5 1", 5, "vertex 5 is not in 1..4"),
        ("e 3 2", "e 3 2\nn 2", 5, "a vertex and its weight"),
        ("e 3 2", "e 3 2\nn 2 x", 5, "expected a number"),
        ("e 3 2", "e 3 2.5", 4, "vertex 2.5 is not in 1..4"),
        ("e 1 2", "e 1 2 7", 4, "and a weight"),
        ("e 3 2", "p edge 4 3", 4, "expected an edge"),
    ],
)
def test_damaged_files(tmp_path, old, new, line, cause):
    assert_edit_refused("dimacs", tmp_path, old, new, line, cause)
