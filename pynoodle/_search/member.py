"""One member of a portfolio."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pynoodle._model.operator import Operator

if TYPE_CHECKING:
    from pynoodle._search.tours.patterns import Pattern


@dataclass(frozen=True)
class Member:
    """A strategy over a neighbourhood, named as in native/search. Credit goes to `component`.

    One that works on a circuit has `patterns`, each with the name of its operator.
    """

    component: str
    strategy: str
    neighbourhood: str = "operators"
    operators: tuple[Operator, ...] = ()
    patterns: "tuple[tuple[str, Pattern], ...]" = ()
    share: float = 1
    seeking_share: float | None = None  # until there is a solution, if it differs
    options: dict[str, float] = field(default_factory=dict)
    weight_exponent: float = 1  # how far its share follows the weights of its operators

    @property
    def weighted_share(self) -> float:
        """By the mean weight of a drawn operator, so that one seldom drawn hardly lowers it."""
        weights = [each.weight for each in self.operators] or [1]
        mean = sum(weight**2 for weight in weights) / sum(weights)
        return self.share * math.pow(mean, self.weight_exponent)

    @property
    def share_while_seeking(self) -> float:
        return self.share if self.seeking_share is None else self.seeking_share
