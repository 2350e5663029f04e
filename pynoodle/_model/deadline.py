"""The time limit of a `solve`, as loading sees it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pynoodle._model.errors import NoodleError

_DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTimeError(NoodleError):
    def __init__(self, stage: str) -> None:
        super().__init__(f"the time limit ran out while {stage}, before any search")


@contextmanager
def loading_within(seconds: float | None, began: float) -> Iterator[None]:
    """It may run a little over, as a model that is all but loaded is worth a short search."""
    token = _DEADLINE.set(math.inf if seconds is None else began + max(1.03 * seconds + 0.6, 1))
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def seconds_left() -> float:
    return _DEADLINE.get() - time.monotonic()


def check_deadline(stage: str) -> None:
    if seconds_left() < 0:
        raise OutOfTimeError(stage)
