"""A real scheduler and worker processes, all on loopback. The tests that kill them come last."""

import contextlib
import json
import os
import pickle
import shutil
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
from support.small_specs import small_spec
from support.specs import noodle

import pynoodle
from pynoodle._native.instance import Stop
from pynoodle._synthesis.distribute.packing import Packer, Unpacker

distributed = pytest.importorskip("distributed", reason="Dask, the extra `cluster`, is missing")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Machines:
    def __init__(self, folder):
        self._folder, self.processes = folder, []

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self._folder)}
        with (self._folder / f"{len(self.processes)}.log").open("w") as log:
            process = subprocess.Popen(
                command, cwd=self._folder, env=environment, stdout=log, stderr=log
            )
        self.processes.append(process)
        return process

    def start_scheduler(self):
        file = self._folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start_worker(self):
        return self.start("worker", self.address, "--nthreads", "1", "--no-nanny")


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    machines = Machines(tmp_path_factory.mktemp("machines"))
    try:
        machines.start_scheduler()
        machines.start_worker()
        machines.doomed = machines.start_worker()
        with distributed.Client(machines.address, set_as_default=False) as machines.client:
            machines.client.wait_for_workers(2, timeout=60)
            yield machines
    finally:
        for process in machines.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    """Its files are gone once it has run here, so no worker can read them."""
    folder = tmp_path_factory.mktemp("problem")
    problem = pynoodle.load(small_spec("tsp", folder))
    problem.local = problem.synthesise_each([1, 2])
    shutil.rmtree(folder)
    return problem


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def parcels(client):
    return client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.task_metadata))


def test_the_result_equals_the_local_one_and_every_worker_takes_part(cluster, problem):
    before = tasks_done(cluster.client)
    assert problem.synthesise(seed=1, scheduler=cluster.address) == problem.local[0]
    assert problem.local[0].selected
    assert all(done > before[worker] + 10 for worker, done in tasks_done(cluster.client).items())
    until(lambda: not parcels(cluster.client))


def test_a_large_parcel_arrives_and_goes_with_a_client_that_is_killed(cluster, tmp_path):
    script = """
import os, sys, numpy, pynoodle
from pynoodle._synthesis.distribute.cluster import Cluster
instance = pynoodle.load(sys.argv[1]).instance({"n": 1500, "distance": numpy.ones((1500, 1500))})
workers = Cluster(sys.argv[2])
print(workers.submit(getattr, instance, "size").result(), flush=True)
input()
"""
    command = [sys.executable, "-c", script, small_spec("tsp", tmp_path), cluster.address]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        size, held = client.stdout.readline(), parcels(cluster.client)
        client.kill()
    assert (int(size), held) == (1500, 1)
    until(lambda: not parcels(cluster.client))


def test_seeds_run_whole_on_the_workers(cluster, problem, tmp_path):
    before = sum(tasks_done(cluster.client).values())
    results = problem.synthesise_each([1, 2], out=tmp_path, scheduler=cluster.address)
    assert results == problem.local
    assert results[0].history != results[1].history
    assert sum(tasks_done(cluster.client).values()) - before <= 4
    for result in results:
        assert pynoodle.load_result(tmp_path / f"seed-{result.seed}") == result
        assert (tmp_path / f"seed-{result.seed}" / "report.html").exists()


def test_the_command_line_resumes_only_the_missing_seeds(cluster, tmp_path):
    spec, out = small_spec("queens", tmp_path), tmp_path / "out"
    first = pynoodle.load(spec).synthesise(seed=3, out=out / "seed-3")
    options = "--seeds", "3..4", "--resume", "--scheduler", cluster.address, "--json"
    done = noodle("synth", spec, "--out", out, *options)
    runs = json.loads(done.stdout)["runs"]
    assert [run["seed"] for run in runs] == [3, 4]
    assert runs[0]["seconds"] == first.seconds
    assert pynoodle.load_result(out / "seed-4").complete


def test_ctrl_c_gives_the_best_so_far_and_frees_the_workers(cluster, tmp_path):
    endless = {"size": 8, "effort": 10**14}
    problem = pynoodle.load(small_spec("tsp", tmp_path, enumeration=endless))

    def interrupt(progress):
        if progress.stage == "evolution":
            raise KeyboardInterrupt

    assert not problem.synthesise(scheduler=cluster.address, progress=interrupt).complete
    running = lambda dask_worker: len(dask_worker.state.executing)  # noqa: E731
    until(lambda: not any(cluster.client.run(running).values()))


def test_killing_a_worker_in_the_race_changes_nothing(cluster, problem):
    def kill(progress):
        if progress.stage == "race" and progress.done > 0:
            cluster.doomed.kill()

    assert problem.synthesise(seed=2, scheduler=cluster.address, progress=kill) == problem.local[1]
    assert cluster.doomed.wait(10) < 0
    assert len(cluster.client.nthreads()) == 1


def test_losing_the_scheduler_is_explained_and_the_run_resumes_here(cluster, problem, tmp_path):
    def kill(progress):
        if progress.stage == "race" and progress.done > 0:
            cluster.client.close()
            cluster.scheduler.kill()

    with pytest.raises(pynoodle.NoodleError, match="lost touch with the scheduler"):
        problem.synthesise(seed=1, out=tmp_path, scheduler=cluster.address, progress=kill)
    assert problem.synthesise(out=tmp_path, resume=True) == problem.local[0]


def test_a_wrong_address_is_bad_input(problem, monkeypatch):
    monkeypatch.setattr("pynoodle._synthesis.distribute.cluster._CONNECT_SECONDS", 0.3)
    with contextlib.closing(socket.socket()) as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in ("tcp://127.0.0.1:%d" % deaf.getsockname()[1], "tcp://127.0.0.1:port", ""):  # noqa: UP031
            with pytest.raises(pynoodle.InputError, match="scheduler"):
                problem.synthesise(scheduler=address)


def test_an_instance_travels_once_however_many_tasks_need_it(problem):
    instance = problem.instance({"n": 200, "distance": np.ones((200, 200), int)})
    posted, fetched = {}, []
    packer = Packer(posted.__setitem__)
    unpacker = Unpacker(lambda name: fetched.append(name) or posted[name])
    tasks = [packer.pack((instance, number, Stop())) for number in range(3)]
    assert max(map(len, tasks)) < 100 < 300_000 < len(pickle.dumps(instance))
    copies = [unpacker.unpack(task) for task in tasks]
    assert sorted(fetched) == sorted(posted)
    assert copies[0][0] is copies[2][0]
    assert copies[0][0].digest == instance.digest
    assert packer.unpack(unpacker.pack(copies[0][0])) is instance
    unpacker.end()
    assert copies[1][2]
