"""Each fault gets one message that says where it is, and exit status 2."""

import errno
import os
from pathlib import Path

import pytest
from support.specs import noodle

FILES = {
    "spec.yaml": "model: model.pl\noperators: moves.pl\ntraining: data.json\nkeep: [apart]\n",
    "model.pl": "parameter n.\nparameter w[1..n].\nvariable x[1..n] in 1..n.\n"
    "constraint apart: all_different(x).\nminimise sum(I in 1..n, w[I] * x[I]).\n",
    "moves.pl": "neighbourhood(exchange) :-\n  constraint(apart, A, B),\n  swap(A, B).\n",
    "data.json": '{"n": 3,\n "w": [5, 1, 3]}\n',
    "start.json": '{"x":\n [1, 2, 3]}\n',
}
SOLVE = "solve", "spec.yaml", "data.json", "--start", "start.json", "--iterations", 900


@pytest.fixture(autouse=True)
def files(run):
    for name, text in FILES.items():
        Path(name).write_text(text)


def assert_one_message(result, *parts):
    (message,) = (line for line in result.err.splitlines() if "warning" not in line)
    assert result.out == ""
    assert all(part in message for part in parts), message


def test_the_files_are_sound_before_any_edit(run):
    assert run(*SOLVE, "--json").json["solution"] == {"x": [1, 3, 2]}


@pytest.mark.parametrize(
    ("name", "old", "new", "place", "cause"),
    [
        ("spec.yaml", "training", "traning", "spec.yaml:3:", "did you mean training"),
        ("spec.yaml", "[apart]", "[part]", "spec.yaml:4:", "part is no constraint type"),
        ("spec.yaml", "[apart]", "[apart", "spec.yaml:5:", "YAML"),
        ("spec.yaml", "moves.pl", "none.pl", "spec.yaml:2:", "no file"),
        ("spec.yaml", "keep", "fitness: phi\nkeep", "spec.yaml:4:", "fitness"),
        ("spec.yaml", "keep", "data: {m: 1}\nkeep", "spec.yaml:4:", "m is no parameter"),
        ("model.pl", "(x)", "(y)", "model.pl:4:", "y"),
        ("model.pl", "(x)", "(x", "model.pl:4:", "syntax"),
        ("model.pl", "w[I]", "w[I + 1]", "model.pl:5:", "w"),
        ("moves.pl", "swap(A, B)", "swap(A, C)", "moves.pl:3:", "C"),
        ("moves.pl", "apart", "edge", "moves.pl:2:", "edge"),
        ("data.json", "1, 3", "1 3", "data.json:2:", ""),
        ("data.json", "1, 3", '"1", 3', "data.json", "the text"),
        ("data.json", "1, 3", "1", "model.pl:2:", "data.json"),
        ("data.json", '"w"', '"v"', "model.pl:2:", "data.json"),
        ("start.json", "2, 3", "2 3", "start.json:2:", ""),
        ("start.json", "2, 3", "2, 4", "start.json", "x[3]"),
        ("start.json", "2, 3", "2", "start.json", "3 items"),
        ("start.json", "2, 3", "2, 2", "start.json", "violates apart"),
    ],
)
def test_a_fault_in_a_file(run, name, old, new, place, cause):
    Path(name).write_text(FILES[name].replace(old, new))
    assert_one_message(run(*SOLVE, status=2), place, cause)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "content", [None, b"", bytes(range(256))], ids=["absent", "empty", "binary"]
)
def test_a_file_that_holds_nothing_of_use(run, name, content):
    Path(name).unlink() if content is None else Path(name).write_bytes(content)
    assert_one_message(run(*SOLVE, status=2), name)


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--strategy", "best", "tabu"),
        ("--jobs", 0, "jobs"),
        ("--time-limit", "nan", "time limit"),
        ("--target", 10**30, "target"),
        ("--operator", "other", "exchange"),
        ("--set", "n", "NAME=NUMBER"),
        ("--set", "m=1", "m is no parameter"),
        ("--out", "nowhere/a.json", "folder"),
        ("--out", "a.tour", "circuit"),
    ],
)
def test_a_bad_option(run, option, value, cause):
    assert_one_message(run(*SOLVE, option, value, status=2), cause)


def test_a_full_disk_loses_neither_the_old_solution_nor_the_new(run, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    result = run(*SOLVE, "--out", "start.json", "--json", status=2)
    assert "start.json: cannot write the file: no space" in result.err
    assert result.json["solution"] == {"x": [1, 3, 2]}
    assert {path.name: path.read_text() for path in Path().iterdir()} == FILES


def test_synthesis_needs_training_instances(run):
    Path("spec.yaml").write_text("model: model.pl")
    assert_one_message(run("synth", "spec.yaml", status=2), "spec.yaml", "training")


def test_prolog_adds_nothing_to_the_message():
    Path("model.pl").write_text("parameter n.\nvariable x[1..n in 1..n.\n")
    assert len(noodle(*SOLVE, status=2).stderr.splitlines()) == 1
