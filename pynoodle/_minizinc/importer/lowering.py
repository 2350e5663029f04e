"""Formulas as a model's expressions, with the tables and derived arrays that they need."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from pynoodle._minizinc.flatzinc.flat import IntSet, Variable
from pynoodle._minizinc.importer.formulas import (
    CIRCUITS,
    COMPARISONS,
    LISTS,
    Formula,
    Node,
    lists_of,
    variables_in,
)
from pynoodle._minizinc.importer.naming import Names
from pynoodle._model.data import Value
from pynoodle._model.model import Array, Domain, Expression, Parameter

_DEEPEST_INLINED = 12
_LONGEST_GRADED = 32
_MOST_RUNS, _WIDEST_TABLE = 4, 100_000


def uses_of(roots: Iterable[Formula], definitions: Mapping[Variable, Formula]) -> Counter[Variable]:
    """How often the roots, and the definitions that they need, mention each variable."""
    uses = Counter(variable for root in roots for variable in variables_in(root))
    for variable in reversed(list(definitions)):
        if variable in uses:
            definition = definitions[variable]
            # Each use of a mere alias is a use of what it stands for.
            for each in variables_in(definition):
                uses[each] += uses[variable] if each is definition else 1
    return uses


def domain_of(size: int, first: int = 1) -> Domain:
    name = f"first_{size}" + f"_from_{first}".replace("-", "minus_") * (first != 1)
    return Domain(name, first, first + size - 1, 0)


class Lowering:
    """`cells` holds each variable's expression. It starts with the decisions, and grows."""

    def __init__(self, cells: dict[Variable, Expression], names: Names) -> None:
        self.cells, self._names = cells, names
        rows = {cell[1] for cell in cells.values() if len(cell[2]) == 1}
        self._rows = [["variable", name] for name in rows]  # decision arrays of one dimension
        self.domains: dict[str, Domain] = {}
        self.parameters: list[Parameter] = []
        self.data: dict[str, Value] = {}
        self.titles: dict[tuple[Formula, ...], str] = {}  # for tables and lists, where known
        self._arrays: list[Array] = []
        self._tables: dict[tuple[int, ...], str] = {}
        self._matrices: dict[tuple[int, int], str] = {}
        self._lists: dict[tuple[Formula, ...], tuple[str, int]] = {}
        self._pool: tuple[str, list[Expression]] | None = None

    def define(self, definitions: Mapping[Variable, Formula], uses: Mapping[Variable, int]) -> None:
        """What is used once is written in place, so that constraints mention decisions directly."""
        depths: dict[Variable, int] = {}
        for variable, definition in definitions.items():
            if variable not in uses:
                continue
            depth = max((depths.get(each, 0) for each in variables_in(definition)), default=0)
            expression = self.expression(definition)
            if isinstance(definition, Node):
                depth += 1
                if uses[variable] > 1 or depth > _DEEPEST_INLINED:
                    expression, depth = self.stored(expression), 0
            self.cells[variable], depths[variable] = expression, depth

    def stored(self, expression: Expression) -> Expression:
        """A derived variable that holds the expression."""
        self._pool = self._pool or (self._names.new("defined"), [])
        name, definitions = self._pool
        definitions.append(expression)
        return ["variable", name, [len(definitions)]]

    def arrays(self) -> list[Array]:
        """The derived arrays so far, each after those that it reads."""
        if self._pool:
            self._add_array(*self._pool)
            self._pool = None
        return self._arrays

    def constraint(self, formula: Formula) -> Expression:
        if isinstance(formula, Node) and formula.op in CIRCUITS:
            return [formula.op, self.expression(formula.parts[0])[1]]
        if isinstance(formula, Node) and formula.op in ("all_different", "cardinality"):
            numbers = (["list", each] for each in formula.data or ())
            return [formula.op, self._listed(formula.parts), *numbers]
        if isinstance(formula, Node) and formula.op in LISTS:
            limit = [self.expression(formula.parts[-1])] if formula.op == "cumulative" else []
            return [formula.op, *map(self._listed, lists_of(formula)), *limit]
        if isinstance(formula, Node) and formula.op == "table":
            return [
                "table",
                self._listed(formula.parts),
                self._matrix(formula.data, len(formula.parts)),
            ]
        if isinstance(formula, Node) and formula.op == "regular":
            following, symbols, first, last = formula.data
            return [
                "regular",
                self._listed(formula.parts),
                self._matrix(following, symbols),
                first,
                ["list", last],
            ]
        return ["holds", _graded(self.expression(formula))]

    def expression(self, formula: Formula) -> Expression:
        if isinstance(formula, int):
            return formula
        if isinstance(formula, Variable):
            return self.cells[formula]
        op, parts, data = formula
        match op:
            case "linear":
                return _sum(data[0], map(self.expression, parts), data[1])
            case "lookup":
                return self._lookup(data, self.expression(parts[0]))
            case "element":
                name, shift = self.array_of(parts[1:])
                index = _sum([1], [self.expression(parts[0])], shift)
                return _guarded(["variable", name, [index]])
            case "within":
                return self._within(self.expression(parts[0]), data)
            case "not":
                return _negation(self.expression(parts[0]))
            case "forall" | "exists":
                # The parts are 0 or 1 already, which NoodleDL's own forms would test again.
                return ["=<", len(parts) if op == "forall" else 1, ["sum", self._listed(parts)]]
            case "min" | "max" | "count_distinct":
                return [op, self._listed(parts)]
        return [op, *map(self.expression, parts)]

    def _listed(self, items: Sequence[Formula]) -> Expression:
        return ["list", list(map(self.expression, items))]

    def _indices(self, size: int, first: int = 1) -> str:
        domain = domain_of(size, first)
        return self.domains.setdefault(domain.name, domain).name

    def _add_array(self, name: str, items: list[Expression]) -> None:
        definition = ["nth", ["local", "I"], ["list", items]]
        self._arrays.append(Array(name, (self._indices(len(items)),), None, ("I",), definition, 0))

    def _lookup(self, cells: tuple[int, ...], index: Expression) -> Expression:
        if isinstance(index, int):
            return cells[index - 1] if 1 <= index <= len(cells) else 0
        return _guarded(["parameter", self.table(cells), [index]])

    def table(self, cells: tuple[int, ...]) -> str:
        """The name of a parameter that holds the cells, from index 1."""
        if cells not in self._tables:
            name = self._tables[cells] = self._names.new(self.titles.get(cells, "lookup"))
            self.add_parameter(name, [range(1, len(cells) + 1)], cells)
        return self._tables[cells]

    def _matrix(self, cells: Sequence[int], width: int) -> Expression:
        """Many constraints may share one list of cells, which the flat model keeps alive."""
        if (key := (id(cells), width)) not in self._matrices:
            name = self._matrices[key] = self._names.new("rows")
            self.add_parameter(
                name, (range(1, len(cells) // width + 1), range(1, width + 1)), cells
            )
        return ["parameter", self._matrices[key], []]

    def add_parameter(self, name: str, indices: Sequence[range], cells: Sequence[int]) -> None:
        self.parameters.append(
            Parameter(
                name, tuple(self._indices(len(each), each.start) for each in indices), (), None, 0
            )
        )
        self.data[name] = np.array(cells, np.int64).reshape(list(map(len, indices)))

    def array_of(self, items: Sequence[Formula]) -> tuple[str, int]:
        """An array that holds the items in a row, and what to add to an index from 1."""
        if (key := tuple(items)) not in self._lists:
            cells = list(map(self.expression, items))
            first = cells[0]
            if isinstance(first, list) and first[:2] in self._rows and _are_consecutive(cells):
                self._lists[key] = first[1], first[2][0] - 1
            else:
                self.arrays()
                self._lists[key] = self._names.new(self.titles.get(key, "items")), 0
                self._add_array(self._lists[key][0], cells)
        return self._lists[key]

    def _within(self, value: Expression, allowed: IntSet) -> Expression:
        low, high = allowed.hull
        if len(allowed.runs) > _MOST_RUNS and high - low < _WIDEST_TABLE:
            members = tuple(int(allowed.covers(n, n)) for n in range(low, high + 1))
            return self._lookup(members, _sum([1], [value], 1 - low))
        if len(allowed.runs) > 1 and isinstance(value, list) and value[0] != "variable":
            value = self.stored(value)
        return _joined("or", [_between(value, *run) for run in allowed.runs])


def _are_consecutive(cells: Sequence[Expression]) -> bool:
    _, name, (first,) = cells[0]
    return all(cell == ["variable", name, [index]] for index, cell in enumerate(cells, first))


def _guarded(element: Expression) -> Expression:
    """Inside `if`, an index may stray; a constraint of its own says that it must not."""
    return ["if", 1, element, 0]


def _sum(weights: Iterable[int], terms: Iterable[Expression], constant: int) -> Expression:
    items = [term if w == 1 else ["*", w, term] for w, term in zip(weights, terms, strict=True)]
    items += [constant] if constant else []
    return items[0] if len(items) == 1 else ["sum", ["list", items]]


def _between(value: Expression, low: float, high: float) -> Expression:
    if low == high:
        return ["=", value, low]
    sides = [[op, value, end] for op, end in ((">=", low), ("=<", high)) if abs(end) != math.inf]
    return _joined("and", sides)


def _joined(op: str, parts: Sequence[Expression]) -> Expression:
    if len(parts) < 2:
        return parts[0] if parts else int(op == "and")
    middle = len(parts) // 2
    return [op, _joined(op, parts[:middle]), _joined(op, parts[middle:])]


def _negation(condition: Expression) -> Expression:
    if isinstance(condition, list) and condition[0] in COMPARISONS:
        return [COMPARISONS[condition[0]], *condition[1:]]
    return ["=", condition, 0]


def _graded(condition: Expression) -> Expression:
    """With `and` and `or` for counts of conditions, as their violations are finer."""
    match condition:
        case ["=<", int(least), ["sum", ["list", parts]]] if (
            least in (1, len(parts))
            and len(parts) <= _LONGEST_GRADED
            and all(isinstance(part, list) and part[0] in COMPARISONS for part in parts)
        ):
            return _joined("or" if least == 1 else "and", list(map(_graded, parts)))
    return condition
