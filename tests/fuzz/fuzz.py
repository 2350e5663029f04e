"""Fuzz one reader with atheris: python tests/fuzz/fuzz.py READER [-max_total_time=40 ...]

A reader must give a result, or an InputError of one line that names the file. Options after the
reader are libFuzzer's. The first finding ends the run, and its input is saved as `crash-*`.
"""

import gc
import io
import random
import re
import sys
import tempfile
import warnings
import zipfile
from functools import cache
from pathlib import Path
from types import FunctionType

import atheris
import openpyxl

import pynoodle
from pynoodle import InputError, InputWarning, load_result
from pynoodle._formats.instances import read_instance
from pynoodle._formats.json_document import read_json
from pynoodle._formats.solutions import format_routes, format_tour, read_routes, read_tour
from pynoodle._formats.spec import read_spec
from pynoodle._formats.text import read_text
from pynoodle._formats.yaml_document import YamlDocument
from pynoodle._loading.tables.filling import filled
from pynoodle._loading.tables.sources import read_sheets
from pynoodle._minizinc.flatzinc.json_input import json_input
from pynoodle._minizinc.flatzinc.reader import read_flatzinc
from pynoodle._minizinc.flatzinc.source import source_files
from pynoodle._minizinc.importer.importing import import_flat
from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._minizinc.importer.naming import Places, Types
from pynoodle._minizinc.neighbourhoods.rewrite import rewritten
from pynoodle._model.layout import Block, flatten
from pynoodle._prolog import load_model, load_operators

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests"))

from support.samples import SAMPLES, WINDOWS  # noqa: E402

WATCHED = (
    "pynoodle._formats",
    "pynoodle._minizinc",
    "pynoodle._model",
    "pynoodle._loading",
    "ruamel",
)
BLOCKS = [Block("x", (range(2), range(2)), range(4), 0), Block("s", (range(2),), range(3), 4, True)]
MATRIX = """\
TYPE: TSP
DIMENSION: 2
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: {}
EDGE_WEIGHT_SECTION
0 1 {}
"""
FLAT = """\
predicate p(var int: a);
array [1..2] of int: c = [1, -1];
var 1..3: x :: output_var;
var {1, 3}: y;
var int: z :: var_is_introduced;
var bool: b :: mzn_path("a\\n");
array [1..2] of var int: a :: output_array([1..2]) = [x, y];
constraint int_lin_eq([1, 2, -1], [x, y, z], 0) :: defines_var(z);
solve :: int_search(a, first_fail) minimize z;
"""
CALLS = [
    f"constraint {call};"
    for call in [
        "int_lin_le_reif(c,a,0,b)",
        "array_int_element(x,c,y)",
        "array_var_int_element(x,a,y)",
        "bool2int(b,x)",
        "int_div(x,y,2)",
        "int_mod(z,y,x)",
        "int_pow(x,2,z)",
        "int_abs(x,y)",
        "set_in_reif(x,{1,3},b)",
        "bool_clause([b],[false])",
        "array_bool_xor([b])",
        "array_int_maximum(x,a)",
        "int_times(x,y,z)",
        "fzn_all_different_int(a)",
        "fzn_global_cardinality(a,c,a)",
        "fzn_table_int(a,c)",
    ]
]
MINIZINC = """\
include "local-search.mzn"; /* a */ array[1..3] of var 1..3: x;
constraint :: "a \\(1)" all_different(x);
predicate p(int: i) = let { int: j = lb(x[i]) } in if i > j then x[i] := j else true endif;
function ann: n() :: neighborhood_definition = initially(all_different(x)) /\\
  moves(i, j in 1..3 where x[i] < j)(x[i] :=: x[j] /\\ ensuring(x[1] > 1))
  union moves(i in 1..2)(p(i));
solve :: use_neighborhood(n()) satisfy;
"""
SHEETS = [
    'Sites\ncapacity;9\n\nname;lat;lon;demand\nA;52,5;13,4;0\n"B";48,1;11,6;1.200,5\nTotal;;;2\n',
    "capacity,9\n,A,B\nA,-,1.5\nB,,0\n\nsite,demand\nB,15%\nA,0\n",
    "job,step,machine,duration\nA,1,Saw,1.5\n,2,Drill,$2\nB,1,Drill,3\nB,2,Saw,4\n",
    "id,task,duration,demand 1\n1,A,2,1\n2,B,1,1\n\nresource,capacity\n1,2\n\n"
    "precedes 1,precedes 2\nA,B\n",
    "machine,from,setup A,setup B,Total\nSaw,A,0,1,1\n,B,2,0,2\nDrill,A,0,3,3\n,B,4,0,4\n",
]
SETUPS = """
parameter m. parameter n. domain machine = 1..m. domain job = 1..n.
parameter setup[machine, job, job]. variable first[machine] in job.
minimise sum(M in machine, setup[M, first[M], 1]).
"""
WORKSHEET = """\
<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>x</t></is></c><c r="B1" t="str"><v>y</v></c></row>
<row r="3"><c r="A3"><f>B3*2</f><v>1.5</v></c><c r="B3" t="b"><v>1</v></c></row>
</sheetData></worksheet>
"""
FLOATS = """\
var 1..3: x :: output_var; var 1.0..3.0: f; var float: g :: output_var; var bool: b; var float: h;
constraint int2float(x, f); constraint float_lin_eq([1.5, -1.0], [f, g], 0.25);
constraint array_var_float_element(x, [g, 0.5, f], h); constraint float_lt_reif(h, 2.5, b);
constraint float_times(f, g, 3.0); solve maximize h;
"""
MORE_SEEDS = {
    "tsplib": [MATRIX.format("FULL_MATRIX", "1 0"), MATRIX.format("UPPER_DIAG_COL", "0")],
    "dzn": ["s = 1..2*n; n = -(0x1 - 3); a = array2d(s, t, [{1}, 1..2, {}, s]); /* b */"],
}
# Words that the seeds lack, and that mutation is unlikely to spell.
WORDS = """
    !!int !!float !!bool !!null !!set !!omap !!pairs !!binary !!timestamp !!str !!map !!seq
    <<: &a *a %YAML %TAG --- 1.1 1.3 0x 0o .inf .nan 2020-01-01 \\U \\u \\x 0' /* */ {| || |} $VAR
    NaN Infinity 1e999 9223372036854775807 -9223372036854775808 99999999999999999999 null true
    GEO EUC_3D NODE_COORD_TYPE THREED_COORDS VEHICLES DISTANCE array1d array3d <!DOCTYPE <![CDATA[
    0 -1 1.5 2000000000 [] {} 1..0 "a" [[1]] set float inf include
"""


def shipped(pattern):
    return [path.read_text() for path in sorted(ROOT.glob(pattern))]


def read_configuration(path):
    document = read_json(path)
    return flatten(BLOCKS, document.content, document.error)


def read_flat(path):
    return read_flatzinc(read_text(path), str(path))


def import_flat_file(path):
    instance = ImportedInstance(import_flat(read_flat(path), Places({}), str(path)), "")
    return instance.configuration([b.domain.start for b in instance.blocks for _ in range(b.size)])


def name_constraints(path):
    return Types(Places({str(file.path): file for file in rewritten(source_files(path))}))


def read_minizinc_data(path):
    document = read_json(path)
    return json_input(document.content, document.error)


@cache
def tsp_model():
    return load_model(ROOT / "experiments" / "models" / "tsp.pl")


@cache
def sheet_problems():
    specs = (ROOT / "experiments" / f"{name}.yaml" for name in ("cvrp", "rcpsp", "jobshop"))
    return [pynoodle.model(SETUPS), *map(pynoodle.load, specs)]


def read_as_sheets(path):
    """Only as far as the data, since an error in grounding names the model."""
    sheets, errors = read_sheets(path), []
    for problem in sheet_problems() if sheets else ():
        try:
            filled(sheets, problem._definition._signature, {})
        except InputError as error:
            errors.append(error)
    for error in errors[-1:]:
        raise error


def read_as_workbook(path):
    """The input is the XML of the one sheet, which a damaged archive would never let through."""
    book, packed = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(book)
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, path.read_bytes() if "sheet1" in name else old.read(name))
    path.write_bytes(packed.getvalue())
    read_as_sheets(path)


READERS = {
    "csv": (read_as_sheets, SHEETS),
    "xlsx": (read_as_workbook, [WORKSHEET]),
    **{
        name: (lambda path, name=name: read_instance(path, name), [text, *MORE_SEEDS.get(name, [])])
        for name, (_, text) in SAMPLES.items()
    },
    "any": (read_instance, [text for _, text in SAMPLES.values()]),
    "vrplib": (read_instance, [WINDOWS]),
    "tour": (read_tour, [format_tour("a", [1, 3, 2], 9)]),
    "routes": (read_routes, [format_routes([[1, 3], [2]], 9)]),
    "configuration": (read_configuration, ['{"x": [[0, 1], [2, 3]], "s": [[0, 2], []]}']),
    "result": (load_result, shipped("tests/releases/*/result.json")),
    "spec": (
        lambda path: read_spec(YamlDocument(path)),
        ["model: a\ndata: {n: 1}", "model: a\nrace:\n- {file: b, sizes: {n: 1..3}}\ngrammar: {}"],
    ),
    "flatzinc": (read_flat, [FLAT]),
    "import": (
        import_flat_file,
        [FLAT, FLOATS, *(FLAT.replace("solve", f"{c}\nsolve") for c in CALLS)],
    ),
    "minizinc": (name_constraints, [MINIZINC, *shipped("experiments/minizinc/*_*.mzn")]),
    "minizinc-data": (read_minizinc_data, [SAMPLES["json"][1]]),
    # Prolog gives atheris no coverage, so these two are mutated blindly.
    "model": (load_model, shipped("experiments/models/*.pl")),
    "operators": (
        lambda path: load_operators(tsp_model(), path),
        shipped("experiments/operators/tsp.pl"),
    ),
}


def mutated(content, max_size, seed):
    """Mostly word by word, since a changed byte seldom gets past a parser's first check."""
    rng = random.Random(seed)
    words = re.findall(rb"\s*(?:\w+|\S)", content)
    if not words or rng.random() < 0.3:
        return atheris.Mutate(content, max_size)
    at, other = rng.randrange(len(words)), rng.randrange(len(words))
    alike = [word for word in words if word[-1:].isalnum() == words[at][-1:].isalnum()]
    match rng.randrange(4):
        case 0:
            words[at] = rng.choice(alike)
        case 1:
            words[at] = b" " + rng.choice(WORDS.split()).encode()
        case 2:
            words[at:at] = words[other : other + rng.randint(1, 12)]
        case 3:
            del words[at : at + rng.randint(1, 4)]
    return b"".join(words)[:max_size]


def instrument():
    """Not on import, since atheris cannot see through the loader of an editable install."""
    for each in gc.get_objects():
        if isinstance(each, FunctionType) and str(each.__module__).startswith(WATCHED):
            atheris.instrument_func(each)


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in READERS:
        sys.exit(f"{__doc__}\nThe readers are {', '.join(READERS)}.")
    read, seeds = READERS[sys.argv[1]]
    warnings.simplefilter("ignore", InputWarning)
    warnings.simplefilter("error", RuntimeWarning)
    folder = Path(tempfile.mkdtemp(prefix="noodle-fuzz-"))
    path, corpus = folder / "input", folder / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(seeds):
        (corpus / str(number)).write_text(seed)

    def check(content):
        path.write_bytes(content)
        try:
            read(path)
        except InputError as error:
            assert error.file == str(path), error
            assert "\n" not in str(error), error

    options = [sys.argv[0], "-timeout=10", *sys.argv[2:], str(corpus)]
    instrument()
    atheris.Setup(options, check, custom_mutator=mutated)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
