"""Fuzz one reader with atheris: python tests/fuzz/fuzz.py READER [-max_total_time=40 ...]

A reader must give a result, or an InputError of one line that names the file. Options after the
reader are libFuzzer's. The first finding ends the run, and its input is saved as `crash-*`.
"""

import random
import re
import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests"))

WATCHED = ["pynoodle._formats", "pynoodle._minizinc", "pynoodle._model", "ruamel"]

with atheris.instrument_imports(include=WATCHED):
    from support.samples import SAMPLES, WINDOWS

    from pynoodle import InputError, InputWarning, load_result
    from pynoodle._formats.instances import read_instance
    from pynoodle._formats.json_document import read_json
    from pynoodle._formats.solutions import format_routes, format_tour, read_routes, read_tour
    from pynoodle._formats.spec import read_spec
    from pynoodle._formats.text import read_text
    from pynoodle._formats.yaml_document import YamlDocument
    from pynoodle._minizinc.flatzinc.json_input import json_input
    from pynoodle._minizinc.flatzinc.reader import read_flatzinc
    from pynoodle._minizinc.flatzinc.source import source_files
    from pynoodle._minizinc.importer.importing import import_flat
    from pynoodle._minizinc.importer.instance import ImportedInstance
    from pynoodle._minizinc.importer.naming import Places, Types
    from pynoodle._minizinc.neighbourhoods.rewrite import rewritten
    from pynoodle._model.layout import Block, flatten
    from pynoodle._prolog import load_model, load_operators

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


READERS = {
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
    "import": (import_flat_file, [FLAT, *(FLAT.replace("solve", f"{c}\nsolve") for c in CALLS)]),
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
    atheris.Setup(options, check, custom_mutator=mutated)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
