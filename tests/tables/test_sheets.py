"""Spreadsheets as people save them: each gives the clean file's data, or names the cause."""

import datetime
import gzip
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pynoodle
from pynoodle import InputError, InputWarning

ROOT = Path(__file__).parents[2]
CASES, SPECS = ROOT / "tests" / "cases", ROOT / "experiments"

KNAPSACK = pynoodle.model("""
parameter n. parameter capacity. domain item = 1..n.
parameter weight[item]. parameter unit_price[item].
variable take[item] in 0..1.
constraint fits: sum(I in item, weight[I] * take[I]) =< capacity.
maximise sum(I in item, unit_price[I] * take[I]).
""")
TOUR, SHOP = (pynoodle.load(SPECS / f"{name}.yaml") for name in ("tsp", "jobshop"))
ITEMS = {"n": 3, "capacity": 9, "weight": [4, 5, 6], "unit_price": [36.6, 1200.25, 7]}
ROWS = [["name", "weight", "unit_price"], ["Tent", 4, 36.6], ["Café", 5, 1200.25], ["Map", 6, 7]]
CLEAN = "name,weight,unit_price\nTent,4,36.6\nCafé,5,1200.25\nMap,6,7\n"


def saved(folder, text, name="a.csv"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / name


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def data_of(instance):
    scales = instance.model.scales
    return {k: (np.asarray(v) / scales.of(k)).tolist() for k, v in instance.plain_data().items()}


def assert_items(source, **parameters):
    instance = KNAPSACK.instance(source, parameters)
    assert data_of(instance) == ITEMS
    assert instance.labels["take", 0].names == ("Tent", "Café", "Map")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("36.6", '"36,6"').replace("1200.25", '"1 200,25 €"'),
        CLEAN.replace("36.6", "$36.60").replace("1200.25", '"$1,200.25"').replace("6,7", "6,700%"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("cp1252"),
        gzip.compress(CLEAN.encode("utf-8-sig")),
        "Packing list, week 3\nBy weight\n\n" + CLEAN.replace("\n", "\n,,\n\n"),
        ",Packing list,,,\n" + "".join(f",{line},\n" for line in CLEAN.splitlines()),
        "# exported today\n" + CLEAN.replace("weight,unit_price", "Weight (kg),Unit Price [€]"),
        CLEAN.replace("Map", "name,weight,unit_price\nMap"),
        ",name,weight,unit_price\n0,Tent,4,36.6\n1,Café,5,1200.25\n2,Map,6,7",
        "id,unit_price,item,weight\n3,7,Map,6\n1,36.6,Tent,4.0\n2,1.20025E+03,Café,5",
        "name,Tent,Café,Map\nweight,4,5,6\nunit_price,36.6,1200.25,7",
    ],
)
def test_each_saved_form_gives_the_clean_files_data(tmp_path, text):
    assert_items(saved(tmp_path, text), capacity=9)


@pytest.mark.parametrize(
    "text",
    [
        "Capacity:,9\n\n" + CLEAN,
        CLEAN + "\ncapacity,9\n",
        CLEAN.replace("\n", ",9\n").replace("price,9", "price,capacity"),
        CLEAN.replace("price", "price,capacity").replace("36.6", "36.6,9"),
    ],
)
def test_a_single_number_may_stand_in_the_sheet(tmp_path, text):
    assert_items(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CLEAN + "Total,15,1243.85\nAverage,5,414", ":[56]: the row .* is ignored"),
        (CLEAN.replace("Tent", ",kg,€\nTent"), ":2: this row is taken for units"),
        (CLEAN + "\nPrices as of May", ":6: the text below the table is ignored"),
        (
            CLEAN.replace("\n", ",2\n").replace("price,2", "price,stock"),
            "no parameter is named 'stock'",
        ),
    ],
)
def test_what_is_left_out_gets_a_warning(tmp_path, text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert_items(saved(tmp_path, text), capacity=9)


@pytest.mark.filterwarnings("ignore:.*unused data")
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            CLEAN.replace("36.6", "36").replace("1200.25", '"1,200"'),
            ":3: unit_price: '1,200' may have decimals or",
        ),
        (CLEAN.replace("36.6", "36,6"), ":2: the row has more cells than the header"),
        (
            CLEAN.replace("36.6", '"36,6"').replace("6,7", "6,7.5"),
            ":2: .*the decimal mark elsewhere is '.'",
        ),
        (CLEAN.replace("36.6", ""), ":2: unit_price: the cell is blank"),
        (CLEAN.replace("36.6", "#N/A"), ":2: unit_price: expected a number, found '#N/A'"),
        (CLEAN.replace("36.6", "08:30"), ":2: .*give times and dates as numbers"),
        (CLEAN.replace("36.6", "1e99"), ":2: .*beyond the limit"),
        (CLEAN.replace("Café", '"Café'), ":3: a quotation mark here is never closed"),
        (CLEAN.replace("weight", "wieght"), "no column or grid gives weight"),
        (CLEAN.replace("name", "Weight"), ":1: two columns are named weight"),
        (CLEAN.splitlines()[0], ":1: the table has no rows"),
        ("\n,,\n", "the file is empty"),
        (b"PK\x03\x04 cut short", "the workbook is damaged"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"a.csv.*{cause}"):
        KNAPSACK.instance(saved(tmp_path, text), {"capacity": 9})


def test_a_missing_number_says_how_to_give_it(tmp_path):
    with pytest.raises(InputError, match="--set capacity=NUMBER"):
        KNAPSACK.instance(saved(tmp_path, CLEAN))


@pytest.mark.filterwarnings("error")
def test_a_workbook_has_a_table_on_each_sheet(tmp_path):
    items = [["Packing list"], [], *([None, *row] for row in ROWS)]
    items[-1][2] = "6"
    assert_items(workbook(tmp_path, items=items, settings=[["capacity", 9]]))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=B2*2", "holds the formula's value"), (datetime.time(8, 30), "times and dates")],
)
def test_a_workbooks_error_names_the_sheet_and_row(tmp_path, cell, cause):
    path = workbook(tmp_path, items=[*ROWS, ["Cup", 1, cell]], more=[["capacity", 9]])
    with pytest.raises(InputError, match=f"a.xlsx:5: sheet 'items': unit_price.*{cause}"):
        KNAPSACK.instance(path)


def test_a_workbook_may_not_unpack_beyond_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("pynoodle._formats.sheets.workbook.MAX_BYTES", 2**20)
    with zipfile.ZipFile(path := workbook(tmp_path, a=ROWS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", " " * 2**21)
    with pytest.raises(InputError, match="unpacks to over 1 MiB"):
        KNAPSACK.instance(path)


FRAME = pd.DataFrame(ROWS[1:], columns=ROWS[0])


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.set_index("name"),
        FRAME.convert_dtypes(),
        FRAME.astype({"unit_price": "float32", "name": "category"}),
        {"items": FRAME},
        {
            "weight": FRAME.set_index("name").weight,
            "unit_price": FRAME.set_index("name").unit_price[::-1],
        },
        [FRAME[["name", "weight"]], FRAME[["name", "unit_price"]].sort_values("name")],
    ],
)
def test_pandas_objects_are_tables(source):
    assert_items(source, capacity=9)


def test_a_missing_value_in_a_frame_names_its_row():
    with pytest.raises(InputError, match="DataFrame, row 2: weight: the cell is blank"):
        KNAPSACK.instance(FRAME.assign(weight=[1, None, 2]), {"capacity": 1})


MATRIX = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        (CASES / "matrix.csv").read_text(),
        "Distances in km\n\n0;3;5;4\n3;0;4;5\n5;4;0;3\n4;5;3,0;0",
        "0\t3\t5\t4\n3\t0\t4\t5\n5\t4\t0\t3\n4\t5\t3\t0",
        pd.DataFrame(MATRIX).to_csv(),
        pd.DataFrame(MATRIX).to_csv(index=False),
        pd.DataFrame(MATRIX, list("wxyz"), list("wxyz")).to_csv(),
        pd.DataFrame(MATRIX, list("ABCD"), list("ABCD"))[list("DBAC")].to_csv(
            index_label="distance"
        ),
        pd.DataFrame(MATRIX, [10, 20, 30, 40], [10, 20, 30, 40]).to_csv(index_label="Stop"),
        ",3,5,4\n3,,4,5\n5,4,,3\n4,5,3,",
        "-,3,5,4\n3,-,4,5\n5,4,-,3\n4,5,3,-",
        ",ULM,KÖLN,D,C\nUlm,0,3,4,5\nKo\u0308ln,3,0,5,4\nC,5,4,3,0\nD,4,5,0,3",
        pd.DataFrame(MATRIX, range(1, 5), range(1, 5)).to_csv(index_label="From/To"),
        pd.DataFrame(MATRIX, list("ABCD")).to_csv(header=False),
        "A,B,C,D\nA,-,3,5,4\nB,3,-,4,5\nC,5,4,-,3\nD,4,5,3,-",
        ",A,B,C,D\nA,0\nB,3,0\nC,5,4,0\nD,4,5,3,0",
        ",A,B,C,D\nA,,3,5,4\nB,,,4,5\nC,,,,3\nD,,,,",
        ",A,B,C,D\nA\nB,3\nC,5,4\nD,4,5,3",
        "from,to,distance\nA,B,3\nA,C,5\nA,D,4\nB,C,4\nB,D,5\nC,D,3",
        "x,y\n0,0\n3,0\n3,4\n0,4",
    ],
)
def test_each_form_of_a_square_table(tmp_path, text):
    assert data_of(TOUR.instance(saved(tmp_path, text))) == {"n": 4, "distance": MATRIX}


@pytest.mark.parametrize(("file", "length"), [("points.csv", 140), ("matrix.csv", 14)])
def test_the_cases(file, length):
    assert TOUR.solve(CASES / file, iterations=50).objective == length


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("east,north\n0,0\n3,0\n3,4", "needs a square grid, or columns x, y or lat, lon"),
        ("NaN,3,5\n3,0,4\n5,4,0", ":1: distance: expected a number, found 'NaN'"),
        ("lat,lon\n52,13\n148,11", ":3: 148 is no latitude"),
        ("x,y,lat,lon\n1,2,3,4", "remove one pair"),
        (",A,B\nA,0,1\nC,1,0", "labels of city differ"),
        ("from,to,distance\nA,B,3\nB,C,4", r"no row gives distance\['A', 'C'\]"),
    ],
)
def test_what_makes_no_table_of_distances(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        TOUR.instance(saved(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        "job,step,machine,duration\nDesk,1,Saw,1.5\nStool,2,Saw,4\nDesk,2,Drill,2\nStool,1,Drill,3",
        "Job,Machine,Duration (h)\nDesk,Saw,1.5\n,Drill,2\nStool,drill,3\nSTOOL,Saw,4",
        "job,machine 1,machine 2,duration 1,duration 2\nDesk,Saw,Drill,1.5,2\nStool,Drill,Saw,3,4",
    ],
)
def test_a_row_for_each_step_and_names_for_machines(tmp_path, text):
    instance = SHOP.instance(saved(tmp_path, text))
    sizes = {"jobs": 2, "steps": 2, "machines": 2}
    assert data_of(instance) == sizes | {
        "machine": [[1, 2], [2, 1]],
        "duration": [[1.5, 2], [3, 4]],
    }


def test_numbers_that_may_be_labels_get_a_warning(tmp_path):
    with pytest.warns(InputWarning, match=":1: the first row and column are read as labels"):
        assert TOUR.instance(saved(tmp_path, ",7,9\n7,0,4\n9,4,0")).size == 2


def test_grids_go_by_their_names(tmp_path):
    qap, grid = pynoodle.load(SPECS / "qap.yaml"), "0,1\n2,0"
    with pytest.raises(InputError, match="could be flow or distance; name the file, sheet or key"):
        qap.instance(saved(tmp_path, grid))
    files = [saved(tmp_path, "0,7\n8,0", "other.csv"), saved(tmp_path, grid, "flows-2.csv")]
    expected = {"n": 2, "flow": [[0, 1], [2, 0]], "distance": [[0, 7], [8, 0]]}
    assert data_of(qap.instance(files)) == expected


def test_tables_refer_to_one_another_by_label(tmp_path):
    path = workbook(
        tmp_path,
        tasks=[["task", "duration", "demand crew"], ["Dig", 2, 1], ["Pour", 1, 2], ["Roof", 3, 1]],
        resources=[["resource", "capacity"], ["crew", 2]],
        precedes=[["first", "then"], ["Pour", "Roof"], ["dig", "Pour"]],
    )
    problem = pynoodle.load(SPECS / "rcpsp.yaml")
    assert data_of(problem.instance(path))["precedes"] == [[2, 3], [1, 2]]
    assert problem.solve(path, iterations=99).labelled["start"] == {"Dig": 0, "Pour": 2, "Roof": 3}


def test_sizes_follow_from_plain_data_too():
    assert TOUR.solve({"distance": MATRIX}, iterations=50).objective == 14


@pytest.mark.filterwarnings("ignore::pynoodle.InputWarning")
@pytest.mark.parametrize("seed", range(4))
def test_damage_gives_a_result_or_one_line_that_names_the_file(tmp_path, seed):
    rng = random.Random(seed)
    words = [
        *',;\t\n\n"-.0159',
        "",
        "x",
        "y",
        "weight",
        "distance",
        "job",
        "machine",
        "duration",
        "A",
        "n",
    ]
    samples = [
        (KNAPSACK, "capacity,9\n" + CLEAN),
        (TOUR, ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0"),
        (TOUR, "from,to,distance\nA,B,3\nA,C,5\nB,C,4"),
        (SHOP, "job,machine,duration\nA,S,1\nA,D,2\nB,D,3\nB,S,4"),
    ]
    problem, text = samples[seed]
    for _ in range(300):
        cells = text.replace(",", "\0,\0").replace("\n", "\0\n\0").split("\0")
        for _ in range(rng.randint(1, 5)):
            cells[rng.randrange(len(cells))] = rng.choice(words)
        try:
            problem.instance(saved(tmp_path, "".join(cells)))
        except InputError as error:
            assert error.file and "\n" not in str(error), "".join(cells)


WARD = pynoodle.model("""
parameter nurses. parameter days. domain nurse = 1..nurses. domain day = 1..days.
parameter free[nurse, day]. parameter need[day] = 1. variable on[nurse, day] in 0..1.
constraint c: forall(D in day, sum(N in nurse, free[N, D] * on[N, D]) >= need[D]).
""")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "Nurse,101,102,103\nDay,1,0,1\nNight,0,0,1",
        ",7,8,9\nDay,1,0,1\nNight,0,0,1",
        "Name,X,Y,Z\nDay,x,,x\nNight,,,X",
        ",Mon,Tue,Wed\nDay,1,0,1\nNight,0,0,1\nNeed,1,1,1",
    ],
)
def test_each_form_of_a_grid(tmp_path, text):
    found = data_of(WARD.instance(saved(tmp_path, text)))
    assert found.pop("need", [1, 1, 1]) == [1, 1, 1]
    assert found == {"nurses": 2, "days": 3, "free": [[1, 0, 1], [0, 0, 1]]}


def test_tables_that_share_no_label_get_a_warning():
    need = pd.Series([2, 1], ["Tuesday", "Monday"])
    free = pd.DataFrame({"Mon": [1], "Tue": [1]}, ["Day"])
    with pytest.warns(InputWarning, match="paired in order: 'Mon' is 'Tuesday'"):
        WARD.instance({"need": need, "free": free})


def test_a_size_may_follow_from_data_beside_the_sheets(tmp_path):
    given = [saved(tmp_path, "day,need\nMon,1\nTue,2"), {"free": [[1, 1], [0, 1], [1, 0]]}]
    data = data_of(WARD.instance(given))
    assert (data["nurses"], data["days"], data["need"]) == (3, 2, [1, 2])


def test_series_line_up_by_an_index_of_numbers_too():
    given = {"weight": FRAME.weight, "unit_price": FRAME.unit_price.sort_values(), "capacity": 9}
    assert data_of(KNAPSACK.instance(given)) == ITEMS


@pytest.mark.parametrize("ids", [(1, 2, 3), (10, 20, 30), (0, 1, 2), ("Dig", "Pour", "Roof")])
def test_a_blank_predecessor_is_none(tmp_path, ids):
    problem = pynoodle.model("""
        parameter n. domain task = 1..n. parameter after[task]. variable day[task] in 1..n.
        constraint c: forall(T in task where after[T] > 0, day[after[T]] < day[T]).""")
    text = "task,after\n{0},{2}\n{1},\n{2},{1}".format(*ids)
    assert data_of(problem.instance(saved(tmp_path, text)))["after"] == [3, 0, 2]


def test_a_blank_machine_is_an_error(tmp_path):
    with pytest.raises(InputError, match=":3: machine: the cell is blank"):
        SHOP.instance(saved(tmp_path, "job,machine,duration\nA,Saw,1\nA,,2"))


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
@pytest.mark.parametrize("hours", [1, 30])
def test_a_duration_is_no_number(unit, hours):
    times = pd.to_timedelta([hours] * 3, unit="h").as_unit(unit)
    with pytest.raises(InputError, match=r"row 1: weight: .*give times and dates as numbers"):
        KNAPSACK.instance(FRAME.assign(weight=times), {"capacity": 9})
    for given in (times.to_numpy(), list(times.to_numpy())):
        with pytest.raises(InputError, match=r"weight\[1\]: expected a number"):
            KNAPSACK.instance(ITEMS | {"weight": given})


def test_a_fault_in_a_grid_names_its_column(tmp_path):
    with pytest.raises(InputError, match=":3: free for 'Tue': the cell is blank"):
        WARD.instance(saved(tmp_path, ",Mon,Tue,Wed\nDay,1,0,1\nNight,0,,1"))
