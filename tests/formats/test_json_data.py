import pytest
from support.samples import JSON, assert_edit_refused, read_as

# The sample's two points are 5.41 apart.
pytestmark = pytest.mark.filterwarnings("ignore:.*5.41 becomes 5")


def test_fields(tmp_path):
    metric = ("EUC_2D", [[0, 0], [3, 4.5]])
    expected = {"n": 2, "café": [[1, 2], [3, 4]], "distance": metric}
    assert read_as("json", tmp_path, JSON) == expected


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"café"', '"\\u006e"', 3, "the key 'n' is given twice"),
        ('"points"', '"metric": 1, "points"', 5, "the key 'metric' is given twice"),
        ("[3, 4]", "[3.5, null]", 4, "café[2, 2]: expected a number, found null"),
        ("[3, 4]", "[3]", 4, "café[2]: expected a list of 2"),
        ("[3, 4]", "3", 4, "expected a list of 2, like the first, found 3"),
        ("[3, 4]", "[3, [4]]", 4, "found a list"),
        ("[3, 4]", "[3, null]", 4, "found null"),
        ("[3, 4]", '[3, "4,]"]', 4, "found the text '4,]'"),
        ("[3, 4]", "[3, NaN]", 4, "found nan"),
        ("[3, 4]", "[3, 1e999]", 4, "beyond the limit"),
        ("[3, 4]", "[3, 9223372036854775808]", 4, "64 bits"),
        ("[3, 4]", "[3 4]", 4, "not valid JSON"),
        ("]]}\n", "]]},\n", 5, "trailing comma"),
        ("2,\n", "2, // cities\n", 2, "remove the comment"),
        (JSON, f"```json\n{JSON}```", 1, "Markdown fence"),
        ("4.5", "NaN", 5, "distance.points[2, 2]"),
        ("EUC_2D", "EUC_3D", 5, "3 coordinates"),
        ("EUC_2D", "EUCLID", 5, "expected one of EUC_2D"),
        ('"points"', '"point"', 5, "exactly the keys"),
        (JSON, "\n[1]", 2, "expected a JSON object"),
        pytest.param("[3, 4]", "9" * 5000, 4, "too many digits", id="long"),
        pytest.param("[3, 4]", "[" * 100_000, 4, "nest deeper", id="deep"),
    ],
)
def test_damaged_files(tmp_path, old, new, line, cause):
    assert_edit_refused("json", tmp_path, old, new, line, cause)


def test_the_keys_of_points_may_be_in_any_case(tmp_path):
    changed = JSON.replace("metric", "Metric").replace("points", "POINTS")
    assert read_as("json", tmp_path, changed) == read_as("json", tmp_path, JSON)


def test_a_no_break_space_is_named(tmp_path):
    assert_edit_refused("json", tmp_path, '"n": 2', '"n":\xa02', 2, "no-break space")
