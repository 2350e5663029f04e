"""Job shops, flow shops and flexible job shops, as rows of numbers under `jobs machines`."""

import numpy as np

from pynoodle._formats.passage import MAX_NODES, Passage, quoted
from pynoodle._formats.rows import Row, rows_of
from pynoodle._model.data import Value


def parse_job_shop(source: Passage) -> dict[str, Value]:
    """Each job's line has a machine and a duration for each step. Machines come to count from 1."""
    return _job_shop(*_jobs(source, 2))


def _job_shop(machines: int, rows: list[Row]) -> dict[str, Value]:
    jobs = [row.rest() for row in rows]
    for row, numbers in zip(rows, jobs, strict=True):
        if len(numbers) % 2:
            raise row.line.error(
                f"expected pairs of a machine and a duration, found {len(numbers)} numbers"
            )
        if len(numbers) != len(jobs[0]):
            steps = len(jobs[0]) // 2
            raise row.line.error(
                f"expected {steps} steps, as the first job has, found {len(numbers) // 2}"
            )
    table = np.array(jobs, np.int64)
    machine, duration = table[:, 0::2], table[:, 1::2]
    first = int(machine.min() > 0 and machine.max() == machines)
    for row, own in zip(rows, machine, strict=True):
        if own.max() >= machines + first:
            raise row.line.error(
                f"the machine {own.max()} is not in {first}..{machines + first - 1}"
            )
    sizes = {"jobs": len(rows), "machines": machines, "steps": machine.shape[1]}
    return {**sizes, "machine": machine + 1 - first, "duration": np.ascontiguousarray(duration)}


def parse_flow_shop(source: Passage) -> dict[str, Value]:
    """A job shop's file, in which every job takes the machines in order."""
    machines, rows = _jobs(source, 2)
    shop = _job_shop(machines, rows)
    for row, own in zip(rows, np.asarray(shop["machine"]).tolist(), strict=True):
        if own != list(range(1, len(own) + 1)) or len(own) != machines:
            raise row.line.error("in a flow shop each job visits every machine, in their order")
    return {name: shop[name] for name in ("jobs", "machines", "duration")}


def parse_flexible_job_shop(source: Passage) -> dict[str, Value]:
    """The steps of all jobs are numbered in one row, as tasks, and so are their options."""
    machines, rows = _jobs(source, 3)
    job, counts, machine, duration = [], [], [], []
    for number, row in enumerate(rows, 1):
        for _ in range(row.take("the number of steps", 1, MAX_NODES)):
            job.append(number)
            counts.append(row.take("the number of a step's options", 1, MAX_NODES))
            for _ in range(counts[-1]):
                machine.append(row.take("a machine", 1, machines))
                duration.append(row.take("a duration", 0))
        row.finish()
    if len(job) * max(counts) > MAX_NODES:
        raise source.error(f"a table of steps and options would pass {MAX_NODES:,} numbers")
    # A step with fewer options than the most repeats its last.
    ends = np.cumsum(counts)[:, None]
    options = np.minimum(ends - np.array(counts)[:, None] + np.arange(max(counts)), ends - 1)
    return {
        "tasks": len(job),
        "machines": machines,
        "job": np.array(job, np.int64),
        "options": np.array(counts, np.int64),
        "machine": np.array(machine, np.int64)[options],
        "duration": np.array(duration, np.int64)[options],
    }


def _jobs(source: Passage, widest_header: int) -> tuple[int, list[Row]]:
    """The number of machines, and a row for each job."""
    header, *rows = rows_of(source)
    if not 2 <= len(header.words) <= widest_header:
        raise header.line.error(
            f"expected the numbers of jobs and machines, found {quoted(header.line.text)}"
        )
    jobs = header.take("the number of jobs", 1, MAX_NODES)
    machines = header.take("the number of machines", 1, MAX_NODES)
    if len(rows) != jobs:
        last = rows[min(jobs, len(rows) - 1)] if rows else header
        raise last.line.error(f"expected a line for each of {jobs} jobs, found {len(rows)}")
    return machines, rows
