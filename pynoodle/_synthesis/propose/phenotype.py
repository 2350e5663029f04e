"""Reads the sentences of a model's grammar. Unlike operators, they need not be well moded."""

import re
import string

from pynoodle._model.operator import NEIGHBOURHOODS, Atom, Body
from pynoodle._synthesis.propose.vocabulary import Vocabulary

_ARGUMENTS = r"[^()']*(?:'[^']*'[^()']*)?"
_DIRECTED = rf"(?:{'|'.join(NEIGHBOURHOODS)})\(\w+, *\w+\({_ARGUMENTS}\)\)"
_TOKEN = re.compile(
    rf"for_each\({_DIRECTED}, *\(|{_DIRECTED}|"
    rf"for_each\(\w+\({_ARGUMENTS}\), *\(|(?:iterate|bfs_over)\w*\({_ARGUMENTS}\("
    rf"|\w+\({_ARGUMENTS}\)|\w+ *(?:=|\\=|<) *\w+|\)\)"
)
_WORD = re.compile(r"'[^']*'|\w+|\\?=|<")


class PhenotypeReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._arrays = {array.type: array.name for array in vocabulary.arrays}
        self._sets = {array.name for array in vocabulary.sets}
        self._atoms: dict[str, Atom] = {}

    def read(self, text: str) -> Body:
        body: list[Atom] = []
        outer: list[list[Atom]] = []
        known = self._atoms
        for token in _TOKEN.findall(text):
            if token == "))":
                inner, body = tuple(body), outer.pop()
                kind, target, arguments, bodies = body[-1]
                body[-1] = Atom(kind, target, arguments, (*bodies, inner))
                continue
            body.append(known.get(token) or known.setdefault(token, self._atom(token)))
            if token[-1] == "(":
                outer.append(body)
                body = []
        return tuple(body)

    def _atom(self, token: str) -> Atom:
        if token.startswith("for_each("):
            return Atom("for_each", "", (), ((self._atom(token.removeprefix("for_each(")),),))
        kind, *words = (word.strip("'") for word in _WORD.findall(token))
        if "(" not in token:
            return Atom(words[0], "", (kind, words[1]))
        if kind.startswith("iterate"):
            start_first = "-" not in token.partition(",")[0]
            names = words if start_first else [words[2], *words[:2]]
            return Atom(kind, self._array_of(names[0]), tuple(names))
        if kind == "value":
            return Atom(kind, self._array_of(words[0]), tuple(words))
        if kind == "variable" and words[0][0].isupper():
            return Atom(kind, self._array_of(words[-1]), tuple(words))
        if kind == "member":
            return Atom(kind, self._array_of(words[1]), tuple(words))
        if kind in NEIGHBOURHOODS:
            return Atom(f"{kind} {self._move(words[1], words[2])}", words[0], tuple(words[2:]))
        if kind in ("set", "swap", "swap_values", "flip", "add", "drop", "transfer"):
            return Atom(self._move(kind.removesuffix("_values"), words[0]), "", tuple(words))
        return Atom(kind, words[0], tuple(words[1:]))

    def _move(self, name: str, first: str) -> str:
        on_sets = self._sets and self._array_of(first) in self._sets
        return {"flip": "flip_member", "swap": "swap_members"}.get(name, name) if on_sets else name

    def _array_of(self, name: str) -> str:
        return self._arrays[name.rstrip(string.digits)]
