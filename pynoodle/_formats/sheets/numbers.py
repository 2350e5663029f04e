"""Numbers as spreadsheets show them: with decimal commas, thousands, currencies and percentages."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

Cell: TypeAlias = str | int | float
"""A blank cell is the empty text."""

TRUTHS = {"true": 1, "false": 0, "yes": 1, "no": 0}
TICKS = frozenset("xX✓✔")
_CURRENCY = r"(?:[$€£¥₹₩₽]|CHF|EUR|USD|GBP|kr\.?|zł)"
_SHOWN = re.compile(
    rf"""(?P<open>\()?(?P<sign>[-+−–]?)\s*+{_CURRENCY}?\s*+(?P<late>[-−]?)
    (?P<digits>[0-9][0-9.,'’\s]{{0,60}}?|[.,][0-9]{{1,30}})(?P<exponent>[eE][-+]?[0-9]{{1,3}})?
    \s*+(?P<percent>%?)\s*+{_CURRENCY}?(?(open)\))""",
    re.VERBOSE,
)
_MARKED = re.compile(r"[0-9][.,]|[.,][0-9]")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}'’\s][0-9]{{2,3}})*[{other}'’\s][0-9]{{3}})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}


class AmbiguousError(Exception):
    """A number that may have decimals or thousands."""


@dataclass(frozen=True)
class NumberStyle:
    """`mark` parts the decimals. Unless `is_sure`, no cell showed that; it is only usual."""

    mark: str = "."
    is_sure: bool = False

    @classmethod
    def of(cls, cells: Iterable[Cell], usual: str) -> "NumberStyle":
        votes = dict.fromkeys((usual, ".,".replace(usual, "")), 0)
        for cell in cells:
            if isinstance(cell, str) and _MARKED.search(cell) and (shown := _SHOWN.fullmatch(cell)):
                fitting = [mark for mark in votes if _DIGITS[mark].fullmatch(shown["digits"])]
                votes[fitting[0] if fitting else usual] += len(fitting) == 1
                if max(votes.values()) > 1000:
                    break
        return cls(max(votes, key=votes.__getitem__), any(votes.values()))

    def number(self, cell: Cell) -> float | None:
        """None for what is no number. Raises AmbiguousError."""
        if not isinstance(cell, str):
            return cell
        if not (shown := _SHOWN.fullmatch(cell)):
            return TRUTHS.get(cell.lower())
        digits = shown["digits"]
        if not self.is_sure and self.mark not in digits and _EITHER_WAY.fullmatch(digits):
            raise AmbiguousError
        if not _DIGITS[self.mark].fullmatch(digits):
            return None
        plain = re.sub(rf"[^0-9{self.mark}]", "", digits).replace(",", ".")
        number = Decimal(plain + (shown["exponent"] or "")).scaleb(-2 * bool(shown["percent"]))
        return float(
            -number if shown["open"] or shown["late"] or shown["sign"].strip("+") else number
        )


def looks_numeric(cell: Cell) -> bool:
    """In some style or other."""
    return not isinstance(cell, str) or bool(_SHOWN.fullmatch(cell))
