"""Runs the stock MiniZinc compiler, with Noodle's solver library."""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pynoodle._formats.text import read_text
from pynoodle._minizinc.flatzinc.assignments import without_values
from pynoodle._minizinc.flatzinc.attribution import item_at, marked, read_marked
from pynoodle._minizinc.flatzinc.command import LIBRARY, run_minizinc
from pynoodle._minizinc.flatzinc.compiler_errors import (
    failure,
    inconsistent_at,
    inconsistent_with,
    ran_out_of_memory,
)
from pynoodle._minizinc.flatzinc.declarations import Declarations
from pynoodle._minizinc.flatzinc.defined_values import evaluating, values_said
from pynoodle._minizinc.flatzinc.flat import FlatModel, UnsupportedError
from pynoodle._minizinc.flatzinc.given_data import DataFile, data_files, with_defaults
from pynoodle._minizinc.flatzinc.output_model import as_declared, showing
from pynoodle._minizinc.flatzinc.reader import read_flatzinc
from pynoodle._minizinc.flatzinc.source import SourceFile, tokens
from pynoodle._minizinc.flatzinc.tables import Table, saying, tables_said
from pynoodle._minizinc.importer.naming import Places
from pynoodle._minizinc.neighbourhoods.rewrite import rewritten
from pynoodle._model.deadline import OutOfTimeError, seconds_left
from pynoodle._model.errors import InputError

_INCONSISTENT = "constraint bool_eq(false, true);\nsolve satisfy;\n"
# MiniZinc 2.6 half-reifies a set constraint the wrong way round under not (sum(...) >= 1).
_OPTIONS = ("--compile", "--output-mode", "json", "--no-half-reifications")
_SAID_ALOUD = re.compile(r"^noodle_item (\d+)$", re.MULTILINE)


@dataclass(frozen=True)
class Flattened:
    """`output_model` turns a flat solution into the user's variables.

    `traced` compiles again with paths, which place an error but must never be solved.
    `tables` gives the values of some of the user's tables, by a short run of the compiler, and
    `defined` those of the variables that the model defines, in a solution.
    """

    flat: FlatModel
    places: Places
    output_model: str = ""
    traced: Callable[[], FlatModel] | None = None
    tables: Callable[[Mapping[str, int]], dict[str, Table]] | None = None
    defined: Callable[[Declarations, Mapping[str, Any]], dict[str, Any]] | None = None


def solver_configuration() -> str:
    """The text of `noodle.msc`."""
    fields = {
        "id": "org.noodle.noodle",
        "name": "Noodle",
        "description": "Constraint-based local search",
        "version": version("pynoodle"),
        "mznlib": str(LIBRARY),
        # The driver follows a program's links, and would so leave a virtual environment. With -P,
        # no Python file that lies beside the user's model is imported by mistake.
        "executable": ["/usr/bin/env", sys.executable, "-P", "-m", "pynoodle", "minizinc", "run"],
        "tags": ["cbls", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    return json.dumps(fields, indent=2, ensure_ascii=False) + "\n"


def flattened_already(path: Path) -> Flattened:
    return Flattened(read_flatzinc(read_text(path), str(path)), Places({}))


def flatten(
    files: Sequence[SourceFile],
    data: Sequence[Path],
    parameters: Mapping[str, Any],
    defaults: Mapping[str, Any] | None = None,
) -> Flattened:
    """The compiler reads clean copies, so that encodings and odd paths are Noodle's to handle.

    `files` are the model and what it includes. `parameters` replace the values in the data files,
    which replace `defaults`. Both of those replace the model's own.
    """
    parameters = with_defaults(parameters, data, defaults or {})
    copies = rewritten([replace(f, text=without_values(f.text, parameters)) for f in files])
    try:
        return _Compilation(_renamed(copies), data_files(data, parameters, files)).flattened()
    except InputError as error:
        decimals = [name for name, v in parameters.items() if isinstance(v, float) and v % 1]
        if error.line or not decimals or "from type float to type int" not in error.cause:
            raise
        cause = f"{error.cause}; a number with decimals was given for {', '.join(decimals)}"
        raise InputError(cause, error.file) from None


class _Compiled(NamedTuple):
    done: "subprocess.CompletedProcess[str]"
    flatzinc: str
    output_model: str


class _Compilation:
    def __init__(self, sources: Mapping[str, SourceFile], data: Sequence[DataFile]) -> None:
        self._places, self._data = Places(sources), data
        self._model = next(iter(sources.values())).path
        self._unbounded_powers = False

    def flattened(self) -> Flattened:
        texts = list(marked(self._places))
        compiled = self._run(texts)
        if compiled.done.returncode and "integer overflow" in compiled.done.stderr:
            self._unbounded_powers = True
            again = self._run(texts)
            self._unbounded_powers = not again.done.returncode
            compiled = again if self._unbounded_powers else compiled
        if compiled.done.returncode:
            raise self._placed_failure(compiled)
        try:
            flat = read_marked(compiled.flatzinc or _INCONSISTENT, str(self._model))
        except InputError as error:
            self._traced()
            raise InputError(error.cause, self._model) from None
        by_name = self._read(texts)
        for name, line, column in reversed(inconsistent_at(compiled.done.stderr)):
            for constraint in flat.constraints if name in by_name else ():
                constraint.item = item_at(by_name[name], line, column)
        flat.loops_at_fault = inconsistent_with(compiled.done.stderr, by_name)
        flat.outputs = as_declared(flat.outputs, compiled.output_model)
        return Flattened(
            flat, self._places, compiled.output_model, self._traced, self._tables, self._defined
        )

    def _defined(self, declarations: Declarations, solution: Mapping[str, Any]) -> dict[str, Any]:
        texts = evaluating(
            [file.text for file in self._places.files.values()], declarations, solution
        )
        return values_said(self._run(texts).done.stderr, declarations)

    def _tables(self, wanted: Mapping[str, int]) -> dict[str, Table]:
        first, *others = (file.text for file in self._places.files.values())
        return tables_said(self._run([saying(wanted) + first, *others]).done.stderr)

    def _traced(self) -> FlatModel:
        compiled = self._with_paths()
        if compiled.done.returncode:
            raise self._failure(compiled)
        try:
            return read_flatzinc(compiled.flatzinc or _INCONSISTENT, str(self._model))
        except InputError as error:
            trail = error.path if isinstance(error, UnsupportedError) else ""
            place = self._places.source_line(trail) or (self._model,)
            raise InputError(error.cause, *place) from None

    def _placed_failure(self, compiled: _Compiled) -> InputError:
        """Markers can change how a syntax error reads, and only paths place what was put off."""
        if ran_out_of_memory(compiled.done.stderr):
            return self._failure(compiled)
        traced = self._with_paths()
        error = self._failure(traced if traced.done.returncode else compiled)
        if error.line or error.file != str(self._model):
            return error
        said = self._run(list(marked(self._places, "noodle_item_aloud"))).done.stderr
        reached = [0, *map(int, _SAID_ALOUD.findall(said))][-1]
        return InputError(error.cause, *(self._places.item_line(reached) or (self._model,)))

    def _failure(self, compiled: _Compiled) -> InputError:
        originals = {name: file.path for name, file in self._places.files.items()}
        originals |= {file.name: file.path for file in self._data if file.path}
        return failure(compiled.done.stderr, compiled.done.returncode, originals, self._model)

    def _with_paths(self) -> _Compiled:
        return self._run([file.text for file in self._places.files.values()], "--keep-paths")

    def _read(self, texts: Sequence[str]) -> dict[str, str]:
        """What the compiler is given, by name."""
        given = map(_with_unbounded_powers, texts) if self._unbounded_powers else texts
        return dict(zip(self._places.files, given, strict=True))

    def _run(self, texts: Sequence[str], *options: str) -> _Compiled:
        files = self._read(texts)
        files |= {file.name: file.text for file in self._data}
        inputs = [next(iter(files)), *(file.name for file in self._data)]
        with tempfile.TemporaryDirectory(prefix="noodle-") as folder:
            for name, text in (files | {"noodle.msc": solver_configuration()}).items():
                Path(folder, name).write_text(text, "utf-8", "replace")
            try:
                done = run_minizinc(
                    *("--solver", "./noodle.msc", *_OPTIONS, *options),
                    *("--fzn", "f.fzn", "--ozn", "f.ozn", *inputs),
                    folder=folder,
                    seconds=max(0, left) if (left := seconds_left()) < math.inf else None,
                )
            except subprocess.TimeoutExpired:
                raise OutOfTimeError("the MiniZinc compiler ran") from None
            flatzinc, output_model = (
                path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
                for path in (Path(folder, "f.fzn"), Path(folder, "f.ozn"))
            )
        return _Compiled(done, flatzinc, output_model)


def shown_solution(output_model: str, names: list[str], assignments: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(prefix="noodle-") as folder:
        Path(folder, "f.ozn").write_text(showing(output_model, names), encoding="utf-8")
        given = f"{assignments}----------\n"
        done = run_minizinc("--ozn-file", "f.ozn", "--soln-sep", "", folder=folder, given=given)
    try:
        return dict(zip(names, json.loads(done.stdout), strict=True))
    except ValueError:
        return {}  # an infeasible configuration may hold what the output cannot show


def _renamed(files: Sequence[SourceFile]) -> dict[str, SourceFile]:
    """Each file under the name that the compiler reads it by. Lines stay where they were."""
    copies = {}
    for number, file in enumerate(files):
        text = file.text
        for token, path in reversed(file.includes):
            other = next(
                i for i, each in enumerate(files) if each.path.exists() and each.path.samefile(path)
            )
            text = f'{text[: token.start]}"source-{other}.mzn"{text[token.end :]}'
        copies[f"source-{number}.mzn"] = SourceFile(file.path, text, ())
    return copies


def _with_unbounded_powers(text: str) -> str:
    for name, following in reversed(list(pairwise(tokens(text)))):
        if name.text in ("product", "pow") and following.text == "(":
            text = f"{text[: name.start]}noodle_{text[name.start :]}"
    return f'include "noodle_powers.mzn"; {text}'
