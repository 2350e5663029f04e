"""Sequences of integers for local search: cheap trial moves, rollback and invariants."""

import operator
import reprlib
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pynoodle._native import _core

__all__ = ["Explorer", "Invariant", "SequenceStore", "Snapshot"]

_Output = TypeVar("_Output", covariant=True)
_INT64 = range(-(2**63), 2**63)


class Explorer:
    """An immutable place in a sequence, from `explorer()`. Later updates do not affect it."""

    def __init__(self, native: _core.StoredSequence, position: int) -> None:
        self._native, self._position, self._held = native, position, native.at(position)

    @property
    def position(self) -> int:
        return self._position

    @property
    def value(self) -> int:
        return self._held

    def next(self) -> "Explorer | None":
        """The next place, or None at the end."""
        is_last = self._position + 1 == self._native.size()
        return None if is_last else Explorer(self._native, self._position + 1)

    def previous(self) -> "Explorer | None":
        """The place before, or None at the start."""
        return Explorer(self._native, self._position - 1) if self._position else None

    def __repr__(self) -> str:
        return f"Explorer(position={self.position}, value={self.value})"


class _Readable(Sequence[int]):
    """The look-ups that a store and a snapshot share."""

    @abstractmethod
    def _value(self) -> _core.StoredSequence: ...

    def positions(self, value: int) -> list[int]:
        """Every position that holds `value`, in order."""
        return self._value().positions(_integer(value, "a value"))

    def explorer(self, position: int) -> Explorer:
        """A place from which to step through the sequence as it is now."""
        return Explorer(self._value().frozen(), _integer(position, "a position"))

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        """The first position that holds `value`; ValueError if there is none."""
        window = range(len(self))[start:stop]
        for position in self._positions_of_any(value):
            if position in window:
                return position
        raise ValueError(f"{value!r} is not in the sequence")

    def count(self, value: object) -> int:
        return len(self._positions_of_any(value))

    def __contains__(self, value: object) -> bool:
        return self.count(value) > 0

    def __len__(self) -> int:
        return self._value().size()

    def __iter__(self) -> Iterator[int]:
        return iter(self._value().values())

    @overload
    def __getitem__(self, position: int) -> int: ...
    @overload
    def __getitem__(self, position: slice) -> list[int]: ...
    def __getitem__(self, position: int | slice) -> int | list[int]:
        value = self._value()
        if isinstance(position, slice):
            return [value.at(index) for index in range(value.size())[position]]
        index = _integer(position, "a position")
        return value.at(index + value.size() if -value.size() <= index < 0 else index)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({reprlib.repr(self[:7])})"

    def _positions_of_any(self, value: object) -> list[int]:
        try:
            return self._value().positions(_integer(value, "a value"))
        except (TypeError, OverflowError):
            return []


class Snapshot(_Readable):
    """An immutable sequence, from `snapshot()`. Snapshots of the same values are equal."""

    def __init__(self, native: _core.StoredSequence) -> None:
        self._native = native

    def _value(self) -> _core.StoredSequence:
        return self._native

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Snapshot) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self))


class Invariant(Generic[_Output]):
    """A quantity that a store keeps up to date, from one of its `track_` methods."""

    def __init__(self, read: Callable[[], _Output]) -> None:
        self._read = read

    @property
    def value(self) -> _Output:
        return self._read()

    def __repr__(self) -> str:
        return f"Invariant(value={self.value!r})"


class SequenceStore(_Readable):
    """A changing sequence of 64-bit integers. Positions count from 0.

    With `vehicles`, it holds routes: vehicle v starts at node v, visits the nodes up to the next
    start node, and returns. Without `values`, the routes are empty. `piece_ratio` has no effect.

    An update that is refused changes nothing.
    """

    def __init__(
        self, values: Iterable[int] | None = None, *, vehicles: int = 0, piece_ratio: float = 0.04
    ) -> None:
        if not 0 <= _integer(vehicles, "vehicles") <= 10**8:
            raise ValueError(f"vehicles must be in 0..{10**8}, not {vehicles}")
        if not 0 <= piece_ratio <= 1:
            raise ValueError(f"piece_ratio must be from 0 to 1 (4% is 0.04), not {piece_ratio}")
        start = _integers(list(range(vehicles) if values is None else values), 1, "values")
        self._store = _core.Store(start, int(vehicles))

    def _value(self) -> _core.StoredSequence:
        return self._store.value()

    def snapshot(self) -> Snapshot:
        """The sequence as it is now."""
        return Snapshot(self._value().frozen())

    def vehicle_at(self, position: int) -> int:
        """The vehicle whose route holds a position."""
        return self._store.vehicle_at(_integer(position, "a position"))

    def insert(self, position: int, value: int) -> None:
        """Put `value` at `position`, and shift what follows."""
        self._store.insert(_integer(position, "a position"), _integer(value, "a value"))

    def remove(self, position: int) -> int:
        """Take out the value at `position`, and return it."""
        return self._store.remove(_integer(position, "a position"))

    def move(self, first: int, last: int, after: int, *, flip: bool = False) -> None:
        """Move positions `first` to `last`, inclusive, to follow the value now at `after`.

        An `after` of -1 is the front, and `first - 1` leaves the segment where it is.
        """
        self._store.move(
            _integer(first, "first"), _integer(last, "last"), _integer(after, "after"), bool(flip)
        )

    def checkpoint(self) -> None:
        """Open a checkpoint, inside any that is open. Updates are now tentative."""
        self._store.checkpoint()

    def rollback(self) -> None:
        """Return the sequence and its invariants to the latest checkpoint, which stays open."""
        self._store.rollback()

    def release(self) -> None:
        """Close the latest checkpoint, and keep the updates that were not rolled back."""
        self._store.release()

    def track_distance(self, distances: ArrayLike, *, metric: str | None = None) -> Invariant[int]:
        """The length of all routes, from a square matrix, which need not be symmetric.

        With a TSPLIB `metric` such as "EUC_2D", `distances` holds a point for each node instead.
        """
        if metric is None:
            native = self._store.track_matrix_distance(_integers(distances, 2, "distances"))
        else:
            points = np.ascontiguousarray(distances, np.float64)
            width = 3 if metric.endswith("3D") else 2
            if points.shape[1:] != (width,):
                raise ValueError(f"{metric} needs rows of {width} coordinates, not {points.shape}")
            native = self._store.track_metric_distance(metric, points)
        return Invariant(lambda: native.totals()[0])

    def track_loads(self, demands: ArrayLike) -> Invariant[list[int]]:
        """For each vehicle, the sum of `demands[node]` over its route."""
        return Invariant(self._store.track_loads(_integers(demands, 1, "demands")).totals)

    def track_restrictions(self, forbidden: Iterable[tuple[int, int]]) -> Invariant[int]:
        """How many of the `forbidden` pairs (node, vehicle) occur in the routes."""
        pairs = [(_integer(n, "a node"), _integer(v, "a vehicle")) for n, v in forbidden]
        native = self._store.track_restrictions(pairs)
        return Invariant(lambda: native.totals()[0])

    def track_flipped(self) -> Invariant[Snapshot]:
        """The sequence read backwards."""
        native = self._store.track_flipped()
        return Invariant(lambda: Snapshot(native.value()))


def _integer(value: object, what: str) -> int:
    try:
        number = operator.index(value)  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {reprlib.repr(value)}") from None
    if number not in _INT64:
        raise OverflowError(f"{what} must fit in 64 bits")
    return number


def _integers(values: ArrayLike, dimensions: int, what: str) -> NDArray[np.int64]:
    array = np.asarray(values)
    if array.ndim != dimensions:
        raise ValueError(f"{what} must have {dimensions} dimension(s), not {array.ndim}")
    if not np.can_cast(array.dtype, np.int64):
        items = [_integer(item, f"each of the {what}") for item in np.array(values, object).flat]
        array = np.array(items, np.int64).reshape(array.shape)
    return np.ascontiguousarray(array, np.int64)
