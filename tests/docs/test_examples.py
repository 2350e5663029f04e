"""Runs the examples in the README and the docs, with small settings in place of long searches.

The tutorial and the page on the sequence store have tests of their own.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import typer
from support.engines import EXPERIMENTS, is_tour, successors
from support.gecode import needs_minizinc
from support.small_specs import small_spec
from support.specs import QUICK_SYNTHESIS, write_spec

import pynoodle
from pynoodle._cli.commands import app

ROOT = EXPERIMENTS.parent
PAGES = {path.stem: path.read_text() for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
CLI = typer.main.get_command(app)
BINS = """
    domain item = 1..3. domain bin = 1..2. parameter size[I in item] = I.
    variable placed[item] in bin.
    derived slack[B in bin] = 4 - sum(I in item, size[I] * (placed[I] = B)).
"""
GOLFERS = (
    {"groups": 2, "size": 2, "weeks": 2},
    {"group": [[[1, 2], [3, 4]], [[1, 2], [3, 4]]]},
)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL)


def example(page, start):
    (found,) = (block for block in blocks(page, "prolog") if start in block)
    return found


def shell_lines(page):
    text = "".join(blocks(page, "sh")).replace("\\\n", "")
    lines = (part for line in text.splitlines() for part in line.split("&&"))
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def neighbours(spec, source, data, start):
    problem = pynoodle.load(spec)
    native, prolog = (
        list(problem.neighbours(data, start, problem.operators(source=source), engine=engine))
        for engine in ("native", "prolog")
    )
    assert native == prolog
    return native


def edges(tour):
    return frozenset(frozenset(edge) for edge in enumerate(tour, 1))


def test_two_opt_exchanges_every_two_edges():
    start, data = successors(range(1, 8)), {"n": 7, "distance": [[0] * 7] * 7}
    source = example("noodleql", "two_opt")
    found = neighbours(EXPERIMENTS / "tsp.yaml", source, data, {"next": start})
    assert all(is_tour(each["next"]) for each in found)
    others = {edges(each["next"]) for each in found} - {edges(start)}
    assert Counter(len(tour - edges(start)) for tour in others) == {2: 7 * (7 - 3) // 2}


def test_an_operator_with_an_expression(tmp_path):
    source = example("noodleql", "move_to_room")
    found = neighbours(write_spec(tmp_path, BINS), source, {}, {"placed": [1, 1, 2]})
    assert found == [{"placed": [2, 1, 2]}]


@pytest.mark.parametrize(("name", "count"), [("(trade)", 2), ("(trade_all)", 1)])
def test_the_trades(tmp_path, name, count):
    spec = write_spec(tmp_path, "domain person = 1..2. variable shift[person, 1..2] in 0..3.")
    found = neighbours(spec, example("noodleql", name), {}, {"shift": [[0, 1], [2, 3]]})
    assert len(found) == count
    assert all(sorted(each["shift"][0] + each["shift"][1]) == [0, 1, 2, 3] for each in found)


def test_the_page_on_data(run):
    for name, text in re.findall(r"^`(\S+)`\n\n```\w+\n(.*?)```", PAGES["data"], re.M | re.S):
        Path(name).write_text(text)
    *_, tour = (run(*words[1:]) for words in shell_lines("data"))
    assert Path("packed.csv").read_text() == "item,take\nTent,0\nStove,1\nKayak,1\n"
    assert "kilometres" in tour.out and re.search("Berlin, .*, Frankfurt, ", tour.out)
    names = {}
    exec(blocks("data", "python")[0], names)
    assert names["solution"].objective == 71.9


@needs_minizinc
def test_the_model_with_floats():
    assert pynoodle.model(blocks("minizinc", "minizinc")[0]).solve().objective == 7.5


@needs_minizinc
@pytest.mark.parametrize(("number", "least"), [(0, "2.6"), (1, "2.8.2")], ids=["minizinc", "CPMpy"])
def test_other_tools_reach_the_registered_solver(run, monkeypatch, number, least):
    said = subprocess.check_output(["minizinc", "--version"], text=True)
    found, needed = (
        list(map(int, v.split("."))) for v in (re.search(r"[\d.]{3,}", said)[0], least)
    )
    if found < needed:
        pytest.skip(f"this needs MiniZinc {least}")
    run("minizinc", "register", "solvers")
    monkeypatch.setenv("MZN_SOLVER_PATH", str(Path("solvers").absolute()))
    command = [sys.executable, "-c", blocks("minizinc", "python")[number]]
    assert subprocess.check_output(command, text=True) == "55 [1, 2, 3, 4, 5]\n"


def test_the_weights():
    problem = pynoodle.load(EXPERIMENTS / "rostering.yaml")
    instance = EXPERIMENTS / "instances" / "rostering" / "small.txt"
    listed = problem.operators(source=example("noodleql", "give_duty"), instance=instance)
    weights = {each.name: each.weight for each in listed}
    assert (weights["give_duty"], weights["swap_shift"]) == (4, 1) and "set_shift" not in weights


def test_the_commands_of_synthesis(run, monkeypatch):
    init, (_, folder), synth, solve = shell_lines("synthesis")
    run(*init[1:])
    monkeypatch.chdir(folder)
    run(*synth[1:3], *Path().glob(synth[3]), "--time-limit", 2)
    assert run(*solve[1:], "--iterations", 1000, "--json", status=(0, 1)).json["paths"]


def test_the_message_for_a_faulty_operator(run):
    Path("moves.pl").write_text("neighbourhood(a) :-\n  variable(_, T),\n  swap(T, U).")
    said = run("verify", EXPERIMENTS / "queens.yaml", "moves.pl", status=2).err
    assert f"```\n{said.removeprefix('noodle: error: ')}```" in PAGES["noodleql"]


def test_the_downward_kempe_chain():
    path = {"n": 3, "m": 2, "ends": [[1, 2], [2, 3]]}
    source, spec = example("benchmarks", "move_1"), EXPERIMENTS / "colouring.yaml"
    assert neighbours(spec, source, path, {"colour": [1, 2, 1]}) == [{"colour": [2, 1, 2]}]


def test_the_model_of_queens(tmp_path):
    problem = pynoodle.load(write_spec(tmp_path, example("noodledl", "queen[row]")))
    queens = list(enumerate(problem.solve(8, iterations=1000).solution["queen"]))
    assert [len({q + slope * row for row, q in queens}) for slope in (-1, 0, 1)] == [8, 8, 8]


@pytest.mark.parametrize(("name", "count"), [("(swap)", 16), ("(repair)", 16)])
def test_the_golfers_and_their_moves(tmp_path, name, count):
    preamble = (EXPERIMENTS / "models" / "golfer.pl").read_text().partition("variable")[0]
    spec = write_spec(tmp_path, preamble + example("sets", "variable group"))
    found = neighbours(spec, example("sets", f"neighbourhood{name}"), *GOLFERS)
    assert len(found) == count
    assert all(pynoodle.load(spec).evaluate(GOLFERS[0], each).feasible for each in found)


def test_the_routes_and_their_moves(tmp_path):
    spec = write_spec(tmp_path, example("lists", "variable route"))
    far = [[abs(a - b) for b in (0, 1, 2, -3)] for a in (0, 1, 2, -3)]
    data = {"n": 4, "vehicles": 2, "capacity": 2, "distance": far, "demand": [0, 1, 1, 1]}
    data |= {"ready": [0] * 4, "due": [9] * 4}
    source, problem = example("lists", "rebuild_nearby"), pynoodle.load(spec)
    assert neighbours(spec, source, data, {"route": [[2, 4], [3]]})
    assert problem.solve(data, problem.operators(source=source), iterations=300).objective == 10


def test_the_ovens_and_their_moves(tmp_path):
    problem = pynoodle.load(write_spec(tmp_path, example("schedules", "variable oven")))
    data = {"n": 3, "duration": [4, 4, 4], "due": [4, 4, 4], "colour": [1, 2, 1]}
    data["cleaning"] = [[1, 9, 9], [9, 0, 9], [9, 9, 0]]
    operators = problem.operators(source=example("schedules", "to_block_end"))
    assert problem.solve(data, operators, iterations=300).objective == 5


def test_the_formula_says_what_partition_says(tmp_path):
    preamble = "domain item = 1..2. domain place = 1..2. variable s[place] in subsets(item).\n"
    problem = pynoodle.load(write_spec(tmp_path, preamble + example("sets", "mso(")))
    subsets = [[], [1], [2], [1, 2]]
    for sets in ([a, b] for a in subsets for b in subsets):
        assert problem.evaluate({}, {"s": sets}).feasible == (sorted(sets[0] + sets[1]) == [1, 2])


def test_the_prolog_session():
    session = example("prolog", "?-")
    *setup, query = re.findall(r"^\?- (.*?)\.$", session, re.MULTILINE | re.DOTALL)
    shown = re.findall(r"^N = (.*) ;$", session, re.MULTILINE)
    goals = [word for goal in (*setup, f"forall({query}, writeln(N))") for word in ("-g", goal)]
    command = ["swipl", "-p", "library=noodle_pl/prolog", *goals, "-t", "halt"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert shown and done.stdout.split()[: len(shown)] == [n.replace(" ", "") for n in shown]


def test_the_python_session(tmp_path, monkeypatch):
    monkeypatch.chdir(small_spec("tsp", tmp_path).parent)
    names = {}
    exec(blocks("api", "python")[0].replace("time_limit=2", "iterations=10"), names)
    tour = names["solution"].solution["next"]
    assert is_tour(tour)
    assert names["solution"].objective == sum(
        names["distance"][i, j - 1] for i, j in enumerate(tour)
    )


def test_the_spec(run):
    run("init", "colouring")
    graph = Path("instances/colouring/tiny-5.col").read_text()
    for name in ("small-1", "a", "b", "c"):
        Path(f"instances/{name}.col").write_text(graph)
    Path("spec.yaml").write_text(blocks("spec", "yaml")[0])
    assert run("verify", "spec.yaml", "operators/colouring.pl", "--json").json["verified"]


@pytest.mark.parametrize(
    "page",
    ["README", "sets", "report", "cluster", "lists", "schedules", "results", "directed-search"],
)
def test_the_commands(run, monkeypatch, page):
    """Those that need a cluster have their own tests, which start one."""
    small_spec("tsp", Path())
    lines = [words for words in shell_lines(page) if "--scheduler" not in words]
    assert any(words[0] == "noodle" for words in lines)
    for program, *words in lines:
        if program == "cd":
            monkeypatch.chdir(*words)
        elif program == "noodle":
            shorter = ["--iterations", 1000] if words[0] == "solve" else []
            if words[0] == "synth":
                Path(words[1]).write_text(small_spec("tsp", Path("small")).read_text())
            said = run(*(word.replace("1..10", "1..2") for word in words), *shorter, "--json")
            assert said.json


@needs_minizinc
def test_the_minizinc_commands(run, monkeypatch):
    """The driver has its own test. A spec with small settings stands in for the bare model."""
    monkeypatch.setenv("HOME", str(Path.cwd()))
    shutil.copy(EXPERIMENTS / "minizinc" / "tsp.mzn", "model.mzn")
    for name, number in {"data": 1, "monday": 1, "tuesday": 2, "friday": 2}.items():
        shutil.copy(EXPERIMENTS / "instances" / "tsp" / f"small-{number}.dzn", f"{name}.dzn")
    for program, *words in shell_lines("minizinc"):
        if words[0] == "synth":
            keys = {"model": words[1], "training": words[2:-1], "race": words[-1]}
            Path("spec.yaml").write_text(json.dumps(keys | QUICK_SYNTHESIS))
            run("synth", "spec.yaml")
        elif words[0] == "solve":
            assert run(*words, "--iterations", 1000, "--time-limit", 600, "--json").json["feasible"]
        elif program == "noodle":
            run(*words)
    assert Path(".minizinc/solvers/noodle.msc").is_file()


@needs_minizinc
def test_the_spec_of_a_minizinc_model(run):
    for folder in ("minizinc", "instances/cars"):
        shutil.copytree(EXPERIMENTS / folder, ".", dirs_exist_ok=True)
    Path("race.dzn").rename("medium.dzn")
    Path("spec.yaml").write_text(blocks("minizinc", "yaml")[0])
    assert "constraint(demand" in run("grammar", "spec.yaml").out


@needs_minizinc
def test_the_declared_neighbourhood_becomes_the_operator_shown(run):
    shutil.copytree(EXPERIMENTS / "minizinc" / "problems", "problems")
    Path("model.mzn").write_text(blocks("neighbourhoods", "minizinc")[0])
    data = EXPERIMENTS / "instances" / "steelmill" / "small-1.dzn"
    texts = (
        run("minizinc", "operators", "model.mzn", data).out,
        example("neighbourhoods", "relocate"),
    )
    printed, shown = (re.sub(r"\d+", "N", text).split() for text in texts)
    assert printed == shown


@pytest.mark.parametrize("page", PAGES)
def test_what_a_page_names_exists(page):
    for program, *words in shell_lines(page):
        if program == "noodle":
            command = CLI.commands[words[0]]
            command = command.commands[words[1]] if words[0] == "minizinc" else command
            known = {name for parameter in command.params for name in parameter.opts}
            assert {word for word in words if word.startswith("--")} <= known | {"--help"}
        elif program == "make":
            assert re.search(rf"^{words[0]}:", (ROOT / "Makefile").read_text(), re.MULTILINE)
    for script in re.findall(r"benchmarks/\w+\.py", PAGES[page]):
        assert (EXPERIMENTS / script).is_file()
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", PAGES[page]):
        assert (ROOT / ("" if page == "README" else "docs") / target).exists()
        headings = re.findall(r"^#+ (.*)", PAGES[Path(target).stem or page], re.M) if anchor else []
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings
        ]


def test_the_page_on_the_command_line_has_every_command_and_option():
    names = {f"noodle {name}" for name in CLI.commands}
    for command in CLI.commands.values():
        names |= {name for each in command.params for name in each.opts if name.startswith("--")}
    assert [name for name in sorted(names) if name not in PAGES["cli"]] == []
