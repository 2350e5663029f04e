"""Seeded arguments for MiniZinc constraints, each as text and as a value under an assignment.

They repeat variables, mix in constants, have holes in their domains, and start at odd indices.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

ABSENT = 99  # how a solution lists an absent value
_MOST_ASSIGNMENTS = 260


class Drawn(NamedTuple):
    text: str
    value: Callable


class Row(list):
    """An array's values. `at` maps its own indices to them."""

    def __init__(self, values, first):
        super().__init__(values)
        self.first, self.at = first, dict(enumerate(self, first))


def drawn(given):
    """A constant, a list or a list of rows, from index 1, as an argument."""
    if isinstance(given, Drawn):
        return given
    if isinstance(given, list) and given and isinstance(given[0], list):
        return grid(given)
    return row(given) if isinstance(given, list) else Drawn(_text(given), lambda _: given)


def row(items, first=1, kind="int"):
    parts = list(map(drawn, items))
    text = f"array1d({first}..{first + len(parts) - 1}, [{', '.join(p.text for p in parts)}])"
    if not parts:
        text = f"no_{kind.replace(' ', '_')}"
    return Drawn(text, lambda values: Row((part.value(values) for part in parts), first))


def grid(rows, first_row=1, first_column=1):
    cells = [list(map(drawn, each)) for each in rows]
    sets = f"{first_row}..{first_row + len(rows) - 1}"
    sets += f", {first_column}..{first_column + len(rows[0]) - 1}"
    text = f"array2d({sets}, [{', '.join(cell.text for each in cells for cell in each)}])"
    return Drawn(text, lambda values: [[cell.value(values) for cell in each] for each in cells])


def _text(constant):
    if isinstance(constant, set | frozenset):
        return f"{{{', '.join(map(str, sorted(constant)))}}}"
    return "<>" if constant is None else str(constant).lower()


class Draw:
    """By default its arrays have `n` items, from the index `first`."""

    def __init__(self, random, shortest=0, prefix="v"):
        self.random, self.prefix = random, prefix
        self.n = max(shortest, random.choice([0, 1, 2, 2, 3, 3, 3, 3, 4]))
        self.first = random.choice([1, 1, 0, -2, 3])
        self.last = self.first + self.n - 1
        self.variables = {}  # each name's kind, declared type and values

    def number(self, low=-1, high=3):
        return self.random.randint(low, max(low, high))

    def numbers(self, low=-1, high=3, n=None, first=None):
        return self._row(lambda: self.number(low, high), n, first, "int")

    def members(self, low=0, high=3):
        return frozenset(v for v in range(low, high + 1) if self.random.random() < 0.55)

    def int(self, low=-1, high=3):
        values = self._some(low, high, self.random.choice([2, 3, 3, 4]))
        return self._variable("int", f"var {_text(set(values))}", values)

    def bool(self):
        return self._variable("bool", "var bool", [False, True])

    def opt(self, low=-1, high=2):
        values = self._some(low, high, 2)
        return self._variable("opt", f"var opt {_text(set(values))}", [None, *values])

    def opt_bool(self):
        return self._variable("opt bool", "var opt bool", [None, False, True])

    def set(self, low=0, high=3):
        members = self._some(low, high, 2) if low <= high else []
        sizes = range(len(members) + 1)
        subsets = [frozenset(c) for size in sizes for c in itertools.combinations(members, size)]
        return self._variable(f"set {low} {high}", f"var set of {_text(set(members))}", subsets)

    def ints(self, low=-1, high=3, n=None, first=None):
        return self._row(lambda: self.int(low, high), n, first, "var int")

    def bools(self, n=None, first=None):
        return self._row(self.bool, n, first, "var bool")

    def opts(self, low=-1, high=2, n=None, first=None):
        return self._row(lambda: self.opt(low, high), n, first, "var opt int")

    def opt_bools(self):
        return self._row(self.opt_bool, None, None, "var opt bool")

    def sets(self, low=0, high=3, n=None, first=None):
        return self._row(lambda: self.set(low, high), n, first, "var set of int")

    def natural(self, high=2):
        """Never a repeat of a variable that may be negative."""
        values = self._some(0, high, 2)
        return self._variable(f"natural {high}", f"var {_text(set(values))}", values)

    def naturals(self, high=2):
        return self._row(lambda: self.natural(high), None, None, "var int")

    def grid(self, make, rows, columns):
        cells = [[make() for _ in range(columns)] for _ in range(rows)]
        return grid(cells, self.first, self.random.choice([1, 0]))

    def assignments(self):
        every = itertools.product(*(values for _, _, values in self.variables.values()))
        return [dict(zip(self.variables, each, strict=True)) for each in every]

    def declarations(self):
        return [f"{declared}: {name};" for name, (_, declared, _) in self.variables.items()]

    def shown(self):
        """Integer expressions that tell assignments apart. `seen` gives their values."""
        listed = []
        for name, (kind, _, values) in self.variables.items():
            if kind.startswith("set"):
                listed += [f"bool2int({member} in {name})" for member in sorted(values[-1])]
            elif kind.startswith("opt"):
                listed.append(f"occurs({name}) * (deopt({name}) - {ABSENT}) + {ABSENT}")
            else:
                listed.append(name)
        return listed

    def seen(self, assignment):
        listed = []
        for name, (kind, _, values) in self.variables.items():
            value = assignment[name]
            if kind.startswith("set"):
                listed += [int(member in value) for member in sorted(values[-1])]
            else:
                listed.append(ABSENT if value is None else int(value))
        return tuple(listed)

    def fresh(self, kind, declared, values):
        name = f"{self.prefix}{len(self.variables)}"
        self.variables[name] = kind, declared, values
        return Drawn(name, lambda assignment: assignment[name])

    def _some(self, low, high, count):
        values = range(low, max(low, high) + 1)
        return sorted(self.random.sample(values, min(count, len(values))))

    def _row(self, make, n, first, kind):
        items = [make() for _ in range(self.n if n is None else n)]
        return row(items, self.first if first is None else first, kind)

    def _variable(self, kind, declared, values):
        alike = [name for name, (other, _, _) in self.variables.items() if other == kind]
        size = math.prod(len(each) for _, _, each in self.variables.values()) * len(values)
        luck = self.random.random()
        if not alike or (luck > 0.25 and size <= _MOST_ASSIGNMENTS):
            return self.fresh(kind, declared, values)
        if self.random.random() < 0.5:
            return drawn(self.random.choice(values))
        name = self.random.choice(alike)
        return Drawn(name, lambda assignment: assignment[name])
