"""Names a behaviour that equals a textbook move. Used after the fact only; it feeds no search."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from pynoodle._model.layout import Block, Values
from pynoodle._model.operator import Body
from pynoodle._search.circuit import sole_circuit
from pynoodle._search.generic_moves import basic_operators
from pynoodle._synthesis.propose.training import Sample

Moves: TypeAlias = Iterator[tuple[str, Iterable[Values]]]
_MOST_FOR_TRIPLES = 16


class Catalogue:
    def __init__(self, samples: Sequence[Sample], kept: Sequence[int]) -> None:
        self._samples = samples
        each = [
            [(name, _distinct(sample, found)) for name, found in _textbook_moves(sample, kept)]
            for sample in samples
        ]
        # A name may have several readings; the same one must hold on every sample.
        self._names: dict[tuple[frozenset[Hashable], ...], str] = {}
        for readings in zip(*each, strict=False):
            self._names.setdefault(tuple(found for _, found in readings), readings[0][0])

    def name_of(self, body: Body) -> str | None:
        found = tuple(
            _distinct(sample, sample.instance.neighbours(body, sample.values))
            for sample in self._samples
        )
        return self._names.get(found) if any(found) else None


def _distinct(sample: Sample, neighbours: Iterable[Values]) -> frozenset[Hashable]:
    """A tour and its reverse count as one, as they do in the literature."""
    circuit = sole_circuit(sample.instance)

    def undirected(values: Values) -> Hashable:
        assert circuit
        arcs = enumerate(circuit.successors(values))
        return frozenset((a, b) if a < b else (b, a) for a, b in arcs)

    identity: Callable[[Values], Hashable] = undirected if circuit else tuple
    return frozenset(map(identity, neighbours)) - {identity(sample.values)}


def _textbook_moves(sample: Sample, kept: Sequence[int]) -> Moves:
    if circuit := sole_circuit(sample.instance):
        for name, orders in _tour_moves(circuit.order(sample.values)):
            yield name, [circuit.values_visiting(order) for order in orders]
        return
    for block, array in zip(sample.instance.blocks, sample.instance.model.decisions, strict=True):
        if block.of_lists:
            continue
        if block.of_sets:
            yield from _set_moves(sample, block, kept)
            continue
        yield from _array_moves(list(sample.values), block, str(array.domain))
        for axis, index in enumerate(array.indices if len(array.indices) > 1 else ()):
            yield f"{index}-swap", _slice_swaps(sample.values, block, axis)
        for number in kept:
            arcs = sample.instance.native.arcs(number)
            for colours in (block.domain, set(sample.values)):
                yield "kempe-chain", _kempe_chains(sample.values, block, arcs, colours)
        changes = next(_array_moves(list(sample.values), block, ""))[1]
        yield "safe-set", [v for v in changes if not sample.instance.violation(v, kept)]


def _set_moves(sample: Sample, block: Block, kept: Sequence[int]) -> Moves:
    """Each of the five moves, wherever it keeps the kept types."""
    instance = sample.instance
    for operator in basic_operators(instance.model):
        name, _, array = operator.name.partition("_")
        if array == block.name:
            found = instance.neighbours(operator.body, sample.values)
            yield name, [values for values in found if not instance.violation(values, kept)]


def _tour_moves(order: list[int]) -> Moves:
    size = len(order)
    turns = [order[i:] + order[:i] for i in range(size)]

    def relocations(lengths: Iterable[int], directions: Sequence[int] = (1,)) -> list[list[int]]:
        return [
            tour[length:place] + tour[:length][::direction] + tour[place:]
            for length in lengths
            for tour in turns
            for place in range(length + 1, size)
            for direction in directions
        ]

    yield "2-opt", [tour[:k][::-1] + tour[k:] for tour in turns for k in range(2, size)]
    yield "or-opt", relocations([1])
    for directions in ((1,), (1, -1)):
        yield "or-opt-2", relocations([2], directions)
        yield "or-opt-3", relocations([3], directions)
        yield "or-opt-1-2", relocations([1, 2], directions)
        yield "or-opt-1-3", relocations([1, 2, 3], directions)
    yield "segment-insertion", relocations(range(1, size))
    swaps = [[t[k], *t[1:k], t[0], *t[k + 1 :]] for t in turns for k in range(1, size)]
    yield "city-swap", swaps
    yield "adjacent-swap", swaps[:: max(1, size - 1)]


def _array_moves(values: list[int], block: Block, domain: str) -> Moves:
    members = range(block.first, block.first + block.size)

    def changed(news: dict[int, int]) -> list[int]:
        return [news.get(variable, value) for variable, value in enumerate(values)]

    yield "set", [changed({v: value}) for v in members for value in block.domain[:1000]]
    pairs = itertools.combinations(members, 2)
    yield "swap", [changed({a: values[b], b: values[a]}) for a, b in pairs]
    triples = itertools.permutations(members if block.size <= _MOST_FOR_TRIPLES else (), 3)
    yield "3-cycle", [changed({a: values[b], b: values[c], c: values[a]}) for a, b, c in triples]
    for pool in (block.domain[:100], sorted({values[v] for v in members})):
        exchanges = [{a: b, b: a} for a, b in itertools.combinations(pool, 2)]
        yield (
            f"{domain}-swap",
            [changed({v: e.get(values[v], values[v]) for v in members}) for e in exchanges],
        )


def _slice_swaps(values: Values, block: Block, axis: int) -> Iterator[Values]:
    for a, b in itertools.combinations(range(block.shape[axis]), 2):
        result = np.array(values)
        table = (
            result[block.first : block.first + block.size].reshape(block.shape).swapaxes(0, axis)
        )
        table[[a, b]] = table[[b, a]]
        yield result.tolist()


def _kempe_chains(
    values: Values, block: Block, arcs: Sequence[tuple[int, int]], colours: Iterable[int]
) -> Iterator[Values]:
    heads: dict[int, list[int]] = {}
    for tail, head in arcs:
        heads.setdefault(tail, []).append(head)
    for other in itertools.islice(colours, 100):
        for root in range(block.first, block.first + block.size):
            exchange, chain = {values[root]: other, other: values[root]}, [root]
            for vertex in chain:
                chain += [
                    v for v in heads.get(vertex, ()) if values[v] in exchange and v not in chain
                ]
            yield [exchange[value] if v in chain else value for v, value in enumerate(values)]
