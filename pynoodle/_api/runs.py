"""Puts a synthesis together from its options: workers, driver, folder and report."""

import contextlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import get_args

from pynoodle._api.checks import MAX_JOBS, check_choice, check_range
from pynoodle._formats.text import FilePath
from pynoodle._model.errors import InputError
from pynoodle._model.progress import Progress, Watcher
from pynoodle._model.results import Synthesis
from pynoodle._model.strategies import Engine
from pynoodle._report.synthesis import report_html
from pynoodle._synthesis.distribute.seeds import side_by_side
from pynoodle._synthesis.distribute.workers import Threads, Workers
from pynoodle._synthesis.folder import Folder, seed_folder
from pynoodle._synthesis.pipeline import synthesise
from pynoodle._synthesis.propose.ponyge2 import PonyGE2
from pynoodle._synthesis.propose.proposal import Driver, evolve
from pynoodle._synthesis.setup import Setup


class Runs:
    def __init__(
        self,
        setup: Setup,
        jobs: int | None,
        out: FilePath | None,
        resume: bool,
        engine: Engine,
        scheduler: str | None,
        ponyge2: FilePath | None,
        watcher: Watcher | None,
        time_limit: float | None,
    ) -> None:
        check_choice("engine", engine, get_args(Engine))
        check_range("jobs", jobs, 1, MAX_JOBS)
        check_range("time limit", time_limit, 0, 1e9)
        self._time_limit = time_limit
        if resume and out is None:
            raise InputError("resuming needs the output folder of the run")
        if scheduler is not None and (jobs is not None or engine != "native"):
            raise InputError("a scheduler uses all its workers and the native engine")
        self._setup, self._jobs, self._resume, self._core = setup, jobs, resume, engine
        self._out, self._scheduler, self._watcher = out, scheduler, watcher
        self._driver: Driver = evolve if ponyge2 is None else PonyGE2(ponyge2)

    def one(self, seed: int | None) -> Synthesis:
        with contextlib.closing(self._workers()) as workers:
            return self._run(seed, workers, self._folder(self._out))

    def each(self, seeds: Sequence[int]) -> list[Synthesis]:
        """After Ctrl-C, the results so far."""
        folders = {
            seed: self._folder(None if self._out is None else seed_folder(self._out, seed))
            for seed in seeds
        }
        # Workers have neither the checkout of PonyGE2 nor the checkpoints.
        can_send = self._scheduler is not None and self._driver is evolve
        begun = {s for s, folder in folders.items() if self._resume and folder and folder.is_used}
        sent = [seed for seed in seeds if can_send and seed not in begun]
        results: dict[int, Synthesis] = {}
        with contextlib.suppress(KeyboardInterrupt), contextlib.closing(self._workers()) as workers:
            for seed in sent:
                if folder := folders[seed]:
                    folder.make()
            for result in side_by_side(self._setup, sent, workers, self._watcher, self._time_limit):
                if folder := folders[result.seed]:
                    folder.clear(self._watcher)
                    folder.write(result, self._setup.grammar, self._watcher)
                results[result.seed] = result
            for seed in [seed for seed in seeds if seed not in results]:
                if self._watcher:
                    self._watcher(Progress("output", 1, 1, f"seed {seed}"))
                results[seed] = self._run(seed, workers, folders[seed])
                if not results[seed].complete:
                    break
        return [results[seed] for seed in seeds if seed in results]

    def _run(self, seed: int | None, workers: Workers, folder: Folder | None) -> Synthesis:
        options = self._resume, self._core, self._watcher, self._driver, self._time_limit
        return synthesise(self._setup, seed, workers, folder, *options)

    def _workers(self) -> Workers:
        if self._scheduler is None:
            return Threads(self._jobs)
        from pynoodle._synthesis.distribute.cluster import Cluster

        return Cluster(self._scheduler, self._watcher)

    def _folder(self, path: FilePath | None) -> Folder | None:
        return None if path is None else Folder(Path(path), partial(report_html, self._setup))
