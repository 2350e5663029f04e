"""A problem defined by a MiniZinc model, which is imported only once it has met its data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from pynoodle._formats.sheets.frames import is_frame
from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._formats.spec import SelectionSettings, Source, Spec
from pynoodle._formats.text import FilePath, extension_of, read_text
from pynoodle._loading.declared import declared_plan, with_declared
from pynoodle._loading.definition import (
    Document,
    Given,
    NoDocument,
    Part,
    Parts,
    ProblemDefinition,
    Purpose,
)
from pynoodle._loading.tables.sources import (
    frame_sheets,
    is_named_as_sheet,
    name_of,
    read_sheets,
    without_frames,
)
from pynoodle._minizinc.flatzinc.compiler import flatten, flattened_already
from pynoodle._minizinc.flatzinc.declarations import Declarations
from pynoodle._minizinc.flatzinc.given_data import names_given
from pynoodle._minizinc.flatzinc.json_input import json_input
from pynoodle._minizinc.flatzinc.source import SourceFile, source_files
from pynoodle._minizinc.importer.importing import aligned, import_flat
from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._minizinc.importer.text import outline
from pynoodle._model.collector import collector_paused
from pynoodle._model.errors import InputError, Location
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._prolog import OperatorFile, parse_operator_file
from pynoodle._search.plan import Plan

if TYPE_CHECKING:
    from pynoodle._loading.tables.minizinc import Assignments

# A move in a flattened model touches more nodes than in one written for local search.
_RACE_EFFORT = 12_000_000


def _sorted(parts: Sequence[Part]) -> tuple[list[Sheet], list[Path], dict[str, Any]]:
    """Into sheets, files for the compiler, and values."""
    sheets, files, data = frame_sheets(parts), list[Path](), dict[str, Any]()
    for part in parts:
        if is_frame(part):
            continue
        if isinstance(part, Mapping):
            data |= without_frames(part)
        elif is_named_as_sheet(path := Path(str(part))) and (own := read_sheets(path)):
            sheets += own
        else:
            files.append(path)
    return sheets, files, data


class MiniZincDefinition(ProblemDefinition):
    def __init__(self, document: Document, spec: Spec, files: Sequence[Parts] = ()) -> None:
        super().__init__(document, spec, files)
        self._file, self._source = self._model_file()
        self._check_data(spec.data, ("data",))
        self._roles_given = spec.keep is not None or spec.penalise is not None

    @classmethod
    def of(
        cls, model: FilePath, data: Sequence[Parts], source: str | None = None
    ) -> "MiniZincDefinition":
        selection = SelectionSettings(effort=_RACE_EFFORT)
        return cls(
            NoDocument(model, source), Spec(model=Path(model).name, selection=selection), data
        )

    @property
    def model(self) -> Model:
        return self._first.model

    def model_exposing(self, operators: str) -> Model:
        return self._first.exposing(operators).model

    def instance(self, source: Given, changes: Mapping[str, Any] | None = None) -> Instance:
        """From any number of data files, or from data in place."""
        if isinstance(source, int):
            cause = f"a MiniZinc model's data need names, as in {{'n': {source}}}"
            raise InputError(cause, self._file)
        parts: Sequence[Any] = source if isinstance(source, list | tuple) else [source]
        return self._imported(parts, changes or {})

    def adopt(self, instance: Instance, changes: Mapping[str, Any]) -> Instance:
        if not isinstance(instance, ImportedInstance) or instance.model.file != str(self._file):
            raise InputError(f"the instance {instance.name} is of another model", self._file)
        if changes:
            raise InputError("a MiniZinc instance takes no new parameters; load its data again")
        return instance

    def instances(self, purpose: Purpose) -> list[Instance]:
        return self._all[purpose] or self._default_instances(purpose)

    def kept(self, instance: Instance) -> list[int]:
        assert isinstance(instance, ImportedInstance)
        self._check_roles(instance.types)
        if self._roles_given:
            return super().kept(instance)
        keepable = [
            i for i, name in enumerate(instance.types) if name in instance.imported.keepable
        ]
        return _core.construct(instance.native, keepable, 0)[1]

    def plan(self, instance: Instance, operators: Sequence[Operator]) -> Plan:
        return declared_plan(super().plan(instance, operators), operators, self._roles_given)

    def _read_operators(self, model: Model, source: str, file: FilePath | None) -> OperatorFile:
        """Which arrays the compiler leaves depends on the data, so a portfolio may name others."""
        outlined = replace(model, source=outline(model, source))
        return parse_operator_file(outlined, source, file, is_lenient=True)

    def built_in_operators(self, instance: Instance) -> list[Operator]:
        """A neighbourhood that the model declares replaces the generic moves on its arrays."""
        return with_declared(instance, self.kept(instance))

    @collector_paused()
    def _imported(self, parts: Sequence[Part], changes: Mapping[str, Any]) -> ImportedInstance:
        sheets, files, data = _sorted([*parts, changes])
        tables = None
        if extension_of(self._file) != ".fzn":
            sources = source_files(self._file, self._source)
            tables = self._tables(sheets, sources, files, data) if sheets else None
            flattened = flatten(
                sources, files, {**(tables.values if tables else {}), **data}, self.spec.data
            )
        elif sheets or files or data or self.spec.data:
            raise InputError("a FlatZinc file holds its data already", self._file)
        else:
            flattened = flattened_already(self._file)
        try:
            imported = import_flat(flattened.flat, flattened.places, str(self._file))
        except InputError as error:
            if not error.line and flattened.traced:  # with paths, it fails again at a line
                import_flat(flattened.traced(), flattened.places, str(self._file))
            raise
        numbers = [f"{name}={value}" for name, value in data.items() if isinstance(value, int)]
        name = " ".join([name_of(parts), *numbers]).strip() or self._file.name
        instance = ImportedInstance(imported, name, flattened)
        if tables:
            instance.labels, instance.remarks = tables.labels, [*tables.remarks, *instance.remarks]
        if flattened.flat.rounding:
            InputError(flattened.flat.rounding, self._file).warn()
        return instance

    def _tables(
        self,
        sheets: Sequence[Sheet],
        sources: Sequence[SourceFile],
        files: Sequence[Path],
        data: Mapping[str, Any],
    ) -> "Assignments":
        from pynoodle._loading.tables.minizinc import assignments

        texts = [read_text(file) for file in files if extension_of(file) != ".json"]
        given = {*data, *self.spec.data, *(name for file in files for name in names_given(file))}
        return assignments(sheets, Declarations([*(each.text for each in sources), *texts]), given)

    @property
    def _first(self) -> Instance:
        return (self._all["training"] or self.instances("race"))[0]

    @cached_property
    def _all(self) -> dict[Purpose, list[Instance]]:
        listed: dict[Purpose, list[ImportedInstance]] = {
            purpose: [
                instance
                for position, source in enumerate(getattr(self.spec, purpose))
                for instance in self._of_source(source, (purpose, position))
            ]
            for purpose in get_args(Purpose)
        }
        listed |= self._given(lambda files: self._imported(files, self.changes))
        alike = iter(aligned([i.imported for each in listed.values() for i in each]))
        return {
            purpose: [instance.remade(next(alike)) for instance in each]
            for purpose, each in listed.items()
        }

    def _check_data(self, data: Mapping[str, Any], location: Location) -> None:
        json_input(data, lambda cause, at: self.document.error(cause, (*location, *at)))

    def _of_source(self, source: Source, location: Location) -> list[ImportedInstance]:
        self._check_data(source.data, (*location, "data"))
        return [
            self._imported([path] if path else [], {**source.data, **sizes})
            for path in self._files(source.file, location)
            for sizes in self._sizes(source, location)
        ]
