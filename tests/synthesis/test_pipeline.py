"""Whole runs of synthesis, at small settings."""

import errno
import json
import os
import random
import shutil
import signal
import subprocess
import sys

import pytest
from support.engines import is_tour, successors, tsp
from support.specs import QUICK_SYNTHESIS, cities, heed_ctrl_c, setup_of, tsp_spec, write_spec

import pynoodle
from pynoodle._model.errors import InputError
from pynoodle._prolog import parse_operators
from pynoodle._synthesis import checkpoint
from pynoodle._synthesis.distribute.workers import Threads
from pynoodle._synthesis.job import Job
from pynoodle._synthesis.propose.proposal import propose, seek_counterexample

# Signals itself at the third word of progress in a stage, having saved at every chance.
STOPPED_RUN = """
import os, sys, pynoodle
from pynoodle._synthesis.job import Job
spec, out, stage, number = sys.argv[1:]
save, seen = Job.save, []
Job.save = lambda job, prepare=lambda: None, now=False: save(job, prepare, True)
def watch(progress):
    seen.append(progress.stage)
    if seen[-1] == stage and seen.count(stage) == 3:
        os.kill(os.getpid(), int(number))
pynoodle.load(spec).synthesise(seed=5, out=out, progress=watch)
"""


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    return tsp_spec(tmp_path_factory.mktemp("spec"), holdout=cities(40))


@pytest.fixture(scope="module")
def whole(spec):
    return pynoodle.load(spec).synthesise(seed=5, jobs=1, out=spec.parent / "whole")


def interrupt_in(stage):
    def watch(progress):
        if progress.stage == stage and progress.done:
            raise KeyboardInterrupt

    return watch


def test_the_folder_holds_the_result(spec, whole):
    folder = spec.parent / "whole"
    names = {"grammar.bnf", "history.csv", "operators.pl", "report.html", "result.json"}
    assert {path.name for path in folder.iterdir()} == names
    assert pynoodle.load_result(folder) == whole
    assert len((folder / "history.csv").read_text().splitlines()) == 1 + len(whole.history) == 6
    assert whole.complete and whole.selected
    assert all(each.verified and each.confirmed_by_prolog for each in whole.selected)
    (trial,) = whole.holdout
    assert trial.chosen.objective <= trial.start.objective


def test_nothing_selected_breaks_a_tour(whole):
    for n in range(5, 41):
        instance, start = tsp(n), successors(random.Random(n).sample(range(1, n + 1), n))
        for operator in parse_operators(instance.model, whole.source):
            assert all(map(is_tour, instance.cursor(operator.body, start).sample(50, n)))


def test_the_result_depends_on_the_seed_and_not_on_the_jobs(spec, whole):
    assert pynoodle.load(spec).synthesise(seed=5, jobs=3) == whole
    assert pynoodle.load(spec).synthesise(seed=-6, jobs=1).history != whole.history


def test_prolog_scores_to_the_same_result(spec, whole):
    assert pynoodle.load(spec).synthesise(seed=5, jobs=1, engine="prolog") == whole


@pytest.mark.parametrize("stage", ["evolution", "race"])
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_stopped_run_resumes_to_the_same_result(spec, whole, tmp_path, stage, number):
    command = [sys.executable, "-c", STOPPED_RUN, spec, tmp_path, stage, str(number.value)]
    done = subprocess.run(command, capture_output=True, timeout=300, preexec_fn=heed_ctrl_c)
    assert done.returncode == (-number if number == signal.SIGKILL else 0), done.stderr
    assert checkpoint.load(tmp_path / "checkpoint.json").history
    if number == signal.SIGINT:
        partial = pynoodle.load_result(tmp_path)
        assert not partial.complete
        assert stage == "evolution" or partial.selected
        assert all(each.verified for each in partial.selected)
    assert pynoodle.load(spec).synthesise(out=tmp_path, resume=True) == whole
    assert not (tmp_path / "checkpoint.json").exists()


def test_ctrl_c_in_the_race_keeps_its_leader(spec):
    def watch(progress):
        if progress.stage == "race" and progress.done > 0.17:  # the first of six heats is over
            raise KeyboardInterrupt

    result = pynoodle.load(spec).synthesise(seed=5, progress=watch)
    assert [each.improvement for each in result.selected] == [max(result.race[0].improvements)]


def test_resuming_a_finished_run_gives_its_result(spec, whole):
    assert pynoodle.load(spec).synthesise(out=spec.parent / "whole", resume=True) == whole


def test_a_checkpoint_of_another_run_is_refused_and_kept(tmp_path):
    spec, out = tsp_spec(tmp_path), tmp_path / "out"
    pynoodle.load(spec).synthesise(seed=1, out=out, progress=interrupt_in("evolution"))
    stored = json.loads((out / "checkpoint.json").read_text())

    def assert_refused(cause, changes, seed=None):
        text = json.dumps(stored | changes)
        (out / "checkpoint.json").write_text(text)
        with pytest.raises(InputError, match=cause):
            pynoodle.load(spec).synthesise(seed=seed, out=out, resume=True)
        assert (out / "checkpoint.json").read_text() == text

    assert_refused("seed 1, not 2", {}, seed=2)
    assert_refused("version 2", {"version": 2})
    for damage in ({"archive": [1]}, {"genomes": [[99]]}, {"genomes": [[0]]}, {"runs": 3}):
        assert_refused("damaged", damage)
    assert_refused("damaged", {"counterexamples": [[99, [1]]]})
    tsp_spec(tmp_path, fitness="paper-3opt")
    assert_refused("changed", {})


def test_a_result_of_another_version_is_refused(spec, whole, tmp_path):
    stored = json.loads((spec.parent / "whole" / "result.json").read_text())
    for changes, cause in (({"version": 2}, "version 2"), ({"operators": [1]}, "damaged")):
        (tmp_path / "result.json").write_text(json.dumps(stored | changes))
        with pytest.raises(InputError, match=cause):
            pynoodle.load_result(tmp_path)


def test_an_existing_folder_loses_nothing(spec, tmp_path):
    for name in ("operators.pl", "notes.txt"):
        (tmp_path / name).write_text("mine")
    for _ in range(2):
        pynoodle.load(spec).synthesise(out=tmp_path, progress=interrupt_in("evolution"))
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert (tmp_path / "earlier-1" / "operators.pl").read_text() == "mine"
    assert (tmp_path / "earlier-2" / "checkpoint.json").exists()


@pytest.mark.parametrize("stage", ["training", "holdout"])
def test_a_full_disk_loses_no_result(spec, whole, tmp_path, monkeypatch, stage):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def fill(progress):
        if progress.stage == stage:
            monkeypatch.setattr(os, "fsync", full)

    def contents(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    out = shutil.copytree(spec.parent / "whole", tmp_path / "out")
    with pytest.raises(InputError, match="no space"):
        pynoodle.load(spec).synthesise(seed=5, out=out, progress=fill)
    monkeypatch.undo()
    assert contents(out / "earlier-1") == contents(spec.parent / "whole")
    if stage == "training":
        assert not contents(out)
    else:
        assert list(contents(out)) == ["checkpoint.json"]
        assert pynoodle.load(spec).synthesise(out=out, resume=True) == whole


def test_a_counterexample_joins_the_training_set(tmp_path):
    setup = setup_of(tsp_spec(tmp_path, training=cities([6, 8])))
    job = Job(setup, checkpoint.State("", 0, history=[None] * 10), Threads(1))
    even_swap = "variable(next, D0, T0), iterate_reversed(T3-T4, T0, (swap(T0, T3)))"
    fitness = []

    def drive(job, sentence_scorer):
        for _ in range(2):
            fitness.append(sentence_scorer.fitness([even_swap], "evolution")[0])
            seek_counterexample(job, sentence_scorer, [even_swap], fitness[-1:])

    propose(job, "native", drive)
    job.workers.close()
    assert [len(tour) for _, tour in job.state.counterexamples] == [5]
    assert fitness[1] < fitness[0]


def test_what_keeps_only_the_training_sizes_is_not_selected(tmp_path):
    selection = QUICK_SYNTHESIS["selection"] | {"candidates": 30}
    spec = tsp_spec(tmp_path, training=cities([6, 8]), selection=selection)
    result = pynoodle.load(spec).synthesise()
    rejected = [each for each in result.operators if not each.verified]
    assert any(len(each.verdict.counterexample.start["next"]) % 2 for each in rejected)
    assert result.selected and not any(each.selected for each in rejected)


@pytest.mark.parametrize(
    ("size", "error", "cause"),
    [(3, pynoodle.InfeasibleError, "no feasible configuration"), (501, InputError, "501 var")],
)
def test_useless_training_instances_are_explained(tmp_path, size, error, cause):
    spec = write_spec(tmp_path, "queens", training={"sizes": {"n": size}})
    with pytest.raises(error, match=cause):
        pynoodle.load(spec).synthesise(out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_finished_run_of_another_spec_is_not_resumed(tmp_path, spec, whole):
    changed = pynoodle.load(tsp_spec(tmp_path, fitness="paper-3opt"))
    with pytest.raises(InputError, match="no checkpoint"):
        changed.synthesise(out=spec.parent / "whole", resume=True)


def test_a_wide_training_domain_gets_a_warning(tmp_path):
    model = "parameter n. variable x[1..n] in 0..2000. minimise sum(x)."
    with pytest.warns(pynoodle.InputWarning, match="over 100 values"):
        pynoodle.load(write_spec(tmp_path, model, training={"sizes": {"n": 3}})).grammar()
