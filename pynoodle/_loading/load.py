"""From the file or the text that a user gives to its problem definition."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pynoodle._formats.spec import Spec, read_spec
from pynoodle._formats.text import FilePath, extension_of
from pynoodle._loading.definition import NoDocument, Parts, ProblemDefinition
from pynoodle._loading.noodledl import NoodleDLDefinition
from pynoodle._loading.tables.sources import is_named_as_sheet
from pynoodle._model.errors import InputError

if TYPE_CHECKING:
    from pynoodle._loading.minizinc import MiniZincDefinition

Language = Literal["noodledl", "minizinc"]

_COMMENT = re.compile(r"%[^\n]*|/\*.*?\*/", re.DOTALL)
_IN_NOODLEDL = re.compile(
    r"(?:^|\.\s)\s*+(?:variable|parameter|domain|derived)\s++\w", re.MULTILINE | re.IGNORECASE
)
_IN_MINIZINC = re.compile(r"\b(?:var|solve|include)\b")


def load_definition(
    path: FilePath, data: Sequence[Parts] = (), unrounded: bool = False
) -> ProblemDefinition:
    """A spec, or a model, with any data to synthesise on."""
    if _is_minizinc(path):
        return _minizinc_definition().of(path, data)
    if extension_of(path) == ".pl":
        return NoodleDLDefinition(
            NoDocument(path), Spec(model=Path(path).name, unrounded=unrounded), data
        )
    if extension_of(path) == ".dzn" or is_named_as_sheet(Path(path)):
        raise InputError("this is a data file; the model or the spec comes first", path)
    from pynoodle._formats.yaml_document import YamlDocument

    document = YamlDocument(path)
    spec = read_spec(document)
    spec = spec.model_copy(update={"unrounded": True}) if unrounded else spec
    kind = _minizinc_definition() if _is_minizinc(spec.model) else NoodleDLDefinition
    return kind(document, spec, data)


def text_definition(
    source: str, data: Sequence[Parts], language: Language | None, unrounded: bool
) -> ProblemDefinition:
    """Errors name the text as a file in angle brackets."""
    if (language or _language_of(source)) == "minizinc":
        return _minizinc_definition().of("<model>", data, source)
    return NoodleDLDefinition(
        NoDocument("<model>", source), Spec(model="<model>", unrounded=unrounded), data
    )


def _language_of(source: str) -> Language:
    code = _COMMENT.sub("", source)
    is_minizinc = _IN_MINIZINC.search(code) and not _IN_NOODLEDL.search(code)
    return "minizinc" if is_minizinc else "noodledl"


def _is_minizinc(path: FilePath) -> bool:
    return extension_of(path) in (".mzn", ".fzn")


def _minizinc_definition() -> "type[MiniZincDefinition]":
    """Imported late, as other models need none of the importer."""
    from pynoodle._loading.minizinc import MiniZincDefinition

    return MiniZincDefinition
