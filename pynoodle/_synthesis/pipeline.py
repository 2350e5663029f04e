"""Synthesis from end to end: on small instances, then on real ones, and then the result."""

import math
import threading
import time
from contextlib import closing, suppress
from functools import partial

from pynoodle._model.errors import InputError
from pynoodle._model.operator import source_of
from pynoodle._model.progress import Watcher
from pynoodle._model.results import HoldoutRun, Synthesis
from pynoodle._model.strategies import Engine
from pynoodle._native.instance import Stop
from pynoodle._prolog import parse_operators
from pynoodle._synthesis import checkpoint
from pynoodle._synthesis.candidates import Proposals, catalogue_of
from pynoodle._synthesis.checkpoint import State
from pynoodle._synthesis.distribute.workers import Workers
from pynoodle._synthesis.folder import Folder, read_result
from pynoodle._synthesis.job import Job, TimeIsUpError
from pynoodle._synthesis.learn.cases import Case
from pynoodle._synthesis.learn.finalists import Finalists
from pynoodle._synthesis.learn.learning import Learning
from pynoodle._synthesis.learn.portfolios import Portfolio
from pynoodle._synthesis.propose.proposal import Driver, evolve, propose
from pynoodle._synthesis.race.holdout import hold_out, portable_plan
from pynoodle._synthesis.race.selection import Selection
from pynoodle._synthesis.result import final_portfolio, result_of
from pynoodle._synthesis.setup import Setup
from pynoodle._synthesis.timetable import Timetable
from pynoodle._synthesis.verify.verification import QUICK


def synthesise(
    setup: Setup,
    seed: int | None,
    workers: Workers,
    folder: Folder | None,
    resume: bool,
    engine: Engine,
    watcher: Watcher | None,
    driver: Driver = evolve,
    time_limit: float | None = None,
) -> Synthesis:
    """After Ctrl-C, gives and writes the best so far, and leaves the checkpoint in place.

    Ctrl-C during training, when there is nothing to give, passes through and changes no file.
    """
    timetable = Timetable(time_limit)
    setup.definition.seconds_to_load = timetable.seconds_to_load
    state, goes_on = State(setup.identity(), seed or 0), False
    if folder and resume and folder.checkpoint.exists():
        state, goes_on = _resumed(folder, setup, seed), True
    elif folder and resume and folder.result.exists():
        return _finished(folder, state.identity, seed)
    job = Job(setup, state, workers, folder.checkpoint if folder else None, watcher)
    try:
        run = _Run(job, timetable)
        if folder and not goes_on:
            folder.clear(watcher)
            job.save(now=True)
        result = run.result(engine, driver)
    finally:
        job.stop.set()
    if folder:
        folder.write(result, setup.grammar, watcher)
        if result.complete:
            folder.checkpoint.unlink(missing_ok=True)
    return result


class _Run:
    def __init__(self, job: Job, timetable: Timetable) -> None:
        self._job, self._timetable, setup = job, timetable, job.setup
        self._has_small = setup.definition.has_small_instances
        with job.timing("training"):
            job.tell("training", 0, None, "finding configurations")
            # With the starts at hand, Ctrl-C at any later time can still verify something.
            self._start_sets = job.start_sets(QUICK) if self._has_small else []
            self._catalogue = catalogue_of(job) if self._has_small else None
            # A fault in the spec's own operators should show now, and not after the race.
            _ = setup.grammar, setup.baselines
            self._cases = [self._case(number) for number in range(len(setup.real_instances))]
            # So should the lack of Prolog, which checks every operator that may be chosen.
            parse_operators(setup.model, "")
        self._selection = Selection(job)

    def result(self, engine: Engine, driver: Driver) -> Synthesis:
        job, holdout, proposals, learning = self._job, list[HoldoutRun](), None, None
        try:
            if self._has_small:
                self._on_small_instances(engine, driver)
            proposals = Proposals(job, self._selection, self._catalogue, complete=True)
            learning = self._learning()
            with job.timing("learning"), closing(learning.allowance), suppress(TimeIsUpError):
                learning.run(proposals.chosen)
            if self._timetable.holds_out(job):
                self._hold_out(final_portfolio(proposals, learning, complete=True), holdout)
        except KeyboardInterrupt:
            job.stop.set()
            if self._has_small and not proposals:
                self._selection.salvage()
            proposals = proposals or Proposals(job, self._selection, None, complete=False)
            return result_of(job, proposals, learning or self._learning(), holdout, complete=False)
        return result_of(job, proposals, learning, holdout, complete=True)

    def _case(self, number: int) -> Case:
        definition, instance = self._job.setup.definition, self._job.setup.real_instances[number]
        plan_of = partial(portable_plan, definition, instance)
        defaults = tuple(definition.built_in_operators(instance))
        return Case(plan_of, defaults, plan_of(defaults), number)

    def _on_small_instances(self, engine: Engine, driver: Driver) -> None:
        job = self._job
        job.deadline = self._timetable.end_of_small_instances()
        timer = threading.Timer(min(job.deadline - time.monotonic(), 1e9), job.stop.set)
        timer.start()
        try:
            propose(job, engine, driver)
            self._selection.run()
        except TimeIsUpError:
            job.deadline = math.inf
            self._selection.salvage()
        finally:
            timer.cancel()
        job.deadline, job.stop = math.inf, Stop() if job.stop else job.stop

    def _learning(self) -> Learning:
        finalists = Finalists(self._job, self._start_sets)
        return Learning(self._cases, self._timetable.allowance(self._job), finalists)

    def _hold_out(self, portfolio: Portfolio, runs: list[HoldoutRun]) -> None:
        job, definition = self._job, self._job.setup.definition
        effort, text = definition.spec.selection.effort, source_of(portfolio.invented)
        with job.timing("holdout"):
            for baselines in job.setup.baselines:
                job.tell("holdout", len(runs), len(job.setup.baselines))
                instance = baselines.bare.instance.exposing(text)
                operators = portfolio.operators(definition.built_in_operators(instance))
                ours = portable_plan(definition, instance, operators)
                runs.append(
                    hold_out(baselines, ours, job.state.seed, effort, job.workers, job.stop)
                )


def _finished(folder: Folder, identity: str, seed: int | None) -> Synthesis:
    result = read_result(folder.result)
    if result.complete and result.inputs_digest == identity and seed in (None, result.seed):
        return result
    raise InputError("there is no checkpoint of such a run to resume", folder.path)


def _resumed(folder: Folder, setup: Setup, seed: int | None) -> State:
    state = checkpoint.load(folder.checkpoint)
    if state.identity != setup.identity():
        cause = "the spec, its model or its instances have changed since this checkpoint"
        raise InputError(f"{cause}; run again without --resume", folder.checkpoint)
    if seed not in (None, state.seed):
        raise InputError(f"this checkpoint is of seed {state.seed}, not {seed}", folder.checkpoint)
    checkpoint.check_programs(state, setup.model, folder.checkpoint)
    return state
