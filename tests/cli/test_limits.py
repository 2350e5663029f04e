"""Operators and models past a limit of docs/limits.md end within a cap on memory and CPU time."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.specs import write_spec


def selectors(count):
    return ", ".join(f"variable(_, T{i})" for i in range(count))


OPERATORS = {
    "fertile": f"{selectors(12)}, swap(T10, T11)",
    "barren": f"{selectors(12)}, T11 < T10, T10 < T11, swap(T0, T1)",
    "hoard": f"for_each(({selectors(12)}), swap(T0, T11))",
    "long": "variable(_, T), " + "T = T, " * 15_000 + "swap(T, T)",
}
LOOPS = "variable x in 0..9.\nconstraint c: forall((I in 1..n, J in 1..n, K in 1..n), x > -K)."
MODELS = {
    "variables": "variable x[1..n] in 0..1.",
    "universe": "variable s in subsets(1..n).",
    "table": "parameter w[I in 1..n, J in 1..n] = I.\nvariable x in 0..1.",
    "loops": LOOPS,
    "wide": "variable x[1..4] in 0..n * n.\nconstraint c: all_different(x).\nminimise sum(x).",
    "clauses": "minimise 1.\n" * 10_000,
}
LIST = "neighbours spec.yaml {}.pl --instance 8 --from start.json"

# Each command's exit status, and a part of what it says.
COMMANDS = {
    LIST.format("fertile"): (2, "fertile.pl:1: fertile has about 6e+10 neighbours"),
    LIST.format("hoard"): (2, "hoard.pl:1: hoard: the operator takes too many steps, or too much"),
    LIST.format("barren") + " --engine prolog": (2, "barren.pl:1: barren: the operator takes over"),
    LIST.format("long"): (2, "long.pl:1: too large: a clause of an operator"),
    "score spec.yaml fertile.pl": (2, "fertile.pl:1: fertile takes over 30,000,000 steps"),
    "score spec.yaml barren.pl --engine prolog": (2, "barren.pl:1: barren takes over"),
    "verify spec.yaml fertile.pl": (0, "n=7: a sample of 5 configurations"),
    "verify spec.yaml barren.pl": (1, "not verified, as it takes too many steps"),
    "solve spec.yaml 8 --operators barren.pl --iterations 1000": (0, "moves evaluated  0"),
    "solve spec.yaml 8 --operators hoard.pl --iterations 1000": (0, "moves evaluated  0"),
    **{
        f"solve spec.yaml 8 --operators fertile.pl --iterations 9 {how}": (2, "give a time limit")
        for how in ("--strategy descent", "--strategy iterated", "--engine prolog")
    },
    "solve variables/spec.yaml 2000000000": (2, "model.pl:2: with x the model has more than"),
    "solve variables/spec.yaml 1000001 --engine prolog": (2, "model.pl:2: too large"),
    "solve universe/spec.yaml 2000000000": (2, "more than 10 million variables"),
    "solve table/spec.yaml 100000": (2, "model.pl:2: w would hold more than 200 million"),
    "solve wide/spec.yaml 100000000 --iterations 100": (0, "feasible         yes"),
    "solve clauses/spec.yaml 1": (2, "model.pl:10001: too large"),
    "solve loops/spec.yaml 10000": (2, "model.pl:3: the model's loops take more than"),
    "synth loops/spec.yaml": (2, "model.pl:3: the model's loops take more than"),
}

RUN_ALL = """
import contextlib, io, json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (150, 150))
from pynoodle._cli import main
for command in sys.argv[1:]:
    sys.argv, said = ["noodle", *command.split()], io.StringIO()
    try:
        with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
            main()
    except SystemExit as exit:
        print(json.dumps([command, [exit.code, said.getvalue()[-2000:]]]), flush=True)
"""


def write_files(folder, operators):
    sizes = {"sizes": {"n": 7}}
    write_spec(folder, "queens", training=sizes, verification=sizes)
    for name, body in operators.items():
        (folder / f"{name}.pl").write_text(f"neighbourhood({name}) :- {body}.")


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    write_files(folder, OPERATORS)
    (folder / "start.json").write_text(json.dumps({"queen": list(range(1, 9))}))
    for name, text in MODELS.items():
        (folder / name).mkdir()
        write_spec(folder / name, f"parameter n.\n{text}", training={"sizes": {"n": 10_000}})
    # The threads of NumPy's linear algebra would count against the cap.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", RUN_ALL, *COMMANDS]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, cwd=folder)
    assert done.returncode == 0, (done.stdout, done.stderr)
    return dict(map(json.loads, done.stdout.splitlines()))


@pytest.mark.parametrize("command", COMMANDS)
def test_it_ends_under_a_cap(outcomes, command):
    (status, said), (expected, part) = outcomes[command], COMMANDS[command]
    assert (status, part in said) == (expected, True), said


@pytest.mark.parametrize("engine", ["native", "prolog"])
def test_only_a_vast_listing_is_cut_off(run, monkeypatch, engine):
    monkeypatch.setattr("pynoodle._cli.commands._LISTED_UNASKED", 10)
    write_files(Path(), {"many": f"{selectors(3)}, swap(T1, T2)"})
    Path("start.json").write_text(json.dumps({"queen": list(range(1, 9))}))
    command = *LIST.format("many").split(), "--engine", engine, "--json"
    assert len(run(*command).lines) == 8 * 8 * 7
    monkeypatch.setattr("pynoodle._cli.commands._MOST_NEIGHBOURS", 400)
    assert len(run(*command, status=2).lines) == 10
    assert len(run(*command, "--all").lines) == 8 * 8 * 7
