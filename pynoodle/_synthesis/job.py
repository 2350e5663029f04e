"""What the stages of one synthesis share: its state, its workers, and the telling of progress."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pynoodle._model.progress import Progress, Watcher
from pynoodle._native.instance import Stop
from pynoodle._synthesis import checkpoint
from pynoodle._synthesis.checkpoint import State
from pynoodle._synthesis.distribute.workers import Workers
from pynoodle._synthesis.setup import Setup
from pynoodle._synthesis.verify.verification import Rigour, StartSet

_SECONDS_BETWEEN_SAVES = 2


class TimeIsUpError(Exception):
    """A stage has had all the time that it may take."""


@dataclass
class Job:
    setup: Setup
    state: State
    workers: Workers
    checkpoint: Path | None = None
    watcher: Watcher | None = None
    stop: Stop = field(default_factory=Stop)
    seconds: dict[str, float] = field(default_factory=dict)
    deadline: float = math.inf  # of the current stage, on `time.monotonic`'s clock
    _next_save: float = 0

    def tell(self, stage: str, done: float, total: float | None, note: str = "") -> None:
        if time.monotonic() > self.deadline:
            raise TimeIsUpError
        if self.watcher:
            self.watcher(Progress(stage, done, total, note))

    def start_sets(self, rigour: Rigour) -> list[StartSet]:
        return self.setup.start_sets(rigour, self.workers, self.stop)

    def save(self, prepare: Callable[[], None] = lambda: None, now: bool = False) -> None:
        """Unless `now`, only so often that saving takes a small part of the time."""
        began = time.monotonic()
        if self.checkpoint and (now or began >= self._next_save):
            prepare()
            checkpoint.save(self.state, self.checkpoint)
            cost = time.monotonic() - began
            self._next_save = began + max(_SECONDS_BETWEEN_SAVES, 20 * cost)

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        began = time.monotonic()
        try:
            yield
        finally:
            self.seconds[stage] = round(self.seconds.get(stage, 0) + time.monotonic() - began, 3)
