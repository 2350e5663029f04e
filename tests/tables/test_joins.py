"""Several tables make one instance, whatever the order of their rows."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.gecode import needs_minizinc

import pynoodle
from pynoodle import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")

TRIP = """
parameter n. domain site = 1..n. domain customer = 2..n.
parameter dist[site, site]. parameter prize[{}]. variable trip in lists(customer).
maximise sum(C in trip, prize[C]) - sum(A-B in pairs(trip, 1, 1), dist[A, B]).
"""
CUSTOMERS, SITES = (pynoodle.model(TRIP.format(axis)) for axis in ("customer", "site"))
PLACES = pd.DataFrame({"name": ["Home", "Ulm", "Aue", "Hof"], "x": [0, 3, 6, 9], "y": [0] * 4})
PRIZES = pd.DataFrame({"name": ["Aue", "Hof", "Home", "Ulm"], "prize": [20, 30, 0, 10]})
WITHOUT_HOME = PRIZES[PRIZES.name != "Home"].reset_index(drop=True)


def prizes(problem, source):
    instance = problem.instance(source)
    return (np.asarray(instance.plain_data()["prize"]) / instance.model.scales.of("prize")).tolist()


@pytest.mark.parametrize(
    "source",
    [
        [PLACES, WITHOUT_HOME],
        [WITHOUT_HOME, PLACES],
        [PLACES, PRIZES],
        PLACES.assign(prize=[0, 10, 20, 30]),
        PLACES.assign(prize=[None, 10, 20, 30]),
        PLACES.assign(prize=[0, 10, 20, 30]).drop(columns="name"),
        PLACES.assign(name=[1, 2, 3, 4], prize=[0, 10, 20, 30]),
        [PLACES.assign(name=[5, 4, 3, 2]), pd.DataFrame({"id": [2, 3, 4], "prize": [30, 20, 10]})],
    ],
)
def test_a_table_may_cover_part_of_a_domain(source):
    assert prizes(CUSTOMERS, source) == [10, 20, 30]


@needs_minizinc
@pytest.mark.parametrize("seed", range(8))
def test_a_part_keeps_its_labels_in_minizinc(seed):
    problem = pynoodle.model("""
        int: n; set of int: Site = 0..n; set of int: Customer = 1..n;
        array[Site] of int: height; array[Customer] of int: prize;
        array[Customer] of var 0..99: v;
        constraint forall(c in Customer)(v[c] = height[c] + prize[c]); solve satisfy;""")
    table = (WITHOUT_HOME, PRIZES)[seed % 2]
    rows = random.Random(seed).sample(range(len(table)), len(table))
    heights = PLACES[["name", "x"]].rename(columns={"x": "height"})
    solution = problem.solve([heights, table.iloc[rows].reset_index(drop=True)], iterations=50)
    assert solution.labelled["v"] == {"Ulm": 13, "Aue": 26, "Hof": 39}


def test_a_depot_may_come_last():
    problem = pynoodle.model("""
        parameter n. domain site = 1..n+1. domain customer = 1..n.
        parameter height[site]. parameter prize[customer]. variable v[customer] in 0..1.
        maximise sum(C in customer, v[C] * (prize[C] - height[C])).""")
    first = pd.DataFrame({"name": ["B", "A", "Home"], "height": [1, 2, 3]})
    second = pd.DataFrame({"name": ["A", "B"], "prize": [20, 10]})
    assert prizes(problem, [first, second]) == [10, 20]
    assert prizes(problem, first.assign(prize=[10, 20, None])) == [10, 20]
    with pytest.warns(InputWarning, match="'A' would be customer 1, but is site 2"):
        problem.instance([first[::-1].reset_index(drop=True), second])


def test_a_value_outside_the_part_gets_a_warning():
    with pytest.warns(InputWarning, match="row 1: 'Home' is no customer, so its prize is ignored"):
        assert prizes(CUSTOMERS, PLACES.assign(prize=[5, 10, 20, 30])) == [10, 20, 30]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([PLACES, WITHOUT_HOME.replace("Hof", "Hoff")], "row 2: 'Hoff' is a customer here, but no"),
        ([PLACES.sort_values("name").set_index("name"), WITHOUT_HOME], "'Aue' would be customer 2"),
        ([PLACES, WITHOUT_HOME.tail(2).set_index("name").drop("Hof")], "n would be both 2 and 4"),
    ],
)
def test_a_part_that_does_not_fit_is_an_error(source, cause):
    with pytest.raises(InputError, match=cause):
        CUSTOMERS.instance(source)


def test_the_first_table_numbers_the_sites():
    assert prizes(SITES, [PLACES, PRIZES]) == [0, 10, 20, 30]
    with pytest.warns(InputWarning, match="'Home' comes first here, .* has made 'Aue' site 1"):
        assert prizes(SITES, [PRIZES, PLACES]) == [20, 30, 0, 10]


def test_a_stray_label_is_blamed_on_its_own_row():
    with pytest.raises(InputError, match="row 4: the labels of site differ: 'Olm' comes here"):
        SITES.instance([PLACES, PRIZES.replace("Ulm", "Olm")])


SHOP = pynoodle.model("""
parameter n. parameter m. domain task = 1..n. domain line = 1..m.
parameter machine[task]. variable day[task] in 1..n.
constraint c: forall(L in line, all_different([day[T] for T in task where machine[T] = L])).
""")
TASKS = pd.DataFrame({"task": ["A", "B", "C"], "machine": ["Mill", "Lathe", "Mill"]})
SLIP = TASKS.assign(machine=["Mill", "Lathe", "Mil"])


@pytest.mark.parametrize("more", [{}, {"operator": ["Ann", "Bob", "Cy"]}])
def test_a_table_may_just_list_a_domain(more):
    lines = pd.DataFrame({"Line": ["Saw", "Lathe", "Mill"], **more})
    data = SHOP.instance([TASKS, lines]).plain_data()
    assert (data["m"], list(data["machine"])) == (3, [3, 2, 3])
    with pytest.raises(InputError, match="row 3: machine: 'Mil' is none of the labels"):
        SHOP.instance([SLIP, lines])


@pytest.mark.parametrize(("tasks", "held"), [(SLIP, "'Mil'"), (TASKS.assign(machine=[1, 2, 9]), 9)])
def test_more_machines_than_the_size_allows_get_a_warning(tasks, held):
    with pytest.warns(InputWarning, match=f"row 3: machine holds {held}, .* but m is 2"):
        SHOP.instance(tasks, {"m": 2})


SCHOOL = """
enum Course; enum Teacher; array[Course] of Teacher: teacher; array[Teacher] of int: hours;
array[Course] of var 0..9: given; constraint forall(c in Course)(given[c] {});
solve maximize sum(given);
"""
COURSES = pd.DataFrame({"Course": ["Art", "Law", "hours"], "Teacher": ["Ms Ng", "Roy", "Ms Ng"]})
STAFF = pd.DataFrame({"Teacher": ["Roy", "Ms Ng"], "Hours": [2, 5]})


@needs_minizinc
def test_a_header_may_name_both_an_enum_and_an_array():
    problem = pynoodle.model(SCHOOL.format("<= hours[teacher[c]]"))
    found = problem.solve([COURSES.head(2), STAFF], iterations=50).labelled
    assert found["given"] == {"Art": 5, "Law": 2}


@needs_minizinc
def test_a_model_may_name_the_members_that_labels_give():
    rule = "<= if c = Art then hours[Roy] else hours['Ms Ng'] + (teacher[c] = Roy) endif"
    found = pynoodle.model(SCHOOL.format(rule)).solve([COURSES, STAFF], iterations=50).labelled
    assert found["given"] == {"Art": 2, "Law": 6, "hours": 5}


@needs_minizinc
@pytest.mark.parametrize("label", ["in", "c", "forall", "solve", "Teacher"])
def test_a_lone_label_may_be_any_word_of_the_model(label):
    problem = pynoodle.model(SCHOOL.format("<= hours[teacher[c]]"))
    courses = pd.DataFrame({"Course": [label], "Teacher": ["Roy"]})
    assert problem.solve([courses, STAFF], iterations=50).labelled["given"] == {label: 2}


@needs_minizinc
def test_what_the_compiler_refutes_is_named_by_its_loops():
    problem = pynoodle.model(SCHOOL.format("+ 1 <= hours[teacher[c]] - 3"))
    (violated,) = problem.solve([COURSES, STAFF], iterations=50).violated
    assert violated["constraints"][0]["indices"] == {"c": "Law"}


@needs_minizinc
@pytest.mark.parametrize(
    ("kind", "term"), [("opt 1..3", "(room[1, t] = 2)"), ("set of 1..3", "card(room[1, t])")]
)
def test_an_encoded_variable_is_blamed_by_its_name(kind, term):
    problem = pynoodle.model(f"""
        enum Teacher; array[Teacher] of int: hours; array[0..1, Teacher] of var {kind}: room;
        constraint sum(t in Teacher)(hours[t] * {term}) = 3; solve satisfy;""")
    (violated,) = problem.solve(STAFF, iterations=50).violated
    assert {*violated["constraints"][0]["variables"]} == {"room[1, Roy]", "room[1, Ms Ng]"}


def saved(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text.replace(" / ", "\n"))
    return [folder / f"{name}.csv" for name in texts]


def shipped(name):
    return pynoodle.load(Path(__file__).parents[2] / "experiments" / f"{name}.yaml")


@pytest.mark.parametrize("header", ["to,from", "Destination,Origin ID"])
def test_an_arcs_end_may_come_before_its_start(tmp_path, header):
    files = saved(tmp_path, distance=f"{header},distance / B,A,1 / A,B,2")
    assert np.asarray(shipped("tsp").instance(files).plain_data()["distance"])[0, 1] == 1


def test_pairs_that_seem_to_run_backwards_get_a_warning(tmp_path):
    files = saved(
        tmp_path,
        tasks="task,duration,demand crew / Dig,2,1 / Pour,1,1",
        resources="resource,capacity / crew,2",
        precedes="task,predecessor / Pour,Dig",
    )
    with pytest.warns(InputWarning, match=r"'task' is precedes\[_, 1\]"):
        shipped("rcpsp").instance(files)


@pytest.mark.parametrize("names", [("Ann", "Bob", "Cy"), (400, 101, 205)])
def test_a_file_may_list_members_that_nothing_else_mentions(tmp_path, names):
    texts = {"v": "vertex / {} / {} / {}".format(*names), "ends": "u,v / {2},{0}".format(*names)}
    solution = shipped("colouring").solve(saved(tmp_path, **texts), iterations=99)
    assert tuple(solution.labelled["colour"]) == names
    assert solution.solution["colour"][0] != solution.solution["colour"][2]


FRIENDS = pynoodle.model("""
parameter n. domain person = 1..n. parameter likes[person, person]. variable x[person] in 0..1.
maximise sum((P in person, Q in person), likes[P, Q] * x[P]).
""")


def test_a_square_table_of_ticks_is_not_mirrored(tmp_path):
    both = FRIENDS.instance(saved(tmp_path, likes=",A,B,C / A,,x,x / B,x,, / C,,x,"))
    assert np.asarray(both.plain_data()["likes"]).tolist() == [[0, 1, 1], [1, 0, 0], [0, 1, 0]]
    with pytest.warns(InputWarning, match="one half has no ticks"):
        half = FRIENDS.instance(saved(tmp_path, likes=",A,B,C / A,,x,x / B,,, / C,,,"))
    assert np.asarray(half.plain_data()["likes"]).sum() == 2


PLAN = pynoodle.model("""
parameter p. parameter t. domain product = 1..p. domain period = 1..t.
parameter demand[product, period]. parameter cost[period]. variable make[period] in 0..9.
minimise sum(T in period, (cost[T] + demand[1, T]) * make[T]).
""")


@pytest.mark.parametrize(("first", "second"), [("2025", "2026"), ("Dec", "January")])
def test_periods_out_of_order_get_a_warning(tmp_path, first, second):
    periods = f"when,cost / {second},8 / {first},7"
    files = saved(tmp_path, periods=periods, demand=f"product,{first},{second} / Nut,1,2")
    with pytest.warns(InputWarning, match=f"run in time here, but .* has made '{second}' period 1"):
        assert np.asarray(PLAN.instance(files).plain_data()["demand"]).tolist() == [[2, 1]]


def test_a_start_follows_the_labels_past_further_visits_to_the_depot(tmp_path):
    problem, fleet = shipped("cvrp"), {"capacity": 2}
    sites = PLACES.assign(y=[0, 5, -7, 2], demand=[0, 1, 1, 2]).set_index("name")
    found = problem.solve(sites, parameters=fleet, iterations=99)
    found.save(tmp_path / "a.json")
    again = problem.solve(
        sites.iloc[[0, 3, 1, 2]], parameters=fleet, start=tmp_path / "a.json", iterations=1
    )
    assert again.initial_objective == found.objective


@needs_minizinc
def test_an_order_in_minizinc_is_indexed_by_position():
    problem = pynoodle.model("""
        include "all_different.mzn"; int: n; set of int: Teacher = 1..n;
        array[Teacher] of int: hours;
        array[Teacher] of var Teacher: turn; constraint all_different(turn);
        constraint forall(k in Teacher where k > 1)(hours[turn[k - 1]] > hours[turn[k]]);
        solve satisfy;""")
    assert problem.solve(STAFF, iterations=50).labelled["turn"] == ["Ms Ng", "Roy"]


TEAMS = """
    parameter n. parameter m. domain job = 1..n. domain team = 1..m.
    parameter hours[job]. parameter room[team]. parameter fee. variable who[job] in team.
    minimise fee + sum(J in job, hours[J] * room[who[J]])."""
JOBS, ROOMS = pd.DataFrame({"hours": [2, 3]}), pd.DataFrame({"room": [5, 4, 6]})


def test_parts_that_lack_a_number_together_name_that_number():
    with pytest.raises(InputError, match="nothing gives fee"):
        pynoodle.model(TEAMS, JOBS, ROOMS).grammar()


def test_a_list_beside_a_model_holds_the_parts_of_one_instance():
    one, other = ([JOBS, ROOMS, {"fee": fee}] for fee in (1, 2))
    assert pynoodle.model(TEAMS, one).solve(iterations=200).objective == 1 + 5 * 4
    assert "who" in pynoodle.model(TEAMS, one, other).grammar()


@needs_minizinc
def test_a_decimal_for_an_integer_is_named():
    problem = pynoodle.model("int: most; var 0..most: x; solve maximize x;")
    with pytest.raises(InputError, match="decimals was given for most"):
        problem.instance({"most": 6.5})


def test_a_frame_without_a_header_may_hold_a_whole_sheet():
    jobs = pd.DataFrame([["This week", None], ["Job", "Hours"], ["Roof", 2], ["Wall", 3]])
    found = pynoodle.model(TEAMS).solve([jobs, ROOMS, {"fee": 1}], iterations=200)
    assert found.objective == 1 + 5 * 4
    assert list(found.to_frame().iloc[:, 0]) == ["Roof", "Wall"]
