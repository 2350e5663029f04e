"""Floats that integer variables determine, as integers: each is held times its own scale.

A model has such floats wherever it multiplies an integer variable by a float parameter.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from pynoodle._minizinc.flatzinc.flat import (
    Argument,
    Constraint,
    FlatModel,
    FloatRange,
    IntSet,
    Output,
    UnsupportedError,
    Variable,
)
from pynoodle._minizinc.flatzinc.float_forms import Function, Row, form_of

NO_FLOAT_VARIABLES = "Noodle has no float variables, only floats that integer variables determine"
_ROUNDED_DIGITS, _LARGEST_SCALE, _LARGEST = 7, 10**12, 2**61


class Float(NamedTuple):
    bounds: FloatRange | None
    line: int


def scale_floats(
    flat: FlatModel, floats: Mapping[Variable, Float], outputs: Collection[str]
) -> None:
    """Changes `flat` in place. `outputs` names those of its outputs that are floats."""
    _Scaling(flat, floats).apply(outputs)


@lru_cache(maxsize=4096)
def _fraction(number: float) -> Fraction | None:
    """The short decimal or simple fraction that floating point blurred, if there is one."""
    for near in (Fraction(f"{number:.10g}"), Fraction(number).limit_denominator(10_000)):
        if abs(near - Fraction(number)) <= abs(near) / 10**13:
            return near
    return None


class _Scaling:
    def __init__(self, flat: FlatModel, floats: Mapping[Variable, Float]) -> None:
        self._flat, self._floats = flat, floats
        self._scales: dict[Variable, int] = {}
        self._integers: dict[Variable, Argument] = {}  # that floats merely convert
        self._forms: dict[int, Row | Function] = {}
        self._written: list[Constraint] = []

    def apply(self, outputs: Collection[str]) -> None:
        flat = self._flat
        for number, constraint in enumerate(flat.constraints):
            if "float" in constraint.predicate:
                self._read(number, constraint)
        self._find_scales()
        for number, constraint in enumerate(flat.constraints):
            form = self._forms.get(number)
            if isinstance(form, Row):
                self._write_row(form, constraint)
            elif form:
                self._write_function(form, constraint)
            elif "float" not in constraint.predicate:
                self._written.append(constraint)
        for variable, (bounds, line) in self._floats.items():
            variable.domain = bounds and self._domain(bounds, self._scales[variable])
            if variable.domain and variable in self._integers:
                self._written.append(
                    Constraint("set_in", [self._held(variable), variable.domain], line=line)
                )
        flat.constraints = self._written
        flat.variables = [each for each in flat.variables if each not in self._integers]
        flat.outputs = [self._output(o) if o.name in outputs else o for o in flat.outputs]
        flat.objective, flat.objective_scale = self._item(flat.objective)
        flat.is_exact &= not flat.rounding

    def _read(self, number: int, constraint: Constraint) -> None:
        match constraint.predicate, constraint.arguments:
            case "int2float", [Variable() | int() as whole, Variable() as float_] if (
                float_ in self._floats and float_ not in self._scales and whole not in self._floats
            ):
                self._integers[float_], self._scales[float_] = whole, 1
                return
        if (form := form_of(constraint)) is None:
            cause = f"{NO_FLOAT_VARIABLES} exactly, which {constraint.predicate} does not"
            raise UnsupportedError(cause, self._flat.file, constraint.line, constraint.path)
        if isinstance(form, Row):
            is_loose = form.relation in ("le", "lt")
            exact = self._exact([*form.weights, *[form.bound] * (not is_loose)])
            bound = (_fraction(form.bound) or Fraction(form.bound)) if is_loose else exact.pop()
            self._forms[number] = form._replace(weights=exact, bound=bound)
        else:
            exact = self._exact([item for item in form.items if not isinstance(item, Variable)])[
                ::-1
            ]
            items = [item if isinstance(item, Variable) else exact.pop() for item in form.items]
            self._forms[number] = form._replace(items=items)

    def _exact(self, numbers: Sequence[float]) -> list[Fraction]:
        """Rounded together, if any has too many digits."""
        found = [each for each in map(_fraction, numbers) if each is not None]
        if (
            len(found) == len(numbers)
            and math.lcm(*(f.denominator for f in found)) <= _LARGEST_SCALE
        ):
            return found
        leading = math.floor(math.log10(statistics.median(abs(n) for n in numbers if n))) + 1
        scale = 10 ** min(15, max(2, _ROUNDED_DIGITS - leading))
        rounded = [Fraction(round(Fraction(number) * scale), scale) for number in numbers]
        old, new = max(zip(numbers, rounded, strict=True), key=lambda pair: abs(pair[0] - pair[1]))
        said = f"floats are rounded, so that {abs(old)!r} becomes {abs(float(new))!r}"
        self._flat.rounding = self._flat.rounding or said
        return rounded

    def _find_scales(self) -> None:
        readers = defaultdict(list)
        for form in self._forms.values():
            for variable in self._unknown(form):
                readers[variable].append(form)
        pending = list(self._forms.values())[::-1]
        while True:
            while pending:
                if (found := self._determined(pending.pop())) is not None:
                    self._scales[found[0]] = found[1]
                    pending += readers[found[0]]
            left = [each for each in self._floats if each not in self._scales]
            for variable in left:
                if scale := self._chosen_among(variable, readers[variable]):
                    self._scales[variable] = scale
                    self._flat.is_exact &= variable.introduced
                    pending += readers[variable]
            if not pending:
                break
        for variable in sorted(left, key=lambda each: each.name.startswith("X_INTRODUCED"))[:1]:
            named = (
                ""
                if variable.name.startswith("X_INTRODUCED")
                else f"; make {variable.name} an integer, in a finer unit"
            )
            line = self._floats[variable].line
            raise UnsupportedError(NO_FLOAT_VARIABLES + named, self._flat.file, line, variable.path)

    def _unknown(self, form: Row | Function) -> set[Variable]:
        terms = form.terms if isinstance(form, Row) else [*form.items, form.result]
        return {each for each in terms if each in self._floats and each not in self._scales}

    def _determined(
        self, form: Row | Function, is_a_case: bool = False
    ) -> tuple[Variable, int] | None:
        if len(unknown := self._unknown(form)) != 1:
            return None
        (variable,) = unknown
        if isinstance(form, Function):
            return (variable, self._natural_scale(form)) if variable not in form.items else None
        own = sum(w for w, term in zip(form.weights, form.terms, strict=True) if term is variable)
        if form.relation != "eq" or not own or (form.truth is not None and not is_a_case):
            return None
        pairs = zip(form.weights, form.terms, strict=True)
        steps = [w / self._scale(term) for w, term in pairs if term is not variable]
        return variable, math.lcm(*((each / own).denominator for each in (*steps, form.bound)))

    def _chosen_among(self, variable: Variable, forms: Sequence[Row | Function]) -> int:
        """The result of an if-then-else is one of its cases, which are reified equations."""
        cases = [
            f for f in forms if isinstance(f, Row) and f.relation == "eq" and f.truth is not None
        ]
        found = [each[1] for case in cases if (each := self._determined(case, is_a_case=True))]
        return math.lcm(*found) if len(found) == len(cases) > 1 else 0

    def _scale(self, item: Variable | Fraction) -> int:
        return self._scales.get(item, 1) if isinstance(item, Variable) else item.denominator

    def _natural_scale(self, form: Function) -> int:
        scales = [self._scale(item) for item in form.items]
        return math.prod(scales) if form.name == "int_times" else math.lcm(*scales)

    def _held(self, variable: Variable) -> Argument:
        return self._integers.get(variable, variable)

    def _write_row(self, row: Row, origin: Constraint) -> None:
        steps = [w / self._scale(term) for w, term in zip(row.weights, row.terms, strict=True)]
        is_loose = row.relation in ("le", "lt")
        scale = math.lcm(*(each.denominator for each in (*steps, *[row.bound] * (not is_loose))))
        bound = (
            math.ceil(row.bound * scale) - 1
            if row.relation == "lt"
            else math.floor(row.bound * scale)
        )
        name = "int_lin_" + ("le" if is_loose else row.relation) + row.suffix
        arguments = [[int(each * scale) for each in steps], list(map(self._held, row.terms)), bound]
        origin = replace(origin, scale=scale if row.truth is None else 1)
        self._write(origin, name, [*arguments, *([] if row.truth is None else [row.truth])])

    def _write_function(self, form: Function, origin: Constraint) -> None:
        result = form.result if isinstance(form.result, Variable) else self._exact([form.result])[0]
        natural = self._natural_scale(form)
        scale = math.lcm(natural, self._scale(result))
        scales = [scale] * len(form.items)
        if form.name == "int_times":
            scales = [self._scale(form.items[0]) * scale // natural, self._scale(form.items[1])]
        items = [self._at(item, own, origin) for item, own in zip(form.items, scales, strict=True)]
        self._write(origin, form.name, form.arguments(items, self._at(result, scale, origin)))

    def _at(self, item: Variable | Fraction, scale: int, origin: Constraint) -> Argument:
        if not isinstance(item, Variable):
            return int(item * scale)
        if (factor := scale // self._scale(item)) == 1:
            return self._held(item)
        finer = Variable(f"X_INTRODUCED_SCALED_{len(self._flat.variables)}_", None, introduced=True)
        self._flat.variables.append(finer)
        self._write(
            replace(origin, defines=finer),
            "int_lin_eq",
            [[factor, -1], [self._held(item), finer], 0],
        )
        return finer

    def _write(self, origin: Constraint, predicate: str, arguments: list[Argument]) -> None:
        defines = None if origin.defines in self._integers else origin.defines
        origin.scale = self._scales.get(defines, origin.scale) if defines else origin.scale
        self._written.append(
            replace(origin, predicate=predicate, arguments=arguments, defines=defines)
        )

    def _domain(self, bounds: FloatRange, scale: int) -> IntSet | None:
        """The compiler works bounds out in floating point, and from the numbers before rounding."""
        reach = max(abs(bounds.low), abs(bounds.high)) * scale
        if not reach < _LARGEST:
            return None
        slack = reach * (10.0 ** (1 - _ROUNDED_DIGITS) if self._flat.rounding else 1e-14)
        slack = slack if self._flat.rounding else min(slack, 0.25)
        return IntSet.between(
            math.ceil(bounds.low * scale - slack), math.floor(bounds.high * scale + slack)
        )

    def _item(self, item: Any) -> tuple[Argument, int]:
        if isinstance(item, Variable):
            return self._held(item), self._scale(item)
        exact = (_fraction(item) or Fraction(item)) if math.isfinite(item) else Fraction(0)
        return exact.numerator, exact.denominator

    def _output(self, output: Output) -> Output:
        pairs = list(map(self._item, output.items))
        return replace(output, items=[item for item, _ in pairs], scales=tuple(s for _, s in pairs))
