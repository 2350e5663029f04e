"""A solution as one table: a row for each index, and a column for each array."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pynoodle._model.arrays import NamedArray
from pynoodle._model.data import number_text
from pynoodle._model.errors import InputError
from pynoodle._model.labels import NO_LABELS, VALUE, Label, Labelling
from pynoodle._model.layout import Values
from pynoodle._native.instance import Instance
from pynoodle._search.circuit import sole_circuit

_Key = tuple[tuple[str, int], ...]  # the title and the index of each axis
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")  # noqa: RUF001


class Rows(NamedTuple):
    """A cell that has no value is None."""

    header: list[str]
    cells: list[list[Any]]

    def delimited(self, delimiter: str) -> str:
        """With a byte-order mark if it needs one, or Excel would garble the accents."""
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
        writer.writerows(
            [_inert(cell_text(c)) if isinstance(c, str | list) else cell_text(c) for c in row]
            for row in (self.header, *self.cells)
        )
        return ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue()


def cell_text(cell: object) -> str:
    if isinstance(cell, list):
        return ", ".join(map(cell_text, cell))
    return "" if cell is None else number_text(cell) if isinstance(cell, float) else str(cell)


def _inert(text: str) -> str:
    """A spreadsheet shows what follows an apostrophe as it is, and never runs it."""
    return f"'{text}" if text.lstrip(" \n").startswith(_FORMULA_STARTS) else text


def solution_rows(
    instance: Instance, values: Values, arrays: Sequence[NamedArray], names: Sequence[str]
) -> Rows:
    """Of the named arrays; by default the decisions, and derived ones with the same indices."""
    chosen, labels = _chosen(arrays, names), instance.labels
    rows: dict[_Key, dict[str, Any]] = {}
    taken = {array.name for array in chosen if not array.of_lists}
    for array in sorted(chosen, key=lambda each: not each.of_lists):
        for key, cells in _entries(array, labels, taken):
            rows[key] = rows.get(key, {}) | cells
    # An array with fewer axes, or with none, repeats along the rows of those that have more.
    shapes = {tuple(title for title, _ in key) for key in rows}
    inner = [shape for shape in shapes if any(set(shape) < set(other) for other in shapes)]
    merged = {
        key: row
        | {n: v for s in inner for n, v in rows.get(_part(key, s), {}).items() if n not in row}
        for key, row in rows.items()
        if tuple(title for title, _ in key) not in inner
    }
    if chosen[0].of_lists:
        merged = {
            key: row
            for key, row in merged.items()
            if "position" in row or _title(key) != chosen[0].member_title
        }
    listed = _along_the_tour(instance, values, chosen, merged) or list(merged.values())
    header = sorted(dict.fromkeys(name for row in listed for name in row), key=taken.__contains__)
    header = [*(h for h in header if h not in taken), *(a.name for a in chosen if a.name in taken)]
    return Rows(header, [[row.get(name) for name in header] for row in listed])


def tour_of(instance: Instance, values: Values) -> list[tuple[int, Label]]:
    """If the model is one circuit: each stop's number and label, as visited."""
    circuit = sole_circuit(instance)
    if circuit is None:
        return []
    depots = circuit.loads.depots if circuit.loads else []
    order, first = circuit.order(values, min(depots, default=0)), circuit.block.domain.start
    labels = instance.labels.get((circuit.block.name, 0), NO_LABELS)
    homes = dict.fromkeys(depots, min(depots, default=0))
    is_whole = len(set(order)) == len(order)
    return [(stop + first, labels.of(homes.get(stop, stop) + first)) for stop in order] * is_whole


def _title(key: _Key) -> str:
    return key[0][0] if len(key) == 1 else ""


def _part(key: _Key, titles: Sequence[str]) -> _Key:
    indices = dict(key)
    return tuple((title, indices.get(title, -(2**63))) for title in titles)


def _chosen(arrays: Sequence[NamedArray], names: Sequence[str]) -> list[NamedArray]:
    by_name = {array.name: array for array in arrays}
    for name in names:
        if name not in by_name:
            raise InputError(f"there is no array {name!r}; expected one of {', '.join(by_name)}")
    if names:
        return [by_name[name] for name in dict.fromkeys(names)]
    decisions = [array for array in arrays if array.role == "decision"]
    shapes = {(each.member_title,) if each.of_lists else each.titles for each in decisions}
    if not decisions:
        raise InputError("the model shows no variables, so there is no table")
    return decisions + [each for each in arrays if each.role == "derived" and each.titles in shapes]


def _entries(
    array: NamedArray, labels: Labelling, taken: set[str]
) -> Iterator[tuple[_Key, dict[str, Any]]]:
    def heading(title: str) -> str:
        return f"{title}_index" if title in taken else title

    axes = [labels.get((array.name, axis), NO_LABELS) for axis in range(len(array.indices))]
    for indices, value in array.cells():
        key = tuple(zip(array.titles, indices, strict=True))
        shown = {heading(title): own.of(at) for (title, at), own in zip(key, axes, strict=True)}
        if not array.of_lists:
            yield key, shown | {array.name: array.shown(value, labels)}
            continue
        for position, member in enumerate(value, 1):
            label = labels.get((array.name, VALUE), NO_LABELS).of(member)
            yield (
                ((array.member_title, member),),
                shown | {"position": position, heading(array.member_title): label},
            )


def _along_the_tour(
    instance: Instance,
    values: Values,
    chosen: Sequence[NamedArray],
    rows: dict[_Key, dict[str, Any]],
) -> list[dict[str, Any]]:
    tour, first = tour_of(instance, values), chosen[0]
    keys = [((title, stop),) for stop, _ in tour for title in first.titles[:1]]
    if first.role != "decision" or set(keys) != set(rows) or first.titles[0] not in rows[keys[0]]:
        return []
    labels = [label for _, label in tour]
    return [
        {"position": at + 1}
        | rows[key]
        | {first.titles[0]: labels[at], first.name: labels[(at + 1) % len(keys)]}
        for at, key in enumerate(keys)
    ]
