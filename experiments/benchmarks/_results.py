"""A file with a line for each run, so that a long benchmark can stop and go on."""

import json
import multiprocessing
import statistics
from pathlib import Path


class Results:
    def __init__(self, path: Path | None):
        self.path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.known = {tuple(key): result for key, result in map(json.loads, lines)}

    def get(self, key, run, *arguments):
        """What `run` gives, unless the file holds a result under this key."""
        if key not in self.known:
            self.known[key] = run(*arguments)
            if self.path:
                with self.path.open("a") as file:
                    file.write(json.dumps([key, self.known[key]]) + "\n")
        return self.known[key]


def apart(cap, run, *arguments):
    """What `run` gives in a process of its own, or None if it outlasts the cap."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(run, arguments).get(cap)
        except multiprocessing.TimeoutError:
            return None


def mean(values):
    """None if any is missing."""
    values = list(values)
    return None if None in values else statistics.fmean(values)


def with_mean(name, values, style=".2f"):
    cells = [*values, mean(values)]
    return [name, *("none" if cell is None else format(cell, style) for cell in cells)]
