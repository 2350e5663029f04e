"""Gives operators the user's own tables and defined arrays, for which the import has no use."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from pynoodle._minizinc.flatzinc.compiler import Flattened
from pynoodle._minizinc.flatzinc.flat import Output, Variable
from pynoodle._minizinc.flatzinc.tables import declared_tables
from pynoodle._minizinc.importer.importing import Imported
from pynoodle._minizinc.importer.lowering import domain_of
from pynoodle._minizinc.importer.naming import Names
from pynoodle._model.model import Array, Parameter


class Exposure:
    """`names` are those that could be exposed, as NoodleQL spells them."""

    def __init__(self, imported: Imported, flattened: Flattened) -> None:
        self._imported, self._flattened = imported, flattened
        declared = declared_tables(file.text for file in flattened.places.files.values())
        self._tables = {Names().new(name): (name, size) for name, size in declared.items()}
        self._defined = {Names().new(o.name): o for o in imported.flat.outputs if _is_a_row(o)}
        self.names = frozenset(self._tables.keys() | self._defined.keys()) - imported.model.names

    def of(self, names: Collection[str]) -> Imported:
        imported, model = self._imported, self._imported.model
        domains, data = {each.name: each for each in model.domains}, dict(imported.data)

        def named(indices: Iterable[range]) -> tuple[str, ...]:
            made = (domain_of(len(each), each.start) for each in indices)
            return tuple(domains.setdefault(each.name, each).name for each in made)

        wanted = {name: pair for name, pair in self._tables.items() if name in names}
        read = self._flattened.tables
        values = read(dict(wanted.values())) if wanted and read else {}
        parameters = []
        for name, (own, _) in wanted.items():
            if table := values.get(own):
                parameters.append(Parameter(name, named(table.indices), (), None, 0))
                data[name] = np.array(table.cells, np.int64).reshape(list(map(len, table.indices)))
        arrays = [
            Array(name, named(output.indices), None, ("I",), self._definition(output), 0)
            for name, output in self._defined.items()
            if name in names
        ]
        model = replace(
            model,
            domains=tuple(domains.values()),
            parameters=(*model.parameters, *parameters),
            arrays=(*model.arrays, *arrays),
        )
        return replace(imported, model=model, data=data)

    def _definition(self, output: Output) -> Sequence[object]:
        cells = [self._imported.cells[i] if isinstance(i, Variable) else i for i in output.items]
        return ["nth", ["+", ["local", "I"], 1 - output.indices[0].start], ["list", cells]]


def _is_a_row(output: Output) -> bool:
    return len(output.indices) == 1 and bool(output.items) and not output.is_introduced
