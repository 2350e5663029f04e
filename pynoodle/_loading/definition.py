"""A problem definition, a spec with its model: its instances, kept types and default operators."""

import glob
import itertools
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Protocol, TypeAlias, TypeVar
from unicodedata import normalize

from pynoodle._formats.sheets.frames import Frame
from pynoodle._formats.spec import Source, Spec
from pynoodle._formats.text import FilePath, read_source
from pynoodle._loading.unused_data import joined
from pynoodle._model.errors import InputError, Location, MissingDataError
from pynoodle._model.model import Model
from pynoodle._model.operator import Operator
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._prolog import OperatorFile, parse_operator_file
from pynoodle._search.generic_moves import basic_operators, generic_operators
from pynoodle._search.orders import has_its_orders
from pynoodle._search.plan import Plan, presolved

Purpose = Literal["training", "verification", "race", "holdout"]
Part: TypeAlias = FilePath | Mapping[str, Any] | Frame
Parts: TypeAlias = Part | list[Part] | tuple[Part, ...]
Given: TypeAlias = Part | Sequence[Part] | int
Loaded = TypeVar("Loaded", bound=Instance)
MAX_INSTANCES = 2000
# Among files given with no purpose, larger ones than this are raced on and not trained on.
MOST_TRAINING_VARIABLES = 40


def parts_of(given: Sequence[Parts]) -> list[Part]:
    """A list among them holds the parts of one instance."""
    return [part for each in given for part in (each if isinstance(each, list | tuple) else [each])]


def _to_report(alone: InputError, together: InputError) -> InputError:
    """Of files that load neither way. What one lacks alone, another may hold."""
    if not isinstance(alone, MissingDataError):
        return alone
    if isinstance(together, MissingDataError):
        return together
    cause = f"{alone.cause}\nWith the files taken as one instance: {together}"
    return InputError(cause, alone.file)


class Document(Protocol):
    """What a spec was read from."""

    path: FilePath

    def error(self, cause: str, location: Location) -> InputError: ...


class NoDocument:
    """Stands in for the spec of a model that was given alone: as a file, or as its `source`."""

    def __init__(self, path: FilePath, source: str | None = None) -> None:
        if source is None and not Path(path).exists():
            raise InputError("cannot read the file: no such file or directory", path)
        self.path, self.source = path, source

    def error(self, cause: str, location: Location) -> InputError:
        return InputError(cause, self.path)


class ProblemDefinition(ABC):
    """`files` are instances given beside the spec, in place of its `race`, or beside a model."""

    def __init__(self, document: Document, spec: Spec, files: Sequence[Parts] = ()) -> None:
        self.document, self.spec, self.path = document, spec, Path(document.path)
        self.files = list(files)
        self.is_bare = isinstance(document, NoDocument)
        self.changes: Mapping[str, Any] = {}  # to the parameters of each of `files`
        self.first_given = self.files[:1]  # those of them that make the first instance
        self.seconds_to_load = math.inf  # after which no further one of `files` is begun

    @property
    @abstractmethod
    def model(self) -> Model:
        """Its arrays and types are those of every instance that the spec lists."""

    def set_parameters(self, changes: Mapping[str, Any]) -> None:
        """For the instances in `files`, before any is loaded."""
        if changes and not (self.is_bare or self.files):
            cause = "--set changes the data files given with it; a spec's own take its key data"
            raise InputError(cause, self.path)
        self.changes = changes

    def model_exposing(self, operators: str) -> Model:
        """With each table and derived array that this text names."""
        return self.model

    @abstractmethod
    def instance(self, source: Given, changes: Mapping[str, Any] | None = None) -> Instance: ...

    @abstractmethod
    def adopt(self, instance: Instance, changes: Mapping[str, Any]) -> Instance:
        """An instance made earlier, if it is of this model."""

    @abstractmethod
    def instances(self, purpose: Purpose) -> list[Instance]: ...

    @property
    def has_small_instances(self) -> bool:
        """Whether there are any on which all the moves can be listed."""
        if self.is_bare:
            first = self.instances("training")[0]
            return first.size <= MOST_TRAINING_VARIABLES and not _has_lists(first)
        if self.spec.training:
            return not _has_lists(self.instances("training")[0])
        return not (self.spec.race or self.files)

    def real_instances(self) -> list[Instance]:
        """Those like the ones that the user will solve."""
        if self.is_bare and not self.has_small_instances:
            return self._training_and_race()
        return self.instances("race")

    def built_in_operators(self, instance: Instance) -> list[Operator]:
        """What `solve` uses when neither its caller nor the spec gives any."""
        return generic_operators(instance, self.kept(instance))

    def default_operators(self, instance: Instance) -> list[Operator]:
        """What `solve` uses when its caller gives none."""
        if self.spec.operators is None:
            return self.built_in_operators(instance)
        path = self._existing(self.spec.operators, ("operators",))
        return self.operators_on(instance, read_source(path), path)

    def kept(self, instance: Instance) -> list[int]:
        """The numbers of the types that moves must keep; by default, those built by structure."""
        types = instance.types
        if self.spec.keep is not None:
            return [i for i, name in enumerate(types) if name in self.spec.keep]
        others = [i for i, name in enumerate(types) if name not in (self.spec.penalise or [])]
        if self.spec.penalise is not None:
            return others
        return _core.construct(instance.native, others, 0)[1]

    def plan(self, instance: Instance, operators: Sequence[Operator]) -> Plan:
        key = f"kept {self.spec.keep} {self.spec.penalise}"  # synthesis makes a plan for each run
        if key not in instance.notes:
            instance.notes[key] = tuple(self.kept(instance))
        return Plan(instance, tuple(operators), instance.notes[key])

    @cached_property
    def kept_in_training(self) -> list[int]:
        each = [set(self.kept(instance)) for instance in self.instances("training")]
        return sorted(set.intersection(*each))

    def parse(self, model: Model, source: str, file: FilePath | None) -> list[Operator]:
        return _some(self._read_operators(model, source, file).operators, file)

    def operators_on(
        self, instance: Instance, source: str, file: FilePath | None
    ) -> list[Operator]:
        """A file's operators, with any default moves that it lets in on this instance."""
        instance = instance.exposing(source)
        read = self._read_operators(instance.model, source, file)
        if read.default_weight is None:
            return _some(read.operators, file)
        searched = presolved(instance, self.kept(instance))
        own = [each for each in read.operators if has_its_orders(instance, searched, each.body)]
        misfits = read.misfits | {o.name: o.line or 0 for o in read.operators if o not in own}
        if misfits:
            cause = f"left out, for naming what {instance.name} lacks: {joined(list(misfits))}"
            InputError(cause, file, min(misfits.values())).warn()
        others = [
            replace(each, weight=weight, _is_in_portfolio=True)
            for each in self.built_in_operators(instance)
            if each.name not in read.written
            and (weight := read.other_weights.get(each.name, read.default_weight))
        ]
        return own + others or self.built_in_operators(instance)

    def _read_operators(self, model: Model, source: str, file: FilePath | None) -> OperatorFile:
        return parse_operator_file(model, source, file)

    def usual_operators(self, model: Model) -> list[Operator]:
        """The spec's own, or else set and swap."""
        if self.spec.operators is None:
            return basic_operators(model)
        path = self._existing(self.spec.operators, ("operators",))
        return self.parse(model, read_source(path), path)

    def _model_file(self) -> tuple[Path, str | None]:
        """And its source, if it was given as text."""
        if isinstance(self.document, NoDocument):
            return self.path, self.document.source
        return self._existing(self.spec.model, ("model",)), None

    def _default_instances(self, purpose: Purpose) -> list[Instance]:
        if purpose == "training":
            cause = "this needs small instances under the key training, which the spec lacks"
            raise InputError(cause, self.path)
        if purpose == "verification":
            return list({each.digest: each for each in self._training_and_race()}.values())
        return self.instances("training") if purpose == "race" else []

    def _training_and_race(self) -> list[Instance]:
        return list(dict.fromkeys(self.instances("training") + self.instances("race")))

    def _given(self, load: Callable[[list[Part]], Loaded]) -> dict[Purpose, list[Loaded]]:
        """The instances in `files`. Beside a bare model, the smallest are trained on."""
        try:
            given = self._each_alone(load) if self.files or not self.is_bare else [load([])]
        except InputError as error:
            if len(self.files) < 2:
                raise
            try:  # they may be the parts of one instance, such as its tasks and its machines
                given, self.first_given = [load(parts_of(self.files))], self.files
            except InputError as together:
                raise _to_report(error, together) from None
        if not self.is_bare:
            return {"race": given} if given else {}
        limit = max(MOST_TRAINING_VARIABLES, min(instance.size for instance in given))
        return {
            "training": [instance for instance in given if instance.size <= limit],
            "race": [instance for instance in given if instance.size > limit],
        }

    def _each_alone(self, load: Callable[[list[Part]], Loaded]) -> list[Loaded]:
        began, given = time.monotonic(), list[Loaded]()
        for part in self.files:
            if given and time.monotonic() - began > self.seconds_to_load:
                cause = "it is left out, as loading has had its share of the time"
                InputError(cause, part if isinstance(part, str | PathLike) else None).warn()
            else:
                given.append(load(parts_of([part])))
        return given

    def _check_roles(self, types: Sequence[str]) -> None:
        keep, penalise = self.spec.keep, self.spec.penalise
        for key, names in (("keep", keep), ("penalise", penalise)):
            for position, name in enumerate(names or []):
                if name not in types:
                    cause = f"{name} is no constraint type; the model has {', '.join(types)}"
                    raise self.document.error(cause, (key, position))
        for name in types if keep is not None and penalise is not None else []:
            if (name in (keep or [])) == (name in (penalise or [])):
                cause = f"{name} must be under exactly one of keep and penalise"
                raise self.document.error(cause, ("penalise",))

    def _existing(self, name: str, location: Location) -> Path:
        # macOS and Linux spell an accent differently, and a copied file keeps its spelling.
        for spelling in (name, normalize("NFC", name), normalize("NFD", name)):
            if (path := self.path.parent / spelling).is_file():
                return path
        raise self.document.error(f"there is no file {self.path.parent / name}", location)

    def _sizes(self, source: Source, location: Location) -> list[dict[str, int]]:
        cuts = list(itertools.islice(itertools.product(*source.sizes.values()), MAX_INSTANCES + 1))
        if len(cuts) > MAX_INSTANCES:
            raise self.document.error(f"these are over {MAX_INSTANCES} instances", location)
        return [dict(zip(source.sizes, cut, strict=True)) for cut in cuts]

    def _files(self, name: str | None, location: Location) -> list[Path] | list[None]:
        if name is None:
            return [None]
        folder = self.path.parent
        matches = [] if (folder / name).is_file() else glob.glob(name, root_dir=folder)  # noqa: PTH207
        return [folder / match for match in sorted(matches)] or [self._existing(name, location)]


def _some(operators: list[Operator], file: FilePath | None) -> list[Operator]:
    if not operators:
        raise InputError("expected clauses such as 'neighbourhood(name) :- ...'; found none", file)
    return operators


def _has_lists(instance: Instance) -> bool:
    """The grammar for small instances has no edits of lists."""
    return any(array.of_lists for array in instance.model.decisions)
