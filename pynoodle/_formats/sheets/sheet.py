"""Rows of cells, wherever they came from."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pynoodle._formats.passage import MAX_MAGNITUDE, quoted
from pynoodle._formats.sheets.numbers import AmbiguousError, Cell, NumberStyle, looks_numeric
from pynoodle._formats.text import FilePath
from pynoodle._model.errors import InputError

MAX_CELLS = 25_000_000

_TIME_OR_DATE = re.compile(
    r"[0-9]{1,4}([-/.:])[0-9]{1,2}(?:\1[0-9]|\s*[AaPp][Mm]$|(?<=:[0-9]{2})$)|-?[0-9]+ days?\b"
)
_INVISIBLE = " \t\n\xa0\u202f\u200b\ufeff"


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`name` may say what it holds. `place` leads its messages, where the file is not enough.

    `has_header` is None unless the source knows. Blank rows are left out.
    """

    name: str
    rows: Sequence[Row]
    file: FilePath | None = None
    place: str = ""
    usual_mark: str = "."
    has_header: bool | None = None

    @cached_property
    def style(self) -> NumberStyle:
        return NumberStyle.of((cell for row in self.rows for cell in row.cells), self.usual_mark)

    def error(self, cause: str, line: int | None = None) -> InputError:
        row = f"row {line}" if line and self.file is None else ""
        lead = ", ".join(filter(None, (self.place, row)))
        return InputError(f"{lead}: {cause}" if lead else cause, self.file, None if row else line)

    def number(self, cell: Cell, what: str, line: int) -> float:
        try:
            number = self.style.number(cell)
        except AmbiguousError:
            cause = f"{quoted(str(cell))} may have decimals or thousands"
            fix = f"write no mark between thousands, and {self.style.mark!r} before decimals"
            raise self.error(f"{what}: {cause}; {fix}", line) from None
        if number is None:
            raise self.error(f"{what}: {self._fault(str(cell))}", line)
        if not abs(number) <= MAX_MAGNITUDE:
            raise self.error(f"{what}: {quoted(str(cell))} is beyond the limit of ±10^15", line)
        return number

    def _fault(self, text: str) -> str:
        if not text:
            return "the cell is blank; fill it in, with 0 if that is what it means"
        found = f"expected a number, found {quoted(text)}"
        if _TIME_OR_DATE.match(text):
            return f"{found}; give times and dates as numbers, such as minutes from the start"
        if looks_numeric(text):
            return f"{found}; the decimal mark elsewhere is {self.style.mark!r}"
        if text.startswith("="):
            return f"{found}; open the file and save it again, so that it holds the formula's value"
        return found


def tidied(text: str) -> str:
    """Accents are composed, as macOS and Windows spell them differently."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text)).strip(_INVISIBLE)


def too_many_cells(file: FilePath | None) -> InputError:
    return InputError(f"the table has more than the limit of {MAX_CELLS:,} cells", file)
