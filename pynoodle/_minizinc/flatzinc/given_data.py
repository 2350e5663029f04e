"""A model's data as files for the compiler, with a warning for each value that it would ignore."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pynoodle._formats.json_document import read_json
from pynoodle._formats.text import extension_of, read_text
from pynoodle._minizinc.flatzinc.assignments import assigned_names, declared_names, without_values
from pynoodle._minizinc.flatzinc.json_input import json_input
from pynoodle._minizinc.flatzinc.source import SourceFile
from pynoodle._model.errors import Blame, InputError

_MOST_WARNINGS = 10


class DataFile(NamedTuple):
    """`name` is the copy's, and `path` the user's file, if there is one."""

    name: str
    text: str
    path: Path | None


class Written(NamedTuple):
    """A parameter's value as MiniZinc text."""

    text: str


def with_defaults(
    parameters: Mapping[str, Any], data: Sequence[Path], defaults: Mapping[str, Any]
) -> dict[str, Any]:
    given = {name for path in data if defaults for name in names_given(path)}
    return {name: value for name, value in defaults.items() if name not in given} | {**parameters}


def data_files(
    data: Sequence[Path], parameters: Mapping[str, Any], sources: Sequence[SourceFile]
) -> list[DataFile]:
    """`parameters` replace the values in `data`."""
    files = []
    for number, path in enumerate(data):
        if extension_of(path) != ".json":
            text = without_values(read_text(path), parameters)
            files.append(DataFile(f"data-{number}.dzn", text, path))
            continue
        document = read_json(path)
        content = document.content
        if isinstance(content, dict):
            content = {name: value for name, value in content.items() if name not in parameters}
        files.append(DataFile(f"data-{number}.json", json_input(content, document.error), path))
        _warn_of_strangers(content, sources, document.error)
    written = {name: value for name, value in parameters.items() if isinstance(value, Written)}
    if written:
        text = "".join(f"'{name}' = {value.text};\n" for name, value in written.items())
        files.append(DataFile("tables.dzn", text, None))
    if parameters := {name: value for name, value in parameters.items() if name not in written}:
        files.append(DataFile("parameters.json", json_input(parameters), None))
        _warn_of_strangers(parameters, sources, lambda cause, _: InputError(cause, sources[0].path))
    return files


def names_given(path: Path) -> Collection[str]:
    if extension_of(path) != ".json":
        return assigned_names(read_text(path))
    content = read_json(path).content
    return content if isinstance(content, dict) else ()


def _warn_of_strangers(names: Collection[str], sources: Sequence[SourceFile], blame: Blame) -> None:
    """The compiler passes over them in JSON without a word. Its own names start with `mzn_`."""
    declared = {name for file in sources for name in declared_names(file.text)}
    strangers = [n for n in names if n not in declared and not str(n).startswith("mzn_")]
    for name in strangers[:_MOST_WARNINGS]:
        blame(f"{name} is no parameter; it is ignored", (name,)).warn()
    if rest := strangers[_MOST_WARNINGS:]:
        blame(f"{len(rest)} more names are no parameters; they are ignored", (rest[0],)).warn()
