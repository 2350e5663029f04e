"""How one synthesis divides its time."""

import math
import time
from dataclasses import dataclass, field

from pynoodle._formats.spec import SelectionSettings
from pynoodle._search.budget import EFFORT_PER_SECOND
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.learn.allowance import Allowance
from pynoodle._synthesis.race.holdout import seconds_to_hold_out

DEFAULT_SECONDS, _CORES = 180, 2
# Of one core at the usual pace, with no time limit: alone, and after a stage on small instances.
_LEARNING, _LEARNING_AFTERWARDS = 280, 240
_SHARE_TO_LOAD, _SHARE_FOR_SMALL_INSTANCES, _MOST_SHARE_TO_HOLD_OUT = 0.15, 0.3, 0.15
_LEAST_SHARE_TO_LEARN = 0.3
_SHARE_TO_FINISH, _SECONDS_TO_FINISH = 0.015, 1.5


@dataclass(frozen=True)
class Timetable:
    """With no `limit`, the work is counted in effort, and the clock only guards it."""

    limit: float | None = None
    began: float = field(default_factory=time.monotonic)

    @property
    def seconds_to_load(self) -> float:
        return _SHARE_TO_LOAD * (self.limit or DEFAULT_SECONDS)

    def end_of_small_instances(self) -> float:
        """The spec's own settings say how long that stage is, unless a limit cuts it short."""
        if self.limit is None:
            return math.inf
        now = time.monotonic()
        return now + _SHARE_FOR_SMALL_INSTANCES * (self.began + self.limit - now)

    def holds_out(self, job: Job) -> bool:
        return self.limit is None or self._to_hold_out(job) < _MOST_SHARE_TO_HOLD_OUT * self.limit

    def allowance(self, job: Job) -> Allowance:
        spec, now, workers = job.setup.spec, time.monotonic(), job.workers.count
        whole = DEFAULT_SECONDS * max(1, _CORES / workers) if self.limit is None else self.limit
        finishing = min(0.2 * whole, _SECONDS_TO_FINISH + _SHARE_TO_FINISH * min(whole, 600))
        deadline = self.began + whole - finishing - self.holds_out(job) * self._to_hold_out(job)
        # Under the same terms a resumed run keeps its total, so that its tasks come out the same.
        state, terms = job.state, f"{self.limit} s, {workers} jobs" if self.limit else "no limit"
        if terms != state.terms:
            state.solved, state.terms, state.allowance = {}, terms, max(0, deadline - now) * workers
        if self.limit is not None:
            return Allowance(job, state.allowance, deadline, is_timed=True)
        if spec.learning.effort:
            return Allowance(job, spec.learning.effort / EFFORT_PER_SECOND, math.inf, False)
        usual = _LEARNING_AFTERWARDS if job.setup.definition.has_small_instances else _LEARNING
        scale = min(1, spec.selection.effort / SelectionSettings().effort)
        deadline = max(deadline, now + _LEAST_SHARE_TO_LEARN * whole)
        return Allowance(job, usual * scale**1.5, deadline, is_timed=False)

    def _to_hold_out(self, job: Job) -> float:
        """On the clock, with room to spare: a large instance runs far below the usual pace."""
        seconds = seconds_to_hold_out(job.setup.baselines, job.setup.spec.selection.effort)
        return (2 if self.limit else 10) * seconds / min(4, job.workers.count)
