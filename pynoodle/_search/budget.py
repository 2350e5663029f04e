"""The limits of one run, which its start and its search share."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from pynoodle._native import _core
from pynoodle._native.instance import Stop

EFFORT_PER_SECOND = 100_000_000
SEEDS = 2**64


@dataclass
class Budget:
    """What is left, and what has been counted so far. `deadline` is on `time.monotonic`'s clock.

    `report` hears of the best objective and violation while the search runs.
    """

    deadline: float | None = None
    effort: int | None = None
    iterations: int | None = None
    stop: Stop = field(default_factory=Stop)
    report: Callable[[int, int], None] | None = None
    began: float = field(default_factory=time.monotonic)
    moves: int = 0
    spent: int = 0

    @property
    def exhausted(self) -> bool:
        return bool(self.stop) or self.seconds() == 0 or self.effort_left() == 0

    def seconds(self, share: float = 1) -> float | None:
        return None if self.deadline is None else max(0, self.deadline - time.monotonic()) * share

    def effort_left(self, share: float = 1) -> int | None:
        return None if self.effort is None else int(max(0, self.effort - self.spent) * share)

    def limits(self) -> _core.BudgetLimits:
        """All that is left."""
        return _core.BudgetLimits(self.seconds(), self.effort_left(), self.iterations, self._watch)

    def attempt(self, effort: int, share: float = 1) -> _core.BudgetLimits:
        """For a side task, which counts no iterations and whose figures are not the run's."""
        left = self.effort_left(share)
        effort = effort if left is None else min(effort, left)
        return _core.BudgetLimits(self.seconds(share), effort, None, lambda *_: bool(self.stop))

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def _watch(self, objective: int, violation: int) -> bool:
        if self.report:
            self.report(objective, violation)
        return bool(self.stop)
