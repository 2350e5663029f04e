"""TSPLIB95 instances of the symmetric and the asymmetric travelling salesperson problem."""

from typing import cast, get_args

import numpy as np
from numpy.typing import NDArray

from pynoodle._formats.decimals import decimals_of
from pynoodle._formats.keywords import KeywordFile
from pynoodle._formats.passage import Passage
from pynoodle._formats.values import coordinate_count, metric_warnings
from pynoodle._model.data import Datum, Decimals, Integers, Metric, MetricKind

TOUR_TYPES = ("TSP", "ATSP")
LOAD_KEYS = ("CAPACITY", "VEHICLES", "DEMAND_SECTION", "DEPOT_SECTION")
DISTANCE_KEYS = (
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_WEIGHT_SECTION",
    "EDGE_DATA_FORMAT",
    "NODE_COORD_TYPE",
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_TYPE",
    "DISPLAY_DATA_SECTION",
)

# A triangle read by columns lists the same numbers as the opposite one read by rows.
_LOWER_BY_ROWS = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")
_UPPER_BY_ROWS = ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")


def tour_fields(keywords: KeywordFile) -> dict[str, Datum]:
    """Give `n` and `distance`."""
    keywords.expect(TOUR_TYPES, (*DISTANCE_KEYS, *LOAD_KEYS))
    for key in filter(keywords.__contains__, LOAD_KEYS):
        keywords[key].warn(f"{key} is unused, since the file describes a single tour")
    return {"n": keywords.dimension(), "distance": distances(keywords)}


def distances(keywords: KeywordFile) -> Integers | Decimals | Metric:
    """The distances between the nodes, whether the file lists them or gives points."""
    kind = keywords.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *get_args(MetricKind)))
    if kind == "EXPLICIT":
        if "NODE_COORD_SECTION" in keywords and "DISPLAY_DATA_TYPE" not in keywords:
            cause = "the points are unused, since EDGE_WEIGHT_SECTION gives the distances"
            keywords["NODE_COORD_SECTION"].warn(cause)
        return decimals_of(_matrix(keywords))
    if "EDGE_WEIGHT_SECTION" in keywords:
        cause = f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {kind}"
        raise keywords["EDGE_WEIGHT_SECTION"].error(cause)
    count = coordinate_count(kind)
    section = keywords["NODE_COORD_SECTION"]
    listed = 3 if _lists_three_coordinates(keywords) else count
    points = node_table(section, keywords.dimension(), listed, f"{listed} coordinates")
    if listed > count:
        keywords["NODE_COORD_TYPE"].warn(f"{kind} ignores the third coordinate")
    metric = Metric(cast(MetricKind, kind), np.ascontiguousarray(points[:, :count]))
    for doubt in metric_warnings(metric):
        section.warn(doubt)
    return metric


def _lists_three_coordinates(keywords: KeywordFile) -> bool:
    """TSPLIB95 lets NODE_COORD_TYPE, and not the metric, say how many coordinates a node has."""
    first = next(keywords["NODE_COORD_SECTION"].lines(), None)
    has_three = first is not None and len(first.text.split(maxsplit=4)) == 4
    return has_three and keywords.says("NODE_COORD_TYPE", "THREED_COORDS")


def node_table(section: Passage, n: int, columns: int, what: str) -> NDArray[np.float64]:
    """The rows of a section with one line for each node, in order of node and without its id."""
    width = columns + 1
    section.require_width(width, f"a node and {what}")
    rows = section.numbers().reshape(-1, width)
    section.require_count(len(rows), n, "nodes, as DIMENSION says", width)
    section.require_numbering(rows[:, 0], "node", width)
    return np.ascontiguousarray(rows[np.argsort(rows[:, 0]), 1:])


def _matrix(keywords: KeywordFile) -> NDArray[np.float64]:
    n = keywords.dimension()
    layouts = ("FULL_MATRIX", *_LOWER_BY_ROWS, *_UPPER_BY_ROWS)
    layout = keywords.choice("EDGE_WEIGHT_FORMAT", layouts)
    section = keywords["EDGE_WEIGHT_SECTION"]
    weights = section.numbers()
    what = f"weights for {layout} with DIMENSION {n}"
    if layout == "FULL_MATRIX":
        section.require_count(len(weights), n * n, what)
        matrix = weights.reshape(n, n)
        if keywords.says("TYPE", "TSP") and (uneven := matrix != matrix.T).any():
            a, b = divmod(int(uneven.argmax()), n)
            keywords["TYPE"].warn(
                f"TYPE TSP is symmetric, but the weight from {a + 1} to {b + 1} is"
                f" {matrix[a, b]:.15g} and back {matrix[b, a]:.15g}; reading it as ATSP"
            )
    else:
        diagonal = "DIAG" in layout
        section.require_count(len(weights), n * (n + 1 if diagonal else n - 1) // 2, what)
        lower = np.tri(n, k=0 if diagonal else -1, dtype=np.bool_)
        matrix = np.zeros((n, n))
        matrix[lower if layout in _LOWER_BY_ROWS else lower.T] = weights
        # The opposite triangle has as many numbers, so only the diagonal shows a mix-up.
        if np.ptp(matrix.diagonal()):
            cause = f"the diagonal's weights differ, and are ignored; is {layout} the right layout?"
            keywords["EDGE_WEIGHT_FORMAT"].warn(cause)
        matrix = matrix + matrix.T
    # Files mark the diagonal as forbidden with a large number of their own choice.
    np.fill_diagonal(matrix, 0)
    return matrix
