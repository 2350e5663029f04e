"""Copies a shipped problem into a folder of the user's."""

from pathlib import Path
from typing import get_args

from pynoodle._formats.spec import read_spec
from pynoodle._formats.text import read_text
from pynoodle._formats.writing import write_text
from pynoodle._formats.yaml_document import YamlDocument
from pynoodle._loading.definition import Purpose
from pynoodle._model.errors import InputError
from pynoodle._model.shipped import shipped

MINIZINC = "minizinc"
_MINIZINC_FILES = [
    "minizinc/tsp.mzn",
    "instances/tsp/small-*.dzn",
    "minizinc/**/*.mzn",
    "instances/*/*.dzn",
]


def copy_problem(name: str, folder: Path) -> list[Path]:
    """The files of the copy, led by those that `noodle synth` takes.

    Nothing is written if any would be overwritten.
    """
    home = shipped("experiments")
    texts = {
        folder / file.relative_to(home): read_text(file)
        for pattern in (_MINIZINC_FILES if name == MINIZINC else _files_of_spec(name, home))
        for file in sorted(home.glob(pattern))
    }
    for target, text in texts.items():
        if target.exists() and read_text(target) != text:
            raise InputError("this file exists and differs; name an empty folder", target)
    for target, text in texts.items():
        if target.exists():
            continue
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder: {error.strerror}", target.parent) from None
        write_text(target, text)
    return list(texts)


def _files_of_spec(name: str, home: Path) -> list[str]:
    specs = {path.stem: path for path in sorted(home.glob("*.yaml"))}
    if (path := specs.get(name.removesuffix(".yaml"))) is None:
        names = ", ".join([*specs, MINIZINC])
        raise InputError(f"no problem {name!r} is shipped; expected one of {names}")
    spec = read_spec(YamlDocument(path))
    sources = [source for purpose in get_args(Purpose) for source in getattr(spec, purpose)]
    patterns = [path.name, spec.model, spec.operators, *(source.file for source in sources)]
    return [pattern for pattern in patterns if pattern]
