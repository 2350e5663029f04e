"""The time that learning may take, and the running of its tasks within that."""

import hashlib
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pynoodle._native.instance import Stop
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._synthesis.job import Job, TimeIsUpError

_SECONDS_BETWEEN_LOOKS, _SHORTEST = 0.2, 0.0002
# Before much is measured, the machine is taken to have worked this long at the usual pace.
_SECONDS_TAKEN_ON_TRUST = 10
_SLOWEST_PACE, _SECONDS_OF_GRACE = 2.5, 1
_AGES = 1e12  # JSON has no infinity


class Length(NamedTuple):
    """Of a run. Unless it `is_timed`, a second stands for a fixed effort, so the run repeats.

    One that `is_guarded` still ends by the clock if it is far slower than that.
    """

    seconds: float
    is_timed: bool
    is_guarded: bool = False

    def budget(self, stop: Stop) -> Budget:
        now = time.monotonic()
        if self.is_timed:
            return Budget(now + self.seconds, stop=stop)
        guard = now + _SLOWEST_PACE * self.seconds + _SECONDS_OF_GRACE if self.is_guarded else None
        return Budget(guard, int(self.seconds * EFFORT_PER_SECOND), stop=stop)

    def used(self, budget: Budget) -> float:
        return budget.elapsed() if self.is_timed else budget.spent / EFFORT_PER_SECOND


class Task(NamedTuple):
    """`function` also takes a `Stop`, and gives its seconds and a result that JSON can hold.

    `key` says all that the result depends on.
    """

    key: str
    function: Callable[..., tuple[float, Any]]
    arguments: tuple[Any, ...]


@dataclass
class Allowance:
    """`total` is in seconds of one core, and `deadline` is on `time.monotonic`'s clock.

    One that is not timed turns so, once its effort proves too slow to fit before the deadline.
    The clock is read as each task ends and kept with its result, so a resumed run decides alike.
    """

    job: Job
    total: float
    deadline: float
    is_timed: bool
    spent: float = 0
    tasks: int = 0

    def __post_init__(self) -> None:
        self._stop, self._on_the_clock = Stop(), 0.0
        self._reading = self.total if self.is_timed else _AGES
        self.note = ""

    @property
    def lanes(self) -> int:
        """How many tasks to have ready at once. A run that repeats cannot ask the machine."""
        return self.job.workers.count if self.is_timed else 2

    def length(self, seconds: float) -> Length:
        is_guarded = self.total > _SECONDS_TAKEN_ON_TRUST and self.deadline < math.inf
        return Length(max(_SHORTEST, round(seconds, 4)), self.is_timed, is_guarded)

    def left(self) -> float:
        return self._reading if self.is_timed else max(0, self.total - self.spent)

    def part(self, share: float) -> "Stage":
        """Of what is left."""
        return Stage(self, 0).part(share)

    def run(self, tasks: Sequence[Task]) -> list[Any]:
        """A checkpoint holds what is done, so a resumed run goes through it at once."""
        job, known = self.job, self.job.state.solved
        keys = [hashlib.sha256(task.key.encode()).hexdigest()[:20] for task in tasks]
        pending = {
            key: job.workers.submit(_perform, task.function, *task.arguments, self._stop)
            for key, task in zip(keys, tasks, strict=True)
            if key not in known
        }
        for key in keys:
            while key not in known:
                if time.monotonic() > self.deadline:
                    raise TimeIsUpError
                try:
                    done = pending[key].result(_SECONDS_BETWEEN_LOOKS)
                except TimeoutError:
                    continue
                known[key] = [*done, self._left_on_the_clock()]
                job.save()
            seconds, on_the_clock, _, reading = known[key]
            self._charge(seconds, on_the_clock, reading)
            job.tell("race", self.spent / (self.spent + self.left() or 1), 1, self.note)
        return [known[key][2] for key in keys]

    def close(self) -> None:
        self._stop.set()

    def _left_on_the_clock(self) -> float:
        return min(_AGES, max(0, self.deadline - time.monotonic()) * self.job.workers.count)

    def _charge(self, seconds: float, on_the_clock: float, reading: float) -> None:
        self._reading = min(self._reading, reading)
        if self.is_timed:
            self.deadline = min(self.deadline, time.monotonic() + reading / self.job.workers.count)
        self.spent += seconds
        self.tasks += 1
        self._on_the_clock += on_the_clock
        trusted = _SECONDS_TAKEN_ON_TRUST
        slowness = (self._on_the_clock + trusted) / (self.spent + trusted)
        if not self.is_timed and (left := self.left()) * slowness > self._reading:
            # Each stage keeps its share, though its seconds are now the clock's.
            self.is_timed, self.total = True, self.total * max(_SHORTEST, self._reading) / left


class Stage(NamedTuple):
    """A part of the allowance. It ends when the share `end` of the total is left."""

    allowance: Allowance
    end: float

    def left(self) -> float:
        """Below 0 if it has run over."""
        return self.allowance.left() - self.end * self.allowance.total

    def part(self, share: float) -> "Stage":
        """Of what is left."""
        rest = (1 - share) * max(0, self.left()) / self.allowance.total
        return Stage(self.allowance, self.end + rest)


def _perform(function: Callable[..., tuple[float, Any]], *arguments: Any) -> list[Any]:
    began = time.monotonic()
    seconds, result = function(*arguments)
    return [seconds, round(time.monotonic() - began, 4), result]
