"""Each distinct behaviour met, under its shortest programs."""

import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pynoodle._model.operator import Body, all_atoms
from pynoodle._synthesis.propose.scoring import Behaviour

Origin = Literal["evolution", "enumeration", "ponyge2"]

# Programs that agree in training may differ elsewhere, so the shortest has understudies.
_SPELLINGS = 3


class Spelling(NamedTuple):
    size: int
    steps: int
    body: Body


@dataclass
class Entry:
    keeps: bool
    spellings: list[Spelling] = field(default_factory=list)
    origins: set[Origin] = field(default_factory=set)


def size_of(body: Body) -> int:
    """Atoms, with a for_each and its selector as one."""
    return sum(atom.kind != "for_each" for atom in all_atoms(body))


class Archive:
    """What it holds does not depend on the order in which programs arrive."""

    def __init__(self) -> None:
        self.entries: dict[tuple[int, bool], Entry] = {}

    def add(self, body: Body, behaviour: Behaviour, origin: Origin) -> None:
        if behaviour.fingerprint == 0:
            return
        key = behaviour.fingerprint, behaviour.keeps
        entry = self.entries.get(key) or self.entries.setdefault(key, Entry(behaviour.keeps))
        entry.origins.add(origin)
        spelling = Spelling(size_of(body), behaviour.steps, body)
        if spelling not in entry.spellings:
            bisect.insort(entry.spellings, spelling)
            del entry.spellings[_SPELLINGS if entry.keeps else 1 :]

    def keepers(self) -> list[Entry]:
        """The behaviours that keep the kept types in training, shortest first."""
        keepers = (entry for entry in self.entries.values() if entry.keeps and entry.spellings)
        return sorted(keepers, key=lambda entry: entry.spellings[0])

    def programs(self) -> Iterator[tuple[Body, Behaviour, Origin]]:
        """Adding these to an empty archive makes a copy."""
        for (fingerprint, keeps), entry in self.entries.items():
            for _, steps, body in entry.spellings:
                for origin in sorted(entry.origins):
                    yield body, Behaviour(fingerprint, steps, keeps), origin
