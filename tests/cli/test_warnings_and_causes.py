"""The problem never changes, and a search never fails, without a word."""

import json
import re
import warnings
from pathlib import Path

import pytest
from support.engines import EXPERIMENTS

import pynoodle

CASES = Path(__file__).parent.parent / "cases"
TSP, SQUARE = EXPERIMENTS / "tsp.yaml", CASES / "tour-in-vrp-file.vrp"
PIGEONS = """\
parameter n.
parameter holes = n - 1.
parameter price = 3.
parameter floor = 1.
variable x[1..n] in 1..holes.
variable y in 0..9.
constraint apart: all_different(x).
constraint high: y >= floor + 8.
minimise price * y.
"""


def places_of(found):
    return [(each["type"], each["file"], each["line"]) for each in found["violated"]]


def spec_of(model, more=""):
    Path("m.pl").write_text(model)
    Path("s.yaml").write_text(f"model: m.pl\n{more}")
    return "s.yaml"


@pytest.mark.parametrize(
    ("spec", "case", "objective", "warning"),
    [
        ("tsp", "degrees.tsp", 0, r"degrees\.tsp:5: .* erases the distances"),
        ("cvrp", "unrounded.vrp", 4, r"unrounded\.vrp:7: .*1\.41 becomes 1"),
        ("tsp", "half-loads.vrp", 200, "unused data: demand and capacity"),
        ("colouring", "node-lines.col", 2, r"node-lines\.col:2: the weights .* unused"),
        ("tsp", "tour-in-vrp-file.vrp", 140, None),
    ],
)
def test_cases(run, spec, case, objective, warning):
    done = run("solve", EXPERIMENTS / f"{spec}.yaml", CASES / case, "--iterations", 50, "--json")
    assert (done.json["objective"], done.json["violated"], done.json["defaults"]) == (
        objective,
        [],
        [],
    )
    assert re.fullmatch(f"noodle: warning: .*{warning}.*\n" if warning else "", done.err)


def test_points_in_a_spec_get_a_warning_with_their_line(run):
    data = "data:\n  distance: {metric: CEIL_2D, points: [[9, 9], [9, 9.1], [9.2, 9]]}\n"
    spec = spec_of((EXPERIMENTS / "models" / "tsp.pl").read_text(), data)
    assert "s.yaml:3: distance: CEIL_2D rounds" in run("solve", spec, 3, "--iterations", 1).err


def test_counts_that_a_reader_derives_are_not_missed(run):
    spec = spec_of("parameter n. variable x[1..n] in 0..1.")
    Path("a.col").write_text("p edge 2 1\ne 1 2\n")
    assert "unused data: ends is no parameter" in run("solve", spec, "a.col").err
    Path("a.txt").write_text('{"n": 2, "m": 1}')
    assert "unused data: m is no parameter" in run("solve", spec, "a.txt").err


def test_data_that_nothing_reads_gets_a_warning(run):
    model = """
        parameter n. parameter a. parameter b = a. parameter c. parameter d = 0. parameter e = 0.
        variable x in 0..n. derived y = x + b. derived z = x + c. constraint k: y >= 0.
    """
    spec = spec_of(model, "data: {d: 1}")
    Path("a.json").write_text('{"n": 2, "a": 1, "c": 1}')
    unread = re.findall(r"warning: (.*)unused .* reads (.*)", run("solve", spec, "a.json").err)
    assert unread == [("s.yaml:2: ", "d"), ("a.json: ", "c")]
    said = run("solve", spec, "a.json", "--set", "b=1", "--set", "e=1").err
    assert re.findall("reads (.*)", said) == ["d", "a or c", "e"]


@pytest.mark.parametrize("spec", sorted(EXPERIMENTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_shipped_problems_use_all_their_data(spec):
    with warnings.catch_warnings(action="error"):
        definition = pynoodle.load(spec)._definition
        assert all(definition.instances(purpose) for purpose in ("training", "race", "holdout"))


def test_a_default_fleet_that_is_too_small_is_named(run):
    model = (EXPERIMENTS / "models" / "cvrp.pl").read_text()
    fleet = "parameter vehicles = sum(demand) * 5 div (4 * capacity) + 3."
    model = re.sub(r"parameter vehicles[^%]*?\)\.", fleet, model)
    lines = {text[:15]: number for number, text in enumerate(model.splitlines(), 1)}
    spec = spec_of(model, f"operators: {EXPERIMENTS / 'operators' / 'cvrp.pl'}\nkeep: [tour]")
    solve = "solve", spec, CASES / "half-loads.vrp", "--iterations", 50
    default = f"vehicles = 9, by default (m.pl:{lines['parameter vehic']}); try --set vehicles=N"
    text, found = run(*solve, status=1).out, run(*solve, "--json", status=1).json
    assert f"stays violated   load (m.pl:{lines['constraint load']})" in text
    assert default in text
    assert places_of(found) == [("load", "m.pl", lines["constraint load"])]
    assert found["defaults"][0] == default
    assert "vehicles" not in run(*solve, "--set", "vehicles=9", status=1).out
    assert run(*solve, "--set", "vehicles=10", "--json").json["objective"] == 1100


@pytest.mark.parametrize("role", ["keep", "penalise"])
def test_only_the_defaults_behind_the_violated_types_are_named(run, role):
    solve = "solve", spec_of(PIGEONS, f"{role}: [apart]"), 3, "--iterations", 200
    found = run(*solve, "--json", status=1).json
    assert found["proven_infeasible"]
    assert places_of(found) == [("apart", "m.pl", 7)]
    assert found["defaults"] == ["holes = 2, by default (m.pl:2); try --set holes=N"]
    said = run(*solve, status=1).out
    assert re.search(r"apart \(m.pl:7\)\n +on x.*: by 1\npossible cause   holes = 2", said)


def test_the_data_of_a_spec_is_a_default_too(run):
    problem = pynoodle.load(spec_of(PIGEONS, "data:\n  floor: 1\n  holes: 1"))
    instance = problem.instance(2)
    default = "holes = 1, by default (s.yaml:4); try --set holes=N"
    assert problem.solve(instance, iterations=99, parameters={"price": 1}).defaults == [default]
    assert problem.solve(instance, iterations=99, parameters={"holes": 1}).defaults == []
    assert problem.solve({"n": 2, "holes": 1}, iterations=99).defaults == []


@pytest.mark.parametrize("name", ["x.png", "x.PDF", "x.jpg", "x.png.gz"])
def test_a_plot_is_never_written_under_the_name_of_a_picture(run, name):
    refused = run("solve", TSP, SQUARE, "--plot-to", name, status=2)
    assert (refused.out, f"{name}: a plot cannot be written as" in refused.err) == ("", True)
    with pytest.raises(pynoodle.InputError, match=r"end its name in \.html"):
        pynoodle.load(TSP).solve(SQUARE, iterations=1).plot(name)
    assert not Path(name).exists()


@pytest.mark.parametrize(
    ("name", "warned"), [("x.html", False), ("x.HTM", False), ("x", False), ("x.v2", True)]
)
def test_other_names_of_plots(run, name, warned):
    said = run("solve", TSP, SQUARE, "--iterations", 1, "--plot-to", name).err
    assert ("written as HTML" in said, "<svg" in Path(name).read_text()) == (warned, True)


@pytest.mark.parametrize(
    ("name", "warnings"),
    [("x.json", 0), ("x", 0), ("x.txt", 0), ("x.xlsx", 1), ("x.json.gz", 1)],
)
def test_a_solution_under_the_name_of_another_format_gets_a_warning(run, name, warnings):
    said = run("solve", TSP, SQUARE, "--iterations", 1, "--out", name).err
    assert said.count(f"warning: {name}: ") == warnings
    assert json.loads(Path(name).read_text())["objective"] == 140
