"""Floating-point numbers as the decimals that they stand for."""

import math

import numpy as np
from numpy.typing import NDArray

from pynoodle._model.data import Decimals, Integers, number_text

# Counted from the leading digit of a table's middle value. More than the first is taken for the
# noise of floating point, or for a fraction that never ends.
_EXACT_DIGITS, _ROUNDED_DIGITS = 10, 7
_MOST_DIGITS, _FEWEST_EXACT_PLACES = 15, 4


def decimals_of(numbers: NDArray[np.float64]) -> Integers | Decimals:
    """Exactly, unless they have too many digits. They must be finite, and within ±10^15."""
    if (numbers == np.rint(numbers)).all():
        return numbers.astype(np.int64)
    sizes = np.abs(numbers[numbers != 0])
    leading = math.floor(math.log10(np.median(sizes))) + 1
    most = max(0, _MOST_DIGITS - max(0, math.floor(math.log10(sizes.max())) + 1))
    for places in range(min(most, max(_FEWEST_EXACT_PLACES, _EXACT_DIGITS - leading)) + 1):
        scaled = numbers * 10**places
        if (np.abs(scaled - np.rint(scaled)) <= 2e-15 * np.abs(scaled)).all():
            cells = np.asarray(np.rint(scaled), np.int64)
            return Decimals(cells, places) if places else cells
    return rounded(numbers, min(most, max(2, _ROUNDED_DIGITS - leading)))


def rounded(numbers: NDArray[np.float64], places: int) -> Decimals:
    cells = np.asarray(np.rint(numbers * 10**places), np.int64)
    worst = np.abs(cells / 10**places - numbers).argmax()
    old, new = float(numbers.flat[worst]), int(cells.flat[worst]) / 10**places
    said = f"is rounded to {places} decimal places, so that {old!r} becomes {number_text(new)}"
    return Decimals(cells, places, said)
