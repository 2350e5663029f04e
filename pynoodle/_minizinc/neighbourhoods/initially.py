"""Solves a neighbourhood's `initially` with Gecode."""

import itertools
import random
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from pynoodle._minizinc.flatzinc.command import run_minizinc
from pynoodle._minizinc.flatzinc.flat import IntSet, Variable
from pynoodle._minizinc.importer.arrays import UNBOUNDED, Group
from pynoodle._minizinc.importer.formulas import COMPARISONS, LISTS, Formula, Node, lists_of
from pynoodle._minizinc.neighbourhoods.operators import Neighbourhood
from pynoodle._minizinc.neighbourhoods.terms import needed

_GLOBALS = {
    "all_different": "all_different",
    "cardinality": "global_cardinality_low_up",
    **{name: name for name in ("circuit", "table", "regular", *LISTS)},
    "count_distinct": "nvalue_fn",
}
_SIGNS = {"\\=": "!=", "=<": "<="}
_SOLUTION = re.compile(r"^\[([-\d, ]*)\]$", re.MULTILINE)
_SECONDS_TO_STOP = 1


def initial_assignment(
    neighbourhood: Neighbourhood, kept: Sequence[str], seed: int, seconds: float
) -> dict[Variable, int] | None:
    """Of the decisions that moves, `initially` or kept types mention; None if time runs out."""
    declaration = neighbourhood.declaration
    place = declaration.initially[0][1]
    roots = [condition for condition, _ in declaration.initially] + declaration.terms.leftovers
    roots += [formula for name in kept for formula in neighbourhood.types.get(name, [])]
    printer = _Printer(
        {**neighbourhood.definitions, **declaration.terms.definitions}, neighbourhood.groups
    )
    text = printer.model(roots, declaration.moved, random.Random(seed))
    options = ["--solver", "gecode", "-r", str(seed % 2**31), "-t", str(int(1000 * seconds))]
    with tempfile.TemporaryDirectory(prefix="noodle-") as folder:
        Path(folder, "initially.mzn").write_text(text, encoding="utf-8")
        # Some Gecode libraries do not fit the compiler that comes with them, and Gecode
        # itself may be one of the solvers that the user added.
        for users_solvers, library in itertools.product((False, True), ([], ["-G", "std"])):
            try:
                done = run_minizinc(
                    *options,
                    *library,
                    "initially.mzn",
                    folder=folder,
                    seconds=seconds + _SECONDS_TO_STOP,
                    users_solvers=users_solvers,
                )
            except subprocess.TimeoutExpired:
                return None
            if not done.returncode:
                break
    if done.returncode:
        raise place.error(f"initially needs Gecode, which failed: {done.stderr.strip():.300}")
    if "=====UNSATISFIABLE=====" in done.stdout:
        beside = f" together with {', '.join(kept)}, which the moves keep" if kept else ""
        raise place.error(f"no assignment within the domains satisfies initially{beside}")
    if not (solution := _SOLUTION.search(done.stdout)):
        return None
    return dict(zip(printer.free, map(int, re.findall(r"-?\d+", solution[1])), strict=True))


class _Printer:
    """Formulas as a MiniZinc model, which prints the values of its `free` variables."""

    def __init__(self, definitions: Mapping[Variable, Formula], groups: Sequence[Group]) -> None:
        self._definitions = definitions
        self._searched = {variable: g.domain for g in groups for variable in g.variables}
        self._names: dict[Variable, str] = {}
        self._tables: dict[str, str] = {}
        self._included: dict[str, None] = {}
        self.free: list[Variable] = []

    def model(self, roots: Sequence[Formula], moved: set[Variable], seeds: random.Random) -> str:
        roots = [self._definitions.get(r, r) if isinstance(r, Variable) else r for r in roots]
        variables = needed([*roots, *sorted(moved, key=lambda v: v.name)], self._definitions)
        self._names = {variable: f"v{number}" for number, variable in enumerate(variables)}
        self.free = [variable for variable in variables if variable not in self._definitions]
        seeds.shuffle(self.free)
        lines = list(map(self._declaration, variables))
        lines += [f"constraint {self._condition(root)};" for root in roots]
        lines.append(f"array [int] of var int: free = {self._list(self.free)};")
        lines.append("solve :: int_search(free, dom_w_deg, indomain_random)")
        lines.append(f"  :: restart_luby({100 + len(self.free)}) satisfy;")
        lines.append('output [show(free), "\\n"];')
        lines += [f"array [int] of int: {name} = {cells};" for cells, name in self._tables.items()]
        return "\n".join([*(f'include "{name}.mzn";' for name in self._included), *lines]) + "\n"

    def _declaration(self, variable: Variable) -> str:
        name, definition = self._names[variable], self._definitions.get(variable)
        if definition is None:
            searched = self._searched.get(variable, range(-UNBOUNDED, UNBOUNDED + 1))
            domain = _set(variable.domain or IntSet.between(searched[0], searched[-1]))
            return f"var {'bool' if variable.is_bool else domain}: {name};"
        if variable.is_bool:
            return f"var bool: {name} = {self._condition(definition)};"
        return f"var int: {name} = {self._number(definition)};"

    def _list(self, items: Sequence[Formula]) -> str:
        return f"[{', '.join(map(self._number, items))}]"

    def _global(self, op: str, *arguments: object) -> str:
        self._included[_GLOBALS[op]] = None
        return f"{_GLOBALS[op].removesuffix('_fn')}({', '.join(map(str, arguments))})"

    def _condition(self, formula: Formula) -> str:
        return self._boolean(formula) or f"({self._number(formula)} != 0)"

    def _boolean(self, formula: Formula) -> str | None:
        """None for what is a number by nature."""
        if not isinstance(formula, Node):
            return (
                self._names[formula] if isinstance(formula, Variable) and formula.is_bool else None
            )
        op, parts, data = formula
        if op in COMPARISONS:
            return f"({self._number(parts[0])} {_SIGNS.get(op, op)} {self._number(parts[1])})"
        match op:
            case "not":
                return f"(not {self._condition(parts[0])})"
            case "forall" | "exists":
                return f"{op}([{', '.join(map(self._condition, parts))}])"
            case "within":
                return f"({self._number(parts[0])} in {_set(data)})"
            case "all_different" | "cardinality":
                return self._global(op, self._list(parts), *(data or ()))
            case "table":
                return self._global(op, self._list(parts), _matrix(data, len(parts)))
            case "regular":
                cells, symbols, first, last = data
                return self._global(
                    op,
                    self._list(parts),
                    len(cells) // symbols,
                    symbols,
                    _matrix(cells, symbols),
                    first,
                    _set(IntSet.of(last)),
                )
            case "disjunctive" | "cumulative" | "diffn":
                limit = [self._number(parts[-1])] if op == "cumulative" else []
                return self._global(op, *map(self._list, lists_of(formula)), *limit)
            case "circuit":
                shifted = ", ".join(f"{self._number(part)} + ({1 - data})" for part in parts)
                return self._global(op, f"[{shifted}]")
        return None

    def _number(self, formula: Formula) -> str:
        if boolean := self._boolean(formula):
            return f"bool2int({boolean})"
        if not isinstance(formula, Node):
            return self._names[formula] if isinstance(formula, Variable) else f"({formula})"
        op, parts, data = formula
        if op in ("min", "max"):
            return f"{op}({self._list(parts)})"
        if op == "count_distinct":
            return self._global(op, self._list(parts))
        if op == "element":
            return f"{self._list(parts[1:])}[{self._number(parts[0])}]"
        if op == "if":
            then, otherwise = map(self._number, parts[1:])
            return f"if {self._condition(parts[0])} then {then} else {otherwise} endif"
        items = list(map(self._number, parts))
        if op == "linear":
            terms = (f"({weight}) * {item}" for weight, item in zip(data[0], items, strict=True))
            return f"sum([{', '.join(terms)}, {data[1]}])"
        if op == "lookup":
            return (
                f"{self._tables.setdefault(str(list(data)), f't{len(self._tables)}')}[{items[0]}]"
            )
        return f"abs({items[0]})" if op == "abs" else f"({items[0]} {op} {items[1]})"


def _set(members: IntSet) -> str:
    runs = (f"({low})..({high})".replace("inf", "infinity") for low, high in members.runs)
    return f"({' union '.join(runs) or '{}'})"


def _matrix(cells: Sequence[int], width: int) -> str:
    return f"array2d(1..{len(cells) // width}, 1..{width}, {list(cells)})"
