"""Tables with three indices, of which one may run across the columns."""

import itertools
import random

import numpy as np
import pandas as pd
import pytest
from support.gecode import needs_minizinc

import pynoodle
from pynoodle import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

PLAN = """
    parameter p. parameter f. parameter w.
    domain product = 1..p. domain plant = 1..f. domain week = 1..w.
    parameter demand[product, week]. parameter cost[product, plant, week].
    variable source[product, week] in plant. {}
    minimise sum((P in product, W in week), demand[P, W] * cost[P, source[P, W], W])."""
LIMITS = """parameter limit[product, plant, week].
    constraint fits: forall((P in product, W in week), limit[P, source[P, W], W] >= 1)."""
PROBLEM = pynoodle.model(PLAN.format(""))
SETUPS = pynoodle.model("""
    parameter m. parameter n. domain machine = 1..m. domain job = 1..n.
    parameter setup[machine, job, job]. variable first[machine] in job.
    minimise sum(M in machine, setup[M, first[M], 1]).""")
STYLES = {
    "names": {
        "product": ["Jam", "Tea"],
        "plant": ["Ulm", "Aue", "Hof"],
        "week": ["Wa", "Wb", "Wc"],
    },
    "numbers": {"product": [1, 2], "plant": [1, 2, 3], "week": [1, 2, 3]},
}
COST = np.arange(100, 118).reshape(2, 3, 3)
DEMAND = "product,Wa,Wb\nJam,1,2\nTea,3,4\n"
PIVOT = "product,plant,Wa,Wb\nJam,Ulm,1,2\nJam,Aue,3,4\nTea,Ulm,5,6\nTea,Aue,7,8\n"


def read(problem, folder, name="cost", **texts):
    for stem, text in texts.items():
        (folder / f"{stem}.csv").write_text(text)
    instance = problem.instance([folder / f"{stem}.csv" for stem in texts])
    return np.asarray(instance.plain_data()[name]).ravel().tolist()


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("order", list(itertools.permutations(STYLES["names"])))
@pytest.mark.parametrize("is_file", [False, True])
def test_each_number_keeps_its_labels(style, order, is_file, tmp_path):
    labels, chance = STYLES[style], random.Random(f"{style} {order}")
    index = pd.MultiIndex.from_product(labels.values(), names=list(labels))
    pivot = pd.Series(COST.ravel(), index).reorder_levels(order).unstack()
    pivot = pivot.sample(frac=1, random_state=chance.randrange(99))
    pivot = pivot[chance.sample(list(pivot), pivot.shape[1])]
    source = {name: pd.DataFrame({name: own}) for name, own in labels.items() if style == "names"}
    source |= {"cost": pivot, "demand": pd.DataFrame(1, labels["product"], labels["week"])}
    if is_file:
        for name, frame in source.items():
            frame.to_csv(tmp_path / f"{name}.csv", index=name not in labels)
        source = [tmp_path / f"{name}.csv" for name in source]
    assert np.array_equal(PROBLEM.instance(source).plain_data()["cost"], COST)


@pytest.mark.parametrize(
    ("stem", "text"),
    [
        ("cost", PIVOT),
        ("export", PIVOT),
        ("export", PIVOT.replace("Wa,Wb", "Cost Wa,Cost Wb")),
        ("cost", PIVOT.replace("product,plant", "Item,Site")),
        ("cost", PIVOT.replace("Jam,Aue", ",Aue").replace("Tea,Aue", ",Aue")),
        ("cost", PIVOT.replace("\n", ",9\n").replace("Wb,9", "Wb,Total")),
        ("cost", PIVOT.replace("\n", ",checked\n").replace("Wb,checked", "Wb,Note")),
        ("cost", "product,plant,week,value\n" + "".join(
            f"{','.join(key)},{value}\n" for value, key in
            enumerate(itertools.product(["Jam", "Tea"], ["Ulm", "Aue"], ["Wa", "Wb"]), 1)
        )),
    ],
)  # fmt: skip
def test_as_spreadsheets_save_it(stem, text, tmp_path):
    assert read(PROBLEM, tmp_path, demand=DEMAND, **{stem: text}) == list(range(1, 9))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("machine,job,A,B\nSaw,A,0,1\nSaw,B,2,0\n", [0, 1, 2, 0]),
        ("machine,from,B,A\nSaw,A,1,0\nSaw,B,0,2\n", [0, 1, 2, 0]),
        ("machine,to,A,B\nSaw,A,0,1\nSaw,B,2,0\n", [0, 2, 1, 0]),
        ("machine,to,from,setup\nSaw,A,A,0\nSaw,A,B,1\nSaw,B,A,2\nSaw,B,B,0\n", [0, 2, 1, 0]),
    ],
)
def test_set_up_times_keep_their_direction(text, expected, tmp_path):
    assert read(SETUPS, tmp_path, "setup", setup=text) == expected


@needs_minizinc
def test_in_minizinc(tmp_path):
    problem = pynoodle.model("""
        enum Product; enum Plant; enum Week; array[Product, Plant, Week] of int: cost;
        array[Product, Week] of var Plant: source;
        solve maximize sum(p in Product, w in Week)(cost[p, source[p, w], w]);""")
    (tmp_path / "cost.csv").write_text(PIVOT)
    assert problem.solve(tmp_path / "cost.csv", iterations=200).objective == 3 + 4 + 7 + 8


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PIVOT.replace("5,6", "5,six"), r"cost.csv:4: .*'six'"),
        (PIVOT.replace("Tea,Ulm,5,6\n", ""), r"cost.csv:1: no row gives cost\['Tea', 'Ulm', 'Wa'"),
        (PIVOT.replace("Tea,Ulm", "Jam,Ulm"), r"cost.csv:4: .* is 5 here, and 1 on line 2"),
    ],
)
def test_a_slip_has_its_line(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(PROBLEM, tmp_path, demand=DEMAND, cost=text)


@pytest.mark.parametrize("units", ["EUR,EUR", "-,-"])
@pytest.mark.parametrize("stem", ["cost", "demand"])
def test_a_row_of_units_is_not_taken_for_the_labels(stem, units, tmp_path):
    texts = {"demand": DEMAND, "cost": PIVOT}
    texts[stem] = texts[stem].replace("Wb\n", f"Wb\n{',,' if stem == 'cost' else ','}{units}\n")
    with pytest.warns(InputWarning, match=f"{stem}.csv:2: this row is taken for units"):
        assert read(PROBLEM, tmp_path, **texts) == list(range(1, 9))


def test_a_table_that_could_be_two_parameters_is_refused(tmp_path):
    problem = pynoodle.model(PLAN.format(LIMITS))
    with pytest.raises(InputError, match=r"export.csv:1: these numbers could be cost or limit"):
        read(problem, tmp_path, demand=DEMAND, export=PIVOT)
    assert read(problem, tmp_path, demand=DEMAND, export=PIVOT, limit=PIVOT) == list(range(1, 9))


def test_a_missing_table_is_not_the_first_files_fault(tmp_path):
    with pytest.warns(InputWarning, match="cost.csv"), pytest.raises(InputError) as raised:
        read(PROBLEM, tmp_path, demand=DEMAND, cost=DEMAND)
    assert str(raised.value) == (
        "no column or grid gives cost; cost needs a column for each of product, plant and week,"
        " or for all but one"
    )


def test_a_lone_column_that_counts_is_no_pivot_table(tmp_path):
    problem = pynoodle.model("""
        parameter n. domain item = 1..n. parameter fee[item]. variable x in item.
        minimise fee[x].""")
    assert read(problem, tmp_path, "fee", export="0\n1\n2\n") == [0, 1, 2]
    with pytest.warns(InputWarning), pytest.raises(InputError, match="no column or grid gives"):
        read(SETUPS, tmp_path, "setup", export="0\n1\n2\n")
