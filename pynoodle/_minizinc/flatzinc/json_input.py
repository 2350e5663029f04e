"""Data as JSON that the compiler reads right.

MiniZinc 2.6 refuses exponents, keeps `\\u` escapes as they stand, and clamps integers to 32 bits.
"""

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from pynoodle._formats.sheets.frames import is_frame
from pynoodle._formats.values import MAX_DIMENSIONS
from pynoodle._model.errors import Blame, Location, unplaced

_LARGEST = 2**31 - 1


def json_input(data: object, blame: Blame = unplaced) -> str:
    """2.0 becomes 2, which fits a parameter of either type."""
    if not isinstance(data, Mapping):
        raise blame('expected a JSON object, such as {"n": 8}', ())

    def text(value: Any, at: Location) -> str:
        if len(at) > MAX_DIMENSIONS + 2:
            raise blame(f"{at[0]}: lists nest deeper than the limit of {MAX_DIMENSIONS}", at[:1])
        if isinstance(value, np.ndarray | np.generic) or is_frame(value):
            value = np.asarray(value).tolist()
        if isinstance(value, Decimal):
            value = float(value)
        if isinstance(value, set | frozenset | range):
            value = {"set": sorted(value)}
        if isinstance(value, Mapping):
            pairs = (f"{text(str(k), at)}: {text(v, (*at, k))}" for k, v in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list | tuple):
            return f"[{', '.join(text(item, (*at, i)) for i, item in enumerate(value))}]"
        if isinstance(value, str | bool | None):
            return json.dumps(value, ensure_ascii=False)
        if isinstance(value, float) and math.isfinite(value):
            is_integer = value.is_integer() and abs(value) <= _LARGEST
            return str(int(value)) if is_integer else np.format_float_positional(value, trim="0")
        if not isinstance(value, int):
            raise blame(f"{at[0]}: expected numbers, lists or sets, found {value!r:.40}", at)
        if abs(value) > _LARGEST:
            raise blame(f"{at[0]}: an integer beyond 32 bits must come in a .dzn file", at)
        return str(value)

    return text(data, ())
