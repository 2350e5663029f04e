"""A problem defined by a NoodleDL model, whose one text serves every instance."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from pynoodle._formats.instances import read_fields
from pynoodle._formats.spec import Source, Spec
from pynoodle._formats.text import FilePath, read_text
from pynoodle._formats.values import data_from
from pynoodle._loading.definition import Document, Given, NoDocument, ProblemDefinition, Purpose
from pynoodle._loading.unused_data import no_such_parameter, warn_of_strangers, warn_of_unread
from pynoodle._model.data import Data, Value
from pynoodle._model.errors import Blame, InputError, Location, unplaced
from pynoodle._model.model import Model, Parameter
from pynoodle._native.instance import Instance
from pynoodle._prolog import load_model

_NUMBER = re.compile(r"\s*[0-9]{1,18}\s*")


class _Part(NamedTuple):
    """Data from one place. `stated` leaves out the counts that a reader derives."""

    data: Data
    stated: Sequence[str]
    blame: Blame


class NoodleDLDefinition(ProblemDefinition):
    def __init__(self, document: Document, spec: Spec, files: Sequence[FilePath] = ()) -> None:
        super().__init__(document, spec, files)
        self._model = load_model(self._existing(spec.model, ("model",)))
        self._parameters = [parameter.name for parameter in self.model.parameters]
        self._presets = self._inline(spec.data, ("data",))
        self._instances: dict[Purpose, list[Instance]] = {}
        self._check_roles([constraint.name for constraint in self.model.constraints])

    @classmethod
    def of(cls, model: FilePath, data: Sequence[FilePath]) -> "NoodleDLDefinition":
        return cls(NoDocument(model), Spec(model=Path(model).name), data)

    @property
    def model(self) -> Model:
        return self._model

    def instance(self, source: Given, changes: Mapping[str, Any] | None = None) -> Instance:
        """From a file, from data, or from the one number that the model needs."""
        changed = self._changes(changes or {})
        if isinstance(source, Mapping):
            name, own = "data", _Part(data_from(source), list(source), unplaced)
            warn_of_strangers(self.model, own.stated, unplaced)
        elif not isinstance(source, list):
            name, own = Path(str(source)).name, self._read(source)
        elif not source and all(p.default is not None for p in self._unset()):
            return self.instance({}, changes)
        elif len(source) == 1:
            return self.instance(source[0], changes)
        else:
            raise InputError(f"expected one instance, found {len(source)}", self.path)
        instance = Instance(self.model, self._merged(own, changed), name)
        instance.presets = {
            key: f"{self.path.name}:{self._presets.blame('', (key,)).line}"
            for key in self._presets.data
            if key not in own.data and key not in changed.data
        }
        return instance

    def adopt(self, instance: Instance, changes: Mapping[str, Any]) -> Instance:
        if instance.model.source != self.model.source:
            cause = f"the instance {instance.name} is of another model"
            raise InputError(cause, instance.model.file)
        if not changes:
            return instance
        changed = self._changes(changes)
        data = {**instance.data, **changed.data}
        warn_of_unread(self.model, changed.stated, data, changed.blame)
        adopted = Instance(self.model, data, "data")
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
        return self._given(lambda files: self.instance([*files]))

    def _unset(self) -> list[Parameter]:
        return [each for each in self.model.parameters if each.name not in self._presets.data]

    def _merged(self, *parts: _Part) -> dict[str, Value]:
        """The spec's data and then each part, of which a later one replaces an earlier."""
        parts = (self._presets, *parts)
        data = {name: value for part in parts for name, value in part.data.items()}
        for part in parts:
            warn_of_unread(self.model, part.stated, data, part.blame)
        return data

    def _changes(self, given: Mapping[str, object]) -> _Part:
        data = data_from(given)
        for name in data:
            if name not in self._parameters:
                raise InputError(no_such_parameter(self.model, [name]))
        return _Part(data, list(data), unplaced)

    def _inline(self, given: Mapping[str, object], location: Location) -> _Part:
        blame = partial(self._error_under, location)
        for name in given:
            if name not in self._parameters:
                raise blame(no_such_parameter(self.model, [name]), (name,))
        return _Part(data_from(given, blame), list(given), blame)

    def _error_under(self, location: Location, cause: str, at: Location) -> InputError:
        return self.document.error(cause, (*location, *at))

    def _read(self, source: FilePath | int) -> _Part:
        needed = [each for each in self._unset() if each.default is None]
        path = Path(str(source))
        if len(needed) == 1 and not needed[0].indices:
            text = read_text(path) if path.is_file() and not isinstance(source, int) else str(path)
            if _NUMBER.fullmatch(text):
                return _Part({needed[0].name: int(text)}, [needed[0].name], unplaced)
        part = _Part(*read_fields(path, self.spec.format), lambda cause, _: InputError(cause, path))
        warn_of_strangers(self.model, part.stated, part.blame)
        return part

    def _expand(self, source: Source, location: Location) -> Iterator[Instance]:
        inline = self._inline(source.data, (*location, "data"))
        added = dict(inline.data)
        self._inline(dict.fromkeys(source.sizes, 0), (*location, "sizes"))
        cuts = self._sizes(source, location)
        for path in self._files(source.file, location):
            data = self._merged(self._read(path), inline) if path else self._merged(inline)
            for sizes in cuts:
                numbers = {k: v for k, v in (added | sizes).items() if isinstance(v, int)}
                parts = [path.name] if path else []
                name = " ".join(parts + [f"{key}={value}" for key, value in numbers.items()])
                name = name or f"{location[0]} {int(location[1]) + 1}"
                yield Instance(self.model, data | sizes, name, cut=bool(sizes))
