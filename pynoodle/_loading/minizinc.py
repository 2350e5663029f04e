"""A problem defined by a MiniZinc model, which is imported only once it has met its data."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, get_args

from pynoodle._formats.spec import SelectionSettings, Source, Spec
from pynoodle._formats.text import FilePath
from pynoodle._loading.declared import declared_plan, with_declared
from pynoodle._loading.definition import (
    Document,
    Given,
    NoDocument,
    ProblemDefinition,
    Purpose,
)
from pynoodle._minizinc.flatzinc.compiler import flatten
from pynoodle._minizinc.flatzinc.json_input import json_input
from pynoodle._minizinc.importer.importing import aligned, import_flat
from pynoodle._minizinc.importer.instance import ImportedInstance
from pynoodle._minizinc.importer.text import outline
from pynoodle._model.errors import InputError, Location
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._prolog import OperatorFile, parse_operator_file
from pynoodle._search.plan import Plan

# A move in a flattened model touches more nodes than in one written for local search.
_RACE_EFFORT = 12_000_000


@contextmanager
def _without_collection() -> Iterator[None]:
    """An import makes millions of objects that live on, and collecting would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class MiniZincDefinition(ProblemDefinition):
    def __init__(self, document: Document, spec: Spec, files: Sequence[FilePath] = ()) -> None:
        super().__init__(document, spec, files)
        self._file = self._existing(spec.model, ("model",))
        self._check_data(spec.data, ("data",))
        self._roles_given = spec.keep is not None or spec.penalise is not None

    @classmethod
    def of(cls, model: FilePath, data: Sequence[FilePath]) -> "MiniZincDefinition":
        selection = SelectionSettings(effort=_RACE_EFFORT)
        return cls(NoDocument(model), Spec(model=Path(model).name, selection=selection), data)

    @property
    def model(self) -> Model:
        return self._first.model

    def model_exposing(self, operators: str) -> Model:
        return self._first.exposing(operators).model

    def instance(self, source: Given, changes: Mapping[str, Any] | None = None) -> Instance:
        """From any number of data files, or from data in place."""
        if isinstance(source, Mapping):
            return self._imported([], {**source, **(changes or {})})
        if isinstance(source, int):
            cause = f"a MiniZinc model's data need names, as in {{'n': {source}}}"
            raise InputError(cause, self._file)
        files = source if isinstance(source, list | tuple) else [source]
        return self._imported([Path(str(file)) for file in files], changes or {})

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

    @_without_collection()
    def _imported(self, files: Sequence[Path], data: Mapping[str, Any]) -> ImportedInstance:
        flattened = flatten(self._file, files, data, self.spec.data)
        try:
            imported = import_flat(flattened.flat, flattened.places, str(self._file))
        except InputError as error:
            if not error.line and flattened.traced:  # with paths, it fails again at a line
                import_flat(flattened.traced(), flattened.places, str(self._file))
            raise
        numbers = [f"{name}={value}" for name, value in data.items() if isinstance(value, int)]
        name = " ".join([file.name for file in files] + numbers) or self._file.name
        return ImportedInstance(imported, name, flattened)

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
        listed |= self._given(lambda files: self._imported(files, {}))
        alike = iter(aligned([i.imported for each in listed.values() for i in each]))
        return {
            purpose: [ImportedInstance(next(alike), i.name, i.flattened) for i in each]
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
