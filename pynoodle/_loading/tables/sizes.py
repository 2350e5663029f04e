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


def sizes_shown(signature: Signature, data: Mapping[str, object]) -> Iterator[Size]:
    for name, value in data.items():
        shape = getattr(value, "shape", ())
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


def missing_sizes(signature: Signature, data: Mapping[str, object]) -> dict[str, int]:
    """For the required parameters that are not in `data`."""
    shown = {size.name: size.value for size in reversed(list(sizes_shown(signature, data)))}
    found = with_defaults_undone(signature, {n: v for n, v in shown.items() if n not in data}, data)
    return {
        name: value for name, value in found.items() if signature.declarations[name].is_required
    }
