"""Finds the tables of a sheet, among its titles, notes, totals and single values."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from pynoodle._formats.passage import quoted
from pynoodle._formats.sheets.numbers import TICKS, Cell, looks_numeric
from pynoodle._formats.sheets.sheet import Row, Sheet
from pynoodle._model.labels import Label

_UNIT = re.compile(r"\([^()]*\)|\[[^][]*\]")
_TOTALS = re.compile(r"(?:grand|sub)?totals?|sum|average|mean|summe|gesamt|totaal")
_UNNAMED = re.compile(r"Unnamed: [0-9]+")
_WORDS = re.compile(r"(?!(?:nan|inf|infinity|n/?a|null|none|x|[-–—])$)[^\d#]+", re.IGNORECASE)
_LONGEST_INITIALS = 2
_NO_VALUE = ("", "-", "–", "—")


def key_of(text: Cell) -> str:
    """What names are compared by: "Due date (h)" is due_date, and dueDate too."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", str(text)[:200])).casefold()


def label_of(cell: Cell) -> Label:
    """Whole numbers stay numbers, unless they have a leading zero."""
    if isinstance(cell, str):
        return int(cell) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", cell) else cell
    return int(cell) if abs(cell) < 1e15 and cell == int(cell) else str(cell)


def respelled(labels: Iterable[Label], known: Iterable[Label] = ()) -> list[Label]:
    """Labels that differ only in case are one, which is spelt as it first was."""
    first = {str(label).casefold(): label for label in reversed(list(known))}
    return [first.setdefault(str(label).casefold(), label) for label in labels]


def is_blank(cell: Cell) -> bool:
    return cell in _NO_VALUE


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. A missing header is all blank. `titles` stood above it."""

    sheet: Sheet
    titles: list[str]
    header: list[Cell]
    header_line: int | None
    lines: list[int]
    columns: list[Sequence[Cell]]

    @property
    def is_square(self) -> bool:
        """Whether its rows and columns have the same labels."""
        if len(self.columns) < 3 or len(self.lines) != len(self.columns) - 1:
            return False
        down = list(map(label_of, self.columns[0]))
        return set(respelled(map(label_of, self.header[1:]), down)) == set(respelled(down))


class Names(NamedTuple):
    """The keys of what may head a column, have a single number, or number rows and columns.

    `labels` has the first column of each other sheet.
    """

    arrays: Collection[str]
    numbers: Collection[str]
    index_sets: Collection[str]
    labels: Sequence[set[Label]] = ()


def tables_in(sheet: Sheet, known: Names) -> Iterator[Table]:
    """A row of a name and its number becomes a table of its own, as does a row of an array."""
    for table in _tables_in(sheet, known):
        if table.header_line is None or any(key_of(name) in known.arrays for name in table.header):
            yield table
            continue
        apart = [
            at
            for at, cell in enumerate(table.columns[0])
            if key_of(cell) in known.arrays and not _is_initial(cell)
        ]
        for at in apart if not table.is_square else ():
            columns = [table.header[1:], [column[at] for column in table.columns[1:]]]
            lines = [table.lines[at]] * len(columns[0])
            yield Table(sheet, [], ["name", table.columns[0][at]], lines[0], lines, [*columns])
        if rest := [at for at in range(len(table.lines)) if at not in apart or table.is_square]:
            yield _only(table, rest)


def _only(table: Table, rows: Sequence[int]) -> Table:
    if len(rows) == len(table.lines):
        return table
    columns: list[Sequence[Cell]] = [[column[at] for at in rows] for column in table.columns]
    return replace(table, lines=[table.lines[at] for at in rows], columns=columns)


def _tables_in(sheet: Sheet, known: Names) -> Iterator[Table]:
    column_names, number_names = known.arrays, known.numbers
    rows = [row for row in sheet.rows if not _is_comment(row)]
    if sheet.has_header is not None and not _is_pairs(rows[sheet.has_header :], number_names):
        yield from _table(
            sheet, [], rows[0] if sheet.has_header else None, rows[sheet.has_header :]
        )
        return
    singles = dict(_singles(rows, known))
    for line, (name, number) in singles.items():
        yield Table(sheet, [], [name], line, [line], [[number]])
    rows = [row for row in rows if row.line not in singles]
    names = {*column_names, *number_names}
    starts = _headers(rows, names)
    if not starts and (turned := _turned(rows, column_names)):
        yield from _table(sheet, [], turned[0], turned[1:])
    elif not starts:
        yield from _grid(sheet, rows, known)
    elif unread := next((row for row in rows[: starts[0]] if _numbers_in(row) > 1), None):
        sheet.error("the rows above the header are ignored", unread.line).warn()
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        body = [row for row in rows[start + 1 : end] if row.cells != rows[start].cells]
        yield from _table(sheet, rows[: starts[0]], rows[start], body)


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _numbers_in(row: Row) -> int:
    return sum(map(looks_numeric, row.cells[:50]))


def _is_comment(row: Row) -> bool:
    return str(row.cells[0]).startswith(("# ", "//", "```")) and not _numbers_in(row)


def _pair(row: Row, names: Collection[str]) -> list[Cell]:
    cells = _filled(row) if names and len(row.cells) < 200 else []
    is_pair = len(cells) == 2 and key_of(cells[0]) in names and looks_numeric(cells[1])
    return cells if is_pair else []


def _singles(rows: Sequence[Row], known: Names) -> Iterator[tuple[int, list[Cell]]]:
    """By their lines. In a table of two columns, a row "N" is a region and not the size `n`."""
    is_in_table, line = False, 0
    for row in rows:
        pair = _pair(row, known.numbers)
        is_in_table, line = is_in_table and row.line == line + 1, row.line
        if pair and not (is_in_table and len(key_of(pair[0])) <= _LONGEST_INITIALS):
            yield row.line, pair
        elif not is_in_table and len(row.cells) < 200 and len(cells := _filled(row)) == 2:
            is_in_table = key_of(cells[1]) in known.arrays


def _is_initial(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) == 1 and cell.isupper()


def _is_pairs(rows: Sequence[Row], names: Collection[str]) -> bool:
    return bool(rows) and all(_pair(row, names) for row in rows)


def _headers(rows: Sequence[Row], names: Collection[str]) -> list[int]:
    """The first row that names a column, and each such row of text that comes after a gap."""
    starts: list[int] = []
    widest = max((len(_filled(row)) for row in rows[:100]), default=0)
    for at, row in enumerate(rows):
        has_gap = not starts or row.line > rows[at - 1].line + 1
        if not has_gap or (not starts and at > 100):
            continue
        cells = _filled(row)
        named = [isinstance(cell, str) and key_of(cell) in names for cell in cells[:1000]]
        if len(cells) < min(2, widest) or not any(named):
            continue
        if set(cells[1:]) <= TICKS and any(_filled(each)[1:] for each in rows[: min(at, 100)]):
            continue  # ticks, and not the coordinate x
        is_text = not _numbers_in(row)
        is_new = not starts or (is_text and row.cells != rows[starts[-1]].cells)
        if is_new and (is_text or any(named[1:])):
            # A title such as "Capacity,by van" may stand above the real header.
            following = rows[at + 1 : at + 2]
            if not (following and not starts and _outdoes(following[0], sum(named), names)):
                starts.append(at)
    return starts


def _outdoes(row: Row, count: int, names: Collection[str]) -> bool:
    return not _numbers_in(row) and sum(key_of(cell) in names for cell in row.cells) > count


def _turned(rows: Sequence[Row], names: Collection[str]) -> list[Row]:
    """The rows of a table whose names run down its first column."""
    body = [row for row in rows if len(_filled(row)) > 1]
    named = [row for row in body if key_of(row.cells[0]) in names]
    if not named or len(named) < len(body) - 1 or not any(map(_numbers_in, named)):
        return []
    columns = zip_longest(*(row.cells for row in body), fillvalue="")
    return [Row(named[0].line, list(cells)) for cells in columns if any(c != "" for c in cells)]


def _grid(sheet: Sheet, rows: Sequence[Row], known: Names) -> Iterator[Table]:
    """No header names a column, so the numbers start the body."""
    if rows and not any(_numbers_in(row) or _filled(row)[1:] for row in rows):
        yield from _list(sheet, rows, known.index_sets)
        return
    widths = Counter(len(_filled(row)) for row in rows[:200] if _numbers_in(row))
    usual = max(widths, key=lambda width: (widths[width], width), default=2)
    is_triangle = len(widths) > 2 and max(widths.values()) <= 2
    least = 1 if is_triangle else usual // 2 + 1 if usual > 2 else usual
    first = next(
        (i for i, r in enumerate(rows) if _numbers_in(r) and len(_filled(r)) >= least), None
    )
    if first is None:
        first = next((i + 1 for i, row in enumerate(rows) if len(_filled(row)) > 1), len(rows))
    body = rows[first:]
    above = rows[first - 1] if first else None
    if first > 1 and body and _has_units(*rows[first - 2 : first + 1]):
        yield from _table(sheet, rows[: first - 2], rows[first - 2], rows[first - 1 :])
    elif above and body and len(_filled(above)) >= max(usual - 1, min(2, usual)):
        # A triangle's first row may hold no number.
        start = (
            first - 2 if is_triangle and first > 1 and len(_filled(above)) < usual else first - 1
        )
        yield from _table(sheet, rows[:start], rows[start], rows[start + 1 :])
    elif is_triangle and first > 1 and len(_filled(rows[first - 2])) > 1:
        yield from _table(sheet, rows[: first - 2], rows[first - 2], rows[first - 1 :])
    elif len(body) > 1 and _heads_a_grid(sheet, body, known):
        yield from _table(sheet, rows[:first], body[0], body[1:])
    else:
        yield from _table(sheet, rows[:first], None, body)


def _list(sheet: Sheet, rows: Sequence[Row], index_sets: Collection[str]) -> Iterator[Table]:
    """One column of text is of use if it has an index set's members, under the set's name."""
    for at, row in enumerate(rows[:100]):
        if key_of(_filled(row)[0]).removesuffix("s") in index_sets:
            yield from _table(sheet, rows[:at], row, rows[at + 1 :])
            return
    sheet.error("unused data: this text is headed by no name of the model", rows[0].line).warn()


def _heads_a_grid(sheet: Sheet, rows: Sequence[Row], known: Names) -> bool:
    """Whether the first row holds labels, though they are numbers."""
    left = min(next(i for i, c in enumerate(row.cells) if c != "") for row in rows[:200])
    corner, *labels = [label_of(cell) for cell in rows[0].cells[left:]]
    labels = [label for label in labels if label != ""]
    below = [label_of(row.cells[left]) if len(row.cells) > left else "" for row in rows[1:]]
    if not any(map(looks_numeric, below)):
        words = {key_of(word).removesuffix("s") for word in re.split(r"[/\\ ]", str(corner))}
        return corner == "" or not words.isdisjoint(("name", "id", "from", *known.index_sets))
    if corner != "" and not (_WORDS.fullmatch(str(corner)) and all(type(n) is int for n in below)):
        return False
    diagonal = (row.cells[left + at : left + at + 1] for at, row in enumerate(rows))
    has_diagonal = not all(all(map(is_blank, cell)) for cell in diagonal)
    if _counts_up(labels) or _counts_up(below):
        return "" not in below and has_diagonal
    if corner == "" and not has_diagonal:
        return False
    # Another sheet may leave one out, such as a depot.
    if any(len(each.intersection(below)) >= max(2, len(below) - 1) for each in known.labels):
        return True
    # The first row of a symmetric table is its first column, so those prove nothing.
    if corner == "" and sorted(map(str, labels)) != sorted(map(str, below)):
        return False
    if corner == "":
        cause = "the first row and column are read as labels; if they are data, fill in the corner"
        sheet.error(cause, rows[0].line).warn()
    return True


def _counts_up(labels: Sequence[Label]) -> bool:
    return any(list(labels) == list(range(low, low + len(labels))) for low in (0, 1))


def _table(
    sheet: Sheet, above: Sequence[Row], head: Row | None, body: Sequence[Row]
) -> Iterator[Table]:
    body = _without_footer(sheet, list(body))
    if not body:
        if head and head is sheet.rows[0] and head is sheet.rows[-1]:
            raise sheet.error("the table has no rows below its header", head.line)
        return
    columns: list[Sequence[Cell]] = list(zip_longest(*(row.cells for row in body), fillvalue=""))
    header: list[Cell] = (
        [_UNNAMED.sub("", h) if isinstance(h, str) else h for h in head.cells] if head else []
    )
    titles = [" ".join(map(str, _filled(row))) for row in above]
    table = Table(sheet, titles, header, head and head.line, [row.line for row in body], columns)
    if (shifted := replace(table, header=["", *header])).is_square:  # as R writes a matrix
        table, header = shifted, shifted.header
    elif head and (
        long := next((r for r in body if any(c != "" for c in r.cells[len(header) :])), None)
    ):
        cause = "the row has more cells than the header; if a number has a decimal comma, quote it"
        raise sheet.error(cause, long.line)
    blank: list[Cell] = [""] * len(body)
    pairs = zip_longest(header, columns)
    kept = [("" if name is None else name, cells or blank) for name, cells in pairs]
    kept = [(name, cells) for name, cells in kept if name != "" or any(c != "" for c in cells)]
    yield replace(table, header=[name for name, _ in kept], columns=[cells for _, cells in kept])


def _without_footer(sheet: Sheet, body: list[Row]) -> list[Row]:
    """Notes stand apart from the table, each in one cell. A row of totals is none of its data."""
    is_wide = any(len(_filled(row)) > 1 for row in body[:100])
    end = len(body)
    while end and len(cells := _filled(body[end - 1])) == 1 and not looks_numeric(cells[0]):
        end -= 1
    gaps = (i for i in range(max(1, end), len(body)) if body[i].line > body[i - 1].line + 1)
    if is_wide and (note := next(gaps, None)):
        sheet.error("the text below the table is ignored", body[note].line).warn()
        del body[note:]
    totals = [row for row in body if is_totals(_filled(row)[0])]
    for row in totals if len(totals) < len(body) else ():
        cause = f"the row {quoted(str(_filled(row)[0]))} is ignored, as its name suggests totals"
        sheet.error(cause, row.line).warn()
        body.remove(row)
    if len(body) > 1 and not _numbers_in(body[0]) and _is_units(body[0], body[1]):
        sheet.error("this row is taken for units, and ignored", body.pop(0).line).warn()
    return body


def _is_units(row: Row, below: Row) -> bool:
    """It has no label, and words wherever the next row has numbers."""
    pairs = list(zip_longest(row.cells, below.cells, fillvalue=""))
    above_text = [own for own, other in pairs if other != "" and not looks_numeric(other)]
    return bool(_numbers_in(below)) and bool(above_text) and all(map(is_blank, above_text))


def _has_units(head: Row, row: Row, below: Row) -> bool:
    """Words that repeat are no labels, if the row above tells their columns apart."""
    triples = zip_longest(head.cells, row.cells, below.cells, fillvalue="")
    pairs = [(name, unit) for name, unit, cell in triples if looks_numeric(cell)]
    names, units = ({pair[at] for pair in pairs} - {""} for at in (0, 1))
    return len(units) < len(names) == len(pairs) and _is_units(row, below)


def is_totals(name: Cell) -> bool:
    return isinstance(name, str) and len(name) < 30 and bool(_TOTALS.fullmatch(key_of(name)))
