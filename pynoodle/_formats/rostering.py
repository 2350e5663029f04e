"""Shift scheduling instances in the text format of Curtois and Qu."""

import math
from collections.abc import Iterator

import numpy as np

from pynoodle._formats.passage import MAX_NODES, Passage, quoted
from pynoodle._model.data import Integers, Value

_SECTIONS = (
    "HORIZON",
    "SHIFTS",
    "STAFF",
    "DAYS_OFF",
    "SHIFT_ON_REQUESTS",
    "SHIFT_OFF_REQUESTS",
    "COVER",
)
_REQUIRED = ("HORIZON", "SHIFTS", "STAFF", "COVER")
_LIMITS = (
    "most_minutes",
    "least_minutes",
    "longest_work",
    "shortest_work",
    "shortest_rest",
    "most_weekends",
)
_LARGEST = 10**9

_Row = list[Passage]


class _Names:
    """The identifiers in the first field of a section's rows, numbered from 0."""

    def __init__(self, what: str, rows: list[_Row]) -> None:
        self._what, self._numbers = what, dict[str, int]()
        for name, *_ in rows:
            if name.text in self._numbers:
                raise name.error(f"the {what} {quoted(name.text)} is listed twice")
            self._numbers[name.text] = len(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, name: Passage) -> int:
        if name.text not in self._numbers:
            raise name.error(f"there is no {self._what} {quoted(name.text)}")
        return self._numbers[name.text]


class _File:
    def __init__(self, source: Passage) -> None:
        self._sections = _sections(source)
        (horizon,), *more = self.rows("HORIZON", 1)
        if more:
            raise more[0][0].error("expected one number of days")
        self.days = horizon.integer("the number of days", 1, MAX_NODES)
        self.shifts = _Names("shift", self.rows("SHIFTS", 3))
        self.people = _Names("employee", self.rows("STAFF", 8))
        duties = len(self.shifts) + 1
        if max(math.prod((len(self.people), self.days, duties)), duties**2) > MAX_NODES:
            raise horizon.error(
                f"a table of employees, days and shifts would pass {MAX_NODES:,} numbers"
            )

    def rows(self, section: str, width: int | None) -> list[_Row]:
        rows = self._sections.get(section, [])
        for row in rows:
            if width and len(row) != width:
                raise row[0].error(
                    f"expected {width} fields in SECTION_{section}, found {len(row)}"
                )
        return rows

    def day(self, field: Passage) -> int:
        return field.integer("a day", 0, self.days - 1)


def parse_rostering(source: Passage) -> dict[str, Value]:
    """Shifts count from 1 in the order of the file, and 0 is a day off. Day 1 is a Monday."""
    file = _File(source)
    sizes = {"people": len(file.people), "days": file.days, "shifts": len(file.shifts)}
    return {**sizes, **_shifts(file), **_staff(file), "penalty": _penalties(file), **_cover(file)}


def _sections(source: Passage) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    rows = None
    for line in source.lines():
        if line.text.startswith("#"):
            continue
        if line.text.upper().startswith("SECTION_"):
            name = line.text.upper().removeprefix("SECTION_")
            if name not in _SECTIONS or name in sections:
                fault = "repeated" if name in sections else "unknown"
                raise line.error(f"the section {quoted(line.text)} is {fault}")
            rows = sections[name] = []
        elif rows is None:
            raise line.error(
                f"expected a section such as SECTION_HORIZON, found {quoted(line.text)}"
            )
        else:
            rows.append(list(_split(line, ",")))
    for name in _REQUIRED:
        if not sections.get(name):
            raise source.error(f"SECTION_{name} is missing or empty")
    return sections


def _split(text: Passage, mark: str) -> Iterator[Passage]:
    return (Passage(part.strip(), text.file, text.line) for part in text.text.split(mark))


def _listed(field: Passage) -> list[Passage]:
    return list(_split(field, "|")) if field.text else []


def _shifts(file: _File) -> dict[str, Value]:
    duties = len(file.shifts) + 1
    minutes, forbidden = np.zeros(duties, np.int64), np.zeros((duties, duties), np.int64)
    for shift, (_, length, following) in enumerate(file.rows("SHIFTS", 3), 1):
        minutes[shift] = length.integer("a shift's length", 0, _LARGEST)
        forbidden[shift, [1 + file.shifts[name] for name in _listed(following)]] = 1
    return {"minutes": minutes, "forbidden": forbidden}


def _staff(file: _File) -> dict[str, Value]:
    rows = file.rows("STAFF", 8)
    most = np.full((len(rows), len(file.shifts)), file.days, np.int64)
    for person, row in enumerate(rows):
        for limit in _listed(row[1]):
            if len(parts := list(_split(limit, "="))) != 2:
                raise limit.error(f"expected SHIFT=NUMBER, found {quoted(limit.text)}")
            most[person, file.shifts[parts[0]]] = parts[1].integer("a limit on shifts", 0, _LARGEST)
    limits = np.array(
        [[field.integer("a limit", 0, _LARGEST) for field in row[2:]] for row in rows], np.int64
    )
    day_off = np.zeros((len(rows), file.days), np.int64)
    for name, *days in file.rows("DAYS_OFF", None):
        day_off[file.people[name], [file.day(day) for day in days if day.text]] = 1
    return {
        "most_shifts": most,
        **dict(zip(_LIMITS, limits.T.copy(), strict=True)),
        "day_off": day_off,
    }


def _penalties(file: _File) -> Integers:
    """What each duty of each person on each day costs in requests that it denies."""
    penalty = np.zeros((len(file.people), file.days, len(file.shifts) + 1), np.int64)
    for section, wanted in (("SHIFT_ON_REQUESTS", True), ("SHIFT_OFF_REQUESTS", False)):
        for name, day, shift, weight in file.rows(section, 4):
            is_named = np.arange(len(file.shifts) + 1) == 1 + file.shifts[shift]
            penalty[file.people[name], file.day(day), is_named != wanted] += weight.integer(
                "a weight", 0, _LARGEST
            )
    return penalty


def _cover(file: _File) -> dict[str, Value]:
    cover = np.full((file.days, len(file.shifts), 3), -1, np.int64)
    rows = file.rows("COVER", 5)
    for day, shift, *numbers in rows:
        own = cover[file.day(day), file.shifts[shift]]
        if own[0] >= 0:
            raise day.error(f"the cover of {quoted(shift.text)} on day {day.text} is given twice")
        own[:] = [number.integer("a requirement or weight", 0, _LARGEST) for number in numbers]
    if missing := int((cover[..., 0] < 0).sum()):
        rows[-1][0].warn(
            f"SECTION_COVER leaves out {missing} shifts, whose cover then costs nothing"
        )
    return {name: np.maximum(cover[..., i], 0) for i, name in enumerate(("need", "under", "over"))}
