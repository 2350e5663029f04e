"""From the file that a user names to its problem definition."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pynoodle._formats.spec import read_spec
from pynoodle._formats.text import FilePath, extension_of
from pynoodle._formats.yaml_document import YamlDocument
from pynoodle._loading.definition import ProblemDefinition
from pynoodle._loading.noodledl import NoodleDLDefinition
from pynoodle._model.errors import InputError

if TYPE_CHECKING:
    from pynoodle._loading.minizinc import MiniZincDefinition


def load_definition(path: FilePath, data: Sequence[FilePath] = ()) -> ProblemDefinition:
    """A spec, or a model, with any data files to synthesise on."""
    if _is_minizinc(path):
        return _minizinc_definition().of(path, data)
    if extension_of(path) == ".pl":
        return NoodleDLDefinition.of(path, data)
    if extension_of(path) == ".dzn":
        raise InputError("this is a data file; the model or the spec comes first", path)
    document = YamlDocument(path)
    spec = read_spec(document)
    kind = _minizinc_definition() if _is_minizinc(spec.model) else NoodleDLDefinition
    return kind(document, spec, data)


def _is_minizinc(path: FilePath) -> bool:
    return extension_of(path) in (".mzn", ".fzn")


def _minizinc_definition() -> "type[MiniZincDefinition]":
    """Imported late, as other models need none of the importer."""
    from pynoodle._loading.minizinc import MiniZincDefinition

    return MiniZincDefinition
