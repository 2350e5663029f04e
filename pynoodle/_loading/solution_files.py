"""Configurations in files: JSON for any model, and `.tour` and `.sol` for circuits and lists."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from pynoodle._formats.file_names import DELIMITERS
from pynoodle._formats.json_document import read_json
from pynoodle._formats.solutions import format_routes, format_tour, read_routes, read_tour
from pynoodle._formats.text import FilePath, extension_of, read_text
from pynoodle._loading.list_files import lists_text, read_lists, sole_lists
from pynoodle._model.errors import Blame, InputError, unplaced
from pynoodle._model.labels import numbered
from pynoodle._model.layout import Block, Configuration, Values, flatten
from pynoodle._native.instance import Instance
from pynoodle._search.circuit import Circuit, CircuitFact, circuit_of, sole_circuit


def field_format(instance: Instance, path: FilePath) -> Circuit | Block | None:
    """The circuit or the lists, if the file's name asks for its field's format; None means JSON."""
    suffix = extension_of(path)
    if suffix == ".dzn" and instance.is_imported:
        raise InputError("solutions of MiniZinc models are kept as JSON; use .json", path)
    if suffix not in (".tour", ".sol"):
        return None
    if block := sole_lists(instance):
        if suffix != ".sol":
            raise InputError("this model takes .sol files", path)
        return block
    circuit = circuit_of(instance)
    if circuit is None or circuit.block.size != instance.size:
        kinds = "one circuit" + ", or one array of lists" * (suffix == ".sol")
        raise InputError(f"{suffix} files are for models that are {kinds}; use .json", path)
    if (suffix == ".sol") != (circuit.loads is not None):
        raise InputError(f"this model takes {'.sol' if circuit.loads else '.tour'} files", path)
    return circuit


def check_writable(instance: Instance, path: FilePath) -> None:
    """Fail before a search, and not after it."""
    field_format(instance, path)
    if Path(path).is_dir() or not Path(path).parent.is_dir():
        cause = "it is a folder" if Path(path).is_dir() else "its folder does not exist"
        raise InputError(f"cannot write the file: {cause}", path)


def field_text(instance: Instance, held: Circuit | Block, values: Values, objective: float) -> str:
    if isinstance(held, Block):
        return lists_text(instance, held, values, objective)
    return _circuit_text(held, values, objective)


def _circuit_text(circuit: Circuit, values: Values, objective: float) -> str:
    if circuit.loads is None:
        cities = [stop + 1 for stop in circuit.order(values)]
        return format_tour(Path(circuit.instance.name).stem, cities, objective)
    depots = set(circuit.loads.depots)
    routes: list[list[int]] = []
    for stop in circuit.order(values, min(depots)):
        if stop in depots:
            routes.append([])
        else:
            routes[-1].append(stop)
    return format_routes(routes, objective)


def given_values(instance: Instance, configuration: object, blame: Blame = unplaced) -> list[int]:
    """From a user's configuration. One for a smaller fleet leaves the other vehicles idle."""
    circuit = None if instance.is_imported else sole_circuit(instance)
    if not (circuit and circuit.loads and isinstance(configuration, Mapping)):
        return instance.values(configuration, blame)
    block, depots = circuit.block, circuit.loads.depots
    given = configuration.get(block.name)
    is_list = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
    size = len(configuration[block.name]) if is_list else block.size
    if size > block.size:
        advice = _fleet_advice(circuit)
        return instance.values(configuration, lambda cause, at: blame(cause + advice, at))
    idle = list(range(size, block.size))
    if not idle or not set(idle) < set(depots):
        return instance.values(configuration, blame)
    stops = block.domain[:size]
    values = flatten([replace(block, indices=(stops,), domain=stops)], configuration, blame)
    first, *rest = circuit.values(idle)
    values += [*rest, values[min(depots)]]
    values[min(depots)] = first
    return values


def by_labels(
    instance: Instance, solution: Configuration, labelled: object, path: FilePath | None = None
) -> Configuration:
    """The data's rows may have been sorted since the solution was found."""
    if not (instance.labels and isinstance(labelled, Mapping)):
        return solution
    with suppress(KeyError):
        found = {n: numbered(n, v, instance.labels) for n, v in labelled.items() if n in solution}
        # An id that is also the number of an unlabelled index has hidden that one.
        if all(_length(value) == _length(solution[name]) for name, value in found.items()):
            return solution | found
    InputError("the solution's labels are not the data's, so it is read by position", path).warn()
    return solution


def _length(value: object) -> int | None:
    return len(value) if isinstance(value, list) else None


def _fleet_advice(circuit: Circuit) -> str:
    """The defaults that the number of stops depends on, to follow a cause."""
    instance = circuit.instance
    types = [
        name
        for name, facts in zip(instance.types, circuit.facts, strict=True)
        if CircuitFact.TOUR in facts
    ]
    return "".join(f"; {line}" for line in instance.defaults_behind(types))


def read_values(instance: Instance, path: FilePath) -> list[int]:
    """From a configuration, the output of `solve`, a tour or routes."""
    circuit = field_format(instance, path)
    if isinstance(circuit, Block):
        return read_lists(instance, circuit, path)
    if circuit is None:
        if extension_of(path) in DELIMITERS and not read_text(path).lstrip().startswith("{"):
            raise InputError(
                "a table is for reading; to go on from a solution, save it as .json", path
            )
        document = read_json(path)
        content = document.content
        if isinstance(content, dict) and isinstance(inner := content.get("solution"), dict):
            inner = by_labels(instance, inner, content.get("labelled"), path)
            return given_values(
                instance, inner, lambda cause, at: document.error(cause, ("solution", *at))
            )
        return given_values(instance, content, document.error)
    order = _routes_order(circuit, path) if circuit.loads else [c - 1 for c in read_tour(path)]
    if len(order) != instance.size:
        raise InputError(f"the tour has {len(order)} cities, the instance {instance.size}", path)
    return circuit.values_visiting(order)


def _routes_order(circuit: Circuit, path: FilePath) -> list[int]:
    assert circuit.loads
    depots = circuit.loads.depots
    customers = set(range(circuit.block.size)) - set(depots)
    routes = [route for route in read_routes(path, max(customers, default=0)) if route]
    if len(routes) > len(depots):
        cause = f"there are {len(routes)} routes for {len(depots)} vehicles"
        raise InputError(cause + _fleet_advice(circuit), path)
    if wrong := customers ^ {stop for route in routes for stop in route}:
        fault = "is never visited" if min(wrong) in customers else "is not in the instance"
        raise InputError(f"customer {min(wrong)} {fault}", path)
    routes += [[]] * (len(depots) - len(routes))
    return [stop for depot, route in zip(depots, routes, strict=True) for stop in (depot, *route)]
