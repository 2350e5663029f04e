"""The options and the output that commands share."""

import json
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from pynoodle._model.errors import InputError

if TYPE_CHECKING:
    from pynoodle._api.surface import Instance, Operator, Problem


class EngineName(StrEnum):
    native = "native"
    prolog = "prolog"


Spec = Annotated[Path, Argument(help="The problem's YAML file, or a model.", metavar="SPEC")]
Training = Annotated[
    list[Path] | None, Argument(help="Instances like those to be solved.", metavar="[DATA]...")
]
Ops = Annotated[Path, Argument(help="A file of NoodleQL operators.", metavar="OPS")]
OpsOption = Annotated[Path | None, Option(help="NoodleQL operators; by default the spec's.")]
Name = Annotated[str | None, Option(help="Only the operator of this name.")]
Engine = Annotated[EngineName, Option(help="Which engine runs the operators.")]
Changes = Annotated[list[str] | None, Option("--set", help="NAME=NUMBER replaces a parameter.")]
Unrounded = Annotated[
    bool, Option("--unrounded", help="Keep the decimals of distances between points.")
]
Json = Annotated[bool, Option("--json", help="Print JSON alone.")]


def show(as_json: bool, document: Any, lines: Iterable[str]) -> None:
    print(json.dumps(document) if as_json else "\n".join(lines), flush=True)


def named(
    problem: "Problem", file: Path | None, name: str | None, instance: "Instance | None" = None
) -> list["Operator"]:
    operators = problem.operators(file, instance=instance)
    chosen = [operator for operator in operators if name in (None, operator.name)]
    if not chosen:
        names = ", ".join(operator.name for operator in operators)
        raise InputError(f"there is no operator {name}; expected one of {names}", file)
    return chosen


def assignments(texts: Sequence[str]) -> dict[str, float]:
    try:
        return {name.strip(): _number(value) for name, value in (text.split("=") for text in texts)}
    except ValueError:
        raise InputError(f"--set: expected NAME=NUMBER, found {' '.join(texts)!r}") from None


def _number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)
