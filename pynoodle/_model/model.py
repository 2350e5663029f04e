"""A checked NoodleDL model, before it meets any data.

Expressions stay in the nested lists that the Prolog checker exports; `docs/exported-model.md`
lists their forms. Each engine grounds them for itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from pynoodle._model.data import in_units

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


class GivenPlaces(NamedTuple):
    """The decimal places of a parameter's data. Unless `is_fixed`, it can be held at more."""

    name: str
    places: int
    is_fixed: int


@dataclass(frozen=True)
class Scales:
    """What numbers are multiplied by, so that the engines see integers. Any other scale is 1.

    `violations` has one for each constraint of a type as it is written, and `times` that of the
    type's start times. `given` is what all these follow from.
    """

    given: tuple[GivenPlaces, ...] = ()
    names: Mapping[str, int] = field(default_factory=dict)
    objective: int = 1
    violations: Mapping[str, list[int]] = field(default_factory=dict)
    times: Mapping[str, int] = field(default_factory=dict)

    def of(self, name: str) -> int:
        return self.names.get(name, 1)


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
    scales: Scales = field(default_factory=Scales)

    @property
    def sign(self) -> int:
        """What the objective is multiplied by, so that smaller is better."""
        return -1 if self.objective and self.objective.sense == "maximise" else 1

    def objective_in_units(self, held: int) -> float:
        return in_units(held, self.scales.objective)

    @property
    def names(self) -> frozenset[str]:
        """Of its domains, parameters and arrays."""
        kinds = self.domains, self.parameters, self.arrays
        return frozenset(each.name for kind in kinds for each in kind)

    @property
    def decisions(self) -> tuple[Array, ...]:
        """The arrays that moves change. A flat configuration lists them in row-major order."""
        return tuple(array for array in self.arrays if array.definition is None)
