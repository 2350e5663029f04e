"""The paper's measures of a neighbourhood, and formulas over them. See docs/synthesis.md."""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pynoodle._model.errors import InputError

Floats: TypeAlias = NDArray[np.float64]

MEASURES = ("phi_size", "phi_unique", "phi_nmss", "phi_sat", "phi_var", "phi_amount")
PRESETS = {
    "paper-2opt": "phi_code + 2 * (phi_nmss + phi_sat + phi_size * phi_unique * phi_var)",
    "paper-3opt": "phi_code + 2 * (phi_nmss + phi_sat + phi_size * phi_unique)",
    "paper-3swap": "phi_code + 2 * (phi_nmss + phi_sat + 0.6 * phi_size * phi_unique * phi_var"
    " + 0.1 * phi_size * phi_unique + 0.1 * phi_unique * phi_var + 0.1 * phi_size * phi_var"
    " + 0.05 * phi_size + 0.05 * phi_amount)",
}
MAX_FORMULA = 2000

_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_OF_ONE: dict[str, Any] = {"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "log": np.log}
_OF_MANY: dict[str, Any] = {"min": np.minimum, "max": np.maximum}


def measures(figures: Floats, variables: Floats) -> Floats:
    """From the fingerprinter's rows, by program and configuration, to MEASURES as the last axis."""
    count, distinct, changed, spread = np.moveaxis(figures[..., :4], -1, 0)
    least, most = np.split(figures[..., 4:], 2, axis=-1)
    if least.shape[-1] == 0:  # with no constraints, all are satisfied
        least = most = np.ones((*count.shape, 1))
    with np.errstate(all="ignore"):
        columns = (
            1 / (1 + np.exp(0.5 * (variables * (variables - 1) / 4 - distinct))),
            distinct / count,
            (least**2).mean(axis=-1) / (variables * changed),
            np.where(least == 1, 1, most / variables[:, None]).mean(axis=-1),
            1 / (1 + np.exp(40 * (0.06 - spread))),
            changed,
        )
    return np.where(count[..., None] > 0, np.stack(columns, axis=-1), 0)


class FitnessFormula:
    """A preset's name, or arithmetic over the measures. It is parsed, and never run as code."""

    def __init__(self, text: str) -> None:
        self.text = PRESETS.get(text.strip(), text)
        if len(self.text) > MAX_FORMULA:
            raise InputError(f"a fitness formula may have {MAX_FORMULA} characters")
        try:
            source = " ".join(self.text.lower().replace("^", "**").split())
            self._tree = ast.parse(source, mode="eval").body
            self(np.ones(1), np.ones((1, 1, len(MEASURES))))
        except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError):
            raise self._refusal("it is neither a preset nor a formula") from None

    def __call__(self, phi_code: Floats, phi: Floats) -> Floats:
        """For each program, the mean over the configurations. What is undefined counts as 0."""
        values = dict(zip(MEASURES, np.moveaxis(phi, -1, 0), strict=True))
        with np.errstate(all="ignore"):
            result = self._value(self._tree, {**values, "phi_code": phi_code[:, None]})
        each = np.broadcast_to(np.nan_to_num(result, posinf=0, neginf=0), phi.shape[:2])
        return np.asarray(each.mean(axis=1))

    def _value(self, node: ast.expr, values: Mapping[str, Floats]) -> Any:
        match node:
            case ast.Constant(int() | float() as number):
                return np.float64(number)
            case ast.Name(name) if name in values:
                return values[name]
            case ast.UnaryOp(op, operand) if type(op) in _OPERATIONS:
                return _OPERATIONS[type(op)](self._value(operand, values))
            case ast.BinOp(left, op, right) if type(op) in _OPERATIONS:
                return _OPERATIONS[type(op)](self._value(left, values), self._value(right, values))
            case ast.Call(ast.Name(name), [argument], []) if name in _OF_ONE:
                return _OF_ONE[name](self._value(argument, values))
            case ast.Call(ast.Name(name), [_, _, *_] as arguments, []) if name in _OF_MANY:
                return reduce(_OF_MANY[name], (self._value(item, values) for item in arguments))
        raise self._refusal(f"{ast.unparse(node)!r:.60} is not allowed")

    def _refusal(self, why: str) -> InputError:
        return InputError(
            f"fitness {self.text!r:.80}: {why}; expected one of {', '.join(PRESETS)}, or numbers,"
            f" + - * / ^, {', '.join([*_OF_ONE, *_OF_MANY])} and phi_code, {', '.join(MEASURES)}"
        )
