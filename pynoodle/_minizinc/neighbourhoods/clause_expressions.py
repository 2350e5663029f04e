"""Formulas as the expressions of NoodleQL, which has fewer forms than NoodleDL."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pynoodle._minizinc.flatzinc.flat import IntSet, Variable
from pynoodle._minizinc.importer.formulas import Formula, Node, linear, node, total, within
from pynoodle._minizinc.importer.lowering import Lowering
from pynoodle._minizinc.neighbourhoods.terms import substituted
from pynoodle._model.model import Expression


class CircuitError(Exception):
    """No expression says that variables make a circuit."""


@dataclass(frozen=True)
class Scope:
    """A clause's own variables: its generators' `names`, and `definitions` with those `written`."""

    lowering: Lowering
    names: Mapping[Variable, str]
    definitions: Mapping[Variable, Formula]
    written: Mapping[Variable, Expression]

    def expression(self, formula: Formula) -> Expression:
        lowering = self.lowering
        if isinstance(formula, int):
            return formula
        if isinstance(formula, Variable):
            if formula in self.names:
                return ["local", self.names[formula]]
            return (
                self.written[formula] if formula in self.written else lowering.expression(formula)
            )
        op, parts, data = formula
        if op == "element" and not any(p in self.definitions or p in self.names for p in parts[1:]):
            array, shift = lowering.array_of(parts[1:])
            index = substituted(linear([1], parts[:1], shift), self.definitions)
            return ["variable", array, [self.expression(index)]]
        if (plainer := _plainer(formula)) is not None:
            return self.expression(plainer)
        items = list(map(self.expression, parts))
        if op == "lookup":
            return ["parameter", lowering.table(data), items]
        if op == "linear":
            return _sum(data[0], items, data[1])
        if op in ("forall", "exists") and len(items) in (1, 2):
            return ["and" if op == "forall" else "or", *items] if items[1:] else items[0]
        if op in ("forall", "exists", "min", "max", "count_distinct"):
            return [op, ["list", items]]
        return [op, *items]


def _plainer(formula: Node) -> Formula | None:
    """The same in operations that NoodleQL has, if it lacks this one."""
    op, parts, data = formula
    if op == "circuit":
        raise CircuitError
    if op == "all_different":
        return node("=", Node("count_distinct", parts), len(parts))
    if op == "cardinality":
        counts = (total([node("=", part, value) for part in parts]) for value in data[0])
        bounds = map(IntSet.between, data[1], data[2])
        return Node("forall", list(map(within, counts, bounds)))
    if op == "within":
        sides = (
            [node("=", parts[0], a)]
            if a == b
            else [node("=<", a, parts[0]), node("=<", parts[0], b)]
            for a, b in data.runs
        )
        return Node("exists", [Node("forall", each) for each in sides])
    if op == "element":
        return total(
            [node("if", node("=", parts[0], at), parts[at], 0) for at in range(1, len(parts))]
        )
    return None


def _sum(weights: Sequence[int], items: Sequence[Expression], constant: int) -> Expression:
    terms = [
        (w, item if abs(w) == 1 else ["*", abs(w), item])
        for w, item in zip(weights, items, strict=True)
    ]
    terms += [(constant, abs(constant))] if constant else []
    added, taken = ([term for w, term in terms if (w > 0) == side] for side in (True, False))

    def joined(parts: list[Expression]) -> Expression:
        if len(parts) > 2:
            return ["sum", ["list", parts]]
        return ["+", *parts] if parts[1:] else next(iter(parts), 0)

    return ["-", joined(added), joined(taken)] if taken else joined(added)
