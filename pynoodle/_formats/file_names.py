"""Whether the name of a file to be written promises what it will hold."""

from pathlib import Path

from pynoodle._formats.text import FilePath, extension_of
from pynoodle._model.errors import InputError

DELIMITERS = {".csv": ",", ".tsv": "\t"}

_UNFIT_FOR_PLOTS = {
    *(".png", ".apng", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".avif"),
    *(".heic", ".ico", ".ppm", ".pgm", ".raw", ".rgba", ".mp4", ".webm"),
    *(".svgz", ".pdf", ".eps", ".ps", ".emf", ".wmf", ".pgf", ".tikz", ".tex", ".dot"),
    *(".doc", ".docx", ".odt", ".ppt", ".pptx", ".xls", ".xlsx", ".ods"),
    *(".csv", ".tsv", ".json", ".tour", ".sol"),
}
_FIT_FOR_SOLUTIONS = ("", ".json", ".tour", ".sol", ".txt", ".out", *DELIMITERS)


def require_plot_name(path: FilePath) -> None:
    """Refuse the name of another format."""
    if (extension := extension_of(path)) in _UNFIT_FOR_PLOTS:
        cause = f"a plot cannot be written as {extension}; end its name in .html or .svg"
        raise InputError(cause, path)


def warn_of_plot_name(path: FilePath) -> None:
    if (extension := extension_of(path)) not in ("", ".html", ".htm", ".svg"):
        InputError(f"the plot is written as HTML, not as {extension}", path).warn()
    _warn_of_gzip(path)


def warn_of_solution_name(path: FilePath) -> None:
    if (extension := extension_of(path)) not in _FIT_FOR_SOLUTIONS:
        cause = f"the solution is written as JSON, not as {extension}"
        InputError(f"{cause}; the formats are .json, .csv, .tsv, .tour and .sol", path).warn()
    _warn_of_gzip(path)


def _warn_of_gzip(path: FilePath) -> None:
    if Path(path).suffix.lower() == ".gz":
        InputError("the file is written as plain text, and not compressed", path).warn()
