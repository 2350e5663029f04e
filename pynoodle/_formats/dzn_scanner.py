"""The words of a MiniZinc data file."""

import re

from pynoodle._formats.passage import Passage, quoted
from pynoodle._formats.text import line_at
from pynoodle._model.errors import InputError

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*+")

_SPACE = re.compile(r"\s*+")
_WORD = re.compile(r"\w++|\S")
_COMMENT_OR_STRING = re.compile(r'%[^\n]*+|/\*.*?(?:\*/|\Z)|"[^"\n]*+"', re.DOTALL)


class Scanner:
    """A position in the text, from which comments are gone and line breaks are not."""

    def __init__(self, source: Passage) -> None:
        self._file = source.file
        self._text = _COMMENT_OR_STRING.sub(self._without_comment, source.text).rstrip()
        self.offset = 0

    def assignments(self) -> dict[str, int]:
        """Each name that the file assigns, with the offset of its value."""
        starts: dict[str, int] = {}
        while not self.at_end():
            if self.accept(";"):
                continue
            if not (name := self.take(NAME)):
                raise self.unexpected("an assignment, like n = 8;")
            if name[0] in starts:
                raise self.error(f"{quoted(name[0])} is given twice")
            self.expect("=")
            starts[name[0]] = self.offset
            end = self._text.find(";", self.offset)
            self.offset = len(self._text) if end < 0 else end
        return starts

    def at_end(self) -> bool:
        return self._next() == len(self._text)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._text, self._next())
        if match:
            self.offset = match.end()
        return match

    def accept(self, symbol: str) -> bool:
        start = self._next()
        found = self._text.startswith(symbol, start)
        if found:
            self.offset = start + len(symbol)
        return found

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            raise self.unexpected(f"'{symbol}'")

    def entries_a_line(self, start: int) -> int | None:
        """The length of the rows read since `start`, if they are laid out as a table."""
        lines = self._text[start : self.offset].split("\n")
        widths = [width for line in lines if (width := len(re.findall(r"\w+", line)))]
        return widths[0] if len(widths) > 1 and len(set(widths)) == 1 else None

    def unexpected(self, expected: str) -> InputError:
        word = _WORD.match(self._text, self._next())
        found = quoted(word[0]) if word else "the end of the file"
        return self.error(f"expected {expected}, found {found}", self.offset)

    def error(self, cause: str, before: int | None = None) -> InputError:
        """An error at the word just read, or else at the first word from offset `before`."""
        offset = self.offset if before is None else self._next(before)
        return InputError(cause, self._file, line_at(self._text, offset))

    def _next(self, start: int | None = None) -> int:
        space = _SPACE.match(self._text, self.offset if start is None else start)
        assert space is not None
        return space.end()

    def _without_comment(self, match: re.Match[str]) -> str:
        found = match[0]
        if found.startswith('"'):
            cause = f"expected numbers, found the string {quoted(found[1:-1])}"
        elif found.startswith("/*") and not found[2:].endswith("*/"):
            cause = "the comment that starts here never ends"
        else:
            return " " + "\n" * found.count("\n")
        raise InputError(cause, self._file, line_at(match.string, match.start()))
