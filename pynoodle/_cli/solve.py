"""`noodle solve`."""

import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated, cast

import typer
from typer import Argument, Option

from pynoodle._cli import BEGAN, INTERRUPTED, NEGATIVE
from pynoodle._cli.options import (
    Changes,
    Engine,
    EngineName,
    Json,
    Name,
    OpsOption,
    Spec,
    Unrounded,
    assignments,
    named,
    show,
)
from pynoodle._cli.progress import shown_progress
from pynoodle._model.deadline import OutOfTimeError, loading_within
from pynoodle._model.errors import InputError
from pynoodle._model.strategies import STRATEGIES, Strategy

# A time limit includes loading, but however slow that was, the search gets this much.
_LEAST_SECONDS = 0.2


def solve(
    spec: Spec,
    instance: Annotated[
        list[Path] | None,
        Argument(
            help="Data files or spreadsheets, or the one number that the model needs.",
            metavar="INSTANCE",
        ),
    ] = None,
    operators: OpsOption = None,
    operator: Name = None,
    time_limit: Annotated[
        float | None, Option(help="Seconds, loading included; 10 by default.")
    ] = None,
    iterations: Annotated[int | None, Option(help="A limit that makes the run repeatable.")] = None,
    target: Annotated[float | None, Option(help="Stop at an objective this good.")] = None,
    seed: Annotated[int, Option(help="For the random choices.")] = 0,
    jobs: Annotated[int, Option(help="Searches to run side by side.")] = 1,
    strategy: Annotated[str, Option(help=", ".join(STRATEGIES))] = "auto",
    start: Annotated[Path | None, Option(help="Go on from a .json, .tour or .sol file.")] = None,
    changes: Changes = None,
    out: Annotated[
        Path | None, Option(help="Write the solution: .json, .csv, .tour or .sol.")
    ] = None,
    plot: Annotated[
        bool, Option("--plot", help="Draw it: as --out with .html, or else in solution.html.")
    ] = False,
    plot_to: Annotated[Path | None, Option(help="Draw it in this .html or .svg file.")] = None,
    unrounded: Unrounded = False,
    check: Annotated[bool, Option("--check", help="Evaluate afresh after each move.")] = False,
    engine: Engine = EngineName.native,
    as_json: Json = False,
) -> None:
    """Solve an instance by local search."""
    from pynoodle._api.problem import load
    from pynoodle._api.solution import Solution
    from pynoodle._cli import summaries
    from pynoodle._formats.file_names import require_plot_name
    from pynoodle._loading.solution_files import check_writable
    from pynoodle._search.solve import DEFAULT_SECONDS

    problem, whole_limit = load(spec, unrounded=unrounded), time_limit
    try:
        with loading_within(time_limit, BEGAN):
            ground = problem.instance([*(instance or [])], assignments(changes or []))
    except OutOfTimeError as error:
        nothing = Solution._unloaded(error, time.monotonic() - BEGAN)
        show(as_json, nothing._json(), summaries.solution_lines(nothing, False))
        raise typer.Exit(NEGATIVE) from None
    chosen = named(problem, operators, operator, ground) if operators or operator else None
    if plot and not plot_to:
        beside = out and out.name and out.suffix != ".html" and not out.is_relative_to("/dev")
        plot_to = out.with_suffix(".html") if out and beside else Path("solution.html")
    if out and plot_to and out.resolve() == plot_to.resolve():
        raise InputError("the plot would replace the solution; name another file", out)
    if plot_to:
        require_plot_name(plot_to)
    for path in filter(None, (out, plot_to)):
        check_writable(ground, path)
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_SECONDS
    loading = time.monotonic() - BEGAN
    if time_limit is not None:
        time_limit = max(time_limit - loading, min(time_limit, _LEAST_SECONDS))
    with shown_progress() as progress:
        solution = problem.solve(
            ground,
            chosen,
            time_limit=time_limit,
            iterations=iterations,
            target=target,
            seed=seed,
            jobs=jobs,
            strategy=cast(Strategy, strategy),
            start=start,
            engine=engine.value,
            check=check,
            progress=progress,
        )
    trace = [(round(loading + at, 4), objective) for at, objective in solution.trace]
    solution = replace(solution, seconds=round(loading + solution.seconds, 3), trace=trace)
    # Printing comes first, so that a full disk does not lose the answer.
    with loading_within(whole_limit, BEGAN):
        show(as_json, as_json and solution._json(), summaries.solution_lines(solution, out is None))
    if out:
        solution.save(out)
    if plot_to:
        solution.plot(plot_to)
        print(f"Plot: {plot_to}", file=sys.stderr)
    raise typer.Exit(INTERRUPTED if solution.interrupted else 0 if solution.feasible else NEGATIVE)
