"""The parameters and variables that MiniZinc source declares, read without the compiler."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from pynoodle._minizinc.flatzinc.source import Token, items
from pynoodle._model.labels import VALUE, Slot
from pynoodle._model.signature import Declaration, IndexSet, Signature

_OTHER_ITEMS = frozenset(
    (
        "constraint",
        "solve",
        "output",
        "function",
        "predicate",
        "test",
        "annotation",
        "include",
        "type",
    )
)
# Even in quotes, these cannot name anything else.
_OPERATORS = frozenset(
    [
        "default",
        "diff",
        "div",
        "in",
        "intersect",
        "mod",
        "not",
        "subset",
        "superset",
        "symdiff",
        "union",
        "xor",
    ]
)
_NAME = r"(?:[A-Za-z_]\w*|'[^']*')"
_RANGE = re.compile(rf"(-?[0-9]{{1,9}}) \.\. \(? ?({_NAME})(?: ([-+]) ([0-9]{{1,9}}))?(?: \))?")
_MEMBERS = re.compile(rf"\{{ {_NAME}(?: , {_NAME})*(?: ,)? \}}")
_LONGEST_VALUE = 100_000


@dataclass(frozen=True)
class Declared:
    """The texts have one space between words. `type` is that of an element, without var."""

    name: str
    indices: tuple[str, ...]
    type: str
    is_variable: bool
    has_value: bool


class Declarations:
    def __init__(self, texts: Iterable[str]) -> None:
        self.by_name: dict[str, Declared] = {}
        self._values: dict[str, str] = {}
        self._items = [item for text in texts for item in items(text)]
        found = [pair for item in self._items for pair in self._read(item)]
        for name, (indices, words) in found:
            kind = " ".join(word for word in words if word not in ("var", "par"))
            self.by_name[name] = Declared(name, indices, kind, "var" in words, name in self._values)

    def undeclared_words(self) -> set[str]:
        """Among them are the members of enums that the data are to give."""
        words = {token.text for item in self._items for token in item}
        enums = (self._values.get(n, "") for n, each in self.by_name.items() if each.type == "enum")
        members = {word.strip("'") for value in enums for word in re.findall(_NAME, value)}
        names = {word.strip("'") for word in words if re.fullmatch(_NAME, word)}
        return names - members - self.by_name.keys() - _OPERATORS - _OTHER_ITEMS

    def set_looped_over(self, name: str) -> str | None:
        """If every loop with this variable is over one named set."""
        loop = re.compile(rf"\b{re.escape(name)}(?: , \w+)* in (\S+)")
        sets = {each for item in self._items for each in loop.findall(_text(item))}
        return sets.pop() if len(sets) == 1 else None

    def signature(self) -> Signature:
        declarations, kinds = {}, dict[Slot, Hashable]()
        for each in self.by_name.values():
            axes = tuple(
                self._index_set(text, f"{each.name} {i}") for i, text in enumerate(each.indices)
            )
            element = each.type.removeprefix("opt ").removeprefix("set of ")
            # A range in place may as well hold positions or counts, so only a named set has labels.
            is_named = element in self.by_name
            values = self._index_set(element, "") if is_named else None
            is_parameter = not each.is_variable
            if is_parameter and axes and ".." in element:  # 0..n is one of the rows, or none
                size = self._index_set(element, "").size
                values = axes[0] if size and size == axes[0].size else None
            declarations[each.name] = Declaration(
                each.name,
                axes,
                values,
                is_parameter,
                is_parameter and not each.has_value,
                is_text=each.type == "string",
            )
            kinds |= {(each.name, axis): members for axis, members in enumerate(axes)}
            kinds |= {(each.name, VALUE): values} if values else {}
            if each.is_variable and axes == (values,) and self._is_stepped_along(each.name):
                kinds[each.name, 0] = each.name, "position"
        return Signature(declarations, kinds)

    def _read(self, item: list[Token]) -> Iterator[tuple[str, tuple[tuple[str, ...], list[str]]]]:
        head, *value = _split(item, "=", 1)
        if not head or head[0].text in _OTHER_ITEMS:
            return
        kind, *rest = _split(head, ":", 1)
        named = head[1:] if head[0].text == "enum" else rest[0] if rest else head
        if not named or (named[1:] and named[1].text == "("):
            return
        name = named[0].text.strip("'")
        if value:
            self._values[name] = _text(value[0][:_LONGEST_VALUE])
        if head[0].text == "enum":
            yield name, ((), ["enum"])
        elif rest and kind[:1] and kind[0].text in ("array", "list"):
            shape, *element = _split(kind, "of", 1)
            indices = tuple(map(_text, _split(shape[2:-1], ","))) if shape[2:] else ("int",)
            yield name, (indices, [token.text for part in element for token in part])
        elif rest:
            yield name, ((), [token.text for token in kind])

    def _index_set(self, text: str, own_name: str) -> IndexSet:
        if text in ("int", "_"):
            return IndexSet(own_name)
        name = next(
            (n for n, value in self._values.items() if value == text and self._is_set(n)), text
        )
        for _ in self._values:  # through other names for the same set
            name = self._values[name] if self._values.get(name) in self.by_name else name
        if name in self.by_name and name not in self._values:
            return IndexSet(name, size=name)
        value = self._values.get(name, name)
        if _MEMBERS.fullmatch(value) and name in self.by_name and self.by_name[name].type == "enum":
            return IndexSet(name, members=tuple(m.strip("'") for m in re.findall(_NAME, value)))
        if (found := _RANGE.fullmatch(value.replace("- ", "-", value.startswith("-")))) and (
            size := self.by_name.get(found[2].strip("'"))
        ):
            shift = int(found[3] + found[4]) if found[3] else 0
            return IndexSet(name, int(found[1]), size.name, int(found[1]) - 1 - shift)
        first = re.match(r"([0-9]{1,9}) \.\. ", value)
        return IndexSet(name, int(first[1]) if first else 1)

    def _is_stepped_along(self, name: str) -> bool:
        """As `visit[k + 1]` shows that the index counts places in an order."""
        step = re.compile(rf"\b{re.escape(name)} \[ (\w+) [-+] 1 \]")
        found = (step.findall(_text(item[:_LONGEST_VALUE])) for item in self._items)
        return any(word not in self.by_name for words in found for word in words)

    def _is_set(self, name: str) -> bool:
        return name in self.by_name and self.by_name[name].type.startswith("set of")


def typed_value(
    declared: Declared, every: Mapping[str, Declared], texts: list[str], shape: tuple[int, ...]
) -> str:
    """A value in the declared index sets and enum, from the texts of its plain elements."""
    element = declared.type.removeprefix("opt ").removeprefix("set of ")
    if element in every or (
        ".." in element
        and any(word in every and every[word].type == "enum" for word in element.split())
    ):
        texts = [text if text == "<>" else f"to_enum({element}, {text})" for text in texts]
    if not declared.indices:
        return texts[0]
    pairs = zip(declared.indices, shape, strict=True)
    sets = ", ".join(f"1..{size}" if text in ("int", "_") else text for text, size in pairs)
    return f"array{len(shape)}d({sets}, [{', '.join(texts)}])"


def _split(tokens: list[Token], mark: str, most: int = -1) -> list[list[Token]]:
    """At each `mark` outside brackets."""
    parts, depth, start = [], 0, 0
    for at, token in enumerate(tokens):
        depth += token.nesting
        if token.text == mark and depth == 0:
            parts.append(tokens[start:at])
            start = at + 1
            if len(parts) == most:
                break
    return [*parts, tokens[start:]]


def _text(tokens: list[Token]) -> str:
    return " ".join(token.text for token in tokens)
