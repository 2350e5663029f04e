"""The circuit in an instance, and the way from its operators to the lifted search."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntFlag
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pynoodle._model.data import Metric
from pynoodle._model.layout import Block, Values
from pynoodle._model.model import Domain, Model
from pynoodle._model.operator import ON_ORDERS, WITH_EXPRESSION, Atom, Body, all_atoms
from pynoodle._native import _core
from pynoodle._native.instance import Instance

if TYPE_CHECKING:
    from pynoodle._search.tours import Lifting, TourProblem

_STEPS_PER_TOUR = 3_000_000
_MOST_NEIGHBOURS = 50_000
# Lifting observes small tours only, and could not see the effect of a larger number.
_LARGEST_LITERAL = 8
_TESTS = ("is_satisfied", "is_violated")
_ON_ARCS = ("constraint", "bfs_over", "bfs_over_inverted", *_TESTS)
_ON_ARRAYS = ("variable", "value", "iterate", "iterate_reversed", "member", "most_conflicting")


class CircuitFact(IntFlag):
    """What a constraint type says about the successors; mirrors native/model/circuit.hpp."""

    TOUR = 1
    PERMUTATION = 2
    WALK = 4
    NO_LOOPS = 8
    OTHER = 16


@dataclass(frozen=True)
class Loads:
    type: int
    depots: list[int]
    demands: list[int]
    capacity: int


class _Pricing(NamedTuple):
    problem: "TourProblem"
    scale: int
    has_whole_objective: bool
    loads: Loads | None


@dataclass(frozen=True, eq=False)
class Circuit:
    """Stops are counted from 0 here, whatever the model's indices."""

    instance: Instance
    block: Block
    facts: tuple[CircuitFact, ...]
    loads: Loads | None

    @property
    def tour_types(self) -> list[int]:
        return [number for number, facts in enumerate(self.facts) if CircuitFact.OTHER not in facts]

    def successors(self, values: Values) -> list[int]:
        first, low = self.block.first, self.block.domain.start
        return [value - low for value in values[first : first + self.block.size]]

    def values(self, successors: Sequence[int]) -> list[int]:
        return [stop + self.block.domain.start for stop in successors]

    def order(self, values: Values, first: int = 0) -> list[int]:
        """The stops as visited from `first`."""
        successors, order = self.successors(values), [first]
        while len(order) < len(successors):
            order.append(successors[order[-1]])
        return order

    def values_visiting(self, order: Sequence[int]) -> list[int]:
        successors = [0] * len(order)
        for position, stop in enumerate(order):
            successors[order[position - 1]] = stop
        return self.values(successors)

    @property
    def problem(self) -> "TourProblem | None":
        """For the lifted search; None where no arc has a cost or a load."""
        return self._pricing.problem if self._pricing else None

    @property
    def priced_types(self) -> list[int]:
        """Those that the lifted search keeps or prices by itself."""
        loads = self._pricing and self._pricing.loads
        return [*self.tour_types, *([loads.type] if loads else [])]

    @property
    def has_whole_objective(self) -> bool:
        return bool(self._pricing and self._pricing.has_whole_objective)

    @property
    def is_exact(self) -> bool:
        """Whether that is all that the model says."""
        return self.has_whole_objective and len(self.priced_types) == len(self.facts)

    def priced(self) -> _core.PricedCircuit:
        assert self._pricing
        problem, scale, _, loads = self._pricing
        first, low, load_type = (
            self.block.first,
            self.block.domain.start,
            loads.type if loads else -1,
        )
        return _core.PricedCircuit(problem.native, first, low, scale, load_type, self.is_exact)

    @cached_property
    def _pricing(self) -> _Pricing | None:
        loads = self.loads
        if loads and (not loads.depots or min(loads.demands) < 0 or loads.capacity < 0):
            loads = None
        if not (loads or self.instance.model.objective):
            return None
        if (costs := self.instance.native.arc_costs()) is None:
            return None
        # SciPy is slow to import, and most commands do without it.
        from pynoodle._search.tours import Routes, TourProblem

        name, numbers, scale, is_whole = costs
        routes = Routes(loads.depots, loads.demands, loads.capacity) if loads else None
        metric = self.instance.data[name] if name else None
        try:
            if isinstance(metric, Metric):
                return _Pricing(TourProblem(metric, numbers, routes), scale, is_whole, loads)
            return _Pricing(TourProblem(numbers, None, routes), scale, is_whole, loads)
        except OverflowError:
            return None

    def lifting(self, body: Body) -> "Lifting | None":
        model = self.instance.model
        if self.problem is None or _may_form_large_number(body):
            return None
        if not all(map(self._is_observable, all_atoms(body))):
            return None
        return _lifting(model, self.block.name, self.facts, self.block.domain.start, body)

    def _is_observable(self, atom: Atom) -> bool:
        """Whether the atom behaves on a stand-in of another size as it does here."""
        if atom.kind in (
            *WITH_EXPRESSION,
            "ensuring_satisfied",
            "relax",
            "window",
            "cell",
            "critical",
            "nearest",
            *ON_ORDERS,
        ):
            return False
        if atom.kind == "constant":
            domain = next(d for d in self.instance.model.domains if d.name == atom.target)
            return _is_fixed(domain) or self.instance.domains[atom.target] == self.block.domain
        if atom.kind in _ON_ARRAYS:
            return atom.target in ("", self.block.name)
        if atom.kind not in _ON_ARCS:
            return True
        number = self.instance.types.index(atom.target)
        if self.loads and number == self.loads.type:
            return atom.kind not in _TESTS
        return not self.facts[number] & (CircuitFact.WALK | CircuitFact.OTHER)


def _may_form_large_number(body: Body) -> bool:
    atoms = list(all_atoms(body))
    literals = (abs(a) for atom in atoms for a in atom.arguments if isinstance(a, int))
    largest = max(literals, default=0)
    for atom in atoms:
        if largest <= _LARGEST_LITERAL:
            largest *= {"+": 2, "-": 2, "*": largest}.get(atom.kind, 1)
    return largest > _LARGEST_LITERAL


_FOUND_LOCK = threading.Lock()


def circuit_of(instance: Instance) -> Circuit | None:
    """Found once for each instance, so that its searches share their candidate lists."""
    with _FOUND_LOCK:
        if "circuit" not in instance.notes:
            instance.notes["circuit"] = _find(instance)
        found: Circuit | None = instance.notes["circuit"]
        return found


def sole_circuit(instance: Instance) -> Circuit | None:
    """The circuit, if it has a stop and the instance has no other variable."""
    circuit = circuit_of(instance)
    return circuit if circuit and 0 < circuit.block.size == instance.size else None


def path_text(lifting: "Lifting | None") -> str:
    """How an operator runs, as results say it."""
    return f"lifted: {lifting.describe()}" if lifting else "general"


def _find(instance: Instance) -> Circuit | None:
    if (found := instance.native.circuit()) is None:
        return None
    name, facts, routes = found
    loads = None
    if routes:
        load_type, is_depot, demands, capacity = routes
        loads = Loads(
            load_type, [i for i, depot in enumerate(is_depot) if depot], demands, capacity
        )
    block = next(block for block in instance.blocks if block.name == name)
    return Circuit(instance, block, tuple(map(CircuitFact, facts)), loads)


@lru_cache(maxsize=4096)
def _lifting(
    model: Model, array: str, facts: tuple[CircuitFact, ...], low: int, body: Body
) -> "Lifting | None":
    from pynoodle._search.tours import lift

    def neighbours(tour: Sequence[int]) -> list[list[int]] | None:
        instance = _stand_in(model, array, facts, range(low, low + len(tour)))
        cursor = instance.cursor(body, [stop + low for stop in tour], _STEPS_PER_TOUR)
        found = cursor.take(_MOST_NEIGHBOURS)
        if cursor.out_of_budget() or len(found) == _MOST_NEIGHBOURS:
            return None
        return [[value - low for value in neighbour] for neighbour in found]

    return lift(neighbours)


@lru_cache(maxsize=256)
def _stand_in(model: Model, name: str, facts: tuple[CircuitFact, ...], members: range) -> Instance:
    """The model's circuit alone, at any size, with the same names and the same arcs."""
    array = next(each for each in model.decisions if each.name == name)
    each = [["in", "I", members.start, members.stop - 1]]
    successor = ["variable", array.name, [["local", "I"]]]
    forms = {
        CircuitFact.TOUR | CircuitFact.OTHER: ["circuit", array.name],
        CircuitFact.PERMUTATION: ["all_different", ["for", each, successor]],
        CircuitFact.NO_LOOPS: ["each", each, ["holds", ["\\=", successor, ["local", "I"]]]],
    }
    own = [(d.low, d.high) for d in model.domains if d.name in (*array.indices, array.domain)]
    domains = [
        domain
        if _is_fixed(domain) and (domain.low, domain.high) not in own
        else replace(domain, low=members.start, high=members.stop - 1)
        for domain in model.domains
    ]
    constraints = tuple(
        replace(constraint, body=["all", [form for flags, form in forms.items() if flags & stated]])
        for constraint, stated in zip(model.constraints, facts, strict=True)
    )
    return Instance(Model(model.file, "", tuple(domains), (), (array,), constraints, None), {})


def _is_fixed(domain: Domain) -> bool:
    return isinstance(domain.low, int) and isinstance(domain.high, int)
