"""MiniZinc items as tokens nested in their brackets, which can be written out again."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pynoodle._minizinc.flatzinc.source import Token, tokens
from pynoodle._model.errors import InputError

_CLOSERS = {"(": ")", "[": "]", "{": "}", "if": "endif"}
_DEEPEST = 100


class Phrase(NamedTuple):
    """A token after its `gap` of spaces and comments. A bracket has its `inside`, and its `end`."""

    gap: str
    text: str
    line: int
    inside: Sequence["Phrase"] = ()
    end: str = ""

    @property
    def is_name(self) -> bool:
        return not self.end and (self.text[0].isalpha() or self.text[0] in "_'")


Phrases = Sequence[Phrase]


def phrases_of(item: Sequence[Token], text: str, file: Path) -> Phrases:
    levels: list[list[Phrase]] = [[]]
    at = item[0].start
    for token in item:
        phrase = Phrase(text[at : token.start], token.text, token.line)
        at = token.end
        if len(levels) > 1 and token.text == _CLOSERS[levels[-2][-1].text]:
            inside = levels.pop()
            levels[-1][-1] = levels[-1][-1]._replace(inside=inside, end=phrase.gap + phrase.text)
            continue
        if token.text in _CLOSERS.values():
            raise InputError(f"syntax error, unexpected {token.text}", file, token.line)
        levels[-1].append(phrase)
        if token.text in _CLOSERS:
            levels.append([])
        if len(levels) > _DEEPEST:
            raise InputError(f"brackets are nested more than {_DEEPEST} deep", file, token.line)
    if len(levels) > 1:
        opener = levels[-2][-1]
        raise InputError(f"this {opener.text} has no {_CLOSERS[opener.text]}", file, opener.line)
    return levels[0]


def find(phrases: Phrases, texts: Collection[str], start: int = 0) -> int:
    """The first place of one of `texts` outside brackets, or else the end."""
    return next((i for i in range(start, len(phrases)) if phrases[i].text in texts), len(phrases))


def split(phrases: Phrases, separators: Collection[str]) -> Iterator[Phrases]:
    """The parts that are not empty. The gap of a separator goes to the part after it."""
    start, gap = 0, ""
    while start < len(phrases):
        stop = find(phrases, separators, start)
        if stop > start:
            yield [
                phrases[start]._replace(gap=gap + phrases[start].gap),
                *phrases[start + 1 : stop],
            ]
        start, gap = stop + 1, phrases[stop].gap if stop < len(phrases) else ""


def on_one_line(text: str) -> str:
    parts, at = [], 0
    for token in tokens(text):
        parts.append(" " * (token.start > at > 0) + token.text)
        at = token.end
    return "".join(parts)
