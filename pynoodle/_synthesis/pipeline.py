"""Synthesis from end to end: propose, select, and write the result."""

from pynoodle._model.errors import InputError
from pynoodle._model.progress import Watcher
from pynoodle._model.results import Synthesis
from pynoodle._synthesis import checkpoint
from pynoodle._synthesis.checkpoint import State
from pynoodle._synthesis.distribute.workers import Workers
from pynoodle._synthesis.folder import Folder, read_result
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.proposal import Driver, evolve, propose
from pynoodle._synthesis.propose.scoring import Engine
from pynoodle._synthesis.race.selection import Selection
from pynoodle._synthesis.result import catalogue_of, result_of
from pynoodle._synthesis.setup import Setup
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
) -> Synthesis:
    """After Ctrl-C, gives and writes the best so far, and leaves the checkpoint in place.

    Ctrl-C during training, when there is nothing to give, passes through and changes no file.
    """
    state, goes_on = State(setup.identity(), seed or 0), False
    if folder and resume and folder.checkpoint.exists():
        state, goes_on = _resumed(folder, setup, seed), True
    elif folder and resume and folder.result.exists():
        return _finished(folder, state.identity, seed)
    job = Job(setup, state, workers, folder.checkpoint if folder else None, watcher)
    selection = Selection(job)
    try:
        with job.timing("training"):
            job.tell("training", 0, None, "finding configurations")
            # With the starts at hand, Ctrl-C at any later time can still verify something.
            grammar, _, _ = setup.grammar, setup.training_set, job.start_sets(QUICK)
            # A fault in the spec's own operators should show now, and not after the race.
            catalogue, _ = catalogue_of(job), setup.baselines
        if folder and not goes_on:
            folder.clear(watcher)
            job.save(now=True)
        try:
            propose(job, engine, driver)
            selection.run()
            result = result_of(job, selection, catalogue, complete=True)
        except KeyboardInterrupt:
            job.stop.set()
            selection.salvage()
            result = result_of(job, selection, None, complete=False)
    finally:
        job.stop.set()
    if folder:
        folder.write(result, grammar, watcher)
        if result.complete:
            folder.checkpoint.unlink(missing_ok=True)
    return result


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
