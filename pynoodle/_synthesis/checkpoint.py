"""All that a run needs to go on where it was stopped."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pynoodle._formats.stored import read_stored, write_stored
from pynoodle._model.errors import InputError
from pynoodle._model.model import Model
from pynoodle._model.operator import all_atoms
from pynoodle._model.results import Generation
from pynoodle._native.instance import compiled
from pynoodle._prolog.encoding import body_from
from pynoodle._synthesis.propose.archive import Archive
from pynoodle._synthesis.propose.scoring import Behaviour

FORMAT, VERSION = "noodle-checkpoint", 1
_DAMAGED = "the checkpoint is damaged; run again without --resume"


@dataclass
class State:
    """`identity` is a digest of the spec, its model and its instances.

    `genomes` is the generation after the last in `history`, not yet scored. A counterexample is
    the number of a verification instance, and a configuration of it. The stages after proposal
    are repeatable, so of those only the race's `runs` are kept, and what learning has `solved`.
    `allowance` is the time that learning had for that, and `terms` what that was worked out from.
    """

    identity: str
    seed: int
    history: list[Generation] = field(default_factory=list)
    grammar: str = ""  # the one that the genomes are of, since a later release may write another
    genomes: list[list[int]] = field(default_factory=list)
    counterexamples: list[tuple[int, list[int]]] = field(default_factory=list)
    archive: Archive = field(default_factory=Archive)
    enumerated: dict[str, int] | None = None
    runs: dict[str, float] = field(default_factory=dict)
    solved: dict[str, Any] = field(default_factory=dict)
    allowance: float = 0
    terms: str = ""


def save(state: State, path: Path) -> None:
    content = vars(state) | {
        "history": [asdict(generation) for generation in state.history],
        "archive": list(state.archive.programs()),
    }
    write_stored(path, FORMAT, VERSION, content | {"digest": _digest(content)})


def load(path: Path) -> State:
    content = read_stored(path, FORMAT, VERSION).content
    if content.pop("digest", None) != _digest(content):
        raise InputError(_DAMAGED, path)
    archive = Archive()
    for body, behaviour, origin in content["archive"]:
        archive.add(body_from(body), Behaviour(*behaviour), origin)
    history = [Generation(**generation) for generation in content["history"]]
    content.update(archive=archive, history=history)
    return State(**content)


def check_programs(state: State, model: Model, path: Path) -> None:
    """Anyone can work out a digest, and these programs may be printed into operators.pl."""
    for body, _, _ in state.archive.programs():
        try:
            compiled(model, body)
        except (LookupError, TypeError, ValueError, RuntimeError):
            raise InputError(_DAMAGED, path) from None
        arguments = (each for atom in all_atoms(body) for each in atom.arguments)
        if not all(each.isidentifier() for each in arguments if isinstance(each, str)):
            raise InputError(_DAMAGED, path)


def _digest(content: dict[str, Any]) -> str:
    """Genomes and counterexamples are bare numbers, in which nothing else would show damage."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
