"""Line charts."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from pynoodle._report import svg

_WIDTH, _HEIGHT = 520, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 74, 20, 34, 44
_COLOURS = (svg.NEW, svg.TURNED)
_GREY = "#6b7280"


def line_chart(series: Mapping[str, Sequence[tuple[float, float]]], x_label: str) -> Markup:
    lines = {name: np.array(points, np.float64) for name, points in series.items()}
    together = np.concatenate(list(lines.values()))
    xs, ys = ticks(np.append(together[:, 0], 0)), ticks(together[:, 1])
    origin = np.array([_LEFT, _HEIGHT - _BOTTOM])
    extent = np.array([_WIDTH - _LEFT - _RIGHT, _TOP + _BOTTOM - _HEIGHT])
    low, high = np.array([xs[0], ys[0]]), np.array([xs[-1], ys[-1]])

    def placed(points: object) -> svg.Points:
        return np.asarray(origin + (np.asarray(points) - low) / (high - low) * extent)

    across = placed([(x, ys[0]) for x in xs])[:, 0].tolist()
    up = placed([(xs[0], y) for y in ys])[:, 1].tolist()
    marks = [(x, _HEIGHT - _BOTTOM + 13.0, tick_text(v)) for x, v in zip(across, xs, strict=True)]
    marks += [(_LEFT / 2, y, tick_text(v)) for y, v in zip(up, ys, strict=True)]
    parts = [
        svg.stroke("".join(f"M{_LEFT} {y:.0f}h{extent[0]}" for y in up), "#e5e9ef", 1),
        svg.labels([*marks, (_LEFT + extent[0] / 2, _HEIGHT - 10, x_label)], 12, _GREY),
    ]
    for number, (name, points) in enumerate(lines.items()):
        colour, left = _COLOURS[number], _LEFT + 190 * number
        parts += [
            svg.stroke(svg.line(placed(points)), colour, 2.2, stroke_linejoin="round"),
            svg.dots(placed(points[-1:]), colour, 7),
            svg.stroke(f"M{left} 12h16", colour, 3),
            svg.tag("text", name, x=left + 22, y=16, font_size=13, fill=svg.INK),
        ]
    return svg.image(_WIDTH, _HEIGHT, f"{' and '.join(series)} by {x_label}", parts)


def ticks(values: svg.Points) -> list[float]:
    """Round numbers that span the values; whole ones if the values are."""
    low, high = float(values.min()), float(values.max())
    rough = max((high - low) / 5 or 1, abs(high) * 1e-9, float((values % 1 == 0).all()))
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    first = math.floor(low / step)
    return [step * i for i in range(first, max(first + 1, math.ceil(high / step)) + 1)]


def tick_text(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e10 else f"{value:.4g}"
