"""Hands the models that the native core writes to CP-SAT, in processes of its own.

CP-SAT aborts its process when it finds a fault in its own work, which must not end a search.
"""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from pynoodle._native.instance import Stop

if TYPE_CHECKING:
    from pynoodle._search.cp_sat_process import Answer, Request

Solver = Callable[[str, str, int, float], "Answer"]

_SCRIPT = Path(__file__).with_name("cp_sat_process.py")
_UNKNOWN = 0


class _Helper:
    def __init__(self) -> None:
        from multiprocessing.connection import Pipe

        self._pipe, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", _SCRIPT],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,  # Ctrl-C is for the search, which still wants an answer
            )
        try:
            self._pipe.send(sys.path)
            self._pipe.recv()
        except BaseException:
            self.close()
            raise

    def answer(self, request: "Request", stop: Stop) -> "Answer | None":
        from pynoodle._search.cp_sat_process import SECONDS_BETWEEN_LOOKS

        self._pipe.send(request)
        while not self._pipe.poll(SECONDS_BETWEEN_LOOKS):
            if stop:
                self._pipe.send(None)
                break
        answer: Answer | None = self._pipe.recv()
        return answer

    def close(self) -> None:
        self._pipe.close()
        self.process.kill()
        self.process.wait()


class _Helpers:
    """Each search at work has one, and an idle one waits for the next."""

    def __init__(self) -> None:
        self.idle: list[_Helper] = []
        # Where Python is embedded, its executable may be another program.
        self._can_start = Path(sys.executable or "").name.startswith("python")
        self._loading = threading.Lock()

    def answer(self, request: "Request", stop: Stop) -> "Answer | None":
        if not (helper := self._take()):
            return self._answer_here(request, stop)
        try:
            answer = helper.answer(request, stop)
        except BaseException as error:
            helper.close()
            if isinstance(error, EOFError | OSError):
                return _UNKNOWN, [], 0
            raise
        self.idle.append(helper)
        return answer

    def close(self) -> None:
        while self.idle:
            self.idle.pop().close()

    def _take(self) -> _Helper | None:
        with suppress(IndexError):
            return self.idle.pop()
        if self._can_start:
            with suppress(EOFError, OSError):
                return _Helper()
        self._can_start = False
        return None

    def _answer_here(self, request: "Request", stop: Stop) -> "Answer | None":
        from pynoodle._search import cp_sat_process

        with self._loading:
            cp_sat_process.load()
        return cp_sat_process.answer(request, lambda: bool(stop))


_HELPERS = _Helpers()
close_idle_helpers = _HELPERS.close
atexit.register(close_idle_helpers)
os.register_at_fork(after_in_child=_HELPERS.idle.clear)


def solver_until(stop: Stop) -> Solver:
    """As native/search/task.hpp describes it."""

    def solve(text: str, settings: str, wanted: int, tail: float) -> "Answer":
        if answer := _HELPERS.answer((text, settings, wanted, tail), stop):
            return answer
        raise RuntimeError("this version of OR-Tools cannot read Noodle's models")

    return solve
