"""Synthesis on one local thread against a Dask cluster on loopback, and the client's serial share.

Both runs do the same work, counted in effort, so their results must be equal. The share is the
client's CPU time on the cluster, messages included, over the CPU time of the whole on one thread.
"""

import argparse
import os
import time
from dataclasses import replace
from pathlib import Path

from _specs import changed_spec
from _tables import print_row, print_table
from distributed import LocalCluster

import pynoodle
from pynoodle._search.cp_sat import close_idle_helpers


def cpu_seconds():
    """With those of CP-SAT's processes, which count only once they have ended."""
    close_idle_helpers()
    return sum(os.times()[:4])


def timed(label, spec, files, **options):
    began, cpu = time.monotonic(), cpu_seconds()
    result = pynoodle.load(spec, *files).synthesise(**options)
    seconds, cpu = time.monotonic() - began, cpu_seconds() - cpu
    print_row(label, f"{seconds:.1f}", f"{cpu:.1f}")
    return replace(result, seconds={}), cpu


def compare(spec, files, address):
    print_table(["Run", "Seconds", "The client's CPU seconds"])
    local, whole = timed("One local thread", spec, files, jobs=1)
    sent, serial = timed("Cluster", spec, files, scheduler=address)
    print(f"The client's serial share is {serial / whole:.1%}.")
    if local != sent:
        raise SystemExit("the cluster's result differs from the local one")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", help="a shipped one, such as rostering")
    parser.add_argument("data", type=Path, nargs="*", help="instances in place of its own")
    parser.add_argument("--effort", type=int, default=22 * 10**9, help="of the stage that solves")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--scheduler", help="a cluster of your own, in place of one on loopback")
    given = parser.parse_args()
    with changed_spec(given.problem, {"learning": {"effort": given.effort}}) as spec:
        if given.scheduler:
            return compare(spec, given.data, given.scheduler)
        with LocalCluster(
            n_workers=given.workers,
            threads_per_worker=1,
            scheduler_kwargs={"dashboard": False},
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as cluster:
            return compare(spec, given.data, cluster.scheduler_address)


if __name__ == "__main__":
    main()
