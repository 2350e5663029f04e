"""The types of a model as synthesis sees them. Each has a short name, the stem of its variables."""

import itertools
import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pynoodle._model.operator import SET_MOVES
from pynoodle._native.instance import Instance


@dataclass(frozen=True)
class DomainType:
    name: str
    type: str


@dataclass(frozen=True)
class ArrayType:
    name: str
    type: str
    indices: tuple[str, ...]
    holds: str
    of_sets: bool = False


@dataclass(frozen=True)
class ArcType:
    """The arcs of one constraint type from one array to another, as seen in training."""

    name: str
    tail: str
    head: str
    symmetric: bool
    only_loops: bool
    complete: bool


@dataclass(frozen=True)
class Vocabulary:
    domains: tuple[DomainType, ...]
    arrays: tuple[ArrayType, ...]
    arcs: tuple[ArcType, ...]

    @property
    def integers(self) -> list[ArrayType]:
        return [array for array in self.arrays if not array.of_sets]

    @property
    def sets(self) -> list[ArrayType]:
        return [array for array in self.arrays if array.of_sets]

    def moves(self, array: ArrayType) -> Iterator[tuple[str, tuple[str, ...]]]:
        """The kinds of elementary move that start from an array, with their arguments' types."""
        shapes = SET_MOVES if array.of_sets else {"set": "sv", "swap": "ss"}
        partners = [a for a in self.arrays if (a.holds, a.of_sets) == (array.holds, array.of_sets)]
        for kind, shape in shapes.items():
            start = (array.type, *[array.holds] * shape.count("v"))
            for end in [(partner.type,) for partner in partners] if shape[-1] == "s" else [()]:
                yield kind, start + end

    def constraints_on(self, array: ArrayType) -> list[str]:
        return list(dict.fromkeys(arc.name for arc in self.arcs if arc.tail == array.type))

    @property
    def types(self) -> list[str]:
        return [array.type for array in self.arrays] + [domain.type for domain in self.domains]


def vocabulary_of(instances: Sequence[Instance]) -> Vocabulary:
    """Domains with the same bounds are one type, and those that no array uses are left out."""
    model = instances[0].model
    # Each instance of an imported model has a model of its own, whose bounds are numbers.
    bounds: defaultdict[str, str] = defaultdict(str)
    for domain in (domain for instance in instances for domain in instance.model.domains):
        bounds[domain.name] += repr((domain.low, domain.high))
    domains: dict[str, DomainType] = {}
    value_stems = _stems("DEFGHIJKLMN")

    def type_of(name: str) -> str:
        if bounds[name] not in domains:
            domains[bounds[name]] = DomainType(name, next(value_stems))
        return domains[bounds[name]].type

    arrays = []
    for array, stem in zip(model.decisions, _stems("TUVWXYZ"), strict=False):
        holds = type_of(str(array.domain))
        indices = tuple(map(type_of, array.indices))
        arrays.append(ArrayType(array.name, stem, indices, holds, array.of_sets))
    arcs = [
        arc
        for number, constraint in enumerate(model.constraints)
        if constraint.arrays
        for arc in _arc_types(instances, number, arrays)
    ]
    return Vocabulary(tuple(domains.values()), tuple(arrays), tuple(arcs))


def _stems(initials: str) -> Iterator[str]:
    for length in itertools.count():
        for rest in itertools.product(string.ascii_lowercase, repeat=length):
            yield from (initial + "".join(rest) for initial in initials)


def _arc_types(
    instances: Sequence[Instance], number: int, arrays: Sequence[ArrayType]
) -> Iterator[ArcType]:
    ends: set[tuple[str, str]] = set()
    symmetric = only_loops = complete = True
    for instance in instances:
        with instance.blamed():
            arcs = set(instance.native.arcs(number))
        owners = zip(arrays, instance.blocks, strict=True)
        owner = [array.type for array, block in owners for _ in range(block.size)]
        ends |= {(owner[tail], owner[head]) for tail, head in arcs}
        symmetric &= all((head, tail) in arcs for tail, head in arcs)
        only_loops &= all(tail == head for tail, head in arcs)
        complete &= sum(tail != head for tail, head in arcs) == instance.size * (instance.size - 1)
    for tail_type, head_type in sorted(ends):
        name = instances[0].types[number]
        yield ArcType(name, tail_type, head_type, symmetric, only_loops, complete)
