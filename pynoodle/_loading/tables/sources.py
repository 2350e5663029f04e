"""Tells sheets from other data, and reads them."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from pynoodle._formats.instances import is_plainly_an_instance
from pynoodle._formats.sheets.delimited import DELIMITERS, parse_delimited
from pynoodle._formats.sheets.frames import is_frame, sheets_of
from pynoodle._formats.sheets.sheet import Sheet
from pynoodle._formats.text import extension_of, read_bytes, text_of
from pynoodle._model.errors import InputError

_EXTENSIONS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
_ASSIGNMENT = re.compile(
    r"^ *+\w++(?<!sep) *+= *+[-0-9[{a-z][^;]*+;", re.MULTILINE
)  # as in a .dzn file


def is_named_as_sheet(path: Path) -> bool:
    return extension_of(path) in _EXTENSIONS


def read_sheets(path: Path) -> list[Sheet]:
    """Empty if the content is plainly of another format, or has no delimiter and no such name."""
    from pynoodle._formats.sheets.workbook import is_workbook, parse_workbook

    content = read_bytes(path)
    if is_workbook(content):
        sheets = parse_workbook(content, path)
    else:
        text = text_of(content, path)
        is_delimited = is_named_as_sheet(path) or re.search(f"[{DELIMITERS}]", text)
        if is_plainly_an_instance(text) or _ASSIGNMENT.search(text, 0, 10_000) or not is_delimited:
            return []
        sheets = [parse_delimited(text, path)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError("the file is empty", path)
    return sheets


def frame_sheets(parts: Sequence[object]) -> list[Sheet]:
    """Of the pandas objects among the parts of an instance, or in its mappings."""
    pairs = (
        pair
        for part in parts
        for pair in (part.items() if isinstance(part, Mapping) else [("", part)])
    )
    return sheets_of([(str(name), value) for name, value in pairs if is_frame(value)])


def without_frames(data: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in data.items() if not is_frame(value)}


def name_of(parts: Sequence[object]) -> str:
    """Of the instance that they make."""
    return " ".join(Path(part).name for part in parts if isinstance(part, str | PathLike))
