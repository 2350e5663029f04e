"""Whole runs as tasks, so that a cluster works on many seeds at once, evolution included."""

import contextlib
import time
from collections.abc import Iterator, Sequence

from pynoodle._model.errors import NoodleError
from pynoodle._model.progress import Progress, Watcher
from pynoodle._model.results import Synthesis
from pynoodle._native.instance import Stop
from pynoodle._synthesis.distribute.workers import Threads, Workers
from pynoodle._synthesis.pipeline import synthesise
from pynoodle._synthesis.setup import Setup

_SECONDS_BETWEEN_LOOKS = 0.05


def side_by_side(
    setup: Setup,
    seeds: Sequence[int],
    workers: Workers,
    watcher: Watcher | None,
    time_limit: float | None,
) -> Iterator[Synthesis]:
    """The results as they come."""
    # These read every file and keep what they work out, so that workers need no disk.
    _ = setup.identity(), setup.grammar, setup.baselines, setup.real_instances
    _ = setup.definition.has_small_instances and setup.training_set
    waiting = [workers.submit(_whole_run, setup, seed, time_limit, Stop()) for seed in seeds]
    while waiting:
        if watcher:
            done = len(seeds) - len(waiting)
            watcher(Progress("seeds", done, len(seeds), f"{done} of {len(seeds)} done"))
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        for task in [task for task in waiting if task.done()]:
            waiting.remove(task)
            yield task.result()


def _whole_run(setup: Setup, seed: int, time_limit: float | None, stop: Stop) -> Synthesis:
    def watch(_: Progress) -> None:
        if stop:
            raise NoodleError(f"seed {seed} is no longer wanted")

    with contextlib.closing(Threads(1)) as workers:
        return synthesise(setup, seed, workers, None, False, "native", watch, time_limit=time_limit)
