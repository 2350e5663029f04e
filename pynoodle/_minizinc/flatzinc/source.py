"""MiniZinc source as tokens and items: enough to follow includes and to name constraints."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pynoodle._formats.text import read_source
from pynoodle._minizinc.flatzinc.command import is_in_library

_TOKEN = re.compile(
    r"""(?P<space>\s+|%[^\n]*|/\*.*?(?:\*/|\Z))|[A-Za-z_][A-Za-z0-9_]*|'[^'\n]*'
    |[0-9]+(?:\.[0-9]+)?|:=:|:=|::|\.\.|/\\|\\/|<->|->|<-|[<>=!]=|\+\+|.""",
    re.VERBOSE | re.DOTALL,
)
_NESTING = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)
_IN_STRING = re.compile(r'\\\(|\\.|["\n]|\Z', re.DOTALL)
_IN_SPLICE = re.compile(r'["()\n]|\Z')

_new_token = tuple.__new__  # a model may hold millions, and this skips a call for each


class Token(NamedTuple):
    """`start` is an offset in the text. Lines and columns count from 1."""

    text: str
    start: int
    line: int
    column: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def nesting(self) -> int:
        """1 if it opens a bracket, and -1 if it closes one."""
        return _NESTING.get(self.text, 0)


def tokens(text: str) -> Iterator[Token]:
    """Without spaces and comments. A string is one token, with whatever is spliced into it."""
    at, line, line_start = 0, 1, 0
    while at < len(text):
        for match in _TOKEN.finditer(text, at):
            word = match[0]
            if word == '"':
                word = text[at : _string_end(text, at + 1)]
            if not match.lastindex:
                yield _new_token(Token, (word, at, line, at - line_start + 1))
            if "\n" in word:
                line, line_start = line + word.count("\n"), at + word.rindex("\n") + 1
            at += len(word)
            if word[0] == '"':
                break


def _string_end(text: str, at: int) -> int:
    opened = ['"']
    while opened:
        match = (_IN_STRING if opened[-1] == '"' else _IN_SPLICE).search(text, at)
        assert match  # each pattern matches the end of the text
        mark, at = match[0], match.end()
        if mark in ("", "\n"):
            break
        if mark == ")" or mark == opened[-1] == '"':
            opened.pop()
        elif mark in ("(", "\\(", '"'):
            opened.append(mark[-1])
    return at


@lru_cache(maxsize=4)
def items(text: str) -> list[list[Token]]:
    """The top-level items, each without its closing semicolon."""
    found: list[list[Token]] = [[]]
    depth = 0
    for token in tokens(text):
        depth += _NESTING.get(token.text, 0)
        if token.text != ";" or depth > 0:
            found[-1].append(token)
        else:
            found.append([])
    return [item for item in found if item]


def included_names(text: str) -> Iterator[Token]:
    return (item[1] for item in items(text) if item[0].text == "include" and len(item) == 2)


@dataclass(frozen=True)
class SourceFile:
    """`includes` pairs each string that names another of the user's files with that file."""

    path: Path
    text: str
    includes: tuple[tuple[Token, Path], ...]


def source_files(model: Path, source: str | None = None) -> list[SourceFile]:
    """The model, and then the user's own files that it includes, near or far.

    With its `source` given, the model need not be a file.
    """
    files: list[SourceFile] = []
    paths = [model]
    for path in paths:
        text = read_source(path) if source is None or path is not model else source
        found = [
            (token, beside[0])
            for token in included_names(text)
            if (beside := _existing(token.text.strip('"'), path.parent, model.parent))
            and not is_in_library(token.text.strip('"'))
        ]
        files.append(SourceFile(path, text, tuple(found)))
        for _, included in found:
            if not any(known.exists() and included.samefile(known) for known in paths):
                paths.append(included)
    return files


def single_text(files: Sequence[SourceFile]) -> str:
    """One model that holds all the files."""
    parts = []
    for file in files:
        text = file.text
        for item in reversed(list(items(text))):
            if len(item) == 2 and any(item[1] == token for token, _ in file.includes):
                after = next(tokens(text[item[1].end :]), None)
                text = text[: item[0].start] + text[item[1].end + (after.end if after else 0) :]
        last = [token.text for token in tokens(text)][-1:]
        parts.append(text.strip("\n") + ("\n" if last in ([], [";"]) else "\n;\n"))
    return "\n".join(parts)


def _existing(name: str, *folders: Path) -> list[Path]:
    try:
        return [folder / name for folder in folders if (folder / name).is_file()]
    except (OSError, ValueError):
        return []
