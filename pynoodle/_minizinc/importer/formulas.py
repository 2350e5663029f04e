"""Expressions over flat variables, before it is known which are decisions and which are defined."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from pynoodle._minizinc.flatzinc.flat import IntSet, Variable

COMPARISONS = {"=": "\\=", "\\=": "=", "<": ">=", "=<": ">", ">": "=<", ">=": "<"}
"""Each with its opposite."""

CIRCUITS = ("circuit", "subcircuit")
LISTS = {"disjunctive": 2, "cumulative": 3, "diffn": 4}


class Node(NamedTuple):
    """An operation. Those not in the table are NoodleDL's, and take their parts in order.

    | op             | parts               | data                              |
    |----------------|---------------------|-----------------------------------|
    | linear         | the terms           | their weights, and a constant     |
    | lookup         | an index from 1     | a tuple of integers               |
    | element        | an index, the items |                                   |
    | within         | a value             | an IntSet                         |
    | cardinality    | the items           | lists of values, least and most   |
    | circuit        | the successors      | the first index                   |
    | subcircuit     | likewise            | likewise                          |
    | table          | the items           | the rows, end to end              |
    | regular        | the word            | transitions, symbols, first, last |

    `disjunctive`, `cumulative` and `diffn` take their arguments end to end.

    An index outside its items gives 0.
    """

    op: str
    parts: Sequence["Formula"]
    data: Any = None


Formula: TypeAlias = Node | Variable | int
Span: TypeAlias = tuple[float, float]
"""The least and the greatest value; either may be infinite."""

ANYTHING: Span = (-math.inf, math.inf)


def lists_of(formula: Node) -> list[Sequence[Formula]]:
    """The lists of a constraint in LISTS. The limit of a `cumulative` is left out."""
    count = LISTS[formula.op]
    size = len(formula.parts) // count
    return [formula.parts[at * size : (at + 1) * size] for at in range(count)]


def node(op: str, *parts: Formula) -> Node:
    return Node(op, parts)


def linear(weights: Iterable[int], terms: Iterable[Formula], constant: int = 0) -> Formula:
    kept_weights, kept_terms = [], []
    for weight, term in zip(weights, terms, strict=True):
        if isinstance(term, int):
            constant += weight * term
        elif weight:
            kept_weights.append(weight)
            kept_terms.append(term)
    if not kept_terms:
        return constant
    if kept_weights == [1] and not constant:
        return kept_terms[0]
    return Node("linear", kept_terms, (kept_weights, constant))


def total(terms: Sequence[Formula]) -> Formula:
    return linear([1] * len(terms), terms)


def summands(formula: Formula, factor: int) -> tuple[list[tuple[int, Formula]], int]:
    """The weighted terms and the constant of `factor` times a formula, which may be no sum."""
    if not isinstance(formula, Node) or formula.op != "linear":
        return [(factor, formula)], 0
    weights, constant = formula.data
    return [(factor * w, t) for w, t in zip(weights, formula.parts, strict=True)], factor * constant


def within(value: Formula, allowed: IntSet) -> Node:
    return Node("within", (value,), allowed)


def variables_in(formula: Formula) -> Iterator[Variable]:
    """Once for each mention."""
    if isinstance(formula, Variable):
        yield formula
    elif isinstance(formula, Node):
        for part in formula.parts:
            if isinstance(part, Variable):
                yield part
            elif isinstance(part, Node):
                yield from variables_in(part)


def declared_span(value: Variable | int) -> Span:
    if isinstance(value, int):
        return value, value
    return value.domain.hull if value.domain else ANYTHING


def span(formula: Formula, known: Callable[[Variable], Span]) -> Span:
    """Holds the value whenever the variables lie in their spans and every index is in range."""
    if isinstance(formula, int):
        return formula, formula
    if isinstance(formula, Variable):
        return known(formula)
    op, parts, data = formula
    if op in COMPARISONS or op in ("not", "forall", "exists", "within"):
        return 0, 1
    spans = [span(part, known) for part in parts]
    lows, highs = [low for low, _ in spans], [high for _, high in spans]
    match op:
        case "linear":
            ends = [sorted((w * a, w * b)) for w, (a, b) in zip(data[0], spans, strict=True)]
            return sum(end[0] for end in ends) + data[1], sum(end[1] for end in ends) + data[1]
        case "*":
            products = [a * b if a and b else 0 for a in spans[0] for b in spans[1]]
            return min(products), max(products)
        case "abs":
            return max(0, lows[0], -highs[0]), max(-lows[0], highs[0])
        case "min" | "max":
            pick = min if op == "min" else max
            return pick(lows), pick(highs)
        case "if" | "element":
            return min(lows[1:], default=0), max(highs[1:], default=0)
        case "lookup":
            cells = reachable(data, spans[0])
            return min(cells, default=0), max(cells, default=0)
        case "count_distinct":
            return min(1, len(parts)), len(parts)
        case "div" if lows[0] >= 0 and lows[1] > 0 and math.inf not in highs:
            return lows[0] // highs[1], highs[0] // lows[1]
        case "div" if lows[0] >= 0 and lows[1] >= 0:
            return 0, highs[0]
        case "mod" if lows[1] >= 0:
            return 0, max(0, highs[1] - 1)
    return ANYTHING


def reachable(cells: Sequence[int], index: Span) -> Sequence[int]:
    first, last = (int(min(max(end, 0), len(cells) + 1)) for end in index)
    return cells[max(first, 1) - 1 : last]
