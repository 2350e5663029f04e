"""Operators as NoodleQL text."""

import json
import re
from collections import Counter
from collections.abc import Callable

from pynoodle._model.model import Expression, Model
from pynoodle._model.operator import (
    ON_ORDERS,
    ORDER_EDITS,
    SET_MOVES,
    WITH_EXPRESSION,
    Argument,
    Atom,
    Body,
    all_atoms,
)

_INDENT = "    "
_COMPARISONS = ("=", "\\=", "<", "=<")
_ARITHMETIC = ("+", "-", "*")
_INFIX = (*_COMPARISONS, *_ARITHMETIC, ">", ">=", "div", "mod", "and", "or", "implies")
# Prolog reads these as operators, unless they stand in parentheses.
_OPERATOR_WORDS = re.compile(
    "and|as|constraint|derived|div|divmod|domain|for|implies|in|is|m(ax|in)imi[sz]e|meta_predicate"
    "|mod|module_transparent|not|or|parameter|rdiv|rem|tdiv|thread_(initialization|local)"
    "|variable|where|xor"
)


def quoted_name(name: str) -> str:
    """A domain written in place is named by its text, which needs quotes."""
    return name if re.fullmatch(r"[a-z]\w*", name) else f"'{name}'"


def clause_text(name: str, body: Body, model: Model) -> str:
    """A whole clause, with `_` for each variable that occurs once."""
    if len(model.decisions) > 1:
        body = _with_arrays_named(body, set())
    uses = Counter(argument for atom in all_atoms(body) for argument in atom.arguments)

    def shown(argument: Argument) -> str:
        if isinstance(argument, int):
            return str(argument) if argument >= 0 else f"({argument})"
        return "_" if uses[argument] == 1 else argument

    return f"neighbourhood({name}) :-\n{_body_text(body, shown, 1)}.\n"


def _with_arrays_named(body: Body, bound: set[Argument]) -> Body:
    """`value/2` and `member/2` have no place for their array, so an atom before says which."""
    result = []
    for atom in body:
        if atom.kind in ("value", "member"):
            holder = atom.arguments[atom.kind == "member"]
            if holder not in bound:
                result.append(Atom("variable", atom.target, (holder,)))
        if atom.kind.startswith("iterate"):  # its start may come from arcs over several arrays
            result.append(Atom("variable", atom.target, atom.arguments[:1]))
        inner = bound | set(atom.arguments)
        bodies = tuple(
            _with_arrays_named(part, set(inner) if atom.kind == "or" else inner)
            for part in atom.bodies
        )
        result.append(atom._replace(bodies=bodies))
        if not atom.bodies:
            bound.update(atom.arguments)
    return tuple(result)


def _body_text(body: Body, shown: Callable[[Argument], str], depth: int) -> str:
    texts = [_atom_text(atom, shown, depth) for atom in body] or ["true"]
    return ",\n".join(_INDENT * depth + text for text in texts)


def _block_text(body: Body, shown: Callable[[Argument], str], depth: int) -> str:
    if len(body) == 1:
        return _atom_text(body[0], shown, depth)
    return f"(\n{_body_text(body, shown, depth + 1)})"


def _atom_text(atom: Atom, shown: Callable[[Argument], str], depth: int) -> str:
    kind, target = atom.kind, quoted_name(atom.target)
    arguments = [shown(argument) for argument in atom.arguments]
    if kind in WITH_EXPRESSION:
        text = expression_text(json.loads(atom.target), arguments, nested=kind == "is")
        return f"{arguments[0]} is {text}" if kind == "is" else f"{kind}({text})"
    if kind == "ensuring_satisfied":
        return f"ensuring(satisfied({target}))"
    if kind == "ascending":
        *selector, key = atom.bodies[0]
        text = expression_text(json.loads(key.target), list(map(shown, key.arguments)))
        return f"ascending({text}, {_block_text(tuple(selector), shown, depth)})"
    if kind == "between" and all(isinstance(end, int) for end in atom.arguments[:2]):
        return f"constant({arguments[0]}..{arguments[1]}, {arguments[2]})"
    if kind in ON_ORDERS:
        text = ON_ORDERS[kind].format(*arguments)
        if kind in ORDER_EDITS:
            kind, text = kind.partition("_")[0], re.sub(r"\b([A-Z]\w*)-\1\b", r"\1", text)
        return f"{kind}({target}, {text})"
    if kind == "parallel":
        return f"parallel([{', '.join(_atom_text(m, shown, depth) for m in atom.bodies[0])}])"
    blocks = [_block_text(part, shown, depth) for part in atom.bodies]
    if kind in _COMPARISONS:
        return f" {kind} ".join(arguments)
    if kind in _ARITHMETIC:
        return f"{arguments[0]} is {arguments[1]} {kind} {arguments[2]}"
    if kind == "or":
        return f"({' ; '.join(blocks)})"
    neighbourhood, _, move = kind.rpartition(" ")
    if neighbourhood or move in SET_MOVES:
        text = f"{move.partition('_')[0]}({', '.join(arguments)})"
        return f"{neighbourhood}({target}, {text})" if neighbourhood else text
    if kind in ("variable", "cell"):
        *indices, variable = arguments
        index = indices[0] if len(indices) == 1 else f"[{', '.join(indices)}]"
        arguments = [target, "_" if set(indices) <= {"_"} else index, variable]
    elif kind.startswith("iterate"):
        arguments = ["-".join(arguments[1:]), arguments[0]]
    elif kind.startswith("bfs_over"):
        arguments = [target, arguments[0], "-".join(arguments[1:])]
    elif atom.target and kind not in ("value", "member"):
        arguments = [target, *arguments]
    return f"{kind}({', '.join(arguments + blocks)})"


def expression_text(expression: Expression, names: list[str], nested: bool = False) -> str:
    def listed(items: list[Expression]) -> str:
        return ", ".join(expression_text(item, names) for item in items)

    if isinstance(expression, int):
        return str(expression) if expression >= 0 else f"({expression})"
    form, *parts = expression
    if form == "local":
        name: str = names[parts[0]]
        return name
    if form == "list":
        return f"[{listed(parts[0])}]"
    if form == "variable" and "." in parts[0]:
        array, part = parts[0].split(".")
        if part in ("first", "last", "size"):
            return f"{part}({array}[{listed(parts[1])}])" if parts[1] != [1] else f"{part}({array})"
        return f"{'list_of' if part == 'list' else part}({array}, {listed(parts[1])})"
    if form in ("parameter", "variable"):
        name = f"({parts[0]})" if _OPERATOR_WORDS.fullmatch(parts[0]) else parts[0]
        return f"{name}[{listed(parts[1])}]" if parts[1] else name
    if form not in _INFIX:
        return f"{form}({listed(parts)})"
    left, right = expression_text(parts[0], names, True), expression_text(parts[1], names, True)
    return f"({left} {form} {right})" if nested else f"{left} {form} {right}"
