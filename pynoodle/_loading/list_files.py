"""An array of lists as a CVRPLIB solution, which counts the sites from 0."""

from pynoodle._formats.solutions import format_routes, read_numbered_routes
from pynoodle._formats.text import FilePath
from pynoodle._model.errors import InputError
from pynoodle._model.layout import Block, Values
from pynoodle._model.list_cells import cells_of, lists_in
from pynoodle._native.instance import Instance


def sole_lists(instance: Instance) -> Block | None:
    block = instance.blocks[0]
    return block if len(instance.blocks) == 1 and block.of_lists else None


def lists_text(instance: Instance, block: Block, values: Values, objective: float) -> str:
    shift = _shift(block)
    routes = [[e - shift for e in own] for own in lists_in(block.domain, block.lists, values)]
    return format_routes(routes, objective, _lists_differ(instance, block))


def read_lists(instance: Instance, block: Block, path: FilePath) -> list[int]:
    shift, count = _shift(block), len(block.lists)
    routes = read_numbered_routes(path, block.domain.stop - 1 - shift, block.domain.start - shift)
    routes = [(number, route) for number, route in routes if route]
    if len(routes) > count:
        raise InputError(f"there are {len(routes)} routes for {count} vehicles", path)
    numbers = [number for number, _ in routes]
    if len(set(numbers) & set(range(1, count + 1))) < len(routes):
        if _lists_differ(instance, block):
            cause = f"the vehicles differ, so each route needs its own number in 1..{count}"
            raise InputError(cause, path)
        numbers = list(range(1, len(routes) + 1))
    lists: list[list[int]] = [[] for _ in block.lists]
    for number, (_, route) in zip(numbers, routes, strict=True):
        lists[number - 1] = [customer + shift for customer in route]
    return cells_of(block.domain, block.lists, lists)


def _shift(block: Block) -> int:
    """Elements from 2 or later leave site 1 to a depot. Otherwise the first is customer 1."""
    return min(1, block.domain.start - 1)


def _lists_differ(instance: Instance, block: Block) -> bool:
    array = next(each for each in instance.model.decisions if each.name == block.name)
    return any(set(array.indices) & set(each.indices) for each in instance.model.parameters)
