"""Runs OR-Tools CP-SAT on the models that the native core writes."""

import itertools
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from pynoodle._native.instance import Stop

Solver = Callable[[str, str, int, float], tuple[int, list[int], float]]

_SECONDS_BETWEEN_LOOKS = 0.02
_LEAST_TAIL = 0.1
_LONGEST_UNWATCHED = 0.3
_IMPORTING = threading.Lock()


def solver_until(stop: Stop) -> Solver:
    """As native/search/task.hpp describes it."""

    def solve(text: str, settings: str, wanted: int, tail: float) -> tuple[int, list[int], float]:
        # The helper alone is far quicker to import than cp_model, which brings pandas.
        with _IMPORTING:
            from ortools.sat.python import cp_model_helper as sat

        class FirstSolution(sat.SolutionCallback):
            found_at: float | None = None

            def OnSolutionCallback(self) -> None:
                self.found_at = self.found_at or time.monotonic()

        model, parameters, wrapper = sat.CpModelProto(), sat.SatParameters(), sat.SolveWrapper()
        began = time.monotonic()
        if not (model.parse_text_format(text) and parameters.parse_text_format(settings)):
            raise RuntimeError("this version of OR-Tools cannot read Noodle's models")
        parameters.max_time_in_seconds = max(
            0, parameters.max_time_in_seconds + began - time.monotonic()
        )
        wrapper.set_parameters(parameters)
        if (
            min(parameters.max_time_in_seconds, parameters.max_deterministic_time)
            < _LONGEST_UNWATCHED
            and not tail
        ):
            response = wrapper.solve(model)
        else:
            wrapper.add_solution_callback(first := FirstSolution())
            with ThreadPoolExecutor(1) as pool:
                run = pool.submit(wrapper.solve, model)
                while wait([run], _SECONDS_BETWEEN_LOOKS).not_done:
                    at = first.found_at if tail else None
                    if stop or (
                        at and time.monotonic() > at + max(tail * (at - began), _LEAST_TAIL)
                    ):
                        wrapper.stop_search()
            response = run.result()
        values = list(itertools.islice(response.solution, wanted))
        return int(response.status), values, response.deterministic_time

    return solve
