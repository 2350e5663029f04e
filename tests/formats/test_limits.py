"""Input past a limit of docs/formats.md is refused within a cap on memory and CPU time."""

import gzip
import json
import os
import subprocess
import sys

import pytest

MATRIX = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3"
ENTITIES = "".join(f'<!ENTITY a{i + 1} "{f"&a{i};" * 10}">' for i in range(10))
MERGES = "".join(f"a{i + 1}: &a{i + 1} {{<<: [{f'*a{i},' * 9}]}}\n" for i in range(12))
DEFAULT = f'<!DOCTYPE a [<!ATTLIST b c CDATA "{"x" * 10**6}">]>'


def packed(piece, mebibytes):
    return gzip.compress(piece * (2**20 // len(piece))) * mebibytes


FILES = {
    "dimension.tsp": ("DIMENSION: 2000000000\n" + MATRIX, "in 1..10000000"),
    "hollow.tsp": ("DIMENSION: 10000000\n" + MATRIX, "found 3"),
    "bomb.tsp": (packed(b" ", 4000), "256 MiB"),
    "comments.tsp": ("COMMENT\n" * 100_001, "100000 keywords"),
    "vertices.col": ("p edge 2000000000 1\ne 1 2", "in 1..10000000"),
    "hollow.dat": ("2000000000\n1 2", "found 3"),
    "deep.json": ('{"a":' + "[" * 10**5, "nest deeper"),
    "digits.json": ('{"a":' + "9" * 10**6 + "}", "too many digits"),
    "lists.json": (packed(b"[],", 60), "20000000 lists"),
    "deep.dzn": ("a=" + "(" * 10**5, "nest deeper"),
    "range.dzn": ("a=1..2000000000", "expand to more"),
    "entities.xml": (f'<!DOCTYPE a [<!ENTITY a0 "x">{ENTITIES}]><a>&a10;</a>', "entities"),
    "defaults.xml": (DEFAULT + "<a>" + "<b/>" * 10**5, "attributes expand"),
    "merges.yaml": ("a0: &a0 {a: 0}\n" + MERGES, "expands"),
    "bomb.yaml": (packed(b" ", 200), "8 MiB"),
    "bomb.pl": (packed(b" ", 200), "16 MiB"),
    "bomb.mzn": (packed(b",", 120), "16 MiB"),
    "commas.fzn": (packed(b",", 120), "expected a value"),
    "deep.fzn": ("constraint a(" + "[" * 10**5, "nested more"),
    "quotes.fzn": ("predicate " + '"\\' * 10**6, "expected ';'"),
    "comment.pl": ("minimise " + "(/*)*/" * 10**5 + "1" + ")" * 10**5 + ".", "too deeply"),
    "quote.pl": ("minimise '%' + " + "(" * 10**5 + "1" + ")" * 10**5 + ".", "too deeply"),
    "digits.pl": ("variable x in 0.." + "9" * 10**6 + ".", "too many digits"),
}

READ_ALL = """
import json, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from pynoodle import InputError
from pynoodle._formats.instances import read_instance
from pynoodle._formats.yaml_document import YamlDocument
from pynoodle._minizinc.flatzinc.compiler import flatten, flattened_already
from pynoodle._minizinc.flatzinc.source import source_files
from pynoodle._prolog import load_model
readers = {".yaml": YamlDocument, ".pl": load_model}
readers[".mzn"] = lambda path: flatten(source_files(path), [], {})
readers[".fzn"] = flattened_already
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        readers.get(path.suffix, read_instance)(path)
    except InputError as error:
        print(json.dumps([path.name, error.cause]))
"""


@pytest.fixture(scope="module")
def causes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in FILES.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    # The threads of NumPy's linear algebra would count against the cap.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", READ_ALL, folder]
    run = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert run.returncode == 0, run.stderr
    return dict(map(json.loads, run.stdout.splitlines()))


@pytest.mark.parametrize("name", FILES)
def test_refused_under_a_cap(causes, name):
    assert FILES[name][1] in causes[name]
