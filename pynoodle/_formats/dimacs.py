"""Graphs in the DIMACS format of the colouring benchmarks."""

import re
from dataclasses import replace

import numpy as np

from pynoodle._formats.passage import MAX_NODES, Passage, quoted
from pynoodle._formats.text import line_at
from pynoodle._model.data import Integers, Value
from pynoodle._model.errors import InputError

_FLAGS = re.MULTILINE | re.IGNORECASE
_COMMENT = re.compile(r"^[^\S\n]*+c.*", _FLAGS)
_PROBLEM = re.compile(r"^[^\S\n]*+p\b.*", _FLAGS)
_EDGE_MARK = re.compile(r"^[^\S\n]*+e\b", _FLAGS)
_OTHER_LINE = re.compile(r"^[^\S\n]*+(?!e[^\S\n]++\S)(.+)", _FLAGS)
_NODE_LINE = re.compile(r"^[^\S\n]*+n[^\S\n]++(?=\S)(.*)", _FLAGS)
_OTHER_THAN_NODE = re.compile(r"^(?![^\S\n]*+n[^\S\n]++\S).+", _FLAGS)
_GEOMETRY_LINE = re.compile(r"^[^\S\n]*+[dvx][^\S\n]++\S.*", _FLAGS)


def parse_dimacs(source: Passage) -> dict[str, Value]:
    """Give `n`, `m` and `ends`: each edge once, smaller end first, in sorted order."""
    text = _COMMENT.sub("", source.text)
    problem = _PROBLEM.search(text)
    if not problem:
        raise InputError("the line 'p edge VERTICES EDGES' is missing", source.file)
    header = Passage(problem[0].strip(), source.file, line_at(text, problem.start()))
    n, stated = _sizes(header)

    text = text[: problem.start()] + text[problem.end() :]
    text = _without_geometry(_without_nodes(replace(source, text=text), n))
    if other := _OTHER_LINE.search(text):
        cause = f"expected an edge 'e U V' or a comment, found {quoted(other[1])}"
        raise InputError(cause, source.file, line_at(text, other.start()))
    vertices = _ends(replace(source, text=_EDGE_MARK.sub("", text)), n)

    listed = np.sort(vertices, axis=1)
    codes = np.unique(listed[:, 0] * (n + 1) + listed[:, 1])
    ends = np.stack(np.divmod(codes, n + 1), axis=1)
    _check_count(header, stated, len(listed), len(ends))
    loops = ends[:, 0] == ends[:, 1]
    if loops.any():
        header.warn(f"edges from a vertex to itself are left out, first at {ends[loops][0, 0]}")
    ends = ends[~loops]
    return {"n": n, "m": len(ends), "ends": ends}


def _without_nodes(source: Passage, n: int) -> Passage:
    if not _NODE_LINE.search(source.text):
        return source
    nodes = replace(source, text=_NODE_LINE.sub(r"\1", _OTHER_THAN_NODE.sub("", source.text)))
    nodes.require_width(2, "a vertex and its weight after 'n'")
    vertices = nodes.numbers()[::2]
    nodes.refuse((vertices < 1) | (vertices > n) | (vertices % 1 > 0), _outside(n), 2)
    nodes.error("the weights of vertices, on 'n' lines, are unused", 0).warn()
    return replace(source, text=_NODE_LINE.sub("", source.text))


def _without_geometry(source: Passage) -> str:
    """These lines say how a graph was generated. Its edges are listed all the same."""
    if first := _GEOMETRY_LINE.search(source.text):
        cause = "the geometry, on 'd', 'v' and 'x' lines, is unused; only 'e' lines give edges"
        InputError(cause, source.file, line_at(source.text, first.start())).warn()
    return _GEOMETRY_LINE.sub("", source.text) if first else source.text


def _ends(edges: Passage, n: int) -> Integers:
    """A row for each line. If the first edge has a weight, all must."""
    first = next(edges.lines(), None)
    if first and len(first.text.split(maxsplit=3)) == 3:
        edges.require_width(3, "the two ends of an edge and a weight, as on the first 'e' line")
        rows = edges.numbers().reshape(-1, 3)
        first.warn("the weights of edges are unused")
    else:
        edges.require_width(2, "the two ends of an edge after 'e'")
        rows = edges.numbers().reshape(-1, 2)
    faulty = (rows < 1) | (rows > n) | (rows % 1 > 0)
    faulty[:, 2:] = False
    edges.refuse(faulty.ravel(), _outside(n))
    return rows[:, :2].astype(np.int64)


def _outside(n: int) -> str:
    return f"vertex {{}} is not in 1..{n}"


def _sizes(header: Passage) -> tuple[int, int]:
    words = header.text.lower().split()
    if len(words) != 4 or words[1] not in ("edge", "edges", "col"):
        raise header.error(f"expected 'p edge VERTICES EDGES', found {quoted(header.text)}")
    return (
        replace(header, text=words[2]).integer("the number of vertices", 1, MAX_NODES),
        replace(header, text=words[3]).integer("the number of edges", 0),
    )


def _check_count(header: Passage, stated: int, lines: int, distinct: int) -> None:
    """Published files count their lines, their distinct edges, or each edge from both ends."""
    if stated in (lines, distinct):
        return
    cause = f"this line announces {stated} edges, but the file lists {lines}"
    if stated != 2 * distinct:
        raise header.error(cause)
    header.warn(f"{cause}; taking it to count each edge from both ends")
