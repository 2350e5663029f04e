import numpy as np
import pytest
from support.samples import plain

from pynoodle._formats.values import data_from
from pynoodle._model.data import Metric
from pynoodle._model.errors import InputError, InputWarning


def in_spec(cause, location):
    return InputError(cause, "spec.yaml")


@pytest.mark.parametrize("value", [1, True, 1.0, np.int8(1), np.float32(1), np.array(1)])
def test_numbers_become_python_integers(value):
    converted = data_from({"x": value})["x"]
    assert (type(converted), converted) == (int, 1)


@pytest.mark.parametrize(
    "value",
    [
        [[0, 1], [1.0, True]],
        (range(2), np.ones(2)),
        np.array([[False, True], [True, True]]),
        np.asfortranarray([[0.0, 1], [1, 1]]),
        np.array([[0, 1], [1, 1]], object),
    ],
)
def test_tables_become_contiguous_int64(value):
    table = data_from({"x": value})["x"]
    assert table.tolist() == [[0, 1], [1, 1]]
    assert table.dtype == np.int64
    assert table.flags.c_contiguous


def test_large_integers_stay_exact():
    row = [2**63 - 1, 2.0]
    assert plain(data_from({"x": row, "y": np.array(row[:1])})) == {"x": row, "y": row[:1]}


def test_a_metric_is_checked_and_kept():
    data = data_from({"d": Metric("MAN_2D", np.array([[0, 0], [2, 3]]))})
    assert plain(data) == {"d": ("MAN_2D", [[0, 0], [2, 3]])}
    assert data["d"].points.dtype == np.float64
    with pytest.warns(InputWarning, match=r"spec\.yaml: d: EUC_2D rounds"):
        data_from({"d": {"metric": "euc_2d", "points": [[0, 0.5], [1, 1]]}}, in_spec)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.array([1.5, np.nan]), r"x\[2\]: expected a number, found nan"),
        (np.array([2**63], np.uint64), "64 bits"),
        (np.array(["1"]), "found the text '1'"),
        ({1, 2}, "expected a number"),
        (1e18, "beyond the limit"),
        (Metric("GEO", np.array([[0, np.inf]])), "beyond the limit"),
        ([[[0] * 1000] * 1000] * 1000, "limit of 100000000 entries"),
    ],
)
def test_refusals(value, cause):
    with pytest.raises(InputError, match=f"^spec.yaml: .*{cause}"):
        data_from({"x": value}, in_spec)


def test_a_list_that_holds_itself():
    loop = []
    loop.append(loop)
    with pytest.raises(InputError, match="nest deeper"):
        data_from({"x": loop})
