"""Gecode's verdict on a solution of a MiniZinc model."""

import json
import re
import subprocess
import tempfile
from pathlib import Path

SECONDS = 100
_SHOWN = "--output-mode", "json", "--output-objective"
_FLAT_OUTPUT = re.compile(r"^(array|var)[^\n]*?(bool)?: (\w+) *:: *output_", re.MULTILINE)


def pinned(name, value):
    """A constraint that holds one of the model's variables to a solution's value."""
    return f"constraint noodle_is({name}, [{', '.join(map(literal, leaves(value)))}]);"


def leaves(value):
    return [leaf for part in value for leaf in leaves(part)] if isinstance(value, list) else [value]


def literal(value):
    return "<>" if value is None else str(int(value))


PINNING = """
predicate noodle_is(var opt int: x, array [int] of opt int: v) =
  if absent(v[1]) then absent(x) else occurs(x) /\\ deopt(x) = deopt(v[1]) endif;
predicate noodle_is(var int: x, array [int] of opt int: v) = x = deopt(v[1]);
predicate noodle_is(array [$X] of var opt int: x, array [int] of opt int: v) =
  let { array [int] of var opt int: y = array1d(x) } in
  forall(i in index_set(v))(noodle_is(y[i], [v[i]]));
predicate noodle_is(array [$X] of var int: x, array [int] of opt int: v) =
  let { array [int] of var int: y = array1d(x) } in forall(i in index_set(v))(y[i] = deopt(v[i]));
predicate noodle_is(var set of int: x, array [int] of opt int: v) = true;
predicate noodle_is(array [$X] of var set of int: x, array [int] of opt int: v) = true;
"""


def printed(*arguments):
    """The last solution that the driver prints, if any."""
    command = ["minizinc", "--solver", "gecode", *arguments]
    try:
        output = subprocess.run(command, capture_output=True, timeout=1.5 * SECONDS).stdout.decode()
    except subprocess.TimeoutExpired:
        return None
    *solutions, _ = output.split("----------")
    return solutions[-1] if solutions else None


def pinned_after_compiling(files, shown, folder):
    """For models that the compiler fails on once their variables are pinned."""
    flat, names = folder / "flat.fzn", folder / "flat.ozn"
    printed("-G", "std", *_SHOWN, "--compile", "--fzn", flat, "--ozn", names, *files)
    if not flat.exists():
        return None
    text, pins = flat.read_text(), []
    for form, is_bool, name in _FLAT_OUTPUT.findall(text):
        for at, value in enumerate(leaves(shown.get(name, [])), 1):
            cell = f"{name}[{at}]" if form == "array" else name
            pins.append(f"constraint {is_bool or 'int'}_eq({cell}, {json.dumps(value)});\n")
    at = text.rindex("\nsolve") + 1
    flat.write_text(text[:at] + "".join(pins) + text[at:])
    if (found := printed("-t", str(1000 * SECONDS), flat)) is None:
        return None
    command, given = ["minizinc", "--ozn-file", names], found + "----------\n"
    output = subprocess.run(command, input=given, capture_output=True, text=True).stdout
    return output.partition("----------")[0] or None


def completion(files, solution):
    """A solution of the model with these values, or None. Sets are left for Gecode to fill in.

    Its own library of globals is the quickest, but not every model compiles with it.
    """
    shown = {name: value for name, value in solution.items() if name[0] != "_"}
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "pins.mzn")
        pins.write_text(PINNING + "\n".join(pinned(*each) for each in shown.items()))
        arguments = *_SHOWN, "-t", str(1000 * SECONDS), pins, *files
        found = (
            printed(*arguments)
            or printed("-G", "std", *arguments)
            or pinned_after_compiling(files, shown, Path(folder))
        )
    return found and json.loads(found)
