"""An imported model as NoodleDL text: whole for Prolog's engine, or in outline for its checker."""

import re
from collections.abc import Iterable, Iterator

from pynoodle._model.model import Expression, Model

_INFIX = ("+", "-", "*", "div", "mod", "=", "\\=", "<", "=<", ">", ">=", "and", "or")


def whole_text(model: Model) -> str:
    lines = [f"domain {d.name} = ({d.low})..({d.high})." for d in model.domains]
    lines += [f"parameter {_element(p.name, p.indices)}." for p in model.parameters]
    lines += _decisions(model)
    for array in model.arrays[len(model.decisions) :]:
        lines.append(
            f"derived {array.name}[I in {array.indices[0]}] = {text_of(array.definition)}."
        )
    lines += [f"constraint {c.name}: {text_of(c.body)}." for c in model.constraints]
    if model.objective:
        lines.append(f"{model.objective.sense} {text_of(model.objective.expression)}.")
    return "\n".join(lines) + "\n"


def outline(model: Model, operators: str = "") -> str:
    """The names alone, with all domains alike and each type on every array.

    So operators that fit one instance fit them all, whatever the compiler made of its data. Tables
    and derived arrays, which may be thousands, appear only if `operators` names them.
    """
    words = set(re.findall(r"\w+", operators))
    tables = [p for p in model.parameters if p.name in words]
    derived = [a for a in model.arrays[len(model.decisions) :] if a.name in words]
    used = {name for a in (*model.decisions, *derived) for name in (*a.indices, a.domain)}
    used |= {name for table in tables for name in table.indices} | words
    lines = [f"domain {d.name} = 1..1." for d in model.domains if d.name in used]
    lines += [f"parameter {_element(p.name, p.indices)}." for p in tables]
    lines += _decisions(model)
    lines += [f"derived {a.name}[I in {a.indices[0]}] = 0." for a in derived]
    cells = ", ".join(_element(a.name, ["1"] * len(a.indices)) for a in model.decisions)
    lines += [f"constraint {c.name}: sum([{cells}]) = 0." for c in model.constraints]
    return "\n".join(lines) + "\n"


def text_of(expression: Expression) -> str:
    """For the forms that the importer makes."""
    if isinstance(expression, int):
        return str(expression) if expression >= 0 else f"({expression})"
    match expression:
        case ["local", name]:
            return str(name)
        case ["variable" | "parameter", name, indices]:
            return _element(name, list(map(text_of, indices)))
        case ["list" | "all", items]:
            return f"[{', '.join(map(text_of, items))}]"
        case ["holds", condition]:
            return text_of(condition)
        case ["circuit" | "subcircuit" as op, name]:
            return f"{op}({name})"
        case [op, left, right] if op in _INFIX:
            return f"({text_of(left)} {op} {text_of(right)})"
    return f"{expression[0]}({', '.join(map(text_of, expression[1:]))})"


def _decisions(model: Model) -> Iterator[str]:
    return (f"variable {_element(a.name, a.indices)} in {a.domain}." for a in model.decisions)


def _element(name: str, indices: Iterable[str]) -> str:
    listed = ", ".join(indices)
    return f"{name}[{listed}]" if listed else name
