"""Writes SVG. Text and attributes are escaped, and styles are inline, so it shows anywhere."""

import colorsys
import re
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import NDArray

Points = NDArray[np.float64]

INK, FAINT, PAPER = "#1f2937", "#b6bec9", "#ffffff"
OLD, NEW, TURNED = "#dc2626", "#0f766e", "#d97706"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def tag(name: str, content: str | Iterable[str] = "", /, **attributes: object) -> Markup:
    inside = escape(content) if isinstance(content, str) else Markup().join(content)
    written = "".join(
        f' {key.replace("_", "-")}="{escape(_short(value))}"' for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{inside}</{name}>" if inside else f"<{name}{written}/>")


def image(width: float, height: float, label: str, parts: Iterable[str]) -> Markup:
    box = f"0 0 {_short(width)} {_short(height)}"
    return tag("svg", parts, viewBox=box, role="img", aria_label=label)


def document(picture: Markup) -> str:
    """A file of its own needs a namespace, a font and a ground, which a page would give."""
    opening, _, rest = str(picture).partition(">")
    own = 'xmlns="http://www.w3.org/2000/svg" font-family="system-ui, sans-serif"'
    ground = f'<rect width="100%" height="100%" fill="{PAPER}"/>'
    return _NOT_IN_XML.sub("\ufffd", f"{opening} {own}>{ground}{rest}\n")


def labels(items: Iterable[tuple[float, float, object]], size: float, fill: str = INK) -> Markup:
    """Each text centred on its point."""
    texts = (tag("text", str(text), x=x, y=y + 0.35 * size) for x, y, text in items)
    return tag("g", texts, font_size=size, text_anchor="middle", fill=fill)


def upright_labels(items: Iterable[tuple[float, float, str]], size: float, fill: str) -> Markup:
    """Each text rises from its point."""
    texts = (tag("text", text, x=-y, y=x + 0.35 * size) for x, y, text in items)
    return tag("g", texts, font_size=size, transform="rotate(-90)", fill=fill)


def shortened(label: object, most: int) -> str:
    """A cut shows, so that "Mon 11:00" never reads as "Mon 1". A number is never cut."""
    text = str(label)
    return text if len(text) <= most or isinstance(label, int) else f"{text[: most - 1]}…"


def stroke(path: str, colour: str, width: float, **attributes: object) -> Markup:
    if not path:
        return Markup()
    return tag("path", d=path, fill="none", stroke=colour, stroke_width=width, **attributes)


def line(points: Points) -> str:
    """A path in whole units, by relative steps, which keeps a long one small."""
    whole = np.rint(points).astype(np.int64)
    steps = np.diff(whole, axis=0)
    moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())) or "0 0"
    return f"M{whole[0, 0]} {whole[0, 1]}l{moves}".replace(" -", "-")


def dots(points: Points, colour: str, diameter: float, shape: str = "round") -> Markup:
    distinct = np.unique(np.rint(points).astype(np.int64), axis=0).tolist()
    path = "".join(f"M{x} {y}h0" for x, y in distinct)
    return stroke(path, colour, diameter, stroke_linecap=shape)


def fitted(points: Points, side: float, margin: float) -> tuple[Points, float, float]:
    """Scaled alike on both axes, the longer to `side`; with the width and height they then take."""
    shifted = points - points.min(axis=0)
    scaled = shifted * (side - 2 * margin) / (shifted.max() or 1) + margin
    width, height = (scaled.max(axis=0) + margin).tolist()
    return scaled, width, height


def ring(count: int) -> Points:
    """Clockwise from the top."""
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), -np.cos(angles)])


def hue(number: int, lightness: float = 0.8) -> str:
    """Steps of the golden angle keep any few colours apart."""
    parts = colorsys.hls_to_rgb((0.58 + 0.382 * number) % 1, lightness, 0.65)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)


def _short(value: object) -> str:
    return f"{round(value, 1):g}" if isinstance(value, float) else str(value)
