"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from pynoodle._formats.sheets.frames import cell_of
from pynoodle._formats.sheets.sheet import MAX_CELLS, Row, Sheet, too_many_cells
from pynoodle._formats.text import MAX_BYTES, FilePath, reason_of
from pynoodle._model.errors import InputError

MAX_SHEETS = 100
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def parse_workbook(content: bytes, path: FilePath) -> list[Sheet]:
    """The sheets that are shown and hold anything. Formulas give the values that were saved."""
    if content.startswith(_OLD_OR_LOCKED):
        cause = "this is an old .xls workbook, or one with a password; save it as .xlsx without one"
        raise InputError(cause, path)
    try:
        _check_archive(content, path)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and the like
            return list(_sheets(content, path))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the library lets through whatever its parsers raise
        reason = " ".join(reason_of(error).split())[:100]
        raise InputError(f"the workbook is damaged: {reason}", path) from error


def _check_archive(content: bytes, path: FilePath) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("this is no Excel workbook; save it as .xlsx or CSV", path)
        if sum(each.file_size for each in archive.infolist()) > MAX_BYTES:
            raise InputError(f"the workbook unpacks to over {MAX_BYTES >> 20} MiB", path)


def _sheets(content: bytes, path: FilePath) -> Iterator[Sheet]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=saved, keep_links=False
        )
        for saved in (True, False)
    )
    shown = [each for each in values.worksheets if each.sheet_state == "visible"]
    if len(shown) > MAX_SHEETS:
        raise InputError(f"the workbook has more than the limit of {MAX_SHEETS} sheets", path)
    room = MAX_CELLS
    for sheet in shown:
        rows = []
        pairs = zip(_values(sheet), _values(formulas[sheet.title]), strict=True)
        for line, (saved, written) in enumerate(pairs, 1):
            if (room := room - max(1, len(saved))) < 0:
                raise too_many_cells(path)
            # A formula that was never worked out shows as itself, and not as a blank.
            cells = [cell_of(b if a is None else a) for a, b in zip(saved, written, strict=True)]
            if any(cell != "" for cell in cells):
                rows.append(Row(line, cells))
        if rows:
            yield Sheet(sheet.title, rows, path, f"sheet {sheet.title!r}" * (len(shown) > 1))


def _values(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: Iterator[tuple[object, ...]] = sheet.iter_rows(values_only=True)
    return rows
