"""A problem defined by a NoodleDL model, whose one text serves every instance."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pynoodle._formats.distances import unrounded
from pynoodle._formats.instances import UnknownFormatError, read_fields
from pynoodle._formats.rounding import keeping_decimals
from pynoodle._formats.sheets.frames import is_frame
from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._formats.spec import Source, Spec
from pynoodle._formats.text import read_source, read_text
from pynoodle._formats.values import data_from
from pynoodle._loading.definition import Document, Given, Part, Parts, ProblemDefinition, Purpose
from pynoodle._loading.scaling import grounded
from pynoodle._loading.tables.sizes import missing_sizes
from pynoodle._loading.tables.sources import (
    frame_sheets,
    is_named_as_sheet,
    name_of,
    read_sheets,
    without_frames,
)
from pynoodle._loading.unused_data import no_such_parameter, warn_of_strangers, warn_of_unread
from pynoodle._model.data import Datum, Metric
from pynoodle._model.errors import Blame, InputError, Location, unplaced
from pynoodle._model.labels import Labelling
from pynoodle._model.model import Model, Parameter
from pynoodle._model.signature import Signature
from pynoodle._model.slots import signature_of
from pynoodle._native.instance import Instance
from pynoodle._prolog import parse_model

_NUMBER = re.compile(r"\s*[0-9]{1,18}\s*")


class _Fields(NamedTuple):
    """Data from one place. `stated` leaves out the counts that a reader derives."""

    data: Mapping[str, Datum]
    stated: Sequence[str]
    blame: Blame


class NoodleDLDefinition(ProblemDefinition):
    def __init__(self, document: Document, spec: Spec, files: Sequence[Parts] = ()) -> None:
        super().__init__(document, spec, files)
        path, source = self._model_file()
        self._model = parse_model(read_source(path) if source is None else source, path)
        self._parameters = [parameter.name for parameter in self.model.parameters]
        self._presets = self._inline(spec.data, ("data",))
        self._instances: dict[Purpose, list[Instance]] = {}
        self._check_roles([constraint.name for constraint in self.model.constraints])

    @property
    def model(self) -> Model:
        return self._model

    def instance(self, source: Given, changes: Mapping[str, Any] | None = None) -> Instance:
        """From files, from data, or from the one number that the model needs."""
        parts: Sequence[Any] = source if isinstance(source, list | tuple) else [source]
        changed = self._changes(changes or {})
        if not parts and any(each.name not in changed.data for each in self._needed):
            names = ", ".join(each.name for each in self._needed)
            raise InputError(f"expected one instance, found 0; the model needs {names}", self.path)
        own, labels = self._gathered(parts, changed)
        name = str(source) if isinstance(source, int) else name_of(parts) or "data"
        instance = self._grounded(self._merged(*own, changed), name, labels)
        instance.presets = {
            key: f"{self.path.name}:{self._presets.blame('', (key,)).line}"
            for key in self._presets.data
            if all(key not in each.data for each in (*own, changed))
        }
        return instance

    def adopt(self, instance: Instance, changes: Mapping[str, Any]) -> Instance:
        if instance.model.source != self.model.source:
            cause = f"the instance {instance.name} is of another model"
            raise InputError(cause, instance.model.file)
        if not changes:
            return instance
        changed = self._changes(changes)
        data = {**instance.given, **changed.data}
        warn_of_unread(self.model, changed.stated, data, changed.blame)
        adopted = self._grounded(data, "data", instance.labels)
        adopted.presets = {key: at for key, at in instance.presets.items() if key not in changes}
        return adopted

    def instances(self, purpose: Purpose) -> list[Instance]:
        if purpose not in self._instances:
            listed = self._given_instances.get(purpose) or [
                instance
                for position, source in enumerate(getattr(self.spec, purpose))
                for instance in self._expand(source, (purpose, position))
            ]
            self._instances[purpose] = listed or self._default_instances(purpose)
        return self._instances[purpose]

    @cached_property
    def _given_instances(self) -> dict[Purpose, list[Instance]]:
        return self._given(lambda files: self.instance(files, self.changes))

    @cached_property
    def _signature(self) -> Signature:
        return signature_of(self.model)

    @cached_property
    def _needed(self) -> list[Parameter]:
        """Those with no default, which the spec does not give either."""
        presets = self._presets.data
        return [p for p in self.model.parameters if p.default is None and p.name not in presets]

    def _merged(self, *parts: _Fields) -> dict[str, Datum]:
        """The spec's data and then each part, of which a later one replaces an earlier."""
        parts = (self._presets, *parts)
        data = {name: value for part in parts for name, value in part.data.items()}
        for part in parts:
            warn_of_unread(self.model, part.stated, data, part.blame)
        return data

    def _changes(self, given: Mapping[str, object]) -> _Fields:
        data = self._converted(given, unplaced)
        for name in data:
            if name not in self._parameters:
                raise InputError(no_such_parameter(self.model, [name]))
        return _Fields(data, list(data), unplaced)

    def _inline(self, given: Mapping[str, object], location: Location) -> _Fields:
        blame = partial(self._error_under, location)
        for name in given:
            if name not in self._parameters:
                raise blame(no_such_parameter(self.model, [name]), (name,))
        return _Fields(self._converted(given, blame), list(given), blame)

    def _error_under(self, location: Location, cause: str, at: Location) -> InputError:
        return self.document.error(cause, (*location, *at))

    def _gathered(
        self, parts: Sequence[Part | int], *others: _Fields
    ) -> tuple[list[_Fields], Labelling]:
        """The data of one instance. Its sheets may leave out what `others` give."""
        sheets = frame_sheets(parts)
        found: list[_Fields] = []
        for part in parts:
            read = [] if is_frame(part) else self._read(part)
            sheets += [each for each in read if isinstance(each, Sheet)]
            for fields in (each for each in read if isinstance(each, _Fields)):
                if any(each.data.keys() & fields.data.keys() for each in found):
                    raise InputError(f"expected one instance, found {len(parts)}", self.path)
                warn_of_strangers(self.model, fields.stated, fields.blame)
                found.append(fields)
        if not sheets:
            return found, {}
        from pynoodle._loading.tables.filling import filled

        data = {k: v for each in (self._presets, *found, *others) for k, v in each.data.items()}
        tables = filled(sheets, self._signature, missing_sizes(self._signature, data) | data)
        return [_Fields(tables.data, list(tables.pieces), tables.blame), *found], tables.labels

    def _read(self, part: object) -> Sequence[_Fields | Sheet]:
        if isinstance(part, Mapping):
            plain = without_frames(part)
            return [_Fields(self._converted(plain, unplaced), list(plain), unplaced)]
        if not isinstance(part, str | int | np.integer | PathLike):
            found = type(part).__name__
            raise InputError(f"expected a file, a mapping or a DataFrame as data, found {found}")
        needed, path = self._needed, Path(str(part))
        if len(needed) == 1 and not needed[0].indices and not is_named_as_sheet(path):
            text = read_text(path) if path.is_file() and not isinstance(part, int) else str(path)
            if _NUMBER.fullmatch(text):
                return [_Fields({needed[0].name: int(text)}, [needed[0].name], unplaced)]
        return self._read_file(path)

    def _read_file(self, path: Path) -> Sequence[_Fields | Sheet]:
        """A file that is named as a sheet is one, unless another format fits the model."""
        sheets = read_sheets(path) if is_named_as_sheet(path) else []
        try:
            with keeping_decimals(self.spec.unrounded):
                data, stated = read_fields(path, self.spec.format)
        except InputError as error:
            if sheets := sheets or (
                read_sheets(path) if isinstance(error, UnknownFormatError) else []
            ):
                return sheets
            raise
        if sheets and not set(stated) <= set(self._parameters):
            return sheets
        return [_Fields(data, stated, lambda cause, _: InputError(cause, path))]

    def _converted(self, given: Mapping[str, object], blame: Blame) -> dict[str, Datum]:
        with keeping_decimals(self.spec.unrounded):
            return data_from(given, blame)

    def _grounded(
        self, data: Mapping[str, Datum], name: str, labels: Labelling, cut: bool = False
    ) -> Instance:
        if self.spec.unrounded:
            data = {k: unrounded(v) if isinstance(v, Metric) else v for k, v in data.items()}
        if any(each.default is None and each.name not in data for each in self.model.parameters):
            data = {**missing_sizes(self._signature, data), **data}
        instance = grounded(self.model, data, name, cut)
        instance.labels = labels
        return instance

    def _expand(self, source: Source, location: Location) -> Iterator[Instance]:
        inline = self._inline(source.data, (*location, "data"))
        added = dict(inline.data)
        self._inline(dict.fromkeys(source.sizes, 0), (*location, "sizes"))
        cuts = self._sizes(source, location)
        for path in self._files(source.file, location):
            own, labels = self._gathered([path] if path else [], inline)
            data = self._merged(*own, inline)
            for sizes in cuts:
                numbers = {k: v for k, v in (added | sizes).items() if isinstance(v, int)}
                parts = [path.name] if path else []
                name = " ".join(parts + [f"{key}={value}" for key, value in numbers.items()])
                name = name or f"{location[0]} {int(location[1]) + 1}"
                yield self._grounded(data | sizes, name, labels, cut=bool(sizes))
