"""Gantt charts: a band for each resource, and a bar for each task that uses it."""

import heapq
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from pynoodle._model.data import in_units, number_text
from pynoodle._model.layout import Values
from pynoodle._native import _core
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.charts import tick_text, ticks
from pynoodle._report.schedule_labels import Resource, resource_names, task_caption, time_scale

_WIDTH, _LEFT, _RIGHT, _AXIS = 760, 110, 24, 26
_UNARY, _SHARED, _TALLEST = 26, 90, 900
_MOST_NAMED, _LETTER = 3000, 6
_GREY = "#6b7280"


class Bar(NamedTuple):
    resource: int
    begin: int
    end: int
    demand: int
    variable: int  # that starts or places it, or -1
    job: int
    is_critical: bool


def gantt_of(instance: Instance, start: Values) -> "Gantt | None":
    """Some structure shows only after presolve."""
    with instance.blamed():
        resources, bars = (native := instance.native).timeline(start)
        if not bars and instance.evaluate(start).feasible:
            native = instance.presolved(())
            bounds = zip(start, native.decision_bounds(), strict=True)
            if all(low <= value <= high for value, (low, high) in bounds):
                resources, bars = native.timeline(start)
    listed = [Resource(*each) for each in resources]
    return Gantt(instance, native, start, listed, [Bar(*bar) for bar in bars]) if bars else None


class Gantt:
    kind = "schedule"

    def __init__(
        self,
        instance: Instance,
        native: _core.Instance,
        start: Values,
        resources: list[Resource],
        bars: list[Bar],
    ) -> None:
        self._instance, self._native, self._bars = instance, native, bars
        self._start, self._limits = start, [max(1, each.limit) for each in resources]
        self._names = resource_names(instance, resources)
        self._scale = time_scale(instance, resources, bars[0].variable)
        # A flow shop's bars are placed by the order's variables, which hold no times.
        self._is_placed = (
            len(bars) == len(resources) * len({bar.variable for bar in bars})
            and all(each.type < 0 for each in resources)
            and len(resources) > 1
        )
        heights = np.array([_UNARY if limit == 1 else _SHARED for limit in self._limits], float)
        self._heights = heights * min(1, _TALLEST / heights.sum())
        self._tops = np.cumsum(self._heights) - self._heights + 4
        self.width, self.height = float(_WIDTH), float(self._heights.sum()) + _AXIS + 4
        times = np.array([time for bar in bars for time in (bar.begin, bar.end)], np.float64)
        self._ticks = ticks(np.append(times, 0) if 0 < 2 * times.min() < times.max() else times)
        self._last = float(times.max())
        self._ticks = [tick for tick in self._ticks if tick <= self._last]
        # In a project all the tasks are linked, so each takes its own colour.
        self._is_one_job = len({bar.job for bar in bars if bar.job >= 0}) == 1
        self._colours: dict[int, int] = {}

    def backdrop(self) -> Markup:
        bottom = self.height - _AXIS
        across = [self._x(time) for time in self._ticks]
        marks = [
            (x, bottom + 13, tick_text(t / self._scale))
            for x, t in zip(across, self._ticks, strict=True)
        ]
        size = min(12.0, 0.8 * float(self._heights.min()))
        middles = (self._tops + self._heights / 2).tolist()
        names = [(_LEFT / 2, y, name[-18:]) for y, name in zip(middles, self._names, strict=True)]
        bands = "".join(
            f"M{_LEFT} {top:.1f}H{self._x(self._last):.1f}" for top in [*self._tops, bottom]
        )
        lines = "".join(f"M{x:.1f} 4V{bottom:.1f}" for x in across)
        return (
            svg.stroke(bands + lines, "#e5e9ef", 1)
            + svg.labels(marks, 12, _GREY)
            + svg.labels(names, size)
        )

    def whole(self) -> Markup:
        critical = {bar for bar in self._bars if bar.is_critical}
        return self.backdrop() + self._drawn(self._bars, critical, svg.OLD) + self._captions()

    def _captions(self) -> Markup:
        """On the bars that have room for one."""
        texts = {}
        for bar, *slice_ in (
            _stacked(self._bars, self._limits) if len(self._bars) <= _MOST_NAMED else ()
        ):
            x, y, width, height = self._box(bar, *slice_)
            if 0 <= bar.variable < len(self._start) and height >= 11:
                text = task_caption(self._instance, self._start, bar.variable, self._is_placed)
                room = int((width - 2) / _LETTER)
                if len(text) <= room or room >= 4:
                    texts[bar] = (
                        x + width / 2,
                        y + height / 2,
                        text if len(text) <= room else text[: room - 1] + "…",
                    )
        return svg.labels(texts.values(), 10)

    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        """A task is marked if it has passed another, or changed its resource."""
        bars = [Bar(*bar) for bar in self._native.timeline(neighbour)[1]]
        old, new = _places(self._bars), _places(bars)
        return (
            self._drawn(self._bars, {old[key] for key in old.keys() - new.keys()}, svg.OLD),
            self._drawn(bars, {new[key] for key in new.keys() - old.keys()}, svg.NEW),
        )

    def _x(self, time: float) -> float:
        first, last = self._ticks[0], self._last
        return _LEFT + (time - first) / (last - first) * (_WIDTH - _LEFT - _RIGHT)

    def _drawn(self, bars: list[Bar], marked: set[Bar], colour: str) -> Markup:
        plain: list[Markup] = []
        outlined: list[Markup] = []
        for bar, *slice_ in _stacked(bars, self._limits):
            x, y, width, height = self._box(bar, *slice_)
            key = bar.variable if self._is_one_job else bar.job
            shade = self._colours.setdefault(key, len(self._colours))
            title = [svg.tag("title", self._title(bar))] if len(bars) <= _MOST_NAMED else []
            (outlined if bar in marked else plain).append(
                svg.tag(
                    "rect",
                    title,
                    x=x,
                    y=y,
                    width=width,
                    height=height,
                    fill=svg.hue(shade, 0.72) if key >= 0 else svg.FAINT,
                )
            )
        pen = 1 if len(bars) <= 400 else 0.4
        return svg.tag("g", plain, stroke=svg.PAPER, stroke_width=0.5 * pen) + svg.tag(
            "g", outlined, stroke=colour, stroke_width=1.8 * pen
        )

    def _box(self, bar: Bar, low: int, high: int, units: int) -> tuple[float, float, float, float]:
        band = self._heights[bar.resource] - min(4, self._heights[bar.resource] / 5)
        bottom = self._tops[bar.resource] + (self._heights[bar.resource] + band) / 2
        left, top = self._x(bar.begin), float(bottom - band * high / units)
        return (
            left,
            top,
            max(0.1, self._x(bar.end) - left),
            max(0.1, float(band * (high - low) / units)),
        )

    def _title(self, bar: Bar) -> str:
        is_named = 0 <= bar.variable < len(self._start)
        name = (is_named and self._instance.variable_name(bar.variable)) or "task"
        begin, end = (number_text(in_units(time, self._scale)) for time in (bar.begin, bar.end))
        return f"{name}: {begin} to {end}" + " (critical)" * bar.is_critical


def _places(bars: list[Bar]) -> dict[tuple[int, int, int, int], Bar]:
    """Each bar, under what it is and its rank on its resource."""
    ranks: Counter[int] = Counter()
    places = {}
    for bar in sorted(bars):
        ranks[bar.resource] += 1
        places[bar.resource, ranks[bar.resource], bar.variable, bar.job] = bar
    return places


def _stacked(bars: list[Bar], limits: list[int]) -> Iterator[tuple[Bar, int, int, int]]:
    """Each bar takes the lowest free units of its resource, in as many slices as that needs.

    Gives the ends of each slice, and how many units its band must hold.
    """
    by_resource: list[list[Bar]] = [[] for _ in limits]
    for bar in sorted(bars):
        by_resource[bar.resource].append(bar)
    for own, limit in zip(by_resource, limits, strict=True):
        free = [(0, sum(bar.demand for bar in own))]
        running: list[tuple[int, int, int]] = []
        slices = []
        for bar in own:
            while running and running[0][0] <= bar.begin:
                free.append(heapq.heappop(running)[1:])
            free, need = _merged(free), bar.demand
            while need:
                low, high = free.pop(0)
                if high - low > need:
                    free.insert(0, (low + need, high))
                    high = low + need
                need -= high - low
                slices.append((bar, low, high))
                heapq.heappush(running, (bar.end, low, high))
        scale = max([limit, *(high for _, _, high in slices)])
        yield from ((*each, scale) for each in slices)


def _merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for low, high in sorted(spans):
        merged.append((merged.pop()[0] if merged and merged[-1][1] == low else low, high))
    return merged
