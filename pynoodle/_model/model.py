"""A checked NoodleDL model, before it meets any data.

Expressions stay in the nested lists that the Prolog checker exports; `docs/exported-model.md`
lists their forms. Each engine grounds them for itself.
"""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

Expression: TypeAlias = Any


def places_name(array: str) -> str:
    """Of the table that gives each declared cell of an array its place there from 1, or else 0."""
    return f"noodle_places_{array}"


@dataclass(frozen=True)
class Domain:
    """A range of integers. One written in place is named by its text, such as `0..1`."""

    name: str
    low: Expression
    high: Expression
    line: int


@dataclass(frozen=True)
class Parameter:
    """A number or table from the data. `default` sees one of `locals` for each index."""

    name: str
    indices: tuple[str, ...]
    locals: tuple[str, ...]
    default: Expression | None
    line: int


@dataclass(frozen=True)
class Array:
    """An array of variables. A derived one has a `definition` and no `domain`.

    With `of_sets`, each variable is a set, and `domain` is its universe. With `of_lists`, each is a
    list of elements of `domain`, and no two share one.
    """

    name: str
    indices: tuple[str, ...]
    domain: str | None
    locals: tuple[str, ...]
    definition: Expression | None
    line: int
    of_sets: bool = False
    of_lists: bool = False


@dataclass(frozen=True)
class ConstraintType:
    """A family of constraints. `arrays` names the decision arrays that it mentions itself."""

    name: str
    body: Expression
    arrays: tuple[str, ...]
    line: int


@dataclass(frozen=True)
class Objective:
    sense: Literal["minimise", "maximise"]
    expression: Expression
    line: int


@dataclass(frozen=True, eq=False)
class Model:
    """Declarations in the order of the file, which `source` holds whole."""

    file: str
    source: str
    domains: tuple[Domain, ...]
    parameters: tuple[Parameter, ...]
    arrays: tuple[Array, ...]
    constraints: tuple[ConstraintType, ...]
    objective: Objective | None

    @property
    def sign(self) -> int:
        """What the objective is multiplied by, so that smaller is better."""
        return -1 if self.objective and self.objective.sense == "maximise" else 1

    @property
    def names(self) -> frozenset[str]:
        """Of its domains, parameters and arrays."""
        kinds = self.domains, self.parameters, self.arrays
        return frozenset(each.name for kind in kinds for each in kind)

    @property
    def decisions(self) -> tuple[Array, ...]:
        """The arrays that moves change. A flat configuration lists them in row-major order."""
        return tuple(array for array in self.arrays if array.definition is None)
