"""A declared neighbourhood as NoodleQL operators, with what the search must know about them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pynoodle._minizinc.flatzinc.flat import IntSet, Variable
from pynoodle._minizinc.importer.arrays import Group
from pynoodle._minizinc.importer.formulas import Formula, Node, variables_in
from pynoodle._minizinc.importer.lowering import Lowering
from pynoodle._minizinc.importer.naming import Names
from pynoodle._minizinc.neighbourhoods.clauses import Context, bodies_of
from pynoodle._minizinc.neighbourhoods.declaration import Change, Declaration, Moves, Place, Target
from pynoodle._model.model import Model
from pynoodle._model.operator import Atom, Body, Operator
from pynoodle._model.printing import clause_text

Types = Mapping[str, Sequence[Formula]]


@dataclass(frozen=True)
class Declared:
    """`breaks` names the constraint types that it is not known to keep."""

    name: str
    place: Place
    bodies: list[Body]
    breaks: frozenset[str]

    def operator(self, model: Model) -> Operator:
        source = "".join(clause_text(self.name, body, model) for body in self.bodies)
        union = (Atom("or", "", (), tuple(self.bodies)),)
        return Operator(
            self.name, union if self.bodies[1:] else self.bodies[0], source, *self.place
        )


@dataclass(frozen=True)
class Neighbourhood:
    """`arrays` are those that it moves. `definitions`, `types` and `groups` are the model's."""

    declaration: Declaration
    declared: list[Declared]
    arrays: frozenset[str]
    definitions: Mapping[Variable, Formula]
    types: Types
    groups: Sequence[Group]


def neighbourhood_of(
    declaration: Declaration,
    groups: Sequence[Group],
    lowering: Lowering,
    definitions: Mapping[Variable, Formula],
    types: Types,
) -> Neighbourhood:
    cells = {v: (group, at) for group in groups for at, v in enumerate(group.variables)}
    context, moved = Context(declaration, lowering, cells, types), declaration.moved
    touched = [group for group in groups if not moved.isdisjoint(group.variables)]
    every = [*declaration.moves, *_left_out(touched, declaration)]
    names = Names(*(f"{kind}_{g.name}" for g in groups for kind in ("set", "swap", "step")))
    declared = [
        Declared(names.new(m.name), m.place, bodies_of(m, context), _broken(m, definitions, types))
        for m in every
    ]
    arrays = frozenset(group.name for group in touched)
    return Neighbourhood(declaration, declared, arrays, definitions, types, groups)


def _left_out(touched: Sequence[Group], declaration: Declaration) -> Iterator[Moves]:
    """Where moves reach only part of an array, the rest of it may take any value."""
    moved = declaration.moved
    for group in touched:
        if rest := [variable for variable in group.variables if variable not in moved]:
            index = Variable("", IntSet.between(1, len(rest)))
            value = Variable("", IntSet.between(group.domain[0], group.domain[-1]))
            change = Change([Target(index, rest)], [value])
            place, generators = declaration.moves[0].place, {index: "I", value: "D"}
            yield Moves(f"set_rest_of_{group.name}", place, generators, changes=[change])


def _broken(moves: Moves, definitions: Mapping[Variable, Formula], types: Types) -> frozenset[str]:
    """A type is safe from moves that it never sees, and from a swap among its own items."""
    moved = moves.moved
    changed = set(moved)
    for variable, definition in definitions.items():
        if not changed.isdisjoint(variables_in(definition)):
            changed.add(variable)
    one_swap = [len(change.targets) for change in moves.changes] == [2]

    def is_safe(formula: Formula) -> bool:
        seen = Counter(variable for variable in variables_in(formula) if variable in changed)
        if not seen:
            return True
        if not one_swap or seen != Counter(moved) or not isinstance(formula, Node):
            return False
        return formula.op in ("all_different", "cardinality") and moved <= {
            part for part in formula.parts if isinstance(part, Variable)
        }

    return frozenset(name for name, formulas in types.items() if not all(map(is_safe, formulas)))
