"""A problem: a spec and its model, and all that can be done with them."""

import contextlib
import itertools
import math
import re
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from operator import index
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, get_args

from pynoodle._api.checks import (
    MAX_JOBS,
    check_choice,
    check_descent_ends,
    check_range,
    check_strategy_fits,
)
from pynoodle._api.solution import Solution
from pynoodle._formats.text import MAX_SOURCE_BYTES, FilePath, read_source, text_of
from pynoodle._loading.definition import Given, Parts, parts_of
from pynoodle._loading.load import Language, load_definition, text_definition
from pynoodle._loading.solution_files import by_labels, given_values, read_values
from pynoodle._model.deadline import OutOfTimeError, loading_within
from pynoodle._model.errors import InputError, InputWarning
from pynoodle._model.evaluation import Evaluation
from pynoodle._model.layout import Configuration
from pynoodle._model.operator import Operator, blamed_on, relaxes, source_of
from pynoodle._model.progress import Progress, Watcher
from pynoodle._model.results import Score, Synthesis, Verdict
from pynoodle._model.strategies import STRATEGIES, Engine, Strategy
from pynoodle._native.instance import Instance, Stop
from pynoodle._search.circuit import circuit_of
from pynoodle._search.diagnosis import (
    in_users_units,
    suspect_defaults,
    violated_types,
    with_fewest_violations,
)
from pynoodle._search.reference import descend, prolog_engine
from pynoodle._search.solve import DEFAULT_SECONDS, Answer, StoppingRule, solve

if TYPE_CHECKING:
    from pynoodle._synthesis.setup import Setup

Data: TypeAlias = Given | Instance
Operators: TypeAlias = FilePath | Operator | Iterable[Operator] | Synthesis
Start: TypeAlias = FilePath | Mapping[str, Any] | Solution

MAX_SEEDS = 10_000
_STEPS_TO_A_NEIGHBOUR = 10_000_000


def load(spec: FilePath, *data: Parts, unrounded: bool = False) -> "Problem":
    """Read a spec and the model that it names, or a model alone; and any data to synthesise on.

    With `unrounded`, distances between points keep their decimals, whatever their file's format.
    """
    return Problem(spec, *data, unrounded=unrounded)


def model(
    text: str, *data: Parts, language: Language | None = None, unrounded: bool = False
) -> "Problem":
    """As `load`, from NoodleDL or MiniZinc source. The text shows its `language`."""
    if not isinstance(text, str) or len(text) > MAX_SOURCE_BYTES:
        raise InputError(f"expected a model as text, of at most {MAX_SOURCE_BYTES >> 20} MiB")
    if re.fullmatch(r"[^\n]{1,200}\.(pl|mzn|fzn|ya?ml)", text):
        raise InputError("this is the name of a file, and not a model; use load", text)
    check_choice("language", language or "noodledl", get_args(Language))
    problem = Problem.__new__(Problem)
    problem._definition = text_definition(
        text_of(text.encode(errors="replace"), "<model>"), data, language, unrounded
    )
    return problem


def load_result(path: FilePath) -> Synthesis:
    """Read a `result.json`, or the one in a folder."""
    from pynoodle._synthesis.folder import Folder, read_result

    return read_result(Folder(path).result if Path(path).is_dir() else path)


class Problem:
    """Threads may share a problem, and any number of problems may live in one process.

    An `instance` is a file, a DataFrame, a mapping of parameters to numbers, lists, NumPy arrays or
    pandas objects, or a list of these; a number where the model needs only one; or an `Instance`.
    `operators` are a file, `Operator`s or a `Synthesis`.
    """

    def __init__(self, spec: FilePath, *data: Parts, unrounded: bool = False) -> None:
        self._definition = load_definition(spec, data, unrounded)
        if "fitness" in self._definition.spec.model_fields_set:
            _ = self._setup  # so that a faulty formula is refused now

    @cached_property
    def _setup(self) -> "Setup":
        """Imported late, as solving needs none of synthesis."""
        from pynoodle._synthesis.setup import Setup

        return Setup(self._definition)

    def __repr__(self) -> str:
        return f"Problem({str(self._definition.path)!r})"

    def grammar(self) -> str:
        """The BNF that synthesis draws operators from."""
        return self._setup.grammar

    def operators(
        self,
        file: FilePath | None = None,
        *,
        source: str | None = None,
        instance: Data | None = None,
    ) -> list[Operator]:
        """From a file or from NoodleQL text; by default the spec's own, or else set and swap.

        With `instance`, they are checked against it, and the default is all that `solve` would use.
        """
        definition, ground = self._definition, None if instance is None else self.instance(instance)
        if file is None and source is None:
            if ground:
                return definition.default_operators(ground)
            return definition.usual_operators(definition.model)
        text = read_source(str(file)) if source is None else source
        if ground:
            return definition.operators_on(ground, text, file)
        return definition.parse(definition.model_exposing(text), text, file)

    def instance(self, data: Data, parameters: Mapping[str, Any] | None = None) -> Instance:
        """Read and ground the data once, for many calls. `parameters` replace values in it."""
        if isinstance(data, Instance):
            return self._definition.adopt(data, parameters or {})
        return self._definition.instance(data, parameters)

    def evaluate(self, instance: Data, configuration: Start) -> Evaluation:
        """The objective and the violations, from scratch."""
        ground = self.instance(instance)
        values = _values(ground, configuration)
        return in_users_units(ground, values, ground.evaluate(values))

    def neighbours(
        self,
        instance: Data,
        configuration: Start,
        operators: Operators,
        *,
        engine: Engine = "native",
    ) -> Iterator[Configuration]:
        """Lazily, operator by operator, duplicates included."""
        check_choice("engine", engine, get_args(Engine))
        ground = self.instance(instance)
        listed = _listable(self._listed(operators, ground))
        ground = ground.exposing(source_of(listed))
        values = _values(ground, configuration)

        def of(operator: Operator) -> Iterator[list[int]]:
            if engine == "prolog":
                yield from prolog_engine(ground).neighbours(operator, values)
            else:
                with blamed_on(operator):
                    yield from ground.neighbours(operator.body, values)

        return (ground.configuration(found) for operator in listed for found in of(operator))

    def score(
        self, operators: Operators, *, fitness: str | None = None, engine: Engine = "native"
    ) -> list[Score]:
        """On the spec's training set. `fitness` is a preset or a formula; by default the spec's."""
        check_choice("engine", engine, get_args(Engine))
        from pynoodle._synthesis.propose.fitness import FitnessFormula

        if self._definition.files and not self._definition.is_bare:
            cause = "the score is measured on this spec's training, and not on the data given"
            InputError(cause, self._definition.path).warn()
        formula = self._setup.formula if fitness is None else FitnessFormula(fitness)
        return self._setup.scores(_listable(self._listed(operators)), formula, engine, by_hand=True)

    def verify(
        self, operators: Operators, *, engine: Engine = "native", progress: Watcher | None = None
    ) -> list[Verdict]:
        """Whether each operator keeps the kept types, on the spec's verification instances."""
        check_choice("engine", engine, get_args(Engine))
        from pynoodle._synthesis.distribute.workers import Threads
        from pynoodle._synthesis.verify import verification

        listed, setup, stop = self._listed(operators), self._setup, Stop()
        rigour = verification.IN_PROLOG if engine == "prolog" else verification.THOROUGH
        verdicts: list[Verdict] = []
        with contextlib.closing(Threads(None)) as workers, contextlib.ExitStack() as on_exit:
            on_exit.callback(stop.set)
            arguments = setup.start_sets(rigour, workers, stop), setup.kept, rigour.steps, stop
            for operator in listed:
                if progress:
                    progress(Progress("verification", len(verdicts), len(listed), operator.name))
                if engine == "prolog":
                    finding = verification.verify(operator, *arguments)
                else:
                    finding = workers.submit(
                        verification.verify, operator.body, *arguments
                    ).result()
                verdicts.append(replace(finding.verdict, name=operator.name))
        if len(listed) > 1 and all(each._is_in_portfolio for each in listed):
            # The search refuses or mends what its default moves break.
            definition = self._definition
            defaults = definition.built_in_operators(definition.instances("verification")[-1])
            names = {each.name for each in defaults}
            return [
                each for each in verdicts if each.verified or each.name not in names
            ] or verdicts
        return verdicts

    def synthesise(
        self,
        *,
        seed: int | None = None,
        jobs: int | None = None,
        out: FilePath | None = None,
        resume: bool = False,
        engine: Engine = "native",
        scheduler: str | None = None,
        ponyge2: FilePath | None = None,
        progress: Watcher | None = None,
        time_limit: float | None = None,
    ) -> Synthesis:
        """Invent, verify and choose operators. The seed is 0 unless given or resumed.

        Files go to the folder `out`, if there is one. `scheduler` is the address of a Dask
        scheduler, and `ponyge2` a checkout of PonyGE2. Ctrl-C gives the best so far.
        With a `time_limit` in seconds, the clock ends it, so the result may differ between runs.
        """
        from pynoodle._api.runs import Runs

        runs = Runs(
            self._setup, jobs, out, resume, engine, scheduler, ponyge2, progress, time_limit
        )
        return runs.one(None if seed is None else index(seed))

    def synthesise_each(
        self,
        seeds: Iterable[int],
        *,
        jobs: int | None = None,
        out: FilePath | None = None,
        resume: bool = False,
        engine: Engine = "native",
        scheduler: str | None = None,
        ponyge2: FilePath | None = None,
        progress: Watcher | None = None,
        time_limit: float | None = None,
    ) -> list[Synthesis]:
        """As `synthesise` for each seed, into `out/seed-N`. A cluster runs them side by side."""
        from pynoodle._api.runs import Runs

        listed = [index(seed) for seed in itertools.islice(seeds, MAX_SEEDS + 1)]
        check_range("the number of seeds", len(listed), 1, MAX_SEEDS)
        runs = Runs(
            self._setup, jobs, out, resume, engine, scheduler, ponyge2, progress, time_limit
        )
        return runs.each(list(dict.fromkeys(listed)))

    def solve(
        self,
        instance: Data | None = None,
        operators: Operators | None = None,
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        target: float | None = None,
        seed: int = 0,
        jobs: int = 1,
        strategy: Strategy = "auto",
        start: Start | None = None,
        parameters: Mapping[str, Any] | None = None,
        engine: Engine = "native",
        check: bool = False,
        progress: Watcher | None = None,
    ) -> Solution:
        """Search until a limit or `target` is reached; 10 seconds if no limit is given.

        Without an `instance`, it solves the data that the problem was loaded with, if any.
        `parameters` replace values in the data. `check` evaluates afresh after every move.
        Ctrl-C gives the best so far.
        """
        began = time.monotonic()
        check_choice("engine", engine, get_args(Engine))
        check_choice("strategy", strategy, STRATEGIES if engine == "native" else STRATEGIES[:2])
        check_range("time limit", time_limit, 0, 1e9)
        check_range("iterations", iterations, 0, 10**15)
        check_range("target", target, -(2**61), 2**61)
        check_range("jobs", jobs, 1, MAX_JOBS)
        seconds = DEFAULT_SECONDS if time_limit is None and iterations is None else time_limit
        try:
            with loading_within(time_limit, began):
                given = parts_of(self._definition.files) if instance is None else instance
                ground = self.instance(given, parameters)
        except OutOfTimeError as error:
            return Solution._unloaded(error, time.monotonic() - began)
        check_strategy_fits(ground, strategy)
        if operators is None:
            listed = self.operators(instance=ground)
        else:
            listed = self._listed(operators, ground)
        if operators is not None or self._definition.spec.operators:
            ground = ground.exposing(source_of(listed))
        plan = self._definition.plan(ground, listed)
        plan = replace(plan, strategy=strategy, target=_held_target(ground, target), check=check)
        values = None if start is None else _kept_start(ground, start, plan.kept)
        if seconds is None and (engine == "prolog" or strategy in ("descent", "iterated")):
            check_descent_ends(plan, engine)
        rule, seed = StoppingRule(seconds, iterations, began), index(seed)
        if engine == "prolog":
            answer = descend(plan, rule, seed, values)
        else:
            answer = solve(plan, rule, seed, jobs, values, progress)
        if operators is not None and iterations != 0 and not _any_gained(answer):
            _warn_of_idle(ground, listed, answer.values)
        ground.warn_of_edges(answer.values)
        if answer.proven_infeasible:
            answer = with_fewest_violations(plan, answer)
        evaluation = in_users_units(ground, answer.values, answer.evaluation)
        in_units = ground.model.objective_in_units
        return Solution(
            objective=evaluation.objective,
            feasible=answer.evaluation.feasible,
            solution=ground.configuration(answer.values),
            violations=evaluation.violations,
            initial_objective=in_units(answer.initial_objective),
            moves_evaluated=answer.moves,
            seconds=round(time.monotonic() - began, 3),
            strategy=answer.strategy,
            paths=answer.paths,
            trace=[(round(at, 4), in_units(objective)) for at, objective in answer.trace],
            interrupted=answer.interrupted,
            proven_infeasible=answer.proven_infeasible,
            _instance=ground,
            violated=[] if evaluation.feasible else violated_types(ground, answer.values),
            defaults=suspect_defaults(plan, answer),
            credit=answer.credit,
            proven_optimal=answer.proven_optimal,
            notes=list(ground.remarks),
        )

    def _listed(self, operators: Operators, ground: Instance | None = None) -> list[Operator]:
        """Operators are checked again from their text, as they may come from another model."""
        if isinstance(operators, str | PathLike):
            return self.operators(operators, instance=ground)
        if isinstance(operators, Synthesis):
            return self.operators(source=operators.source, instance=ground)
        given = [operators] if isinstance(operators, Operator) else list(operators)
        if not given:
            raise InputError("expected at least one operator")
        ground = ground and ground.exposing(source_of(given))
        return [
            replace(operator, body=self.operators(source=operator.source, instance=ground)[0].body)
            for operator in given
        ]


def _listable(operators: list[Operator]) -> list[Operator]:
    """Without a portfolio's large moves, whose neighbours no one could wait for."""
    small = [each for each in operators if not (each._is_in_portfolio and relaxes(each.body))]
    return small or operators


def _held_target(instance: Instance, target: float | None) -> int | None:
    if target is None:
        return instance.bound
    sign, held = instance.model.sign, Fraction(str(target)) * instance.model.scales.objective
    return sign * max(-(2**61), min(2**61, math.floor(sign * held)))


def _any_gained(answer: Answer) -> bool:
    return any(row["operator"] and row["improvement"] for row in answer.credit)


def _warn_of_idle(instance: Instance, operators: Sequence[Operator], values: list[int]) -> None:
    """Some data leave out a constraint type, and with it the arcs that an operator follows."""
    cursors = (instance.cursor(each.body, values, _STEPS_TO_A_NEIGHBOUR) for each in operators)
    if not any(cursor.take(1) or cursor.out_of_budget() for cursor in cursors):
        cause = f"the operators give no neighbour on {instance.name}; synthesise on data like it"
        warnings.warn(InputWarning(cause), stacklevel=3)


def _values(instance: Instance, configuration: Start) -> list[int]:
    if isinstance(configuration, str | PathLike):
        return read_values(instance, configuration)
    if not isinstance(configuration, Solution):
        return given_values(instance, configuration)
    labels = configuration._instance.labels if configuration._instance else {}
    labelled = configuration.labelled if labels and labels != instance.labels else None
    return given_values(instance, by_labels(instance, configuration.solution, labelled))


def _kept_start(instance: Instance, start: Start, kept: Sequence[int]) -> list[int]:
    values = _values(instance, start)
    circuit = circuit_of(instance)
    for number in sorted({*kept, *(circuit.tour_types if circuit else ())}):
        if instance.violation(values, [number]):
            cause = f"the start violates {instance.types[number]}, which moves must keep"
            raise InputError(cause, start if isinstance(start, str | PathLike) else None)
    return values
