"""Keeps long products within the engine's integers, where that changes no solution.

A product that is only compared with numbers under T need not be exact from T on: its sign, and that
it is at least T in size, decide the same. Multiplying keeps both of those facts, so its factors may
be capped. Caps are as high as is safe, so that the search still sees a product shrink.
"""

import math
from collections.abc import Callable, Iterable

from pynoodle._minizinc.flatzinc.flat import Variable
from pynoodle._minizinc.importer.formulas import COMPARISONS, Formula, Node, Span, node, span

LARGEST = 2**55
_ROOMY = 2**60  # for where the lower cap would be too low
_KEEP_SIZE_AND_SIGN = ("abs", "min", "max")


class Saturation:
    """`reach` spans each variable in any configuration. Give it results before their inputs.

    A formula's `need` is the size under which it must be exact.
    """

    def __init__(self, reach: Callable[[Variable], Span]) -> None:
        self._reach = reach
        self.needs: dict[Variable, float] = {}

    def capped(self, formula: Formula, need: float = math.inf) -> Formula:
        if isinstance(formula, int):
            return formula
        need = min(need, self._size(formula) + 1)
        if isinstance(formula, Variable):
            self.needs[formula] = max(need, self.needs.get(formula, 0))
            return formula
        op, parts, data = formula
        if op == "*":
            return self._product(parts[0], parts[1], need)
        if op == "linear":
            return self._sum(formula, need)
        needs = [math.inf] * len(parts)
        if op in COMPARISONS:
            sizes = list(map(self._size, parts))
            needs[sizes[1] > sizes[0]] = min(sizes) + 1
        elif op == "within":
            needs = [1 + _largest(end for run in data.runs for end in run if abs(end) != math.inf)]
        elif op in _KEEP_SIZE_AND_SIGN:
            needs = [need] * len(parts)
        elif op in ("if", "element"):
            needs[1:] = [need] * (len(parts) - 1)
        return formula._replace(parts=list(map(self.capped, parts, needs)))

    def _size(self, formula: Formula) -> float:
        return _largest(span(formula, self._reach))

    def _product(self, a: Formula, b: Formula, need: float) -> Formula:
        sizes = self._size(a), self._size(b)
        a, b = self.capped(a, need), self.capped(b, need)
        if need > _ROOMY // 2 or math.inf in sizes or sizes[0] * sizes[1] <= LARGEST:
            return node("*", a, b)
        if sizes[0] < sizes[1]:
            a, b = b, a
        least = int(min(sizes))
        for room in (LARGEST, _ROOMY):
            if (cap := room // least) >= max(need, math.isqrt(room)):
                return node("*", _clamped(a, cap, max(sizes)), b)
            if (cap := math.isqrt(room)) >= need:
                return node("*", _clamped(a, cap, max(sizes)), _clamped(b, cap, least))
        # Either factor may matter up to the need, but the smaller only up to its square root.
        cap, root = int(need), math.isqrt(int(need)) + 1
        a_is_larger = node(">=", node("abs", a), node("abs", b))
        if_so = node("*", _clamped(a, cap, max(sizes)), _clamped(b, root, least))
        if_not = node("*", _clamped(a, root, max(sizes)), _clamped(b, cap, least))
        return node("if", a_is_larger, if_so, if_not)

    def _sum(self, formula: Node, need: float) -> Formula:
        """Large terms must pull one way, or else their difference would matter."""
        weights, constant = formula.data
        spans = [span(part, self._reach) for part in formula.parts]
        sizes = [abs(weight) * _largest(each) for weight, each in zip(weights, spans, strict=True)]
        large = {at for at, size in enumerate(sizes) if size > LARGEST}
        ends = [weights[at] * end for at in large for end in spans[at]]
        need += abs(constant) + sum(size for size in sizes if size <= LARGEST)
        if len(large) > 1 and min(ends) < 0 < max(ends):
            need = math.inf
        parts = []
        for at, part in enumerate(formula.parts):
            parts.append(self.capped(part, need if at in large else math.inf))
            cap = LARGEST // abs(weights[at])
            if at in large and need <= cap and sizes[at] != math.inf:
                parts[at] = _clamped(parts[at], cap, sizes[at])
        return formula._replace(parts=parts)


def _largest(numbers: Iterable[float]) -> float:
    return max(map(abs, numbers), default=0)


def _clamped(formula: Formula, cap: int, size: float) -> Formula:
    return formula if size <= cap else node("max", -cap, node("min", cap, formula))
