"""The native core. Configurations are flat, and types and domains are numbered as declared."""

import enum
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pynoodle._model.errors import InputError

_Values: TypeAlias = Sequence[int]
_Samples: TypeAlias = Sequence[tuple[Instance, _Values]]
_Behaviour: TypeAlias = tuple[int, int, bool]  # fingerprint, steps, keeps the kept types
_Routes: TypeAlias = tuple[int, list[int], list[int], int]  # type, is depot, demands, capacity

UNLIMITED: int

class ModelError(InputError):
    """It has no file, and its line may be 0."""

class Flag:
    def set(self) -> None: ...
    def is_set(self) -> bool: ...

class Instance:
    def __init__(
        self, declarations: list[Any], data: dict[str, Any], cut: bool, seconds: float, /
    ) -> None: ...
    def domains(self) -> list[tuple[int, int]]: ...
    def evaluate(self, values: _Values, /) -> tuple[int, list[int], list[float]]: ...
    def variables(self, values: _Values, /) -> list[int]:
        """The decisions, and then every derived variable, read by the model or not."""

    def conflicts(self, values: _Values, /) -> list[int]: ...
    def violated(
        self, values: _Values, most_blamed: int, only_culprits: bool, /
    ) -> list[tuple[int, list[int], int, list[int]]]:
        """Each violated constraint's type, path and violation, and the decisions to blame."""

    def arcs(self, type: int, /) -> list[tuple[int, int]]: ...
    def table(self, name: str, /) -> NDArray[np.int64]: ...
    def circuit(self) -> tuple[str, list[int], _Routes | None] | None: ...
    def arc_costs(self) -> tuple[str | None, NDArray[np.int64], int, bool] | None:
        """A metric's name and each stop's site, or else None and a matrix. Then their weight, and
        whether they are the whole objective.
        """

    def order(self, name: int, /) -> tuple[Any, ...] | None:
        """The fields of `_search.orders.Order`, after its name."""

    def timeline(
        self, values: _Values, /
    ) -> tuple[list[tuple[int, int, list[int]]], list[tuple[int, int, int, int, int, int, bool]]]:
        """Each resource's type, limit and path, and then the fields of each `_report.gantt.Bar`."""

    def min_max(self) -> list[int] | None: ...
    def has_bottleneck(self) -> bool: ...
    def presolved(self, kept: Sequence[int], /) -> Instance | None:
        """With the same decisions, some of them narrowed or defined. None if nothing changes."""

    def free_counts(self) -> list[int]:
        """For each array of decisions, how many are neither fixed nor defined."""

    def decision_bounds(self) -> list[tuple[int, int]]: ...
    def size(self) -> int: ...
    def has_range_checks(self) -> bool: ...

class Operator:
    def __init__(self, body: Sequence[Any], targets: dict[str, dict[str, int]], /) -> None: ...

class Cursor:
    def __init__(self, instance: Instance, op: Operator, start: _Values, steps: int, /) -> None: ...
    def take(self, count: int, /) -> list[list[int]]: ...
    def count(self, times: int = 1) -> int: ...
    def sample(self, tries: int, seed: int, /) -> list[list[int]]: ...
    def estimate(self, tries: int, seed: int, /) -> float: ...
    def out_of_budget(self) -> bool: ...

class Verification:
    neighbours: int
    sampled_starts: int
    start: int
    broken: int
    neighbour: list[int]
    connected: bool | None

class Starts:
    def __init__(self, instance: Instance, values: Sequence[_Values], /) -> None: ...
    def verify(
        self, op: Operator, kept: Sequence[int], are_all: bool, steps: int, stop: Flag, /
    ) -> Verification: ...

class Pattern:
    def __init__(
        self, segments: Sequence[tuple[int, int | None, bool]], order: Sequence[int], /
    ) -> None: ...

class Tour:
    def __init__(self, problem: TourProblem, start: Sequence[int], /) -> None: ...
    def reverse(self, first: int, last: int, /) -> None: ...
    def steps(self, start: int, end: int, /) -> int: ...
    def successors(self) -> list[int]: ...

class TourProblem:
    @staticmethod
    def from_points(
        kind: str,
        points: NDArray[np.float64],
        near: NDArray[np.int32],
        depots: Sequence[int],
        demands: Sequence[int],
        capacity: int,
        /,
    ) -> TourProblem: ...
    @staticmethod
    def from_table(
        table: NDArray[np.int64],
        after: NDArray[np.int32],
        before: NDArray[np.int32],
        depots: Sequence[int],
        demands: Sequence[int],
        capacity: int,
        /,
    ) -> TourProblem: ...
    def construct(self, seed: int, /) -> list[int]: ...
    def suits_lin_kernighan(self, patterns: Sequence[Pattern], /) -> bool: ...
    def suits_ruin_and_recreate(self, patterns: Sequence[Pattern], /) -> bool: ...

class PricedCircuit:
    def __init__(
        self, problem: TourProblem, first: int, low: int, scale: int, load_type: int, exact: bool, /
    ) -> None: ...

class BudgetLimits:
    def __init__(
        self,
        seconds: float | None,
        effort: int | None,
        iterations: int | None,
        watch: Callable[[int, int], bool] | None,
    ) -> None: ...

class Role(enum.Enum):
    KEPT = 0
    PENALISED = 1
    IGNORED = 2

class Member:
    def __init__(
        self,
        component: str,
        strategy: str,
        neighbourhood: str,
        operators: Sequence[tuple[str, Operator]],
        patterns: Sequence[tuple[str, Pattern]],
        share: float,
        seeking_share: float,
        options: dict[str, float],
        weights: Sequence[float],
        /,
    ) -> None: ...

class Branching:
    def __init__(self, nodes: _Values, variable_rule: str, value_rule: str, /) -> None: ...

class Task:
    def __init__(
        self,
        members: Sequence[Member],
        roles: Sequence[Role],
        start: _Values,
        seed: int,
        limits: BudgetLimits,
        optimise: bool = True,
        check: bool = False,
        target: int | None = None,
        circuit: PricedCircuit | None = None,
        found: Callable[[_Values], None] | None = None,
        solver: Callable[[str, str, int, float], tuple[int, list[int], float]] | None = None,
        branching: Sequence[Branching] = (),
        keeps_milestones: bool = False,
    ) -> None: ...

class Exchange:
    def __init__(self, jobs: int, lockstep: bool, /) -> None: ...
    def leave(self, job: int, /) -> None: ...

class SearchResult:
    values: list[int]
    violation: int
    moves: int
    effort: int
    effort_at_best: int
    freed: float
    ruled_out: bool
    optimal: bool
    trace: list[tuple[float, int]]
    trace_efforts: list[int]
    milestones: list[tuple[int, float, list[int]]]
    # The component and operator, their effort, and how far they lowered violation and objective.
    accounts: list[tuple[tuple[str, str], int, float, float]]
    audited_moves: list[tuple[list[int], list[int]]]

def search(
    instance: Instance, task: Task, exchange: Exchange | None = None, job: int = 0
) -> SearchResult: ...
def construct(
    instance: Instance, types: Sequence[int], seed: int, /
) -> tuple[list[int], list[int]]: ...
def backtrack(
    instance: Instance,
    types: Sequence[int],
    seed: int,
    limits: BudgetLimits,
    wanted: int = 1,
    failures: int = ...,
    look_ahead: bool = False,
    ascending: bool = False,
) -> tuple[list[list[int]], bool]:
    """The configurations found, and whether there are no others."""

def fingerprint(
    operators: Sequence[Operator], samples: _Samples, kept: Sequence[int], steps: int, stop: Flag, /
) -> tuple[NDArray[np.float64], list[_Behaviour]]: ...
def enumerate_programs(
    alphabet: Sequence[tuple[int, Operator, Sequence[int], int, bool]],
    samples: _Samples,
    kept: Sequence[int],
    steps: int,
    size: int,
    effort: int,
    behaviours: int,
    solutions: int,
    stop: Flag,
    /,
) -> tuple[list[tuple[list[tuple[int, list[int]]], _Behaviour]], int, int]: ...
def analyse_introns(
    body: tuple[Any, ...], parts: dict[str, int], atom_type: type, /
) -> tuple[tuple[Any, ...], float, float, float, float]: ...

# The sequence store.

class StoredSequence:
    def size(self) -> int: ...
    def values(self) -> list[int]: ...
    def positions(self, value: int, /) -> list[int]: ...
    def frozen(self) -> StoredSequence: ...
    def at(self, position: int, /) -> int: ...

class RouteTotals:
    def totals(self) -> list[int]: ...

class Flipped:
    def value(self) -> StoredSequence: ...

class Store:
    def __init__(self, values: NDArray[np.int64], vehicles: int, /) -> None: ...
    def value(self) -> StoredSequence: ...
    def checkpoint(self) -> None: ...
    def rollback(self) -> None: ...
    def release(self) -> None: ...
    def vehicle_at(self, position: int, /) -> int: ...
    def insert(self, position: int, value: int, /) -> None: ...
    def remove(self, position: int, /) -> int: ...
    def move(self, first: int, last: int, after: int, flip: bool, /) -> None: ...
    def track_matrix_distance(self, matrix: NDArray[np.int64], /) -> RouteTotals: ...
    def track_metric_distance(self, name: str, points: NDArray[np.float64], /) -> RouteTotals: ...
    def track_loads(self, demands: NDArray[np.int64], /) -> RouteTotals: ...
    def track_restrictions(self, forbidden: list[tuple[int, int]], /) -> RouteTotals: ...
    def track_flipped(self) -> Flipped: ...
