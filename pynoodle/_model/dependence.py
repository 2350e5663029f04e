"""Which parameters the parts of a model read, directly or through other declarations."""

from collections.abc import Collection, Iterable, Iterator

from pynoodle._model.model import Expression, Model

_Name = tuple[str, str]  # "parameter", "variable" or "domain", and the name
_ON_AN_ARRAY = ("circuit", "subcircuit", "route_capacity", "inverse")


def parameters_behind(
    model: Model, forms: Iterable[Expression], given: Collection[str], arrays: Iterable[str] = ()
) -> set[str]:
    """Those that `forms` and the named `arrays` depend on. The `given` ones use no default."""
    needs = _needs(model, given)
    pending = [*_mentions(list(forms)), *(("variable", name) for name in arrays)]
    reached: set[_Name] = set()
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            pending += needs.get(name, [])
    return {name for kind, name in reached if kind == "parameter"}


def _needs(model: Model, given: Collection[str]) -> dict[_Name, list[_Name]]:
    needs = {("domain", d.name): list(_mentions([d.low, d.high])) for d in model.domains}
    for parameter in model.parameters:
        default = None if parameter.name in given else parameter.default
        sizes = [("domain", name) for name in parameter.indices]
        needs["parameter", parameter.name] = [*sizes, *_mentions(default)]
    for array in model.arrays:
        sizes = [("domain", name) for name in (*array.indices, array.domain) if name]
        needs["variable", array.name] = [*sizes, *_mentions(array.definition)]
    return needs


def _mentions(form: Expression) -> Iterator[_Name]:
    pending = [form]
    while pending:
        if not isinstance(part := pending.pop(), list):
            continue
        if len(part) > 1 and isinstance(part[1], str):
            if part[0] in ("parameter", "variable"):
                yield part[0], part[1].partition(".")[0]  # a part of an array of lists
            elif part[0] in _ON_AN_ARRAY:
                yield from (("variable", name) for name in part[1:] if isinstance(name, str))
        pending += part
