"""Evidence that an operator keeps the kept types, or the smallest case where it fails."""

import contextlib
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pynoodle._model.errors import InfeasibleError
from pynoodle._model.layout import nest
from pynoodle._model.operator import Body, Operator, all_atoms
from pynoodle._model.results import Check, Counterexample, Verdict
from pynoodle._native import _core
from pynoodle._native.instance import Instance, Stop, compiled
from pynoodle._search.budget import EFFORT_PER_SECOND, Budget
from pynoodle._search.reference import prolog_engine
from pynoodle._search.start import find_start


class Rigour(NamedTuple):
    """Up to `exhaustive` configurations are all tried, and otherwise `sampled` random ones.

    Moves from one are listed for `steps`; if that does not cover them, as many more go on samples.
    """

    exhaustive: int
    sampled: int
    steps: int


QUICK = Rigour(1000, 2, 100_000)
THOROUGH = Rigour(6000, 10, 1_000_000)
IN_PROLOG = Rigour(200, 2, 1_000_000)

_MOST_LISTED_VARIABLES = 40
_MOST_IN_PROLOG = 300
_STEPS_PER_INSTANCE = 100_000_000


@dataclass(frozen=True)
class StartSet:
    """The starts on one instance; `are_all` if no others satisfy the kept types."""

    instance: Instance
    starts: list[list[int]]
    are_all: bool

    @cached_property
    def native(self) -> _core.Starts:
        return _core.Starts(self.instance.native, self.starts)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return StartSet, (self.instance, self.starts, self.are_all)


def starts_on(instance: Instance, kept: Sequence[int], rigour: Rigour, stop: Stop) -> StartSet:
    if instance.size <= _MOST_LISTED_VARIABLES and _may_be_few(instance, kept):
        limits = Budget(stop=stop).attempt(10_000 * rigour.exhaustive)
        found, complete = _core.backtrack(
            instance.native, kept, 0, limits, wanted=rigour.exhaustive + 1, ascending=True
        )
        if complete:
            return StartSet(instance, found, True)
    seeds, starts = random.Random(instance.size), []
    with contextlib.suppress(InfeasibleError):
        for _ in range(rigour.sampled):
            budget = Budget(None, 2 * EFFORT_PER_SECOND, stop=stop)
            values = find_start(instance, kept, seeds.getrandbits(64), budget)
            if instance.violation(values, kept):
                break
            starts.append(values)
    return StartSet(instance, starts, False)


def _may_be_few(instance: Instance, kept: Sequence[int]) -> bool:
    """Random constructions that never repeat show that there are very many."""
    draws = [_core.construct(instance.native, kept, seed) for seed in range(400)]
    return len(draws[0][1]) < len(kept) or len({tuple(values) for values, _ in draws}) < len(draws)


class Finding(NamedTuple):
    """`witness` gives the instance and the start, by their numbers, of the counterexample."""

    verdict: Verdict
    witness: tuple[int, int] | None


@dataclass
class _PrologVerification:
    """As the native engine's Verification."""

    neighbours: int = 0
    sampled_starts: int = 0
    start: int = -1
    broken: int = -1
    neighbour: Any = None
    connected: bool | None = None


def verify(
    subject: Body | Operator,
    start_sets: Sequence[StartSet],
    kept: Sequence[int],
    steps: int,
    stop: Stop,
) -> Finding:
    """A body runs natively and an operator in Prolog. The instances come smallest first."""
    checks: list[Check] = []
    was_cut_off = False
    types = start_sets[0].instance.types
    kept_names = [types[number] for number in kept]
    if _is_large_move(subject.body if isinstance(subject, Operator) else subject):
        return Finding(Verdict("", True, kept_names, [], None), None)
    for number, start_set in enumerate(start_sets):
        instance = start_set.instance
        outcome: _PrologVerification | _core.Verification
        if isinstance(subject, Operator):
            outcome = _verify_in_prolog(subject, start_set, kept)
        else:
            operator = compiled(instance.model, subject)
            with instance.blamed():
                start_set = _affordable(start_set, operator, steps, stop)
                outcome = start_set.native.verify(
                    operator, kept, start_set.are_all, steps, stop.flag
                )
        if outcome.start >= 0:
            start, neighbour = (
                nest(instance.blocks, values)
                for values in (start_set.starts[outcome.start], outcome.neighbour)
            )
            found = Counterexample(instance.name, types[outcome.broken], start, neighbour)
            witness = number, start_sets[number].starts.index(start_set.starts[outcome.start])
            return Finding(Verdict("", False, kept_names, checks, found), witness)
        was_cut_off |= outcome.sampled_starts > 0
        exhaustive = start_set.are_all and not outcome.sampled_starts
        counts = len(start_set.starts), outcome.neighbours
        checks.append(Check(instance.name, instance.size, exhaustive, *counts, outcome.connected))
    # An operator with no moves keeps everything, but one cut off before any has shown nothing.
    tried = any(check.neighbours if was_cut_off else check.configurations for check in checks)
    return Finding(Verdict("", tried and not stop, kept_names, checks, None), None)


def _is_large_move(body: Body) -> bool:
    """Its repairer is given every constraint, so there is nothing to try."""
    return any(atom.kind == "relax" for atom in all_atoms(body))


def _affordable(start_set: StartSet, operator: _core.Operator, steps: int, stop: Stop) -> StartSet:
    """A few evenly spaced starts out of many, if the steps cover the moves from none of those."""
    if steps * len(start_set.starts) <= _STEPS_PER_INSTANCE:
        return start_set
    few = StartSet(start_set.instance, start_set.starts[:: len(start_set.starts) // 5], False)
    cut_off = few.native.verify(operator, [], False, steps, stop.flag).sampled_starts
    return few if cut_off == len(few.starts) else start_set


def _verify_in_prolog(
    operator: Operator, start_set: StartSet, kept: Sequence[int]
) -> _PrologVerification:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    outcome, engine = _PrologVerification(), prolog_engine(start_set.instance)
    numbers = {tuple(start): i for i, start in enumerate(start_set.starts)}
    arcs = [(i, i) for i in numbers.values()]
    for i, start in enumerate(start_set.starts):
        for count, neighbour in enumerate(engine.neighbours(operator, start)):
            if count == _MOST_IN_PROLOG:
                outcome.sampled_starts += 1
                break
            outcome.neighbours += 1
            if tuple(neighbour) in numbers:
                arcs.append((i, numbers[tuple(neighbour)]))
                continue
            violations = list(engine.evaluate(neighbour).violations.values())
            if broken := [number for number in kept if violations[number]]:
                return _PrologVerification(outcome.neighbours, 0, i, broken[0], neighbour)
    if start_set.are_all and arcs and not outcome.sampled_starts:
        graph = coo_array((np.ones(len(arcs)), np.transpose(arcs)))
        outcome.connected = bool(connected_components(graph, connection="strong")[0] == 1)
    return outcome
