"""Solutions in the user's terms: derived values, labels, tables, pictures and violations."""

import csv
import json
import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pandas as pd
import pytest
from support.gecode import needs_minizinc

import pynoodle
from pynoodle import InputError

SPECS = Path(__file__).parents[2] / "experiments"
STEPS = pd.DataFrame(
    [["Desk", "Saw", 1.5], ["Desk", "Drill", 2], ["=1+1", "Drill", 1], ["=1+1", "<Saw>", 4]],
    columns=["job", "machine", "duration"],
)
SITES = pd.DataFrame(
    {
        "name": ["Depot", "Ash", "Elm", "Oak"],
        "x": [0, 0, 0, 9],
        "y": [0, 3, 4, 0],
        "demand": [0, 1, 1, 2],
    }
)


@pytest.fixture(scope="module")
def schedule():
    source = (SPECS / "models" / "jobshop.pl").read_text()
    source += "derived end[J in job, S in step] = start[J, S] + duration[J, S]."
    return pynoodle.model(source).solve(STEPS, iterations=500)


def test_a_frame_has_the_labels_and_the_derived_values(schedule):
    frame = schedule.to_frame()
    assert list(frame.columns) == ["job", "step", "start", "end"]
    assert list(frame.job) == list(STEPS.job)
    assert list(frame.end - frame.start) == list(STEPS.duration)
    assert frame.end.max() == schedule.objective == 5
    assert list(schedule.to_frame("machine", "start").machine) == list(STEPS.machine)
    with pytest.raises(InputError, match="there is no array 'finish'"):
        schedule.to_frame("finish")


def test_text_that_starts_like_a_formula_stays_text(schedule, tmp_path):
    schedule.save(tmp_path / "a.csv")
    rows = list(csv.reader((tmp_path / "a.csv").read_text().splitlines()))
    assert [row[0] for row in rows] == ["job", "Desk", "Desk", "'=1+1", "'=1+1"]
    negative = pynoodle.model("variable x[1..1] in -3.. -2. minimise x[1].").solve(iterations=9)
    negative.save(tmp_path / "b.csv")
    assert (tmp_path / "b.csv").read_text() == "index,x\n1,-3\n"


def test_json_has_it_all_and_is_still_a_start(schedule, tmp_path):
    schedule.save(tmp_path / "a.json")
    stored = json.loads((tmp_path / "a.json").read_text())
    assert stored["labelled"]["end"]["=1+1"] == stored["derived"]["end"][1] == [1, 5]


def test_a_start_goes_by_its_labels(tmp_path):
    problem = pynoodle.load(SPECS / "tsp.yaml")
    found = problem.solve(places := SITES.drop(columns="demand"), iterations=50)
    found.save(tmp_path / "a.json")
    for start in (found, tmp_path / "a.json"):
        assert problem.evaluate(places.iloc[[1, 0, 2, 3]], start).objective == found.objective


def test_a_plot_saves_as_svg_with_the_users_words(schedule, tmp_path):
    schedule.plot(tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    assert {"<Saw>", "Drill", "Desk", "=1+1", "5"} <= set(root.itertext())


def test_routes_as_a_circuit():
    found = pynoodle.load(SPECS / "cvrp.yaml").solve(
        SITES, parameters={"capacity": 2}, iterations=300
    )
    frame = found.to_frame()
    assert found.objective == 26
    assert list(frame.stop[1:]) == list(frame.next[:-1])
    assert sorted(set(frame.stop)) == ["Ash", "Depot", "Elm", "Oak"]


def test_routes_as_lists():
    sites = SITES.assign(ready=0, due=[99, 3.5, 99, 99], service=0.25, capacity=2)
    found = pynoodle.load(SPECS / "vrptw.yaml").solve(sites, iterations=500)
    assert sorted(filter(None, found.labelled["route"])) == [["Ash", "Elm"], ["Oak"]]
    frame = found.to_frame().set_index("customer")
    assert list(frame.columns) == ["vehicle", "position", "start"]
    assert frame.start.to_dict() == {"Ash": 3, "Elm": 4.25, "Oak": 9}


def test_an_order_is_indexed_by_position():
    grid = pd.DataFrame({"Cut": [5, 1], "Sew": [1, 5]}, ["Coat", "Shirt"])
    found = pynoodle.load(SPECS / "flowshop.yaml").solve(grid, iterations=50)
    assert found.to_frame().to_dict("list") == {"position": [1, 2], "order": ["Shirt", "Coat"]}
    assert found.labelled["done"][1] == {"Cut": 6, "Sew": 7}


def test_rows_and_columns_of_one_domain_keep_their_own_labels():
    problem = pynoodle.model("""
        parameter n. parameter cost[1..n, 1..n]. variable does[1..n] in 1..n.
        constraint c: all_different(does). minimise sum(I in 1..n, cost[I, does[I]]).""")
    cost = pd.DataFrame([[9, 1], [2, 9]], ["Cook", "Clerk"], ["Till", "Stove"])
    assert problem.solve(cost, iterations=50).labelled == {
        "does": {"Cook": "Stove", "Clerk": "Till"}
    }


def test_an_infeasible_result_lists_its_constraints_by_index():
    problem = pynoodle.model("""
        parameter n. parameter need[1..n]. variable x[1..n, 1..2] in 0..3.
        constraint enough: forall((I in 1..n, D in 1..2), x[I, D] * D >= need[I]).""")
    found = problem.solve({"need": pd.Series([2, 4.5], ["Bar", "Hall"])}, iterations=500)
    (violated,) = found.violated
    assert (violated["type"], violated["line"], violated["count"]) == ("enough", 3, 1)
    expected = {"indices": {"I": "Hall", "D": 1}, "variables": ["x[Hall, 1]"], "violation": 1.5}
    assert violated["constraints"] == [expected]
    assert found.violations == {"enough": 1.5}


MINIZINC = """
enum Item; set of int: Bag = 1..bags; int: bags; enum Size = {small, large};
array[Item] of float: weight; array[Item] of Size: size; array[Item] of bool: fragile;
array[Bag] of float: room;
array[Item] of var Bag: bag;
array[Bag] of var float: load = [sum(i in Item)(weight[i] * (bag[i] = b)) | b in Bag];
var int: used = max(bag);
constraint forall(b in Bag)(load[b] <= room[b]);
constraint forall(i in Item where fragile[i] \\/ size[i] = large)(bag[i] > 1);
solve minimize sum(bag);
"""
ITEMS = pd.DataFrame(
    {
        "item": ["Tent pole", "Cup", "Map"],
        "weight": [2.5, 0.25, 0.5],
        "size": ["large", "small", "small"],
        "fragile": ["no", "yes", "no"],
    }
)


@needs_minizinc
def test_a_minizinc_model_takes_tables_and_gives_labels():
    room = pd.Series([0.5, 3], ["Pocket", "Rucksack"], name="room")
    found = pynoodle.model(MINIZINC).solve([ITEMS, room], iterations=500)
    assert found.derived == {"load": [0.5, 2.75], "used": 2}
    expected = {"Item": list(ITEMS["item"]), "bag": ["Rucksack", "Rucksack", "Pocket"]}
    assert found.to_frame().to_dict("list") == expected


@needs_minizinc
def test_an_infeasible_minizinc_result_names_its_variables():
    model = (
        "array[0..2] of var 1..2: x;\nconstraint forall(i, j in 0..2 where i < j)(x[i] != x[j]);"
    )
    found = pynoodle.model(model).solve(iterations=500)
    (constraint,) = found.violated[0]["constraints"]
    first, second = (found.solution["x"][int(name[2])] for name in constraint["variables"])
    assert (first, constraint["violation"]) == (second, 1)


@needs_minizinc
@pytest.mark.parametrize("kind", ["0..n", "int"])
def test_minizinc_predecessors_by_label(kind):
    model = f"""int: n; array[1..n] of {kind}: after; array[1..n] of var 1..n: day;
        constraint forall(t in 1..n where after[t] > 0)(day[after[t]] < day[t]);"""
    tasks = pd.DataFrame({"after": ["Roof", None, "Pour"]}, ["Dig", "Pour", "Roof"])
    found = pynoodle.model(model).solve(tasks, iterations=500)
    assert found.labelled["day"] == {"Dig": 3, "Pour": 1, "Roof": 2}


def test_a_model_as_text_has_its_errors_by_line():
    with pytest.raises(InputError, match="<model>:2: y: expected a parameter or variable"):
        pynoodle.model("variable x in 1..2.\nminimise y.")
    with pytest.raises(InputError, match="use load"):
        pynoodle.model("tsp.pl")


def test_a_label_that_is_cut_short_does_not_read_as_another(tmp_path):
    problem = pynoodle.model("""
        parameter n. parameter m. domain talk = 1..n. domain slot = 1..m.
        parameter cost[talk, slot]. variable at[talk] in slot. variable also[1..2, talk] in slot.
        minimise sum(T in talk, cost[T, at[T]] + cost[T, also[1, T]]).""")
    cost = pd.DataFrame(1, ["A", "B", "C"], ["Mon 11:00", "Mon 12:00", "Mon 15:00"])
    problem.solve({"cost": cost}, iterations=9).plot(tmp_path / "a.svg")
    texts = {each.text for each in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert {*cost.columns, "Mon …"} <= texts and "Mon 1" not in texts


@needs_minizinc
def test_a_full_bin_names_the_items_in_it():
    problem = pynoodle.model("""
        array[1..6] of int: size = [1, 1, 1, 9, 1, 1]; array[1..6] of var 1..3: bin;
        constraint forall(b in 1..3)(sum(i in 1..6)(size[i] * (bin[i] = b)) <= 7 + (bin[1] = b));
        solve satisfy;""")
    found = problem.solve(strategy="annealing", iterations=2000)
    bins = found.solution["bin"]
    ((constraint,),) = (each["constraints"] for each in found.violated)
    assert {f"bin[{i}]" for i in range(1, 7) if bins[i - 1] == bins[3]} >= {
        *constraint["variables"]
    }


def test_a_long_array_is_drawn_with_its_labels(tmp_path):
    problem = pynoodle.model("""
        parameter n. domain job = 1..n. parameter cost[job]. variable team[job] in 1..3.
        minimise sum(J in job, cost[J] * team[J]).""")
    names = [f"Job {number}" for number in range(100, 190)]
    found = problem.solve(pd.DataFrame({"cost": 1}, names), iterations=10)
    found.plot(tmp_path / "a.svg")
    assert re.findall(r">(Job \d+)<", (tmp_path / "a.svg").read_text()) == names
