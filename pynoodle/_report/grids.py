"""Pictures of any model: each array as a board of indices by values, or as a table of values."""

import math
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from pynoodle._model.data import in_units, number_text
from pynoodle._model.labels import NO_LABELS, VALUE, Labelling, Labels
from pynoodle._model.layout import Block, Values
from pynoodle._report import svg
from pynoodle._report.svg import Points

_CELL, _HEADING, _GUTTER = 30, 44, 30
_MOST_LABELLED, _ROW_LENGTH = 40, 16
_NAMED_ACROSS = 5  # cells in a row, where each has its name beside it
# Beyond this many cells a side, a picture shows every so many.
_FINEST = 300
_HUES, _GREY = 64, "#6b7280"
_LONGEST_NAME, _LONGEST_IN_A_CELL = 14, 5

Numbers = NDArray[np.int64]


class Grid:
    kind = "grid"

    def __init__(self, blocks: Sequence[Block], start: Values, labels: Labelling) -> None:
        self._start = np.asarray(start, np.int64)
        self._panels: list[_Panel] = []
        self.height = 0.0
        for block in blocks:
            if block.size:
                self._panels.append(_Panel(block, self.height, labels))
                self.height += self._panels[-1].height
        self.width = max([180.0, *(panel.width for panel in self._panels)])

    def backdrop(self) -> Markup:
        return Markup().join(panel.whole(self._start) for panel in self._panels)

    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        values = np.asarray(neighbour, np.int64)
        pairs = [panel.move(self._start, values) for panel in self._panels]
        return Markup().join(p[0] for p in pairs), Markup().join(p[1] for p in pairs)


def _as_cells(block: Block) -> Block:
    """Sets are drawn a row each, with 1 in the column of each member."""
    if not block.of_sets:
        return block
    return Block(block.name, (*block.indices, block.domain), range(2), block.first)


def _fitting(labels: Labels | None, numbers: range) -> Labels:
    """An import may hold an array in another shape than the user's, which has other numbers."""
    return labels if labels and labels.first + len(labels.names) == numbers.stop else NO_LABELS


class _Panel:
    """One array. A board has a row for each index, with a dot in the column of its value."""

    def __init__(self, array: Block, top: float, labels: Labelling) -> None:
        block = _as_cells(array)
        self._block, self._top, size = block, top + _HEADING, block.size
        every = [*enumerate(array.indices), (VALUE, array.domain)]
        axes = [_fitting(labels.get((block.name, axis)), numbers) for axis, numbers in every]
        self._values = NO_LABELS if array.of_sets else axes[-1]
        self._is_board = len(block.shape) == 1 and max(3, size / 2) <= len(block.domain) <= 2 * size
        self._rows: Sequence[int] = ()
        self._columns: Sequence[int] = ()
        if self._is_board:
            self._rows, self._columns = block.indices[0], block.domain
        elif len(block.shape) > 1:
            self._columns = block.indices[-1]
            self._rows = block.indices[0] if len(block.shape) == 2 else ()
        elif block.shape and size <= _ROW_LENGTH:
            self._columns = block.indices[0]
        columns = axes[-1 if self._is_board or array.of_sets else len(block.shape) - 1]
        self._across = len(self._columns) or min(size, max(_ROW_LENGTH, math.isqrt(2 * size)))
        self._cell_names: list[str] = []
        is_wrapped = len(block.shape) == 1 and not self._columns
        if is_wrapped and axes[0].names and size <= _NAMED_ACROSS * _MOST_LABELLED:
            self._across = _NAMED_ACROSS
            self._cell_names = [
                svg.shortened(axes[0].of(n), _LONGEST_NAME) for n in block.indices[0]
            ]
        self._name_width = max((6 * len(name) + 16 for name in self._cell_names), default=0)
        self._down = size if self._is_board else -(-size // self._across)
        longest = max(self._across, self._down)
        self._is_labelled = longest <= _MOST_LABELLED
        self._cell = _CELL if self._is_labelled else _CELL * _MOST_LABELLED / longest
        self._pitch = self._name_width + self._cell
        self._row_names = self._names(axes[0], self._rows)
        self._column_names = self._names(columns, self._columns)
        widest = max(map(len, self._column_names), default=0)
        self._rise = 6 * widest - 10 if widest > _LONGEST_IN_A_CELL else 0
        self._top += self._rise
        self._left = max([_GUTTER, *(6 * len(name) + 6 for name in self._row_names)])
        self.width = self._left + self._across * self._pitch + 6.0
        self.height = _HEADING + self._rise + self._down * self._cell + 8.0

    def _names(self, labels: Labels, numbers: Sequence[int]) -> list[str]:
        return [svg.shortened(labels.of(n), _LONGEST_NAME) for n in numbers if self._is_labelled]

    def whole(self, values: Numbers) -> Markup:
        line = self._top - self._rise - 28
        heading = svg.tag("text", self._block.name, x=self._left, y=line, font_size=13)
        drawn = svg.tag("g", [heading], fill=svg.INK, font_weight=600)
        if self._is_board:
            size = {"width": self._across * self._cell, "height": self._down * self._cell}
            drawn += svg.tag("rect", x=self._left, y=self._top, fill="#eef1f5", **size)
        members = np.arange(self._block.size)
        if self._is_labelled:
            drawn += self._rulers()
        elif not self._is_board:
            stride = -(-max(self._across, self._down) // _FINEST)
            down, across = np.divmod(members, self._across)
            members = members[(down % stride == 0) & (across % stride == 0)]
        return drawn + self._cells(members, values)

    def move(self, old: Numbers, new: Numbers) -> tuple[Markup, Markup]:
        changed = np.flatnonzero(self._own(old) != self._own(new))
        if self._is_board:
            left, reached = self._centres(changed, old), self._centres(changed, new)
            gone = svg.dots(left, "#d9dee6", 20)
            return svg.dots(left, svg.OLD, 20), gone + svg.dots(reached, svg.NEW, 20)
        centres = self._centres(changed, old)
        before, after = (
            svg.dots(centres, colour, self._cell + 2, "square") + self._cells(changed, values, 6)
            for colour, values in ((svg.OLD, old), (svg.NEW, new))
        )
        return before, after

    def _own(self, values: Numbers) -> Numbers:
        return values[self._block.first : self._block.first + self._block.size]

    def _centres(self, members: Numbers, values: Numbers) -> Points:
        down, across = np.divmod(members, self._across)
        if self._is_board:
            down, across = members, self._own(values)[members] - self._block.domain.start
        cells = np.column_stack([across, down]) + 0.5
        corner = [self._left + self._name_width / 2, self._top]
        return np.asarray(cells * [self._pitch, self._cell] + corner)

    def _cells(self, members: Numbers, values: Numbers, gap: int = 2) -> Markup:
        centres, held = self._centres(members, values), self._own(values)[members]
        if self._is_board:
            if len(members) > 20 * _FINEST:
                centres = np.rint(centres / 4) * 4
            return svg.dots(centres, svg.INK, max(3.0, 0.6 * self._cell))
        side = self._cell - gap if self._is_labelled else math.ceil(max(self._cell, 4))
        drawn = Markup().join(
            svg.dots(centres[held % _HUES == shade], self._fill(shade), side, "square")
            for shade in np.unique(held % _HUES).tolist()
        )
        if not self._is_labelled or not len(held):
            return drawn
        texts = [
            (x, y, self._text(v)) for (x, y), v in zip(centres.tolist(), held.tolist(), strict=True)
        ]
        return drawn + svg.labels(texts, min(12, 42 / max(len(str(v)) for _, _, v in texts)))

    def _text(self, value: int) -> str:
        if (label := self._values.of(value)) == value:
            return number_text(in_units(value, self._block.scale))
        return svg.shortened(label, _LONGEST_IN_A_CELL)

    def _fill(self, shade: int) -> str:
        return svg.hue(shade, 0.85 if self._is_labelled else 0.6) if shade else "#eef1f5"

    def _rulers(self) -> Markup:
        cell, top = self._cell, self._top
        across = [(self._left + (i + 0.5) * cell, n) for i, n in enumerate(self._column_names)]
        if self._rise:
            names = svg.upright_labels(((x, top - 5, n) for x, n in across), 10, _GREY)
        else:
            names = svg.labels(((x, top - 10, n) for x, n in across), 10, _GREY)
        down = [(self._left / 2, top + (i + 0.5) * cell, n) for i, n in enumerate(self._row_names)]
        lines = [
            f"M{self._left + i * cell} {top:g}v{self._down * cell}" for i in range(self._across)
        ]
        lines += [
            f"M{self._left} {top + i * cell:g}h{self._across * cell}" for i in range(self._down)
        ]
        ruled = svg.stroke("".join(lines) if self._is_board else "", svg.PAPER, 2)
        return ruled + names + svg.labels(down, 10, _GREY) + self._names_of_cells()

    def _names_of_cells(self) -> Markup:
        rows = (divmod(member, self._across) for member in range(len(self._cell_names)))
        middle = self._left + self._name_width / 2 + 4
        texts = [
            (middle + across * self._pitch, self._top + (down + 0.5) * self._cell, name)
            for (down, across), name in zip(rows, self._cell_names, strict=True)
        ]
        return svg.labels(texts, 10, _GREY) if texts else Markup()
