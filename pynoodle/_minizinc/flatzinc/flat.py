"""A flat model as data: what the FlatZinc reader gives and the importer takes."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pynoodle._model.errors import InputError

Argument: TypeAlias = Any
"""An int (a Boolean is 0 or 1), `Variable`, `IntSet`, `Call`, float, `FloatRange`, str, or list."""


class UnsupportedError(InputError):
    """FlatZinc that is well formed, but not Noodle's to solve. `path` leads to its source."""

    def __init__(self, cause: str, file: str, line: int, path: str = "") -> None:
        super().__init__(cause, file, line)
        self.path = path


class IntSet(NamedTuple):
    """Runs of integers as (low, high), ascending and apart."""

    runs: tuple[tuple[int, int], ...]

    @staticmethod
    def between(low: int, high: int) -> "IntSet":
        return IntSet(((low, high),) if low <= high else ())

    @staticmethod
    def of(members: list[int]) -> "IntSet":
        runs: list[tuple[int, int]] = []
        for member in sorted(set(members)):
            low = runs.pop()[0] if runs and runs[-1][1] == member - 1 else member
            runs.append((low, member))
        return IntSet(tuple(runs))

    @property
    def hull(self) -> tuple[int, int]:
        return (self.runs[0][0], self.runs[-1][1]) if self.runs else (1, 0)

    def covers(self, low: float, high: float) -> bool:
        return any(first <= low and high <= last for first, last in self.runs)


class FloatRange(NamedTuple):
    low: float
    high: float


class Call(NamedTuple):
    """An annotation. A bare name has no arguments."""

    name: str
    arguments: list[Argument]


@dataclass(eq=False, slots=True)
class Variable:
    """`domain` is None for an unbounded integer. `path` is the compiler's trail to its source."""

    name: str
    domain: IntSet | None
    is_bool: bool = False
    introduced: bool = False
    path: str = field(default="", repr=False)


@dataclass(slots=True)
class Constraint:
    """`line` is its line in the FlatZinc. `item` counts constraint items from 1; 0 is none."""

    predicate: str
    arguments: list[Argument]
    defines: Variable | None = None
    path: str = ""
    line: int = 0
    label: str = ""
    item: int = 0
    scale: int = 1  # what its violation is held times, if it was on floats


@dataclass(frozen=True)
class Output:
    """A variable or array that solutions show. A single variable has no indices.

    `part_of` names the user's set or optional variable that it helps to encode. Each of the
    items of a float is held times its one of `scales`.
    """

    name: str
    indices: tuple[range, ...]
    items: list[Variable | int]
    is_bool: bool
    flat_name: str
    flat_indices: tuple[range, ...]
    part_of: str = ""
    scales: tuple[int, ...] = ()

    @property
    def is_introduced(self) -> bool:
        return self.name.startswith("X_INTRODUCED_")


@dataclass
class FlatModel:
    """`goal` is satisfy, minimize or maximize.

    Floats are held as integers: the objective times `objective_scale`. `rounding` says if digits
    were dropped, and unless `is_exact`, some solutions of the user's model may be missing.
    `loops_at_fault` has the values of the user's loops, where the compiler met an inconsistency.
    """

    file: str
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    outputs: list[Output] = field(default_factory=list)
    goal: str = "satisfy"
    objective: Variable | int = 0
    annotations: list[Call] = field(default_factory=list)
    objective_scale: int = 1
    rounding: str = ""
    is_exact: bool = True
    loops_at_fault: dict[str, int] = field(default_factory=dict)
