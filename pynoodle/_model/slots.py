"""Works out which axes and values of a NoodleDL model number the same things.

Domains do not say: a tour's `order[city]` is indexed by position, and a table's values have no
domain at all. So slots are joined wherever one indexes another, or is compared with it.
"""

from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

from pynoodle._model.labels import VALUE, Slot
from pynoodle._model.model import Array, Expression, Model, Parameter
from pynoodle._model.signature import Declaration, IndexSet, Signature

_Locals: TypeAlias = Mapping[str, Hashable]

# For each part of an array of lists: the slot that its axis is like, and that its values are like.
_LIST_PARTS = {
    "list": (VALUE, 0),
    "position": (VALUE, None),
    "previous": (VALUE, VALUE),
    "next": (VALUE, VALUE),
    "first": (0, VALUE),
    "last": (0, VALUE),
    "size": (0, None),
}
_ON_SUCCESSORS = ("circuit", "subcircuit", "route_capacity")


def signature_of(model: Model) -> Signature:
    return _Slots(model).signature()


def slot_indexed(form: Expression, local: str) -> Slot | None:
    """The first slot within `form` that just this local indexes, or is compared with."""
    if not isinstance(form, list):
        return None
    if form[:1] in (["parameter"], ["variable"]) and ["local", local] in form[2]:
        array, _, part = form[1].partition(".")
        return array, _LIST_PARTS[part][0] if part else form[2].index(["local", local])
    match form:
        case ["=", ["parameter" | "variable", name, _], ["local", other]] if other == local:
            return name, VALUE
    return next(filter(None, (slot_indexed(part, local) for part in form)), None)


class _Slots:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._parents: dict[Hashable, Hashable] = {}
        self._sets = {
            each.name: _index_set(each.name, each.low, each.high) for each in model.domains
        }
        self._loops: dict[Hashable, IndexSet] = {}
        self._measured: list[Hashable] = []
        self._universes = {each.name: len(each.indices) for each in model.arrays if each.of_sets}
        self._item = ""
        for each in self._declared:
            self._item = each.name
            own = {name: (each.name, axis) for axis, name in enumerate(each.locals)}
            definition = each.default if isinstance(each, Parameter) else each.definition
            self._join((each.name, VALUE), *self._walk(definition, own))
        for constraint in model.constraints:
            self._item = f"constraint {constraint.name}"
            self._walk(constraint.body, {})
        if model.objective:
            self._measured += self._walk(model.objective.expression, {})

    @property
    def _declared(self) -> list[Parameter | Array]:
        return [*self._model.parameters, *self._model.arrays]

    def signature(self) -> Signature:
        axes: dict[Hashable, IndexSet] = {
            (each.name, axis): self._sets[name]
            for each in self._declared
            for axis, name in enumerate(each.indices)
        }
        numbered: dict[Hashable, IndexSet] = {}
        for node, members in sorted(
            {**axes, **self._loops}.items(), key=lambda pair: pair[1].first
        ):
            numbered.setdefault(self._root(node), members)
        measured = set(map(self._root, self._measured))
        declarations = {}
        for each in self._declared:
            kind, is_parameter = self._root((each.name, VALUE)), isinstance(each, Parameter)
            default, domain = getattr(each, "default", None), getattr(each, "domain", None)
            declarations[each.name] = Declaration(
                each.name,
                tuple(self._sets[name] for name in each.indices),
                self._sets[domain] if domain else numbered.get(kind),
                is_parameter,
                is_parameter and default is None,
                kind not in measured,
                _parameter_name(default),
            )
        slots = [
            (n, axis) for n, each in declarations.items() for axis in range(VALUE, len(each.axes))
        ]
        return Signature(declarations, {slot: self._root(slot) for slot in slots})

    def _root(self, node: Hashable) -> Hashable:
        while (parent := self._parents.get(node, node)) != node:
            self._parents[node] = self._parents.get(parent, parent)
            node = parent
        return node

    def _join(self, *nodes: Hashable) -> None:
        for node in nodes[1:]:
            if (root := self._root(node)) != (first := self._root(nodes[0])):
                self._parents[root] = first

    def _walk(self, form: Any, own: _Locals, is_index: bool = False) -> list[Hashable]:
        """Gives the slots that the value of `form` may be taken from."""
        match form:
            case ["local", name]:
                return [own[name]]
            case ["parameter" | "variable", str(name), indices]:
                return self._element(name, indices, own)
            case ["if", test, then, otherwise]:
                self._walk(test, own)
                return self._walk(then, own, is_index) + self._walk(otherwise, own, is_index)
            case ["+" | "-", term, int()] if is_index:
                return self._walk(term, own, is_index)
            case ["=" | "\\=", left, right]:
                self._join(*self._walk(left, own), *self._walk(right, own))
            case ["for" | "each", generators, item]:
                return self._walk(item, self._bound(generators, own))
            case ["list", items]:
                return [node for item in items for node in self._walk(item, own)]
            case ["all_different" | "count_distinct", items]:
                self._walk(items, own)
            case ["sum_by", generator, key, _, _, wanted, item]:
                inner = self._bound([generator], own)
                self._join(*self._walk(key, inner), *self._walk(wanted, own))
                self._measured += self._walk(item, inner)
            case ["inverse", forth, back]:
                self._join((forth, VALUE), (back, 0))
                self._join((back, VALUE), (forth, 0))
            case [*parts]:
                if parts and parts[0] in _ON_SUCCESSORS:
                    self._join((parts[1], 0), (parts[1], VALUE))
                for part in parts:
                    found = self._walk(part, own)
                    self._measured += found
        return []

    def _element(self, name: str, indices: list[Expression], own: _Locals) -> list[Hashable]:
        array, _, part = name.partition(".")
        first, value = _LIST_PARTS[part] if part else (0, VALUE)
        for axis, index in enumerate(indices, first):
            slot = array, VALUE if axis == self._universes.get(array) else axis
            self._join(slot, *self._walk(index, own, is_index=True))
        return [] if value is None or array in self._universes else [(array, value)]

    def _bound(self, generators: list[Any], own: _Locals) -> _Locals:
        inner = dict(own)
        for generator in generators:
            if generator[0] == "where":
                self._walk(generator[1], inner)
                continue
            _, name, low, high = generator
            # Whole arrays that one item names run side by side, as a task's start and duration do.
            node = (
                self._item,
                name,
                repr(generator) if name.startswith("#index") else len(self._loops),
            )
            named = (d.name for d in self._model.domains if (d.low, d.high) == (low, high))
            self._loops[node] = _index_set(next(named, ""), low, high)
            inner[name] = node
        return inner


def _index_set(name: str, low: Expression, high: Expression) -> IndexSet:
    match low:
        case int(first):
            pass
        case ["-", 0, int(negated)]:
            first = -negated
        case _:
            return IndexSet(name or repr((low, high)))
    shift = 0
    if isinstance(high, list) and high[0] in ("+", "-") and isinstance(high[2], int):
        shift, high = high[2] if high[0] == "+" else -high[2], high[1]
    size = _parameter_name(high)
    return IndexSet(name or f"{first}..{size or high}", first, size, first - 1 - shift)


def _parameter_name(form: Expression) -> str | None:
    is_name = isinstance(form, list) and form[0] == "parameter" and not form[2]
    return str(form[1]) if is_name else None
