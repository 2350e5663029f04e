"""The arrays of decision variables in a flat model: the user's own, and then the rest by domain."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from pynoodle._minizinc.flatzinc.flat import FlatModel, IntSet, Output, Variable
from pynoodle._minizinc.importer.formulas import CIRCUITS, Node, Span, node, within
from pynoodle._minizinc.importer.naming import Names
from pynoodle._minizinc.importer.structure import Requirement, Structure

UNBOUNDED = 1_000_000
"""The furthest that a variable with no bounds is taken, unless the model has larger numbers."""
_LEAST_REACH = 500
_MOST_AUXILIARY = 8


@dataclass(frozen=True)
class Group:
    """One decision array. Its indices close up over fixed, defined and repeated cells."""

    name: str
    indices: tuple[range, ...]
    domain: range
    variables: list[Variable]
    shown: bool
    declared: Output | None = None  # where it has closed up
    stands_for: Output | None = None  # the array that a circuit is over


def groups_of(
    flat: FlatModel, structure: Structure, used: Iterable[Variable], names: Names, far: bool
) -> list[Group]:
    """Each free variable that is used or shown gets one cell. Adds the requirements that needs.

    `far` gives unbounded variables all their room, for moves and starts that the user declared.
    """
    claimed: set[Variable] = set()
    groups = list(_circuits(flat, structure, claimed, names))

    reach = cache(lambda: max(_reach(flat), UNBOUNDED * far))

    def claim(items: Iterable[Variable | int]) -> list[Variable]:
        free = [
            item
            for item in dict.fromkeys(items)
            if isinstance(item, Variable)
            and item not in structure.definitions
            and item not in claimed
        ]
        claimed.update(free)
        return free

    def hull(variables: list[Variable]) -> range:
        ends = [
            v.domain.hull if v.domain else _searched(structure.span(v), reach()) for v in variables
        ]
        low = min(low for low, _ in ends)
        return range(low, max(low, *(high for _, high in ends)) + 1)

    def add_row(name: str, variables: list[Variable], shown: bool) -> None:
        indices = (range(1, len(variables) + 1),)
        groups.append(Group(names.new(name), indices, hull(variables), variables, shown))

    if free := claim(_counted_scalars(flat, structure)):
        add_row("scalars", free, shown=True)
    for output in flat.outputs:
        if not output.is_introduced and (free := claim(output.items)):
            indices = output.indices
            if len(free) < len(output.items):
                indices = (*[range(1, 2)] * (len(indices) - 1), range(1, len(free) + 1))
            groups.append(
                Group(
                    names.new(output.name),
                    indices,
                    hull(free),
                    free,
                    True,
                    output if len(free) < len(output.items) else None,
                )
            )
    encodings: defaultdict[tuple[str, bool], list[Variable]] = defaultdict(list)
    for output in flat.outputs:
        # In bare FlatZinc, the user's arrays of integers may be all that is left of their names.
        if owner := output.part_of or (output.indices and not output.is_bool and output.name):
            encodings[owner, output.is_bool] += claim(output.items)
    for (owner, _), free in encodings.items():
        if free:
            add_row("auxiliary" if owner.startswith("X_INTRODUCED_") else owner, free, shown=False)
    wanted = {*used, *(item for output in flat.outputs for item in output.items)}
    alike: defaultdict[range, list[Variable]] = defaultdict(list)
    for variable in claim(v for v in flat.variables if v in wanted):
        alike[hull([variable])].append(variable)
    parts = sorted(alike.values(), key=len, reverse=True)
    if rest := [variable for part in parts[_MOST_AUXILIARY:] for variable in part]:
        parts[_MOST_AUXILIARY:] = [rest]
    if not groups and not parts:  # the compiler fixed everything, yet a model needs a variable
        parts = [[Variable("", IntSet.between(0, 0))]]
    for part in parts:
        add_row("auxiliary", part, shown=False)
    for group in groups:
        _require_domains(group, structure)
    return groups


def _circuits(
    flat: FlatModel, structure: Structure, claimed: set[Variable], names: Names
) -> Iterator[Group]:
    """A circuit needs a whole array to itself, so stand-ins take the place of other items."""
    for position, (formula, origin) in enumerate(list(structure.requirements)):
        if not isinstance(formula, Node) or formula.op not in CIRCUITS:
            continue
        stops = range(formula.data, formula.data + len(formula.parts))
        successors = []
        for item in formula.parts:
            successor = item
            if not isinstance(successor, Variable) or successor in claimed:
                successor = Variable("", IntSet.between(stops[0], stops[-1]))
                structure.requirements.append(Requirement(node("=", successor, item), None))
            successors.append(successor)
            claimed.add(successor)
        own = next((o for o in flat.outputs if o.items == formula.parts), None)
        structure.requirements[position] = Requirement(formula._replace(parts=successors), origin)
        name = names.new(own.name if own else "successor")
        yield Group(name, (stops,), stops, successors, own is not None, stands_for=own)


def _counted_scalars(flat: FlatModel, structure: Structure) -> list[Variable]:
    """The user's single variables under an all_different or the like. A swap needs an array."""
    counted = {
        part
        for formula, _ in structure.requirements
        if isinstance(formula, Node) and formula.op in ("all_different", "cardinality")
        for part in formula.parts
        if isinstance(part, Variable) and part not in structure.definitions
    }
    singles = (o.items[0] for o in flat.outputs if not o.indices and not o.is_introduced)
    found = [item for item in singles if isinstance(item, Variable) and item in counted]
    return found if len(found) > 1 else []


def _reach(flat: FlatModel) -> int:
    """How far past 0, or past its one bound, the search takes a variable that lacks a bound.

    The model's own numbers suggest the scale: in too wide a domain, a search is lost.
    """
    arguments = [argument for each in flat.constraints for argument in each.arguments]
    items = [item for each in arguments for item in (each if isinstance(each, list) else [each])]
    items += [end for variable in flat.variables if variable.domain for end in variable.domain.hull]
    sizes = [abs(item) for item in items if isinstance(item, int)]
    return max(_LEAST_REACH, min(10 * sum(sizes), UNBOUNDED), 2 * max(sizes, default=0))


def _searched(span: Span, reach: int) -> tuple[int, int]:
    low, high = span
    return (
        int(min(high, 0) - reach if low == -math.inf else low),
        int(max(low, 0) + reach if high == math.inf else high),
    )


def _require_domains(group: Group, structure: Structure) -> None:
    in_circuit = any(
        isinstance(formula, Node) and formula.op == "circuit" and formula.parts is group.variables
        for formula, _ in structure.requirements
    )
    low, high = group.domain[0], group.domain[-1]
    for stop, variable in enumerate(group.variables, low):
        domain = variable.domain
        if domain is None or domain.covers(low, high):
            continue
        # A circuit has no loops anyway, and any further constraint would stop it being lifted.
        sides = (low, stop - 1), (stop + 1, high)
        if not in_circuit or not all(a > b or domain.covers(a, b) for a, b in sides):
            structure.requirements.append(Requirement(within(variable, domain), None))
