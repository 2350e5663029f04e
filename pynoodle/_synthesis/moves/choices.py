"""A move's genome: the option taken at each named choice of the grammar.

A choice keeps its option when others change, so a child stays close to its parent.
"""

import random
import re
from collections.abc import Mapping
from typing import TypeAlias

Genome: TypeAlias = Mapping[str, str]

_NOT = "!"
_PART = re.compile(r"(?<!\S)\d+(?=\.[a-z])")  # in an option that names an earlier choice
_NO_TEST = {"only": "none", "favour": "no", "through": "no"}


class DeadEndError(Exception):
    """A choice has no option, so these choices make no move."""


class Choices:
    """Follows a genome where it can, and otherwise draws by the options' odds."""

    def __init__(self, given: Genome, chance: random.Random) -> None:
        self._given, self._chance = given, chance
        self.made: dict[str, str] = {}

    def pick(self, label: str, odds: Mapping[str, float]) -> str:
        options = {option: each for option, each in odds.items() if each > 0}
        if len(options) < 2:
            if not options:
                raise DeadEndError
            return next(iter(options))
        given = self._given.get(label, "")
        if given not in options:
            options.pop(given.removeprefix(_NOT), None)
            (given,) = self._chance.choices(list(options), list(options.values()))
        self.made[label] = given
        return given


def mutated(genome: Genome, chance: random.Random) -> Genome:
    """With another option at a choice or two, which restricts, extends or tunes the move."""
    labels = chance.sample(sorted(genome), min(len(genome), chance.choice((1, 1, 2))))
    return {**genome, **{label: _NOT + genome[label] for label in labels}}


def simplifications(genome: Genome) -> list[Genome]:
    """Each of its parts alone, and the whole without each of its tests and chains."""
    parts = sorted({label.partition(".")[0] for label in genome})
    alone = [_alone(genome, part) for part in parts * (len(parts) > 1)]
    plain = {f"{part}.{label}": option for part in parts for label, option in _NO_TEST.items()}
    return alone + [{**genome, k: v} for k, v in plain.items() if genome.get(k, v) != v]


def _alone(genome: Genome, part: str) -> Genome:
    """The part as a first one. What it took from another part is now a free choice."""

    def moved(option: str) -> str:
        return "any" if set(_PART.findall(option)) - {part} else _PART.sub("1", option)

    own = {label: option for label, option in genome.items() if label.startswith(f"{part}.")}
    first = {f"1.{label.partition('.')[2]}": moved(option) for label, option in own.items()}
    return first | {"1.then": "stop"}


def crossed(first: Genome, second: Genome, chance: random.Random) -> Genome:
    taken = {label: option for label, option in second.items() if chance.random() < 0.4}
    return {**second, **first, **taken}


def composed(first: Genome, second: Genome) -> Genome:
    """One move and then the other. A label starts with the number of its part."""
    parts = max(int(label.partition(".")[0]) for label in first)
    later = (label.partition(".") for label in second)
    moved = {f"{int(n) + parts}.{rest}": second[f"{n}.{rest}"] for n, _, rest in later}
    return {**first, f"{parts}.then": "more", **moved}
