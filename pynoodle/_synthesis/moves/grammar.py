"""From choices to a move: one part, and then perhaps another that may build on its names."""

import random
import re
from typing import Literal, NamedTuple

from pynoodle._model.operator import Body
from pynoodle._synthesis.moves.choices import Choices, DeadEndError, Genome
from pynoodle._synthesis.moves.edits import edit
from pynoodle._synthesis.moves.list_edits import ListEdits
from pynoodle._synthesis.moves.relaxations import relaxation
from pynoodle._synthesis.moves.shapes import Shapes
from pynoodle._synthesis.moves.sketch import Sketch

Family = Literal["small", "large", "order"]
"""Moves of one family run under the same member of a portfolio, and can be compared."""


_DEFINING = re.compile(
    r"1\.(array|change|extent|through|throughout|mirrored|to|own|other|centres|reach|axis|how"
    r"|(extent|relation|second)\.\d)"
)
_ALIKE = {"around": "window", "from": "near", "up": "near", "step": "any", "next": "any"}


class Move(NamedTuple):
    title: str
    body: Body
    genome: Genome


def families_of(shapes: Shapes) -> list[Family]:
    on_arrays: list[Family] = ["small", "large"] if shapes.arrays else []
    return [*on_arrays, "order"] if shapes.orders else on_arrays


def derive(shapes: Shapes, family: Family, genome: Genome, chance: random.Random) -> Move | None:
    """What the genome leaves open is drawn at random. None if the choices lead nowhere."""
    choices = Choices(genome, chance)
    sketch = Sketch(shapes, choices)
    try:
        {"small": _small, "large": _large, "order": _on_order}[family](sketch)
    except DeadEndError:
        return None
    return Move(sketch.title, sketch.body(), choices.made)


def niche_of(genome: Genome) -> frozenset[tuple[str, str]]:
    """What moves share that differ only in their tests and sizes, or in what follows them."""
    if genome.get("1.throughout", "no") != "no":
        genome = {"1.throughout": genome["1.throughout"]}
    defining = ((label, option) for label, option in genome.items() if _DEFINING.fullmatch(label))
    return frozenset((label, _ALIKE.get(option.split()[0], option)) for label, option in defining)


def _goes_on(sketch: Sketch, odds: float) -> bool:
    if sketch.pick("then", {"stop": 1, "more": odds / sketch.part}) == "stop":
        return False
    sketch.part += 1
    return True


def _small(sketch: Sketch) -> None:
    edit(sketch)
    while _goes_on(sketch, 0.5):
        edit(sketch)


def _large(sketch: Sketch) -> None:
    relaxation(sketch)
    while _goes_on(sketch, 0.2):
        relaxation(sketch)


def _on_order(sketch: Sketch) -> None:
    orders = {each.order.name: each for each in sketch.shapes.orders}
    edits = ListEdits(sketch, orders[sketch.pick("order", dict.fromkeys(orders, 1))])
    has_freed = edits.write(only_frees=False)
    while _goes_on(sketch, 0.4):
        has_freed = edits.write(only_frees=has_freed)
