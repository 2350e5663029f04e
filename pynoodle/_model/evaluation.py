"""What an engine says about one configuration."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Evaluation:
    """`violations` and `satisfied` (a share, 0..1) have one entry for each constraint type.

    The objective is the model's own, whatever its sense, and 0 where it has none. Users get
    it and the violations in their own units: as `int`, or as `float` where the data have decimals.
    """

    objective: Any
    violations: dict[str, Any]
    satisfied: dict[str, float]

    @property
    def feasible(self) -> bool:
        return not any(self.violations.values())
