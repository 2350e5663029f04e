"""The commands. The long ones have files of their own."""

import json
import shlex
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import pynoodle
from pynoodle._cli import NEGATIVE, minizinc
from pynoodle._cli.options import (
    Engine,
    EngineName,
    Json,
    Name,
    Ops,
    OpsOption,
    Spec,
    Training,
    named,
    show,
)
from pynoodle._cli.progress import shown_progress
from pynoodle._cli.solve import solve
from pynoodle._cli.synth import synth

# A listing that could take days ends early, but late enough for a reader such as `head`.
_MOST_NEIGHBOURS, _LISTED_UNASKED = 100_000_000, 100_000

app = typer.Typer(
    help="Invent, check and run local search moves for a constraint model.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"noodle {version('pynoodle')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def init(
    problem: Annotated[str, Argument(help="A shipped problem, such as tsp; or minizinc.")],
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where it goes.")] = Path(),
    as_json: Json = False,
) -> None:
    """Make a working copy of a shipped problem."""
    from pynoodle._cli.shipped_problems import MINIZINC, copy_problem

    files = [str(path) for path in copy_problem(problem, folder)]
    inputs = files[:3] if problem == MINIZINC else files[:1]
    show(as_json, {"files": files}, [*files, f"Next: noodle synth {shlex.join(inputs)}"])


app.command()(synth)
app.command()(solve)
app.add_typer(minizinc.app, name="minizinc")


@app.command()
def neighbours(
    spec: Spec,
    operators: Ops,
    start: Annotated[Path, Option("--from", help="The configuration to move from.")],
    instance: Annotated[
        list[Path] | None, Option(help="A file of the instance's data; there may be several.")
    ] = None,
    operator: Name = None,
    list_all: Annotated[bool, Option("--all", help="Go on even if there are billions.")] = False,
    engine: Engine = EngineName.native,
    as_json: Json = False,
) -> None:
    """List the neighbours of a configuration, one a line, duplicates included."""
    from pynoodle._api.checks import check_breadth

    problem, count = pynoodle.load(spec), 0
    ground = problem.instance([*(instance or [])])
    chosen = named(problem, operators, operator, ground)
    for neighbour in problem.neighbours(ground, start, chosen, engine=engine.value):
        count += 1
        if count == _LISTED_UNASKED + 1 and not list_all:
            values = ground.values(neighbour)
            check_breadth(ground, chosen, values, _MOST_NEIGHBOURS, "--all lists them even so")
        parts = (f"{name} = {values}" for name, values in neighbour.items())
        print(json.dumps(neighbour) if as_json else ", ".join(parts))
    if not as_json:
        print(f"{count} neighbours")


@app.command()
def score(
    spec: Spec,
    operators: Ops,
    data: Training = None,
    operator: Name = None,
    fitness: Annotated[
        str | None, Option(help="A preset or a formula; by default the spec's.")
    ] = None,
    engine: Engine = EngineName.native,
    as_json: Json = False,
) -> None:
    """Measure operators on the spec's training set."""
    from pynoodle._cli import summaries

    problem = pynoodle.load(spec, *data or [])
    scores = problem.score(
        named(problem, operators, operator), fitness=fitness, engine=engine.value
    )
    rows = [{"name": each.name, "fitness": each.fitness, **each.phi} for each in scores]
    show(as_json, _by_operator(rows), (line for s in scores for line in summaries.score_lines(s)))


@app.command()
def verify(
    spec: Spec,
    operators: Ops,
    data: Training = None,
    operator: Name = None,
    engine: Engine = EngineName.native,
    as_json: Json = False,
) -> None:
    """Check that operators keep the constraints, or show the smallest counterexample."""
    from pynoodle._cli import summaries

    problem = pynoodle.load(spec, *data or [])
    chosen = named(problem, operators, operator)
    with shown_progress() as progress:
        verdicts = problem.verify(chosen, engine=engine.value, progress=progress)
    verified = all(verdict.verified for verdict in verdicts)
    lines = (line for verdict in verdicts for line in summaries.verdict_lines(verdict))
    show(as_json, _by_operator([asdict(v) for v in verdicts]) | {"verified": verified}, lines)
    raise typer.Exit(0 if verified else NEGATIVE)


@app.command()
def grammar(spec: Spec, data: Training = None, as_json: Json = False) -> None:
    """Print the BNF that synthesis draws operators from."""
    text = pynoodle.load(spec, *data or []).grammar()
    show(as_json, {"grammar": text}, text.splitlines())


@app.command()
def repl(
    spec: Spec,
    instance: Annotated[str | None, Option(help="By default the first in training.")] = None,
    operators: OpsOption = None,
) -> None:
    """Open a Prolog toplevel with the model, an instance and operators loaded."""
    from pynoodle._prolog import run_toplevel
    from pynoodle._search.budget import Budget
    from pynoodle._search.reference import prolog_data
    from pynoodle._search.start import find_start

    problem = pynoodle.load(spec)
    definition = problem._definition
    ground = definition.instance(instance) if instance else definition.instances("training")[0]
    data = prolog_data(ground)
    start = find_start(ground, definition.kept(ground), 0, Budget())
    moves = problem.operators(operators, instance=ground)
    raise typer.Exit(run_toplevel(ground.whole_model, data, moves, start))


def _by_operator(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """A lone operator's fields are at the top too."""
    return {**(rows[0] if len(rows) == 1 else {}), "operators": rows}
