"""The user's own set-up of SWI-Prolog plays no part."""

import os
import shutil
import subprocess
import sys

import pytest

from pynoodle._model.shipped import shipped

PRELUDE = """
import os, sys
from pynoodle._prolog import *
before = dict(os.environ)
"""
LOAD = """
model = parse_model("variable é[1..2] in 0..9. minimise sum(é) - 1.", "m.pl")
moves = parse_operators(model, "neighbourhood(up) :- variable(_, T), set(T, 7).")
"""
WORK = f"""{LOAD}
engine = PrologEngine(model, {{}})
print([engine.evaluate(each).objective for each in engine.neighbours(moves[0], [1, 2])])
print(before == dict(os.environ))
"""
EXPECTED = (0, "[8, 7]\nTrue\n", "")
INIT, LIBRARY = ".config/swi-prolog/init.pl", ".config/swi-prolog/lib"
PACK = ".local/share/swi-prolog/pack/mine"
LOUD = ":- writeln(hello).\n"
FLAGS = ":- set_prolog_flag(double_quotes, codes).\n:- op(200, xfy, is), op(0, xfx, =..).\n"
SET_UPS = {
    "output": {INIT: LOUD},
    "syntax error": {INIT: "a b c."},
    "halt": {INIT: ":- halt(3)."},
    "flags and operators": {INIT: FLAGS},
    "expansion": {INIT: "term_expansion(_, [])."},
    "old init file": {".swiplrc": LOUD},
    "library": {
        f"{LIBRARY}/{name}.pl": f":- module({name}, []).\n{LOUD}"
        for name in ("lists", "apply", "pairs", "json", "prolog_config")
    },
    "pack": {f"{PACK}/pack.pl": "name(mine).", f"{PACK}/prolog/json.pl": LOUD},
    "working folder": {"init.pl": LOUD, "lib/lists.pl": LOUD},
}


def python(script, home, files, typed="", **changes):
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    (home / "script.py").write_text(PRELUDE + script, "utf-8")
    usual = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment = usual | {"HOME": str(home)} | changes
    done = subprocess.run(
        [sys.executable, "script.py"],
        input=typed,
        capture_output=True,
        text=True,
        timeout=60,
        cwd=home,
        env={name: value for name, value in environment.items() if value is not None},
    )
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("set_up", SET_UPS)
def test_personal_files(tmp_path, set_up):
    assert python(WORK, tmp_path, SET_UPS[set_up]) == EXPECTED


@pytest.mark.parametrize("variable", ["XDG_CONFIG_HOME", "XDG_CONFIG_DIRS"])
def test_personal_files_elsewhere(tmp_path, variable):
    files = {"other/swi-prolog/init.pl": LOUD, "other/swi-prolog/lib/lists.pl": LOUD}
    assert python(WORK, tmp_path, files, **{variable: str(tmp_path / "other")}) == EXPECTED


@pytest.mark.parametrize(
    "changes",
    [
        {"HOME": None},
        {"HOME": "/dev/null/home"},
        {"LANG": "C", "LC_ALL": None, "LC_CTYPE": None},
        {"LC_ALL": "POSIX"},
        {"LC_ALL": "xx_XX.UTF-8"},
    ],
    ids=str,
)
def test_homes_and_locales(tmp_path, changes):
    assert python(WORK, tmp_path, {}, **changes) == EXPECTED


def test_an_accent_in_the_path_of_the_pack_in_the_c_locale(tmp_path):
    shutil.copytree(shipped("noodle_pl"), tmp_path / "josé")
    moved = "from pathlib import Path\nsys.modules['pynoodle._prolog.server'].shipped = "
    script = f"{moved}lambda _: Path('josé').resolve()\n{WORK}"
    assert python(script, tmp_path, {}, LC_ALL="C") == EXPECTED


def test_a_prolog_that_the_program_started_is_its_own(tmp_path):
    script = f"""
from pyswip import Prolog
{LOAD}
print(list(Prolog.query("mine(X), file_search_path(library, app_config(lib))")))
"""
    found = python(script, tmp_path, {INIT: "mine(1)."}, NOODLE_BRIDGE="")
    assert found == (0, "[{'X': 1}]\n", "")


def test_the_toplevel_reads_the_init_file_and_works_with_it(tmp_path):
    script = f"{LOAD}sys.exit(run_toplevel(model, {{}}, moves, [1, 2]))"
    typed = "mine(X), start(C), findall(O, (neighbour(up, C, N), objective(N, O)), All).\n"
    status, out, err = python(script, tmp_path, {INIT: f"{FLAGS}mine(tea)."}, typed)
    assert (status, err) == (0, "")
    assert "X=tea" in out.replace(" ", "")
    assert "All=[8,7]" in out.replace(" ", "")
