"""Configurations as users write them, and as the flat lists that engines take."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pynoodle._model.data import in_units, number_text
from pynoodle._model.errors import Blame, unplaced
from pynoodle._model.list_cells import cells_of, lists_in

Configuration: TypeAlias = dict[str, Any]
Values: TypeAlias = Sequence[int]


@dataclass(frozen=True)
class Block:
    """One array of decision variables in one instance.

    A set takes one place for each element of `domain`, its universe: 1 for a member, or else 0.
    Lists take the places that `list_cells` describes. Decimals are held times `scale`.
    """

    name: str
    indices: tuple[range, ...]
    domain: range
    first: int
    of_sets: bool = False
    of_lists: bool = False
    scale: int = 1

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.indices))

    @property
    def width(self) -> int:
        return len(self.domain) if self.of_sets else 1

    @property
    def size(self) -> int:
        if self.of_lists:
            return 4 * len(self.domain) + 3 * len(self.lists)
        return math.prod(self.shape) * self.width

    @property
    def lists(self) -> range:
        """The numbers of its lists. A single list variable is list 1."""
        return self.indices[0] if self.indices else range(1, 2)


def variable_at(blocks: Sequence[Block], place: int) -> tuple[Block, tuple[int, ...]]:
    """By its place in a flat configuration. Lists are taken whole, so they have no indices."""
    block = next(block for block in blocks if place < block.first + block.size)
    if block.of_lists or not block.indices:
        return block, ()
    offsets = np.unravel_index((place - block.first) // block.width, block.shape)
    return block, tuple(index[int(at)] for index, at in zip(block.indices, offsets, strict=True))


def nest(blocks: Sequence[Block], values: Values) -> Configuration:
    nested: Configuration = {}
    for block in blocks:
        part = values[block.first : block.first + block.size]
        if block.of_lists:
            lists = lists_in(block.domain, block.lists, part)
            nested[block.name] = lists if block.indices else lists[0]
            continue
        if block.of_sets:
            rows = np.reshape(part, (*block.shape, block.width))
            nested[block.name] = _members(rows, block.domain.start)
            continue
        nested[block.name] = nested_numbers(part, block.shape, block.scale)
    return nested


def nested_numbers(held: Values, shape: tuple[int, ...], scale: int) -> Any:
    numbers = list(held) if scale == 1 else [each / scale for each in held]
    return numbers if len(shape) == 1 else np.reshape(numbers, shape).tolist()


def _members(rows: NDArray[Any], low: int) -> list[Any]:
    if rows.ndim > 1:
        return [_members(row, low) for row in rows]
    return [low + int(offset) for offset in np.flatnonzero(rows)]


def _plain(item: Any) -> Any:
    """Python's own types for NumPy's, and 2 for 2.0."""
    item = item.tolist() if isinstance(item, np.ndarray | np.generic) else item
    return int(item) if isinstance(item, float) and item.is_integer() else item


def _held(block: Block, number: object) -> int | None:
    """None unless it is one of the domain's values."""
    if isinstance(number, int):
        held = int(number) * block.scale
    elif isinstance(number, float) and abs(number) < 2**63:
        held = round(number * block.scale)
        if not math.isclose(held / block.scale, number, rel_tol=1e-14):
            return None
    else:
        return None
    return held if held in block.domain else None


def _cells(block: Block, members: object) -> list[int] | None:
    """None unless `members` are different elements of the universe."""
    if not isinstance(members, list | tuple | set | frozenset):
        return None
    held = {m for m in map(_plain, members) if isinstance(m, int) and m in block.domain}
    return [int(e in held) for e in block.domain] if len(held) == len(members) else None


def flatten(blocks: Sequence[Block], configuration: object, blame: Blame = unplaced) -> list[int]:
    """Check a user's configuration against the instance."""
    names = [block.name for block in blocks]
    if not isinstance(configuration, Mapping) or set(configuration) != set(names):
        keys = list(configuration) if isinstance(configuration, Mapping) else None
        found = "something else" if keys is None else f"{keys!r:.200}"
        strangers = tuple(key for key in keys or () if key not in names)
        cause = f"expected a configuration with the arrays {names}, found {found}"
        raise blame(cause, strangers[:1])
    values: list[int] = []

    def take(block: Block, item: Any, index: tuple[int, ...]) -> None:
        item = _plain(item)
        if len(index) < len(block.indices):
            indices = block.indices[len(index)]
            if isinstance(item, list | tuple) and len(item) == len(indices):
                for position, part in zip(indices, item, strict=True):
                    take(block, part, (*index, position))
                return
            found = f"{len(item)} items" if isinstance(item, list | tuple) else reprlib.repr(item)
            cause = f"expected a list of {len(indices)} items, found {found}"
        elif block.of_sets and (cells := _cells(block, item)):
            values.extend(cells)
            return
        elif not block.of_sets and (held := _held(block, item)) is not None:
            values.append(held)
            return
        else:
            ends = block.domain.start, block.domain.stop - 1
            domain = "..".join(number_text(in_units(end, block.scale)) for end in ends)
            wanted = "a list of different integers" if block.of_sets else "an integer"
            wanted = f"a multiple of {number_text(1 / block.scale)}" if block.scale > 1 else wanted
            cause = f"expected {wanted} in {domain}, found {reprlib.repr(item)}"
        positions = (at - indices.start for at, indices in zip(index, block.indices, strict=False))
        raise blame(f"{block.name}{list(index) or ''}: {cause}", (block.name, *positions))

    for block in blocks:
        if block.of_lists:
            lists = _checked_lists(block, configuration[block.name], blame)
            values += cells_of(block.domain, block.lists, lists)
        else:
            take(block, configuration[block.name], ())
    return values


def _checked_lists(block: Block, given: object, blame: Blame) -> list[list[int]]:
    rows = _plain(given) if block.indices else [given]
    if not isinstance(rows, list | tuple) or len(rows) != len(block.lists):
        found = f"{len(rows)} items" if isinstance(rows, list | tuple) else reprlib.repr(rows)
        raise blame(
            f"{block.name}: expected {len(block.lists)} lists, found {found}", (block.name,)
        )
    lists: list[list[int]] = []
    seen = set()
    for offset, row in enumerate(map(_plain, rows)):
        name = f"{block.name}[{block.lists[offset]}]" if block.indices else block.name
        at = (block.name, offset) if block.indices else (block.name,)
        if not isinstance(row, list | tuple):
            raise blame(f"{name}: expected a list, found {reprlib.repr(row)}", at)
        lists.append([_plain(element) for element in row])
        for position, element in enumerate(lists[-1]):
            if not isinstance(element, int) or element not in block.domain:
                domain = f"{block.domain.start}..{block.domain.stop - 1}"
                cause = f"expected integers in {domain}, found {reprlib.repr(element)}"
                raise blame(f"{name}: {cause}", (*at, position))
            if element in seen:
                raise blame(f"{name}: {element} is listed twice", (*at, position))
            seen.add(element)
    return lists
