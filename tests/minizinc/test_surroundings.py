"""What is solved depends on the model and its data, and on nothing else of the user's."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.gecode import needs_minizinc
from support.samples import saved

from pynoodle import InputWarning, load

pytestmark = needs_minizinc

CASES = Path(__file__).parents[1] / "cases"
DECLARED = """include "local-search.mzn"; include "all_different.mzn";
array [1..3] of var 1..3: x; constraint all_different(x);
function ann: swaps() :: neighborhood_definition = moves(i, j in 1..3 where i < j)(x[i] :=: x[j]);
solve :: use_neighborhood(swaps()) maximize x[1];
"""


def test_preferences_locale_and_stray_files_play_no_part(tmp_path, monkeypatch):
    """Two passes would merge the variables of this model."""
    (settings := tmp_path / ".minizinc").mkdir()
    flags = [["org.noodle.noodle", flag, ""] for flag in ("--two-pass", "--no-such-flag")]
    saved(settings, "Preferences.json", json.dumps({"solverDefaults": flags}))
    for name in ("all_different.mzn", "noodle_items.mzn", "noodle.msc", "Preferences.json"):
        saved(tmp_path, name, "no such text")
    (odd := tmp_path / "a folder: née").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(odd))
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "MZN_SOLVER_PATH", "MZN_STDLIB_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("LC_ALL", "xx_XX.UTF-8")
    text = (CASES / "repeated-data.mzn").read_text() + 'include "all_different.mzn";'
    assert load(saved(tmp_path, "m.mzn", text)).solve([], iterations=1000).objective == 7


@pytest.mark.parametrize(
    "text", [(CASES / "plain-circuit.mzn").read_text(), DECLARED], ids=["circuit", "declared"]
)
def test_solving_needs_no_prolog(tmp_path, text):
    (tmp_path / "minizinc").symlink_to(shutil.which("minizinc"))
    command = [sys.executable, "-m", "pynoodle", "solve", saved(tmp_path, "m.mzn", text)]
    done = subprocess.run(
        [*command, "--iterations", "100", "--json"],
        env=os.environ | {"PATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["feasible"]


def test_a_name_that_is_no_parameter_is_not_ignored_silently(tmp_path):
    text = """enum Kind; int: 'the size'; var 1..'the size': x;
    constraint forall(i in 1..2)(let { int: local = i } in x > local);"""
    data = '{"Kind": [{"e": "A"}],\n"the size": 3,\n"local": 1,\n"sise": 4}'
    problem = load(saved(tmp_path, "m.mzn", text))
    with pytest.warns(InputWarning) as caught:
        problem.instance(saved(tmp_path, "d.json", data), {"i": 1})
    assert [str(each.message).removeprefix(f"{tmp_path}/") for each in caught] == [
        "d.json:3: local is no parameter; it is ignored",
        "d.json:4: sise is no parameter; it is ignored",
        "m.mzn: i is no parameter; it is ignored",
    ]
