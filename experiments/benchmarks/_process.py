"""`noodle solve` in a process of its own, and what that cost."""

import json
import os
import subprocess
import sys
import tempfile
import time
from typing import Any, NamedTuple


class Solved(NamedTuple):
    answer: dict[str, Any]
    seconds: float  # on the wall clock
    cpu_seconds: float
    megabytes: float  # the peak resident size


def solve(spec, *arguments) -> Solved:
    """An infeasible answer counts as one."""
    command = [sys.executable, "-m", "pynoodle", "solve", spec, *arguments, "--json"]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode not in (0, 1) or not (text := output.read()):
            raise SystemExit(f"{spec}: exit status {process.returncode}\n{errors.read()}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Solved(json.loads(text), elapsed, usage.ru_utime + usage.ru_stime, megabytes)
