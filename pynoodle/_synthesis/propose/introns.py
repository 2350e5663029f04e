"""Static analysis of a program: its four ratios, and what is left once its introns are gone."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from pynoodle._model.operator import NEIGHBOURHOODS, SET_MOVES, Atom, Body
from pynoodle._native import _core

_SELECTORS = frozenset(
    ("constraint", "variable", "value", "constant", "between", "member", "most_conflicting")
).union(f"{name} {move}" for name in NEIGHBOURHOODS for move in (*SET_MOVES, "set", "swap"))
_MODIFIERS = frozenset(("set", "swap", "flip", *SET_MOVES))
_ARITHMETIC = frozenset(("+", "-", "*", "is"))
_LOOPS = frozenset(("iterate", "iterate_reversed", "bfs_over", "bfs_over_inverted"))
_BLOCKS = ("for_each", "parallel")
# The part that each kind plays, as numbered in native/engine/introns.cpp. Any other is a filter.
_PARTS = {
    kind: part
    for part, kinds in enumerate((_SELECTORS, (), _MODIFIERS, _ARITHMETIC, _LOOPS, _BLOCKS))
    for kind in kinds
}
_MOST_BRANCHES = 256


class Ratios(NamedTuple):
    used_outputs: float
    provided_inputs: float
    unique_arguments: float
    effective_atoms: float

    @property
    def phi_code(self) -> float:
        return sum(self) / 4


def analyse(body: Body) -> tuple[Body, Ratios]:
    """The body holds no union. Its pruned form has its variables numbered as they appear."""
    pruned, *ratios = _core.analyse_introns(body, _PARTS, Atom)
    return pruned, Ratios(*ratios)


def ratios_of(body: Body) -> Ratios:
    """For any checked operator: the mean over the branches of its unions."""
    each = [analyse(branch)[1] for branch in itertools.islice(_branches(body), _MOST_BRANCHES)]
    return Ratios(*(sum(column) / len(each) for column in zip(*each, strict=True)))


def _branches(body: Body) -> Iterator[Body]:
    def forms(atom: Atom) -> list[Body]:
        parts = [list(itertools.islice(_branches(part), _MOST_BRANCHES)) for part in atom.bodies]
        if atom.kind == "or":
            return [branch for part in parts for branch in part]
        return [(atom._replace(bodies=bodies),) for bodies in itertools.product(*parts)]

    for choice in itertools.product(*map(forms, body)):
        yield tuple(itertools.chain.from_iterable(choice))
