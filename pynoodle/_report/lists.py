"""Pictures of list variables: a row for each list, or routes on a map."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from pynoodle._model.data import Metric
from pynoodle._model.labels import NO_LABELS, VALUE, Labelling
from pynoodle._model.layout import Block, Values
from pynoodle._model.list_cells import lists_in
from pynoodle._native.instance import Instance
from pynoodle._report import svg
from pynoodle._report.maps import metric_points, route_map
from pynoodle._report.svg import Points

_STEP, _GUTTER, _ROW_LENGTH, _MOST_LABELLED = 32, 90, 30, 1500
_AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))
_COORDINATES = ("coordinates", "coords", "coord", "position", "positions", "location", "locations")


def lists_of(block: Block, values: Values) -> list[list[int]]:
    return lists_in(block.domain, block.lists, values[block.first : block.first + block.size])


class Rows:
    """An array of lists. The elements that are in none stand in a last row."""

    kind = "lists"

    def __init__(self, block: Block, start: Values, labels: Labelling) -> None:
        self._block, self._start = block, start
        self._lists, self._elements = (labels.get((block.name, at), NO_LABELS) for at in (0, VALUE))
        self._across = max(1, min(len(block.domain), max(_ROW_LENGTH, len(block.domain) // 60)))
        self.width = float(_GUTTER + _STEP * self._across)
        self.height = float(_STEP * (len(block.lists) + 1 + len(block.domain) // self._across))

    def backdrop(self) -> Markup:
        return Markup()

    def whole(self) -> Markup:
        drawn, self.width, self.height = self._drawn(self._start, set(), "", skips_empty=True)
        return drawn

    def move(self, neighbour: Values) -> tuple[Markup, Markup]:
        """An element is marked if another now comes before it, or it is in another list."""
        old, new = self._places(self._start), self._places(neighbour)
        changed = {element for element, *_ in old ^ new}
        return (
            self._drawn(self._start, changed, svg.OLD)[0],
            self._drawn(neighbour, changed, svg.NEW)[0],
        )

    def _places(self, values: Values) -> set[tuple[int, int, int | None]]:
        return {
            (element, number, own[at - 1] if at else None)
            for number, own in enumerate(lists_of(self._block, values))
            for at, element in enumerate(own)
        }

    def _drawn(
        self, values: Values, marked: set[int], colour: str, skips_empty: bool = False
    ) -> tuple[Markup, float, float]:
        block, lists = self._block, lists_of(self._block, values)
        names = [
            f"{block.name}[{self._lists.of(n)}]" if block.indices else block.name
            for n in block.lists
        ]
        rows = list(zip(names, lists, strict=True))
        if left_out := sorted(set(block.domain).difference(*lists)):
            rows.append(("in none", left_out))
        drawn, top, right = Markup(), _STEP / 2, 2.0 * _GUTTER
        for number, (name, own) in enumerate(rows):
            if skips_empty and not own:
                continue
            down, across = np.divmod(np.arange(len(own)), self._across)
            points = np.column_stack([_GUTTER + _STEP * (across + 0.5), top + _STEP * down])
            fill = svg.hue(number) if number < len(lists) else "#e5e9ef"
            drawn += svg.labels([(_GUTTER / 2, top, name[-14:])], 12)
            drawn += svg.dots(points[np.isin(own, list(marked))], colour, _STEP - 1)
            drawn += svg.dots(points, fill, _STEP - 6)
            if len(block.domain) <= _MOST_LABELLED:
                places = zip(points.tolist(), own, strict=True)
                drawn += svg.labels(
                    ((x, y, svg.shortened(self._elements.of(n), 5)) for (x, y), n in places), 11
                )
            top += _STEP * (1 + int(down.max(initial=0)))
            right = max(right, float(points[:, 0].max(initial=0)) + _STEP)
        return drawn, right, max(top - _STEP / 2, _STEP)


def list_map(instance: Instance, block: Block, values: Values) -> tuple[Markup, str] | None:
    """The picture and its meaning, if the data has coordinates for the elements."""
    if (found := next(iter(_coordinates(instance, block)), None)) is None:
        return None
    sites, points = found
    depots = [site for site in sites if site not in block.domain]
    lists = lists_of(block, values)
    routes = [
        [site - sites.start for site in (*home, *own, *home)]
        for own, home in zip(lists, _homes(instance, block, depots), strict=True)
        if own
    ]
    labels = instance.labels.get((block.name, VALUE))
    names = list(map(labels.of, sites)) if labels else []
    drawn = route_map(points, routes, [depot - sites.start for depot in depots], names)
    left_out = len(block.domain) - sum(map(len, lists))
    meaning = "Each list is a route, and stops stand at their coordinates."
    return drawn, meaning + f" {left_out:,} are in no list." * bool(left_out)


def _coordinates(instance: Instance, block: Block) -> Iterable[tuple[range, Points]]:
    tables = {
        parameter.name: (instance.domains[parameter.indices[0]], instance.data[parameter.name])
        for parameter in instance.model.parameters
        if parameter.indices and parameter.name in instance.data
    }
    for name, (sites, table) in tables.items():
        if not block.domain or block.domain[0] not in sites or block.domain[-1] not in sites:
            continue
        if isinstance(table, Metric):
            yield sites, metric_points(table)[: len(sites)]
        elif name in _COORDINATES and np.ndim(table) == 2 and np.shape(table)[1] in (2, 3):
            yield sites, np.asarray(table, np.float64)[: len(sites), :2] * [1, -1]
        elif (other := dict(_AXES).get(name)) in tables and np.ndim(table) == 1:
            others, second = tables[other]
            if others == sites and isinstance(second, np.ndarray) and second.ndim == 1:
                columns = [np.asarray(each, np.float64)[: len(sites)] for each in (table, second)]
                yield sites, np.column_stack(columns) * [1, -1]


def _homes(instance: Instance, block: Block, depots: list[int]) -> list[list[int]]:
    """For each list, its depot if that is plain: the only one, or the one that a table gives it."""
    for parameter in instance.model.parameters if len(depots) > 1 else ():
        if tuple(instance.domains[name] for name in parameter.indices) == (block.lists,):
            homes = instance.native.table(parameter.name).tolist()
            if set(homes) <= set(depots) and len(set(homes)) > 1:
                return [[home] for home in homes]
    return [depots[:1] if len(depots) == 1 else []] * len(block.lists)
