"""The BNF grammar of a model's operators: written from the templates, and read back as rules."""

import re
from dataclasses import dataclass

import jinja2

from pynoodle._formats.spec import GrammarSettings
from pynoodle._model.printing import quoted_name
from pynoodle._model.shipped import shipped
from pynoodle._synthesis.propose.vocabulary import Vocabulary

_RULE = re.compile(r"^(<\S+>) ::= (.*(?:\n +\|.*)*)", re.MULTILINE)
_ALTERNATIVE = re.compile(r'(?:"[^"]*"|[^|"])+')
_PART = re.compile(r'(<[^\s<>"]+>)|"([^"]*)"|([^<"]+)')


@dataclass(frozen=True)
class Production:
    """`parts` are text and symbols. `least_depth` is that of its lowest tree."""

    parts: tuple[str | int, ...]
    children: tuple[int, ...]
    least_depth: int
    recursive: bool


Rules = list[list[Production]]
"""The productions of each symbol. Symbol 0 is the start."""


def grammar_text(vocabulary: Vocabulary, settings: GrammarSettings) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(shipped("grammars")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["choices"] = lambda text: "\n    | ".join(filter(None, text.splitlines()))
    templates.filters["terminal"] = _terminal
    return templates.get_template("noodleql.bnf.j2").render(
        settings=settings,
        scopes=["", "_local"] if settings.local_scopes or settings.limited_depth else [""],
        global_count=settings.global_names,
        name_count=settings.global_names + settings.local_names,
        types=vocabulary.types,
        domains=vocabulary.domains,
        arrays=vocabulary.arrays,
        arcs=vocabulary.arcs,
        vocabulary=vocabulary,
    )


def _terminal(name: str) -> str:
    quoted = quoted_name(name)
    return name if quoted == name else '"' + quoted.replace("\\", "\\\\") + '"'


def read_rules(text: str) -> Rules:
    found = _RULE.findall(text)
    symbols = {name: number for number, (name, _) in enumerate(found)}
    rules = [
        [_parts(choice.strip(), symbols) for choice in _ALTERNATIVE.findall(choices)]
        for _, choices in found
    ]
    depths = [len(rules) + 1] * len(rules)
    reaches = [{child for _, children in rule for child in children} for rule in rules]

    def least_depth(children: tuple[int, ...]) -> int:
        return 1 + max((depths[child] for child in children), default=0)

    for _ in rules:
        depths = [min(least_depth(children) for _, children in rule) for rule in rules]
        reaches = [near.union(*(reaches[symbol] for symbol in near)) for near in reaches]
    cyclic = {symbol for symbol, reached in enumerate(reaches) if symbol in reached}
    unbounded = {symbol for symbol, reached in enumerate(reaches) if reached & cyclic}
    return [
        [
            Production(parts, children, least_depth(children), not unbounded.isdisjoint(children))
            for parts, children in rule
        ]
        for rule in rules
    ]


def _parts(choice: str, symbols: dict[str, int]) -> tuple[tuple[str | int, ...], tuple[int, ...]]:
    parts = tuple(
        symbols[symbol] if symbol else quoted.replace("\\\\", "\\") + plain
        for symbol, quoted, plain in _PART.findall(choice)
    )
    return parts, tuple(part for part in parts if isinstance(part, int))
