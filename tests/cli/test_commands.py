import json
import math
import os
import pty
import select
import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from support.engines import EVEN_SWAP, EXPERIMENTS, is_tour, successors
from support.gecode import needs_minizinc
from support.moves import reversals, tour_neighbours
from support.specs import (
    NOODLE,
    QUICK_SYNTHESIS,
    SMALL_TSP,
    cities,
    noodle,
    tsp_spec,
    write_spec,
)

TSP, MOVES = EXPERIMENTS / "tsp.yaml", EXPERIMENTS / "operators" / "tsp.pl"
ENGINES = ["native", "prolog"]


def write_cities(points):
    head = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    rows = (f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, 1))
    Path("cities.tsp").write_text(head + "".join(rows))
    return "cities.tsp"


@pytest.mark.parametrize("spec", sorted(EXPERIMENTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_init_gives_a_copy_that_works_alone(run, spec):
    files = run("init", spec.stem, "my copy", "--json").json["files"]
    assert files[0] == f"my copy/{spec.name}"
    has_lists = "lists(" in Path(f"my copy/models/{spec.stem}.pl").read_text()
    assert ("<move> ::=" if has_lists else "<operator> ::=") in run("grammar", files[0]).out
    instance = next((file for file in files if "holdout" in file), 8)
    limit = ("--iterations", 50_000 if spec.stem == "ttp" else 2000)
    assert run("solve", files[0], instance, *limit, "--json").json["feasible"]


@needs_minizinc
def test_init_gives_the_minizinc_examples(run):
    *_, model, data, _ = shlex.split(run("init", "minizinc", "my copy").out.splitlines()[-1])
    assert run("solve", model, data, "--iterations", 10, "--json").json["feasible"]
    cars = ("my copy/minizinc/cars_moves.mzn", "my copy/instances/cars/small-1.dzn")
    assert "swap(" in run("minizinc", "operators", *cars).out


def test_init_overwrites_nothing(run):
    Path("tsp.yaml").write_text("mine")
    assert "tsp.yaml" in run("init", "tsp", status=2).err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_synthesis_at_the_papers_settings_finds_the_known_moves(run):
    run("init", "tsp")
    result = json.loads(noodle("synth", "tsp.yaml", "--out", "out", "--json").stdout)
    assert result == json.loads(Path("out/result.json").read_text())
    assert {"2-opt", "or-opt"} <= {op["known_as"] for op in result["operators"] if op["verified"]}
    assert run("verify", "tsp.yaml", "out/operators.pl", "--json").json["verified"]
    options = "--operators", "out/operators.pl", "--iterations", 500, "--json"
    answer = run("solve", "tsp.yaml", "instances/tsp/holdout.tsp", *options).json
    assert is_tour(answer["solution"]["next"])
    assert answer["objective"] < answer["initial_objective"]


@pytest.mark.parametrize("engine", ENGINES)
def test_neighbours(run, engine):
    order = [1, 4, 2, 6, 3, 5]
    Path("start.json").write_text(json.dumps({"next": successors(order)}))
    instance = write_cities([(x, 2 * x) for x in range(6)])
    options = "--from", "start.json", "--operator", "two_opt", "--engine", engine, "--json"
    lines = run("neighbours", TSP, MOVES, "--instance", instance, *options).lines
    assert len(lines) == 24
    assert {tuple(line["next"]) for line in lines} == tour_neighbours(order, reversals)


@pytest.mark.parametrize("engine", ENGINES)
def test_score(run, engine):
    options = "--operator", "three_opt", "--fitness", "paper-3opt", "--engine", engine
    found = run("score", TSP, MOVES, *options, "--json").json
    assert (found["fitness"], found["phi_sat"]) == pytest.approx((5.212625, 1))
    assert "5.21" in run("score", TSP, MOVES, *options).out


def test_score_says_that_a_specs_training_takes_the_place_of_data(run):
    square = write_cities([(0, 0), (0, 9), (9, 9), (9, 0), (4, 4)])
    assert "not on the data given" in run("score", TSP, MOVES, square).err


@pytest.mark.parametrize("engine", ENGINES)
def test_verify(run, tmp_path, engine):
    spec = tsp_spec(tmp_path, verification=cities([4, 5]))
    Path("even.pl").write_text(EVEN_SWAP)
    assert run("verify", spec, MOVES, "--engine", engine, "--json").json["verified"]
    found = run("verify", spec, "even.pl", "--engine", engine, "--json", status=1).json
    assert len(found["counterexample"]["start"]["next"]) == 5
    assert "all_diff_order" in run("verify", spec, "even.pl", "--engine", engine, status=1).out


@pytest.mark.parametrize("way", [("--engine", "prolog"), ("--strategy", "tabu"), ("--jobs", 2)])
@pytest.mark.parametrize(
    ("points", "length"),
    [
        ([(5, 5)], 0),
        ([(0, 0), (3, 4)], 10),
        ([(0, 0), (3, 4), (3, 0)], 12),
        ([(7, 7)] * 9, 0),
        ([(0, 0), (30, 40), (30, 0)] * 4, 120),
    ],
    ids=["one", "two", "three", "all at one point", "fours at one point"],
)
def test_degenerate_tours(run, points, length, way):
    answer = run("solve", TSP, write_cities(points), "--iterations", 50, *way, "--json").json
    assert (answer["objective"], is_tour(answer["solution"]["next"])) == (length, True)


def test_the_objective_is_the_length_of_the_tour(run):
    points = [(i * i * 37 % 101, i * 53 % 97) for i in range(30)]
    answer = run("solve", TSP, write_cities(points), "--time-limit", 0.05, "--json").json
    legs = zip(points, answer["solution"]["next"], strict=True)
    assert answer["objective"] == sum(round(math.dist(a, points[to - 1])) for a, to in legs)
    assert answer["moves_evaluated"] > 0 < answer["seconds"]


@pytest.mark.parametrize(("name", "best"), [("br17.atsp", 39), ("berlin52.tsp", 7542)])
def test_published_optima(run, shared_data, name, best):
    options = "--target", best, "--iterations", 20_000, "--json"
    assert run("solve", TSP, shared_data / "tsplib" / name, *options).json["objective"] == best


@pytest.mark.parametrize(
    ("name", "instance", "out"),
    [
        ("tsp", "small.tsp", "a.tour"),
        ("tsp", "small.tsp", "a.json"),
        ("cvrp", "small.vrp", "a.sol"),
        ("ttp", "holdout.txt", "a.json"),
    ],
)
def test_a_solution_is_written_and_taken_up_again(run, name, instance, out):
    command = "solve", EXPERIMENTS / f"{name}.yaml", EXPERIMENTS / "instances" / name / instance
    limit = 50_000 if name == "ttp" else 200
    first = run(*command, "--iterations", limit, "--out", out, "--json").json
    second = run(*command, "--iterations", 1, "--start", out, "--out", out, "--json").json
    assert first["objective"] == second["initial_objective"] >= second["objective"]


def test_nothing_feasible_is_a_negative_answer(run):
    answer = run("solve", EXPERIMENTS / "queens.yaml", 3, "--iterations", 99, "--json", status=1)
    assert not answer.json["feasible"]


def test_finding_no_operator_is_a_negative_answer(run, tmp_path):
    rigid = "variable x[1..3] in 1..3. constraint c: forall(I in 1..3, x[I] = I)."
    spec = write_spec(tmp_path, rigid, training=[{}], keep="c", **QUICK_SYNTHESIS)
    assert run("synth", spec, "--json", status=1).json["operators"] == []


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    options = ["--time-limit", "500", "--out", tmp_path / "best.json", "--json"]
    command = [*NOODLE, "solve", TSP, SMALL_TSP, *options]
    streams = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **streams) as process:
        next(line for line in process.stderr if b"objective" in line)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=100)[0])
    assert (process.returncode, answer["interrupted"]) == (130, True)
    assert is_tour(answer["solution"]["next"])
    assert json.loads((tmp_path / "best.json").read_text()) == answer


def test_the_toplevel_steps_through_neighbours():
    terminal, theirs = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)

    def typed(keys, awaited):
        os.write(terminal, keys)
        shown = b""
        while awaited not in shown:
            assert select.select([terminal], [], [], 60)[0], shown
            shown += os.read(terminal, 4096)
        return shown

    environment = os.environ | {"TERM": "dumb"}
    command = [*NOODLE, "repl", TSP]
    with subprocess.Popen(command, env=environment, **streams) as process:
        try:
            typed(b"", b"?- ")
            first = typed(b"neighbour(two_opt, [next=[2,3,4,5,6,1]], N).\n", b"]] ")
            second = typed(b";", b"]] ")
            typed(b".", b"?- ")
            os.write(terminal, b"halt.\n")
            assert process.wait(60) == 0
        finally:
            os.close(terminal)
            os.close(theirs)
    tours = {tuple(json.loads(text.split(b"next=")[-1].strip()[:-1])) for text in (first, second)}
    assert len(tours & tour_neighbours([1, 2, 3, 4, 5, 6], reversals)) == 2
