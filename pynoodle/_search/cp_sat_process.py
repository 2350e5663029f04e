"""Runs OR-Tools CP-SAT. As a script it serves its parent, and so it imports nothing of Noodle."""

import itertools
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from multiprocessing.connection import Connection

Request = tuple[str, str, int, float]
Answer = tuple[int, list[int], float]

SECONDS_BETWEEN_LOOKS = 0.02
_LEAST_TAIL = 0.1
_LONGEST_UNWATCHED = 0.3


def load() -> None:
    """The helper alone is far quicker to import than cp_model, which brings pandas."""
    import ortools.sat.python.cp_model_helper  # noqa: F401


def answer(request: Request, is_stopped: Callable[[], bool]) -> Answer | None:
    """None if OR-Tools cannot read the request."""
    from ortools.sat.python import cp_model_helper as sat

    class FirstSolution(sat.SolutionCallback):
        found_at: float | None = None

        def OnSolutionCallback(self) -> None:
            self.found_at = self.found_at or time.monotonic()

    text, settings, wanted, tail = request
    model, parameters, wrapper = sat.CpModelProto(), sat.SatParameters(), sat.SolveWrapper()
    began = time.monotonic()
    if not (model.parse_text_format(text) and parameters.parse_text_format(settings)):
        return None
    seconds = max(0, parameters.max_time_in_seconds + began - time.monotonic())
    parameters.max_time_in_seconds = seconds
    wrapper.set_parameters(parameters)
    if min(seconds, parameters.max_deterministic_time) < _LONGEST_UNWATCHED and not tail:
        response = wrapper.solve(model)
    else:
        wrapper.add_solution_callback(first := FirstSolution())
        with ThreadPoolExecutor(1) as pool:
            run = pool.submit(wrapper.solve, model)
            while wait([run], SECONDS_BETWEEN_LOOKS).not_done:
                at = first.found_at if tail else None
                is_over = at and time.monotonic() > at + max(tail * (at - began), _LEAST_TAIL)
                if is_over or is_stopped():
                    wrapper.stop_search()
        response = run.result()
    values = list(itertools.islice(response.solution, wanted))
    return int(response.status), values, response.deterministic_time


def _serve(parent: Connection) -> None:
    """Any message stops a run, and so does the parent's end. None is sent for that alone."""
    sys.path[:] = parent.recv()
    load()
    parent.send("ready")
    while True:
        if request := parent.recv():
            parent.send(answer(request, parent.poll))


if __name__ == "__main__":
    try:
        _serve(Connection(0))
    finally:
        os._exit(0)
