"""Declarative neighbourhoods as stock MiniZinc. `library/local-search.mzn` is the other half.

The syntax is that of Björdal, Flener, Pearson, Stuckey and Tack, "Declarative local-search
neighbourhoods in MiniZinc". Each line keeps its number, for the compiler's errors.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from pynoodle._minizinc.flatzinc.source import SourceFile, Token, included_names, items
from pynoodle._minizinc.neighbourhoods.phrases import (
    Phrase,
    Phrases,
    find,
    on_one_line,
    phrases_of,
    split,
)
from pynoodle._model.errors import InputError

_INCLUDED = '"local-search.mzn"'
_MOVES = {":=": "noodle_assign", ":=:": "noodle_swap"}
_KEYWORDS = {"moves", "ensuring", "initially"}
_FUNCTIONS = ("function", "predicate", "test")
_LOOSER_THAN_MOVES = frozenset(
    r"/\ \/ -> <- <-> xor , ; | := :=: then else elseif where".split()  # noqa: SIM905
)
_JOINTS = ("union", "/\\")
_BESIDE_JOINS = (",", ";", "=", ":", "::", "|", "in", "then", "else", "elseif")
_SET_OPERATORS = ("union", "diff", "symdiff", "intersect", "++", "<")
_REFLECTIONS = (
    *("lb", "ub", "dom", "lb_array", "ub_array", "dom_array", "dom_size", "dom_bounds_array"),
    *("has_bounds", "length", "index_set"),
    *(f"index_set_{i}of{n}" for n in range(2, 7) for i in range(1, n + 1)),
)
_WHOLE = {
    "all_different": "noodle_whole_all_different",
    "alldifferent": "noodle_whole_all_different",
    "circuit": "noodle_whole_circuit",
    "table": "noodle_whole_table",
    "global_cardinality": "noodle_whole_cardinality",
    "global_cardinality_low_up": "noodle_whole_cardinality",
    "global_cardinality_closed": "noodle_whole_closed",
    "global_cardinality_low_up_closed": "noodle_whole_closed",
}
_UNCOPIED = ("opt", "float", "tuple", "record")


def rewritten(files: Sequence[SourceFile]) -> list[SourceFile]:
    """The files as they are, unless they declare neighbourhoods."""
    every = [_Item(file, item) for file in files for item in items(file.text)]
    if not any(item.words == ["include", _INCLUDED] for item in every):
        for item in every:
            for token in (token for token in item.tokens if token.text in _MOVES):
                cause = f"{token.text} belongs to neighbourhoods, which need include {_INCLUDED}"
                raise InputError(cause, item.file.path, token.line)
        return list(files)
    _Rewriter(every).run()
    return [_edited(file, [item for item in every if item.file is file]) for file in files]


@dataclass(eq=False)
class _Item:
    """`text` replaces it, unless empty, and `added` items follow it on its last line."""

    file: SourceFile
    tokens: list[Token]
    text: str = ""
    added: list[str] = field(default_factory=list)

    @property
    def words(self) -> list[str]:
        return [token.text for token in self.tokens]

    @property
    def phrases(self) -> Phrases:
        return phrases_of(self.tokens, self.file.text, self.file.path)


def _edited(file: SourceFile, own: Sequence[_Item]) -> SourceFile:
    text = file.text
    for item in reversed(own):
        start, end = item.tokens[0].start, item.tokens[-1].end
        text = text[:start] + "; ".join([item.text or text[start:end], *item.added]) + text[end:]
    included = {token.text: path for token, path in file.includes}
    found = ((t, included[t.text]) for t in included_names(text) if t.text in included)
    return SourceFile(file.path, text, tuple(found))


@dataclass(frozen=True)
class _Scope:
    """`variables` are those of the item, with their types, and `copies` what is needed of them.

    `within` is moves, initially, where or a function that they call; or else empty.
    """

    file: Path
    name: str
    variables: dict[str, Phrases]
    in_function: bool
    within: str = ""
    bounded: bool = False
    generators: frozenset[str] = frozenset()
    copies: dict[str, str] = field(default_factory=dict)

    def place(self, phrase: Phrase) -> str:
        name = str(self.file).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'"{name}", {phrase.line}'

    def error(self, cause: str, phrase: Phrase) -> InputError:
        return InputError(cause, self.file, phrase.line)


class _Rewriter:
    def __init__(self, every: Sequence[_Item]) -> None:
        self._items = every
        self._variables: dict[str, tuple[_Item, Phrases]] = {}
        self._functions: defaultdict[str, list[_Item]] = defaultdict(list)
        self._targets: set[str] = set()
        self._made: set[str] = set()
        self._tables: dict[str, _Item] = {}
        self._annotations = {"moves", "initially"}
        for item in every:
            words = item.words
            triples = zip(words, words[1:], words[2:], strict=False)
            self._annotations.update(name for *kind, name in triples if kind == ["ann", ":"])
            if words[0] == "array" and _is_table(item.phrases):
                self._tables[_declared_name(item.phrases)] = item
            if item.words[0] in _FUNCTIONS:
                self._functions[_declared_name(item.phrases)].append(item)
            elif item.words[0] not in ("constraint", "solve", "output", "annotation", "type"):
                self._variables |= {n: (item, t) for n, t in _variables_in(item.phrases).items()}
            if not _MOVES.keys().isdisjoint(item.words):
                self._targets.update(_targets_in(item.phrases))
        self._twinned = self._functions_to_twin()

    def run(self) -> None:
        for item in self._items:
            calls = {a for a, b in pairwise(item.words) if b == "("} - self._functions.keys()
            words = set(item.words)
            joins = words & self._annotations and not words.isdisjoint(_JOINTS)
            if calls & _KEYWORDS or words & _MOVES.keys() or joins:
                item.text = self._text(item.phrases, _scope_of(item))

    def _functions_to_twin(self) -> set[str]:
        """Those that come to mention a variable of the model, or a global that must stay whole."""
        words = {
            name: {word for item in own for word in item.words}
            for name, own in self._functions.items()
        }
        found: set[str] = set()
        wanted = {*self._variables, *_WHOLE}
        while new := {name for name in words.keys() - found if words[name] & wanted}:
            found, wanted = found | new, new
        return found

    def _text(self, phrases: Phrases, scope: _Scope) -> str:
        parts, at, outer = [], 0, scope
        while at < len(phrases):
            phrase, stop = phrases[at], at + 1
            called = stop < len(phrases) and phrases[stop].text == "("
            if phrase.text in _MOVES:
                self._check_in_move(phrase, scope)
                raise scope.error(f"expected a variable before {phrase.text}", phrase)
            if not scope.within and (end := self._end_of_join(phrases, at)):
                stop = end
                operands = (self._text(each, scope) for each in split(phrases[at:stop], _JOINTS))
                parts.append(f" noodle_parts([{','.join(operands)}])")
            elif (operator := _move_operator(phrases, at)) is not None:
                stop = find(phrases, _LOOSER_THAN_MOVES, operator + 1)
                parts.append(self._move(phrases[at:stop], operator - at, scope))
            elif called and phrase.text in _KEYWORDS and phrase.text not in self._functions:
                stop += 1 + (phrase.text == "moves")
                parts.append(self._keyword(phrases[at:stop], scope))
            elif called and phrase.text in _REFLECTIONS:
                stop += 1
                inside = self._text(phrases[at + 1 : stop], replace(scope, bounded=True))
                parts.append(phrase.gap + phrase.text + inside)
            elif phrase.end:
                parts.append(
                    phrase.gap + phrase.text + self._text(phrase.inside, scope) + phrase.end
                )
                if at and phrases[at - 1].text == "let" and not scope.within:
                    scope = replace(scope, variables=scope.variables | _variables_in(phrase.inside))
            elif phrase.is_name and scope.within and not (at and phrases[at - 1].text == "."):
                name = self._function(phrase.text) if called else self._copy(phrase, scope)
                parts.append(phrase.gap + name)
            else:
                scope = outer if phrase.text in (",", "else", "elseif") else scope
                parts.append(phrase.gap + phrase.text)
            at = stop
        return "".join(parts)

    def _end_of_join(self, phrases: Phrases, at: int) -> int | None:
        """Where neighbourhoods joined by `union` and `/\\` end, if they start at `at`."""
        if at and phrases[at - 1].text not in _BESIDE_JOINS:
            return None
        stop = find(phrases, _BESIDE_JOINS, at)
        run = phrases[at:stop]
        if find(run, _JOINTS) == len(run) or (at and phrases[at - 1].text == "::"):
            return None
        return stop if any(map(self._is_annotation, split(run, _JOINTS))) else None

    def _is_annotation(self, phrases: Phrases) -> bool:
        first = phrases[0]
        if first.text in ("(", "if"):
            return any(map(self._is_annotation, split(first.inside, (*_BESIDE_JOINS, *_JOINTS))))
        return first.text in self._annotations

    def _function(self, name: str) -> str:
        """What a neighbourhood calls instead: a twin that speaks of copies."""
        if name not in self._functions:
            return _WHOLE.get(name, name)
        if name not in self._twinned:
            return name
        twin = _prefixed("twin", name)
        if twin not in self._made:
            self._made.add(twin)
            for item in self._functions[name]:
                scope = replace(_scope_of(item), variables={}, within="function")
                item.added.append(on_one_line(self._text(item.phrases, scope)))
        return twin

    def _type(self, name: str, scope: _Scope) -> Phrases:
        """Empty, unless the name is a variable's."""
        if name in scope.generators:
            return ()
        return scope.variables.get(name) or self._variables.get(name, (None, ()))[1]

    def _copy(self, phrase: Phrase, scope: _Scope) -> str:
        """Moves keep their targets in their domains; any other variable may stray from its own."""
        name = phrase.text
        label = name.strip("'").replace("\\", "").replace('"', "")
        if table := self._tables.pop(name, None):
            call = f'noodle_name("{label}", [1 * noodle_cell | noodle_cell in array1d({name})])'
            table.added.append(f"var bool: {_prefixed('table', name)} = {call}")
        if not (kind := self._type(name, scope)):
            return name
        if (at := find(kind, _UNCOPIED)) < len(kind):
            cause = f"a neighbourhood cannot use {name}, which is of a {kind[at].text} type"
            raise scope.error(cause, phrase)
        bounded = scope.bounded or name in self._targets
        copy = _prefixed("bounded" if bounded else "free", name)
        declaration = f'any: {copy} = noodle_copy("{label}", {str(bounded).lower()}, {name})'
        if name in scope.variables:
            scope.copies[copy] = declaration
        elif copy not in self._made:
            self._made.add(copy)
            self._variables[name][0].added.append(declaration)
        return copy

    def _move(self, phrases: Phrases, at: int, scope: _Scope) -> str:
        operator = phrases[at]
        self._check_in_move(operator, scope)
        if at + 1 == len(phrases):
            raise scope.error(f"expected an expression after {operator.text}", operator)
        if find(kind := self._type(phrases[0].text, scope), ["set"]) < len(kind):
            raise scope.error("a move cannot change a set variable", operator)
        left, right = self._text(phrases[:at], scope), self._text(phrases[at + 1 :], scope)
        return f" {_MOVES[operator.text]}({scope.place(operator)}, {left},{operator.gap}{right})"

    def _check_in_move(self, phrase: Phrase, scope: _Scope) -> None:
        """A predicate may hold moves, for `moves` to call."""
        if scope.within not in ("moves", "function") and (scope.within or not scope.in_function):
            cause = f"{phrase.text} can stand only in the second brackets of moves(...)(...)"
            raise scope.error(cause, phrase)

    def _keyword(self, phrases: Phrases, scope: _Scope) -> str:
        word, brackets = phrases[:2]
        if word.text == "ensuring":
            self._check_in_move(word, scope)
            condition = self._text([brackets], replace(scope, within=scope.within and "where"))
            return f"{word.gap}noodle_ensuring({scope.place(word)}, {condition})"
        if scope.within:
            cause = (
                f"{word.text} cannot stand inside a move or a condition; join it to moves(...)(...)"
            )
            raise scope.error(cause + (" by union" if word.text == "moves" else " by /\\"), word)
        scope = replace(scope, within=word.text, copies={})
        if word.text == "initially":
            call = f"noodle_initially({scope.place(word)}, noodle_truth)"
            text = _with_truth(self._text([brackets], scope), call)
        elif len(phrases) < 3 or phrases[2].text != "(":
            raise scope.error("expected moves(generators)(move)", word)
        else:
            text = self._moves(word, brackets, phrases[2], scope)
        copies = "; ".join(scope.copies.values())
        return word.gap + (f"(let {{ {copies} }} in {text})" if copies else text)

    def _moves(self, word: Phrase, head: Phrase, move: Phrase, scope: _Scope) -> str:
        """Generators become variables. An empty range gives no moves, not an inconsistent model."""
        parts, ranges = [head.gap], 0
        names: list[str] = []
        waiting: list[str] = []
        conditions: list[str] = []
        for generator in split(head.inside, ","):
            name, where = generator[0], find(generator, ["where"])
            joint = generator[1].text if len(generator) > 1 else ""
            if not name.is_name or joint not in ("in", "=", "") or (joint and where < 3):
                raise scope.error("expected a generator, such as i in 1..n", name)
            if name.text in (*names, *waiting):
                raise scope.error(f"there are two generators named {name.text}", name)
            parts.append("".join(phrase.gap for phrase in generator[:2]))
            waiting.append(name.text)
            if not joint:
                continue
            inner = replace(scope, within="where")
            members, tests = self._range(generator[2:where], joint, waiting, inner)
            names, range_ = names + waiting, f"noodle_range_{ranges}"
            scope = replace(scope, generators=frozenset(names))
            if where < len(generator):
                inner = replace(scope, within="where")
                tests.append(generator[where].gap + self._text(generator[where + 1 :], inner))
            declared = [f"var {range_}: {each}" for each in waiting]
            for test in tests:
                conditions.append(f"noodle_where_{len(conditions)}")
                declared.append(
                    f"var bool: {conditions[-1]}; constraint {conditions[-1]} <-> ({test})"
                )
            parts.append(
                f"(let {{ any: {range_} = noodle_members({members}) }} in if card({range_}) = 0 "
                f"then noodle_parts([]) else let {{ {'; '.join(declared)} }} in "
            )
            waiting, ranges = [], ranges + 1
        if waiting:
            raise scope.error(f"expected a range after {waiting[-1]}, such as in 1..n", word)
        labels = ",".join("".join(filter(str.isalnum, name)) for name in names)
        call = (
            f'noodle_moves({scope.place(word)}, "{scope.name}", "{labels}", [{", ".join(names)}], '
            f"[{', '.join(conditions)}], noodle_truth)"
        )
        parts += [head.end[:-1], _with_truth(self._text([move], scope), call)]
        return "".join(parts) + " endif)" * ranges

    def _range(
        self, phrases: Phrases, joint: str, names: Sequence[str], scope: _Scope
    ) -> tuple[str, list[str]]:
        """All that the names may ever be; and, if that varies, what narrows it to the present."""
        bounded = replace(scope, bounded=True)
        varying = {*scope.generators, *scope.variables, *self._variables, *self._twinned}
        if joint == "in" and varying.isdisjoint(_names_in(phrases)):
            return self._text(phrases, bounded), []
        now = on_one_line(self._text(phrases, scope))
        if joint == "=":
            return f"dom({self._text(phrases, bounded)})", [f"{name} = ({now})" for name in names]
        dots = find(phrases, [".."])
        if dots == len(phrases) or find(phrases, _SET_OPERATORS) < len(phrases):
            return self._text(phrases, bounded), [f"noodle_among({n}, {now})" for n in names]
        ends = phrases[:dots], phrases[dots + 1 :]
        low, high = (on_one_line(self._text(end, scope)) for end in ends)
        least, most = (self._text(end, bounded) for end in ends)
        tests = [f"({low}) <= {name} /\\ {name} <= ({high})" for name in names]
        return f"lb({least}){phrases[dots].gap}..ub({most})", tests


def _with_truth(condition: str, call: str) -> str:
    """As an annotation's own argument, the condition would be imposed and not reified."""
    return f"(let {{ var bool: noodle_truth; constraint noodle_truth <-> {condition} }} in {call})"


def _prefixed(prefix: str, name: str) -> str:
    return f"'noodle_{prefix}_{name[1:]}" if name[0] == "'" else f"noodle_{prefix}_{name}"


def _declared_name(phrases: Phrases) -> str:
    at = 0 if phrases[0].text in ("predicate", "test") else find(phrases, [":"])
    return phrases[at + 1].text if at + 1 < len(phrases) else ""


def _is_table(declaration: Phrases) -> bool:
    """Whether an array holds numbers or Booleans that are fixed."""
    kind = declaration[: find(declaration, [":"])]
    return find(kind, (*_UNCOPIED, "var", "set", "string", "ann")) == len(kind) and not any(
        "." in phrase.text and phrase.text != ".." for phrase in kind
    )


def _scope_of(item: _Item) -> _Scope:
    phrases = item.phrases
    is_function = phrases[0].text in _FUNCTIONS
    name = "moves" if phrases[0].text == "solve" else _declared_name(phrases) or phrases[0].text
    brackets = (b for a, b in pairwise(phrases) if is_function and (a.text, b.text) == (name, "("))
    variables = next((_variables_in(each.inside) for each in brackets), {})
    label = "".join(letter if letter.isalnum() else "_" for letter in name)
    return _Scope(item.file.path, label, variables, is_function)


def _variables_in(declarations: Phrases) -> dict[str, Phrases]:
    """Each with its type."""
    found = {}
    for each in split(declarations, ",;"):
        colon = find(each, [":"])
        if colon + 1 < len(each) and find(each, ["var", "any"]) < colon:
            found[each[colon + 1].text] = each[:colon]
    return found


def _move_operator(phrases: Phrases, at: int) -> int | None:
    """Where := or :=: stands, if a variable that starts at `at` comes before it."""
    if at and phrases[at - 1].text not in (*_LOOSER_THAN_MOVES, "in", "="):
        return None
    if not (phrases[at].is_name or phrases[at].end):
        return None
    at += 1
    while at < len(phrases) and phrases[at].text == "[":
        at += 1
    return at if at < len(phrases) and phrases[at].text in _MOVES else None


def _targets_in(phrases: Phrases) -> Iterator[str]:
    for at, phrase in enumerate(phrases):
        yield from _targets_in(phrase.inside)
        if _move_operator(phrases, at) or (at and phrases[at - 1].text == ":=:"):
            yield phrase.text


def _names_in(phrases: Phrases) -> Iterator[str]:
    """But for those of which only the bounds or the shape are asked."""
    for at, phrase in enumerate(phrases):
        yield phrase.text
        if not at or phrases[at - 1].text not in _REFLECTIONS:
            yield from _names_in(phrase.inside)
