"""An operator while the grammar writes it: its atoms so far, and the names that they bind."""

import itertools
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pynoodle._model.model import Expression
from pynoodle._model.operator import Argument, Atom, Body, all_atoms
from pynoodle._synthesis.moves.choices import Choices
from pynoodle._synthesis.moves.shapes import Kind, Shapes, Table

# The names that each sort of thing gets, in turn.
_LETTERS = {"cell": "XYZU", "index": "IJKLMN", "value": "VW", "element": "ABCDEFGH"}
_PURE = (
    "value",
    "is",
    "+",
    "-",
    "between",
    "constant",
    "cell",
    "list_of",
    "first",
    "last",
    "position",
)


class Bound(NamedTuple):
    name: str
    kind: Kind | None
    sort: str


class Sketch:
    """`scope` holds what later atoms may refer to, by the role that it was bound in."""

    def __init__(self, shapes: Shapes, choices: Choices) -> None:
        self.shapes, self._choices = shapes, choices
        self.atoms: list[Atom] = []
        self.scope: dict[str, Bound] = {}
        self.part = 1
        self.title = ""
        self._count = itertools.count()

    def pick(self, label: str, odds: Mapping[str, float]) -> str:
        return self._choices.pick(f"{self.part}.{label}", odds)

    def pick_number(self, label: str, numbers: Iterable[int]) -> int:
        return int(self.pick(label, dict.fromkeys(map(str, numbers), 1)))

    def pick_among(self, label: str, groups: Iterable[tuple[Sequence[str], float]]) -> str:
        """Each group's options share its odds."""
        return self.pick(label, {o: odds / len(group) for group, odds in groups for o in group})

    def name(self, sort: str) -> str:
        return f"{sort} {next(self._count)}"

    def offer(self, role: str, name: str, kind: Kind | None) -> str:
        self.scope[f"{self.part}.{role}"] = Bound(name, kind, name.partition(" ")[0])
        return name

    def alike(self, kind: Kind) -> list[str]:
        """The roles whose names count the same things."""
        return [role for role, bound in self.scope.items() if bound.kind and bound.kind.fits(kind)]

    def tables_on(self, *kinds: Kind) -> dict[str, Table]:
        return {
            table.name: table
            for table in self.shapes.tables
            if len(table.axes) == len(kinds) and all(map(Kind.fits, table.axes, kinds))
        }

    def add(self, kind: str, target: str, *arguments: Argument) -> None:
        self.atoms.append(Atom(kind, target, arguments))

    def number(self, sort: str, low: int, high: int) -> str:
        self.add("between", "", low, high, name := self.name(sort))
        return name

    def body(self) -> Body:
        """Without what nothing uses, and with names for people."""
        body = tuple(self.atoms)
        while (shorter := _pruned(body, set(), _uses(body))) != body:
            body = shorter
        names: dict[Argument, Argument] = {}
        supplies: dict[str, Iterator[str]] = {}
        for name, count in _uses(body).items():
            if isinstance(name, str):
                sort = name.partition(" ")[0] if count > 1 else "_"
                names[name] = next(supplies.setdefault(sort, _supply(sort)))
        return _renamed(body, names)


def of(name: Argument) -> Expression:
    """A name as an expression. `formula` gives it its number."""
    return name if isinstance(name, int) else ["local", name]


def entry(table: Table, *indices: str) -> Expression:
    return [table.form, table.name, list(map(of, indices))]


def gap(first: Expression, second: Expression) -> Expression:
    return ["abs", ["-", first, second]]


def formula(expression: Expression, result: str | None = None) -> Atom:
    """`Result is Expression`, or without a result, `holds(Expression)`."""
    names = [result] if result else []

    def numbered(part: Expression) -> Expression:
        if not isinstance(part, list):
            return part
        if part[:1] != ["local"]:
            return list(map(numbered, part))
        names.extend({part[1]} - set(names))
        return ["local", names.index(part[1])]

    text = json.dumps(numbered(expression))
    return Atom("is" if result else "holds", text, tuple(names))


def for_each(selector: Iterable[Atom], body: Iterable[Atom]) -> list[Atom]:
    """With no selector, the body just runs."""
    chosen = tuple(selector)
    return [Atom("for_each", "", (), (chosen, tuple(body)))] if chosen else list(body)


def ascending(sketch: Sketch, key: Expression, selector: Iterable[Atom]) -> Atom:
    name = sketch.name("key")
    return Atom("ascending", "", (name,), ((*selector, formula(key, name)),))


def either(*branches: Sequence[Atom]) -> Atom:
    return Atom("or", "", (), tuple(map(tuple, branches)))


def _uses(body: Body) -> Counter[Argument]:
    return Counter(argument for atom in all_atoms(body) for argument in atom.arguments)


def _pruned(body: Body, bound: set[Argument], uses: Counter[Argument], top: bool = True) -> Body:
    kept = []
    for atom in body:
        new = {name for name in atom.arguments if isinstance(name, str)} - bound
        is_pure = atom.kind in _PURE if top else atom.kind in ("value", "is")
        if is_pure and new and all(uses[name] == 1 for name in new):
            continue
        bound |= new
        kept.append(
            atom._replace(bodies=tuple(_pruned(b, bound, uses, False) for b in atom.bodies))
        )
    return tuple(kept)


def _supply(sort: str) -> Iterator[str]:
    stems = list(_LETTERS.get(sort, "")) or [sort.capitalize()]
    ends = itertools.chain([""] * (sort != "_"), map(str, itertools.count(1 + (sort != "_"))))
    return (stem + end for end in ends for stem in stems)


def _renamed(body: Body, names: Mapping[Argument, Argument]) -> Body:
    return tuple(
        atom._replace(
            arguments=tuple(names.get(each, each) for each in atom.arguments),
            bodies=tuple(_renamed(part, names) for part in atom.bodies),
        )
        for atom in body
    )
