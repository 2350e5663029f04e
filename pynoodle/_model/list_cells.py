"""Lists in a flat configuration.

First come each element's list, position, previous and next, and then each list's first, last and
size. With no such list or element, a cell holds the number below the first, and the position 0.
"""

from collections.abc import Sequence


def cells_of(elements: range, numbers: range, lists: Sequence[Sequence[int]]) -> list[int]:
    none, count = elements.start - 1, len(elements)
    cells = [numbers.start - 1] * count + [0] * count + [none] * (2 * count)
    for number, own in zip(numbers, lists, strict=True):
        padded = [none, *own, none]
        for position, element in enumerate(own, 1):
            row = number, position, padded[position - 1], padded[position + 1]
            cells[element - elements.start :: count] = row
    cells += [own[0] if own else none for own in lists]
    cells += [own[-1] if own else none for own in lists]
    return cells + [len(own) for own in lists]


def lists_in(elements: range, numbers: range, cells: Sequence[int]) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in numbers]
    count = len(elements)
    for number, _, element in sorted(
        zip(cells[:count], cells[count : 2 * count], elements, strict=True)
    ):
        if number in numbers:
            lists[number - numbers.start].append(element)
    return lists
