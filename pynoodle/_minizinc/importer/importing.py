"""A flat model as a `Model`: the same kind that NoodleDL gives, but for one instance alone."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pynoodle._minizinc.flatzinc.flat import Constraint, FlatModel, Variable
from pynoodle._minizinc.importer.arrays import Group, groups_of
from pynoodle._minizinc.importer.branching import branching_of
from pynoodle._minizinc.importer.formulas import CIRCUITS, Formula, Node, variables_in
from pynoodle._minizinc.importer.lowering import Lowering, uses_of
from pynoodle._minizinc.importer.naming import Names, Places, Types
from pynoodle._minizinc.importer.narrowing import drop_fixed_ends, without_loops
from pynoodle._minizinc.importer.predicates import Fact, facts_of
from pynoodle._minizinc.importer.structure import Structure, structure_of
from pynoodle._minizinc.importer.text import outline
from pynoodle._minizinc.neighbourhoods.declaration import separated
from pynoodle._minizinc.neighbourhoods.operators import Neighbourhood, neighbourhood_of
from pynoodle._model.data import Data
from pynoodle._model.deadline import check_deadline
from pynoodle._model.errors import InputError
from pynoodle._model.model import (
    Array,
    ConstraintType,
    Domain,
    Expression,
    Model,
    Objective,
    Scales,
    places_name,
)

_STAGE = "importing the FlatZinc"


@dataclass(frozen=True)
class Imported:
    """`cells` gives each variable that solutions show as a number or an element of an array.

    `keepable` names the types that set and swap can move within. No objective betters `bound`.
    `bodies` holds the formulas of each type.
    """

    flat: FlatModel
    model: Model
    data: Data
    groups: list[Group]
    cells: dict[Variable, Expression]
    keepable: list[str]
    bound: int | None
    neighbourhood: Neighbourhood | None
    structure: Structure
    bodies: dict[str, list[Formula]]
    branching: list[tuple[list[Expression], str, str]]

    @property
    def exact(self) -> bool:
        """Whether the search covers every solution, as it does if each decision has bounds."""
        bounded = (v.domain is not None for group in self.groups for v in group.variables)
        return self.flat.is_exact and all(bounded)


def import_flat(flat: FlatModel, places: Places, file: str) -> Imported:
    """`file` is the name that errors give when the compiler's paths give none."""
    flat, declaration = separated(flat)
    for constraint in flat.constraints:
        drop_fixed_ends(constraint)
    _decompose_partial_subcircuits(flat)
    facts = [(fact, c) for c in flat.constraints for fact in _facts(c, flat, places)]
    circuits = (f for f, _ in facts if isinstance(f, Node) and f.op == "circuit")
    stops = {
        item: stop
        for circuit in circuits
        for stop, item in enumerate(circuit.parts, circuit.data)
        if isinstance(item, Variable)
    }
    facts = [(without_loops(fact, stops), origin) for fact, origin in facts]
    shown = [item for output in flat.outputs for item in output.items]
    mentioned = declaration.mentioned() if declaration else set()
    read = [variable for variable in flat.variables if variable in mentioned]
    moved = declaration.moved if declaration else ()
    check_deadline(_STAGE)
    optional = (f.parts for f, _ in facts if isinstance(f, Node) and f.op == "subcircuit")
    successors = (item for each in optional for item in each if isinstance(item, Variable))
    structure = structure_of(flat, facts, {*stops, *successors, *moved}, read)
    check_deadline(_STAGE)

    def roots() -> Iterator[Formula]:
        yield from (requirement.formula for requirement in structure.requirements)
        yield from (flat.objective, *shown, *shown, *read, *read)  # twice, so that each is stored

    names = Names()
    used = uses_of(roots(), structure.definitions)
    groups = groups_of(flat, structure, used, names, far=declaration is not None)
    lowering = Lowering(_decision_cells(groups), names)
    lowering.titles = declaration.names if declaration else {}
    branching = list(branching_of(flat.annotations))
    uses = uses_of(roots(), structure.definitions)
    uses.update(v for each, _, _ in branching for v in each if v in uses)  # so that each is stored
    lowering.define(structure.definitions, uses)
    check_deadline(_STAGE)
    types = Types(places)
    bodies: dict[str, list[Formula]] = {}
    scales: dict[str, list[int]] = {}
    for formula, origin in structure.requirements:
        bodies.setdefault(name := types.of(origin), []).append(formula)
        scales.setdefault(name, []).append(origin.scale if origin else 1)
    neighbourhood = None
    if declaration:
        definitions = structure.definitions
        neighbourhood = neighbourhood_of(declaration, groups, lowering, definitions, bodies)
    constraints = tuple(
        ConstraintType(
            name, ["all", list(map(lowering.constraint, bodies.get(name, [])))], (), line
        )
        for name, line in types.lines.items()
    )
    objective = None
    if flat.goal != "satisfy":
        expression = lowering.expression(flat.objective)
        objective = Objective("minimise" if flat.goal == "minimize" else "maximise", expression, 0)
    for group in groups:
        if group.declared:
            numbers: dict[Variable | int, int] = {v: i for i, v in enumerate(group.variables, 1)}
            at = [numbers.get(item, 0) for item in group.declared.items]
            lowering.add_parameter(places_name(group.name), group.declared.indices, at)
    check_deadline(_STAGE)
    derived = tuple(lowering.arrays())
    tables = tuple(lowering.parameters)
    model = Model(
        file,
        "",
        tuple(lowering.domains.values()),
        tables,
        derived,
        constraints,
        objective,
        Scales(
            objective=flat.objective_scale,
            violations={n: s for n, s in scales.items() if max(s) > 1},
        ),
    )
    homes = {variable: group.name for group in groups for variable in group.variables}
    keepable = [
        name
        for name, each in bodies.items()
        if all(_is_keepable(formula, structure, homes) for formula in each)
    ]
    cells = {item: lowering.cells[item] for item in shown if isinstance(item, Variable)}
    best = structure.span(flat.objective)[flat.goal == "maximize"]
    bound = int(best) if objective and abs(best) < 2**61 else None
    model = _with_decisions(model, groups)
    return Imported(
        flat,
        model,
        lowering.data,
        groups,
        cells,
        keepable,
        bound,
        neighbourhood,
        structure,
        bodies,
        [
            ([lowering.cells[v] for v in each if v in lowering.cells], first, second)
            for each, first, second in branching
        ],
    )


def _decompose_partial_subcircuits(flat: FlatModel) -> None:
    """Stand-ins for anything but a whole array of the user's would take that array's place."""
    taken = {c.defines for c in flat.constraints}
    taken.update(v for c in flat.constraints if c.predicate == "noodle_circuit" for v in _listed(c))
    arrays = [each.items for each in flat.outputs if len(each.indices) == 1]
    for constraint in flat.constraints:
        if constraint.predicate == "noodle_subcircuit":
            items = _listed(constraint)
            if not taken.isdisjoint(items) or constraint.arguments[0] not in arrays:
                constraint.predicate += "_by_walk"
            taken.update(items)


def _listed(constraint: Constraint) -> list[Variable]:
    first = constraint.arguments[0] if constraint.arguments else None
    return [v for v in first if isinstance(v, Variable)] if isinstance(first, list) else []


def aligned(instances: Sequence[Imported]) -> list[Imported]:
    """With the same decision arrays in the same order, as operators that serve them all expect."""
    every = {group.name: group for instance in instances for group in instance.groups}
    result = []
    for instance in instances:
        own = {group.name: group for group in instance.groups}
        groups = [own.get(name) or _unused(group) for name, group in every.items()]
        model = _with_decisions(instance.model, groups)
        result.append(replace(instance, model=model, groups=groups))
    return result


def _unused(group: Group) -> Group:
    """An empty array, or for a single variable one that cannot change."""
    return Group(group.name, (range(0),) * len(group.indices), range(1), [], True)


def place_of(constraint: Constraint, flat: FlatModel, places: Places) -> tuple[str, int | None]:
    """With no line for what a declaration or the objective brings, unless it has a path."""
    if not places.files:
        return flat.file, constraint.line
    place = places.source_line(constraint.path) or places.item_line(constraint.item)
    return place or (flat.file, None)


def _facts(constraint: Constraint, flat: FlatModel, places: Places) -> list[Fact]:
    try:
        return facts_of(constraint.predicate, constraint.arguments)
    except ValueError as error:
        raise InputError(str(error), *place_of(constraint, flat, places)) from None


def _decision_cells(groups: Sequence[Group]) -> dict[Variable, Expression]:
    return {
        variable: ["variable", group.name, list(index)]
        for group in groups
        for variable, index in zip(group.variables, itertools.product(*group.indices), strict=True)
    }


def _with_decisions(model: Model, groups: Sequence[Group]) -> Model:
    """Their domains come first, so that those have the same numbers in every instance."""
    domains, arrays = [], []
    for group in groups:
        ends = ["_index"] if len(group.indices) == 1 else [f"_index_{i}" for i in range(1, 99)]
        names = [group.name + end for end in (*ends[: len(group.indices)], "_value")]
        for name, members in zip(names, (*group.indices, group.domain), strict=True):
            domains.append(Domain(name, members.start, members.stop - 1, 0))
        arrays.append(Array(group.name, tuple(names[:-1]), names[-1], (), None, 0))
    replaced = {name for array in model.decisions for name in (*array.indices, array.domain)}
    model = replace(
        model,
        domains=(*domains, *(domain for domain in model.domains if domain.name not in replaced)),
        arrays=(*arrays, *model.arrays[len(model.decisions) :]),
        constraints=tuple(
            replace(c, arrays=tuple(group.name for group in groups)) for c in model.constraints
        ),
    )
    return replace(model, source=outline(model))


def _is_keepable(formula: Formula, structure: Structure, homes: Mapping[Variable, str]) -> bool:
    """Swaps stay in one array, and can rearrange a sum's terms only, so those must be 0 or 1."""
    arrays = {homes[variable] for variable in variables_in(formula) if variable in homes}
    if not isinstance(formula, Node) or len(arrays) > 1:
        return False
    if formula.op == "=" and isinstance(sum_ := formula.parts[0], Node) and sum_.op == "linear":
        return all(structure.span(term) == (0, 1) for term in sum_.parts)
    return formula.op in ("all_different", "cardinality", *CIRCUITS)
