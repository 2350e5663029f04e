import numpy as np
import pytest
from support.samples import assert_refused, read_as, saved

from pynoodle._formats.instances import read_instance


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-3", -3),
        ("0x1F", 31),
        ("3.0", 3),
        ("10 - 2 * (n + 1) - 1", 1),
        ("[true, FALSE, -2, n,]", [1, 0, -2, 3]),
        ("[1, /* ; 2, % */ 3 % ; 4\n]", [1, 3]),
        ("[]", []),
        ("[| |]", []),
        ("[| 1, 2, | 3, 4 |]", [[1, 2], [3, 4]]),
        ("2..n+1", [2, 3, 4]),
        ("1..0", []),
        ("{5, 1, 5}", [1, 5]),
        ("[{1, 3}, {}, 2..3]", [[1, 0, 1], [0, 0, 0], [0, 1, 1]]),
        ("array1d(0..1, [4, 5])", [4, 5]),
        ("array2d(1..2, 1..1, [{1}, {2}])", [[[1, 0]], [[0, 1]]]),
        ("array2d(1..2, 1..n, [1, 2, 3, 4, 5, 6])", [[1, 2, 3], [4, 5, 6]]),
        ("array2d(rows, 1..2, [1, 2, 3, 4])", [[1, 2], [3, 4]]),
        ("array2d(rows, columns, [\n1, 2, 3,\n4, 5, 6\n])", [[1, 2, 3], [4, 5, 6]]),
        ("array3d(1..2, 1..1, 1..2, [1, 2, 3, 4])", [[[1, 2]], [[3, 4]]]),
    ],
)
def test_values(tmp_path, text, expected):
    assert read_as("dzn", tmp_path, f"x = {text};\nn = 3") == {"x": expected, "n": 3}


def test_benchmark_tables_have_the_sizes_that_their_files_state(shared_data):
    cars, curricula = (list(shared_data.glob(f"minizinc/{name}/*")) for name in ("cars", "gbac"))
    assert cars
    assert curricula
    for data in map(read_instance, cars):
        assert data["class_option_need"].shape == (data["n_classes"], data["n_options"])
    for data in map(read_instance, curricula):
        assert data["courses_of"].shape == (data["n_curricula"], data["n_courses"])
        assert data["precedes"].shape == (data["n_precedences"], 2)


def test_a_long_list(tmp_path):
    numbers = np.random.default_rng(0).integers(-99, 99, 25_000).tolist()
    assert read_as("dzn", tmp_path, f"x = {numbers};") == {"x": numbers}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("n = 1;\nn = 2;", 2, "given twice"),
        ("n = 1\nm = 2;", 2, "expected ';', found 'm'"),
        ("n = 1;\n4 = 2;", 2, "expected an assignment"),
        ("x = {1,\n2.5};", 2, "expected an integer, found 2.5"),
        ("x = [1,\n2", 2, "the end of the file"),
        ("x = [| 1, 2\n| 3\n| 4, 5 |];", 2, "row 2 has 1 entries"),
        ("x = [[1], [2]];", 1, "for rows use"),
        ("x = [{0, 1}];", 1, "from 1 up"),
        ("x = 1..n;", 1, "'n' is not defined"),
        ("x = y;\ny = x;", 2, "defined by itself"),
        ('\nx = "a;b";', 2, "found the string"),
        ("x = 1;\n/* open", 2, "never ends"),
        ("x = array2d(1..2, 1..2,\n[1, 2, 3]);", 1, "3 entries do not make an array of 2 × 2"),
        ("x = array2d(a, b, [1, 2, 3, 4]);", 1, "write them as ranges"),
        ("x = 9223372036854775807 + 1;", 1, "64 bits"),
        ("x = 1..2000000000;", 1, "more than the limit"),
        ("x = [{2000000000}];", 1, "more than the limit"),
        pytest.param("x = " + "[" * 10_000, 1, "nest deeper", id="deep"),
    ],
)
def test_damaged_files(tmp_path, text, line, cause):
    assert_refused(saved(tmp_path, "a.dzn", text), line, cause)
