"""Lines of whole numbers, read one number at a time."""

from dataclasses import replace

from pynoodle._formats.passage import MAX_MAGNITUDE, Passage, quoted


class Row:
    def __init__(self, line: Passage) -> None:
        self.line, self.words, self._taken = line, line.text.split(), 0

    @property
    def is_spent(self) -> bool:
        return self._taken == len(self.words)

    def take(self, what: str, low: int, high: int = int(MAX_MAGNITUDE)) -> int:
        if self.is_spent:
            raise self.line.error(f"expected {what}, but the line ends")
        self._taken += 1
        return replace(self.line, text=self.words[self._taken - 1]).integer(what, low, high)

    def rest(self) -> list[int]:
        numbers = self.line.integers()
        self.line.refuse(numbers < 0, "expected no number below 0, found {}")
        return [int(number) for number in numbers[self._taken :]]

    def finish(self) -> None:
        if not self.is_spent:
            raise self.line.error(
                f"expected the line to end, found {quoted(self.words[self._taken])}"
            )


def rows_of(source: Passage) -> list[Row]:
    """At least one. Lines that start with `#` are comments."""
    rows = [Row(line) for line in source.lines() if not line.text.startswith("#")]
    if not rows:
        raise source.error("the file has only comments")
    return rows
