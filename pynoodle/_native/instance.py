"""A model grounded over its data in the native engine."""

import hashlib
import math
import pickle
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from pynoodle._model.arrays import NamedArray
from pynoodle._model.data import Data, Datum, Metric, Value, in_units
from pynoodle._model.deadline import OutOfTimeError, seconds_left
from pynoodle._model.dependence import parameters_behind
from pynoodle._model.errors import Blame, InputError, unplaced
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.labels import NO_LABELS, Label, Labelling
from pynoodle._model.layout import (
    Block,
    Configuration,
    Values,
    flatten,
    nest,
    nested_numbers,
    variable_at,
)
from pynoodle._model.model import Array, Model, Parameter, places_name
from pynoodle._model.operator import Body
from pynoodle._model.slots import signature_of
from pynoodle._native import _core

_VALUES_PER_BATCH = 1 << 16
_FACTS = ("auxiliary", "unnamed", "branching", "bound", "exact")


class Stop:
    """Ends native work on other threads. A copy sent to another process starts out unset."""

    def __init__(self) -> None:
        self.flag = _core.Flag()

    def __bool__(self) -> bool:
        return self.flag.is_set()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Stop, ()

    def set(self) -> None:
        self.flag.set()


class Instance:
    """Never changes, so threads may share it.

    With `cut`, a table larger than its declaration gives its leading corner.
    """

    is_imported = False  # for loading alone; the search must not depend on it
    auxiliary: frozenset[str] = frozenset()  # the arrays that are none of the user's own
    unnamed: frozenset[str] = frozenset()  # the tables and derived arrays that are not either
    # Advice for CP-SAT: variables by number, and its rules for choosing one of them and a value.
    branching: Sequence[tuple[list[int], str, str]] = ()
    bound: int | None = None  # an objective that none betters
    presets: Mapping[str, str] = MappingProxyType({})  # where a spec gave what the data left out
    labels: Labelling = MappingProxyType({})
    remarks: Sequence[str] = ()  # on units and rounding

    def __init__(self, model: Model, data: Data, name: str = "", cut: bool = False) -> None:
        declared = {parameter.name for parameter in model.parameters}
        self.model, self.name, self.cut = model, name, cut
        self.data = {key: value for key, value in data.items() if key in declared}
        self.given: Mapping[str, Datum] = self.data  # before any scaling
        tables = {key: _table(value) for key, value in self.data.items()}
        try:
            with self.blamed():
                self.native = _core.Instance(_declarations(model), tables, cut, seconds_left())
        except TimeoutError:
            raise OutOfTimeError("grounding the model") from None
        self._presolved: dict[tuple[int, ...], _core.Instance] = {}
        # Whether its configurations include every solution of the user's model. A range check
        # would refuse one that overflows.
        self.exact = not self.native.has_range_checks()
        bounds = zip(model.domains, self.native.domains(), strict=True)
        self.domains = {domain.name: range(low, high + 1) for domain, (low, high) in bounds}
        self.types = [constraint.name for constraint in model.constraints]
        self.blocks: list[Block] = []
        self.size = 0
        self.notes: dict[str, Any] = {}  # what later stages work out once and then share
        for array in model.decisions:
            indices = tuple(self.domains[index] for index in array.indices)
            domain = self.domains[str(array.domain)]
            self.blocks.append(
                Block(
                    array.name,
                    indices,
                    domain,
                    self.size,
                    array.of_sets,
                    array.of_lists,
                    model.scales.of(array.name),
                )
            )
            self.size += self.blocks[-1].size

    def __reduce__(self) -> tuple[Callable[[bytes], "Instance"], tuple[bytes]]:
        return _unpickled, (pickle.dumps(self.recipe(self.whole_model)),)

    def recipe(self, model: Model) -> tuple[Any, ...]:
        """What `remade` needs to make an instance that is searched in the same way."""
        facts = {name: getattr(self, name) for name in _FACTS}
        return model, self.data, self.name, self.cut, facts

    @property
    def whole_model(self) -> Model:
        """The model with all of its text, as the Prolog engine needs it."""
        return self.model

    def exposing(self, operators: str | None) -> "Instance":
        """The same, with each table and derived array that this text names; None names them all."""
        return self

    def configuration(self, values: Values) -> Configuration:
        return nest(self.blocks, values)

    def variable_name(self, place: int) -> str:
        """Such as `start[Desk, 2]`, of a decision by its place. Empty for none of the user's."""
        name, indices = self.labelled_variable(place)
        return name + f"[{', '.join(map(str, indices))}]" * bool(indices)

    def labelled_variable(self, place: int) -> tuple[str, list[Label]]:
        block, indices = variable_at(self.blocks, place)
        return block.name, self._labelled(block.name, indices)

    def loops_at_fault(self) -> dict[str, Label]:
        """Their values, if a compiler found a constraint that cannot hold, and left none."""
        return {}

    def _labelled(self, name: str, indices: Sequence[int]) -> list[Label]:
        return [self.labels.get((name, axis), NO_LABELS).of(at) for axis, at in enumerate(indices)]

    def arrays(self, found: Configuration, tables: Collection[str] = ()) -> list[NamedArray]:
        """The user's decisions and derived variables, and any of these tables, in their units."""
        model, signature = self.model, signature_of(self.model)
        held, first = self.native.variables(self.values(found)), self.size
        arrays = []
        wanted: list[Array | Parameter] = [
            *model.arrays,
            *(each for each in model.parameters if each.name in tables),
        ]
        for each in wanted:
            indices = tuple(self.domains[name] for name in each.indices)
            shape, scale = tuple(map(len, indices)), model.scales.of(each.name)
            titles = tuple(signature.axis_titles(each.name))
            if not isinstance(each, Array):
                cells = nested_numbers(self.native.table(each.name).tolist(), shape, scale)
                arrays.append(NamedArray(each.name, titles, indices, cells, "parameter"))
            elif each.definition is None:
                member = each.domain if each.domain and each.domain.isidentifier() else "element"
                arrays.append(
                    NamedArray(
                        each.name,
                        titles,
                        indices,
                        found[each.name],
                        "decision",
                        each.of_lists,
                        member,
                    )
                )
            else:
                cells = nested_numbers(held[first : first + math.prod(shape)], shape, scale)
                arrays.append(NamedArray(each.name, titles, indices, cells, "derived"))
                first += math.prod(shape)
        return arrays

    def values(self, configuration: object, blame: Blame = unplaced) -> list[int]:
        return flatten(self.blocks, configuration, blame)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn the engine's refusals into errors at the model's line."""
        try:
            yield
        except _core.ModelError as error:
            cause = error.cause + (f" (instance {self.name})" if self.name else "")
            raise InputError(cause, self.model.file, error.line or None) from None

    def presolved(self, kept: Iterable[int]) -> _core.Instance:
        """What a search runs on, where moves keep these types."""
        if (key := tuple(sorted(kept))) not in self._presolved:
            with self.blamed():
                self._presolved.setdefault(key, self.native.presolved(key) or self.native)
        return self._presolved[key]

    def declared_indices(self, block: Block) -> tuple[range, ...]:
        """As `cell` gives them, which for an imported array may be more than it has variables."""
        places = (p for p in self.model.parameters if p.name == places_name(block.name))
        return next((tuple(self.domains[i] for i in p.indices) for p in places), block.indices)

    @cached_property
    def digest(self) -> str:
        """Equal for instances of the same model text and data."""
        digest = hashlib.sha256(self.whole_model.source.encode())
        digest.update(repr(self.model.scales.given).encode() * bool(self.model.scales.names))
        for name, value in sorted(self.data.items()):
            cells = np.asarray(value.points if isinstance(value, Metric) else value)
            digest.update(f"{name}{cells.shape}{getattr(value, 'kind', '')}".encode())
            digest.update(cells.tobytes())
        return digest.hexdigest()

    def plain_data(self) -> dict[str, Value]:
        """The data as the model sees it: cut to size, and with each metric written out."""
        plain: dict[str, Value] = {}
        for parameter in self.model.parameters:
            if parameter.name in self.data:
                cells = self.native.table(parameter.name)
                shape = [len(self.domains[index]) for index in parameter.indices]
                plain[parameter.name] = cells.reshape(shape) if shape else int(cells[0])
        return plain

    def defaults_behind(self, types: Sequence[str]) -> list[str]:
        """A line for each default that these constraint types depend on, numbers first.

        Each gives the value, its place, and how to change it.
        """
        named = [each for each in self.model.constraints if each.name in types]
        arrays = [name for each in named for name in each.arrays]
        behind = parameters_behind(self.model, (each.body for each in named), self.data, arrays)
        lines = []
        for parameter in sorted(self.model.parameters, key=lambda each: bool(each.indices)):
            name = parameter.name
            if name not in behind or (name in self.data and name not in self.presets):
                continue
            place = self.presets.get(name, f"{Path(self.model.file).name}:{parameter.line}")
            if parameter.indices:
                lines.append(f"the table {name}, by default ({place}); the data may replace it")
            else:
                value = in_units(int(self.native.table(name)[0]), self.model.scales.of(name))
                lines.append(f"{name} = {value}, by default ({place}); try --set {name}=N")
        return lines

    def warn_of_edges(self, values: Values) -> None:
        """Warn if an answer reaches a bound that the model did not state. Here it states all."""

    def evaluate(self, values: Values) -> Evaluation:
        """From scratch."""
        with self.blamed():
            objective, violations, shares = self.native.evaluate(values)
        return Evaluation(
            objective,
            dict(zip(self.types, violations, strict=True)),
            dict(zip(self.types, shares, strict=True)),
        )

    def violation(self, values: Values, types: Values) -> int:
        violations = self.native.evaluate(values)[1]
        return sum(violations[number] for number in types)

    def cursor(self, body: Body, values: Values, steps: int = _core.UNLIMITED) -> _core.Cursor:
        with self.blamed():
            return _core.Cursor(self.native, compiled(self.model, body), values, steps)

    def estimate(self, body: Body, values: Values) -> float:
        """Roughly how many neighbours there are, always the same figure and within a second."""
        return self.cursor(body, values, 100_000_000).estimate(2000, 0)

    def neighbours(self, body: Body, values: Values) -> Iterator[list[int]]:
        """In order, duplicates included. Batches start small, so the first comes at once."""
        cursor = self.cursor(body, values)
        count = 1
        while batch := cursor.take(count):
            yield from batch
            count = min(2 * count, 1 + _VALUES_PER_BATCH // max(1, self.size))
        if cursor.out_of_budget():
            raise InputError(
                "the operator takes too many steps, or too much memory, to find one neighbour;"
                " has it too many free selectors or nested loops?"
            )


def compiled(model: Model, body: Body) -> _core.Operator:
    return _core.Operator(body, _targets(model))


def order_number(model: Model, name: str) -> int:
    """What the engine calls the order that an array or a constraint type names."""
    return _targets(model)["orders"][name]


@lru_cache(maxsize=64)
def _targets(model: Model) -> dict[str, dict[str, int]]:
    types = {constraint.name: i for i, constraint in enumerate(model.constraints)}
    arrays = {array.name: i for i, array in enumerate(model.decisions)}
    return {
        "types": types,
        "arrays": arrays,
        "orders": {name: -2 - i for name, i in types.items()} | arrays,
        "domains": {domain.name: i for i, domain in enumerate(model.domains)},
    }


def remade(model: Model, data: Data, name: str, cut: bool, facts: Mapping[str, Any]) -> Instance:
    instance = Instance(model, data, name, cut)
    vars(instance).update(facts)
    return instance


@lru_cache(maxsize=256)
def _unpickled(arguments: bytes) -> Instance:
    """A worker gets the same instances with task after task, and grounds each only once."""
    return remade(*pickle.loads(arguments))


def _table(value: Value) -> object:
    if isinstance(value, Metric):
        return value.kind, np.ascontiguousarray(value.points, np.float64)
    return np.asarray(value, np.int64, order="C")


def _declarations(model: Model) -> list[Any]:
    """Rows for the engine's Declaration: kind, name, indices, locals, domain, terms, line."""

    def given(term: Any) -> list[Any]:
        return [] if term is None else [term]

    def array_row(a: Array) -> tuple[Any, ...]:
        """The universe is one more index of an array of sets, which a last but one field marks."""
        indices = (*a.indices, a.domain) if a.of_sets else a.indices
        row = 2, a.name, indices, a.locals, a.domain or "", given(a.definition), a.line
        return *row, a.of_sets, a.of_lists

    objectives = given(model.objective)
    return [
        *((0, d.name, (), (), "", [d.low, d.high], d.line) for d in model.domains),
        *((1, p.name, p.indices, p.locals, "", given(p.default), p.line) for p in model.parameters),
        *map(array_row, model.arrays),
        *((3, c.name, (), (), "", [c.body], c.line) for c in model.constraints),
        *((4, o.sense, (), (), "", [o.expression], o.line) for o in objectives),
    ]
