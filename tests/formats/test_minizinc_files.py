"""MiniZinc models, their data and FlatZinc as people save them."""

import shutil

import numpy as np
import pytest
from support.samples import assert_refused, saved
from support.saving import WAYS_TO_SAVE

from pynoodle import InputError, load
from pynoodle._formats.text import extension_of
from pynoodle._minizinc.flatzinc import command
from pynoodle._minizinc.flatzinc.compiler import flatten, flattened_already
from pynoodle._minizinc.flatzinc.source import source_files

needs_minizinc = pytest.mark.skipif(not shutil.which("minizinc"), reason="no minizinc command")

FLAT = "% café\nvar 2..7 : x :: output_var;\nsolve minimize x;\n"
MODEL = '% café\ninclude "l\'été.mzn";\nvar low..high : x;\nsolve minimize x;\n'
TYPED = """
int: n; array[1..2] of float: f; string: s; set of int: t;
var n..round(100000 * f[1] + f[2]) + bool2int(s = "é\\"") + max(t): x;
solve minimize x;
"""
DATA = '{"n": 2.0,\n"f": [1e-4, 100],\n"s": "\\u00e9\\"",\n"t": {"set": [1000]}}'


def bounds(model, *data, **parameters):
    is_flat = extension_of(model) == ".fzn"
    flattened = (
        flattened_already(model) if is_flat else flatten(source_files(model), data, parameters)
    )
    return flattened.flat.objective.domain.hull


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_flatzinc(tmp_path, way):
    assert bounds(saved(tmp_path, 'l\'été "1".FZN', WAYS_TO_SAVE[way](FLAT))) == (2, 7)


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("array [2..2] of int: a = [1, 2]", "from 1"),
        ("array [1..0] of int: a = [1, 2]", "does not fit"),
        ("array [1..0] of var int: a :: output_array([1..2000000000, 1..0]) = []", "the limit"),
        (f"array [1..1] of var int: a :: output_array([{'1..1,' * 99}]) = [x]", "16 dimensions"),
        ("int: a = " + "9" * 5000, "too many digits"),
    ],
    ids=lambda value: value[:15],
)
def test_damaged_flatzinc(tmp_path, item, cause):
    path = saved(tmp_path, "a.fzn", FLAT.replace("solve", f"{item};\nsolve"))
    assert_refused(path, 3, cause, bounds)


@needs_minizinc
@pytest.mark.parametrize("way", ["bom", "utf-16", "latin-1", "gzip", "cr", "tabs"])
def test_models_includes_and_data(tmp_path, way):
    def save(name, text):
        return saved(tmp_path, name, WAYS_TO_SAVE[way](text))

    save("l'été.mzn", "% café\nint: low;\nint: high;\n")
    model = save('-l\'été "1".mzn', MODEL)
    data = save("a.json.dzn", "% café\nlow = 2;\n"), save("b c.JSON.gz", '{"high": 7}\n')
    assert bounds(model, *data) == (2, 7)


@needs_minizinc
def test_json_that_the_compiler_would_misread(tmp_path):
    model = saved(tmp_path, "a.mzn", TYPED)
    assert bounds(model, saved(tmp_path, "a.json", DATA)) == (2, 1111)
    assert bounds(model, n=np.int8(2), f=np.array([1e-5, 100]), s='é"', t={1000}) == (2, 1102)


@needs_minizinc
@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("1000", "99999999999", 4, "t: an integer beyond 32 bits"),
        ("1e-4", "NaN", 2, "found nan"),
        ("100]", "100,]", 2, "trailing comma"),
        ('"s"', '"n"', 3, "given twice"),
        ("2.0", '"2"', None, "type error"),
    ],
)
def test_damaged_json(tmp_path, old, new, line, cause):
    model, data = saved(tmp_path, "a.mzn", TYPED), saved(tmp_path, "a.json", DATA.replace(old, new))
    assert_refused(data, line, cause, lambda path: bounds(model, path))


def test_faulty_data_in_a_spec_has_its_line(tmp_path):
    saved(tmp_path, "a.mzn", TYPED)
    spec = saved(tmp_path, "a.yaml", "model: a.mzn\ndata:\n  n: 2\n  f: [1, .nan]")
    assert_refused(spec, 4, "found nan", load)


@needs_minizinc
def test_the_compiler_has_a_cap_on_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "MAX_GIBIBYTES", 1)
    with pytest.raises(InputError, match="ran out of memory"):
        bounds(saved(tmp_path, "a.mzn", "int: n; array[1..n] of var 1..2: x;"), n=200_000_000)
