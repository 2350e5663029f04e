"""One `moves(...)(...)` as the body of a NoodleQL clause."""

import itertools
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pynoodle._minizinc.flatzinc.flat import IntSet, Variable
from pynoodle._minizinc.importer.arrays import Group
from pynoodle._minizinc.importer.formulas import (
    Formula,
    Node,
    declared_span,
    linear,
    node,
    total,
    variables_in,
    within,
)
from pynoodle._minizinc.importer.lowering import Lowering
from pynoodle._minizinc.neighbourhoods.clause_expressions import CircuitError, Scope
from pynoodle._minizinc.neighbourhoods.declaration import Declaration, Moves, Place, Target
from pynoodle._minizinc.neighbourhoods.terms import needed, substituted
from pynoodle._model.model import Expression
from pynoodle._model.operator import Argument, Atom, Body

_LARGEST_INLINED = 40


@dataclass(frozen=True)
class Context:
    """`cells` gives each decision's array and its place there, from 0."""

    declaration: Declaration
    lowering: Lowering
    cells: Mapping[Variable, tuple[Group, int]]
    types: Mapping[str, Sequence[Formula]]


def bodies_of(moves: Moves, context: Context) -> list[Body]:
    """Each makes all the moves, but begins with another of their targets.

    The search steers only the first variable of a clause. With one clause, a swap `where i < j`
    could never bring a variable in conflict forward.
    """
    bodies: dict[object, Body] = {}
    for number, target in enumerate(moves.targets):
        mentioned = needed([target.position], context.declaration.terms.definitions)
        key = frozenset(mentioned & moves.generators.keys()), frozenset(target.items)
        if key not in bodies and (body := _Clause(moves, context).body(number)):
            bodies[key] = body
    return list(bodies.values()) or [_Clause(moves, context).body(None)]


class _Clause:
    """Each condition is tested as soon as its generators are bound."""

    def __init__(self, moves: Moves, context: Context) -> None:
        self._moves, self._context = moves, context
        self._atoms: list[Atom] = []
        self._taken: set[str] = set()
        self._names = {generator: self._name(name) for generator, name in moves.generators.items()}
        self._definitions: dict[Variable, Formula] = {}
        self._uses: Counter[Variable] = Counter()
        self._written: dict[Variable, Expression] = {}

    def body(self, first: int | None) -> Body:
        """Empty if it cannot begin with the target of that number."""
        moves = self._moves
        waiting = self._begin(moves.conditions, list(moves.formulas))
        targets = [
            t._replace(position=substituted(t.position, self._definitions)) for t in moves.targets
        ]
        bound: set[Variable] = set()
        variables: dict[int, str] = {}
        if first is not None and not (bound := self._steer(targets[first], variables, first)):
            return ()
        for generator in (None, *moves.generators):
            if generator and generator not in bound:
                self._generate(generator, waiting, bound)
                bound.add(generator)
            ready = [c for c in waiting if self._generators_in(c) <= bound]
            waiting = [c for c in waiting if not self._generators_in(c) <= bound]
            for condition in sorted(ready, key=lambda c: len(needed([c], self._definitions))):
                self._test("holds", condition, moves.place)
        self._change(targets, variables)
        self._ensure()
        return tuple(self._atoms)

    def _begin(self, conditions: Sequence[Formula], roots: Sequence[Formula]) -> list[Formula]:
        """Start on a new configuration, in which each condition may take the others for granted."""
        every = self._context.declaration.terms.definitions
        wanted, given = needed(roots, every), {c for c in conditions if isinstance(c, Variable)}
        self._definitions, self._written, meanings = {}, {}, {}
        for variable in (variable for variable in every if variable in wanted):
            meanings[variable] = substituted(every[variable], self._definitions)
            self._definitions[variable] = 1 if variable in given else meanings[variable]
        tests = [meanings.get(c, c) if isinstance(c, Variable) else c for c in conditions]
        used = [*tests, *(substituted(root, self._definitions) for root in roots)]
        used += [self._definitions.get(each, 0) for each in needed(used, self._definitions)]
        self._uses = Counter(variable for each in used for variable in variables_in(each))
        return tests

    def _name(self, wanted: str) -> str:
        stem = wanted[0].upper() + wanted[1:] if wanted[:1].isalpha() and wanted.isascii() else "G"
        names = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(2)))
        self._taken.add(name := next(name for name in names if name not in self._taken))
        return name

    def _generators_in(self, formula: Formula) -> set[Variable]:
        return needed([formula], self._definitions) & self._names.keys()

    def _meaning(self, formula: Formula) -> Formula:
        return self._definitions.get(formula, formula) if isinstance(formula, Variable) else formula

    def _steer(self, target: Target, variables: dict[int, str], number: int) -> set[Variable]:
        """Begin with the target, if it tells the values of its generators. Gives those."""
        if len(groups := self._groups(target)) > 1:
            return set()
        group, indices = groups[0], self._indices(target, groups[0])
        index = _affine(self._meaning(target.position))
        generators = [i for i in indices if isinstance(i, Variable) and i in self._names]
        if indices and len(set(generators)) == len(indices):
            variables[number] = self._name("X")
            self._add("variable", group.name, *map(self._names.get, generators), variables[number])
            for generator, axis in zip(generators, group.indices, strict=True):
                self._require_domain(generator, axis)
            return set(generators)
        if len(indices) != 1 or list(index[0].values()) != [1] or index[0].keys() - self._names:
            return set()
        generator = next(each for each in self._names if each in index[0])
        axis = group.indices[0]
        places = {item: at - index[1] for at, item in enumerate(target.items, 1)}
        if any(n > 1 for i, n in Counter(target.items).items() if isinstance(i, Variable)):
            return set()
        position = Variable("", None)
        self._names[position], variables[number] = self._name("At"), self._name("X")
        self._add("variable", group.name, self._names[position], variables[number])
        outside = int(declared_span(generator)[0]) - 1
        values = [places.get(variable, outside) for variable in group.variables]
        inverse = _picked(values, linear([1], [position], 1 - axis.start))
        self._calculate("is", self._expression(inverse), self._names[generator])
        self._require_domain(generator, range(min(values), max(values) + 1))
        return {generator}

    def _require_domain(self, generator: Variable, values: range) -> None:
        assert generator.domain
        if not generator.domain.covers(values[0], values[-1]):
            self._test("holds", within(generator, generator.domain), self._moves.place)

    def _generate(self, generator: Variable, waiting: list[Formula], bound: set[Variable]) -> None:
        """A generator that conditions tie to others is drawn from between those ties alone."""
        name, domain = self._names[generator], generator.domain
        assert domain
        low, high = domain.hull
        if tie := self._tie(generator, waiting, bound):
            base, least, most = tie
            if least < most:
                step = Variable("", None)
                self._names[step] = self._name("Step")
                self._add("between", "", least, most, self._names[step])
            value = substituted(total([base, step if least < most else least]), {})
            self._calculate("is", self._expression(value), name)
            self._require_domain(generator, range(low - 1, high + 1))
        elif len(domain.runs) == 1:
            self._add("between", "", low, high, name)
        else:
            members = [n for first, last in domain.runs for n in range(first, last + 1)]
            position = Variable("", None)
            self._names[position] = self._name("At")
            self._add("between", "", 1, len(members), self._names[position])
            self._calculate("is", self._expression(_picked(members, position)), name)

    def _tie(
        self, generator: Variable, conditions: Sequence[Formula], bound: set[Variable]
    ) -> tuple[Formula, int, int] | None:
        """A base, and the least and most that the generator exceeds it by, if those are near."""
        ends: dict[frozenset[tuple[Formula, int]], list[float]] = {}
        for condition in conditions:
            if not isinstance(condition, Node) or condition.op not in ("=", "<", "=<"):
                continue
            difference = substituted(linear([1, -1], condition.parts), self._definitions)
            weights, constant = _affine(difference)
            sign = weights.pop(generator, 0)
            if abs(sign) == 1 and all(self._generators_in(term) <= bound for term in weights):
                base = frozenset((term, -sign * weight) for term, weight in weights.items())
                low, high = ends.setdefault(base, [-float("inf"), float("inf")])
                end = -sign * (constant + (condition.op == "<"))
                low = max(low, end) if sign < 0 or condition.op == "=" else low
                high = min(high, end) if sign > 0 or condition.op == "=" else high
                ends[base] = [low, high]
        least, most = declared_span(generator)
        for base, (low, high) in sorted(ends.items(), key=lambda each: each[1][1] - each[1][0]):
            if 0 <= high - low < most - least:
                pairs = sorted(base, key=lambda pair: getattr(pair[0], "name", ""))
                return linear((w for _, w in pairs), (t for t, _ in pairs)), int(low), int(high)
        return None

    def _groups(self, target: Target) -> list[Group]:
        groups = (self._context.cells[i][0] for i in target.items if isinstance(i, Variable))
        return list({group.name: group for group in groups}.values())

    def _indices(self, target: Target, group: Group) -> list[Formula]:
        """In the group's array. An item that is not there gets indices outside it."""
        cells = [self._context.cells.get(item) for item in target.items]  # type: ignore[arg-type]
        places = [cell[1] if cell and cell[0] is group else None for cell in cells]
        strides = [len(group.variables)]
        for axis in group.indices:
            strides.append(strides[-1] // len(axis))
        axes = list(zip(group.indices, strides[1:], strict=True))
        if len(axes) > 1 and places == list(range(len(group.variables))):
            weights, constant = _affine(self._meaning(target.position))
            if list(strides[1:]) == sorted(weights.values(), reverse=True) and (
                constant == 1 - sum(axis.start * stride for axis, stride in axes)
            ):
                terms = sorted(weights, key=weights.__getitem__, reverse=True)
                spans = [declared_span(t) if t in self._names else (0, -1) for t in terms]
                if all(
                    a in x and b in x and a < b
                    for (a, b), x in zip(spans, group.indices, strict=True)
                ):
                    return terms
        columns = (
            [axis.start - 1 if p is None else axis[p // stride % len(axis)] for p in places]
            for axis, stride in axes
        )
        return [substituted(_picked(c, target.position), self._definitions) for c in columns]

    def _select(self, target: Target) -> str:
        name, branches = self._name("X"), []
        for group in self._groups(target):
            indices = [self._argument(index, "At") for index in self._indices(target, group)]
            branch = [Atom("variable", group.name, (*indices, name))]
            if not indices and target.items[1:]:  # a single variable has no index to stray
                own = [int(item is group.variables[0]) for item in target.items]
                branch.append(
                    Atom("=", "", (self._argument(_picked(own, target.position), "Is"), 1))
                )
            branches.append(tuple(branch))
        self._atoms += [Atom("or", "", (), tuple(branches))] if branches[1:] else branches[0]
        return name

    def _change(self, targets: Sequence[Target], variables: Mapping[int, str]) -> None:
        numbered, parts = iter(enumerate(targets)), []
        for change in self._moves.changes:
            arguments: list[Argument] = []
            values = [substituted(value, self._definitions) for value in change.values]
            for value in values:
                number, target = next(numbered)
                arguments.append(variables.get(number) or self._select(target))
                if (allowed := self._domain_test(target, value)) is not None:
                    self._test("holds", allowed, self._moves.place)
            if len(values) == 1:
                arguments.append(self._argument(values[0], "Value"))
            parts.append(Atom("set" if len(values) == 1 else "swap", "", tuple(arguments)))
        self._atoms.append(Atom("parallel", "", (), (tuple(parts),)) if parts[1:] else parts[0])

    def _domain_test(self, target: Target, value: Formula) -> Formula | None:
        """An array's domain is only the hull of its variables' own."""
        cells, everything = self._context.cells, IntSet.between(0, 0)
        domains, narrower = [], False
        for item in target.items:
            hull = cells[item][0].domain if isinstance(item, Variable) else range(1)
            own = item.domain if isinstance(item, Variable) else everything
            domains.append((own or IntSet.between(hull[0], hull[-1])).runs or everything.runs)
            narrower |= domains[-1] != ((hull[0], hull[-1]),)
        if not narrower:
            return None
        runs = []
        for number in range(max(map(len, domains))):
            ends = zip(*(each[min(number, len(each) - 1)] for each in domains), strict=True)
            low, high = (_picked(list(column), target.position) for column in ends)
            runs.append(node("forall", node("=<", low, value), node("=<", value, high)))
        return substituted(Node("exists", runs), self._definitions)

    def _ensure(self) -> None:
        conditions = [condition for condition, _ in self._moves.postconditions]
        tests = self._begin(conditions, conditions)
        for test, (_, place) in zip(tests, self._moves.postconditions, strict=True):
            same = (name for name, body in self._context.types.items() if list(body) == [test])
            if isinstance(test, Node) and (name := next(same, None)):
                self._add("ensuring_satisfied", name)
            else:
                self._test("ensuring", test, place)

    def _add(self, kind: str, target: str, *arguments: Argument | None) -> None:
        self._atoms.append(Atom(kind, target, arguments))  # type: ignore[arg-type]

    def _test(self, kind: str, condition: Formula, place: Place) -> None:
        try:
            self._calculate(kind, self._expression(condition))
        except CircuitError:
            cause = "circuit can stand only in initially, or in ensuring if the model has it too"
            raise place.error(cause) from None

    def _calculate(self, kind: str, expression: Expression, *result: str) -> None:
        arguments = list(result)

        def numbered(part: Expression) -> Expression:
            if not isinstance(part, list):
                return part
            if part[:1] != ["local"]:
                return list(map(numbered, part))
            if part[1] not in arguments:
                arguments.append(part[1])
            return ["local", arguments.index(part[1])]

        text = json.dumps(numbered(expression))
        self._add(kind, text, *arguments)

    def _argument(self, formula: Formula, stem: str) -> Argument:
        expression = self._expression(formula)
        if isinstance(expression, int):
            return expression
        if expression[0] != "local":
            self._calculate("is", expression, name := self._name(stem))
            return name
        return str(expression[1])

    def _expression(self, formula: Formula) -> Expression:
        """What is used twice, or is large, is first given a name."""
        wanted = needed([formula], self._definitions) - self._written.keys()
        for variable in (each for each in self._definitions if each in wanted):
            expression = self._lowered(self._definitions[variable])
            size = sum(1 for _ in itertools.islice(_leaves(expression), _LARGEST_INLINED + 1))
            if size > _LARGEST_INLINED or (self._uses[variable] > 1 and size > 2):
                self._calculate("is", expression, name := self._name("V"))
                expression = ["local", name]
            self._written[variable] = expression
        return self._lowered(formula)

    def _lowered(self, formula: Formula) -> Expression:
        scope = Scope(self._context.lowering, self._names, self._definitions, self._written)
        return scope.expression(formula)


def _picked(numbers: Sequence[int], index: Formula) -> Formula:
    """The number at an index from 1, with no table if they are alike or count up."""
    if isinstance(index, int):
        return numbers[index - 1]
    for step in (0, 1):
        if all(number == numbers[0] + step * at for at, number in enumerate(numbers)):
            return linear([step], [index], numbers[0] - step)
    return Node("lookup", [index], tuple(numbers))


def _affine(formula: Formula) -> tuple[dict[Formula, int], int]:
    """The weight of each variable, and the constant; no weights if it is no sum of variables."""
    if isinstance(formula, Variable):
        return {formula: 1}, 0
    if isinstance(formula, int) or formula.op != "linear":
        return {}, 0
    weights: Counter[Formula] = Counter()
    for weight, part in zip(formula.data[0], formula.parts, strict=True):
        if isinstance(part, Node):
            return {}, 0
        weights[part] += weight
    return dict(weights), formula.data[1]


def _leaves(expression: Expression) -> Iterator[object]:
    if isinstance(expression, list):
        for part in expression:
            yield from _leaves(part)
    else:
        yield expression
