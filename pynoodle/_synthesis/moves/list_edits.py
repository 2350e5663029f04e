"""The grammar of moves on an order: edits of its segments, and which elements to free."""

from pynoodle._model.operator import Atom
from pynoodle._synthesis.moves.cells import compare_data, readable_tables
from pynoodle._synthesis.moves.relaxations import keys_on, nearness
from pynoodle._synthesis.moves.shapes import Lists
from pynoodle._synthesis.moves.sketch import Sketch, ascending, either, for_each, gap, of


class ListEdits:
    def __init__(self, sketch: Sketch, lists: Lists) -> None:
        self._sketch, self._order, self._kind = sketch, lists.order, lists.elements

    def write(self, only_frees: bool) -> bool:
        """Whether it frees elements, after which nothing can be edited."""
        sketch = self._sketch
        first = self._element("first")
        odds = {"move": 3.0, "exchange": 2, "reverse": 0.8, "free": 4}
        change = sketch.pick("change", {"free": 1} if only_frees else odds)
        sketch.title = sketch.title or f"{change}_{self._order.name}"
        if change == "free":
            self._restrict()
            self._free(first)
        elif change == "reverse":
            last = self._element("second")
            self._restrict()
            self._add("reverse", first, last)
        elif change == "exchange":
            own, second = self._segment("own", first), self._element("second")
            other = self._segment("other", second)
            self._restrict(first, second)
            self._add("exchange", *own, *other)
        else:
            self._move(first, self._segment("own", first))
        return change == "free"

    def _atom(self, kind: str, *names: str) -> Atom:
        return Atom(kind, self._order.name, names)

    def _add(self, kind: str, *names: str) -> None:
        self._sketch.atoms.append(self._atom(kind, *names))

    def _new(self, role: str) -> str:
        return self._sketch.offer(role, self._sketch.name("element"), self._kind)

    def _element(self, role: str) -> str:
        sketch, is_schedule = self._sketch, self._order.is_schedule
        known = [each for each, bound in sketch.scope.items() if bound.sort == "element"]
        tables = sketch.tables_on(self._kind, self._kind) if self._kind else {}
        distances = [name for name, table in tables.items() if table.form == "parameter"]
        ways = {"at": 2, "near": 4, "next": 1, "previous": 1, "segment": 1, "first": 0.3}
        how, *words = sketch.pick_among(
            role,
            [
                (["element"], 1 if known else 3),
                (["critical_element"], (0.7 if known else 2) * is_schedule),
                (["block"], (0.2 if known else 2) * is_schedule),
                *(([f"{way} {each}" for each in known], odds) for way, odds in ways.items()),
                ([f"last {each}" for each in known], 0.3),
                ([f"nearest {each} {table}" for each in known for table in distances], 1),
            ],
        ).split()
        origin = sketch.scope[words[0]].name if words else ""
        if how == "at":
            return origin
        name = self._new(role)
        if how == "block":
            ends = self._new(f"{role}.first"), self._new(f"{role}.last")
            self._add("critical_block", *ends)
            self._add("along", *ends, name)
        elif how == "nearest":
            sketch.add("nearest", words[1], origin, name)
        elif how in ("first", "last"):
            sketch.atoms += self._end(how, origin, name)
        else:
            self._add(how, *filter(None, [origin]), name)
        return name

    def _end(self, end: str, element: str, name: str) -> list[Atom]:
        own = self._sketch.name("list")
        return [self._atom("list_of", element, own), self._atom(end, own, name)]

    def _ends(self, how: str, element: str) -> tuple[list[Atom], tuple[str, str]]:
        """Of a segment that holds the element."""
        first, last = self._sketch.name("element"), self._sketch.name("element")
        if how == "around":
            return [self._atom("around", element, first, last)], (first, last)
        if how in ("segment", "next"):
            return [self._atom(how, element, last)], (element, last)
        atoms = self._end("first", element, first) if how in ("head", "whole") else []
        first = first if atoms else element
        if how in ("tail", "whole"):
            return atoms + self._end("last", element, last), (first, last)
        return atoms, (first, element)

    def _pick_segment(self, label: str, single: float) -> str:
        has_lists = self._order.lists > 1 and not self._order.is_schedule
        runs = {"one": single, "segment": 2, "around": 1.2, "next": 0.6}
        ends = {"tail": 0.7, "head": 0.4, "whole": 0.3}
        return self._sketch.pick(label, runs | (ends if has_lists else {}))

    def _segment(self, role: str, element: str) -> tuple[str, str]:
        atoms, ends = self._ends(self._pick_segment(role, 3), element)
        self._sketch.atoms += atoms
        for side, name in zip(("first", "last"), ends, strict=True):
            if name != element:
                self._sketch.offer(f"{role}.{side}", name, self._kind)
        return ends

    def _move(self, first: str, own: tuple[str, str]) -> None:
        sketch = self._sketch
        where = sketch.pick("to", {"after": 1, "before": 1, "beside": 1.5, "place": 1})
        if where == "place":
            place = sketch.name("list"), sketch.name("position")
            self._add("place", first, *place)
            self._restrict()
            return self._add("move", *own, *place)
        second = self._element("second")
        self._restrict(first, second)
        sides = ("after", "before") if where == "beside" else (where,)
        moves = [[self._atom(f"move_{side}", *own, second)] for side in sides]
        sketch.atoms += [either(*moves)] if moves[1:] else moves[0]
        return None

    def _restrict(self, *pair: str) -> None:
        sketch, has_pair = self._sketch, bool(pair) and self._order.lists > 1
        odds = {"none": 7, "data": 1.5 * bool(readable_tables(sketch))}
        how = sketch.pick("only", odds | {"=": 0.5 * has_pair, "\\=": has_pair})
        if how == "data":
            compare_data(sketch, "only")
        elif how != "none":
            lists = [sketch.name("list") for _ in pair]
            sketch.atoms += map(self._atom, ["list_of"] * 2, pair, lists)
            sketch.add(how, "", *lists)

    def _free(self, centre: str) -> None:
        sketch = self._sketch
        selector, each = self._centres(centre)
        how = self._pick_segment("reach", 4)
        body, ends = self._ends(how, each)
        if how == "one":
            body.append(self._atom("relax_element", each))
        else:
            along = self._atom("along", *ends, member := sketch.name("element"))
            body += for_each([along], [self._atom("relax_element", member)])
        is_spread = selector and self._order.lists > 1
        if is_spread and sketch.pick("each list", {"again": 1, "once": 1}) == "once":
            body.insert(0, self._atom("intact", each))
        sketch.atoms += for_each(selector, body)

    def _centres(self, centre: str) -> tuple[list[Atom], str]:
        sketch, each = self._sketch, self._sketch.name("element")
        is_schedule = self._order.is_schedule
        axes = [f"index {a.name} {i}" for a in sketch.shapes.times for i in range(len(a.axes))]
        how, *words = sketch.pick_among(
            "centres",
            [
                (["one"], 2.5),
                (["near"], 2.5),
                (["position"], 0.7),
                (["critical"], 0.7 * is_schedule),
                (["data"], 2 * bool(self._kind and keys_on(sketch, self._kind))),
                (axes, 1.5 * is_schedule),
            ],
        ).split()
        if how == "one":
            return [], centre
        if how == "near":
            return [self._atom("near", centre, each)], each
        if how == "critical":
            return [self._atom("critical_element", each)], each
        selector = [self._atom("element", each)]
        if how == "data" and self._kind:
            return [
                ascending(sketch, nearness(sketch, "by", self._kind, centre, each), selector)
            ], each
        (before, own), (after, other) = (self._place(name, words) for name in (centre, each))
        sketch.atoms += before
        return [ascending(sketch, gap(of(other), of(own)), selector + after)], each

    def _place(self, element: str, axis: list[str]) -> tuple[list[Atom], str]:
        """Its position; or with an array and an axis, that index of its variable."""
        sketch = self._sketch
        if not axis:
            return [self._atom("position", element, name := sketch.name("position"))], name
        array = next(each for each in sketch.shapes.times if each.name == axis[0])
        indices, variable = [sketch.name("index") for _ in array.axes], sketch.name("cell")
        cell = Atom("cell", array.name, (*indices, variable))
        return [self._atom("variable_of", element, variable), cell], indices[int(axis[1])]
