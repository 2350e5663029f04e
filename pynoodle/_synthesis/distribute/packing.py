"""Packs tasks for other machines, so that what many tasks share travels only once to each.

Models, instances and the starts for verification are shared objects, named by their digests. A task
holds only those names, and a worker fetches an object when it first meets its name.
"""

import hashlib
import io
import pickle
import threading
from collections.abc import Callable
from typing import Any

from pynoodle._model.model import Model
from pynoodle._native.instance import Instance, Stop, remade
from pynoodle._synthesis.verify.verification import StartSet

_STOP = "stop"


class Packer:
    """`post` is given each shared object once, by name, before any task that needs it is packed."""

    def __init__(self, post: Callable[[str, bytes], None]) -> None:
        self._post = post
        # Holding an object keeps its id from being used again.
        self._names: dict[int, tuple[str, object]] = {}
        self._posted: dict[str, object] = {}

    def pack(self, content: object) -> bytes:
        return _pickled(content, self._name)

    def unpack(self, packed: bytes) -> Any:
        return _unpickled(packed, self._posted.__getitem__)

    def _name(self, item: object) -> str | None:
        if isinstance(item, Stop):
            return _STOP
        if id(item) not in self._names:
            if (recipe := _recipe(item)) is None:
                return None
            pickled = self.pack(recipe)
            name = hashlib.sha256(pickled).hexdigest()[:32]
            if name not in self._posted:
                self._post(name, pickled)
                self._posted[name] = item
            self._names[id(item)] = name, item
        return self._names[id(item)][0]


class Unpacker:
    """A worker's side of one run. All the run's tasks there get the same `Stop`."""

    def __init__(self, fetch: Callable[[str], bytes]) -> None:
        self._fetch, self._lock, self._stop = fetch, threading.RLock(), Stop()
        self._items: dict[str, object] = {_STOP: self._stop}
        self._names: dict[int, str] = {}

    def unpack(self, packed: bytes) -> Any:
        return _unpickled(packed, self._item)

    def pack(self, content: object) -> bytes:
        """Shared objects in a result go back by name."""
        return _pickled(content, lambda item: self._names.get(id(item)))

    def end(self) -> None:
        self._stop.set()
        self._names, self._items = {}, {_STOP: self._stop}

    def _item(self, name: str) -> object:
        with self._lock:
            if name not in self._items:
                make, arguments = self.unpack(self._fetch(name))
                self._items[name] = make(*arguments)
                self._names[id(self._items[name])] = name
            return self._items[name]


def _recipe(item: object) -> tuple[Callable[..., object], tuple[object, ...]] | None:
    if isinstance(item, Model):
        return Model, tuple(getattr(item, name) for name in Model.__dataclass_fields__)
    if isinstance(item, Instance):
        return remade, item.recipe(item.model)
    return item.__reduce__() if isinstance(item, StartSet) else None


def _pickled(content: object, name_of: Callable[[object], str | None]) -> bytes:
    class Pickler(pickle.Pickler):
        persistent_id = staticmethod(name_of)

    stream = io.BytesIO()
    Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(content)
    return stream.getvalue()


def _unpickled(packed: bytes, item_of: Callable[[str], object]) -> Any:
    class Unpickler(pickle.Unpickler):
        persistent_load = staticmethod(item_of)

    return Unpickler(io.BytesIO(packed)).load()
