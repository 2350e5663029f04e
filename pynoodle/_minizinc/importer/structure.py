"""Which flat variables are defined by others, and what must hold beside those definitions.

After Björdal, Monette, Flener and Pearson, "A constraint-based local search backend for MiniZinc".
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pynoodle._minizinc.flatzinc.flat import Constraint, FlatModel, IntSet, Variable
from pynoodle._minizinc.importer.formulas import (
    ANYTHING,
    Formula,
    Node,
    Span,
    declared_span,
    linear,
    node,
    reachable,
    span,
    summands,
    variables_in,
    within,
)
from pynoodle._minizinc.importer.narrowing import implied_spans
from pynoodle._minizinc.importer.predicates import Equation, Fact, compare_linear
from pynoodle._minizinc.importer.saturation import LARGEST, Saturation

_LARGE = 2**28


class Requirement(NamedTuple):
    """`origin` is None for a variable's domain."""

    formula: Formula
    origin: Constraint | None


@dataclass
class Structure:
    """`definitions` run from inputs to results. `spans` hold in every solution.

    `origins` gives the constraint that each definition was made from.
    """

    definitions: dict[Variable, Formula]
    requirements: list[Requirement]
    spans: dict[Variable, Span]
    origins: dict[Variable, Constraint]

    def span(self, formula: Formula) -> Span:
        return span(formula, lambda v: self.spans.get(v) or declared_span(v))


def structure_of(
    flat: FlatModel,
    facts: Sequence[tuple[Fact, Constraint]],
    decisions: Collection[Variable],
    read: Collection[Variable] = (),
) -> Structure:
    """No variable among `decisions` is given a definition. Declared moves look at those `read`."""
    equations = [(f, origin) for f, origin in facts if isinstance(f, Equation)]
    chosen: dict[Variable, int] = {}
    taken: set[int] = set()
    for candidates in (_marked, _results, _dependants):
        for number, (equation, origin) in enumerate(equations):
            wanted = () if number in taken else candidates(equation, origin, flat)
            for variable in wanted:
                free = variable not in chosen and variable not in decisions
                if free and _isolated(equation, variable):
                    chosen[variable] = number
                    taken.add(number)
                    break
    _reroute(flat, equations, chosen, decisions)
    definitions = {v: equations[number][0].solved_for(v) for v, number in chosen.items()}
    others = [Requirement(f, origin) for f, origin in facts if not isinstance(f, Equation)]
    if isinstance(goal := flat.objective, Variable) and goal not in {*chosen, *decisions}:
        others = _tighten_objective(flat, goal, definitions, equations, others)
    ordered = _acyclic(definitions, flat.variables)
    taken = {number for variable, number in chosen.items() if variable in ordered}
    others += [
        Requirement(
            compare_linear("=", equation.weights, equation.terms, equation.constant), origin
        )
        for number, (equation, origin) in enumerate(equations)
        if number not in taken
    ]
    origins = {variable: equations[number][1] for variable, number in chosen.items()}
    structure = Structure({}, [], {}, origins)
    if unbounded := [v for v in flat.variables if v.domain is None and v not in ordered]:
        implied = implied_spans([fact for fact, _ in facts])
        for variable in unbounded:
            _narrow(structure, variable, implied.get(variable, ANYTHING))
    anyhow: dict[Variable, Span] = {}
    for variable, definition in ordered.items():
        _define(structure, variable, definition, anyhow)
    structure.requirements += [r for r in others if not _is_implied(structure, r.formula)]
    if any(variable.domain and not variable.domain.runs for variable in flat.variables):
        structure.requirements.append(Requirement(0, None))  # even if nothing else mentions it
    if any(LARGEST < abs(end) < math.inf for reach in anyhow.values() for end in reach):
        shown = [item for output in flat.outputs for item in output.items]
        _saturate(structure, anyhow, [flat.objective, *shown], read)
    return structure


def _saturate(
    structure: Structure,
    anyhow: Mapping[Variable, Span],
    shown: Iterable[Formula],
    read: Iterable[Variable],
) -> None:
    """What is `shown` must be exact in solutions, and what is `read` in every configuration."""
    saturation = Saturation(lambda v: anyhow.get(v) or structure.span(v))
    for item in shown:
        saturation.capped(item, max(map(abs, structure.span(item))) + 1)
    for item in read:
        saturation.capped(item)
    structure.requirements = [
        Requirement(saturation.capped(formula), origin)
        for formula, origin in structure.requirements
    ]
    for variable, definition in reversed(structure.definitions.items()):
        need = saturation.needs.get(variable, 1)
        structure.definitions[variable] = saturation.capped(definition, need)


def _marked(_: Equation, origin: Constraint, __: FlatModel) -> Iterator[Variable]:
    if origin.defines:
        yield origin.defines


def _results(equation: Equation, _: Constraint, __: FlatModel) -> Iterator[Variable]:
    if isinstance(equation.result, Variable):
        yield equation.result


def _dependants(equation: Equation, _: Constraint, flat: FlatModel) -> Iterator[Variable]:
    """The objective, the compiler's own variables, and one that is wider than all the rest."""
    variables = [term for term in equation.terms if isinstance(term, Variable)]
    yield from (v for v in variables if v is flat.objective)
    yield from (v for v in variables if v.introduced and not v.is_bool)
    widths = sorted(map(_width, variables), reverse=True)
    if len(widths) == 2 or (len(widths) > 2 and widths[0] > widths[1]):
        yield from (v for v in reversed(variables) if _width(v) == widths[0])


def _reroute(
    flat: FlatModel,
    equations: Sequence[tuple[Equation, Constraint]],
    chosen: dict[Variable, int],
    decisions: Collection[Variable],
) -> None:
    """Of `a = x * y`, `b = z + 3` and `a = b`, the last can define b, and the second then z."""
    taken = set(chosen.values())
    for number, (equation, _) in enumerate(equations):
        for link in () if number in taken else equation.terms:
            if not (isinstance(link, Variable) and link in chosen and _isolated(equation, link)):
                continue
            other = equations[chosen[link]][0]
            open_ended = (
                term
                for term in other.terms
                if isinstance(term, Variable) and (term is flat.objective or term.domain is None)
                if term not in chosen and term not in decisions and _isolated(other, term)
            )
            if variable := next(open_ended, None):
                chosen[variable], chosen[link] = chosen[link], number
                break


def _width(variable: Variable) -> float:
    low, high = declared_span(variable)
    return high - low


def _isolated(equation: Equation, variable: Variable) -> bool:
    weights = [w for w, t in zip(equation.weights, equation.terms, strict=True) if t is variable]
    return weights in ([1], [-1])


def _tighten_objective(
    flat: FlatModel,
    goal: Variable,
    definitions: dict[Variable, Formula],
    equations: Sequence[tuple[Equation, Constraint]],
    requirements: list[Requirement],
) -> list[Requirement]:
    """A makespan that is only ever bounded from below is best at the greatest of those bounds."""
    sign = 1 if flat.goal == "minimize" else -1
    if any(goal in variables_in(term) for e, _ in equations for term in e.terms):
        return requirements
    bounds: list[Formula] = []
    rest = []
    for requirement in requirements:
        if goal not in variables_in(requirement.formula):
            rest.append(requirement)
        elif (bound := _bound_on(goal, sign, requirement.formula)) is not None:
            bounds.append(bound)
        else:
            return requirements
    if not bounds or (goal.domain and len(goal.domain.runs) != 1):
        return requirements
    best = [goal.domain.hull[sign < 0]] if goal.domain else []
    definitions[goal] = Node("max" if sign > 0 else "min", [*bounds, *best])
    return rest


def _bound_on(goal: Variable, sign: int, formula: Formula) -> Formula | None:
    """B, if the formula says that sign × goal is at least sign × B."""
    if not isinstance(formula, Node) or formula.op not in ("<", "=<", ">="):
        return None
    weights: defaultdict[Formula, int] = defaultdict(int)
    constant = -(formula.op == "<")
    for side, factor in zip(formula.parts, (1, -1) if formula.op == ">=" else (-1, 1), strict=True):
        pairs, added = summands(side, factor)
        constant += added
        for weight, term in pairs:
            if isinstance(term, Node):
                return None
            weights[term] += weight
    if weights.pop(goal, 0) != sign:
        return None
    return linear((-sign * weight for weight in weights.values()), weights, -sign * constant)


def _acyclic(
    definitions: dict[Variable, Formula], variables: Sequence[Variable]
) -> dict[Variable, Formula]:
    """Inputs first. A cycle loses the definition at which it was entered, the user's if it can."""
    ordered: dict[Variable, Formula] = {}
    opened: set[Variable] = set()
    freed: set[Variable] = set()
    for root in (*sorted(variables, key=lambda variable: variable.introduced), *definitions):
        if root not in definitions or root in ordered or root in freed:
            continue
        opened.add(root)
        stack = [(root, variables_in(definitions[root]))]
        while stack:
            variable, inputs = stack[-1]
            for each in inputs:
                if each in opened:
                    freed.add(each)
                elif each in definitions and each not in ordered and each not in freed:
                    opened.add(each)
                    stack.append((each, variables_in(definitions[each])))
                    break
            else:
                stack.pop()
                opened.remove(variable)
                if variable not in freed:
                    ordered[variable] = definitions[variable]
    return ordered


def _narrow(structure: Structure, variable: Variable, implied: Span) -> None:
    """The constraints that imply the span remain, so it need not be required."""
    low, high = implied
    if math.isinf(low) or math.isinf(high):
        structure.spans[variable] = implied
    else:
        variable.domain = IntSet.between(int(low), int(high))


def _define(
    structure: Structure, variable: Variable, definition: Formula, anyhow: dict[Variable, Span]
) -> None:
    """`anyhow` holds spans outside solutions too, where a chain of products may overflow."""
    reach = span(definition, lambda v: anyhow.get(v) or structure.span(v))
    least, most = declared_span(variable)
    size = max(map(abs, reach))
    if _LARGE < size < math.inf and size > 1000 * max(-least, most):
        raw = Variable("", variable.domain)
        structure.definitions[raw], anyhow[raw] = definition, reach
        if variable in structure.origins:
            structure.origins[raw] = structure.origins[variable]
        _bound(structure, raw, definition)
        definition, reach = node("max", int(least), node("min", int(most), raw)), (least, most)
    structure.definitions[variable], anyhow[variable] = definition, reach
    _bound(structure, variable, definition)


def _bound(structure: Structure, variable: Variable, definition: Formula) -> None:
    """Note the variable's span, and require whatever of its domain the definition may leave."""
    low, high = structure.span(definition)
    least, most = declared_span(variable)
    structure.spans[variable] = max(low, least), min(high, most)
    domain = variable.domain
    if domain is None or domain.covers(low, high):
        return
    if isinstance(definition, Node) and definition.op == "lookup":
        cells = reachable(definition.data, structure.span(definition.parts[0]))
        if set(IntSet.of(list(cells)).runs) <= set(domain.runs):
            return
    structure.requirements.append(Requirement(within(variable, _loosened(domain, low, high)), None))


def _loosened(domain: IntSet, low: float, high: float) -> IntSet:
    """With each end that cannot be passed anyway made infinite."""
    runs: list[tuple[float, float]] = list(domain.runs)
    if runs and runs[0][0] <= low:
        runs[0] = -math.inf, runs[0][1]
    if runs and high <= runs[-1][1]:
        runs[-1] = runs[-1][0], math.inf
    return IntSet(tuple(runs))  # type: ignore[arg-type]


def _is_implied(structure: Structure, formula: Formula) -> bool:
    if isinstance(formula, Node) and formula.op == "within":
        return bool(formula.data.covers(*structure.span(formula.parts[0])))
    return formula == 1
