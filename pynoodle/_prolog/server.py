"""The process's one Prolog, which answers requests in JSON.

It lives on a thread of its own. So callers on any thread take turns, and a caller that waits for
a long answer still gets its KeyboardInterrupt.
"""

import json
import os
import queue
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from typing import Any

from pynoodle._model.errors import InputError, NoodleError
from pynoodle._model.shipped import shipped
from pynoodle._prolog.bridges import Bridge, open_bridge


class _Server:
    def __init__(self) -> None:
        self._bridge: Bridge | None = None
        self._loaded = False
        self.forget_thread()

    def forget_thread(self) -> None:
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self.requests: queue.SimpleQueue[tuple[str, Future[str]]] = queue.SimpleQueue()

    def call(self, request: str) -> str:
        with self._lock:
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name="prolog", daemon=True)
                self._thread.start()
        reply: Future[str] = Future()
        self.requests.put((request, reply))
        return reply.result()

    def call_out_of_turn(self, request: str) -> None:
        self._started().serve(request)

    def _serve(self) -> None:
        while True:
            request, reply = self.requests.get()
            try:
                reply.set_result(self._started().serve(request))
            except Exception as error:
                reply.set_exception(error)

    def _started(self) -> Bridge:
        if self._bridge is None:
            self._bridge = open_bridge()
        if not self._loaded:
            self._bridge.load(shipped("noodle_pl") / "prolog" / "noodle" / "runtime" / "bridge.pl")
            self._loaded = True
        return self._bridge


_SERVER = _Server()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_SERVER.forget_thread)


def ask(command: str, *arguments: object, files: Mapping[str, str | None]) -> Any:
    """Send one request. `files` says where the "model" and the "operators" came from."""
    match json.loads(_SERVER.call(_encode(command, *arguments)), strict=False):
        case ["ok", result]:
            return result
        case ["fault", cause, file, line]:
            raise InputError(cause, files.get(file), line or None)
        case [_, cause]:
            raise NoodleError(f"SWI-Prolog stopped: {cause}")


def release(handle: int) -> None:
    """Free what Prolog keeps under a handle. It doesn't wait, so a finaliser may call it."""
    _SERVER.requests.put((_encode("release", handle), Future()))


def interrupt(stream: int) -> None:
    """Stop the search for a stream's next neighbour, which would hold up every later request."""
    _SERVER.call_out_of_turn(_encode("interrupt", stream))


def _encode(*request: object) -> str:
    text = json.dumps(request, ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="replace").decode()
