"""The user's tables of integers, which flattening folds away and which operators may want."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from pynoodle._minizinc.flatzinc.source import Token, items

_MOST_CELLS = 4_000_000
_NOT_NUMBERS = frozenset(("var", "opt", "set", "float", "string", "ann", "record", "tuple"))
_SAID = re.compile(r"^noodle_table (\w+) (\[.*\])$", re.MULTILINE)


class Table(NamedTuple):
    indices: tuple[range, ...]
    cells: list[int]


def declared_tables(texts: Iterable[str]) -> dict[str, int]:
    """The arrays of fixed numbers that have one or two dimensions, with that number."""
    every = [item for text in texts for item in items(text)]
    aliases = {item[1].text for item in every if item[0].text == "type" and item[1:]}
    return dict(pair for item in every for pair in _declared(item, _NOT_NUMBERS | aliases))


def _declared(item: list[Token], excluded: frozenset[str]) -> Iterator[tuple[str, int]]:
    if item[0].text != "array":
        return
    depth, dimensions, past_indices = 0, 1, False
    for token, following in pairwise(item[1:]):
        depth += token.nesting
        dimensions += token.text == "," and depth == 1 and not past_indices
        past_indices |= depth == 0
        if past_indices and token.text in excluded:
            return
        if token.text == ":" and depth == 0:
            if dimensions <= 2 and re.fullmatch(r"\w+", following.text):
                yield following.text, dimensions
            return


def saying(tables: Mapping[str, int]) -> str:
    """A constraint, on one line, that prints the tables and then stops the compiler."""
    lines = []
    for name, dimensions in tables.items():
        sets = ["index_set"] if dimensions == 1 else ["index_set_1of2", "index_set_2of2"]
        ends = ", ".join(f"0 + {end}({each}({name}))" for each in sets for end in ("min", "max"))
        cells = f"[0 + noodle_cell | noodle_cell in array1d({name})]"
        line = f'"\\nnoodle_table {name} [" ++ show([{ends}]) ++ "," ++ show({cells}) ++ "]\\n"'
        lines.append(f'if length({name}) in 1..{_MOST_CELLS} then {line} else "" endif')
    return f'constraint trace(concat([{", ".join(lines)}]), abort("done")); '


def tables_said(output: str) -> dict[str, Table]:
    tables = {}
    for name, text in _SAID.findall(output):
        ends, cells = json.loads(text)
        if all(isinstance(cell, int) and abs(cell) < 2**61 for cell in cells):
            pairs = zip(ends[::2], ends[1::2], strict=True)
            tables[name] = Table(tuple(range(low, high + 1) for low, high in pairs), cells)
    return tables
