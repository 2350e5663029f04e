"""Takes a declared neighbourhood out of a flat model, and reads it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pynoodle._minizinc.flatzinc.flat import Argument, Call, Constraint, FlatModel, Variable
from pynoodle._minizinc.importer.formulas import Formula, Node
from pynoodle._minizinc.importer.predicates import Equation, Fact, facts_of
from pynoodle._minizinc.neighbourhoods.terms import Terms, needed, substituted, terms_of
from pynoodle._model.errors import InputError

_COPIES = ("noodle_copies", "noodle_truths")
_MARKERS = ("noodle_mark", "noodle_global")
_PARTS = ("noodle_moves", "noodle_initially")


class Place(NamedTuple):
    file: str
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)


class Target(NamedTuple):
    """The item at `position`, from 1. A number among the items is a variable that was fixed."""

    position: Formula
    items: Sequence[Variable | int]


class Change(NamedTuple):
    """A swap has two targets. `values` is what each of them is given."""

    targets: list[Target]
    values: list[Formula]


@dataclass
class Moves:
    """One `moves(...)(...)`. The conditions are split into their conjuncts."""

    name: str
    place: Place
    generators: dict[Variable, str]
    conditions: list[Formula] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    postconditions: list[tuple[Formula, Place]] = field(default_factory=list)

    @property
    def targets(self) -> list[Target]:
        return [target for change in self.changes for target in change.targets]

    @property
    def moved(self) -> set[Variable]:
        return {i for target in self.targets for i in target.items if isinstance(i, Variable)}

    @property
    def formulas(self) -> Iterator[Formula]:
        yield from self.conditions
        yield from (target.position for target in self.targets)
        yield from (v for change in self.changes if len(change.values) == 1 for v in change.values)
        yield from (condition for condition, _ in self.postconditions)


@dataclass
class Declaration:
    """`names` holds the user's name for each list of numbers or variables that has one."""

    terms: Terms
    names: dict[tuple[Formula, ...], str]
    moves: list[Moves] = field(default_factory=list)
    initially: list[tuple[Formula, Place]] = field(default_factory=list)

    @property
    def moved(self) -> set[Variable]:
        return {variable for moves in self.moves for variable in moves.moved}

    def mentioned(self) -> set[Variable]:
        """By the moves and by `initially`, near or far."""
        roots = [formula for moves in self.moves for formula in moves.formulas]
        roots += [condition for condition, _ in self.initially]
        return needed([*roots, *self.terms.leftovers], self.terms.definitions) | self.moved


def separated(flat: FlatModel) -> tuple[FlatModel, Declaration | None]:
    """The model alone, and the neighbourhood that its solve item uses, if any."""
    markers = (*_COPIES, *_MARKERS, "noodle_named")
    parts = list(_parts(flat.annotations))
    if not parts and not any(c.predicate in markers for c in flat.constraints):
        return flat, None
    try:
        return _separated(flat, parts)
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"cannot read the neighbourhood: {error}", flat.file) from None


def _separated(flat: FlatModel, parts: Sequence[Call]) -> tuple[FlatModel, Declaration | None]:
    originals: dict[Variable, Formula] = {}
    names: dict[tuple[Formula, ...], str] = {}
    rest, fixed = [], set[int]()
    for constraint in flat.constraints:
        if constraint.predicate in (*_COPIES, "noodle_named"):
            name, items, *copies = constraint.arguments
            names.setdefault(tuple(items), name)
            fixed.update(copy for each in copies for copy in each if isinstance(copy, int))
            pairs = (pair for each in copies for pair in zip(each, items, strict=True))
            originals |= {copy: item for copy, item in pairs if isinstance(copy, Variable)}
        else:
            rest.append(constraint)
    marks = [constraint for constraint in rest if constraint.predicate == "noodle_mark"]
    seeds = [*originals, *_variables([part.arguments for part in parts])]
    seeds += _variables([c.arguments for c in rest if c.predicate in _MARKERS])
    own = _connected(seeds, rest)
    _check_apart(flat, own, marks, parts)
    inside: list[Constraint] = []
    outside: list[Constraint] = []
    for constraint in rest:
        is_own = constraint.predicate in _MARKERS
        is_own = is_own or next(_variables(constraint.arguments), None) in own
        (inside if is_own else outside).append(constraint)
    variables = [variable for variable in flat.variables if variable not in own]
    model = replace(flat, variables=variables, constraints=outside, annotations=[])
    if not parts:
        return model, None
    known = {*originals, *_variables([mark.arguments[-1] for mark in marks])}
    known.update(_variables([p.arguments[4] for p in parts if p.name == "noodle_moves"]))
    unknown = [variable for variable in flat.variables if variable in own and variable not in known]
    facts = [fact for constraint in inside for fact in _facts(constraint)]
    declaration = Declaration(terms_of(facts, unknown, originals), names)
    reader = _Reader(declaration, own, marks, fixed)
    for part in parts:
        (reader.moves if part.name == "noodle_moves" else reader.initially)(*part.arguments)
    return model, declaration


def _parts(annotations: Argument, used: bool = False) -> Iterator[Call]:
    if isinstance(annotations, list):
        for each in annotations:
            yield from _parts(each, used)
    elif isinstance(annotations, Call) and annotations.name not in _PARTS:
        yield from _parts(annotations.arguments, used or annotations.name == "use_neighborhood")
    elif isinstance(annotations, Call):
        if not used:
            cause = "a neighbourhood must stand in use_neighborhood(...) on the solve item"
            raise InputError(cause, *annotations.arguments[:2])
        yield annotations


def _variables(argument: Argument) -> Iterator[Variable]:
    if isinstance(argument, Variable):
        yield argument
    elif isinstance(argument, list):
        for each in argument:
            if isinstance(each, Variable):
                yield each
            elif isinstance(each, list):
                yield from _variables(each)


def _connected(seeds: Sequence[Variable], constraints: Sequence[Constraint]) -> set[Variable]:
    scopes: defaultdict[Variable, list[list[Variable]]] = defaultdict(list)
    for constraint in constraints:
        scope = list(_variables(constraint.arguments))
        for variable in scope:
            scopes[variable].append(scope)
    found, pending = set(seeds), list(seeds)
    while pending:
        for scope in scopes[pending.pop()]:
            pending += (variable for variable in scope if variable not in found)
            found.update(scope)
            scope.clear()
    return found


def _check_apart(
    flat: FlatModel, own: set[Variable], marks: Sequence[Constraint], parts: Sequence[Call]
) -> None:
    """A neighbourhood meets the model only through copies."""
    for kind, file, line, _, truth in (mark.arguments for mark in marks):
        if isinstance(truth, int):
            raise InputError(
                f"{kind} can stand only in the second brackets of moves(...)(...)", file, line
            )
    copied = [c.arguments[1] for c in flat.constraints if c.predicate in _COPIES]
    shown = [output.items for output in flat.outputs]
    if not own.isdisjoint(_variables([flat.objective, copied, shown])):
        cause = (
            "the neighbourhood reaches a variable in a way that Noodle cannot follow; "
            "use a variable of the model, or an argument of the neighbourhood's function"
        )
        places = [*(part.arguments[:2] for part in parts), *(mark.arguments[1:3] for mark in marks)]
        raise InputError(cause, *next(iter(places), [flat.file]))


def _facts(constraint: Constraint) -> list[Fact]:
    if constraint.predicate == "noodle_mark":
        return []
    if constraint.predicate != "noodle_global":
        return facts_of(constraint.predicate, constraint.arguments)
    name, items, numbers, truth = constraint.arguments
    if name == "cardinality":
        size = len(numbers) // 3
        lists = [numbers[at * size : (at + 1) * size] for at in range(3)]
        whole = facts_of("fzn_global_cardinality_low_up", [items, *lists])
        meaning: Formula = Node("forall", whole) if whole else 1  # type: ignore[arg-type]
    else:
        meaning = Node(name, items, next(iter(numbers), None))
    return [Equation((1, -1), (truth, meaning), 0, truth)]


class _Reader:
    def __init__(
        self,
        declaration: Declaration,
        own: set[Variable],
        marks: Sequence[Constraint],
        fixed: set[int],
    ) -> None:
        """`fixed` holds the values of the variables that the compiler fixed."""
        self._fixed = fixed
        self._declaration, self._terms, self._own = declaration, declaration.terms, own
        self._marks = {mark.arguments[-1]: mark.arguments[:-1] for mark in marks}

    def initially(self, file: str, line: int, condition: Formula) -> None:
        self._check_no_marks([condition])
        place = Place(file, line)
        self._declaration.initially += [(c, place) for c in self._terms.conjuncts(condition)]

    def moves(
        self,
        file: str,
        line: int,
        name: str,
        names: str,
        generators: list[Variable | int],
        conditions: list[Formula],
        move: Formula,
    ) -> None:
        pairs = zip(generators, names.split(","), strict=False)
        moves = Moves(name, Place(file, line), {g: n for g, n in pairs if isinstance(g, Variable)})
        moves.conditions += self._terms.conjuncts(Node("forall", conditions))
        for part in self._terms.conjuncts(move):
            if isinstance(part, Variable) and part in self._marks:
                self._mark(moves, *self._marks[part])
            else:  # that an index is in range, for one
                moves.conditions.append(part)
        self._check_no_marks(list(moves.formulas))
        if 0 in moves.conditions or move == 1:
            return
        if not moves.changes:
            raise moves.place.error("these moves change nothing; expected x := value or x :=: y")
        if self._terms.loose & needed(moves.formulas, self._terms.definitions):
            raise moves.place.error(
                "these moves use a predicate or function that has variables of its own, "
                "which only a search could fill in; state the condition without it"
            )
        if all(any(isinstance(item, Variable) for item in t.items) for t in moves.targets):
            self._declaration.moves.append(moves)

    def _mark(self, moves: Moves, kind: str, file: str, line: int, given: list[Formula]) -> None:
        place, values = Place(file, line), [substituted(g, self._terms.definitions) for g in given]
        if kind == "ensuring":
            moves.postconditions += [(part, place) for part in self._terms.conjuncts(values[0])]
        elif kind == ":=":
            moves.changes.append(Change([self._target(given[0], kind, place)], values[1:]))
        else:
            moves.changes.append(
                Change([self._target(g, kind, place) for g in given], values[::-1])
            )

    def _target(self, formula: Formula, kind: str, place: Place) -> Target:
        """A variable that the model's constraints fix is no error, but cannot move."""
        meaning = self._terms.meaning(formula)
        target = Target(1, [meaning])  # type: ignore[list-item]
        if isinstance(meaning, Node) and meaning.op == "element":
            target = Target(meaning.parts[0], meaning.parts[1:])  # type: ignore[arg-type]
        side = "the left side" if kind == ":=" else "each side"
        if isinstance(formula, int) or (isinstance(meaning, Node) and meaning.op == "lookup"):
            if not self._fixed.issuperset(meaning.data if isinstance(meaning, Node) else [formula]):
                raise place.error(f"{side} of {kind} must be a variable, but this one is fixed")
            return Target(1, [])
        if any(isinstance(item, Node) or item in self._own for item in target.items):
            raise place.error(f"{side} of {kind} must be a variable of the model, such as x[i]")
        return target

    def _check_no_marks(self, formulas: Sequence[Formula]) -> None:
        if strays := needed(formulas, self._terms.definitions) & self._marks.keys():
            kind, file, line, _ = min((self._marks[v] for v in strays), key=lambda mark: mark[:3])
            cause = (
                f"{kind} must be joined to the rest of a move by /\\ alone, under no condition "
                "that varies; put conditions after where, and join other moves by union"
            )
            raise InputError(cause, file, line)
