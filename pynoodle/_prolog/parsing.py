"""Models and operators, checked by Prolog and brought over as data."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from pynoodle._formats.text import FilePath, read_source
from pynoodle._model.errors import InputError
from pynoodle._model.model import (
    Array,
    ConstraintType,
    Domain,
    GivenPlaces,
    Model,
    Objective,
    Parameter,
    Scales,
)
from pynoodle._model.operator import Operator
from pynoodle._prolog.encoding import body_from
from pynoodle._prolog.server import ask


def load_model(path: FilePath) -> Model:
    """Read and check a NoodleDL file."""
    return parse_model(read_source(path), path)


def parse_model(source: str, file: FilePath, given: Sequence[GivenPlaces] = ()) -> Model:
    """Check NoodleDL text, and scale it for any decimals. `file` is the name that errors give."""
    declared: defaultdict[type, list[Any]] = defaultdict(list)
    rows, places = ask("model", source, given, files={"model": str(file)})
    for fields in rows:
        declaration = _declaration(fields)
        declared[type(declaration)].append(declaration)
    model = Model(
        file=str(file),
        source=source,
        domains=tuple(declared[Domain]),
        parameters=tuple(declared[Parameter]),
        arrays=tuple(declared[Array]),
        constraints=tuple(declared[ConstraintType]),
        objective=next(iter(declared[Objective]), None),
        scales=_scales(tuple(given), places),
    )
    _warn_of_whole_starts(model, places)
    if not model.decisions:
        raise InputError(
            "the model has no variable; declare one as: variable x[1..n] in 0..1", file
        )
    return model


def _scales(given: tuple[GivenPlaces, ...], places: list[list[Any]]) -> Scales:
    names, objective, times = {}, 1, dict[str, int]()
    violations: dict[str, list[int]] = {}
    for term in places:
        match term:
            case ["name", name, count]:
                names[name] = 10**count
            case ["objective", count]:
                objective = 10**count
            case ["leaf", name, violation, time]:
                violations.setdefault(name, []).append(10**violation)
                times[name] = max(times.get(name, 1), 10**time)
    return Scales(given, names, objective, violations, times)


def _warn_of_whole_starts(model: Model, places: list[list[Any]]) -> None:
    lines = {each.name: each.line for each in model.constraints}
    for array, name in {term[2]: term[1] for term in places if term[0] == "coarse"}.items():
        cause = (
            f"{array} takes whole numbers, though the tasks' times have decimals;"
            " to let tasks start in between, begin its domain at 0.0"
        )
        InputError(cause, model.file, lines[name]).warn()


def load_operators(model: Model, path: FilePath) -> list[Operator]:
    """Read a NoodleQL file and check it against a model."""
    return parse_operators(model, read_source(path), path)


def parse_operators(model: Model, source: str, file: FilePath | None = None) -> list[Operator]:
    """Check NoodleQL text. Operators come in the order of their first clauses."""
    return parse_operator_file(model, source, file).operators


class OperatorFile(NamedTuple):
    """`written` names each operator that has a clause, even if a weight of 0 leaves it out.

    With a `default_weight`, the other default moves join those. `other_weights` holds any
    weights of their own.
    """

    operators: list[Operator]
    written: set[str]
    other_weights: dict[str, float]
    default_weight: float | None
    misfits: dict[str, int]  # the lines of those that name something which the model lacks


def parse_operator_file(
    model: Model, source: str, file: FilePath | None = None, is_lenient: bool = False
) -> OperatorFile:
    """`is_lenient` lets a file with a default weight have misfits, which are otherwise errors."""
    origin = None if file is None else str(file)
    files = {"model": model.file, "operators": origin}
    checked, facts, misfits = ask("operators", model.source, source, int(is_lenient), files=files)
    weights = {name: weight for name, weight, _ in facts}
    default_weight = weights.pop(0, None)
    written = {row[0] for row in checked + misfits}
    for name, _, line in facts:
        if default_weight is None and name not in written:
            raise InputError(f"weight: there is no operator {name} in this file", origin, line)
    operators = [
        Operator(name, body_from(body), text, origin, line, weight, default_weight is not None)
        for name, body, text, line in checked
        if (weight := weights.get(name, 1))
    ]
    unwritten = {name: weight for name, weight in weights.items() if name not in written}
    return OperatorFile(operators, written, unwritten, default_weight, dict(misfits))


def _declaration(fields: list[Any]) -> Domain | Parameter | Array | ConstraintType | Objective:
    match fields:
        case ["domain", name, low, high, line]:
            return Domain(name, low, high, line)
        case ["parameter", name, indices, names, default, line]:
            default = None if default == "none" else default
            return Parameter(name, tuple(indices), tuple(names), default, line)
        case ["decision", name, indices, ["subsets", universe], line]:
            return Array(name, tuple(indices), universe, (), None, line, of_sets=True)
        case ["lists", name, indices, universe, line]:
            return Array(name, tuple(indices), universe, (), None, line, of_lists=True)
        case ["decision", name, indices, domain, line]:
            return Array(name, tuple(indices), domain, (), None, line)
        case ["derived", name, indices, names, definition, line]:
            return Array(name, tuple(indices), None, tuple(names), definition, line)
        case ["constraint", name, body, arrays, line]:
            return ConstraintType(name, body, tuple(arrays), line)
    _, sense, expression, line = fields
    return Objective(sense, expression, line)
