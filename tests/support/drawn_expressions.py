"""Seeded MiniZinc expressions, each with its value in Python by the language's own rules."""

import operator
from itertools import product

from support.drawn_arguments import Drawn, drawn

_COMPARISONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}
_CONNECTIVES = {"/\\": operator.and_, "\\/": operator.or_, "->": operator.le, "xor": operator.ne}


class UndefinedError(Exception):
    """Makes the nearest condition false."""


def _quotient(a, b):
    if not b:
        raise UndefinedError
    return abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1)


def _item(row, index):
    if index not in row.at:
        raise UndefinedError
    return row.at[index]


def _combined(template, meaning, *given):
    parts = list(map(drawn, given))
    text = template.format(*(part.text for part in parts))
    return Drawn(f"({text})", lambda values: meaning(*(part.value(values) for part in parts)))


def _condition(template, meaning, *given):
    partial = _combined(template, meaning, *given)

    def holds(values):
        try:
            return bool(partial.value(values))
        except UndefinedError:
            return False

    return Drawn(partial.text, holds)


def _repeated_data(draw):
    value = draw.number(1, 3)
    return draw.random.sample([value, value, draw.number(1, 3)], 3)


def number(draw, depth):
    if not depth:
        return draw.int(-2, 3)

    def a():
        return number(draw, depth - 1)

    def plain():
        return draw.int(-2, 3)

    def divisor():
        return draw.fresh("divisor", "var -2..2", range(-2, 3))  # a literal 0 would be an error

    def index():
        return draw.fresh(
            "index", f"var {draw.first}..{draw.last + 1}", range(draw.first, draw.last + 2)
        )

    choices = [
        lambda: _combined("{} + {}", operator.add, a(), a()),
        lambda: _combined("{} - 2 * {}", lambda x, y: x - 2 * y, a(), a()),
        lambda: _combined("{} * {}", operator.mul, a(), a()),
        lambda: _combined("{} div {}", _quotient, a(), divisor()),
        lambda: _combined("{} mod {}", lambda x, y: x - y * _quotient(x, y), a(), divisor()),
        lambda: _combined("abs({})", abs, a()),
        lambda: _combined("max([{}, {}, 0])", lambda *x: max(*x, 0), a(), a()),
        lambda: _combined("min({}, {})", min, a(), a()),
        lambda: _combined("sum({})", sum, draw.ints(-2, 3)),
        lambda: _combined("{}[{}]", _item, draw.ints(-2, 3), index()),
        lambda: _combined("bool2int({})", int, condition(draw, depth - 1)),
        lambda: _combined(
            "if {} then {} else {} endif",
            lambda c, x, y: x if c else y,
            condition(draw, depth - 1),
            plain(),
            plain(),
        ),
        lambda: _combined("let {{ var int: t = {} }} in t * t", lambda x: x * x, a()),
        lambda: _combined(
            "sum(c in {})(let {{ var int: t = c + {} }} in abs(t))",
            lambda data, x: sum(abs(c + x) for c in data),
            _repeated_data(draw),
            a(),
        ),
        lambda: _combined(
            "sum([let {{ var int: t = {} }} in t | _ in 1..2])", lambda x: 2 * x, a()
        ),
    ]
    return draw.random.choice(choices)()


def condition(draw, depth):
    if depth and draw.random.random() < 0.5:
        sign, meaning = draw.random.choice(list(_CONNECTIVES.items()))
        return _combined(f"{{}} {sign} {{}}", meaning, *(condition(draw, depth - 1) for _ in "ab"))
    sign, meaning = draw.random.choice(list(_COMPARISONS.items()))
    return _condition(f"{{}} {sign} {{}}", meaning, number(draw, depth), number(draw, 0))


def with_free_variables(draw):
    """A constraint whose generator makes a variable for each of some equal values."""
    data, value = _repeated_data(draw), number(draw, 1)

    def is_subset_sum(data, total):
        return total in map(sum, product(*((0, each) for each in data)))

    choices = [
        ("sum(c in {})(let {{ var 0..1: u }} in c * u) = {}", is_subset_sum),
        ("sum([let {{ var 0..1: u }} in u | _ in {}]) = {}", lambda _, total: 0 <= total <= 3),
        ("all_different([let {{ var 0..3: u }} in u | c in {}] ++ [{}])", lambda *_: True),
        (
            "sum(c in {})(let {{ array [1..2] of var 0..1: u = [_, 0] }} in c * sum(u)) = {}",
            is_subset_sum,
        ),
    ]
    return _condition(*draw.random.choice(choices), data, value)
