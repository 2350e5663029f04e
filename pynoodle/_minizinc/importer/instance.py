"""An imported model as an instance, whose configurations are the user's own variables."""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from operator import truediv
from typing import Any

import numpy as np

from pynoodle._minizinc.flatzinc.compiler import Flattened, shown_solution
from pynoodle._minizinc.flatzinc.declarations import Declarations
from pynoodle._minizinc.flatzinc.defined_values import defined_names
from pynoodle._minizinc.flatzinc.flat import Output, Variable
from pynoodle._minizinc.flatzinc.output_model import elements_encoded, shown_names
from pynoodle._minizinc.importer.chosen_ranges import edges_reached, ranges_behind
from pynoodle._minizinc.importer.exposure import Exposure
from pynoodle._minizinc.importer.importing import Imported
from pynoodle._minizinc.importer.overflow import overflow_place
from pynoodle._minizinc.importer.text import whole_text
from pynoodle._model.arrays import NamedArray
from pynoodle._model.deadline import OutOfTimeError
from pynoodle._model.errors import Blame, InputError, unplaced
from pynoodle._model.labels import Label
from pynoodle._model.layout import Configuration, Values, flatten, nest
from pynoodle._model.model import Model
from pynoodle._model.signature import Signature
from pynoodle._native.instance import Instance

_READ = re.compile(r"\w+(?=\)?\s*\[)|(?<=nearest\()\s*\w+")


class ImportedInstance(Instance):
    """Configurations hold the compiler's own variables under names like `_auxiliary`."""

    is_imported = True

    def __init__(self, imported: Imported, name: str, flattened: Flattened | None = None) -> None:
        self.imported, self.flattened = imported, flattened
        self.output_model = flattened.output_model if flattened else ""
        super().__init__(imported.model, imported.data, name)
        self.exact, self.bound = self.exact and imported.exact, imported.bound
        self.branching = [
            (
                [
                    self._places[c[1], *c[2]]
                    for c in cells
                    if isinstance(c, list) and c[0] == "variable"
                ],
                first,
                second,
            )
            for cells, first, second in imported.branching
        ]
        self._plain: ImportedInstance | None = None
        self._exposed: dict[frozenset[str], ImportedInstance] = {}
        self.unnamed = self.model.names
        self._outputs = imported.flat.outputs
        self._elements: dict[str, dict[str, tuple[int, ...]]] = {}
        self.remarks = [imported.flat.rounding] * bool(imported.flat.rounding)
        self._hidden = [b for b, g in zip(self.blocks, imported.groups, strict=True) if not g.shown]
        self.auxiliary = frozenset(b.name for b in self._hidden if b.name.startswith("auxiliary"))

    @cached_property
    def whole_model(self) -> Model:
        return replace(self.model, source=whole_text(self.model))

    def remade(self, imported: Imported) -> "ImportedInstance":
        """The same instance, as another model of it."""
        other = ImportedInstance(imported, self.name, self.flattened)
        other.labels, other.remarks = self.labels, self.remarks
        return other

    def exposing(self, operators: str | None) -> Instance:
        if self._plain:
            return self._plain.exposing(operators)
        if self.flattened is None:
            return self
        names = self._exposure.names
        names = (
            names if operators is None else names & {n.strip() for n in _READ.findall(operators)}
        )
        known = next((each for held, each in self._exposed.items() if names <= held), None)
        if names and not known:
            known = self.remade(self._exposure.of(names))
            known._plain, known.unnamed, self._exposed[names] = self, self.unnamed, known
        return known if names and known else self

    @cached_property
    def _exposure(self) -> Exposure:
        assert self.flattened
        return Exposure(self.imported, self.flattened)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            with super().blamed():
                yield
        except InputError as error:
            if self.flattened is None or "overflow" not in error.cause:
                raise
            file, line = overflow_place(self.flattened)
            raise InputError(error.cause, file, line or error.line) from None

    def defaults_behind(self, types: Sequence[str]) -> list[str]:
        bodies = self.imported.bodies
        return ranges_behind(self.imported, (f for name in types for f in bodies.get(name, [])))

    def warn_of_edges(self, values: Values) -> None:
        """For a search's answer: a better one may lie beyond the range that Noodle chose."""
        if self.imported.exact or not self.model.objective:
            return
        evaluation = self.evaluate(values)
        if evaluation.feasible and evaluation.objective != self.bound:
            for edge in edges_reached(self.imported, values):
                cause = f"{edge}; better solutions may lie beyond, so declare its bounds"
                InputError(cause, self.model.file).warn()

    def assignments(self, values: Values) -> str:
        """A solution as FlatZinc solvers print it."""
        lines = []
        for output, numbers in self._shown(values):
            texts = [_flat_text(number, output) for number in numbers]
            indices = output.flat_indices
            sets = "".join(f"{each.start}..{each.stop - 1}, " for each in indices)
            text = f"array{len(indices)}d({sets}[{', '.join(texts)}])" if sets else texts[0]
            lines.append(f"{output.flat_name} = {text};\n")
        return "".join(lines)

    def configuration(self, values: Values) -> Configuration:
        found = {
            output.name: np.array(
                numbers, bool if output.is_bool else float if output.scales else np.int64
            )
            .reshape([len(each) for each in output.indices])
            .tolist()
            for output, numbers in self._shown(values)
        }
        if self.output_model:
            names = shown_names(self.output_model)
            # Sets, options, and what the compiler fixed or merged.
            if missing := [name for name in names if name not in found]:
                whole = shown_solution(self.output_model, missing, self.assignments(values))
                found = {name: _plain(value) for name, value in whole.items()} | found
            # A model may ask to show less than a later search needs to go on from here.
            names += [output.name for output in self._outputs if self._holds_decisions(output)]
            found = {name: found[name] for name in names if name in found}
        return found | {f"_{name}": part for name, part in nest(self._hidden, values).items()}

    def labelled_variable(self, place: int) -> tuple[str, list[Label]]:
        output, at = self._shown_places.get(place, (None, 0))
        if output is None:
            return "", []
        if output.is_introduced:
            name = output.part_of
            if name not in self._elements:
                self._elements[name] = elements_encoded(self.output_model, name)
            return name, self._labelled(name, self._elements[name].get(output.name, ()))
        offsets = np.unravel_index(at, list(map(len, output.indices))) if output.indices else ()
        indices = [each[int(offset)] for each, offset in zip(output.indices, offsets, strict=True)]
        return output.name, self._labelled(output.name, indices)

    def loops_at_fault(self) -> dict[str, Label]:
        set_of, labels = self._declarations.set_looped_over, self.labels
        return {
            name: self._signature.labels_of(set_of(name), labels).of(value)
            for name, value in self.imported.flat.loops_at_fault.items()
        }

    @cached_property
    def _shown_places(self) -> dict[int, tuple[Output, int]]:
        """The first of the user's own outputs that holds each, or else one that encodes it."""
        ranked = sorted(self._outputs, key=lambda each: each.is_introduced)
        return {
            self._decision_places[item][0]: (output, at)
            for output in reversed(ranked)
            for at, item in enumerate(output.items)
            if item in self._decision_places and (output.part_of or not output.is_introduced)
        }

    def arrays(self, found: Configuration, tables: Collection[str] = ()) -> list[NamedArray]:
        """The compiler has folded the tables away, so there are none."""
        found = {k: v for k, v in found.items() if not k.startswith("_")}
        declarations = self._declarations
        derived = [name for name in defined_names(declarations) if name != "_objective"]
        if set(derived) - set(found) and self.flattened and self.flattened.defined:
            try:
                defined = self.flattened.defined(declarations, found)
                found |= {name: _plain(v) for name, v in defined.items() if name not in found}
            except OutOfTimeError:
                InputError("derived values are left out, to keep to the time limit").warn()
        signature, outputs = self._signature, {each.name: each for each in self._outputs}
        arrays = []
        for name, value in found.items():
            if declared := signature.declarations.get(name):
                titles, indices, rows = signature.axis_titles(name), [], value
                for members in declared.axes:
                    indices.append(range(members.first, members.first + len(rows)))
                    rows = rows[0] if rows else []
            if name in outputs:
                indices = list(outputs[name].indices)
                titles = titles if declared else [f"index_{at + 1}" for at in range(len(indices))]
            if declared or name in outputs:
                shape = tuple(titles), tuple(indices)
                arrays.append(
                    NamedArray(name, *shape, value, "derived" if name in derived else "decision")
                )
        return arrays

    @cached_property
    def _signature(self) -> Signature:
        return self._declarations.signature()

    @cached_property
    def _declarations(self) -> Declarations:
        files = self.flattened.places.files.values() if self.flattened else ()
        return Declarations(file.text for file in files)

    def values(self, configuration: object, blame: Blame = unplaced) -> list[int]:
        """What others define is ignored, and a missing auxiliary variable takes its least value."""
        if not isinstance(configuration, Mapping):
            raise blame("expected a configuration, with a value for each variable", ())
        values = [block.domain.start for block in self.blocks for _ in range(block.size)]
        for block in self._hidden:
            key = f"_{block.name}"
            if (given := configuration.get(key)) is not None:
                part = flatten([replace(block, name=key)], {key: given}, blame)
                values[block.first : block.first + block.size] = part
            elif block.size:
                blame(f"{key} is missing, so its variables take their least values", ()).warn()
        for block, group in zip(self.blocks, self.imported.groups, strict=True):
            # A circuit's stand-ins have the values of the items that they stand for.
            if group.stands_for and group.stands_for.name in configuration:
                numbers = _numbers(group.stands_for, configuration[group.stands_for.name], blame)
                for place, number in enumerate(numbers, block.first):
                    values[place] = number if number in block.domain else values[place]
        places = self._decision_places
        for output in self._outputs:
            if self._holds_decisions(output):
                numbers = _numbers(output, configuration.get(output.name), blame)
                for item, number in zip(output.items, numbers, strict=True):
                    place, domain = places.get(item, (None, None))
                    if place is not None and number not in domain:
                        cause = f"{output.name}: {number} is outside {domain[0]}..{domain[-1]}"
                        raise blame(cause, (output.name,))
                    if place is not None:
                        values[place] = number
        return values

    def _holds_decisions(self, output: Output) -> bool:
        return not output.is_introduced and any(i in self._decision_places for i in output.items)

    @cached_property
    def _decision_places(self) -> dict[Variable | int, Any]:
        return {
            variable: (place, block.domain)
            for block, group in zip(self.blocks, self.imported.groups, strict=True)
            for place, variable in enumerate(group.variables, block.first)
        }

    @cached_property
    def _places(self) -> dict[tuple[Any, ...], int]:
        """Of each element of each array among all the engine's variables."""
        elements = (
            (array.name, *index)
            for array in self.model.arrays
            for index in itertools.product(*(self.domains[name] for name in array.indices))
        )
        return {element: place for place, element in enumerate(elements)}

    def _shown(self, values: Values) -> Iterator[tuple[Output, list[Any]]]:
        every = self.native.variables(values)

        def number(item: Variable | int) -> int:
            cell = item if isinstance(item, int) else self.imported.cells[item]
            return cell if isinstance(cell, int) else every[self._places[cell[1], *cell[2]]]

        for output in self._outputs:
            numbers = map(number, output.items)
            yield output, list(map(truediv, numbers, output.scales) if output.scales else numbers)


def _flat_text(number: float, output: Output) -> str:
    if output.scales:
        return np.format_float_positional(number, trim="0")
    return str(bool(number)).lower() if output.is_bool else str(number)


def _numbers(output: Output, given: object, blame: Blame) -> list[int]:
    if given is None:
        raise blame(f"the configuration has no value for {output.name}", ())
    cells = np.array(given, object)
    shape = tuple(map(len, output.indices))
    if (
        output.scales
        and cells.shape == shape
        and all(isinstance(n, int | float) and abs(n) < 2**63 for n in cells.flat)
    ):
        return [round(n * scale) for n, scale in zip(cells.flat, output.scales, strict=True)]
    if cells.shape != shape or not all(
        isinstance(n, int | np.integer | np.bool_) for n in cells.flat
    ):
        wanted = f"{' x '.join(map(str, shape))} integers" if shape else "an integer"
        raise blame(f"{output.name}: expected {wanted}, found {given!r:.40}", (output.name,))
    return [int(number) for number in cells.flat]


def _plain(value: Any) -> Any:
    """A set as the list of its members, as in NoodleDL, however deep in records and tuples."""
    if isinstance(value, list):
        return list(map(_plain, value))
    if not isinstance(value, dict):
        return value
    if list(value) == ["set"]:
        runs = (range(p[0], p[1] + 1) if isinstance(p, list) else [p] for p in value["set"])
        return [member for run in runs for member in run]
    return {field: _plain(part) for field, part in value.items()}
