"""Workers on other machines, through a Dask scheduler. See docs/cluster.md."""

import contextlib
import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any, Generic
from weakref import WeakValueDictionary

from pynoodle._model.errors import InputError, NoodleError
from pynoodle._model.progress import Progress, Watcher
from pynoodle._synthesis.distribute.packing import Packer, Unpacker
from pynoodle._synthesis.distribute.workers import Pending, T

try:
    import distributed
except ImportError:
    raise NoodleError(
        "a scheduler needs Dask. Install it with: pip install 'dask[distributed]'"
    ) from None

_dask: Any = distributed
# Dask 2024.1 has no error of its own for a client that has closed.
_CLOSED: type[Exception] = getattr(_dask.client, "ClosedClientError", OSError)
_UNPACKER_LOCK = threading.Lock()
_CONNECT_SECONDS, _FAREWELL_SECONDS = 10, 0.4


class Cluster:
    """The scheduler keeps each task and shared object, so a dead worker's tasks just run elsewhere.

    Shared objects are the metadata of the run's first task. The scheduler drops them with that task
    once this client has gone, even if it was killed.
    """

    def __init__(self, address: str, watcher: Watcher | None = None) -> None:
        self._address, self._run = address, f"noodle-{secrets.token_hex(8)}"
        self._packer, self._submitted = Packer(self._post), 0
        self._futures: WeakValueDictionary[str, Any] = WeakValueDictionary()
        self._client = _connect(address)
        try:
            self.count = self._await_workers(watcher)
        except BaseException:
            self.close()
            raise

    def submit(self, task: Callable[..., T], *arguments: Any) -> Pending[T]:
        self._submitted += 1
        key = f"{task.__name__.strip('_')}-{self._run[-16:]}{self._submitted:08x}"
        return self._submit(key, task, arguments)

    def close(self) -> None:
        """Stops the tasks that are running. It doesn't wait long, as a machine may be gone."""

        def farewell() -> None:
            with contextlib.suppress(Exception):
                self._client.cancel(list(self._futures.values()))
                self._client.run(_end, self._run, on_error="ignore")
            self._client.close()

        thread = threading.Thread(target=farewell, daemon=True)
        thread.start()
        thread.join(_FAREWELL_SECONDS)

    def _submit(self, key: str, task: Callable[..., T], arguments: tuple[Any, ...]) -> Pending[T]:
        with _explained(self._address):
            packed = self._packer.pack((task, arguments))
            future = self._client.submit(_perform, self._run, _release(), packed, key=key)
        self._futures[key] = future
        return _Remote(future, self._packer, self._address)

    def _post(self, name: str, pickled: bytes) -> None:
        self._client.set_metadata([self._run, name], pickled)

    def _await_workers(self, watcher: Watcher | None) -> int:
        with _explained(self._address):
            if watcher and not self._client.nthreads():
                watcher(Progress("cluster", 0, None, f"waiting for a worker at {self._address}"))
            self._client.wait_for_workers(1)
        try:
            self._first = self._submit(self._run, _release, ())
            self._first.result()
        except (ImportError, RuntimeError) as error:
            cause = "the scheduler and every worker need Noodle installed"
            raise NoodleError(f"{self._address}: {cause} ({error.__cause__ or error})") from None
        return max(1, sum(self._client.nthreads().values()))


@dataclass(frozen=True)
class _Remote(Generic[T]):
    future: Any
    packer: Packer
    address: str

    def result(self, timeout: float | None = None) -> T:
        with _explained(self.address, timeout is not None):
            result: T = self.packer.unpack(self.future.result(timeout))
        return result

    def done(self) -> bool:
        return bool(self.future.done())


def _connect(address: str) -> Any:
    if not address.strip():
        raise InputError("expected a scheduler's address, such as tcp://127.0.0.1:8786")
    try:
        return _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


@contextlib.contextmanager
def _explained(address: str, may_time_out: bool = False) -> Iterator[None]:
    try:
        yield
    except _dask.KilledWorker as error:
        cause = f"workers died again and again on the task {error.task}; see their logs"
        raise NoodleError(f"{address}: {cause}. --resume goes on") from None
    except (CancelledError, OSError, _CLOSED) as error:
        if may_time_out and isinstance(error, TimeoutError):
            raise
        raise NoodleError(f"{address}: lost touch with the scheduler. --resume goes on") from error


@lru_cache(maxsize=1)
def _release() -> str:
    try:
        return version("pynoodle")
    except PackageNotFoundError:
        return "unknown"


def _unpacker(run: str) -> Unpacker:
    """On a worker, whose threads must all get the same one, to share its `Stop`."""
    with _UNPACKER_LOCK:
        return _cached_unpacker(run)


@lru_cache(maxsize=16)
def _cached_unpacker(run: str) -> Unpacker:
    """The cache is bounded, since a client that is killed never ends its run."""
    return Unpacker(lambda name: _dask.get_client().get_metadata([run, name]))


def _perform(run: str, release: str, packed: bytes) -> bytes:
    if release != _release():
        raise NoodleError(f"a worker has Noodle {_release()}, and this is {release}")
    unpacker = _unpacker(run)
    task, arguments = unpacker.unpack(packed)
    return unpacker.pack(task(*arguments))


def _end(run: str) -> None:
    _unpacker(run).end()
