"""MiniZinc data files, as far as they hold numbers and booleans."""

import math
import re
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.decimals import decimals_of
from pynoodle._formats.dzn_scanner import NAME, Scanner
from pynoodle._formats.passage import MAX_MAGNITUDE, Passage, quoted
from pynoodle._formats.values import MAX_DIMENSIONS, MAX_INTEGER
from pynoodle._model.data import Datum, Integers

MAX_DEPTH = 50
MAX_EXPANDED = 50_000_000

_NUMBER = re.compile(r"0x[0-9A-Fa-f]++|[0-9]++(?:\.[0-9]++)?(?:[eE][-+]?[0-9]++)?")
# The group is not possessive, since Python before 3.11.5 gets such groups wrong.
_PLAIN_ELEMENTS = re.compile(r"(?:[ \t\n]*+-?[0-9]{1,18}[ \t\n]*+,){1,10000}")
_RESHAPE = re.compile(r"array([1-9][0-9]?)d\b", re.IGNORECASE)
_SIGN = re.compile(r"[-+]")
_TRUTH = re.compile(r"(?:true|false)\b", re.IGNORECASE)
_LONE_NAME = re.compile(rf"{NAME.pattern}(?=\s*+,)")


@dataclass(frozen=True)
class _Set:
    members: Integers


@dataclass(frozen=True)
class _SetArray:
    """One row of 0s and 1s for each set, in its last dimension."""

    membership: Integers


_Numbers: TypeAlias = NDArray[Any]
_Term: TypeAlias = int | float | _Numbers | _Set | _SetArray


def parse_dzn(source: Passage) -> dict[str, Datum]:
    """Give one field for each assignment.

    A set becomes the sorted list of its members. Sets in an array differ in size, so the array
    becomes a table with 1 at [s, x] if set s holds x, for x from 1 to the largest member.
    """
    reader = _Reader(Scanner(source))
    return {name: _value(reader.named(name)) for name in reader.starts}


def _value(term: _Term) -> Datum:
    if isinstance(term, float) or (isinstance(term, np.ndarray) and term.dtype.kind == "f"):
        return decimals_of(np.asarray(term))
    if isinstance(term, _Set):
        return term.members
    return term.membership if isinstance(term, _SetArray) else term


class _Reader:
    """Works out each assignment when first needed, since one may use a later one."""

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.starts = scanner.assignments()
        self._known: dict[str, _Term] = {}
        self._pending: set[str] = set()
        self._depth = 0
        self._expanded = 0

    def named(self, name: str) -> _Term:
        scanner = self.scanner
        if name not in self.starts:
            raise scanner.error(f"{quoted(name)} is not defined in this file; write its number")
        if name not in self._known:
            if name in self._pending:
                raise scanner.error(f"{quoted(name)} is defined by itself")
            self._pending.add(name)
            resume, scanner.offset = scanner.offset, self.starts[name]
            self._known[name] = self._expression()
            if not scanner.at_end():
                scanner.expect(";")
            scanner.offset = resume
        return self._known[name]

    def _expression(self) -> _Term:
        low = self._sum()
        if not self.scanner.accept(".."):
            return low
        first, last = self._integer(low), self._integer(self._sum())
        count = max(0, last - first + 1)
        self._reserve(count)
        return _Set(np.arange(count, dtype=np.int64) + first)

    def _sum(self) -> _Term:
        total = self._product()
        while sign := self.scanner.take(_SIGN):
            left, right = self._integer(total), self._integer(self._product())
            total = self._integer(left + right if sign[0] == "+" else left - right)
        return total

    def _product(self) -> _Term:
        product = self._operand()
        while self.scanner.accept("*"):
            product = self._integer(self._integer(product) * self._integer(self._operand()))
        return product

    def _operand(self) -> _Term:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.scanner.error(f"expressions nest deeper than the limit of {MAX_DEPTH}")
        term = self._bare_operand()
        self._depth -= 1
        return term

    def _bare_operand(self) -> _Term:
        scanner = self.scanner
        if number := scanner.take(_NUMBER):
            return self._number(number[0])
        if truth := scanner.take(_TRUTH):
            return int(truth[0].lower() == "true")
        if reshape := scanner.take(_RESHAPE):
            return self._reshaped(int(reshape[1]))
        if name := scanner.take(NAME):
            return self.named(name[0])
        if scanner.accept("-"):
            term = self._operand()
            return -term if isinstance(term, float) else -self._integer(term)
        if scanner.accept("("):
            term = self._expression()
            scanner.expect(")")
            return term
        if scanner.accept("{"):
            members = [self._integer(member) for member in self._elements("}")]
            return _Set(np.unique(np.array(members, np.int64)))
        if scanner.accept("["):
            return self._matrix() if scanner.accept("|") else self._array(self._elements("]"))
        raise scanner.unexpected("a number, true, false, a set or an array")

    def _number(self, word: str) -> int | float:
        if len(word) > 100:
            raise self.scanner.error("the number has too many digits")
        if word.isdigit() or word.startswith("0x"):
            return self._integer(int(word, 10 if word.isdigit() else 16))
        if float(word) > MAX_MAGNITUDE:
            raise self.scanner.error(f"{quoted(word)} is beyond the limit of ±10^15")
        return int(float(word)) if float(word).is_integer() else float(word)

    def _elements(self, closer: str) -> list[_Term]:
        scanner = self.scanner
        elements: list[_Term] = []
        while True:
            while run := scanner.take(_PLAIN_ELEMENTS):
                elements.extend(map(int, run[0].split(",")[:-1]))
            if scanner.accept(closer):
                return elements
            elements.append(self._expression())
            if scanner.accept(closer):
                return elements
            if not scanner.accept(","):
                raise scanner.unexpected(f"',' or '{closer}'")

    def _matrix(self) -> _Numbers | _SetArray:
        rows = [self._elements("|")]
        width = len(rows[0])
        while not self.scanner.accept("]"):
            start = self.scanner.offset
            rows.append(self._elements("|"))
            if len(rows[-1]) != width:
                cause = f"row {len(rows)} has {len(rows[-1])} entries, and the first has {width}"
                raise self.scanner.error(cause, start)
        entries = self._array([entry for row in rows for entry in row])
        return _with_shape(entries, [len(rows) if width else 0, width])

    def _array(self, elements: list[_Term]) -> _Numbers | _SetArray:
        if all(isinstance(element, int) for element in elements):
            return np.array(elements, np.int64)
        if all(isinstance(each, int | float) and abs(each) <= MAX_MAGNITUDE for each in elements):
            return np.array(elements, np.float64)
        sets = [element.members for element in elements if isinstance(element, _Set)]
        if len(sets) < len(elements):
            raise self.scanner.error("an array holds either numbers or sets; for rows use [| |]")
        if any(len(members) and members[0] < 1 for members in sets):
            raise self.scanner.error("the sets in an array may hold only members from 1 up")
        largest = max((int(members[-1]) for members in sets if len(members)), default=0)
        self._reserve(len(sets) * largest)
        membership = np.zeros((len(sets), largest), np.int64)
        for row, members in zip(membership, sets, strict=True):
            row[members - 1] = 1
        return _SetArray(membership)

    def _reshaped(self, dimensions: int) -> _Numbers | _SetArray:
        scanner = self.scanner
        start = scanner.offset
        if dimensions > MAX_DIMENSIONS:
            raise scanner.error(f"the limit is {MAX_DIMENSIONS} dimensions")
        scanner.expect("(")
        sizes = [self._index_size() for _ in range(dimensions)]
        entries_start = scanner.offset
        entries = self._expression()
        if isinstance(entries, int | float | _Set):
            raise scanner.error(f"the last argument of array{dimensions}d must be an array")
        shape = entries.membership.shape[:-1] if isinstance(entries, _SetArray) else entries.shape
        count = math.prod(shape)
        if sizes == [None, None]:
            # A wrong guess is harmless: it gives a shape that the model then refuses.
            sizes[1] = shape[1] if len(shape) == 2 else scanner.entries_a_line(entries_start)
        scanner.expect(")")
        if sizes.count(None) > 1:
            cause = "the index sets are not defined in this file; write them as ranges, like 1..5"
            raise scanner.error(cause, start)
        known = math.prod(size for size in sizes if size is not None)
        wanted = [count // max(1, known) if size is None else size for size in sizes]
        if math.prod(wanted) != count:
            shown = " × ".join("?" if size is None else str(size) for size in sizes)
            raise scanner.error(f"{count} entries do not make an array of {shown}", start)
        if not count:
            self._reserve(math.prod(size for size in wanted if size))
        return _with_shape(entries, wanted)

    def _index_size(self) -> int | None:
        """The size of one index set, or None for a name that only the model defines."""
        scanner = self.scanner
        start = scanner.offset
        size = None
        if not (name := scanner.take(_LONE_NAME)) or name[0] in self.starts:
            scanner.offset = start
            indices = self._expression()
            if not isinstance(indices, _Set):
                raise scanner.error("expected an index set, like 1..5")
            size = len(indices.members)
        scanner.expect(",")
        return size

    def _integer(self, term: _Term) -> int:
        if not isinstance(term, int):
            found = term if isinstance(term, float) else "a set or an array"
            raise self.scanner.error(f"expected an integer, found {found}")
        if abs(term) > MAX_INTEGER:
            raise self.scanner.error("the integer does not fit in 64 bits")
        return term

    def _reserve(self, entries: int) -> None:
        self._expanded += entries
        if self._expanded > MAX_EXPANDED:
            cause = f"the ranges and sets expand to more than the limit of {MAX_EXPANDED} entries"
            raise self.scanner.error(cause)


def _with_shape(entries: _Numbers | _SetArray, shape: list[int]) -> _Numbers | _SetArray:
    if isinstance(entries, _SetArray):
        return _SetArray(entries.membership.reshape(*shape, entries.membership.shape[-1]))
    return entries.reshape(shape)
