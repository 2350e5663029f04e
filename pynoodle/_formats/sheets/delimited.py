"""CSV and TSV files."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pynoodle._formats.sheets.numbers import Cell
from pynoodle._formats.sheets.sheet import MAX_CELLS, Row, Sheet, tidied, too_many_cells
from pynoodle._formats.text import FilePath
from pynoodle._model.errors import InputError

DELIMITERS = "\t;|,"  # a tie goes to the earlier, which is the less likely to occur by chance
_SAMPLE_ROWS = 200
_STATED = re.compile(r'\s*"?sep=([^\n"])"?[;,]*\n', re.IGNORECASE)
_ONE_NUMBER = re.compile(r"[-+]?[0-9.]+(?:,[0-9]+)?")
_WRAPPED_TEXT = re.compile(r'="([^"]*)"')


def parse_delimited(text: str, path: FilePath) -> Sheet:
    if stated := _STATED.match(text):
        delimiter, text = stated[1], "\n" * stated[0].count("\n") + text[stated.end() :]
    else:
        delimiter = _delimiter_of(text)
    if text.count(delimiter) + text.count("\n") > MAX_CELLS:
        raise too_many_cells(path)
    rows = list(_rows(text, delimiter, path))
    name = Path(path).name.partition(".")[0]
    return Sheet(name, rows, path, usual_mark="," if delimiter == ";" else ".")


def _rows(text: str, delimiter: str, path: FilePath | None) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for texts in reader:
            cells: list[Cell] = list(map(tidied, texts))
            if reader.line_num > line and text.count('"') % 2:
                raise InputError("a quotation mark here is never closed", path, line)
            if any(cells):
                yield Row(line, list(map(_unwrapped, cells)) if "=" in "".join(texts) else cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"this row cannot be read: {error}", path, line) from None


def _unwrapped(cell: Cell) -> Cell:
    """Exports write ="007" to keep a spreadsheet from dropping the zeros."""
    return wrapped[1] if (wrapped := _WRAPPED_TEXT.fullmatch(str(cell))) else cell


def _delimiter_of(text: str) -> str:
    """The one that parts the most rows into the same number of cells."""
    lines = list(itertools.islice(filter(str.strip, io.StringIO(text)), _SAMPLE_ROWS))
    sample = "".join(lines)

    def fit(delimiter: str) -> int:
        try:
            rows = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
            return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
        except csv.Error:
            return 0

    best = max(DELIMITERS, key=fit)
    if not fit(best) and lines and fit(" ") == len(lines):
        return " "
    first, *rest = [line.strip() for line in lines] or [""]
    # One column under a header, whose commas are therefore decimal ones.
    if best == "," and "," not in first and fit(best) and all(map(_ONE_NUMBER.fullmatch, rest)):
        return ";"
    return best if fit(best) else ","
