"""Where the heavy work of synthesis runs."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Pending(Protocol[T_co]):
    def result(self, timeout: float | None = None) -> T_co: ...
    def done(self) -> bool: ...


class Workers(Protocol):
    """Tasks are pure functions of arguments that pickle, so where they run changes no result."""

    count: int

    def submit(self, task: Callable[..., T], *arguments: Any) -> Pending[T]: ...
    def close(self) -> None: ...


class Threads:
    """The native engine releases the GIL, so threads use every core."""

    def __init__(self, jobs: int | None) -> None:
        self.count = jobs or available_cores()
        self._pool = ThreadPoolExecutor(self.count)

    def submit(self, task: Callable[..., T], *arguments: Any) -> Pending[T]:
        return self._pool.submit(task, *arguments)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_parts(items: Sequence[T], count: int) -> list[Sequence[T]]:
    """At most `count` runs of nearly equal length."""
    length = max(1, -(-len(items) // count))
    return [items[start : start + length] for start in range(0, len(items), length)]
