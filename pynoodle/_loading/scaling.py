"""A NoodleDL model grounded over data that may have decimals."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from pynoodle._formats.decimals import rounded
from pynoodle._model.data import Datum, Decimals, Metric, Value, number_text
from pynoodle._model.errors import Blame, InputError, unplaced
from pynoodle._model.model import GivenPlaces, Model
from pynoodle._native.instance import Instance
from pynoodle._prolog import parse_model

_FEWEST_PLACES = 3  # that are kept even if the model then overflows


def grounded(model: Model, given: Mapping[str, Datum], name: str, cut: bool = False) -> Instance:
    """Where exact arithmetic would overflow, the finest data lose places, and a remark says so."""
    declared = {parameter.name for parameter in model.parameters}
    data = original = {key: value for key, value in given.items() if key in declared}
    while True:
        try:
            instance = _scaled_instance(model, data, name, cut)
            break
        except InputError as error:
            finest = max(
                (v.places for v in data.values() if isinstance(v, Decimals | Metric)), default=0
            )
            if "overflow" not in error.cause or finest <= _FEWEST_PLACES:
                raise
            data = {key: _at_most(value, finest - 1) for key, value in original.items()}
    instance.given = original
    # What holds of the rounded numbers may not hold of the user's.
    instance.exact &= not any(isinstance(v, Decimals) and v.rounding for v in data.values())
    instance.remarks = roundings(data, unplaced) + [
        f"{block.name} moves in steps of {number_text(1 / block.scale)}"
        for block in instance.blocks
        if block.scale > 1
    ]
    return instance


def roundings(data: Mapping[str, Datum], blame: Blame) -> list[str]:
    """A sentence for each. Numbers that the user wrote get a warning too."""
    said = []
    for name, value in data.items():
        if isinstance(value, Decimals | Metric) and value.rounding:
            said.append(f"{name} {value.rounding}")
            if isinstance(value, Decimals):
                blame(said[-1], (name,)).warn()
    return said


def _scaled_instance(model: Model, data: Mapping[str, Datum], name: str, cut: bool) -> Instance:
    given = tuple(
        GivenPlaces(key, value.places, int(isinstance(value, Metric)))
        for key, value in sorted(data.items())
        if isinstance(value, Decimals | Metric)
    )
    if (
        model.scales.violations
        or model.scales.names
        or model.scales.objective > 1
        or any(each.places for each in given)
    ):
        model = _scaled_model(model.source, model.file, given)
    held = {key: _held(key, value, model) for key, value in data.items()}
    return Instance(model, held, name, cut)


_scaled_model = lru_cache(maxsize=64)(parse_model)


def _held(name: str, value: Datum, model: Model) -> Value:
    if isinstance(value, Metric):
        return value
    cells, places = (value.cells, value.places) if isinstance(value, Decimals) else (value, 0)
    factor = model.scales.of(name) // 10**places
    if factor > 1 and float(np.abs(cells).max(initial=0)) * factor >= 2**62:
        raise InputError(
            f"{name} would overflow 64 bits with the decimals of the other data", model.file
        )
    held = np.asarray(cells) * factor if factor > 1 else np.asarray(cells)
    return held if held.ndim else int(held)


def _at_most(value: Datum, places: int) -> Datum:
    if not isinstance(value, Decimals | Metric) or value.places <= places:
        return value
    if isinstance(value, Decimals):
        return rounded(value.cells / 10**value.places, places)
    said = f"{value.rounding.rpartition(' ')[0]} {number_text(1 / 10**places)}"
    return Metric(value.kind, value.points / 10 ** (value.places - places), places, said)
