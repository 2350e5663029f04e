"""FlatZinc's constraints on floats, in two forms: linear rows, and functions."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from pynoodle._minizinc.flatzinc.flat import Argument, Constraint, Variable

_COMPARISON = re.compile(r"float_(lin_)?(eq|ne|le|lt)(_reif|_imp)?")


class Row(NamedTuple):
    """The weighted terms stand in `relation` to `bound`; or `truth` says whether they do."""

    relation: str
    weights: list[Any]
    terms: list[Variable]
    bound: Any
    suffix: str = ""
    truth: Argument = None


class Function(NamedTuple):
    """`name` is that of the one on integers, and `arguments` lays its arguments out."""

    name: str
    items: list[Any]
    result: Any
    arguments: Callable[[list[Argument], Argument], list[Argument]]


def form_of(constraint: Constraint) -> Row | Function | None:
    """None if it has no such form, or is malformed."""
    form = _form(constraint.predicate, list(constraint.arguments))
    if isinstance(form, Function) and not (form.items and _are_terms([*form.items, form.result])):
        return None
    return form


def _form(name: str, arguments: list[Argument]) -> Row | Function | None:
    if found := _COMPARISON.fullmatch(name):
        truth = arguments.pop() if found[3] and arguments else None
        parts = arguments if found[1] else [[1, -1], arguments, 0]
        row = _row(found[2], *parts) if len(parts) == 3 else None
        return row and row._replace(suffix=found[3] or "", truth=truth)
    match name, arguments:
        case "int2float", [_, _]:
            return _row("eq", [1, -1], arguments, 0)
        case "float_plus", [_, _, _]:
            return _row("eq", [1, 1, -1], arguments, 0)
        case "float_div", [a, float(divisor), result] if divisor:
            return _row("eq", [1, -divisor], [a, result], 0)
        case "float_pow", [a, 2, result]:
            return Function("int_times", [a, a], result, _in_a_row)
        case "float_times" | "float_min" | "float_max", [a, b, result]:
            return Function(name.replace("float", "int"), [a, b], result, _in_a_row)
        case "float_abs", [a, result]:
            return Function("int_abs", [a], result, _in_a_row)
        case "array_float_minimum" | "array_float_maximum", [result, list(items)]:
            return Function(name.replace("float", "int"), items, result, lambda xs, r: [r, xs])
        case "array_float_element" | "array_var_float_element", [index, list(items), result]:
            return Function(
                name.replace("float", "int"), items, result, lambda xs, r: [index, xs, r]
            )
    return None


def _in_a_row(items: list[Argument], result: Argument) -> list[Argument]:
    return [*items, result]


def _row(relation: str, weights: Argument, terms: Argument, bound: Argument) -> Row | None:
    if not (isinstance(weights, list) and isinstance(terms, list) and len(weights) == len(terms)):
        return None
    if not (_are_terms(terms) and all(map(_is_number, [*weights, bound]))):
        return None
    pairs = list(zip(weights, terms, strict=True))
    bound -= sum(weight * term for weight, term in pairs if not isinstance(term, Variable))
    pairs = [(weight, term) for weight, term in pairs if isinstance(term, Variable)]
    return (
        Row(relation, [w for w, _ in pairs], [t for _, t in pairs], bound)
        if _is_number(bound)
        else None
    )


def _is_number(item: Argument) -> bool:
    return isinstance(item, int | float) and math.isfinite(item)


def _are_terms(items: list[Argument]) -> bool:
    return all(isinstance(item, Variable) or _is_number(item) for item in items)
