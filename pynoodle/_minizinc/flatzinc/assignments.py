"""Finds and removes the values that a model or `.dzn` file gives its parameters.

The compiler cannot replace a value: given two, it refuses them, or finds the model inconsistent.
"""

import re
from collections.abc import Collection, Iterator

from pynoodle._minizinc.flatzinc.source import Token, items, tokens

_NO_PARAMETERS = ("constraint", "solve", "output", "function", "predicate", "test", "annotation")


def assigned_names(text: str) -> set[str]:
    return {name for name, _, _ in _assignments(text)}


def declared_names(text: str) -> Iterator[str]:
    """Of the parameters, variables and enums at the top level."""
    for item in items(text):
        words = [token.text for token in _outside_brackets(item)]
        if words[:1] == ["enum"]:
            yield from (word.strip("'") for word in words[1:2])
        elif ":" in words[:-1] and words[0] not in _NO_PARAMETERS:
            yield words[words.index(":") + 1].strip("'")


def without_values(text: str, names: Collection[str]) -> str:
    """Spaces take their place, so that all else keeps its line and column."""
    if not any(str(name) in text for name in names):
        return text
    for name, start, end in list(_assignments(text)):
        if name in names:
            text = text[:start] + re.sub(r".", " ", text[start:end]) + text[end:]
    return text


def _assignments(text: str) -> Iterator[tuple[str, int, int]]:
    """Each name, with the whole item `n = 8;`, or with the `= 8` of `int: n = 8;`."""
    for item in items(text):
        words = [token.text for token in _outside_brackets(item)]
        if "=" not in words or words[0] in _NO_PARAMETERS:
            continue
        head, end = words[: words.index("=")], item[-1].end
        if len(head) == 1:
            semicolon = next(tokens(text[end:]), None)
            yield head[0].strip("'"), item[0].start, end + (semicolon.end if semicolon else 0)
        elif ":" in head[:-1] and "var" not in head:
            sign = next(token for token in _outside_brackets(item) if token.text == "=")
            yield head[head.index(":") + 1].strip("'"), sign.start, end


def _outside_brackets(item: list[Token]) -> Iterator[Token]:
    depth = 0
    for token in item:
        depth += token.nesting
        if not depth:
            yield token
