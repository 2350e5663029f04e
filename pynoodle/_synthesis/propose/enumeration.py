"""Proposes every short program: the alphabet of atoms in their modes, for the native enumerator."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

from pynoodle._formats.spec import EnumerationSettings
from pynoodle._model.operator import Atom, Body
from pynoodle._native import _core
from pynoodle._native.instance import Stop, compiled
from pynoodle._synthesis.propose.scoring import Behaviour, TrainingSet
from pynoodle._synthesis.propose.vocabulary import ArcType, Vocabulary

MAX_BEHAVIOURS = 20_000


class Role(IntEnum):
    SELECTOR = 0
    FILTER = 1
    MODIFIER = 2
    LOOP = 3


@dataclass(frozen=True)
class Form:
    """An atom in one mode: in `modes`, + marks an input and - an output."""

    role: Role
    kind: str
    target: str
    types: tuple[str, ...]
    modes: str
    commutes: bool = False

    def atom(self, names: Sequence[str], body: Body = ()) -> Atom:
        plain = Atom(self.kind, self.target, tuple(names))
        if self.role != Role.LOOP:
            return plain
        if self.kind.startswith(("iterate", "bfs_over")):
            return plain._replace(bodies=(body,))
        return Atom("for_each", "", (), ((plain,), body))


@dataclass(frozen=True)
class Enumerated:
    found: list[tuple[Body, Behaviour]]
    programs: int
    complete_size: int


def enumerate_programs(
    vocabulary: Vocabulary, training_set: TrainingSet, settings: EnumerationSettings, stop: Stop
) -> Enumerated:
    instance = training_set.samples[0].instance
    forms = alphabet(vocabulary, {instance.types[number] for number in training_set.kept})
    rows = [
        (
            int(form.role),
            compiled(instance.model, (form.atom([f"X{i}" for i in range(len(form.types))]),)),
            [vocabulary.types.index(name) for name in form.types],
            sum(1 << i for i, mode in enumerate(form.modes) if mode == "-"),
            form.commutes,
        )
        for form in forms
    ]
    # A neighbourhood of more than about three free choices is too large to search with.
    solutions = min(1500, 8 * max(sample.instance.size for sample in training_set.samples[:2]) ** 2)
    found, programs, complete_size = _core.enumerate_programs(
        rows,
        training_set.native_samples(),
        training_set.kept,
        training_set.steps,
        settings.size,
        settings.effort,
        MAX_BEHAVIOURS,
        max(100, solutions),
        stop.flag,
    )
    bodies = [(_body(forms, steps), Behaviour(*behaviour)) for steps, behaviour in found]
    return Enumerated(bodies, programs, complete_size)


def alphabet(vocabulary: Vocabulary, kept: set[str]) -> list[Form]:
    """Leaves out the forms that training shows to repeat another, or to find nothing."""
    arcs = [arc for arc in vocabulary.arcs if arc.name in kept and not arc.only_loops]
    on_sets = list(_set_forms(vocabulary, kept))
    selectors = [*_selectors(vocabulary, arcs), *(f for f in on_sets if f.role == Role.SELECTOR)]
    others = [form for form in on_sets if form.role != Role.SELECTOR]
    loops = [Form(Role.LOOP, f.kind, f.target, f.types, f.modes) for f in selectors]
    for array in vocabulary.integers:
        if array.indices == (array.holds,):
            for kind in ("iterate", "iterate_reversed"):
                loops.insert(0, Form(Role.LOOP, kind, array.name, (array.type,) * 3, "+--"))
    for arc in arcs:
        for kind in ("bfs_over",) if arc.symmetric else ("bfs_over", "bfs_over_inverted"):
            if arc.tail == arc.head:
                loops.append(Form(Role.LOOP, kind, arc.name, (arc.tail,) * 3, "+--"))
    return [*selectors, *_filters(vocabulary, arcs), *_modifiers(vocabulary), *others, *loops]


def _set_forms(vocabulary: Vocabulary, kept: set[str]) -> Iterator[Form]:
    """Training has no conflicts, and a kept type's neighbours are those that preserve it."""
    for array in vocabulary.sets:
        for modes in ("--", "-+", "+-", "++"):
            role = Role.SELECTOR if "-" in modes else Role.FILTER
            yield Form(role, "member", array.name, (array.holds, array.type), modes)
        for kind, types in vocabulary.moves(array):
            rest = len(types) - 1
            yield Form(Role.MODIFIER, kind, "", types, "+" * len(types))
            for name in filter(kept.__contains__, vocabulary.constraints_on(array)):
                for modes in ("-" + "-" * rest, "+" + "-" * rest, "+" + "+" * rest):
                    role = Role.SELECTOR if "-" in modes else Role.FILTER
                    yield Form(role, f"preserving {kind}", name, types, modes)


def _selectors(vocabulary: Vocabulary, arcs: Sequence[ArcType]) -> Iterator[Form]:
    for arc in arcs:
        for modes in ("--", "+-") if arc.symmetric else ("--", "+-", "-+"):
            yield Form(Role.SELECTOR, "constraint", arc.name, (arc.tail, arc.head), modes)
    for array in vocabulary.arrays:
        types, rank = (*array.indices, array.type), len(array.indices)
        index_modes = ["".join(modes) + "-" for modes in itertools.product("-+", repeat=rank)]
        for modes in index_modes + (["-" * rank + "+"] if rank else []):
            yield Form(Role.SELECTOR, "variable", array.name, types, modes)
        for modes in () if array.of_sets else ("--", "+-", "-+"):
            yield Form(Role.SELECTOR, "value", array.name, (array.type, array.holds), modes)
    for domain in vocabulary.domains:
        yield Form(Role.SELECTOR, "constant", domain.name, (domain.type,), "-")


def _filters(vocabulary: Vocabulary, arcs: Sequence[ArcType]) -> Iterator[Form]:
    for name in vocabulary.types:
        yield Form(Role.FILTER, "\\=", "", (name, name), "++", commutes=True)
    for domain in vocabulary.domains:
        yield Form(Role.FILTER, "<", "", (domain.type,) * 2, "++")
    for array in vocabulary.integers:
        yield Form(Role.FILTER, "value", array.name, (array.type, array.holds), "++")
    for arc in arcs:
        commutes = arc.symmetric and arc.tail == arc.head
        for kind in ("is_satisfied", "is_violated", "constraint")[: 2 if arc.complete else 3]:
            yield Form(Role.FILTER, kind, arc.name, (arc.tail, arc.head), "++", commutes)


def _modifiers(vocabulary: Vocabulary) -> Iterator[Form]:
    for array, other in itertools.combinations_with_replacement(vocabulary.integers, 2):
        if array.holds == other.holds:
            yield Form(Role.MODIFIER, "swap", "", (array.type, other.type), "++", array is other)
    for array in vocabulary.integers:
        yield Form(Role.MODIFIER, "set", "", (array.type, array.holds), "++")
        yield Form(Role.MODIFIER, "flip", "", (array.type, array.holds, array.holds), "+++", True)


def _body(forms: Sequence[Form], steps: Sequence[tuple[int, Sequence[int]]]) -> Body:
    names: dict[int, str] = {}
    counts: Counter[str] = Counter()
    for number, slots in steps:
        for slot, stem in zip(slots, forms[number].types, strict=True):
            if slot not in names:
                names[slot] = f"{stem}{counts[stem]}"
                counts[stem] += 1
    body: Body = ()
    for number, slots in reversed(steps):
        form, arguments = forms[number], [names[slot] for slot in slots]
        is_loop = form.role == Role.LOOP
        body = (form.atom(arguments, body),) if is_loop else (form.atom(arguments), *body)
    return body
