"""The meaning of each FlatZinc built-in, and of each global that Noodle's library keeps."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple, TypeAlias

from pynoodle._minizinc.flatzinc.flat import Argument, IntSet, Variable
from pynoodle._minizinc.importer.formulas import (
    Formula,
    Node,
    declared_span,
    linear,
    node,
    total,
    within,
)

Term: TypeAlias = Variable | int
Terms: TypeAlias = Sequence[Term]
Numbers: TypeAlias = Sequence[int]

_MOST_EXPONENTS = 64


class Equation(NamedTuple):
    """The weighted terms sum to `constant`, so any term of weight ±1 may be defined by the rest.

    `result` is the one that the predicate is meant to compute.
    """

    weights: Numbers
    terms: Sequence[Formula]
    constant: int
    result: Term | None = None

    def solved_for(self, variable: Variable) -> Formula:
        """The variable must be one of the terms, once, with a weight of ±1."""
        pairs = list(zip(self.weights, self.terms, strict=True))
        sign = next(weight for weight, term in pairs if term is variable)
        weights = (0 if term is variable else -sign * weight for weight, term in pairs)
        return linear(weights, self.terms, sign * self.constant)


Fact: TypeAlias = Equation | Formula
"""A formula must hold."""
Facts: TypeAlias = Iterator[Fact]


def facts_of(predicate: str, arguments: Sequence[Argument]) -> list[Fact]:
    """Raises ValueError for what cannot be imported."""
    name, _, suffix = predicate.rpartition("_")
    if predicate in _CONDITIONS and len(arguments) == len(_kinds(_CONDITIONS[predicate])):
        condition = _applied(predicate, _CONDITIONS[predicate], arguments)
        return [condition] if predicate not in _EQUATIONS else [_EQUATIONS[predicate](*arguments)]
    if predicate in _RELATIONS:
        return list(_applied(predicate, _RELATIONS[predicate], arguments))
    if predicate in _CONDITIONS:
        name, suffix = predicate, "reif"
    if name not in _CONDITIONS or suffix not in ("reif", "imp"):
        raise ValueError(f"Noodle does not know the constraint {predicate}")
    if not arguments or not isinstance(arguments[-1], Variable | int):
        raise ValueError(f"the last argument of {predicate} must be a Boolean")
    condition, truth = _applied(predicate, _CONDITIONS[name], arguments[:-1]), arguments[-1]
    if suffix == "imp":
        return [node("exists", node("not", truth), condition)]
    if isinstance(truth, int):
        return [condition if truth else node("not", condition)]
    return [_is(truth, condition)]


@cache
def _kinds(meaning: Callable[..., object]) -> list[object]:
    parameters = inspect.signature(meaning).parameters.values()
    return [parameter.annotation for parameter in parameters]


def _fits(argument: Argument, kind: object) -> bool:
    if kind is Terms or kind is Numbers:
        allowed = {int} if kind is Numbers else {int, Variable}
        return isinstance(argument, list) and set(map(type, argument)) <= allowed
    return isinstance(argument, kind)  # type: ignore[arg-type]


def _applied(name: str, meaning: Callable[..., Argument], given: Sequence[Argument]) -> Argument:
    kinds = _kinds(meaning)
    if len(kinds) != len(given) or not all(map(_fits, given, kinds)):
        raise ValueError(f"the arguments of {name} are not of its types")
    return meaning(*given)


def _is(result: Term, value: Formula) -> Equation:
    return Equation((1, -1), (result, value), 0, result)


def _of_two(op: str, a: Term, b: Term) -> Formula:
    return node(op, a, b)


def compare_linear(op: str, weights: Numbers, terms: Sequence[Formula], bound: int) -> Formula:
    """With no negative weight on either side, so that `x < y` needs no sum and is one arc."""
    pairs = list(zip(weights, terms, strict=True))
    bound -= sum(weight * term for weight, term in pairs if isinstance(term, int))
    left = [(w, term) for w, term in pairs if w > 0 and not isinstance(term, int)]
    right = [(-w, term) for w, term in pairs if w < 0 and not isinstance(term, int)]
    if op == "=<" and bound == -1 and left and right:
        op, bound = "<", 0
    if not left:
        return node(">=" if op == "=<" else op, _weighted(right, 0), -bound)
    return node(op, _weighted(left, 0), _weighted(right, bound))


def _weighted(pairs: Sequence[tuple[int, Formula]], constant: int) -> Formula:
    return linear((weight for weight, _ in pairs), (term for _, term in pairs), constant)


def _linear(op: str, weights: Numbers, terms: Terms, bound: Term) -> Formula:
    if len(weights) != len(terms):
        raise ValueError("a linear constraint needs one weight for each term")
    return compare_linear(op, [*weights, -1], [*terms, bound], 0)


def _over(op: str, items: Terms) -> Formula:
    return Node(op, items)


def _clause(positive: Terms, negative: Terms) -> Formula:
    return Node("exists", [*positive, *(node("not", item) for item in negative)])


def _odd(items: Terms) -> Formula:
    return node("=", node("mod", total(items), 2), 1)


def _member(value: Term, allowed: IntSet) -> Formula:
    return within(value, allowed)


_ORDERS = {"eq": "=", "ne": "\\=", "le": "=<", "lt": "<", "ge": ">=", "gt": ">"}
_CONDITIONS: dict[str, Callable[..., Formula]] = {
    **{f"{t}_{n}": partial(_of_two, op) for t in ("int", "bool") for n, op in _ORDERS.items()},
    **{
        f"{kind}_lin_{name}": partial(_linear, _ORDERS[name])
        for kind in ("int", "bool")
        for name in ("eq", "ne", "le")
    },
    "bool_not": partial(_of_two, "\\="),
    "bool_xor": partial(_of_two, "\\="),
    "bool_and": partial(_of_two, "forall"),
    "bool_or": partial(_of_two, "exists"),
    "array_bool_and": partial(_over, "forall"),
    "array_bool_or": partial(_over, "exists"),
    "array_bool_xor": _odd,
    "bool_clause": _clause,
    "set_in": _member,
}
# Where one of these stands alone, it may define a variable.
_EQUATIONS: dict[str, Callable[..., Equation]] = {
    "int_eq": lambda a, b: Equation((1, -1), (a, b), 0),
    "bool_eq": lambda a, b: Equation((1, -1), (a, b), 0),
    "bool_not": lambda a, b: Equation((1, 1), (a, b), 1),
    "int_lin_eq": lambda weights, terms, sum_: Equation([*weights, -1], [*terms, sum_], 0),
    "bool_lin_eq": lambda weights, terms, sum_: Equation([*weights, -1], [*terms, sum_], 0, sum_),
}


def _same(value: Term, result: Term) -> Facts:
    yield _is(result, value)


def _plus(a: Term, b: Term, result: Term) -> Facts:
    yield Equation((1, 1, -1), (a, b, result), 0, result)


def _binary(op: str, a: Term, b: Term, result: Term) -> Facts:
    yield _is(result, node(op, a, b))


def _absolute(value: Term, result: Term) -> Facts:
    yield _is(result, node("abs", value))


def _extreme(op: str, result: Term, items: Terms) -> Facts:
    yield _is(result, Node(op, items)) if items else 0


def _division(op: str, a: Term, b: Term, result: Term) -> Facts:
    """MiniZinc rounds towards zero, and NoodleDL down."""
    if b == 0:
        yield 0
        return
    (low, _), (least, most) = declared_span(a), declared_span(b)
    if least <= 0 <= most:
        yield node("\\=", b, 0)
    if low >= 0 and least >= 0:
        yield _is(result, node(op, a, b))
        return
    size, negative = node(op, node("abs", a), node("abs", b)), node("<", a, 0)
    if op == "div":
        negative = node("\\=", negative, node("<", b, 0))
    yield _is(result, node("*", linear([-2], [negative], 1), size))


def _power(base: Term, exponent: Term, result: Term) -> Facts:
    least, most = declared_span(exponent)
    if most > _MOST_EXPONENTS:
        raise ValueError(f"an exponent may be {_MOST_EXPONENTS} at most; narrow its domain")
    value: Formula = 1
    for step in range(int(max(0, most))):
        value = node("*", value, node("if", node(">", exponent, step), base, 1))
    if least < 0:  # 1 div base ^ -exponent
        yield node("exists", node(">=", exponent, 0), node("\\=", base, 0))
        unit = node("if", node("=", node("mod", exponent, 2), 0), 1, base)
        inverse = node("if", node("=", node("abs", base), 1), unit, 0)
        value = node("if", node("<", exponent, 0), inverse, value)
    yield _is(result, value)


def _element(index: Term, items: Terms, result: Term) -> Facts:
    yield within(index, IntSet.between(1, len(items)))
    if isinstance(index, int):
        yield _is(result, items[index - 1] if 1 <= index <= len(items) else 0)
    elif any(isinstance(item, Variable) for item in items):
        yield _is(result, Node("element", [index, *items]))
    elif items:
        yield _is(result, Node("lookup", [index], tuple(items)))


def _all_different(items: Terms) -> Facts:
    yield Node("all_different", items)


def _circuit(items: Terms, first: int) -> Facts:
    yield Node("circuit", items, first) if items else 1


def _subcircuit(items: Terms, first: int, _: Terms) -> Facts:
    yield Node("subcircuit", items, first)


def _subcircuit_by_walk(items: Terms, first: int, walk: Terms) -> Facts:
    """A permutation in which the walk meets every node that is no loop."""
    loops = [_equal(item, at) for at, item in enumerate(items, first)]
    yield Node("all_different", items)
    yield node(">=", total([*loops, Node("count_distinct", walk)]), len(items))


def _load(weights: "Counter[Term]", value: Term) -> Formula:
    """The weight of the items that equal `value`."""
    possible = {
        item: weight
        for item, weight in weights.items()
        if not isinstance(value, int) or _may_be(item, value)
    }
    return linear(possible.values(), (_equal(item, value) for item in possible))


def _may_be(item: Term, value: int) -> bool:
    if isinstance(item, int):
        return item == value
    return item.domain is None or item.domain.covers(value, value)


def _equal(a: Term, b: Term) -> Formula:
    return int(a == b) if isinstance(a, int) and isinstance(b, int) else node("=", a, b)


def _weights(items: Terms, weights: Sequence[int]) -> "Counter[Term]":
    if len(items) != len(weights):
        raise ValueError("there must be one weight for each item")
    summed: Counter[Term] = Counter()
    for item, weight in zip(items, weights, strict=True):
        summed[item] += weight
    return summed


def _inverse(forth: Terms, first: int, back: Terms, back_first: int) -> Facts:
    """The library has kept each array's values among the other's indices."""
    yield Node("all_different", forth)
    indices = _weights(forth, range(first, first + len(forth)))
    yield from (_is(item, _load(indices, at)) for at, item in enumerate(back, back_first))


def _bin_loads(loads: Terms, first: int, bins: Terms, weights: Numbers) -> Facts:
    summed = _weights(bins, weights)
    yield from (_is(load, _load(summed, at)) for at, load in enumerate(loads, first))


def _bin_capacities(capacities: Numbers, first: int, bins: Terms, weights: Numbers) -> Facts:
    summed = _weights(bins, weights)
    yield from (node("=<", _load(summed, at), most) for at, most in enumerate(capacities, first))


def _count(items: Terms, value: Term, count: Term) -> Facts:
    yield _is(count, _load(Counter(items), value))


def _counts(items: Terms, values: Numbers, counts: Terms) -> Facts:
    if numbers := [count for count in counts if isinstance(count, int)]:
        fixed = [v for v, count in zip(values, counts, strict=True) if isinstance(count, int)]
        yield from _bounded_counts(items, fixed, numbers, numbers)
    copies = Counter(items)
    for value, count in zip(values, counts, strict=True):
        if isinstance(count, Variable):
            yield _is(count, _load(copies, value))


def _bounded_counts(items: Terms, values: Numbers, least: Numbers, most: Numbers) -> Facts:
    bounds: dict[int, tuple[int, int]] = {}
    for value, low, high in zip(values, least, most, strict=True):
        known_low, known_high = bounds.get(value, (low, high))
        bounds[value] = max(low, known_low), min(high, known_high)
    binding = {v: (low, high) for v, (low, high) in bounds.items() if low > 0 or high < len(items)}
    if binding:
        lows, highs = zip(*binding.values(), strict=True)
        yield Node("cardinality", items, (list(binding), list(lows), list(highs)))


def _distinct(count: Term, items: Terms) -> Facts:
    yield _is(count, Node("count_distinct", items))


def _table(items: Terms, cells: Numbers) -> Facts:
    if not items or len(cells) % len(items):
        raise ValueError("the rows of a table must be as long as its list of variables")
    yield Node("table", items, cells) if cells else 0


def _of_one_length(*lists: Terms) -> list[Term]:
    if len(set(map(len, lists))) > 1:
        raise ValueError("the arrays must be of one length")
    return [item for each in lists for item in each]


def _disjunctive(starts: Terms, durations: Terms, strict: int) -> Facts:
    """Unless `strict`, a task that takes no time may lie within another."""
    yield Node("disjunctive", _of_one_length(starts, durations))
    for (a, a_takes), (b, b_takes) in (
        combinations(zip(starts, durations, strict=True), 2)
        if strict and any(_may_be(takes, 0) for takes in durations)
        else ()
    ):
        if _may_be(a_takes, 0) or _may_be(b_takes, 0):
            orders = ((a, a_takes, b), (b, b_takes, a))
            yield Node("exists", [compare_linear("=<", (1, 1, -1), order, 0) for order in orders])


def _cumulative(starts: Terms, durations: Terms, needs: Terms, limit: Term) -> Facts:
    yield Node("cumulative", [*_of_one_length(starts, durations, needs), limit])


def _diffn(x: Terms, y: Terms, widths: Terms, heights: Terms) -> Facts:
    yield Node("diffn", _of_one_length(x, y, widths, heights))


def _regular(word: Terms, symbols: int, following: Numbers, first: int, accepting: IntSet) -> Facts:
    if symbols < 1 or len(following) % symbols or not 1 <= first <= len(following) // symbols:
        raise ValueError(
            "an automaton needs a transition for each state and symbol, and a first state"
        )
    states = [
        state for state in range(1, len(following) // symbols + 1) if accepting.covers(state, state)
    ]
    yield Node("regular", word, (following, symbols, first, states))


_RELATIONS: dict[str, Callable[..., Facts]] = {
    "bool2int": _same,
    "int_plus": _plus,
    "int_times": partial(_binary, "*"),
    "int_min": partial(_binary, "min"),
    "int_max": partial(_binary, "max"),
    "int_abs": _absolute,
    "int_div": partial(_division, "div"),
    "int_mod": partial(_division, "mod"),
    "int_pow": _power,
    "int_pow_fixed": _power,
    "array_int_minimum": partial(_extreme, "min"),
    "array_int_maximum": partial(_extreme, "max"),
    **{f"array_{var}{t}_element": _element for var in ("", "var_") for t in ("int", "bool")},
    "fzn_all_different_int": _all_different,
    "fzn_count_eq": _count,
    "fzn_global_cardinality": _counts,
    "fzn_global_cardinality_low_up": _bounded_counts,
    "fzn_nvalue": _distinct,
    "noodle_bin_packing_capa": _bin_capacities,
    "noodle_bin_packing_load": _bin_loads,
    "noodle_circuit": _circuit,
    "noodle_cumulative": _cumulative,
    "noodle_diffn": _diffn,
    "noodle_disjunctive": _disjunctive,
    "noodle_inverse": _inverse,
    "noodle_power": _power,
    "noodle_regular": _regular,
    "noodle_subcircuit": _subcircuit,
    "noodle_subcircuit_by_walk": _subcircuit_by_walk,
    "noodle_table": _table,
    "noodle_times": partial(_binary, "*"),
}
