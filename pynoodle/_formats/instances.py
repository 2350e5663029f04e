"""Instance files of every format, read into the data of a model."""

import re
from collections.abc import Callable, Mapping

from pynoodle._formats.cvrplib import parse_tour_or_routes
from pynoodle._formats.dimacs import parse_dimacs
from pynoodle._formats.dzn import parse_dzn
from pynoodle._formats.json_data import parse_json
from pynoodle._formats.passage import Passage, quoted
from pynoodle._formats.patterson import parse_patterson
from pynoodle._formats.qaplib import parse_qaplib
from pynoodle._formats.rostering import parse_rostering
from pynoodle._formats.shops import parse_flexible_job_shop, parse_flow_shop, parse_job_shop
from pynoodle._formats.solomon import parse_solomon
from pynoodle._formats.text import FilePath, extension_of, read_text
from pynoodle._formats.ttp_matrix import parse_ttp_matrix
from pynoodle._model.data import Datum
from pynoodle._model.errors import InputError


def _parse_robinx(source: Passage) -> Mapping[str, Datum]:
    """Imported late, as no other format needs XML."""
    from pynoodle._formats.robinx import parse_robinx

    return parse_robinx(source)


_PARSERS: dict[str, Callable[[Passage], Mapping[str, Datum]]] = {
    "tsplib": parse_tour_or_routes,
    "cvrplib": parse_tour_or_routes,
    "dimacs": parse_dimacs,
    "qaplib": parse_qaplib,
    "robinx": _parse_robinx,
    "ttp-matrix": parse_ttp_matrix,
    "rostering": parse_rostering,
    "solomon": parse_solomon,
    "jobshop": parse_job_shop,
    "flowshop": parse_flow_shop,
    "flexible-jobshop": parse_flexible_job_shop,
    "patterson": parse_patterson,
    "json": parse_json,
    "dzn": parse_dzn,
}
FORMATS = tuple(_PARSERS)

# These fit any model, so they hold whatever format a spec names for its usual files.
_GENERAL_EXTENSIONS = {".json": "json", ".dzn": "dzn"}
_EXTENSIONS = {
    ".tsp": "tsplib",
    ".atsp": "tsplib",
    ".vrp": "tsplib",
    ".col": "dimacs",
    ".xml": "robinx",
}
_LINE = r"^[^\S\n]*+"
_SIGNS = {
    "json": r"\A\s*+\{",
    "robinx": r"\A\s*+<",
    "tsplib": _LINE + r"(?:DIMENSION\b(?!\s*+=)|EDGE_WEIGHT_TYPE\b|DEMAND_SECTION\b)",
    "dimacs": _LINE + r"p[^\S\n]++(?:edges?|col)\b",
    "rostering": _LINE + r"SECTION_(?:HORIZON|STAFF)\b",
    "solomon": _LINE + r"NUMBER[^\S\n]++CAPACITY\b",
    "dzn": _LINE + r"[a-z]\w*+[^\S\n]*+=",
    "ttp-matrix": r"\A\s*+0\s",
    "qaplib": r"\A\s*+[0-9]++\s",
}
# The signs of the others could as well be a damaged file of any format.
_UNMISTAKABLE = ("json", "robinx", "tsplib", "dimacs", "rostering", "solomon")
_SIGNS_WITHIN = 2**22
_FALLBACK_EXTENSIONS = {".dat": "qaplib"}
# Their content is bare numbers, which would pass for another format.
_NUMBERS_EXTENSIONS = {".rcp": "patterson", ".fjs": "flexible-jobshop"}


class UnknownFormatError(InputError):
    pass


def is_plainly_an_instance(text: str) -> bool:
    """Whether the content is of one of `FORMATS`, whatever the file is called."""
    return _format_shown_by(text, None) in _UNMISTAKABLE


def read_instance(path: FilePath, format: str | None = None) -> dict[str, Datum]:
    """Read a file in one of `FORMATS`, by default the one that its content or name shows."""
    return read_fields(path, format)[0]


def read_fields(path: FilePath, format: str | None) -> tuple[dict[str, Datum], list[str]]:
    """The data, and the names in it that are more than a count of the rest."""
    if format is not None and format not in _PARSERS:
        cause = f"unknown format {quoted(format)}; expected one of {', '.join(FORMATS)}"
        raise InputError(cause, path)
    source = Passage(read_text(path), path)
    if not source.text or source.text.isspace():
        raise InputError("the file is empty", path)
    extension = extension_of(path)
    chosen = (
        _GENERAL_EXTENSIONS.get(extension)
        or format
        or _NUMBERS_EXTENSIONS.get(extension)
        or _format_shown_by(source.text, _EXTENSIONS.get(extension))
        or _FALLBACK_EXTENSIONS.get(extension)
    )
    if chosen is None:
        cause = f"neither name nor content shows the format; expected one of {', '.join(FORMATS)}"
        raise UnknownFormatError(cause, path)
    data = dict(_PARSERS[chosen](source))
    counts = () if chosen in _GENERAL_EXTENSIONS.values() else ("n", "m")
    return data, [name for name in data if name not in counts]


def _format_shown_by(text: str, named: str | None) -> str | None:
    """`named` is what the extension says. It holds unless the content is plainly something else."""
    flags = re.MULTILINE | re.IGNORECASE
    start = text[:_SIGNS_WITHIN]
    formats = (named, *_UNMISTAKABLE) if named else _SIGNS
    return next((name for name in formats if re.search(_SIGNS[name], start, flags)), named)
