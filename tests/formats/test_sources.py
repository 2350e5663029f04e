"""Models, operators and data as people save them, through Python and through the pack alone."""

import gzip
import json
import os
import re
import subprocess

import pytest
from support.samples import assert_refused, saved
from support.saving import WAYS_TO_SAVE

import pynoodle
from pynoodle._prolog import load_model

MODEL = """\
% café (it's "open
parameter w[1..2]. /* [[ ' */
variable été in 1..2.
constraint c : été > 0.
minimise w[été].
"""
OPERATORS = "% café\nneighbourhood(a) :-\n    variable(_, T),\n    set(T, 2).\n"
DATA = '{"w": [true, 7.0],\n "title": "50% \\" (café"}\n'
LEADING_KEYWORD = r"(?m)^(parameter|variable|constraint|minimise|neighbourhood)"
WAYS = WAYS_TO_SAVE | {
    "no-break spaces": lambda text: text.replace(" in ", "\xa0in\xa0"),
    "capitals": lambda text: re.sub(LEADING_KEYWORD, lambda word: word[0].upper(), text),
    "a capital": lambda text: re.sub(LEADING_KEYWORD, lambda word: f"/**/ {word[0].title()}", text),
}

DAMAGED = {
    "capital.pl": (MODEL.replace("minimise w", "Minimise\nv"), 6, "is declared above"),
    "operator.pl": (MODEL.replace("été in", "été\nIN"), 4, "write IN as in"),
    "call.pl": (MODEL.replace("w[été]", "Abs(été)"), 5, "write Abs as abs"),
    "variable.pl": (MODEL.replace("w[été]", "sum(In in 1..2 In)"), 5, "operator expected"),
    "keyword.pl": (MODEL.replace("constraint", "constriant"), 4, 'near "constriant c'),
    "comment.pl": ("# a note\n" + MODEL, 1, "a comment starts with %"),
    "deep.pl": ("\n" + "f('\\x41\\', 0'), " * 5000, 2, "too deeply"),
    "binary.pl": (b"% a\n% b\x00", 2, "not a text file"),
    "cut.pl": (MODEL.encode("utf-16")[:-1], None, "damaged UTF-16"),
    "packed.pl": (gzip.compress(MODEL.encode())[:-12], None, "gzip file is damaged"),
    "twice.json": ('{"w": [1, 2],\n"w": [3, 4]}', 2, 'the key "w" is given twice'),
    "deep.json": ('{"w":\n' + "[" * 10**5, 2, "too deeply"),
    "huge.json": ('{"w":\n[1e999, 1]}', 2, "not valid JSON"),
    "bomb.json": (gzip.compress(b" " * 2**20) * 100, None, "16 MiB"),
}

PACK = """
:- use_module(library(noodle)).
outcome([Model, Data, Operators], Objective) :-
    load_model(Model), load_instance(Data), load_operators(Operators),
    network_variable(Name, _), neighbour(a, [Name=1], Next), objective(Next, Objective).
main :-
    forall(files(Files),
           ( catch(outcome(Files, Found), error(noodle_error(_, _, Cause), file(_, Line, _, _)),
                   Found = Line-Cause),
             writeln(Found) )).
"""


def saved_three(folder, way, name):
    texts = {"model.pl": MODEL, "data.json": DATA, "operators.pl": OPERATORS}
    return [saved(folder, f'l\'été "{name}" {end}', way(text)) for end, text in texts.items()]


@pytest.fixture(scope="module")
def pack_outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    cases = {name: saved_three(folder, way, name) for name, way in WAYS.items()}
    model, data, operators = cases["crlf"]
    for name, (content, _, _) in DAMAGED.items():
        path = saved(folder, name, content)
        cases[name] = [path, data, operators] if path.suffix == ".pl" else [model, path, operators]
    lists = (json.dumps(list(map(str, files))) for files in cases.values())
    script = saved(folder, "run.pl", PACK + "".join(f"files({files}).\n" for files in lists))
    library = f"library={pynoodle.prolog_pack() / 'prolog'}"
    command = ["swipl", "-p", library, "-g", "main", "-t", "halt", script]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    run = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    assert run.returncode == 0, run.stderr
    return dict(zip(cases, run.stdout.splitlines(), strict=True))


@pytest.mark.parametrize("way", WAYS)
def test_the_pack_reads_files_as_people_save_them(pack_outcomes, way):
    assert pack_outcomes[way] == "7"


@pytest.mark.parametrize("way", WAYS)
def test_python_reads_files_as_people_save_them(tmp_path, way):
    model, _, operators = saved_three(tmp_path, WAYS[way], way)
    model.rename(tmp_path / "l'été.pl")
    problem = pynoodle.load(saved(tmp_path, "spec.yaml", WAYS[way]("model : l'été.pl\n")))
    assert list(problem.neighbours({"w": [1, 7]}, {"été": 1}, operators)) == [{"été": 2}]


@pytest.mark.parametrize("name", DAMAGED)
def test_the_pack_refuses_damage(pack_outcomes, name):
    _, line, cause = DAMAGED[name]
    assert pack_outcomes[name].startswith(f"{line or 1}-")
    assert cause in pack_outcomes[name]


@pytest.mark.parametrize("name", [name for name in DAMAGED if name.endswith(".pl")])
def test_python_refuses_damage(tmp_path, name):
    content, line, cause = DAMAGED[name]
    assert_refused(saved(tmp_path, name, content), line, cause, load_model)
