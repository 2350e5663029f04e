"""Narrower domains that the constraints imply, where a search would suffer from the wide ones."""

import math
from collections.abc import Iterator, Mapping, Sequence

from pynoodle._minizinc.flatzinc.flat import Constraint, IntSet, Variable
from pynoodle._minizinc.importer.formulas import (
    ANYTHING,
    Formula,
    Node,
    Span,
    declared_span,
    span,
    summands,
)
from pynoodle._minizinc.importer.predicates import Equation, Fact

_MOST_PASSES = 10
_Inequality = tuple[list[tuple[int, Formula]], int]
"""The weighted terms sum to the number at most."""


def drop_fixed_ends(constraint: Constraint) -> None:
    """Fixing `x[1] = 1` in a permutation of 1..n leaves a permutation of 2..n, which swaps keep."""
    items = next(iter(constraint.arguments), None)
    if constraint.predicate != "fzn_all_different_int" or not isinstance(items, list):
        return
    variables = [item for item in items if isinstance(item, Variable)]
    fixed = {item for item in items if isinstance(item, int)}
    domains = {variable.domain for variable in variables}
    if not fixed or len(fixed) + len(variables) < len(items) or len(domains) != 1:
        return
    if (domain := domains.pop()) is None or len(domain.runs) != 1:
        return
    low, high = domain.hull
    while low in fixed:
        low += 1
    while high in fixed:
        high -= 1
    if low > high or any(low < value < high for value in fixed):
        return
    for variable in variables:
        variable.domain = IntSet.between(low, high)
    constraint.arguments[0] = variables


def without_loops(fact: Fact, stops: Mapping[Variable, int]) -> Fact:
    """A circuit never takes the arc from a stop to itself, so that cost need widen no span.

    A lower bound that the user gave the costs is then implied, and the search can be lifted.
    """
    cost = fact.terms[-1] if isinstance(fact, Equation) and fact.terms else None
    if not (isinstance(fact, Equation) and isinstance(cost, Node) and cost.op == "lookup"):
        return fact
    successor, cells = cost.parts[0], list(cost.data)
    if not isinstance(successor, Variable) or not 1 <= stops.get(successor, 0) <= len(cells):
        return fact
    cells[stops[successor] - 1] = cells[stops[successor] - 2]
    return fact._replace(terms=(*fact.terms[:-1], cost._replace(data=tuple(cells))))


def implied_spans(facts: Sequence[Fact]) -> dict[Variable, Span]:
    """For variables declared with no bounds: those that linear constraints give them."""
    spans: dict[Variable, Span] = {}

    def known(variable: Variable) -> Span:
        return spans.get(variable) or declared_span(variable)

    inequalities = [
        (pairs, most)
        for fact in facts
        for pairs, most in _inequalities(fact)
        if any(_is_unbounded(term) for _, term in pairs)
    ]
    for _ in range(_MOST_PASSES):
        before = dict(spans)
        for pairs, most in inequalities:
            least = [weight * span(term, known)[weight < 0] for weight, term in pairs]
            endless = least.count(-math.inf)
            slack = most - sum(each for each in least if each != -math.inf)
            for (weight, term), own in zip(pairs, least, strict=True):
                if not isinstance(term, Variable) or term.domain or endless > (own == -math.inf):
                    continue
                end = (slack + (0 if endless else own)) // abs(weight)
                low, high = spans.get(term, ANYTHING)
                spans[term] = (low, min(high, end)) if weight > 0 else (max(low, -end), high)
        if spans == before:
            break
    return spans


def _is_unbounded(term: Formula) -> bool:
    return isinstance(term, Variable) and term.domain is None


def _inequalities(fact: Fact) -> Iterator[_Inequality]:
    if isinstance(fact, Equation):
        for sign in (1, -1):
            pairs = zip(fact.weights, fact.terms, strict=True)
            yield [(sign * weight, term) for weight, term in pairs if weight], sign * fact.constant
    elif isinstance(fact, Node) and fact.op in ("<", "=<", ">=", ">"):
        sign = 1 if "<" in fact.op else -1
        left, added = summands(fact.parts[0], sign)
        right, taken = summands(fact.parts[1], -sign)
        yield left + right, -("=" not in fact.op) - added - taken
