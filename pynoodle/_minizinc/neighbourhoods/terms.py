"""The variables that flattening a neighbourhood brings, each as a formula of those before it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, KeysView, Mapping, Sequence
from dataclasses import dataclass, field

from pynoodle._minizinc.flatzinc.flat import Variable
from pynoodle._minizinc.importer.formulas import Formula, Node, linear, node, summands, variables_in
from pynoodle._minizinc.importer.predicates import Equation, Fact, compare_linear

_LONGEST_MERGED = 4
# Gecode does far better with these as constraints than reified, even on loose variables.
_IMPOSED_WHOLE = ("forall", "all_different", "cardinality", "circuit")


@dataclass
class Terms:
    """`definitions` run from inputs to results.

    Nothing works out a `loose` variable; `leftovers` are what must hold of those.
    """

    definitions: dict[Variable, Formula] = field(default_factory=dict)
    loose: set[Variable] = field(default_factory=set)
    leftovers: list[Formula] = field(default_factory=list)

    def meaning(self, formula: Formula) -> Formula:
        while isinstance(formula, Variable) and formula in self.definitions:
            formula = self.definitions[formula]
        return formula

    def conjuncts(self, formula: Formula) -> Iterator[Formula]:
        pending, seen = [formula], set()
        while pending:
            part = substituted(pending.pop(), self.definitions)
            if isinstance(part, Variable):
                if part in seen:
                    continue
                seen.add(part)
            meaning = self.meaning(part)
            if isinstance(meaning, Node) and meaning.op == "forall":
                pending += reversed(meaning.parts)
            elif part != 1:
                yield part


def needed(roots: Iterable[Formula], definitions: Mapping[Variable, Formula]) -> KeysView[Variable]:
    """All the variables that the roots come to mention, in an order that is always the same."""
    found: dict[Variable, None] = {}
    pending = [variable for root in roots for variable in variables_in(root)]
    while pending:
        if (variable := pending.pop()) not in found:
            found[variable] = None
            pending += variables_in(definitions.get(variable, 0))
    return found.keys()


def substituted(formula: Formula, definitions: Mapping[Variable, Formula]) -> Formula:
    """Without aliases, choices that are settled, and short sums within sums."""
    while isinstance(formula, Variable) and isinstance(definitions.get(formula), Variable | int):
        formula = definitions[formula]
    if not isinstance(formula, Node):
        return formula
    parts = [substituted(part, definitions) for part in formula.parts]
    if formula.op == "if" and isinstance(parts[0], int):
        return parts[1 if parts[0] else 2]
    if formula.op != "linear":
        return formula._replace(parts=parts)
    pairs: list[tuple[int, Formula]] = []
    constant = formula.data[1]
    for weight, part in zip(formula.data[0], parts, strict=True):
        inner = definitions.get(part) if isinstance(part, Variable) else part
        if isinstance(inner, Node) and inner.op == "linear" and len(inner.parts) <= _LONGEST_MERGED:
            pairs += zip((weight * each for each in inner.data[0]), inner.parts, strict=True)
            constant += weight * inner.data[1]
        else:
            pairs.append((weight, part))
    return linear((weight for weight, _ in pairs), (part for _, part in pairs), constant)


def terms_of(
    facts: Sequence[Fact], unknown: Sequence[Variable], given: Mapping[Variable, Formula]
) -> Terms:
    """`unknown` is in the order of declaration. Facts that define nothing are true by design."""
    return _Solver(facts, unknown, given).terms(unknown)


def _variables(fact: Fact) -> Iterator[Variable]:
    for term in fact.terms if isinstance(fact, Equation) else [fact]:
        yield from variables_in(term)


def _solved(equation: Equation, variable: Variable) -> Formula | None:
    pairs = zip(equation.weights, equation.terms, strict=True)
    sign = next((weight for weight, term in pairs if term is variable), 0)
    if abs(sign) != 1 or Counter(_variables(equation))[variable] > 1:
        return None
    return equation.solved_for(variable)


def _as_equation(equality: Node) -> Equation:
    left, added = summands(equality.parts[0], 1)
    right, taken = summands(equality.parts[1], -1)
    weights, terms = zip(*left, *right, strict=True)
    return Equation(weights, terms, -added - taken)


class _Solver:
    def __init__(
        self,
        facts: Sequence[Fact],
        unknown: Collection[Variable],
        given: Mapping[Variable, Formula],
    ) -> None:
        self._facts, self._unknown = facts, set(unknown)
        self._definitions = dict(given)
        self._open = [self._unknown.intersection(_variables(fact)) for fact in facts]
        self._mentions: defaultdict[Variable, list[int]] = defaultdict(list)
        for number, variables in enumerate(self._open):
            for variable in variables:
                self._mentions[variable].append(number)

    def terms(self, order: Sequence[Variable]) -> Terms:
        self._propagate(list(reversed(range(len(self._facts)))))
        for variable in order:
            if variable in self._unknown and len(cases := list(self._cases(variable))) > 1:
                value = cases.pop()[1]
                for guard, guarded in reversed(cases):
                    value = _choice(guard, guarded, value)
                self._propagate(self._define(variable, value))
        terms = Terms(self._definitions, set(self._unknown))
        for fact in (fact for fact, left in zip(self._facts, self._open, strict=True) if left):
            match fact:
                case Equation(_, (Variable() as truth, Node(op) as meaning)) if (
                    op in _IMPOSED_WHOLE and truth not in terms.definitions
                ):
                    terms.definitions[truth] = meaning
                case Equation(weights, parts, constant):
                    terms.leftovers.append(compare_linear("=", weights, parts, constant))
                case _:
                    terms.leftovers.append(fact)
        return terms

    def _define(self, variable: Variable, value: Formula) -> list[int]:
        """Gives the facts that mention it."""
        self._definitions[variable] = substituted(value, self._definitions)
        self._unknown.remove(variable)
        for number in self._mentions[variable]:
            self._open[number].remove(variable)
        return self._mentions[variable][::-1]

    def _propagate(self, pending: list[int]) -> None:
        while pending:
            number = pending.pop()
            if isinstance(fact := self._facts[number], Equation) and len(self._open[number]) == 1:
                (variable,) = self._open[number]
                if (value := _solved(fact, variable)) is not None:
                    pending += self._define(variable, value)

    def _cases(self, variable: Variable) -> Iterator[tuple[list[Formula], Formula]]:
        """The library writes a choice, or a safe index, as clauses `guard -> variable = value`."""
        values: list[tuple[Variable, bool, Formula]] = []
        if variable.is_bool:
            values += [(variable, True, 1), (variable, False, 0)]
        for number in self._mentions[variable]:
            match self._facts[number]:
                case Equation(_, (_, Node("=") as equality), _, Variable() as truth):
                    value = _solved(_as_equation(equality), variable)
                    if value is not None and self._open[number] == {variable, truth}:
                        values += [(each, True, value) for each in self._implying(truth)]
        for truth, positive, value in values:
            literal = truth if positive else node("not", truth)
            for number in self._mentions[truth]:
                match self._facts[number]:
                    case Node("exists", parts) if literal in parts and self._open[number] == {
                        truth
                    }:
                        yield [_opposite(part) for part in parts if part != literal], value

    def _implying(self, truth: Variable) -> Iterator[Variable]:
        """It, and the conjunctions that it is part of: a grid's indices are made safe together."""
        yield truth
        for number in self._mentions[truth]:
            match self._facts[number]:
                case Equation(_, (Variable() as whole, Node("forall", parts))) if truth in parts:
                    yield whole


def _opposite(literal: Formula) -> Formula:
    if isinstance(literal, Node) and literal.op == "not":
        return literal.parts[0]
    return node("not", literal)


def _choice(guard: Sequence[Formula], value: Formula, otherwise: Formula) -> Formula:
    match guard:
        case [Node("not", [condition])]:
            return node("if", condition, otherwise, value)
        case [condition]:
            return node("if", condition, value, otherwise)
    return node("if", Node("forall", guard), value, otherwise)
