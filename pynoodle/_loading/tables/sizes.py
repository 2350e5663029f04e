"""Sizes that follow from the data."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from pynoodle._model.signature import IndexSet, Signature


class Size(NamedTuple):
    """The parameter `name` is `value`, as `source` has `length` of `members`."""

    name: str
    value: int
    source: str
    members: IndexSet
    length: int


def shapes_in(*data: Mapping[str, object]) -> dict[str, tuple[int, ...]]:
    return {name: getattr(value, "shape", ()) for each in data for name, value in each.items()}


def sizes_shown(signature: Signature, shapes: Mapping[str, tuple[int, ...]]) -> Iterator[Size]:
    for name, shape in shapes.items():
        axes = signature.declarations[name].axes if name in signature.declarations else ()
        for members, count in zip(axes, shape, strict=True) if len(axes) == len(shape) else ():
            if members.size:
                yield Size(members.size, count + members.offset, name, members, count)


def with_defaults_undone(
    signature: Signature, sizes: Mapping[str, int], given: Collection[str]
) -> dict[str, int]:
    """Where `steps = machines` is a default, and only `steps` shows, `machines` is that too."""
    found = dict(sizes)
    for name, value in sizes.items():
        other = signature.declarations[name].default_name
        if other and other not in given and signature.declarations[other].is_required:
            found.setdefault(other, value)
    return found


def missing_sizes(signature: Signature, shapes: Mapping[str, tuple[int, ...]]) -> dict[str, int]:
    """For the required parameters that are not among `shapes`."""
    shown = {size.name: size.value for size in reversed(list(sizes_shown(signature, shapes)))}
    found = with_defaults_undone(
        signature, {n: v for n, v in shown.items() if n not in shapes}, shapes
    )
    return {
        name: value for name, value in found.items() if signature.declarations[name].is_required
    }
